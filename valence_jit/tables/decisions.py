"""A reader's decisions: `verb frame decision note`, where a decision is `accept` or `reject`."""

import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables import files, formulas, gold, table

COLUMNS = ("verb", "frame", "decision")
ACCEPT, REJECT = "accept", "reject"


def are_decisions(rows: pl.DataFrame) -> bool:
    """A reviewed dictionary has that column too, but also counts, and no frame that is rejected."""
    if "decision" not in rows:
        return False
    return "count" not in rows or bool((rows["decision"].cast(pl.String).str.to_lowercase() == REJECT).any())


def check(rows: pl.DataFrame) -> pl.DataFrame:
    """Of two decisions on one frame the later holds. A row with no decision is passed over."""
    if "decision" not in rows:
        raise InputError("the decisions have no column decision; give a header with verb, frame, decision, note")
    decision = pl.col("decision").cast(pl.String).str.strip_chars().str.to_lowercase().fill_null("")
    note = pl.col("note").cast(pl.String).replace("", None) if "note" in rows else pl.lit(None, pl.String)
    rows = gold.respell(table.check(rows, table.DICTIONARY)).select("verb", "frame", decision, note=note)
    faulty = rows.filter(~decision.is_in([ACCEPT, REJECT, ""]))
    if faulty.height:
        verb, frame, wrong, _ = faulty.row(0)
        raise InputError(f"the decision on {verb} {frame} is {wrong!r}; write {ACCEPT} or {REJECT}")
    return formulas.guard(rows.filter(decision != "")).unique(table.DICTIONARY, keep="last", maintain_order=True)


def read(paths: files.Sources) -> pl.DataFrame:
    return check(table.read(paths, table.DICTIONARY))
