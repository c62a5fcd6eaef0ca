"""A corpus as batches of forests, which a backend keeps until EM and the examples need them."""

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit.forests import partitions, solving
from valence_jit.forests.partitions import Outline, Plan
from valence_jit.forests.reduction import Reducer
from valence_jit.forests.solving import FIRST, ROW
from valence_jit.parsers import clause_numbers
from valence_jit.runtime import packing, spilling
from valence_jit.runtime.spilling import Backend
from valence_jit.tables import metadata, numbering, signs, table

HELD_SIGNS = 1_000_000  # rows of them that are held before they are added up
# Columns that are the same in all the rows of a clause. The first is its number in the corpus.
OF_CLAUSE = ("number", *table.EVIDENCE, "work", "document", metadata.COLUMN, signs.COLUMN)


class Summary(NamedTuple):
    height: int
    size: int  # in bytes, without the evidence
    outline: Outline
    sign_count: int
    fields: metadata.Fields


class Evidence(NamedTuple):
    """The columns of some forests that EM does not need. What all the rows of a clause share is kept once."""

    of_rows: pl.DataFrame
    of_clauses: pl.DataFrame
    starts: np.ndarray  # the first row of each clause

    @classmethod
    def empty(cls) -> "Evidence":
        return cls(pl.DataFrame(), pl.DataFrame(), np.empty(0, np.int64))

    @classmethod
    def of(cls, rows: pl.DataFrame, starts: np.ndarray, names: Iterable[str] = OF_CLAUSE) -> "Evidence":
        shared = [column for column in names if column in rows]
        return cls(rows.drop(shared), pl.DataFrame([rows[name].gather(starts) for name in shared]), starts)

    def take(self, rows: np.ndarray) -> pl.DataFrame:
        clauses = np.searchsorted(self.starts, rows, "right") - 1
        shared = [column.gather(clauses) for column in self.of_clauses]
        return pl.DataFrame([*shared, *(column.gather(rows) for column in self.of_rows)])


class Batch(NamedTuple):
    forests: pl.DataFrame  # what EM needs
    evidence: Evidence  # of the same rows, if it is needed
    signs: pl.DataFrame  # added up by verb
    summary: Summary


def make_batch(keeps_all: bool, rows: pl.DataFrame) -> Batch:
    starts = numbering.starts(rows["clause"].to_numpy())
    forests = rows.select(pl.col(f"^(clause|verb|frame|weight|{table.PARSER_CONFIDENCE})$"))
    sums = signs.count(rows.select("verb", signs.COLUMN)[starts[:-1]])
    outline = Outline.of(rows["verb"], starts, len(starts) - 1)
    evidence = Evidence.empty()
    if keeps_all:
        evidence = Evidence.of(rows.with_columns(number="clause").drop(forests.columns), starts[:-1])
    fields = metadata.list_fields(evidence.of_clauses)
    summary = Summary(rows.height, packing.measure(forests), outline, sums.height, fields)
    return Batch(forests, evidence, sums, summary)


def store(backend: Backend, batch: Batch) -> tuple[Any, Any, Any, Summary]:
    return backend.put(batch.forests), backend.put_cold(batch.evidence), backend.put(batch.signs), batch.summary


class Selected(NamedTuple):
    """Handles for what EM has picked."""

    picks: list[Any]  # the selections of each part
    counts: Any  # `verb frame count` of them all
    signs: Any


class Batches:
    """The handles of all the batches, in the order of the corpus, and the sum of their summaries."""

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self.forests: list[Any] = []
        self.evidence: list[Any] = []
        self.starts = [0]  # the number of each batch's first row
        self.size = 0
        self.outline = Outline.empty()
        self.fields: metadata.Fields = {}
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
        self.fields = metadata.add_fields(self.fields, summary.fields)
        self._signs.append(sums)
        self._held_signs += summary.sign_count
        if self._held_signs > HELD_SIGNS:
            self._signs, self._held_signs = [self.backend.combine(signs.add, self._signs)], 0

    def put(self, batch: Batch) -> None:
        self.add(*store(self.backend, batch))

    def deal_picks(self, picks: list[Any], split: spilling.Split, count: int) -> list[Any]:
        """Handles for `count` parts of the picked clauses. `split` gets those of a batch, with their evidence."""
        backend = self.backend
        by_batch = backend.exchange(partial(_deal_to_batches, np.array(self.starts)), len(self.evidence), picks)
        starts = [backend.put(start) for start in self.starts[:-1]]
        return backend.exchange(partial(_split_picks, split), count, by_batch, self.evidence, starts, are_small=True)

    def select(self, plan: Plan, seed: int, are_small: bool) -> Selected:
        """The forests are let go as they are dealt out, so that they are not held twice."""
        backend, picks = self.backend, []
        if self.forests:
            starts = [backend.put(start) for start in self.starts[:-1]]
            deal = partial(_deal_forests, plan)
            parts = backend.exchange(deal, plan.size, spilling.use_up(self.forests), starts, are_small=True)
            asked = solving.Settings(seed=seed, group=FIRST)
            picks = partitions.select(backend, parts, self.outline, asked, are_small=are_small)
        confident = backend.map(_count_confident, picks, are_small=are_small)
        sums, self._signs = backend.combine(signs.add, [*self._signs, *confident]), []
        counts = backend.map(_count_frames, picks, are_small=are_small)
        return Selected(picks, backend.combine(_join_counts, counts), sums)


def _deal_to_batches(starts: np.ndarray, picks: pl.DataFrame) -> spilling.Deal:
    return partitions.deal_by_row(starts, picks.select("verb", "frame", "prob", "confidence", ROW))


def _split_picks(split: spilling.Split, picks: list[pl.DataFrame], evidence: Evidence, start: int) -> spilling.Deal:
    rows = pl.concat(picks).rename({ROW: "row"}).sort("row")
    return split(rows.hstack(evidence.take(rows["row"].to_numpy() - start)))


def _deal_forests(plan: Plan, rows: pl.DataFrame, start: int) -> spilling.Deal:
    """From here on a forest is known by its FIRST row."""
    starts = numbering.starts(rows["clause"].to_numpy())
    first = pl.Series(FIRST, np.repeat(starts[:-1], np.diff(starts)) + start)
    row = pl.int_range(start, start + rows.height).alias(ROW)
    return plan.deal(rows.drop("clause").with_columns(first, row), "verb")


def _join_counts(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([pl.DataFrame(schema={"verb": pl.String, "frame": pl.String, "count": pl.Int64}), *parts])


def _count_frames(selections: pl.DataFrame) -> pl.DataFrame:
    return packing.detach(numbering.add_up(selections.select(table.DICTIONARY)))


def _count_confident(selections: pl.DataFrame) -> pl.DataFrame:
    return packing.detach(signs.count_confident(selections))


def _add_evidence(forests: pl.DataFrame, evidence: Evidence) -> pl.DataFrame:
    return forests.hstack(evidence.take(np.arange(forests.height)))


def limit(batches: Batches, rules: Reducer) -> Batches:
    """The paper's choice of sentences for each verb. It needs all the forests in memory."""
    parts = list(batches.backend.fetch(_add_evidence, batches.forests, batches.evidence))
    found = Batches(batches.backend)
    if parts:
        rows = rules.select(clause_numbers.name_clauses(pl.concat(parts)))
        found.put(make_batch(True, rows.with_columns(clause="number")))
    return found
