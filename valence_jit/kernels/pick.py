"""The choice of a row from each forest."""

import numpy as np

from valence_jit.kernels.hashes import mixed
from valence_jit.kernels.jit import kernel

TIE = 1e-9  # probabilities this close, relatively, are equal
MOST_DRAWS = 1_000_000  # for one forest; a greater or fractional count is shared out among fewer


@kernel
def choose(
    starts: np.ndarray, probs: np.ndarray, lengths: np.ndarray, counts: np.ndarray, firsts: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Rows among the shortest of each forest's likeliest, and how much of the forest's count each of them drew.

    A draw depends on the seed, on the forest's class (firsts[i] is its first member) and on how many draws the class
    has had. So a forest with count n draws just what n equal forests would.
    """
    rows, won = np.empty(len(probs), np.int64), np.empty(len(probs))
    ranks, drawn = np.empty(len(counts), np.int64), np.zeros(len(counts), np.int64)
    size = classes = 0
    for forest in range(len(counts)):
        first = firsts[forest]
        if first == forest:
            ranks[forest] = classes
            classes += 1
        least = 0.0
        end = size
        for row in range(starts[forest], starts[forest + 1]):
            least = max(least, probs[row] * (1 - TIE))
        for row in range(starts[forest], starts[forest + 1]):
            if probs[row] >= least:
                if end > size and lengths[row] < lengths[rows[size]]:
                    end = size
                if end == size or lengths[row] == lengths[rows[size]]:
                    rows[end], won[end] = row, 0.0
                    end += 1
        if end == size + 1:
            won[size] = counts[forest]
            size += 1
            continue
        draws = max(1, min(int(counts[forest]), MOST_DRAWS))
        low = size
        for turn in range(drawn[first], drawn[first] + draws):
            code = mixed(mixed(mixed(mixed(np.uint64(1), seed), ranks[first]), turn), 0)
            won[low + np.int64(code % np.uint64(end - low))] += 1
        drawn[first] += draws
        for k in range(low, end):
            if won[k]:
                rows[size], won[size] = rows[k], won[k] * counts[forest] / draws
                size += 1
    return rows[:size], won[:size]
