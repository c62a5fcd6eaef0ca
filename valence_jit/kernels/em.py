"""EM selection (appendix C) over forests in CSR form: forest i holds the rows starts[i] to starts[i + 1].

Each component is collapsed and iterated alone, in the processor's cache, until it has converged itself.
"""

import numpy as np

from valence_jit.kernels.classes import AHEAD, by_size, collapse, numbered
from valence_jit.kernels.components import rows_of
from valence_jit.kernels.jit import kernel, prefetch, step

FLOOR = 1e-150  # keeps p_j out of the slow denormal range, and a forest with count 0 from dividing by 0
REPEATED = -1.0  # in place of the probability of a row whose forest has its item already


@step
def _expect(
    starts: np.ndarray, items: np.ndarray, weights: np.ndarray, shares: np.ndarray, p: np.ndarray, gains: np.ndarray
) -> None:
    """Add up the factor by which each p_j grows in this step. Forest i is shares[i] of the corpus."""
    for forest in range(len(shares)):
        total = 0.0
        for row in rows_of(starts, forest):
            total += weights[row] * p[items[row]]
        share = shares[forest] / total
        for row in rows_of(starts, forest):
            gains[items[row]] += share * weights[row]


@step
def _maximise(p: np.ndarray, gains: np.ndarray, tolerance: float) -> int:
    """From p(n) to p(n + 1) in place. Returns how many moved by more than the tolerance."""
    moved = 0
    for j in range(len(p)):
        following = max(p[j] * gains[j], FLOOR)
        moved += abs(following - p[j]) > tolerance
        p[j], gains[j] = following, 0.0
    return moved


@kernel
def _totals(starts: np.ndarray, items: np.ndarray, weights: np.ndarray, p: np.ndarray) -> np.ndarray:
    totals = np.zeros(len(starts) - 1)
    for forest in range(len(totals)):
        for row in rows_of(starts, forest):
            totals[forest] += weights[row] * p[items[row]]
    return totals


@kernel
def solve(
    order: np.ndarray,
    bounds: np.ndarray,
    forests: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    limits: tuple[float, int, float],
    probs: np.ndarray,
    firsts: np.ndarray,
    rises: np.ndarray,
) -> int:
    """For some components, fill in each row's p_ji and each forest's first equal. Returns the last n that any reached.

    `forests` is starts, items, weights and counts (none, if all are 1). `limits` is the sum of all counts, the last n,
    and the tolerance. Unless `rises` is empty, what iteration n adds to the log-likelihood is added to rises[n].
    """
    (starts, items, weights, counts), (whole, iterations, tolerance) = forests, limits
    reached = 1
    for component in range(len(bounds) - 1):
        members, lows, sizes = by_size(order[bounds[component] : bounds[component + 1]], starts)
        classes, ends, names, masses = collapse(lows, sizes, items, weights)
        numbers, size = numbered(ends, names, masses)
        shares, leaders = np.zeros(len(ends) - 1), np.empty(len(ends) - 1, np.int64)
        own = counts[members] if len(counts) else np.ones(len(members))
        for i in range(len(members) - 1, -1, -1):
            shares[classes[i]] += own[i]
            leaders[classes[i]] = members[i]
        shares /= whole
        p, gains, n, likelihood, moved = np.ones(size), np.zeros(size), 1, 0.0, size
        while n < iterations and moved:
            _expect(ends, numbers, masses, shares, p, gains)
            moved, n = _maximise(p, gains, tolerance), n + 1
            if len(rises):
                rise = whole * (shares * np.log(_totals(ends, numbers, masses, p))).sum() - likelihood
                rises[n], likelihood = rises[n] + rise, likelihood + rise
        reached = max(reached, n)
        for forest in range(len(shares)):
            total = 0.0
            for row in rows_of(ends, forest):
                masses[row] *= p[numbers[row]]
                total += masses[row]
            for row in rows_of(ends, forest):
                masses[row] = REPEATED if np.signbit(masses[row]) else masses[row] / total
        for i, forest in enumerate(members):
            if i + AHEAD < len(members):
                prefetch(probs, lows[i + AHEAD])
                prefetch(probs, lows[i + AHEAD] + sizes[i + AHEAD] - 1)
                prefetch(firsts, members[i + AHEAD])
            firsts[forest], shift = leaders[classes[i]], lows[i] - ends[classes[i]]
            for row in rows_of(ends, classes[i]):
                probs[row + np.uint64(shift)] = masses[row]
    return reached
