"""Keep the frames that are frequent enough with their verb: dictionary -> dictionary (the paper's AE-F).

Usage:
  valence filter-frames [options] [FILE...]

Options:
  --test=TEST    bht (the binomial test), mle (the frame's share of the verb's uses) or llr (the
                 log-likelihood ratio of the verb against all others) [default: bht].
{learning}
"""

import logging

import polars as pl

from valence_jit import frames, options, table, thresholds
from valence_jit import model as models
from valence_jit.errors import one_of
from valence_jit.model import Model, Section

log = logging.getLogger(__name__)

ALPHA = 0.05
LLR_SCALE = 100  # G / (G + 100) brings the ratio into [0, 1], where thresholds are searched
UNTRAINED = {"bht": 0.02, "mle": 0.05, "llr": 3.84 / (3.84 + LLR_SCALE)}
OTHER = "*"  # frames that no training verb has share one threshold


def scores(dictionary: pl.DataFrame, test: str) -> pl.Series:
    """For each row, the greatest threshold at which it passes the test."""
    k = pl.col("count").cast(pl.Float64)
    n = k.sum().over("verb")
    if test == "bht":
        from valence_jit.kernels.binomial import critical_rates

        counts = dictionary.select(k=k, n=n)
        distinct = counts.unique()
        rates = critical_rates(distinct["k"].to_numpy(writable=True), distinct["n"].to_numpy(writable=True), ALPHA)
        return counts.join(distinct.with_columns(score=rates), on=["k", "n"], maintain_order="left")["score"]
    score = k / n
    if test == "llr":
        f, total = k.sum().over("frame"), k.sum()
        cells = [(k, n, f), (n - k, n, total - f), (f - k, total - n, f), (total - n - f + k, total - n, total - f)]
        ratio = 2 * pl.sum_horizontal(
            pl.when(seen > 1e-9).then(seen * (seen * total / (row * column)).log()) for seen, row, column in cells
        )
        score = pl.when(k * total > n * f).then(ratio / (ratio + LLR_SCALE)).otherwise(-1.0)
    return dictionary.select(score=pl.when(k > 0).then(score).otherwise(-1.0))["score"]


def _learn(dictionary: pl.DataFrame, gold: pl.DataFrame) -> Section:
    rows = (
        dictionary.with_columns(scores(dictionary, test).alias(test) for test in UNTRAINED)
        .join(gold, on="verb", how="semi")
        .join(gold.select("verb", "frame", true=True), on=["verb", "frame"], how="left")
        .with_columns(
            key=pl.when(pl.col("frame").is_in(gold["frame"].implode())).then("frame").otherwise(pl.lit(OTHER))
        )
    )
    learned = {
        test: thresholds.search_each(rows, "key", pl.col(test), pl.col("true").is_not_null()) for test in UNTRAINED
    }
    return learned | {"arguments": frames.by_argument(rows)["argument"].unique().sort().to_list()}


def filter_frames(dictionary: pl.DataFrame, *, model: Model | None = None, test: str = "bht") -> pl.DataFrame:
    """The rows that pass the test at their frame's threshold p_f."""
    one_of("--test", test, *UNTRAINED)
    dictionary = table.dictionary(dictionary)
    learned = (model or Model()).section("filter-frames", dictionary, _learn)
    threshold = pl.lit(UNTRAINED[test])
    if learned:
        unmet = models.warn_unmet(frames.by_argument(dictionary)["argument"].unique(), learned["arguments"])
        other = learned[test].get(OTHER, UNTRAINED[test])
        threshold = (
            pl.when(pl.col("frame").str.split(",").list.eval(pl.element().is_in(unmet)).list.any())
            .then(threshold)
            .otherwise(pl.col("frame").replace_strict(learned[test], default=other, return_dtype=pl.Float64))
        )
    result = dictionary.filter(thresholds.passes(pl.lit(scores(dictionary, test)), threshold))
    log.info(f"kept {result.height:,} of {dictionary.height:,} frames")
    return result


def main(given: options.Options) -> None:
    models.run(
        given, lambda model: filter_frames(table.read_dictionary(given["FILE"]), model=model, test=given["--test"])
    )
