"""The column `basis`, which tells a reader why a frame is listed. It explains, and never decides."""

import polars as pl

from valence_jit import languages
from valence_jit.ranking.decision import Rule

SEEN = "seen"
PART = "seen inside a longer frame"
BY_PASSIVE = "not seen in a clause, but a passive participle shows it"
BY_ANALOGY = "not seen, but most verbs that are spelled and used like this one have it"
GUESS = "guess"


def _add_partners(rows: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """Zapraszać is the `partner` for a frame of zaprosić if it is known to have it."""
    wanted = rows.filter("is_likely", ~pl.col("has_evidence")).select("verb", "frame")
    known = known.join(wanted, on="frame", how="semi").rename({"verb": "partner"})
    listed = languages.pair_partners(pl.concat([wanted["verb"], known["partner"]]).unique())
    pairs = pl.DataFrame(listed, {"verb": pl.String, "partner": pl.String}, orient="row")
    found = wanted.join(pairs, on="verb").join(known, on=["partner", "frame"])
    return rows.join(found.group_by("verb", "frame").agg(pl.min("partner")), on=["verb", "frame"], how="left")


def explain(rows: pl.DataFrame, rule: Rule, entries: pl.DataFrame) -> pl.DataFrame:
    """The first reason that holds. `rows` are scored candidates, and `entries` the training verbs' frames."""
    rows = rows.with_columns(is_likely=rule.passes())
    known = pl.concat([entries, rows.filter("is_likely", pl.col("count") > 0).select("verb", "frame")])
    reasons = [
        pl.when(pl.col("count") > 0).then(pl.lit(SEEN)),
        pl.when("has_evidence").then(pl.lit(PART)),
        pl.when(~pl.col("is_likely")).then(pl.lit(GUESS)),
        pl.when("is_passive").then(pl.lit(BY_PASSIVE)),
        "not seen, but its aspect partner " + pl.col("partner") + " has it",
        "not seen, but " + pl.col("synonym") + ", which is near in meaning, has it",
        pl.lit(BY_ANALOGY),
    ]
    return _add_partners(rows, known).with_columns(basis=pl.coalesce(reasons))
