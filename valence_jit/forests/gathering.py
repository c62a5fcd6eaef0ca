"""Three ways to get the batches of a corpus: parse it here, parse it on a cluster, or resume an earlier run."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from valence_jit.corpus.listing import File
from valence_jit.disk import files
from valence_jit.errors import UsageError
from valence_jit.forests import checkpoints
from valence_jit.forests.batching import Batch, Batches, Evidence, Summary, make_batch, store
from valence_jit.forests.partitions import Outline
from valence_jit.forests.reduction import Reducer
from valence_jit.parsers.driver import CorpusParser, Parses, Place
from valence_jit.parsers.protocol import Request
from valence_jit.runtime import workers
from valence_jit.runtime.cluster import Cluster
from valence_jit.runtime.spilling import Backend, use_up

log = logging.getLogger(__name__)

TASK = 8_000_000  # bytes of small files that are parsed together
SHARE = 4_000_000  # bytes of a file that are worth a thread of their own
LARGEST_SHARE = 64_000_000


class Parsed(NamedTuple):
    """What one task made of some files, with its own counts."""

    batches: list[Parses]
    corpus: CorpusParser


class Reduced(NamedTuple):
    """The same, once the repeats are known."""

    batches: list[Batch]
    rules: Reducer


def _reduce(request: Request, rules: Reducer, rows: pl.DataFrame, place: Place) -> Batch:
    return make_batch(request.evidence or rules.selects, rules.reduce(place.apply(rows)))


def _parse(corpus: CorpusParser, task: tuple[list[File], int, int]) -> Parsed:
    corpus = replace(corpus)
    return Parsed(list(corpus.parse_batches(*task)), corpus)


def _leave_out_rows(parsed: Parsed) -> Parsed:
    return parsed._replace(batches=[batch._replace(rows=pl.DataFrame()) for batch in parsed.batches])


def _reduce_all(rules: Reducer, parsed: Parsed, places: list[Place]) -> Reduced:
    rules = replace(rules)
    pairs = zip(parsed.batches, places, strict=True)
    return Reduced([_reduce(parsed.corpus.request, rules, batch.rows, own) for batch, own in pairs], rules)


def _summarise(reduced: Reduced) -> tuple[list[Summary], Outline, Reducer]:
    """One outline serves all the batches: each one's would list most verbs again."""
    outline = Outline.empty()
    for batch in reduced.batches:
        outline = outline.add(batch.summary.outline)
    return [batch.summary._replace(outline=Outline.empty()) for batch in reduced.batches], outline, reduced.rules


def _take(place: int, field: str, reduced: Reduced) -> pl.DataFrame | Evidence:
    return getattr(reduced.batches[place], field)


def _list_tasks(listed: Sequence[File], threads: int) -> Iterator[list[tuple[list[File], int, int]]]:
    """Small files go together. A large one is shared out: each task reads all of it, and parses every nth batch."""
    sizes = [os.path.getsize(file.path) for file in listed]
    wanted = min(TASK, sum(sizes) // (2 * threads))
    group: list[File] = []
    held = 0
    for file, size in zip(listed, sizes, strict=True):
        shares = max(min(size // SHARE, threads), min(size // LARGEST_SHARE, 8 * threads), 1)
        if group and (shares > 1 or held >= wanted):
            yield [(group, 0, 1)]
            group, held = [], 0
        if shares > 1:
            yield [([file], share, shares) for share in range(shares)]
        else:
            group, held = [*group, file], held + size
    if group:
        yield [(group, 0, 1)]


def _list_files(
    corpus: CorpusParser,
    sources: files.Sources | File,
    option: str = "",
    is_left_out: Callable[[str], bool] | None = None,
) -> list[File]:
    """In order of name, so that the order in which they are given cannot change even an example.

    An `option` that is named cannot work on a pipe.
    """
    named = sources if isinstance(sources, File) else sorted(files.list_named(sources), key=Path)
    listed = corpus.list_files(named, is_left_out)
    if option and not all(file.path != "-" and file.content is None and os.path.isfile(file.path) for file in listed):
        raise UsageError(f"{option} needs FILEs, and cannot read standard input, a pipe or text in memory")
    return listed


def _reduce_afar(
    cluster: Cluster, corpus: CorpusParser, rules: Reducer, shares: list[Any]
) -> tuple[list[Any], list[tuple[int, int]]]:
    """Handles for what some tasks have Reduced; and the task and the place of each batch, in the order of the corpus.

    Only the keys come here, to be told apart in that order.
    """
    parsed = list(cluster.fetch(_leave_out_rows, shares))
    listed = [(batch.number, task, place) for task, own in enumerate(parsed) for place, batch in enumerate(own.batches)]
    order = [(task, place) for _, task, place in sorted(listed)]
    places: list[list[Place]] = [[] for _ in parsed]
    for task, place in order:
        places[task].append(corpus.place(parsed[task].batches[place]))
    for own in parsed:
        corpus.add(own.corpus)
    return cluster.map(partial(_reduce_all, replace(rules)), shares, map(cluster.put, places)), order


def parse_afar(cluster: Cluster, corpus: CorpusParser, rules: Reducer, sources: files.Sources | File) -> Batches:
    groups = _list_tasks(_list_files(corpus, sources, "--scheduler"), cluster.threads)
    parse = partial(_parse, replace(corpus, folder=os.getcwd()))
    handles = [cluster.map(parse, [cluster.put(task) for task in tasks]) for tasks in groups]
    reduced = [_reduce_afar(cluster, corpus, rules, shares) for shares in workers.progress(use_up(handles), "tasks")]
    found = Batches(cluster)
    for shares, order in use_up(reduced):
        summaries, outlines, counted = zip(*cluster.fetch(_summarise, shares), strict=True)
        for outline, own in zip(outlines, counted, strict=True):
            found.outline = found.outline.add(outline)
            rules.add(own)
        for task, place in order:
            (forests,), (evidence,), (sums,) = (
                cluster.map(partial(_take, place, field), [shares[task]]) for field in ("forests", "evidence", "signs")
            )
            found.add(forests, evidence, sums, summaries[task][place])
    corpus.finish()
    return found


def _reduce_here(backend: Backend, corpus: CorpusParser, rules: Reducer, batches: Iterable[Parses]) -> Batches:
    def reduce_and_store(rows: pl.DataFrame, place: Place) -> tuple[Any, Any, Any, Summary]:
        return store(backend, _reduce(corpus.request, rules, rows, place))

    found = Batches(backend)
    jobs = (partial(reduce_and_store, batch.rows, corpus.place(batch)) for batch in batches)
    for stored in workers.in_order(jobs, spare=0):
        found.add(*stored)
    corpus.finish()
    return found


def parse_here(backend: Backend, corpus: CorpusParser, rules: Reducer, sources: files.Sources | File) -> Batches:
    return _reduce_here(backend, corpus, rules, corpus.parse_batches(_list_files(corpus, sources)))


def parse_or_resume(
    backend: Backend, corpus: CorpusParser, rules: Reducer, sources: files.Sources | File, folder: files.Source
) -> Batches:
    listed = _list_files(corpus, sources, "--resume", partial(checkpoints.is_checkpoint, folder))
    saved = checkpoints.Checkpoints(folder, corpus)

    def read_batches() -> Iterator[Parses]:
        resumed = 0
        for entry in workers.in_order((partial(saved.make, file) for file in listed), spare=0):
            corpus.add(entry.corpus)
            resumed += entry.was_there
            yield from entry.read_batches()
        log.info(f"{resumed:,} of {len(listed):,} files were parsed already")

    return _reduce_here(backend, corpus, rules, read_batches())
