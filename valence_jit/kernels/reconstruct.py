"""The frames that a co-occurrence matrix admits (appendix A), as bitmasks of as many 64-bit words as it takes."""

import numpy as np

from valence_jit.kernels.jit import kernel


@kernel
def _packed(relation: np.ndarray) -> np.ndarray:
    masks = np.zeros((len(relation), (len(relation) + 63) // 64), np.int64)
    for a in range(len(relation)):
        for b in range(len(relation)):
            if relation[a, b]:
                masks[a, b // 64] |= 1 << b % 64
    return masks


@kernel
def _has(mask: np.ndarray, a: int) -> bool:
    return mask[a // 64] >> a % 64 & 1 == 1


@kernel
def _consistent(frame: np.ndarray, excluded: np.ndarray) -> bool:
    for a in range(len(excluded)):  # noqa: SIM110  (Numba cannot compile all())
        if _has(frame, a) and (frame & excluded[a]).any():
            return False
    return True


@kernel
def admitted(required: np.ndarray, implies: np.ndarray, excludes: np.ndarray, limit: int) -> np.ndarray:
    """Every admitted frame, a row each, or the first limit + 1 of them.

    As in the paper, arguments are decided one at a time. Taking one in takes all that it implies with it, so
    every partial frame is itself admitted. No branch is a dead end, and the work is bounded by the limit.
    """
    implied, excluded = _packed(implies), _packed(excludes)
    size, words = implied.shape
    for b in range(size):
        implied[b, b // 64] |= 1 << b % 64
        for a in range(size):
            if _has(implied[a], b):
                implied[a] |= implied[b]
    found = np.zeros((16, words), np.int64)
    for a in range(size):
        if required[a]:
            found[0] |= implied[a]
    count = int(_consistent(found[0], excluded))
    decided = np.zeros(words, np.int64)
    for a in range(size):
        for row in range(count):
            if _has(found[row], a) or (implied[a] & decided & ~found[row]).any():
                continue
            if count == len(found):
                found = np.concatenate((found, found))
            found[count] = found[row] | implied[a]
            count += _consistent(found[count], excluded)
            if count > limit:
                return found[:count]
        decided[a // 64] |= 1 << a % 64
    return found[:count]
