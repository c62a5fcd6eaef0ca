"""The frames that a co-occurrence matrix admits (appendix A), as bitmasks of as many 64-bit words as it takes."""

import numpy as np

from valence_jit.runtime.jit import WORD_BITS, has_bit, kernel

FIRST_ROOM = 16  # frames


@kernel
def _add(mask: np.ndarray, a: int) -> None:
    mask[a // WORD_BITS] |= np.int64(1) << (a % WORD_BITS)


@kernel
def _pack(relation: np.ndarray) -> np.ndarray:
    """Each row of a square of booleans as a mask."""
    masks = np.zeros((len(relation), (len(relation) + WORD_BITS - 1) // WORD_BITS), np.int64)
    for a in range(len(relation)):
        for b in range(len(relation)):
            if relation[a, b]:
                _add(masks[a], b)
    return masks


@kernel
def _has(mask: np.ndarray, a: int) -> bool:
    return has_bit(mask[a // WORD_BITS], a % WORD_BITS)


@kernel
def _is_consistent(frame: np.ndarray, excluded: np.ndarray) -> bool:
    for a in range(len(excluded)):  # noqa: SIM110  (Numba cannot compile all())
        if _has(frame, a) and (frame & excluded[a]).any():
            return False
    return True


@kernel
def _close(implied: np.ndarray) -> None:
    """Let each argument imply itself, and all that its consequences imply."""
    for b in range(len(implied)):
        _add(implied[b], b)
        for a in range(len(implied)):
            if _has(implied[a], b):
                implied[a] |= implied[b]


@kernel
def list_admitted(required: np.ndarray, implies: np.ndarray, excludes: np.ndarray, limit: int) -> np.ndarray:
    """Every admitted frame, a row each, or the first limit + 1 of them.

    As in the paper, arguments are decided one at a time. Taking one in takes all that it implies with it, so
    every partial frame is itself admitted. No branch is a dead end, and the work is bounded by the limit.
    """
    implied = _pack(implies)
    excluded = _pack(excludes)
    _close(implied)
    size, words = implied.shape
    found = np.zeros((FIRST_ROOM, words), np.int64)
    for a in range(size):
        if required[a]:
            found[0] |= implied[a]
    count = 1 if _is_consistent(found[0], excluded) else 0
    decided = np.zeros(words, np.int64)
    for a in range(size):
        for row in range(count):
            implies_a_rejected_one = (implied[a] & decided & ~found[row]).any()
            if _has(found[row], a) or implies_a_rejected_one:
                continue
            if count == len(found):
                found = np.concatenate((found, found))
            found[count] = found[row] | implied[a]
            if _is_consistent(found[count], excluded):
                count += 1
            if count > limit:
                return found[:count]
        _add(decided, a)
    return found[:count]
