"""How much a weighted set of frames speaks for a candidate frame. Frames are bitmasks of up to 63 arguments."""

import numpy as np

from valence_jit.kernels.jit import kernel, lowest, step

SUMS = ("total", "same", "supersets", "core", "core supersets", "weakest", "weakest in core", "strongest in core")
CORE = 4  # arguments at most
ANY = 63  # a bit that every frame is taken to have


@step
def _pattern(mask: int, core: int) -> int:
    """Which core arguments a frame has, as a small number."""
    pattern = 0
    while core:
        pattern, core = 2 * pattern + (mask & core & -core != 0), core & (core - 1)
    return pattern


@kernel
def support(
    starts: np.ndarray, masks: np.ndarray, weights: np.ndarray, sets: np.ndarray, candidates: np.ndarray, core: int
) -> np.ndarray:
    """The SUMS of weights for each candidate, within the set that `sets` names for it (set i starts at starts[i]).

    `core` sums the frames that agree with the candidate on the core arguments. The weakest and strongest are those of
    the candidate's other arguments, each taken alone. A set is indexed once for a run of candidates.
    """
    sums = np.zeros((len(SUMS), len(candidates)), np.float32)
    anywhere, inside = np.zeros(64), np.zeros((1 << CORE, 64))
    holders, sizes = np.empty((64, np.diff(starts).max()), np.int32), np.zeros(64, np.int64)
    for i, frame in enumerate(candidates):
        if i == 0 or sets[i] != sets[i - 1]:
            anywhere[:], inside[:], sizes[:] = 0, 0, 0
            for row in range(starts[sets[i]], starts[sets[i] + 1]):
                pattern, rest, bit = _pattern(masks[row], core), masks[row], ANY
                while bit <= ANY:
                    anywhere[bit] += weights[row]
                    inside[pattern, bit] += weights[row]
                    holders[bit, sizes[bit]] = row
                    sizes[bit] += 1
                    bit, rest = lowest(rest), rest & (rest - 1)
        pattern, rest, rarest = _pattern(frame, core), frame, ANY
        weakest, least, most = anywhere[ANY], inside[pattern, ANY], 0.0 if frame & ~core else inside[pattern, ANY]
        while rest:
            bit, rest = lowest(rest), rest & (rest - 1)
            rarest = bit if sizes[bit] < sizes[rarest] else rarest
            if not core >> bit & 1:
                weakest = min(weakest, anywhere[bit])
                least, most = min(least, inside[pattern, bit]), max(most, inside[pattern, bit])
        same = above = both = 0.0
        for k in range(sizes[rarest]):
            mask, weight = masks[holders[rarest, k]], weights[holders[rarest, k]]
            if mask & frame == frame:
                same, above = same + weight * (mask == frame), above + weight
                both += weight * ((mask ^ frame) & core == 0)
        for column, value in enumerate((anywhere[ANY], same, above, inside[pattern, ANY], both, weakest, least, most)):
            sums[column, i] = value
    return sums
