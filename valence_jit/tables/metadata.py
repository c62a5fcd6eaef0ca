"""What is known of a document, such as its author and year.

Documents differ in their fields, so on the way to a table all of them are one cell of JSON, in the column `about`.
"""

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import polars as pl

from valence_jit.tables import formulas, numbering, table

COLUMN = "about"
LONGEST = 200  # characters of a value, since each clause has a copy
TAKEN = {*table.KNOWN, COLUMN, "left", "right", "number", "row"}  # a field so named gets PREFIX
PREFIX = "doc_"
USUAL = ("author", "title", "year", "date")  # however a file spells them
_WHOLE_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})")
Fields = dict[str, bool]  # the names, each with whether all its values are whole numbers


@lru_cache(1000)
def _name_column(field: str) -> str:
    name = re.sub(r"[\s,=<>!~*^$]+", "_", field.strip()).lstrip("+@-")[:LONGEST] or "_"
    name = name.lower() if name.lower() in USUAL else name
    return PREFIX + name if name.lower() in TAKEN else name


def _spell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():  # pandas makes years so, if one is missing
        value = int(value)
    text = value if isinstance(value, str) else "" if value is None or value != value else str(value)
    return " ".join(text[:LONGEST].encode(errors="ignore").decode().split())


def pack(fields: Mapping[str, Any]) -> str:
    """The cell for some fields. A `date` gives a `year`, if there is none."""
    found = {_name_column(name): text for name, value in fields.items() if (text := _spell(value))}
    if "year" in found:
        found["year"] = re.sub(r"[.,]0+$", "", found["year"])
    elif year := re.search(r"\b[12]\d{3}\b", found.get("date", "")):
        found["year"] = year[0]
    return json.dumps(found, ensure_ascii=False)


def unpack(cell: str | None) -> dict[str, str]:
    return json.loads(cell) if cell else {}


def add_fields(known: Fields, more: Fields) -> Fields:
    return known | {name: is_whole and known.get(name, True) for name, is_whole in more.items()}


def list_fields(rows: pl.DataFrame) -> Fields:
    """In the order in which they come."""
    found: Fields = {}
    for cell in numbering.runs(rows[COLUMN].fill_null(""))[1] if COLUMN in rows else ():
        for name, value in unpack(cell).items():
            found[name] = found.get(name, True) and bool(_WHOLE_NUMBER.fullmatch(value))
    return found


def expand(rows: pl.DataFrame, fields: Fields) -> pl.DataFrame:
    """The rows with a column for each of the fields, in place of `about`."""
    if not fields or COLUMN not in rows:
        return rows.drop(COLUMN, strict=False)
    numbers, cells = numbering.codes(rows[COLUMN].fill_null("{}"))
    values = cells.str.json_decode(pl.Struct(dict.fromkeys(fields, pl.String))).struct.unnest()
    values = values.cast({name: pl.Int64 for name, is_whole in fields.items() if is_whole})
    return rows.drop(COLUMN).hstack(values.with_columns(formulas.inert(pl.col(pl.String)))[numbers])
