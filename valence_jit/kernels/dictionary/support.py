"""How much a weighted set of frames speaks for a candidate frame. Frames are bitmasks of up to 63 arguments.

A frame's core is its share of a few chosen arguments.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.kernels.jit import WORD_BITS, find_longest, has_bit, kernel, lowest_bit, step, without_lowest_bit

MOST_CORE_ARGUMENTS = 4
ANY = WORD_BITS - 1  # a bit that every frame is taken to have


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
    holders: np.ndarray  # holders[a, : sizes[a]] are the rows that have the argument a
    sizes: np.ndarray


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
    index.sizes[:] = 0
    for row in range(first, last):
        own_core = _number_core(masks[row], core)
        rest = masks[row]
        argument = ANY
        while argument < WORD_BITS:
            index.anywhere[argument] += weights[row]
            index.by_core[own_core, argument] += weights[row]
            index.holders[argument, index.sizes[argument]] = row
            index.sizes[argument] += 1
            argument = lowest_bit(rest)
            rest = without_lowest_bit(rest)


@step
def _sum_arguments(support: Support, i: int, index: _Index, frame: int, core: int) -> int:
    """Write the sums that the index holds. Returns the frame's argument that the fewest rows have."""
    in_core = index.by_core[_number_core(frame, core)]
    weakest = index.anywhere[ANY]
    weakest_in_core = in_core[ANY]
    strongest_in_core = 0.0 if frame & ~core else in_core[ANY]
    rarest = ANY
    while frame:
        argument = lowest_bit(frame)
        frame = without_lowest_bit(frame)
        if index.sizes[argument] < index.sizes[rarest]:
            rarest = argument
        if not has_bit(core, argument):
            weakest = min(weakest, index.anywhere[argument])
            weakest_in_core = min(weakest_in_core, in_core[argument])
            strongest_in_core = max(strongest_in_core, in_core[argument])
    support.total[i] = index.anywhere[ANY]
    support.core[i] = in_core[ANY]
    support.weakest[i] = weakest
    support.weakest_in_core[i] = weakest_in_core
    support.strongest_in_core[i] = strongest_in_core
    return rarest


@step
def _sum_supersets(
    support: Support, i: int, rows: np.ndarray, masks: np.ndarray, weights: np.ndarray, frame: int, core: int
) -> None:
    same = 0.0
    supersets = 0.0
    core_supersets = 0.0
    for row in rows:
        mask = masks[row]
        if mask & frame == frame:
            supersets += weights[row]
            if mask == frame:
                same += weights[row]
            if mask & core == frame & core:
                core_supersets += weights[row]
    support.same[i] = same
    support.supersets[i] = supersets
    support.core_supersets[i] = core_supersets


@kernel
def find_support(
    starts: np.ndarray, masks: np.ndarray, weights: np.ndarray, sets: np.ndarray, candidates: np.ndarray, core: int
) -> Support:
    """The support for each candidate within the set that `sets` names for it.

    Set s has the masks and weights from starts[s] to starts[s + 1]. It is indexed once for a run of candidates.
    """
    sums = np.zeros((8, len(candidates)), np.float32)
    support = Support(sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7])
    index = _Index(
        np.zeros(WORD_BITS),
        np.zeros((1 << MOST_CORE_ARGUMENTS, WORD_BITS)),
        np.empty((WORD_BITS, find_longest(starts)), np.int32),
        np.zeros(WORD_BITS, np.int64),
    )
    for i, frame in enumerate(candidates):
        if i == 0 or sets[i] != sets[i - 1]:
            _fill_index(index, masks, weights, starts[sets[i]], starts[sets[i] + 1], core)
        rarest = _sum_arguments(support, i, index, frame, core)
        _sum_supersets(support, i, index.holders[rarest, : index.sizes[rarest]], masks, weights, frame, core)
    return support
