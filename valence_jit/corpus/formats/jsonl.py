"""JSON Lines: an object to a line. A field inside another is named with a dot, as in `article.body`."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import polars as pl

from valence_jit.corpus import text_columns
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files, streams
from valence_jit.errors import InputError

SAMPLE = 200  # records by which the column is chosen
_HALF_PAIR = re.compile("[\ud800-\udfff]")  # what is left of an emoji that was cut in two


def _flatten(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """A list of strings is a text's paragraphs."""
    found: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            found |= _flatten(value, f"{prefix}{key}.")
        elif isinstance(value, list) and value and all(isinstance(item, str) for item in value):
            found[prefix + key] = ("\n\n" if any(" " in item for item in value) else " ").join(value)
        else:
            found[prefix + key] = value
    return found


def _load(line: str, name: str, number: int) -> dict[str, Any]:
    try:
        record = json.loads(line.lstrip("\ufeff"), strict=False)
        if isinstance(record, dict):
            return _flatten(record)
    except (ValueError, RecursionError):
        pass
    raise InputError(f"{name}, line {number}: this is not a whole JSON object; mend the line, or delete it")


def lines(blocks: Iterable[bytes], name: str, asked: str | None, describes: bool) -> Iterator[pl.DataFrame]:
    first, column = 1, None
    for block in blocks:
        numbered = enumerate(files.decode(block, name, first).split("\n"), first)
        found = {number: _load(line, name, number) for number, line in numbered if line.strip()}
        first += streams.count_lines(block)
        if found:
            column = column or text_columns.choose_column(list(found.values())[:SAMPLE], asked, name)
            values = (record.get(column) for record in found.values())
            texts = [_HALF_PAIR.sub("", value) if isinstance(value, str) else None for value in values]
            about = text_columns.describe(found.values(), column) if describes else None
            yield text_columns.split_lines(pl.Series(texts, dtype=pl.String), list(found), name, about)


def _has_object_on_a_line(start: bytes) -> bool:
    line, is_whole, _ = start.partition(b"\n")
    return bool(re.match(rb'\{\s*"', line)) and (line.rstrip().endswith(b"}") or not is_whole)


FORMAT = Format(
    matches=_has_object_on_a_line, gives=Gives.PARAGRAPHS, read=lines, suffixes=(".jsonl", ".ndjson"), has_columns=True
)
