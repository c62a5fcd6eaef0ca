"""How much a weighted set of frames speaks for a candidate frame. Frames are bitmasks of up to 63 arguments.

A frame's core is its share of a few chosen arguments.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.runtime.jit import WORD_BITS, as_int64, has_bit, kernel, lowest_bit, step, without_lowest_bit
from valence_jit.tables.kernels.hashes import make_slots, mix

MOST_CORE_ARGUMENTS = 4
ANY = WORD_BITS - 1  # a bit that every frame is taken to have
SAME, SUPERSETS, CORE_SUPERSETS = range(3)
LOOK_UP = 4  # candidates that can be compared with a frame in the time that one is looked up


class Support(NamedTuple):
    """For each candidate, the summed weight of some frames of its set."""

    total: np.ndarray  # all of them
    same: np.ndarray  # the candidate itself
    supersets: np.ndarray  # those that contain it
    core: np.ndarray  # those with its core
    core_supersets: np.ndarray  # those with its core that contain it
    weakest: np.ndarray  # those with one of its arguments outside the core: the one that has least
    weakest_in_core: np.ndarray  # the same among those with its core
    strongest_in_core: np.ndarray  # and there, the one that has most


class _Index(NamedTuple):
    """One set of frames, by argument."""

    anywhere: np.ndarray  # the weight of each argument
    by_core: np.ndarray  # the same beside each core


class _Wanted(NamedTuple):
    """The candidates of one set, and what its frames have added to each so far."""

    masks: np.ndarray
    slots: np.ndarray  # a hash table; a slot holds the place of the first candidate with some mask, plus 1
    sums: np.ndarray  # by place: the weight of the same frame, of supersets, and of supersets with the same core


@step
def _number_core(frame: int, core: int) -> int:
    """Which core arguments a frame has, as a small number."""
    number = 0
    while core:
        number *= 2
        if has_bit(frame, lowest_bit(core)):
            number += 1
        core = without_lowest_bit(core)
    return number


@step
def _fill_index(index: _Index, masks: np.ndarray, weights: np.ndarray, first: int, last: int, core: int) -> None:
    index.anywhere[:] = 0
    index.by_core[:] = 0
    for row in range(first, last):
        own_core = _number_core(masks[row], core)
        rest = masks[row]
        argument = ANY
        while argument < WORD_BITS:
            index.anywhere[argument] += weights[row]
            index.by_core[own_core, argument] += weights[row]
            argument = lowest_bit(rest)
            rest = without_lowest_bit(rest)


@step
def _sum_arguments(support: Support, i: int, index: _Index, frame: int, core: int) -> None:
    """Write the sums that the index holds."""
    in_core = index.by_core[_number_core(frame, core)]
    weakest = index.anywhere[ANY]
    weakest_in_core = in_core[ANY]
    strongest_in_core = 0.0 if frame & ~core else in_core[ANY]
    while frame:
        argument = lowest_bit(frame)
        frame = without_lowest_bit(frame)
        if not has_bit(core, argument):
            weakest = min(weakest, index.anywhere[argument])
            weakest_in_core = min(weakest_in_core, in_core[argument])
            strongest_in_core = max(strongest_in_core, in_core[argument])
    support.total[i] = index.anywhere[ANY]
    support.core[i] = in_core[ANY]
    support.weakest[i] = weakest
    support.weakest_in_core[i] = weakest_in_core
    support.strongest_in_core[i] = strongest_in_core


@step
def _find_slot(wanted: _Wanted, mask: int) -> int:
    last = len(wanted.slots) - 1
    slot = as_int64(mix(np.uint64(1), mask) >> np.uint64(1)) & last
    while wanted.slots[slot] and wanted.masks[wanted.slots[slot] - 1] != mask:
        slot = (slot + 1) & last
    return slot


@step
def _credit(wanted: _Wanted, place: int, mask: int, weight: float, core: int) -> None:
    """Add a frame's weight to a candidate that it contains."""
    wanted.sums[place, SUPERSETS] += weight
    if mask == wanted.masks[place]:
        wanted.sums[place, SAME] += weight
    if mask & core == wanted.masks[place] & core:
        wanted.sums[place, CORE_SUPERSETS] += weight


@step
def _has_fewer_subsets(mask: int, most: int) -> bool:
    while mask and most:
        mask = without_lowest_bit(mask)
        most //= 2
    return most > 0


@step
def _credit_subsets(wanted: _Wanted, mask: int, weight: float, core: int) -> None:
    """Among many candidates, a frame's subsets are looked up. So the time is linear in the frames of a verb."""
    if not _has_fewer_subsets(mask, len(wanted.masks) // LOOK_UP):
        for place in range(len(wanted.masks)):
            if wanted.masks[place] & ~mask == 0:
                _credit(wanted, place, mask, weight, core)
        return
    subset = mask
    while True:
        entry = wanted.slots[_find_slot(wanted, subset)]
        if entry:
            _credit(wanted, as_int64(entry) - 1, mask, weight, core)
        if not subset:
            return
        subset = (subset - 1) & mask


@step
def _sum_supersets(
    support: Support, first: int, wanted: _Wanted, masks: np.ndarray, weights: np.ndarray, core: int
) -> None:
    """Write the sums of the candidates from `first` on, given the masks and weights of their set."""
    for place in range(len(wanted.masks) - 1, -1, -1):
        wanted.slots[_find_slot(wanted, wanted.masks[place])] = place + 1
    for row in range(len(masks)):
        _credit_subsets(wanted, masks[row], weights[row], core)
    for place in range(len(wanted.masks)):
        sums = wanted.sums[wanted.slots[_find_slot(wanted, wanted.masks[place])] - 1]
        support.same[first + place] = sums[SAME]
        support.supersets[first + place] = sums[SUPERSETS]
        support.core_supersets[first + place] = sums[CORE_SUPERSETS]


@kernel
def find_support(
    starts: np.ndarray, masks: np.ndarray, weights: np.ndarray, sets: np.ndarray, candidates: np.ndarray, core: int
) -> Support:
    """The support for each candidate within the set that `sets` names for it.

    Set s has the masks and weights from starts[s] to starts[s + 1]. It is indexed once for a run of candidates.
    """
    sums = np.zeros((8, len(candidates)), np.float32)
    support = Support(sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7])
    index = _Index(np.zeros(WORD_BITS), np.zeros((1 << MOST_CORE_ARGUMENTS, WORD_BITS)))
    first = 0
    while first < len(candidates):
        start = starts[sets[first]]
        end = starts[sets[first] + 1]
        _fill_index(index, masks, weights, start, end, core)
        last = first
        while last < len(candidates) and sets[last] == sets[first]:
            _sum_arguments(support, last, index, candidates[last], core)
            last += 1
        wanted = _Wanted(candidates[first:last], make_slots(last - first), np.zeros((last - first, 3)))
        _sum_supersets(support, first, wanted, masks[start:end], weights[start:end], core)
        first = last
    return support
