"""On what basis each scored frame stands in an entry. By default no guess is kept."""

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.tables import frames

SEEN = "seen"
PART = "seen inside a longer frame"
GUESS = "guess"
BY_ANALOGY = "not seen, but most verbs that are spelled and used like this one have it"
VOUCHED = 0.76  # the least score of a frame without evidence, which must have a relative to vouch for it too
# Or the analogy may vouch for it, if it has this score, and if the networks give it these log odds in the larger gold.
TYPICAL_SCORE, TYPICAL_ODDS = 0.6, 1.0
FEWEST_CLAUSES = 3  # of a verb, for there to be a use to compare
# Stwierdzić, że and stwierdzić, czy: a verb that takes a statement often takes a question too, but seldom shows it.
STATEMENT, QUESTION = "ZE", "PZ"
QUESTION_SCORE = 0.1  # the least, of such a verb's question; below it most are wrong: zdarzać się, czy
QUESTION_THRESHOLD = 0.05  # in place of the one that is learned for other arguments

_score = pl.col("score")


def is_likely_guess() -> pl.Expr:
    return (pl.col("count") == 0) & ~pl.col("is_part") & (_score >= VOUCHED)


def is_typical(odds: np.ndarray, clauses: np.ndarray) -> np.ndarray:
    """Whether the analogy expects some frames, by their odds and by the clauses of their verbs."""
    return (odds >= TYPICAL_ODDS) & (clauses >= FEWEST_CLAUSES)


def _add_stems(rows: pl.DataFrame) -> pl.DataFrame:
    stems = {verb: languages.aspect_stem(verb) for verb in rows["verb"].unique()}
    return rows.with_columns(stem=pl.col("verb").replace(stems))


def name_basis(rows: pl.DataFrame, entries: pl.DataFrame, least: float) -> pl.DataFrame:
    """Add `basis`. Zapraszać vouches for a frame of zaprosić if it has it in the gold, or shows it and scores well.

    The analogy only adds to an entry: it vouches for nothing if none of the verb's good frames has evidence.
    """
    is_seen = pl.col("count") > 0
    shown = rows.filter(is_seen, _score >= least).select("verb", "frame")
    partners = _add_stems(pl.concat([entries, shown])).rename({"verb": "partner"})
    guesses = _add_stems(rows.filter(is_likely_guess()).select("verb", "frame"))
    vouched = guesses.join(partners, on=["stem", "frame"]).filter(pl.col("verb") != pl.col("partner"))
    rows = rows.join(vouched.group_by("verb", "frame").agg(pl.min("partner")), on=["verb", "frame"], how="left")
    shows = pl.when(is_seen).then(pl.lit(SEEN)).when("is_part").then(pl.lit(PART))
    by_partner = "not seen, but its aspect partner " + pl.col("partner") + " has it"
    by_synonym = "not seen, but " + pl.col("synonym") + ", which is near in meaning, has it"
    has_entry = ((is_seen | pl.col("is_part")) & (_score >= least)).any().over("verb")
    by_analogy = pl.when(has_entry, "is_typical", _score >= TYPICAL_SCORE).then(pl.lit(BY_ANALOGY))
    basis = shows.otherwise(pl.coalesce(by_partner, by_synonym, by_analogy, pl.lit(GUESS)))
    return rows.with_columns(basis=basis).drop("is_part", "partner", "synonym", "is_typical")


def keep_best(rows: pl.DataFrame, least: float) -> pl.DataFrame:
    """Of frames whose arguments have all passed: those that score `least`, and a stating verb's best question."""
    rows = rows.filter(pl.col("basis") != GUESS).with_columns(states=frames.has(STATEMENT), asks=frames.has(QUESTION))
    takes_statement = (pl.col("states") & (_score >= least)).any().over("verb")
    is_best_question = pl.col("asks") & (_score == _score.filter(pl.col("asks")).max().over("verb"))
    is_spared = takes_statement & is_best_question & (_score >= QUESTION_SCORE)
    return rows.filter((_score >= least) | is_spared).drop("states", "asks")
