"""Number distinct values by their hashes."""

import numpy as np

from valence_jit.kernels.jit import kernel


@kernel
def numbered(hashes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each hash its number, from 0 in order of first appearance; and for each number, where it first appears."""
    size = 2
    while size < 1.5 * len(hashes):
        size *= 2
    slots, distinct = np.zeros(size, np.int32), np.empty(len(hashes), np.uint64)
    numbers, firsts = np.empty(len(hashes), np.int64), np.empty(len(hashes), np.uint32)
    count = 0
    for i, code in enumerate(hashes):
        slot = np.int64(code >> np.uint64(1)) & (size - 1)
        while slots[slot] and distinct[slots[slot] - 1] != code:
            slot = (slot + 1) & (size - 1)
        if not slots[slot]:
            distinct[count], firsts[count] = code, i
            count += 1
            slots[slot] = count
        numbers[i] = slots[slot] - 1
    return numbers, firsts[:count]
