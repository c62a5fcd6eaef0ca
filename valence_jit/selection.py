"""EM selection on arrays: collapse identical forests, iterate, and pick from each forest."""

import itertools
import logging
from collections.abc import Callable

import numpy as np

log = logging.getLogger(__name__)

RULES = ("paper", "likeliest", "shortest", "blind")


def posteriors(
    starts: np.ndarray,
    items: np.ndarray,
    weights: np.ndarray,
    counts: np.ndarray,
    iterations: int,
    tolerance: float | None = None,
    trace: Callable[[int, float], None] | None = None,
) -> np.ndarray:
    """p_ji at n = `iterations`, or earlier once no p_j moves by more than `tolerance`. `trace` gets n and L(n)."""
    from valence_jit.kernels import em

    sizes = np.diff(starts)
    seen = np.bincount(em.classes(starts, items, weights), counts, len(sizes))
    rows = np.repeat(seen > 0, sizes)
    collapsed = np.append(0, np.cumsum(sizes[seen > 0])), items[rows], weights[rows], seen[seen > 0]
    p = np.ones(items.max() + 1)
    for n in itertools.count(1):
        if n >= iterations and not trace:
            break
        following, likelihood = em.update(*collapsed, p)
        if trace and n > 1:  # p(1) is no distribution
            trace(n, likelihood)
        if n >= iterations:
            break
        if tolerance is not None and np.abs(following - p).max() <= tolerance:
            iterations, tolerance = n + 1, None
            log.info(f"converged at iteration {iterations:,}")
        p = following
    if tolerance is not None:
        log.warning(f"warning: not converged in {iterations:,} iterations; raise --iterations or --tolerance")
    # The floor matters only to a forest with count 0, whose items may all have p_j = 0.
    mass = weights * np.maximum(p[items], 1e-300)
    return mass / np.repeat(np.add.reduceat(mass, starts[:-1]), sizes)


def pick(starts: np.ndarray, probs: np.ndarray, lengths: np.ndarray, rule: str, seed: int) -> np.ndarray:
    """The row that a rule draws from each forest."""
    from valence_jit.kernels.em import choose

    return choose(
        starts,
        probs if rule in ("paper", "likeliest") else np.ones(len(probs)),
        lengths.astype(np.int64) * (rule in ("paper", "shortest")),
        np.random.default_rng(seed).random(len(starts) - 1),
    )
