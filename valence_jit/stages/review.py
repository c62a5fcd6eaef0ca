"""Apply a reader's decisions: dictionary -> dictionary, without the frames rejected and with those accepted.

The decisions are a table, `verb frame decision note`, with `accept` or `reject`. The page saves one.
Its column `struck` lists the examples that entries and exports are to leave out.

Usage:
  valence review [--decisions=FILE...] [options] [FILE...]

Options:
  --decisions=FILE  The decisions. Repeat the option for several. All notes are kept; where two decisions
                    differ, the later holds and the conflict is named.
  --queue           In place of the dictionary, list its undecided frames: first those where a decision is worth most.
"""

import logging

import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.entries import matching
from valence_jit.entries import queue as queues
from valence_jit.errors import UsageError
from valence_jit.tables import decisions as tables
from valence_jit.tables import formulas, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


def _merge(rows: pl.DataFrame, given: pl.DataFrame) -> pl.DataFrame:
    """The decisions that a reviewed dictionary holds, and then the new ones."""
    earlier = tables.list_held(rows)
    known = pl.concat([rows.select(table.DICTIONARY), earlier.select(table.DICTIONARY)])
    new = matching.mend_case(tables.list_rows(given, known), known)
    decided = tables.merge([earlier, new])
    matching.name_unmatched(decided, known)
    return decided


def _apply(rows: pl.DataFrame, decided: pl.DataFrame) -> pl.DataFrame:
    added = decided.filter(decision=tables.ACCEPT).join(rows, on=table.DICTIONARY, how="anti", maintain_order="left")
    added = added.select(table.DICTIONARY).with_columns(count=0)
    if "basis" in rows:
        added = added.with_columns(basis=pl.lit(tables.ACCEPTED))
    rows = pl.concat([rows, added], how="diagonal_relaxed").sort("verb", maintain_order=True)
    rows = rows.drop("decision", "note", tables.STRUCK, tables.LEFT_OUT, strict=False)
    rows = rows.join(tables.drop_unused(decided), on=table.DICTIONARY, how="left", maintain_order="left")
    kept = rows.filter(pl.col("decision").ne_missing(tables.REJECT))
    if "forms" in rows:  # one row has them, and it may be rejected
        kept = entries.attach_forms(kept, rows.drop_nulls("forms").unique("verb", keep="first"))
    removed = rows.height - kept.height
    log.info(f"{decided['decision'].count():,} decisions: {removed:,} frames removed, {added.height:,} added")
    return tables.attach_left_out(kept, decided.join(kept, on=table.DICTIONARY, how="anti"))


@table.public
def review(dictionary: Table, decisions: Table | None = None, *, queue: bool = False) -> pl.DataFrame:
    """The dictionary as decided, with `decision`, `note` and `left_out`. An added frame has count 0 and no score."""
    if decisions is None and not queue:
        raise UsageError("give --decisions, or --queue")
    rows = formulas.guard(entries.check(table.take(dictionary)))
    if decisions is not None:
        rows = _apply(rows, _merge(rows, table.take(decisions)))
    return queues.order(rows) if queue else rows


def main(given: options.Options) -> None:
    table.write(review(given["FILE"], given["--decisions"] or None, queue=given["--queue"]))
