"""Equal forests as one class, and the items of a component as small numbers."""

from typing import NamedTuple

import numpy as np

from valence_jit.forests.kernels.components import rows_of
from valence_jit.runtime.jit import kernel, prefetch, step
from valence_jit.tables.kernels.hashes import make_slots, mix

AHEAD = 40  # forests whose rows are fetched before they are needed: a component lies all over the table
SIZES = 40  # of forests that are told apart in sorting
REPEATED_WEIGHT = -0.0  # marks a row whose forest has its item already, and adds nothing to any sum


class Members(NamedTuple):
    """Some forests of a table."""

    forests: np.ndarray
    first_rows: np.ndarray
    sizes: np.ndarray


class Classes(NamedTuple):
    """One forest for each class, in CSR form."""

    of_member: np.ndarray  # the class of each forest that was collapsed; they are numbered as they come
    starts: np.ndarray
    items: np.ndarray
    weights: np.ndarray


@kernel
def sort_by_size(forests: np.ndarray, starts: np.ndarray) -> Members:
    """The smaller forests first: a loop over each one's rows then ends where the processor foresees."""
    first_rows = np.empty(len(forests), np.int64)
    sizes = np.empty(len(forests), np.uint32)
    places = np.zeros(SIZES + 2, np.uint32)
    for i, forest in enumerate(forests):
        if i + AHEAD < len(forests):
            prefetch(starts, forests[i + AHEAD])
        first_rows[i] = starts[forest]
        sizes[i] = starts[forest + 1] - starts[forest]
        places[min(sizes[i], SIZES) + 1] += 1
    for group in range(SIZES + 1):
        places[group + 1] += places[group]
    members = Members(np.empty(len(sizes), np.uint32), np.empty(len(sizes), np.int64), np.empty(len(sizes), np.int64))
    for i, forest in enumerate(forests):
        own_group = min(sizes[i], SIZES)
        place = places[own_group]
        places[own_group] = place + 1
        members.forests[place] = forest
        members.first_rows[place] = first_rows[i]
        members.sizes[place] = sizes[i]
    return members


@step
def fetch_rows(values: np.ndarray, first_rows: np.ndarray, sizes: np.ndarray, i: int) -> None:
    """Fetch the rows of the forest that comes AHEAD after forest i. At the start, fetch all up to that one."""
    nearest = 0 if i == 0 else i + AHEAD
    for later in range(nearest, min(i + AHEAD + 1, len(sizes))):
        prefetch(values, first_rows[later])
        prefetch(values, first_rows[later] + sizes[later] - 1)


@step
def _have_equal_rows(items: np.ndarray, weight_bits: np.ndarray, one: int, other: int, size: int) -> bool:
    differences = 0
    for k in range(size):
        differences |= items[one + k] ^ items[other + k]
        differences |= weight_bits[one + k] ^ weight_bits[other + k]
    return differences == 0


@kernel
def collapse(first_rows: np.ndarray, sizes: np.ndarray, items: np.ndarray, weights: np.ndarray) -> Classes:
    """Sort the forests that have these first rows and sizes into classes."""
    slots = make_slots(len(sizes))
    classes = np.empty(len(sizes), np.uint32)
    hashes = np.empty(len(sizes), np.uint64)
    starts = np.zeros(len(sizes) + 1, np.int64)
    row_count = 0
    for size in sizes:  # with `sum`, Numba would import SciPy at every start
        row_count += size
    kept_items = np.empty(row_count, np.int64)
    kept_weights = np.empty(row_count)
    weight_bits = kept_weights.view(np.int64)
    count = 0
    for i, size in enumerate(sizes):
        fetch_rows(items, first_rows, sizes, i)
        fetch_rows(weights, first_rows, sizes, i)
        # The forest is copied as if it were a new class. If it is not, the next one overwrites it.
        copy = starts[count]
        original = first_rows[i]
        code = np.uint64(0)
        for k in range(size):
            kept_items[copy + k] = items[original + k]
            kept_weights[copy + k] = weights[original + k]
            code = mix(code, kept_items[copy + k] ^ (weight_bits[copy + k] * 31))
        hashes[count] = code
        slot = np.int64(code >> np.uint64(1)) & (len(slots) - 1)
        while slots[slot]:
            other = slots[slot] - 1
            may_be_equal = hashes[other] == code and starts[other + 1] - starts[other] == size
            if may_be_equal and _have_equal_rows(kept_items, weight_bits, starts[other], copy, size):
                break
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot]:
            count += 1
            slots[slot] = count
            starts[count] = starts[count - 1] + size
        classes[i] = slots[slot] - 1
    return Classes(classes, starts[: count + 1], kept_items[: starts[count]], kept_weights[: starts[count]])


@kernel
def number_items(classes: Classes) -> tuple[np.ndarray, int]:
    """The items as numbers from 0, and how many there are.

    Of the rows of a forest that repeat an item, the first gets their greatest weight, and the rest REPEATED_WEIGHT.
    """
    weights = classes.weights
    slots = make_slots(len(weights))
    last_slot = np.uint64(len(slots) - 1)
    numbers = np.empty(len(weights), np.uint32)
    # These two are indexed by what a slot holds, so place 0 is for an empty slot.
    item_of = np.empty(len(weights) + 1, np.int64)
    latest_row = np.empty(len(weights) + 1, np.int64)
    latest_row[0] = -1
    count = np.uint32(0)
    for forest in range(len(classes.starts) - 1):
        for row in rows_of(classes.starts, forest):
            item = classes.items[row]
            item_of[0] = item  # so the search stops at an empty slot too
            slot = mix(np.uint64(0), item) & last_slot
            while item_of[slots[slot]] != item:
                slot = (slot + np.uint64(1)) & last_slot
            earlier_row = latest_row[slots[slot]]
            is_new = slots[slot] == 0
            count = np.uint32(count + is_new)  # half of all items are new, so a branch would be mispredicted
            entry = count if is_new else slots[slot]
            slots[slot] = entry
            item_of[entry] = item
            latest_row[entry] = row
            numbers[row] = entry - 1
            if earlier_row >= classes.starts[forest]:
                weights[earlier_row] = max(weights[earlier_row], weights[row])
                weights[row] = REPEATED_WEIGHT
                latest_row[entry] = earlier_row
    return numbers, int(count)
