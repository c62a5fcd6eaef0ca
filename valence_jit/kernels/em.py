"""EM selection (appendix C) over forests in CSR form: forest i holds the rows starts[i] to starts[i + 1]."""

import numpy as np

from valence_jit.kernels.jit import kernel

TIE = 1e-9  # probabilities this close, relatively, are equal


@kernel
def classes(starts: np.ndarray, items: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each forest, the first forest with the same items and weights. Items are sorted within a forest."""
    size = 2
    while size < 2 * len(starts):
        size *= 2
    slots = np.full(size, -1, np.int64)
    first = np.empty(len(starts) - 1, np.int64)
    bits = weights.view(np.int64)
    for forest in range(len(first)):
        low, high = starts[forest], starts[forest + 1]
        code = np.uint64(0)
        for row in range(low, high):
            code = (code ^ np.uint64(items[row]) ^ np.uint64(bits[row])) * np.uint64(0x9E3779B97F4A7C15)
            code ^= code >> np.uint64(32)
        slot = np.int64(code & np.uint64(size - 1))
        while slots[slot] >= 0:
            shift = starts[slots[slot]] - low
            same = starts[slots[slot] + 1] == high + shift
            for row in range(low, high):
                same = same and items[row] == items[row + shift] and bits[row] == bits[row + shift]
            if same:
                break
            slot = (slot + 1) % size
        if slots[slot] < 0:
            slots[slot] = forest
        first[forest] = slots[slot]
    return first


@kernel
def update(
    starts: np.ndarray, items: np.ndarray, weights: np.ndarray, counts: np.ndarray, p: np.ndarray
) -> tuple[np.ndarray, float]:
    """One step, from p(n) to p(n + 1), and the log-likelihood of p(n). Forest i was seen counts[i] times."""
    following = np.zeros_like(p)
    likelihood = 0.0
    for forest in range(len(counts)):
        total = 0.0
        for row in range(starts[forest], starts[forest + 1]):
            total += weights[row] * p[items[row]]
        likelihood += counts[forest] * np.log(total)
        share = counts[forest] / total
        for row in range(starts[forest], starts[forest + 1]):
            following[items[row]] += share * weights[row] * p[items[row]]
    return following / counts.sum(), likelihood


@kernel
def choose(starts: np.ndarray, probs: np.ndarray, lengths: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """A row from each forest: one of the shortest among the likeliest, by that forest's draw from [0, 1)."""
    chosen = np.empty(len(draws), np.int64)
    tied = np.empty(len(probs), np.int64)
    for forest in range(len(draws)):
        low, high = starts[forest], starts[forest + 1]
        least = probs[low:high].max() * (1 - TIE)
        ties = 0
        for row in range(low, high):
            if probs[row] >= least:
                if ties and lengths[row] < lengths[tied[0]]:
                    ties = 0
                if not ties or lengths[row] == lengths[tied[0]]:
                    tied[ties] = row
                    ties += 1
        chosen[forest] = tied[int(draws[forest] * ties)]
    return chosen
