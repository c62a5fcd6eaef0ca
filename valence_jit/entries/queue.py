"""The order in which frames are best decided."""

import zlib

import polars as pl

WELL_SEEN = 20  # clauses with which a verb counts by half
UNSCORED = 0.5
SPREAD = 0.7  # a frame that ten times as many verbs have gets five times as many turns
LEAST_WORTH = 1e-9

_worth = pl.col("worth")


def _draw_numbers(rows: pl.DataFrame) -> pl.Series:
    """A number from 0 to 1 for each row, which looks random and is the same in every run."""
    names = rows.select(pl.concat_str("verb", "frame", separator="\t")).to_series()
    return pl.Series([zlib.crc32(name.encode()) / 2**32 for name in names], dtype=pl.Float64)


def order(dictionary: pl.DataFrame) -> pl.DataFrame:
    """The undecided rows. A decision is worth most where the score is in doubt and the verb is well seen.

    It also teaches a model about the other verbs that have the frame. So frames take turns, and each one's verbs are
    sampled in proportion to their worth: a model that met only the commonest verbs would misjudge the rest.
    """
    score = pl.col("score").fill_null(UNSCORED).clip(0, 1) if "score" in dictionary else pl.lit(UNSCORED)
    clauses = pl.sum("count").over("verb")
    worth = score * (1 - score) * clauses / (clauses + WELL_SEEN)
    rows = dictionary.with_columns(worth=worth.round(9).clip(LEAST_WORTH))
    if "decision" in rows:
        rows = rows.filter(pl.col("decision").is_null())
    rows = rows.sort(_draw_numbers(rows) / _worth, "verb", "frame")
    turn = pl.int_range(1, pl.len() + 1) / _worth.sum().round(9) ** SPREAD
    return rows.sort(turn.over("frame"), maintain_order=True).drop("worth")
