"""The picked clauses of a run, written to a file a part at a time.

They go in order of verb. Parquet then knows which of its groups of rows hold a verb, and a reader can skip the rest.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import polars as pl

from valence_jit.disk import files
from valence_jit.forests.batching import Batches
from valence_jit.parsers.clause_numbers import name_clauses
from valence_jit.runtime import spilling
from valence_jit.tables import clause_tables, governors, metadata, numbering

PART = 75_000  # clauses, about, that are sorted and written at a time


def _deal_in_order(verbs: pl.DataFrame, row_count: int, rows: pl.DataFrame) -> spilling.Deal:
    """A verb that fills several parts is cut by the place of its clauses in the corpus."""
    numbers, distinct = numbering.codes(rows["verb"])
    own = verbs[verbs["verb"].search_sorted(distinct)][numbers]
    place = own["first"] + (own["count"] * (rows["row"] / row_count)).cast(pl.Int64)
    return spilling.deal(rows, place // PART)


def _arrange(rows: pl.DataFrame, fields: metadata.Fields, has_pos: bool) -> pl.DataFrame:
    first = ["clause", "verb", governors.POS] if has_pos else ["clause", "verb"]
    rows = rows.select(*first, *list(clause_tables.SCHEMA)[2:], metadata.COLUMN)
    return metadata.expand(rows.cast(clause_tables.SCHEMA), fields)


def _finish_part(
    fields: metadata.Fields, has_pos: bool, shares: list[pl.DataFrame]
) -> tuple[pl.DataFrame, pl.DataFrame] | None:
    """The clauses as they are saved, and the documents of each frame as hashes."""
    if not shares:
        return None
    rows = name_clauses(pl.concat(shares).sort("verb", "row").rename({"number": "clause"}))
    rows = _arrange(rows, fields, has_pos)
    return rows, rows.select("verb", "frame", pl.col("document").hash()).unique()


def save(batches: Batches, picks: list[Any], counts: pl.DataFrame, path: files.Source) -> pl.DataFrame:
    """`counts` is `verb frame count` of the picks. The result is `verb frame documents`."""
    verbs = counts.group_by("verb").agg(pl.sum("count")).sort("verb")
    verbs = verbs.with_columns(first=pl.col("count").cum_sum() - pl.col("count"))
    split = partial(_deal_in_order, verbs, batches.starts[-1])
    parts = batches.deal_picks(picks, split, int(verbs["count"].sum()) // PART + 1) if picks else []
    seen = pl.DataFrame(schema={"verb": pl.String, "frame": pl.String, "document": pl.UInt64})  # of the last verb
    counted, has_pos = [], governors.has_nominals(verbs)

    def list_parts() -> Iterator[pl.DataFrame]:
        nonlocal seen
        finish = partial(_finish_part, batches.fields, has_pos)
        for rows, own in filter(None, batches.backend.fetch(finish, spilling.use_up(parts), are_small=True)):
            seen, is_open = pl.concat([seen, own]), pl.col("verb") == rows["verb"][-1]
            counted.append(clause_tables.count_documents(seen.filter(~is_open)))
            seen = seen.filter(is_open).unique()
            yield governors.unpack(rows)

    empty = clause_tables.SCHEMA.to_frame().with_columns(pl.lit(None, pl.String).alias(metadata.COLUMN))
    clause_tables.write(list_parts(), _arrange(empty, batches.fields, has_pos).schema, path)
    return pl.concat([*counted, clause_tables.count_documents(seen)])
