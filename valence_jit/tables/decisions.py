"""A reader's decisions: `verb frame decision note`, where a decision is `accept`, `reject` or none yet.

A reviewed dictionary has them in its columns `decision` and `note`. Those on frames that it has no row for, which are
mostly rejections, are listed as JSON in its column `left_out`. So no round of review forgets an earlier one.

Examples that the reader has struck out are in the column `struck`, as a JSON list of sentences, if there are any.
"""

import bisect
import json
import logging
from collections import defaultdict
from collections.abc import Iterable

import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables import formulas, gold, table

log = logging.getLogger(__name__)

COLUMNS = ("verb", "frame", "decision")
STRUCK = "struck"
LONG = 60  # characters, which two sentences do not share by chance
SCHEMA = pl.Schema(dict.fromkeys([*COLUMNS, "note", STRUCK], pl.String))
ACCEPT, REJECT = "accept", "reject"
ACCEPTED = "accepted by a reader"  # the `basis` of a frame that has no other
LEFT_OUT = "left_out"
BETWEEN_NOTES = " | "


def are_decisions(rows: pl.DataFrame) -> bool:
    """A reviewed dictionary has that column too, but also counts, and no frame that is rejected."""
    if "decision" not in rows:
        return False
    return "count" not in rows or bool((rows["decision"].cast(pl.String).str.to_lowercase() == REJECT).any())


def read_struck(cell: object) -> list[str]:
    try:
        found = json.loads(str(cell)) if cell else []
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, list) or not all(isinstance(sentence, str) for sentence in found):
        raise InputError(f"the column {STRUCK} has {str(cell)[:40]!r}; give a JSON list of sentences, or nothing")
    return found


def is_struck(sentence: str, cell: object) -> bool:
    """The page shows only the middle of a long line, and saves that."""
    return any(text == sentence or (len(text) >= LONG and text.strip("…") in sentence) for text in read_struck(cell))


def _join_struck(cells: list[str]) -> str | None:
    sentences = dict.fromkeys(sentence for cell in cells for sentence in read_struck(cell))
    return json.dumps(list(sentences), ensure_ascii=False) if sentences else None


def drop_unused(rows: pl.DataFrame) -> pl.DataFrame:
    return rows if rows[STRUCK].count() else rows.drop(STRUCK)


def list_left_out(dictionary: pl.DataFrame) -> pl.DataFrame:
    if LEFT_OUT not in dictionary:
        return SCHEMA.to_frame()
    cells = dictionary[LEFT_OUT].cast(pl.String).replace("", None).drop_nulls()
    try:
        return pl.DataFrame([row for cell in cells for row in json.loads(cell)], SCHEMA)
    except (ValueError, TypeError, RecursionError, pl.exceptions.PolarsError):
        raise InputError(f"the column {LEFT_OUT} is not as `review` wrote it; undo the change, or delete it") from None


def attach_left_out(dictionary: pl.DataFrame, left_out: pl.DataFrame) -> pl.DataFrame:
    """Each goes on the first row of its verb or, if none is left, of the next. The dictionary is sorted by verb."""
    verbs = dictionary["verb"].to_list()
    listed = defaultdict(list)
    for row in drop_unused(left_out).sort(table.DICTIONARY).iter_rows(named=True):
        listed[min(bisect.bisect_left(verbs, row["verb"]), len(verbs) - 1)].append(row)
    cells = [json.dumps(listed[place], ensure_ascii=False) if place in listed else None for place in range(len(verbs))]
    return dictionary.with_columns(pl.Series(LEFT_OUT, cells, pl.String))


def list_rows(rows: pl.DataFrame, dictionary: pl.DataFrame | None = None) -> pl.DataFrame:
    """The rows that have a decision, a note or a struck example, checked. Those in `left_out` are among them."""
    if "decision" not in rows:
        raise InputError("the decisions have no column decision; give a header with verb, frame, decision, note")
    rows = rows.with_columns(pl.lit(None).alias(name) for name in ("note", STRUCK) if name not in rows)
    own = table.check(rows, table.DICTIONARY).select(SCHEMA.names()).cast(SCHEMA)
    rows = pl.concat([own, table.check(list_left_out(rows), table.DICTIONARY)])
    rows = rows.with_columns(pl.col("decision", "note", STRUCK).str.strip_chars().replace("", None))
    rows = rows.filter(pl.any_horizontal(pl.col("decision", "note", STRUCK).is_not_null()))
    rows = gold.respell(rows, dictionary).with_columns(pl.col("decision").str.to_lowercase())
    faulty = rows.filter(~pl.col("decision").is_in([ACCEPT, REJECT]))
    if faulty.height:
        verb, frame, wrong, *_ = faulty.row(0)
        raise InputError(f"the decision on {verb} {frame} is {wrong!r}; write {ACCEPT} or {REJECT}")
    return formulas.guard(rows)


def list_held(dictionary: pl.DataFrame) -> pl.DataFrame:
    """The decisions and notes that a dictionary holds."""
    if "decision" not in dictionary and not {"note", STRUCK, LEFT_OUT} & set(dictionary.columns):
        return SCHEMA.to_frame()
    return list_rows(dictionary if "decision" in dictionary else dictionary.with_columns(decision=None), dictionary)


def merge(tables: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """A row for each frame, with all its notes. Of decisions that differ the last holds, and the conflict is named."""
    decision = pl.col("decision").drop_nulls()
    notes = formulas.unguard_text(pl.col("note")).str.split(BETWEEN_NOTES).explode().drop_nulls()
    merged = pl.concat(tables).group_by(table.DICTIONARY, maintain_order=True)
    rows = merged.agg(
        decision.last(),
        notes.unique(maintain_order=True).str.join(BETWEEN_NOTES),
        pl.col(STRUCK).drop_nulls(),
        is_disputed=decision.n_unique() > 1,
    )
    for verb, frame, last, *_ in rows.filter("is_disputed").iter_rows():
        log.warning(f"warning: conflict: {verb} {frame} is both accepted and rejected; the later {last} holds")
    struck = pl.Series(STRUCK, list(map(_join_struck, rows[STRUCK].to_list())), pl.String)
    return formulas.guard(rows.select(*COLUMNS, pl.col("note").replace("", None), struck))


def check(rows: pl.DataFrame) -> pl.DataFrame:
    """The decided frames, each once."""
    return merge([list_rows(rows)]).drop_nulls("decision").drop(STRUCK)
