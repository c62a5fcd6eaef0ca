"""Run all the stages in one process: Polish text, or a treebank of any language -> dictionary.

Polish gets the bundled Polish model, and any other language the universal one, unless you give a model.

Usage:
  valence extract [options] [FILE...]

Options:
  --method=METHOD      rank, or paper for the paper's AE-C+F [default: rank].
  --seed=N             Seed of the draw between tied parses, and of training [default: 0].
  --examples=N         Give each frame its head lemmas and up to N sentences.
  --html=FILE          Write the dictionary as a page too, by default with 3 sentences a frame.
  --scheduler=ADDRESS  Parse the files on the Dask cluster at this address. Its workers must see the same paths.
{reading}
{reducing}
{ranking}
{learning}
"""

import logging
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import polars as pl

from valence_jit import languages, options, settings
from valence_jit import model as models
from valence_jit.corpus import cluster, documents
from valence_jit.corpus import reader as corpus
from valence_jit.corpus.reader import Corpus
from valence_jit.entries.evidence import check_most
from valence_jit.errors import UsageError, one_of
from valence_jit.forests import collapsing, phrases
from valence_jit.forests.reduction import Reducer
from valence_jit.model import Model
from valence_jit.stages import emselect, parse, rank
from valence_jit.stages.combine import combine
from valence_jit.stages.examples import examples as with_examples
from valence_jit.stages.filter_args import filter_args
from valence_jit.stages.filter_frames import filter_frames
from valence_jit.stages.filter_matrix import filter_matrix
from valence_jit.stages.report import report
from valence_jit.tables import files, signs, table

log = logging.getLogger(__name__)


def _collapses(reader: Corpus, rules: Reducer) -> bool:
    return not reader.evidence and not rules.selects


def _one_file(reader: Corpus, rules: Reducer, path: str) -> tuple[pl.DataFrame, Corpus, Reducer]:
    """A task for the cluster. The copies of its settings count for this file alone."""
    reader, rules = replace(reader, whole=False), replace(rules)
    batches = reader.batches(path, rules.reduce)
    forests = collapsing.collapsed(batches) if _collapses(reader, rules) else pl.concat(batches)
    return forests, reader, rules


def _forests_afar(reader: Corpus, rules: Reducer, sources: files.Sources, scheduler: str) -> Iterator[pl.DataFrame]:
    paths = documents.list_paths(sources, reader.counts)
    if "-" in paths:
        raise UsageError("--scheduler needs FILEs, since the workers cannot read standard input")
    task = partial(_one_file, replace(reader), replace(rules))
    for forests, read, reduced in cluster.results(scheduler, task, [os.path.abspath(path) for path in paths]):
        yield forests.with_columns(pl.col("clause") + (reader.counts["sentences"] << 32))
        reader.add(read)
        rules.counts.update(reduced.counts)
    reader.finish()


def extract(
    paths: files.Sources,
    *,
    method: str = "rank",
    model: Model | None = None,
    seed: int = 0,
    examples: int = 0,
    scheduler: str | None = None,
    reading: Mapping[str, Any] | None = None,
    reducing: Mapping[str, Any] | None = None,
    ranking: Mapping[str, Any] | None = None,
) -> pl.DataFrame:
    """The dictionary of a corpus. `reading`, `reducing` and `ranking` are keywords of `parse`, `reduce` and `rank`."""
    ranking = ranking or {}
    one_of("--method", method, "rank", "paper")
    if method == "paper" and any(value is not None and value is not False for value in ranking.values()):
        raise UsageError("the ranking options do not apply to --method=paper")
    rank.check(**ranking)
    check_most(examples)
    reader = Corpus(**(reading or {}), evidence=examples > 0, heads=None if examples else phrases.HEADS)
    rules = Reducer(**(reducing or {}))
    batches = _forests_afar(reader, rules, paths, scheduler) if scheduler else reader.batches(paths, rules.reduce)
    if _collapses(reader, rules):
        counts = collapsing.tally(batches, seed)
    else:
        selections = emselect.select(rules.select(corpus.named(pl.concat(batches))), emselect.Settings(seed=seed))
        counts = signs.set_speech_apart(table.dictionary(selections.select(table.DICTIONARY)), signs.count(selections))
    log.info(reader.summary())
    log.info(rules.summary())
    if model is None and not all(languages.by_code(code).has_bundled_model for code in reader.languages):
        used = "the universal model is" if method == "rank" else "untrained thresholds are"
        log.info(f"the corpus is not all Polish, so {used} used; --train can do better")
        model = Model.universal()
    elif model is None:
        log.info("the bundled Polish model is used")
    if method == "rank":
        found = rank.choose(counts, model=model, seed=seed, **ranking)
    else:
        matrices = filter_matrix(filter_args(counts.frames, model=model), model=model)
        found = combine("union", [matrices, filter_frames(counts.frames, model=model)])
    return with_examples(found, selections, most=examples) if examples else found


def main(given: options.Options) -> None:
    asked = options.number(given, "--examples")

    def stage(model: Model | None) -> pl.DataFrame:
        found = extract(
            given["FILE"],
            method=given["--method"],
            model=model,
            seed=options.number(given, "--seed"),
            examples=3 if asked is None and given["--html"] else asked or 0,
            scheduler=given["--scheduler"],
            reading=parse.settings(given),
            reducing=settings.read(given, Reducer),
            ranking=rank.settings(given),
        )
        if given["--html"]:
            files.write_whole(given["--html"], report(found))
        return found if asked else found.select(pl.col("^(verb|frame|count|score|basis)$"))

    models.run(given, stage)
