"""Score candidate frames with boosted trees: dictionary -> dictionary with a `score`, the chance that a frame is right.

The column `basis` says why a frame is there: it was seen, is part of a longer one that was, or other verbs have it.

Usage:
  valence rank [options] [FILE...]

Options:
  --seed=N        Seed of the training [default: 0].
{ranking}
{learning}
"""

import logging
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import polars as pl

from valence_jit import languages, options, settings
from valence_jit import model as models
from valence_jit.disk import files
from valence_jit.entries import matching
from valence_jit.errors import InputError, UsageError
from valence_jit.model import Model, Section
from valence_jit.tables import decisions, gold, governors, signs, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

NO_VECTORS = "none"  # in place of a file


@dataclass
class Settings:
    threshold: float | None = None
    precision: float | None = None
    keep_all: bool = field(default=False, metadata={"flag": "--all"})
    seen: bool = False
    corpus_only: bool = False
    vectors: files.Source | None = None

    def check(self, model: Model | None) -> None:
        """`extract` asks before it parses."""
        if self.vectors not in (None, NO_VECTORS):
            if self.corpus_only or not (model and model.is_trained_on_entries()):
                raise UsageError("--vectors needs --train with whole entries, and does not go with --corpus-only")
            files.check_exists(self.vectors)
        if (self.threshold is not None) + (self.precision is not None) + self.keep_all > 1:
            raise UsageError("give only one of --threshold, --precision and --all")
        if not 0 <= (self.threshold or self.precision or 0) <= 1:
            raise UsageError("--threshold and --precision are fractions from 0 to 1")

    def find_cut(self, learned: Section | None) -> float | None:
        """The least score that is asked for, or None for the model's own rule."""
        if self.precision is None:
            return 0 if self.keep_all else self.threshold
        if not learned or "validation" not in learned:
            raise UsageError("--precision needs a model that was trained on the language; give --threshold")
        reached = learned["validation"]["precision"]
        if max(reached, default=-1) < self.precision:
            cure = f"ask for {max(reached, default=0)} or less"
            raise InputError(f"no threshold reached precision {self.precision} in cross-validation; {cure}")
        return next(i for i, value in enumerate(reached) if value >= self.precision) / 100


def _is_polish(dictionary: pl.DataFrame) -> bool:
    return languages.guess_from_verbs(dictionary["verb"].unique(maintain_order=True).to_list()).has_bundled_model


def gather_aids(dictionary: pl.DataFrame, entries: pl.DataFrame, vectors: files.Source | None = None) -> Section:
    """What a training starts from: word vectors, if there are any, and for Polish the bundled model's networks."""
    from valence_jit.ranking.neighbours import analogy, meanings

    aids: Section = {}
    if vectors != NO_VECTORS and (chosen := meanings.choose(vectors, set(dictionary["verb"]), set(entries["verb"]))):
        aids[meanings.KEY] = chosen
    if _is_polish(dictionary):
        aids[analogy.KEY] = Model().ranking()[analogy.KEY]
    return aids


def _learn(
    counts: signs.Counts, asked: Settings, seed: int, dictionary: pl.DataFrame, entries: pl.DataFrame
) -> Section:
    from valence_jit.ranking.learners.training import TrainingSet

    if asked.corpus_only:
        return TrainingSet.of(counts, entries, seed).learn(without=["votes"])
    return TrainingSet.of(counts, entries, seed, gather_aids(dictionary, entries, asked.vectors)).learn(without=[])


def _adapt(counts: signs.Counts, bundled: Callable[[], Model], stage: str, decided: pl.DataFrame) -> Section:
    """Correct the bundled model that `extract` would use."""
    from valence_jit.ranking import scoring
    from valence_jit.ranking.learners import adaptation

    base = bundled().ranking(stage)
    decided = matching.mend_case(decided, counts.frames)
    log.info(f"correcting the bundled model by {decided.height:,} decisions")
    scored = scoring.score(counts, base)
    for verb, frame, *_ in decided.join(scored, on=table.DICTIONARY, how="anti", maintain_order="left").iter_rows():
        log.warning(f"warning: {verb} {frame} matches no candidate, so its decision teaches nothing")
    listed = [list(row) for row in decided.select(decisions.COLUMNS).iter_rows()]
    return {"kind": adaptation.KIND, "base": base, "corrections": adaptation.learn(scored, decided), "decided": listed}


def _choose_bundled(dictionary: pl.DataFrame) -> Model:
    return Model() if _is_polish(dictionary) else Model.universal()


def _choose_part(counts: signs.Counts, pos: str, model: Model, asked: Settings, seed: int) -> pl.DataFrame:
    """The frames of one part of speech."""
    from valence_jit.ranking import lemma_columns, parts_of_speech, scoring

    own, stage, bundled = (
        parts_of_speech.take(counts, pos),
        parts_of_speech.name_stage(pos),
        partial(_choose_bundled, counts.frames),
    )
    narrowed = model.narrow(pos, stage)
    if narrowed is None:
        log.info(f"the model has learned nothing about the {pos}s, so a bundled one ranks them")
        narrowed = bundled().narrow(pos, stage) or model
    learned = narrowed.section(
        stage, own.frames, partial(_learn, own, asked, seed), partial(_adapt, own, bundled, stage)
    )
    met = learned.get("base", learned).get("arguments") if learned else None
    if met is not None and pos == governors.VERB:
        models.warn_unmet(gold.list_arguments(own.frames), met)
    kept = scoring.choose(own, learned, asked.find_cut(learned))
    if asked.seen:
        kept = kept.filter(pl.col("count") > 0)
    lemmas = f"{kept['verb'].n_unique():,} of the {own.frames['verb'].n_unique():,} {pos}s"
    log.info(f"kept {kept.height:,} frames of {lemmas}")
    return lemma_columns.add(kept, own) if pos == governors.VERB else governors.mark(kept, pos)


def choose(
    counts: signs.Counts, model: Model | None, asked: Settings, seed: int = 0, pos: Collection[str] = governors.ALL
) -> pl.DataFrame:
    """`rank` for counts whose signs are already added up, and for some of their parts of speech."""
    from valence_jit.ranking import parts_of_speech

    dictionary = table.dictionary(counts.frames)
    wanted = [each for each in parts_of_speech.list_present(dictionary) if each in pos]
    if not wanted:
        return dictionary.clear().with_columns(score=pl.lit(0.0))
    model = model or models.choose_bundled(dictionary, counts.signs)
    parts = [_choose_part(counts._replace(frames=dictionary), each, model, asked, seed) for each in wanted]
    kept = table.whole_counts(pl.concat(parts, how="diagonal_relaxed"))
    if wanted != [governors.VERB]:  # the spelling of one noun does not tell its language
        language = languages.guess_from_verbs(dictionary["verb"].unique(maintain_order=True).to_list())
        kept = kept.with_columns(language=pl.lit(language.code))
    return kept.sort("verb", "score", "count", "frame", descending=[False, True, True, False], nulls_last=True)


@table.public
@settings.as_keywords(Settings)
def rank(dictionary: Table, *, model: Model | None = None, seed: int = 0, **keywords: Any) -> pl.DataFrame:
    """`verb frame count score basis`, each verb's best frames first. Polish text gives `places speech passives` too."""
    model, asked = models.take(model), Settings(**keywords)
    asked.check(model)
    dictionary = table.take(dictionary, numbers=["count"])
    return choose(signs.Counts(dictionary, signs.count(table.check(dictionary, table.DICTIONARY))), model, asked, seed)


def main(given: options.Options) -> None:
    keywords, seed = settings.read(given, Settings), options.number(given, "--seed")
    models.run(given, lambda model: rank(given["FILE"], model=model, seed=seed, **keywords))
