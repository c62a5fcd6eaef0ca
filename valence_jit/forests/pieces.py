"""A corpus as pieces of forests: parsed here, on a cluster, or in an earlier run that was interrupted."""

import logging
import operator
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit.corpus import documents, reader
from valence_jit.corpus.cluster import Cluster
from valence_jit.corpus.reader import Corpus
from valence_jit.errors import UsageError
from valence_jit.forests import checkpoints, partitions, solving
from valence_jit.forests.partitions import Outline, Plan
from valence_jit.forests.reduction import Reducer
from valence_jit.forests.solving import FIRST, ROW
from valence_jit.tables import files, numbering, shelf, signs, table, workers
from valence_jit.tables.shelf import Workshop

log = logging.getLogger(__name__)

TASK = 8_000_000  # bytes of small files that are parsed together
SHARE = 4_000_000  # bytes of a file that are worth a thread of their own
LARGEST_SHARE = 64_000_000
HELD_SIGNS = 1_000_000  # rows of them that are held before they are added up
OF_CLAUSE = (*table.EVIDENCE, "work", signs.COLUMN)  # columns that are the same in all the rows of a clause


class Summary(NamedTuple):
    height: int
    size: int  # in bytes, without the evidence
    outline: Outline
    sign_count: int


class Evidence(NamedTuple):
    """The columns of some forests that EM does not need. What all the rows of a clause share is kept once."""

    of_rows: pl.DataFrame
    of_clauses: pl.DataFrame
    starts: np.ndarray  # the first row of each clause

    @classmethod
    def empty(cls) -> "Evidence":
        return cls(pl.DataFrame(), pl.DataFrame(), np.empty(0, np.int64))

    @classmethod
    def of(cls, rows: pl.DataFrame, starts: np.ndarray) -> "Evidence":
        shared = [column for column in OF_CLAUSE if column in rows]
        return cls(rows.drop(shared), rows.select(shared)[starts], starts)

    def take(self, rows: np.ndarray) -> pl.DataFrame:
        found = self.of_clauses[np.searchsorted(self.starts, rows, "right") - 1]
        return found.with_columns(column.gather(rows) for column in self.of_rows)


class Piece(NamedTuple):
    forests: pl.DataFrame  # what EM needs
    evidence: Evidence  # of the same rows, if it is needed
    signs: pl.DataFrame  # added up by verb
    summary: Summary


def make_piece(keeps_all: bool, rows: pl.DataFrame) -> Piece:
    starts = numbering.starts(rows["clause"].to_numpy())
    forests = rows.select(pl.col("^(clause|verb|frame|weight)$"))
    sums = signs.count(rows.select("verb", signs.COLUMN)[starts[:-1]])
    outline = Outline.of(rows["verb"], starts, len(starts) - 1)
    summary = Summary(rows.height, shelf.measure(forests), outline, sums.height)
    evidence = Evidence.of(rows.drop(forests.columns), starts[:-1]) if keeps_all else Evidence.empty()
    return Piece(forests, evidence, sums, summary)


def _store(shop: Workshop, piece: Piece) -> tuple[Any, Any, Any, Summary]:
    return shop.put(piece.forests), shop.put_away(piece.evidence), shop.put(piece.signs), piece.summary


class Selected(NamedTuple):
    """Tickets for what EM has picked."""

    picks: list[Any]  # the selections of each part
    counts: Any  # `verb frame count` of them all
    signs: Any


class Pieces:
    """The tickets of all the pieces, in the order of the corpus, and the sum of their summaries."""

    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self.forests: list[Any] = []
        self.evidence: list[Any] = []
        self.starts = [0]  # the number of each piece's first row
        self.size = 0
        self.outline = Outline.empty()
        self._signs: list[Any] = []
        self._held_signs = 0

    def add(self, forests: Any, evidence: Any, sums: Any, summary: Summary) -> None:
        if not summary.height:
            return
        self.forests.append(forests)
        self.evidence.append(evidence)
        self.starts.append(self.starts[-1] + summary.height)
        self.size += summary.size
        self.outline = self.outline.add(summary.outline)
        self._signs.append(sums)
        self._held_signs += summary.sign_count
        if self._held_signs > HELD_SIGNS:
            self._signs, self._held_signs = [self.shop.combine(signs.add, self._signs)], 0

    def put(self, piece: Piece) -> None:
        self.add(*_store(self.shop, piece))

    def select(self, plan: Plan, seed: int) -> Selected:
        """The forests are let go as they are dealt out, so that they are not held twice."""
        shop, picks = self.shop, []
        if self.forests:
            starts = [shop.put(start) for start in self.starts[:-1]]
            parts = shop.exchange(partial(_deal_forests, plan), plan.size, shelf.use_up(self.forests), starts)
            picks = partitions.select(shop, parts, self.outline, solving.Settings(seed=seed))
        sums, self._signs = shop.combine(signs.add, self._signs), []
        return Selected(picks, shop.combine(_join_counts, shop.map(_count_frames, picks)), sums)


def _deal_forests(plan: Plan, rows: pl.DataFrame, start: int) -> dict[int, pl.DataFrame]:
    starts = numbering.starts(rows["clause"].to_numpy())
    first = pl.Series(np.repeat(starts[:-1], np.diff(starts)) + start)
    rows = rows.with_columns(
        first.alias("clause"), first.alias(FIRST), pl.int_range(start, start + rows.height).alias(ROW)
    )
    return plan.deal(rows, "verb")


def _join_counts(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([pl.DataFrame(schema={"verb": pl.String, "frame": pl.String, "count": pl.Int64}), *parts])


def _count_frames(selections: pl.DataFrame) -> pl.DataFrame:
    return shelf.detach(numbering.add_up(selections.select(table.DICTIONARY)))


class Parsed(NamedTuple):
    """What one task made of some files, with its own counts."""

    pieces: list[tuple[int, Piece]]  # each with its number among the batches of those files
    corpus: Corpus
    rules: Reducer


def _keeps_all(corpus: Corpus, rules: Reducer) -> bool:
    return corpus.evidence or rules.selects


def _parse(corpus: Corpus, rules: Reducer, task: tuple[list[str], int, int]) -> Parsed:
    paths, *share = task
    corpus, rules = replace(corpus, whole=False), replace(rules)
    keeps_all = _keeps_all(corpus, rules)
    found = corpus.run(paths, lambda rows: make_piece(keeps_all, rules.reduce(rows)), *share)
    return Parsed([(number, piece) for number, _, piece in found], corpus, rules)


def _summarise(parsed: Parsed) -> tuple[Parsed, Outline]:
    """Without the tables, and with one outline for all the pieces: each one's would list most verbs again."""
    nothing, outline, pieces = pl.DataFrame(), Outline.empty(), []
    for number, piece in parsed.pieces:
        outline = outline.add(piece.summary.outline)
        summary = piece.summary._replace(outline=Outline.empty())
        pieces.append((number, Piece(nothing, Evidence.empty(), nothing, summary)))
    return parsed._replace(pieces=pieces), outline


def _take(place: int, field: str, parsed: Parsed) -> pl.DataFrame | Evidence:
    return getattr(parsed.pieces[place][1], field)


def _list_tasks(paths: Sequence[str], threads: int) -> Iterator[list[tuple[list[str], int, int]]]:
    """Small files go together. A large one is shared out: each task reads all of it, and parses every nth batch."""
    sizes = [os.path.getsize(path) for path in paths]
    wanted = min(TASK, sum(sizes) // (2 * threads))
    group: list[str] = []
    held = 0
    for path, size in zip(paths, sizes, strict=True):
        shares = max(min(size // SHARE, threads), min(size // LARGEST_SHARE, 8 * threads), 1)
        if group and (shares > 1 or held >= wanted):
            yield [(group, 0, 1)]
            group, held = [], 0
        if shares > 1:
            yield [([path], share, shares) for share in range(shares)]
        else:
            group, held = [*group, path], held + size
    if group:
        yield [(group, 0, 1)]


def _list_files(corpus: Corpus, sources: files.Sources, option: str) -> list[str]:
    paths = [os.fspath(path) for path in documents.list_paths(sources, corpus.counts)]
    if not all(map(os.path.isfile, paths)) or "-" in paths:
        raise UsageError(f"{option} needs FILEs, and cannot read standard input or a pipe")
    return paths


def parse_afar(cluster: Cluster, corpus: Corpus, rules: Reducer, sources: files.Sources) -> Pieces:
    groups = list(_list_tasks(_list_files(corpus, sources, "--scheduler"), cluster.threads))
    parse = partial(_parse, replace(corpus, folder=os.getcwd()), replace(rules))
    tickets = [cluster.map(parse, [cluster.put(task) for task in tasks]) for tasks in groups]
    found = Pieces(cluster)
    for shares in workers.progress(tickets, "tasks"):
        listed = []
        for ticket, (parsed, outline) in zip(shares, cluster.fetch(_summarise, shares), strict=True):
            found.outline = found.outline.add(outline)
            corpus.add(parsed.corpus)
            rules.counts.update(parsed.rules.counts)
            listed += [(number, place, ticket, piece.summary) for place, (number, piece) in enumerate(parsed.pieces)]
        for _, place, ticket, summary in sorted(listed, key=operator.itemgetter(0)):
            (forests,), (evidence,), (sums,) = (
                cluster.map(partial(_take, place, field), [ticket]) for field in ("forests", "evidence", "signs")
            )
            found.add(forests, evidence, sums, summary)
    corpus.finish()
    return found


def parse_here(shop: Workshop, corpus: Corpus, rules: Reducer, sources: files.Sources) -> Pieces:
    found, keeps_all = Pieces(shop), _keeps_all(corpus, rules)

    def store(rows: pl.DataFrame) -> tuple[Any, Any, Any, Summary]:
        return _store(shop, make_piece(keeps_all, rules.reduce(rows)))

    for _, _, stored in corpus.run(sources, store):
        found.add(*stored)
    return found


def parse_or_resume(
    shop: Workshop, corpus: Corpus, rules: Reducer, sources: files.Sources, folder: files.Source
) -> Pieces:
    paths = _list_files(corpus, sources, "--resume")
    saved, found = checkpoints.Checkpoints(folder, corpus, rules), Pieces(shop)
    resumed = 0
    for entry in workers.in_order((partial(saved.make, path) for path in paths), spare=0):
        corpus.add(entry.corpus)
        rules.counts.update(entry.rules.counts)
        resumed += entry.was_there
        for rows in entry.read_batches():
            found.put(make_piece(_keeps_all(corpus, rules), rows))
    corpus.finish()
    log.info(f"{resumed:,} of {len(paths):,} files were parsed already")
    return found


def _add_evidence(forests: pl.DataFrame, evidence: Evidence) -> pl.DataFrame:
    return forests.hstack(evidence.take(np.arange(forests.height)))


def limit(pieces: Pieces, rules: Reducer) -> Pieces:
    """The paper's choice of sentences for each verb. It needs all the forests in memory."""
    batches, sentences = [], 0
    for rows in pieces.shop.fetch(_add_evidence, pieces.forests, pieces.evidence):
        batches.append(rows.with_columns(pl.col("clause") + (sentences << 32)))
        sentences = batches[-1]["clause"][-1] >> 32
    found = Pieces(pieces.shop)
    if batches:
        rows = rules.select(reader.name_clauses(pl.concat(batches)))
        found.put(make_piece(True, rows.with_columns(pl.col("clause").rle_id().cast(pl.Int64))))
    return found
