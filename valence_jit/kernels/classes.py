"""Equal forests as one class, and the items of a component as small numbers."""

import numpy as np

from valence_jit.kernels.components import rows_of
from valence_jit.kernels.hashes import mixed, table
from valence_jit.kernels.jit import kernel, prefetch

AHEAD = 16  # forests whose rows are asked for before they are needed: a component lies all over the table
SIZES = 40  # of forests that are told apart in sorting


@kernel
def by_size(forests: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The forests, their first rows and their sizes, the smaller first: a loop over rows then ends where foreseen."""
    lows, highs = np.empty(len(forests), np.int64), np.empty(len(forests), np.int64)
    places = np.zeros(SIZES + 2, np.int64)
    for i, forest in enumerate(forests):
        lows[i], highs[i] = starts[forest], starts[forest + 1]
    for i in range(len(forests)):
        places[min(highs[i] - lows[i], SIZES) + 1] += 1
    places, found = np.cumsum(places), np.empty((3, len(forests)), np.int64)
    for i, forest in enumerate(forests):
        size = highs[i] - lows[i]
        at = places[min(size, SIZES)]
        found[0, at], found[1, at], found[2, at], places[min(size, SIZES)] = forest, lows[i], size, at + 1
    return found[0], found[1], found[2]


@kernel
def collapse(
    lows: np.ndarray, sizes: np.ndarray, items: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The class of each of these forests, numbered as they come, and the classes' own starts, items and weights."""
    slots, classes, ends = table(len(lows)), np.empty(len(lows), np.int64), np.zeros(len(lows) + 1, np.int64)
    codes, kept, masses = np.empty(len(lows), np.uint64), np.empty(sizes.sum(), np.int64), np.empty(sizes.sum())
    bits, count = masses.view(np.int64), 0
    for i, size in enumerate(sizes):
        if i + AHEAD < len(lows):
            for row in (lows[i + AHEAD], lows[i + AHEAD] + sizes[i + AHEAD] - 1):
                prefetch(items, row)
                prefetch(weights, row)
        at, low, code = np.uint64(ends[count]), np.uint64(lows[i]), np.uint64(0)
        for k in range(np.uint64(size)):  # as if it were a new class
            kept[at + k], masses[at + k] = items[low + k], weights[low + k]
            code = mixed(code, kept[at + k] ^ bits[at + k] * 31)
        slot, codes[count] = np.int64(code >> np.uint64(1)) & (len(slots) - 1), code
        while slots[slot]:
            other = slots[slot] - 1
            if codes[other] == code and ends[other + 1] - ends[other] == size:
                low, differs = np.uint64(ends[other]), 0
                for k in range(np.uint64(size)):
                    differs |= (kept[low + k] ^ kept[at + k]) | (bits[low + k] ^ bits[at + k])
                if not differs:
                    break
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot]:
            count += 1
            slots[slot], ends[count] = count, ends[count - 1] + size
        classes[i] = slots[slot] - 1
    return classes, ends[: count + 1], kept[: ends[count]], masses[: ends[count]]


@kernel
def numbered(starts: np.ndarray, items: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, int]:
    """The items as numbers from 0, and how many there are. Of repeated rows the heaviest stays; the rest weigh -0."""
    slots, numbers = table(len(items)), np.empty(len(items), np.uint32)
    names, latest = np.empty(len(items) + 1, np.int64), np.empty(len(items) + 1, np.int64)
    count, last, latest[0] = np.uint32(0), np.uint64(len(slots) - 1), -1
    for forest in range(len(starts) - 1):
        for row in rows_of(starts, forest):
            names[0] = item = items[row]  # so the search stops at an empty slot too
            slot = mixed(np.uint64(0), item) & last
            while names[slots[slot]] != item:
                slot = (slot + np.uint64(1)) & last
            before, count = latest[slots[slot]], np.uint32(count + (slots[slot] == 0))
            slots[slot] = number = slots[slot] or count
            names[number], numbers[row], latest[number] = item, number - 1, row
            if before >= starts[forest]:
                weights[before], weights[row], latest[number] = max(weights[before], weights[row]), -0.0, before
    return numbers, int(count)
