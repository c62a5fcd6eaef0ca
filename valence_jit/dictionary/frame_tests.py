"""The tests of whether a frame is frequent enough with its verb."""

import polars as pl

ALPHA = 0.05
LLR_SCALE = 100  # G / (G + 100) brings the ratio into [0, 1], where thresholds are searched
UNTRAINED = {"bht": 0.02, "mle": 0.05, "llr": 3.84 / (3.84 + LLR_SCALE)}


def scores(dictionary: pl.DataFrame, test: str) -> pl.Series:
    """For each row, the greatest threshold at which it passes the test."""
    k = pl.col("count").cast(pl.Float64)
    n = k.sum().over("verb")
    if test == "bht":
        from valence_jit.kernels.dictionary.binomial import critical_rates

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
