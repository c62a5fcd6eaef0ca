"""Run all the stages in one process: Polish text, or a treebank of any language -> dictionary.

Usage:
  valence extract [options] [FILE...]

Options:
  --method=METHOD      rank, or paper for the paper's AE-C+F [default: rank].
  --seed=N             Seed of the draw between tied parses, and of training [default: 0].
  --examples=N         Give each frame its head lemmas and up to N sentences.
  --html=FILE          Write the dictionary as a page too, by default with up to 20 sentences a frame.
  --clauses=FILE       Save each clause with its frame, sentence and metadata: as TSV, or Parquet if the name ends so.
  --scheduler=ADDRESS  Work on the Dask cluster at this address. Its workers must see the same paths.
  --memory=MB          Keep forests beyond this size on disk. The result is the same [default: 600].
  --temp=FOLDER        Where they go: by default the system's temporary folder. A cluster's workers exchange
                       their forests there, so all must see it; the default is then the current folder.
  --resume=FOLDER      Keep each file's parses here, and parse only the files that are new or changed.
{reading}
{reducing}
{ranking}
{learning}
"""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import polars as pl

from valence_jit import languages, options, settings
from valence_jit import model as models
from valence_jit.corpus import listing
from valence_jit.corpus.listing import File
from valence_jit.disk import files, targets
from valence_jit.entries import evidence
from valence_jit.errors import UsageError, one_of
from valence_jit.forests import batching, gathering, partitions, phrases, saving
from valence_jit.forests.kernels.solve import solve
from valence_jit.forests.reduction import Reducer
from valence_jit.model import Model
from valence_jit.parsers import protocol
from valence_jit.parsers.driver import CorpusParser
from valence_jit.parsers.protocol import Request
from valence_jit.runtime.cluster import Cluster
from valence_jit.runtime.compiling import compile_in_background
from valence_jit.runtime.memory import give_back
from valence_jit.runtime.spilling import Backend, LocalBackend
from valence_jit.stages import emselect, rank
from valence_jit.stages.combine import combine
from valence_jit.stages.filter_args import filter_args
from valence_jit.stages.filter_frames import filter_frames
from valence_jit.stages.filter_matrix import filter_matrix
from valence_jit.stages.report import report
from valence_jit.tables import governors, signs, table
from valence_jit.tables.clause_tables import add_documents
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

PAGE_EXAMPLES = 20


def _prepare_ranking(method: str, model: Model | None, asked: rank.Settings, is_afar: bool) -> rank.Settings:
    """It is checked before anything is parsed. A worker that reads vectors has its own folder."""
    one_of("--method", method, "rank", "paper")
    if method == "paper" and asked != rank.Settings():
        raise UsageError("the ranking options do not apply to --method=paper")
    asked.check(model)
    if is_afar and asked.vectors not in (None, rank.NO_VECTORS):
        asked.vectors = os.path.abspath(asked.vectors)
    return asked


def _choose_model(reader: CorpusParser, method: str) -> Model:
    if all(languages.by_code(code).has_bundled_model for code in reader.languages):
        log.info("the bundled Polish model is used")
        return Model()
    used = "the universal model is" if method == "rank" else "untrained thresholds are"
    log.info(f"the corpus is not Polish, so {used} used; --train can do better")
    return Model.universal()


def _filter_as_paper(counts: pl.DataFrame, model: Model) -> pl.DataFrame:
    matrices = filter_matrix(filter_args(counts, model=model), model=model)
    return combine("union", [matrices, filter_frames(counts, model=model)])


def _make_dictionary(
    method: str,
    model: Model,
    seed: int,
    ranking: rank.Settings,
    pos: Sequence[str],
    frames: pl.DataFrame,
    sums: pl.DataFrame,
) -> tuple[pl.DataFrame, Model]:
    """On a cluster a worker does this, so the model comes back with what it has learned."""
    counts = signs.set_speech_apart(frames, sums)
    if method == "rank":
        return rank.choose(counts, model, ranking, seed, pos), model
    return governors.pack(_filter_as_paper(governors.keep(counts.frames, pos), model)), model


def _parse(
    backend: Backend, reader: CorpusParser, rules: Reducer, paths: files.Sources | File, resume: files.Source | None
) -> batching.Batches:
    if isinstance(backend, Cluster):
        forests = gathering.parse_afar(backend, reader, rules, paths)
    elif resume:
        forests = gathering.parse_or_resume(backend, reader, rules, paths, resume)
    else:
        forests = gathering.parse_here(backend, reader, rules, paths)
    if rules.selects:
        forests = batching.limit(forests, rules)
    log.info(reader.summary())
    log.info(rules.summary())
    return forests


def compile_later_stages() -> None:
    """For a process of its own, which gives way to the parser's."""
    if hasattr(os, "nice"):
        os.nice(10)
    forests = pl.DataFrame({"clause": ["1"], "verb": ["v"], "frame": ["np(nom)"], table.PARSER_CONFIDENCE: [0.5]})
    rank.rank(emselect.emselect(forests).select(table.DICTIONARY))


@table.public
def extract(
    paths: files.Sources | Table = None,
    *,
    text: str | Iterable[str] | None = None,
    method: str = "rank",
    model: Model | None = None,
    seed: int = 0,
    examples: int = 0,
    clauses: files.Source | None = None,
    scheduler: str | None = None,
    reading: Mapping[str, Any] | None = None,
    reducing: Mapping[str, Any] | None = None,
    ranking: Mapping[str, Any] | None = None,
    memory: float = 600,
    temp: files.Source | None = None,
    resume: files.Source | None = None,
) -> pl.DataFrame:
    """The dictionary of a corpus, given as for `parse`. Its `clauses` are saved to a file, if one is named.

    `reading`, `reducing` and `ranking` are keywords of `parse`, `reduce` and `rank`.
    """
    corpus = listing.take(paths, text)
    if clauses is not None:
        targets.check({"--clauses": os.fspath(clauses)}, [])
    model = models.take(model)
    asked = _prepare_ranking(method, model, rank.Settings(**(ranking or {})), is_afar=bool(scheduler))
    evidence.check_most(examples)
    quotes, in_full = bool(examples or clauses), bool(clauses)
    request = Request(**(reading or {}), evidence=quotes, in_full=in_full, heads=None if quotes else phrases.HEADS)
    pos = request.pos
    request.pos = governors.read_option([governors.VERB, *pos])  # a noun is ranked by its related verb too
    reader = CorpusParser(request, temp=temp)
    rules = Reducer(**(reducing or {}))
    if scheduler and resume:
        raise UsageError("give --scheduler or --resume, not both; Dask itself redoes the work of a worker that dies")
    if not scheduler:
        compile_in_background(solve, compile_later_stages, pl.thread_pool_size())
    room = int(memory * 1e6)
    with Cluster(scheduler, temp) if scheduler else LocalBackend(room, temp) as backend:
        forests = _parse(backend, reader, rules, corpus, resume)
        if forests.size > room and not scheduler:
            reader.release()
        give_back()
        are_small = forests.size <= room and not scheduler  # each thread then solves a part, in its share of the room
        at_once = pl.thread_pool_size() if are_small else 1
        wanted = max(at_once * partitions.count_parts(forests.size, room), backend.fewest_parts)
        plan = partitions.make_plan(forests.outline, min(wanted, forests.starts[-1] // partitions.FEWEST_ROWS + 1))
        picks, counts, sums = forests.select(plan, seed, are_small)
        give_back()
        model = model or _choose_model(reader, method)
        found, used = next(backend.fetch(partial(_make_dictionary, method, model, seed, asked, pos), [counts], [sums]))
        model.take_over(used)
        if quotes and pos != request.pos:
            picks = backend.map(partial(governors.keep, wanted=pos), picks)
        if clauses:
            (picked,) = backend.fetch(partial(governors.keep, wanted=pos), [counts])
            found = add_documents(found, saving.save(forests, picks, picked, clauses))
        del counts, sums  # the examples need their room
        give_back()
        return evidence.add_from_batches(found, forests, plan, picks, examples) if examples else found


def main(given: options.Options) -> None:
    asked = options.number(given, "--examples")

    def stage(model: Model | None) -> pl.DataFrame:
        found = extract(
            given["FILE"],
            method=given["--method"],
            model=model,
            seed=options.number(given, "--seed"),
            examples=PAGE_EXAMPLES if asked is None and given["--html"] else asked or 0,
            clauses=given["--clauses"],
            scheduler=given["--scheduler"],
            reading=settings.read(given, protocol.Settings),
            reducing=settings.read(given, Reducer),
            ranking=settings.read(given, rank.Settings),
            memory=options.number(given, "--memory", float),
            temp=given["--temp"],
            resume=given["--resume"],
        )
        if given["--html"]:
            give_back()
            files.write_whole(given["--html"], report(found))
        plain = "verb|pos|frame|count|score|basis|places|speech|passives|language" + (
            "|documents" if given["--clauses"] else ""
        )
        return found if asked else found.select(pl.col(f"^({plain})$"))

    models.run(given, stage)
