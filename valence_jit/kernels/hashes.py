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


@kernel
def numbered(hashes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each hash its number, from 0 in order of first appearance; and for each number, where it first appears."""
    slots, distinct = table(len(hashes)), np.empty(len(hashes), np.uint64)
    numbers, firsts = np.empty(len(hashes), np.int64), np.empty(len(hashes), np.uint32)
    count = 0
    for i, code in enumerate(hashes):
        slot = np.int64(code >> np.uint64(1)) & (len(slots) - 1)
        while slots[slot] and distinct[slots[slot] - 1] != code:
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot]:
            distinct[count], firsts[count] = code, i
            count += 1
            slots[slot] = count
        numbers[i] = slots[slot] - 1
    return numbers, firsts[:count]
