"""Three ways to get the batches of a corpus: parse it here, parse it on a cluster, or resume an earlier run."""

import logging
import operator
import os
from collections.abc import Callable, Iterator, Sequence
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
from valence_jit.parsers.driver import CorpusParser
from valence_jit.runtime import workers
from valence_jit.runtime.cluster import Cluster
from valence_jit.runtime.spilling import Backend

log = logging.getLogger(__name__)

TASK = 8_000_000  # bytes of small files that are parsed together
SHARE = 4_000_000  # bytes of a file that are worth a thread of their own
LARGEST_SHARE = 64_000_000


class Parsed(NamedTuple):
    """What one task made of some files, with its own counts."""

    batches: list[tuple[int, Batch]]  # each with its number among the batches of those files
    corpus: CorpusParser
    rules: Reducer


def _keeps_all(corpus: CorpusParser, rules: Reducer) -> bool:
    return corpus.request.evidence or rules.selects


def _parse(corpus: CorpusParser, rules: Reducer, task: tuple[list[File], int, int]) -> Parsed:
    listed, *share = task
    corpus, rules = replace(corpus, whole=False), replace(rules)
    keeps_all = _keeps_all(corpus, rules)
    found = corpus.run(listed, lambda rows: make_batch(keeps_all, rules.reduce(rows)), *share)
    return Parsed([(number, batch) for number, _, batch in found], corpus, rules)


def _summarise(parsed: Parsed) -> tuple[Parsed, Outline]:
    """Without the tables, and with one outline for all the batches: each one's would list most verbs again."""
    nothing, outline, batches = pl.DataFrame(), Outline.empty(), []
    for number, batch in parsed.batches:
        outline = outline.add(batch.summary.outline)
        summary = batch.summary._replace(outline=Outline.empty())
        batches.append((number, Batch(nothing, Evidence.empty(), nothing, summary)))
    return parsed._replace(batches=batches), outline


def _take(place: int, field: str, parsed: Parsed) -> pl.DataFrame | Evidence:
    return getattr(parsed.batches[place][1], field)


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
    corpus: CorpusParser, sources: files.Sources, option: str = "", is_left_out: Callable[[str], bool] | None = None
) -> list[File]:
    """In order of name, so that the order in which they are given cannot change even an example.

    An `option` that is named cannot work on a pipe.
    """
    listed = corpus.list_files(sorted(files.list_named(sources), key=Path), is_left_out)
    if option and not all(file.path != "-" and os.path.isfile(file.path) for file in listed):
        raise UsageError(f"{option} needs FILEs, and cannot read standard input or a pipe")
    return listed


def parse_afar(cluster: Cluster, corpus: CorpusParser, rules: Reducer, sources: files.Sources) -> Batches:
    groups = list(_list_tasks(_list_files(corpus, sources, "--scheduler"), cluster.threads))
    parse = partial(_parse, replace(corpus, folder=os.getcwd()), replace(rules))
    handles = [cluster.map(parse, [cluster.put(task) for task in tasks]) for tasks in groups]
    found = Batches(cluster)
    for shares in workers.progress(handles, "tasks"):
        listed = []
        for handle, (parsed, outline) in zip(shares, cluster.fetch(_summarise, shares), strict=True):
            found.outline = found.outline.add(outline)
            corpus.add(parsed.corpus)
            rules.add(parsed.rules)
            listed += [(number, place, handle, batch.summary) for place, (number, batch) in enumerate(parsed.batches)]
        for _, place, handle, summary in sorted(listed, key=operator.itemgetter(0)):
            (forests,), (evidence,), (sums,) = (
                cluster.map(partial(_take, place, field), [handle]) for field in ("forests", "evidence", "signs")
            )
            found.add(forests, evidence, sums, summary)
    corpus.finish()
    return found


def parse_here(backend: Backend, corpus: CorpusParser, rules: Reducer, sources: files.Sources) -> Batches:
    found, keeps_all = Batches(backend), _keeps_all(corpus, rules)

    def reduce_and_store(rows: pl.DataFrame) -> tuple[Any, Any, Any, Summary]:
        return store(backend, make_batch(keeps_all, rules.reduce(rows)))

    for _, _, stored in corpus.run(_list_files(corpus, sources), reduce_and_store):
        found.add(*stored)
    return found


def parse_or_resume(
    backend: Backend, corpus: CorpusParser, rules: Reducer, sources: files.Sources, folder: files.Source
) -> Batches:
    listed = _list_files(corpus, sources, "--resume", partial(checkpoints.is_checkpoint, folder))
    saved, found = checkpoints.Checkpoints(folder, corpus, rules), Batches(backend)
    resumed = 0
    for entry in workers.in_order((partial(saved.make, file) for file in listed), spare=0):
        corpus.add(entry.corpus)
        rules.add(entry.rules)
        resumed += entry.was_there
        for rows in entry.read_batches():
            found.put(make_batch(_keeps_all(corpus, rules), rows))
    corpus.finish()
    log.info(f"{resumed:,} of {len(listed):,} files were parsed already")
    return found
