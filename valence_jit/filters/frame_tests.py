"""The tests of whether a frame is frequent enough with its verb."""

import polars as pl

ALPHA = 0.05
LLR_SCALE = 100  # G / (G + 100) brings the ratio into [0, 1], where thresholds are searched
SIGNIFICANT_G = 3.84  # at ALPHA
UNTRAINED = {"bht": 0.02, "mle": 0.05, "llr": SIGNIFICANT_G / (SIGNIFICANT_G + LLR_SCALE)}
NEVER = -1.0  # the score of a frame that passes at no threshold
TINY = 1e-9  # a count below this is 0

_both = pl.col("count").cast(pl.Float64)  # the clauses of a verb with a frame
_of_verb = _both.sum().over("verb")


def _find_critical_rates(dictionary: pl.DataFrame) -> pl.Series:
    from valence_jit.filters.kernels.binomial import critical_rates

    counts = dictionary.select(k=_both, n=_of_verb)
    distinct = counts.unique()
    rates = critical_rates(distinct["k"].to_numpy(writable=True), distinct["n"].to_numpy(writable=True), ALPHA)
    return counts.join(distinct.with_columns(score=rates), on=["k", "n"], maintain_order="left")["score"]


def _find_likelihood_ratio() -> pl.Expr:
    """Of the frame's share with this verb against its share with all others. A lesser share never passes."""
    of_frame = _both.sum().over("frame")
    total = _both.sum()
    cells = [  # each count of clauses, with the sums of its row and of its column
        (_both, _of_verb, of_frame),
        (_of_verb - _both, _of_verb, total - of_frame),
        (of_frame - _both, total - _of_verb, of_frame),
        (total - _of_verb - of_frame + _both, total - _of_verb, total - of_frame),
    ]
    terms = [pl.when(seen > TINY).then(seen * (seen * total / (row * column)).log()) for seen, row, column in cells]
    ratio = 2 * pl.sum_horizontal(terms)
    is_commoner = _both * total > _of_verb * of_frame
    return pl.when(is_commoner).then(ratio / (ratio + LLR_SCALE)).otherwise(NEVER)


def scores(dictionary: pl.DataFrame, test: str) -> pl.Series:
    """For each row, the greatest threshold at which it passes the test."""
    if test == "bht":
        return _find_critical_rates(dictionary)
    score = _find_likelihood_ratio() if test == "llr" else _both / _of_verb
    return dictionary.select(score=pl.when(_both > 0).then(score).otherwise(NEVER))["score"]
