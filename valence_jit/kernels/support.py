"""How much a weighted set of frames speaks for a candidate frame. Frames are bitmasks of arguments."""

import numpy as np

from valence_jit.kernels.jit import kernel

SUMS = ("total", "same", "supersets", "core", "core supersets", "weakest", "weakest in core", "strongest in core")


@kernel
def support(
    starts: np.ndarray, masks: np.ndarray, weights: np.ndarray, sets: np.ndarray, candidates: np.ndarray, core: int
) -> np.ndarray:
    """The SUMS of weights for each candidate, within the set that `sets` names for it (set i starts at starts[i]).

    `core` sums the frames that agree with the candidate on the core arguments. The weakest and strongest are those of
    the candidate's other arguments, each taken alone.
    """
    sums = np.zeros((len(candidates), len(SUMS)), np.float32)
    bits, anywhere, inside = np.empty(64, np.int64), np.empty(64), np.empty(64)
    for i, frame in enumerate(candidates):
        size, rest = 0, frame & ~core
        while rest:
            bits[size], anywhere[size], inside[size] = rest & -rest, 0, 0
            size, rest = size + 1, rest & (rest - 1)
        total = same = above = alike = both = 0.0
        for row in range(starts[sets[i]], starts[sets[i] + 1]):
            mask, weight = masks[row], weights[row]
            agreeing = weight * ((mask ^ frame) & core == 0)
            total, alike = total + weight, alike + agreeing
            if mask & frame == frame:
                same, above, both = same + weight * (mask == frame), above + weight, both + agreeing
            if mask & frame & ~core:
                for k in range(size):
                    if mask & bits[k]:
                        anywhere[k] += weight
                        inside[k] += agreeing
        weakest, least, most = total, alike, 0.0 if size else alike
        for k in range(size):
            weakest, least, most = min(weakest, anywhere[k]), min(least, inside[k]), max(most, inside[k])
        for column, value in enumerate((total, same, above, alike, both, weakest, least, most)):
            sums[i, column] = value
    return sums
