"""The paper's search for the threshold that makes the fewest errors against a training dictionary."""

import numpy as np
import polars as pl

FINEST = 100_000  # the search would never end where the optimum is a single point
TIES = 10  # best thresholds that end the search
SLACK = 1e-12  # a share that equals its threshold passes, whatever the rounding


def passes(score: pl.Expr, threshold: pl.Expr) -> pl.Expr:
    return score + SLACK >= threshold


def search(scores: np.ndarray, truth: np.ndarray) -> float:
    """The median of the best thresholds p = n/N for the rule `score >= p`, with N refined until enough of them tie."""
    true, false = np.sort(scores[truth]) + SLACK, np.sort(scores[~truth]) + SLACK

    def errors(p: np.ndarray) -> np.ndarray:
        return np.searchsorted(true, p) + len(false) - np.searchsorted(false, p)

    resolution = 10
    while True:
        grid = np.arange(resolution + 1) / resolution
        wrong = errors(grid)
        best = grid[wrong == wrong.min()]
        if len(best) >= TIES or resolution == FINEST:
            break
        resolution *= 10
    median = np.median(best).round(6)
    # The mean of the two middle values may fall in a gap between two optima.
    return float(median if errors(median) == wrong.min() else best[(len(best) - 1) // 2])


def search_each(rows: pl.DataFrame, key: str, score: pl.Expr, truth: pl.Expr) -> dict[str, float]:
    """A threshold for each value of the `key` column."""
    groups = rows.group_by(key).agg(score.alias("score"), truth.alias("truth"))
    return {name: search(np.array(scores), np.array(truths)) for name, scores, truths in groups.iter_rows()}
