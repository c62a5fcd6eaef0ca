"""The one rule that decides which scored frames stay, and how it is fitted.

A frame stays if each of its arguments passes its own threshold, and its score passes one of two cuts. One cut is for
frames with evidence, which the corpus shows alone or inside a longer frame. The other is for the rest.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.filters.scores import f_score
from valence_jit.learning import Section
from valence_jit.ranking.statistics import UNJUDGED, CorpusStatistics
from valence_jit.tables import frames

GRID = np.arange(101) / 100  # the cuts that are tried
SMOOTHING = 3  # cuts on each side, with which each one's F is averaged: its top is flat and noisy
PRIOR_VERBS = 10  # with which the threshold of all arguments together counts towards that of each


class Rule(NamedTuple):
    with_evidence: float
    without_evidence: float
    recall_weights: Mapping[str, float]  # for an argument: how many wrong frames it is worth to find a right one

    @classmethod
    def read(cls, learned: Section) -> "Rule":
        return cls(learned["threshold"], learned["threshold without evidence"], learned["recall weights"])

    def write(self) -> Section:
        return dict(zip(("threshold", "threshold without evidence", "recall weights"), self, strict=True))

    def passes(self) -> pl.Expr:
        """For rows that have `frame`, `score` and `has_evidence`. A weight multiplies the odds of a frame."""
        weight = pl.lit(1.0)
        for argument, own_weight in self.recall_weights.items():
            weight *= pl.when(frames.has(argument)).then(own_weight).otherwise(1)
        cut = pl.when("has_evidence").then(self.with_evidence).otherwise(self.without_evidence)
        return pl.col("score") >= cut / (cut + weight * (1 - cut))

    def keep(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.filter(pl.col("is_admitted"), self.passes())


def admit(
    corpus: CorpusStatistics, chances: np.ndarray, thresholds: Mapping[str, float], verb: np.ndarray, frame: np.ndarray
) -> np.ndarray:
    """Whether all the arguments of some verbs' frames pass their thresholds. `chances` is verbs by arguments."""
    fails = chances < [thresholds.get(name, UNJUDGED) for name in corpus.arguments]
    failed_masks = fails @ (1 << np.arange(len(corpus.arguments)))
    return corpus.masks[frame] & failed_masks[verb] == 0


def fit_thresholds(rows: pl.DataFrame, recall_weights: Mapping[str, float]) -> dict[str, float]:
    """From `argument chance truth`. With calibrated chances, the threshold that gives the best F is half of that F.

    Where recall counts w times as much, it is that F over 1 + w.
    """
    truth = pl.col("truth").cast(pl.Int64)
    weight = pl.first("argument").replace_strict(recall_weights, default=1.0, return_dtype=pl.Float64)

    def find_best(weight: pl.Expr | float) -> pl.Expr:
        return (truth.cum_sum() / (pl.int_range(1, pl.len() + 1) + weight * truth.sum())).max()

    rows = rows.sort("chance", "truth", descending=True)
    pooled = rows.select(find_best(1)).item() or 0
    smoothed = (find_best(weight) * truth.sum() + pooled * PRIOR_VERBS) / (truth.sum() + PRIOR_VERBS)
    return dict(rows.group_by("argument").agg(smoothed.round(3)).iter_rows())


def count_right(rows: pl.DataFrame) -> tuple[float, float]:
    """The right ones among some held-out frames, and all of them. Each stands for as many as its `weight` says."""
    return float(rows["truth"].sum()), float(rows["weight"].sum())


def find_best_cut(scores: np.ndarray) -> float:
    """From the F of each cut of the GRID."""
    smooth = np.convolve(np.pad(scores, SMOOTHING, "edge"), np.ones(2 * SMOOTHING + 1), "valid")
    return float(GRID[max(int(smooth.argmax()), 1)])


def fit(rows: pl.DataFrame, expected: int, recall_weights: Mapping[str, float]) -> Rule:
    """From held-out frames. Those that are `validated` are of whole corpora, whose golds have so many frames.

    The first cut gives those the best F. The second is the lowest at which, in corpora of any size, a frame without
    evidence is right as often as one with.
    """
    shown, unshown = rows.filter("has_evidence"), rows.filter(~pl.col("has_evidence"))
    validated = shown.filter("validated")
    scores = [f_score(*count_right(Rule(cut, 1, recall_weights).keep(validated)), expected) for cut in GRID]
    first = find_best_cut(np.array(scores))
    right_shown, kept_shown = count_right(Rule(first, 1, recall_weights).keep(shown))
    for second in GRID[first <= GRID].tolist():
        right, kept = count_right(Rule(first, second, recall_weights).keep(unshown))
        if right * kept_shown >= right_shown * kept:
            break
    return Rule(first, second, recall_weights)
