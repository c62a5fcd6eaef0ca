"""On what basis each scored frame stands in an entry. By default no guess is kept."""

import polars as pl

from valence_jit import languages

SEEN = "seen"
PART = "seen inside a longer frame"
GUESS = "guess"
VOUCHED = 0.76  # the least score of a frame without evidence, which must have a partner to vouch for it too
# Sprawdzić, czy: a question is rare even with a verb that takes one, so it is held to less than other arguments.
QUESTION = "PZ"
QUESTION_THRESHOLD = 0.12  # the least that left F as it was, in cross-validation

_score = pl.col("score")


def _add_stems(rows: pl.DataFrame) -> pl.DataFrame:
    stems = {verb: languages.aspect_stem(verb) for verb in rows["verb"].unique()}
    return rows.with_columns(stem=pl.col("verb").replace(stems))


def name_basis(rows: pl.DataFrame, entries: pl.DataFrame, least: float) -> pl.DataFrame:
    """Add `basis`. Zapraszać vouches for a frame of zaprosić if it has it in the gold, or shows it and scores well."""
    is_seen = pl.col("count") > 0
    shown = rows.filter(is_seen, _score >= least).select("verb", "frame")
    partners = _add_stems(pl.concat([entries, shown])).rename({"verb": "partner"})
    guesses = _add_stems(rows.filter(~is_seen, ~pl.col("is_part"), _score >= VOUCHED).select("verb", "frame"))
    vouched = guesses.join(partners, on=["stem", "frame"]).filter(pl.col("verb") != pl.col("partner"))
    rows = rows.join(vouched.group_by("verb", "frame").agg(pl.min("partner")), on=["verb", "frame"], how="left")
    shows = pl.when(is_seen).then(pl.lit(SEEN)).when("is_part").then(pl.lit(PART))
    basis = shows.otherwise(("not seen, but its aspect partner " + pl.col("partner") + " has it").fill_null(GUESS))
    return rows.with_columns(basis=basis).drop("is_part", "partner")


def keep_best(rows: pl.DataFrame, least: float) -> pl.DataFrame:
    """Of frames whose arguments have all passed: those that score `least`, and each verb's best with a question."""
    rows = rows.filter(pl.col("basis") != GUESS)
    asks = pl.col("frame").str.split(",").list.contains(QUESTION)
    return rows.filter((_score >= least) | (asks & (_score == _score.filter(asks).max().over("verb"))))
