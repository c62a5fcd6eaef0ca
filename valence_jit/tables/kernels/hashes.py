"""Hash tables with open addressing."""

import numpy as np

from valence_jit.runtime.jit import kernel, step

GOLDEN_RATIO = 0x9E3779B97F4A7C15  # in 64 bits; multiplying by it spreads small differences over all of them
SLOTS_PER_ENTRY = 1.5  # at least
FIRST_ROOM = 100_000  # entries of the first table that `number_hashes` tries
GROWTH = 8


@step
def mix(code: np.uint64, value: int | np.uint64) -> np.uint64:
    """The hash of a sequence, given the hash of all but its last value."""
    code = (code ^ np.uint64(value)) * np.uint64(GOLDEN_RATIO)
    return code ^ (code >> np.uint64(32))


@kernel
def make_slots(entries: int) -> np.ndarray:
    """A power of two of slots, enough for the entries. A slot holds an entry's number plus 1, or 0 if it is empty."""
    size = 2
    while size < SLOTS_PER_ENTRY * entries:
        size *= 2
    return np.zeros(size, np.uint32)


@step
def _find_slot(slots: np.ndarray, distinct: np.ndarray, code: np.uint64) -> np.uint64:
    """Where a hash is, or else where it would go."""
    last = np.uint64(len(slots) - 1)
    slot = mix(np.uint64(1), code) & last
    while slots[slot] and distinct[slots[slot] - 1] != code:
        slot = (slot + np.uint64(1)) & last
    return slot


@step
def _fill_slots(
    hashes: np.ndarray, numbers: np.ndarray, slots: np.ndarray, distinct: np.ndarray, firsts: np.ndarray, count: int
) -> int:
    """Number hashes until the slots are half full. Takes and returns the count of distinct ones.

    firsts[count] is the place in `hashes` to go on from.
    """
    for number in range(count):
        slots[_find_slot(slots, distinct, distinct[number])] = number + 1
    for i in range(firsts[count], len(hashes)):
        slot = _find_slot(slots, distinct, hashes[i])
        if not slots[slot]:
            distinct[count] = hashes[i]
            firsts[count] = i
            if 2 * count >= len(slots):
                return count
            count += 1
            slots[slot] = count
        numbers[i] = slots[slot] - 1
    firsts[count] = len(hashes)
    return count


@kernel
def number_hashes(hashes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each hash its number, from 0 in order of first appearance; and for each number, where it first appears.

    Any numbers will do for hashes. The table grows with the distinct ones, so that it stays in the cache if it can.
    """
    numbers = np.empty(len(hashes), np.int64)
    distinct = np.empty(len(hashes), np.uint64)
    firsts = np.empty(len(hashes) + 1, np.uint32)
    count = 0
    firsts[0] = 0
    while firsts[count] < len(hashes):
        room = min(max(GROWTH * count, FIRST_ROOM), 2 * len(hashes))
        count = _fill_slots(hashes, numbers, make_slots(room), distinct, firsts, count)
    return numbers, firsts[:count]
