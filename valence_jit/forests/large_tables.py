"""EM selection on a table that is larger than memory. The columns that EM does not need wait on disk meanwhile."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from valence_jit.forests import partitions, solving
from valence_jit.forests.batching import Evidence
from valence_jit.forests.partitions import Outline, Trace
from valence_jit.forests.solving import FIRST, ROW, Settings
from valence_jit.runtime import packing, spilling
from valence_jit.runtime.spilling import Backend, use_up
from valence_jit.tables import numbering, runs, signs, table


def _set_apart(rows: pl.DataFrame, asked: Settings) -> tuple[pl.DataFrame, Evidence]:
    """The columns that EM reads or writes, and the others. Of tied parses that share a count, one gets the signs."""
    used = [*asked.columns, *asked.numbers, "prob", "confidence", ROW, *([signs.COLUMN] if "count" in rows else [])]
    needed = rows.select(pl.selectors.by_name(*used, require_all=False))
    others, forest = rows.drop(needed.columns), rows[asked.group].rle_id()
    is_inner = forest[1:] == forest[:-1]
    shared = [column.name for column in others if not (column[1:].ne_missing(column[:-1]) & is_inner).any()]
    evidence = Evidence.of(others, numbering.starts(forest.to_numpy())[:-1], shared)
    return needed.with_columns(runs.make_fingerprint(rows)), evidence


def _gather_forests(asked: Settings, schema: pl.DataFrame, shares: list[pl.DataFrame]) -> pl.DataFrame:
    rows = table.join([schema, *shares], asked.numbers)
    forest, _ = numbering.groups(rows[asked.group])
    firsts = -numbering.find_greatest(forest, -rows[ROW].cast(pl.Float64).to_numpy())
    rows = rows.with_columns(pl.Series(FIRST, firsts).cast(pl.Int64))
    return rows if rows[FIRST].is_sorted() else rows.sort(FIRST, ROW)


def _outline_table(asked: Settings, rows: pl.DataFrame) -> Outline:
    starts = numbering.starts(rows[FIRST].to_numpy())
    is_counted = "count" in rows and "count" in asked.numbers
    total = float(rows["count"].gather(starts[:-1]).sum()) if is_counted else len(starts) - 1
    return Outline.of(rows[asked.item[0]], starts, total)


def _pick(
    backend: Backend, pieces: list[Any], count: int, schema: pl.DataFrame, asked: Settings, trace: Trace | None
) -> list[Any]:
    """Handles for the selections of about `count` parts. First the rows of each forest must come together."""
    pieces = backend.exchange(
        lambda rows: spilling.deal(rows, rows[asked.group].hash() % count), count, use_up(pieces), are_small=True
    )
    pieces = backend.map(partial(_gather_forests, asked, schema), use_up(pieces), are_small=True)
    outline = Outline.empty()
    for own in backend.fetch(partial(_outline_table, asked), pieces, are_small=True):
        outline = outline.add(own)
    plan = partitions.make_plan(outline, count)
    parts = backend.exchange(lambda rows: plan.deal(rows, asked.item[0]), plan.size, use_up(pieces), are_small=True)
    return partitions.select(backend, parts, outline, asked, trace, are_small=True)


def _complete(key: str, width: int, picks: list[pl.DataFrame], others: Evidence, start: int) -> spilling.Deal:
    """The picks of one piece get their other columns back, and are dealt into ranges of so many keys."""
    if not picks:
        return {}
    rows = pl.concat(picks).sort(ROW, maintain_order=True)
    rows = rows.with_columns(others.take(rows[ROW].to_numpy() - start))
    return spilling.deal(rows, rows[key] // width)


def select(
    backend: Backend, batches: Iterable[pl.DataFrame], asked: Settings, memory: int, trace: Trace | None
) -> Iterator[pl.DataFrame]:
    """The selections of a table whose forests may lie anywhere in it, in order."""
    pieces, waiting, starts = [], [], [0]
    schema, needed_schema, size, needed_size = pl.DataFrame(), pl.DataFrame(), 0, 0
    for rows in batches:
        needed, others = _set_apart(rows.with_columns(pl.int_range(pl.len()).alias(ROW) + starts[-1]), asked)
        schema = pl.concat([schema, rows.clear()], how="diagonal")
        needed_schema = pl.concat([needed_schema, needed.clear()], how="diagonal")
        size, needed_size = size + packing.measure(rows), needed_size + packing.measure(needed)
        pieces.append(backend.put(needed))
        waiting.append(backend.put_cold(others))
        starts.append(starts[-1] + rows.height)
    most = starts[-1] // partitions.FEWEST_ROWS + 1
    count = min(partitions.count_parts(needed_size * pl.thread_pool_size(), memory), most)  # each thread takes a part
    picks = _pick(backend, pieces, count, needed_schema, asked, trace)

    is_whole = "count" in schema and "count" in asked.numbers
    is_whole = is_whole and all(backend.fetch(lambda rows: table.whole_counts(rows)["count"].dtype == pl.Int64, picks))
    by_piece = backend.exchange(partial(partitions.deal_by_row, np.array(starts)), len(waiting), use_up(picks))
    key, count = ROW if asked.keep_all else FIRST, min(partitions.count_parts(size, memory), most)
    complete = partial(_complete, key, starts[-1] // count + 1)
    ranges = backend.exchange(complete, count, by_piece, waiting, map(backend.put, starts[:-1]), are_small=True)
    header = solving.pick(solving.solve(schema, asked), asked)

    def put_in_order(shares: list[pl.DataFrame]) -> pl.DataFrame:
        rows = pl.concat([header, *shares], how="diagonal").sort(key, maintain_order=True).select(header.columns)
        return table.whole_counts(rows) if is_whole else rows

    return map(put_in_order, filter(None, backend.fetch(list, ranges)))
