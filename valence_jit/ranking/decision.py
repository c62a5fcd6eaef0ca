"""On what basis each scored frame stands in an entry. By default no guess is kept."""

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.tables import frames

SEEN = "seen"
PART = "seen inside a longer frame"
GUESS = "guess"
BY_PASSIVE = "not seen in a clause, but a passive participle shows it"
BY_ANALOGY = "not seen, but most verbs that are spelled and used like this one have it"
# The least score of a frame without evidence, by what vouches for it.
PASSIVE_SCORE = 0.4
RELATIVE_SCORE = 0.76  # an aspect partner or a synonym
TYPICAL_SCORE = 0.55  # the analogy; just under this, a third of its frames are wrong
TYPICAL_ODDS = 1.0  # the least log odds that the networks must give such a frame in the larger gold
FEWEST_CLAUSES = 3  # of its verb, for there to be a use to compare
# Stwierdzić, że and stwierdzić, czy: a verb that takes a statement often takes a question too, but seldom shows it.
STATEMENT, QUESTION = "ZE", "PZ"
QUESTION_SCORE = 0.1  # the least, of such a verb's question; below it most are wrong: zdarzać się, czy
QUESTION_ODDS = -1.0  # a question with these log odds in the larger gold is kept whatever its score; half are right
QUESTION_THRESHOLD = 0.05  # in place of the one that is learned for other arguments
SUBJECTLESS_RATIO = 10  # a frame's clauses without a subject for each with one, at which those are misreadings

_score = pl.col("score")
_is_seen = pl.col("count") > 0


def is_likely_guess() -> pl.Expr:
    return ~_is_seen & ~pl.col("is_part") & (_score >= RELATIVE_SCORE)


def is_typical(odds: np.ndarray, clauses: np.ndarray) -> np.ndarray:
    """Whether the analogy expects some frames, by their odds and by the clauses of their verbs."""
    return (odds >= TYPICAL_ODDS) & (clauses >= FEWEST_CLAUSES)


def _add_partners(rows: pl.DataFrame, entries: pl.DataFrame, least: float) -> pl.DataFrame:
    """Zapraszać is the `partner` for a frame of zaprosić if it has it in the gold, or shows it and scores well."""
    shown = rows.filter(_is_seen, _score >= least).select("verb", "frame")
    vouchers = pl.concat([entries, shown]).rename({"verb": "partner"})
    guesses = rows.filter(is_likely_guess()).select("verb", "frame")
    listed = languages.pair_partners(pl.concat([guesses["verb"], vouchers["partner"]]).unique())
    pairs = pl.DataFrame(listed, {"verb": pl.String, "partner": pl.String}, orient="row")
    vouched = guesses.join(pairs, on="verb").join(vouchers, on=["partner", "frame"])
    return rows.join(vouched.group_by("verb", "frame").agg(pl.min("partner")), on=["verb", "frame"], how="left")


def name_basis(rows: pl.DataFrame, entries: pl.DataFrame, least: float) -> pl.DataFrame:
    """Add `basis`: the first of these reasons that holds. A frame is good if it scores `least`."""
    has_good_evidence = ((_is_seen | pl.col("is_part")) & (_score >= least)).any().over("verb")
    reasons = [
        pl.when(_is_seen).then(pl.lit(SEEN)),
        pl.when("is_part").then(pl.lit(PART)),
        pl.when("is_passive", _score >= PASSIVE_SCORE).then(pl.lit(BY_PASSIVE)),
        "not seen, but its aspect partner " + pl.col("partner") + " has it",
        "not seen, but " + pl.col("synonym") + ", which is near in meaning, has it",
        # The analogy adds to an entry, and never makes one.
        pl.when("is_typical", _score >= TYPICAL_SCORE, has_good_evidence).then(pl.lit(BY_ANALOGY)),
        pl.lit(GUESS),
    ]
    rows = _add_partners(rows, entries, least).with_columns(basis=pl.coalesce(reasons))
    return rows.drop("is_part", "is_passive", "partner", "synonym", "is_typical")


def _drop_stray_subjects(rows: pl.DataFrame) -> pl.DataFrame:
    """Należało to zjawisko utrwalić: a use that is nearly always subjectless has a subject only where it is misread."""
    subjectless = rows.filter(~frames.has(frames.SUBJECT))
    twins = subjectless.select("verb", pl.col("frame") + f",{frames.SUBJECT}", subjectless_count="count")
    pairs = rows.join(frames.tidy(twins), on=["verb", "frame"])
    strays = pairs.filter(pl.col("subjectless_count") >= SUBJECTLESS_RATIO * pl.col("count").clip(1))
    return rows.join(strays, on=["verb", "frame"], how="anti", maintain_order="left")


def keep_best(rows: pl.DataFrame, least: float) -> pl.DataFrame:
    """Of frames whose arguments have all passed: those that score `least`, and a verb's likely best question."""
    rows = rows.filter(pl.col("basis") != GUESS).with_columns(states=frames.has(STATEMENT), asks=frames.has(QUESTION))
    takes_statement = (pl.col("states") & (_score >= least)).any().over("verb")
    is_best_question = pl.col("asks") & (_score == _score.filter(pl.col("asks")).max().over("verb"))
    is_likely = (takes_statement & (_score >= QUESTION_SCORE)) | (pl.col("odds") > QUESTION_ODDS)
    is_spared = is_best_question & is_likely
    kept = rows.filter((_score >= least) | is_spared).drop("states", "asks")
    return _drop_stray_subjects(kept)
