"""Apply a reader's decisions: dictionary -> dictionary, without the frames rejected and with those accepted.

The decisions are a table, `verb frame decision note`, with `accept` or `reject`. The page saves one.

Usage:
  valence review [--decisions=FILE...] [options] [FILE...]

Options:
  --decisions=FILE  The decisions. Repeat the option for several; a later decision overrules an earlier one.
  --queue           In place of the dictionary, list its undecided frames: first those where a decision is worth most.
"""

import logging

import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.entries import queue as queues
from valence_jit.errors import UsageError
from valence_jit.tables import decisions as tables
from valence_jit.tables import formulas, table

log = logging.getLogger(__name__)

ADDED = "accepted by a reader"


def _apply(rows: pl.DataFrame, decided: pl.DataFrame) -> pl.DataFrame:
    added = decided.filter(decision=tables.ACCEPT).join(rows, on=table.DICTIONARY, how="anti").select(table.DICTIONARY)
    added = added.with_columns(count=0)
    if "basis" in rows:
        added = added.with_columns(basis=pl.lit(ADDED))
    rows = pl.concat([rows, added], how="diagonal_relaxed").sort("verb", maintain_order=True)
    rows = rows.with_columns(pl.lit(None, pl.String).alias(name) for name in ("decision", "note") if name not in rows)
    rows = rows.cast({"decision": pl.String, "note": pl.String})
    rows = rows.update(decided, on=table.DICTIONARY, maintain_order="left")
    kept = rows.filter(pl.col("decision").ne_missing(tables.REJECT))
    log.info(f"{decided.height:,} decisions: {rows.height - kept.height:,} frames removed, {added.height:,} added")
    return kept


def review(dictionary: pl.DataFrame, decisions: pl.DataFrame | None = None, *, queue: bool = False) -> pl.DataFrame:
    """The dictionary as decided, with the columns `decision` and `note`. An added frame has count 0 and no score."""
    if decisions is None and not queue:
        raise UsageError("give --decisions, or --queue")
    rows = formulas.guard(entries.check(dictionary))
    if decisions is not None:
        rows = _apply(rows, tables.check(decisions))
    return queues.order(rows) if queue else rows


def main(given: options.Options) -> None:
    decided = tables.read(given["--decisions"]) if given["--decisions"] else None
    table.write(review(entries.read(given["FILE"]), decided, queue=given["--queue"]))
