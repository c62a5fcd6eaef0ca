"""Score candidate frames with boosted trees: dictionary -> dictionary with a `score`, the chance that a frame is right.

The column `basis` says why a frame is there: it was seen, is part of a longer one that was, or is vouched for.

Usage:
  valence rank [options] [FILE...]

Options:
  --seed=N        Seed of the training [default: 0].
{ranking}
{learning}
"""

import logging
from functools import partial
from typing import Any

import polars as pl

from valence_jit import languages, options
from valence_jit import model as models
from valence_jit.disk import files
from valence_jit.entries import matching
from valence_jit.errors import InputError, UsageError
from valence_jit.filters import frame_tests
from valence_jit.model import Model, Section
from valence_jit.runtime import forks
from valence_jit.tables import decisions, frames, signs, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

UNTRAINED = 0.5
NO_VECTORS = "none"  # in place of a file


def settings(given: options.Options) -> dict[str, Any]:
    return {
        "threshold": options.number(given, "--threshold", float),
        "precision": options.number(given, "--precision", float),
        "keep_all": given["--all"],
        "seen": given["--seen"],
        "corpus_only": given["--corpus-only"],
        "vectors": given["--vectors"],
    }


def _score_untrained(dictionary: pl.DataFrame) -> pl.DataFrame:
    """With r the greatest rate that a frame's count exceeds significantly: r / (r + 2%). At 0.5 this is AE-F."""
    rate = frame_tests.scores(dictionary, "bht").clip(0)
    return dictionary.select(
        "verb", "frame", pl.col("count").cast(pl.Float64), score=rate / (rate + frame_tests.UNTRAINED["bht"])
    )


def _score_candidates(counts: signs.Counts, learned: Section, likely_only: bool) -> pl.DataFrame:
    """By a model of one language. A frame with an argument that it has never met gets an untrained score."""
    from valence_jit.ranking import decision, scoring

    scorer = scoring.Scorer(counts, learned)
    rows = scorer.score(likely_only)
    members = frames.by_argument(counts.frames.select("frame").unique())
    unmet = models.warn_unmet(members["argument"], learned["arguments"])
    if unmet:
        unmet_frames = members.filter(pl.col("argument").is_in(unmet))["frame"]
        is_unmet = pl.col("frame").is_in(unmet_frames.implode())
        rows = pl.concat([rows.filter(~is_unmet), _score_untrained(counts.frames).filter(is_unmet)], how="diagonal")
    rows = rows.with_columns(pl.col("score").round(4))
    if scoring.ARGUMENT_STAGE in learned:
        return decision.name_basis(rows, scorer.entries, learned["threshold"])
    return rows


def _apply(counts: signs.Counts, learned: Section, least: float | None) -> pl.DataFrame:
    """The frames that score `least`; or by default those that make the best entries, with no guess among them."""
    from valence_jit.ranking import decision, scoring
    from valence_jit.ranking.learners import adaptation, universal

    is_default = least is None
    threshold = learned["threshold"] if least is None else least
    passes = pl.col("score") >= threshold
    if learned.get("kind") == universal.KIND:
        return universal.score(counts, learned).filter(passes)
    if learned.get("kind") == adaptation.KIND:
        rows = adaptation.correct(_apply(counts, learned["base"], 0), learned)
        if is_default and "basis" in rows:
            passes &= pl.col("basis") != decision.GUESS
        return rows if least == 0 else adaptation.enforce(rows.filter(passes), rows, learned)
    rows = _score_candidates(counts, learned, likely_only=is_default)
    has_stages = scoring.ARGUMENT_STAGE in learned
    kept = decision.keep_best(rows, threshold) if is_default and has_stages else rows.filter(passes)
    return kept.drop("odds", strict=False)


def _has_bundled_model(dictionary: pl.DataFrame) -> bool:
    return languages.guess_from_verbs(dictionary["verb"].unique(maintain_order=True).to_list()).has_bundled_model


def gather_aids(dictionary: pl.DataFrame, gold: pl.DataFrame, vectors: files.Source | None = None) -> Section:
    """What a training starts from: word vectors, if there are any, and for Polish the bundled model's networks."""
    from valence_jit.ranking.neighbours import analogy, meanings

    aids: Section = {}
    if vectors != NO_VECTORS and (chosen := meanings.choose(vectors, set(dictionary["verb"]), set(gold["verb"]))):
        aids[meanings.KEY] = chosen
    if _has_bundled_model(dictionary):
        aids[analogy.KEY] = Model().ranking()[analogy.KEY]
    return aids


def _adapt(counts: signs.Counts, decided: pl.DataFrame) -> Section:
    """Correct the bundled model that `extract` would use."""
    from valence_jit.ranking.learners import adaptation

    base = (Model() if _has_bundled_model(counts.frames) else Model.universal()).ranking()
    decided = matching.mend_case(decided, counts.frames)
    log.info(f"correcting the bundled model by {decided.height:,} decisions")
    scored = _apply(counts, base, 0)
    for verb, frame, *_ in decided.join(scored, on=table.DICTIONARY, how="anti", maintain_order="left").iter_rows():
        log.warning(f"warning: {verb} {frame} matches no candidate, so its decision teaches nothing")
    corrections = adaptation.learn(scored, decided)
    learned = {"kind": adaptation.KIND, "base": base, "corrections": corrections, "threshold": base["threshold"]}
    return learned | {"decided": [list(row) for row in decided.select(decisions.COLUMNS).iter_rows()]}


def _find_threshold(learned: Section | None, precision: float) -> float:
    if not learned or "validation" not in learned:
        raise UsageError("--precision needs a model that was trained on the language; give --threshold")
    reached = learned["validation"]["precision"]
    if max(reached, default=-1) < precision:
        raise InputError(
            f"no threshold reached precision {precision} in cross-validation; ask for {max(reached, default=0)} or less"
        )
    return next(i for i, value in enumerate(reached) if value >= precision) / 100


def check(
    model: Model | None,
    threshold: float | None = None,
    precision: float | None = None,
    keep_all: bool = False,
    corpus_only: bool = False,
    vectors: files.Source | None = None,
    **_: bool,
) -> None:
    """Refuse bad keywords of `rank`. `extract` asks before it parses."""
    if vectors is not None and vectors != NO_VECTORS:
        if corpus_only or not (model and model.is_trained_on_entries()):
            raise UsageError("--vectors needs --train with whole entries, and does not go with --corpus-only")
        files.check_exists(vectors)
    if (threshold is not None) + (precision is not None) + keep_all > 1:
        raise UsageError("give only one of --threshold, --precision and --all")
    if not 0 <= (threshold or precision or 0) <= 1:
        raise UsageError("--threshold and --precision are fractions from 0 to 1")


@forks.safe
def rank(
    dictionary: Table,
    *,
    model: Model | None = None,
    threshold: float | None = None,
    precision: float | None = None,
    keep_all: bool = False,
    seen: bool = False,
    corpus_only: bool = False,
    seed: int = 0,
    vectors: files.Source | None = None,
) -> pl.DataFrame:
    """`verb frame count score basis`, each verb's best frames first."""
    model = models.take(model)
    check(model, threshold, precision, keep_all, corpus_only, vectors)
    dictionary = table.take(dictionary)
    counts = signs.Counts(dictionary, signs.count(table.check(dictionary, table.DICTIONARY)))
    return choose(counts, model, threshold, precision, keep_all, seen, corpus_only, seed, vectors)


def choose(
    counts: signs.Counts,
    model: Model | None = None,
    threshold: float | None = None,
    precision: float | None = None,
    keep_all: bool = False,
    seen: bool = False,
    corpus_only: bool = False,
    seed: int = 0,
    vectors: files.Source | None = None,
) -> pl.DataFrame:
    """`rank` for counts whose signs are already added up."""
    dictionary = table.dictionary(counts.frames)
    counts = counts._replace(frames=dictionary)
    if dictionary.is_empty():
        return dictionary.with_columns(score=pl.lit(0.0))

    def learn(_: pl.DataFrame, gold: pl.DataFrame) -> Section:
        from valence_jit.ranking.learners import training

        if corpus_only:
            return training.TrainingSet.of(counts, gold, seed).learn(without=["votes"])
        return training.TrainingSet.of(counts, gold, seed, gather_aids(dictionary, gold, vectors)).learn(without=[])

    model = model or models.choose_bundled(dictionary, counts.signs)
    learned = model.section("rank", dictionary, learn, partial(_adapt, counts))
    least = 0 if keep_all else threshold
    if precision is not None:
        least = _find_threshold(learned, precision)
    if learned:
        kept = _apply(counts, learned, least)
    else:
        kept = _score_untrained(dictionary).with_columns(pl.col("score").round(4))
        kept = kept.filter(pl.col("score") >= (UNTRAINED if least is None else least))
    if seen:
        kept = kept.filter(pl.col("count") > 0)
    log.info(
        f"kept {kept.height:,} frames of {kept['verb'].n_unique():,} of the {dictionary['verb'].n_unique():,} verbs"
    )
    return table.whole_counts(kept).sort(
        "verb", "score", "count", "frame", descending=[False, True, True, False], nulls_last=True
    )


def main(given: options.Options) -> None:
    chosen = settings(given) | {"seed": options.number(given, "--seed")}
    models.run(given, lambda model: rank(table.read(given["FILE"], table.DICTIONARY, ["count"]), model=model, **chosen))
