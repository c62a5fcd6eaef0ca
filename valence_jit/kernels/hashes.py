"""Hash tables with open addressing."""

import numpy as np

from valence_jit.kernels.jit import kernel, step


@step
def mixed(code: np.uint64, value: int) -> np.uint64:
    code = (code ^ np.uint64(value)) * np.uint64(0x9E3779B97F4A7C15)
    return code ^ code >> np.uint64(32)


@kernel
def table(entries: int) -> np.ndarray:
    """Slots enough for the entries. An empty one is 0."""
    size = 2
    while size < 1.5 * entries:
        size *= 2
    return np.zeros(size, np.uint32)


@step
def _slot(slots: np.ndarray, distinct: np.ndarray, code: np.uint64) -> np.uint64:
    """Where a hash is, or else where it would go."""
    last = np.uint64(len(slots) - 1)
    slot = code >> np.uint64(1) & last
    while slots[slot] and distinct[slots[slot] - 1] != code:
        slot = slot + np.uint64(1) & last
    return slot


@step
def _fill(
    hashes: np.ndarray, numbers: np.ndarray, slots: np.ndarray, distinct: np.ndarray, firsts: np.ndarray, count: int
) -> int:
    """Number hashes until the slots are half full. Takes and returns the count of distinct ones."""
    for number in range(count):
        slots[_slot(slots, distinct, distinct[number])] = number + 1
    for i in range(firsts[count], len(hashes)):
        slot = _slot(slots, distinct, hashes[i])
        if not slots[slot]:
            distinct[count], firsts[count] = hashes[i], i
            if 2 * count >= len(slots):
                return count
            count += 1
            slots[slot] = count
        numbers[i] = slots[slot] - 1
    firsts[count] = len(hashes)
    return count


@kernel
def numbered(hashes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each hash its number, from 0 in order of first appearance; and for each number, where it first appears.

    The table grows with the distinct hashes, so that it stays in the cache where they are few.
    """
    numbers, distinct = np.empty(len(hashes), np.int64), np.empty(len(hashes), np.uint64)
    firsts, count = np.empty(len(hashes) + 1, np.uint32), 0
    firsts[0] = 0
    while firsts[count] < len(hashes):
        room = min(max(8 * count, 100_000), 2 * len(hashes))
        count = _fill(hashes, numbers, table(room), distinct, firsts, count)
    return numbers, firsts[:count]
