"""A dictionary as people read it: with its scores and evidence, verb by verb."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import polars as pl

from valence_jit.dictionary import cooccurrence
from valence_jit.tables import files, frames, signs, table

EVIDENCE_COLUMNS = r"^(heads|(sentence|word|source|line)_\d+)$"
Entry = dict[str, Any]


def checked(rows: pl.DataFrame) -> pl.DataFrame:
    """Like `table.dictionary`, but other columns stay, and frames with a score are in order of it."""
    rows = table.checked(rows, table.DICTIONARY, ["count", "score"])
    others = rows.drop("count", signs.COLUMN, strict=False).unique(table.DICTIONARY, keep="first")
    others = others.with_columns(pl.col(pl.String).replace("", None))
    merged = table.dictionary(rows).join(others, on=table.DICTIONARY, maintain_order="left")
    return merged.sort("verb", "score", descending=[False, True], maintain_order=True) if "score" in rows else merged


def put_basis_last(rows: pl.DataFrame) -> pl.DataFrame:
    """The columns of the examples keep the places that they had before there was a `basis`."""
    return rows.select(pl.exclude("basis"), "basis") if "basis" in rows else rows


def read(paths: files.Sources) -> pl.DataFrame:
    return checked(table.read(paths, table.DICTIONARY, ["count", "score"]))


def _text(cell: Any) -> str:
    """A cell without the apostrophe that kept a spreadsheet from running it."""
    text = "" if cell is None else str(cell)
    return re.sub(r"(^|; )'([=+@-])", r"\1\2", text) if "'" in text else text


def _frame(row: dict[str, Any]) -> Entry:
    examples = [
        {name: _text(row.get(f"{name}_{n}")) for name in ("sentence", "word", "source")}
        | {"line": int(line) if re.fullmatch(r"\d{1,18}", line := str(row.get(f"line_{n}"))) else None}
        for n in itertools.takewhile(lambda n: row.get(f"sentence_{n}"), itertools.count(1))
    ]
    heads = (part.partition(": ") for part in _text(row.get("heads")).split("; ") if part)
    return {
        "frame": row["frame"],
        "arguments": frames.split(row["frame"]),
        "count": row["count"],
        "score": row.get("score"),
        "heads": {argument: lemmas.split(", ") for argument, _, lemmas in heads},
        "examples": examples,
        "basis": row.get("basis"),
    }


def by_verb(rows: pl.DataFrame) -> Iterator[Entry]:
    """The entries of a checked dictionary."""
    rows = rows.with_columns(table.unguard(pl.col("verb", "frame")))
    arguments = cooccurrence.arguments(rows).sort("argument")
    possible = dict(arguments.group_by("verb").agg("argument").iter_rows())
    required = dict(arguments.filter("required").group_by("verb").agg("argument").iter_rows())
    for verb, group in itertools.groupby(rows.iter_rows(named=True), lambda row: row["verb"]):
        listed = list(map(_frame, group))
        yield {
            "verb": verb,
            "count": round(sum(frame["count"] for frame in listed), 6),
            "possible": possible.get(verb, []),
            "required": required.get(verb, []),
            "frames": listed,
        }
