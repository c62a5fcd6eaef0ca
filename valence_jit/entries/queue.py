"""The order in which frames are best decided."""

import polars as pl

WELL_SEEN = 20  # clauses with which a verb counts by half
UNSCORED = 0.5


def order(dictionary: pl.DataFrame) -> pl.DataFrame:
    """The undecided rows. A decision is worth most where the score is in doubt and the verb is well seen.

    It also teaches a model about the other verbs that have the frame, and the more so the fewer are decided.
    """
    score = pl.col("score").fill_null(UNSCORED).clip(0, 1) if "score" in dictionary else pl.lit(UNSCORED)
    clauses = pl.sum("count").over("verb")
    rows = dictionary.with_columns(worth=(score * (1 - score) * clauses / (clauses + WELL_SEEN)).round(9))
    if "decision" in rows:
        rows = rows.filter(pl.col("decision").is_null())
    rows = rows.sort("worth", "count", "verb", "frame", descending=[True, True, False, False])
    worth = pl.col("worth")
    reach = (worth.sum().round(6) / pl.int_range(1, pl.len() + 1)).over("frame")
    return rows.sort(worth * reach.sqrt(), descending=True, maintain_order=True).drop("worth")
