"""Collections with a document in each record: which column holds the text, and the lines of that text."""

import html
import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import polars as pl

from valence_jit.corpus.formats import text
from valence_jit.errors import InputError
from valence_jit.tables import metadata

log = logging.getLogger(__name__)

USUAL_NAMES = ("text", "tekst", "content", "treść", "tresc", "body", "sentence", "zdanie")
FEWEST_SPACES = 2  # in a cell of prose, on average
LONGEST_TITLE = 5  # spaces in a cell, on average
CLEARLY_LONGER = 2  # times that the column of text has as many words as any other
_BLOCK_TAG = r"(?i)</?(p|br|div|li|[ou]l|h[1-6]|t[dhr]|table|blockquote)\b[^<>]*>"
_INLINE_TAG = r"(?i)</?(a|b|i|u|em|strong|span|font|img|su[bp]|small|code)(\s[^<>]*)?/?>"


def count_spaces(records: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    """On average in each column that has strings."""
    spaces: dict[str, float] = {}
    for record in records:
        for column, value in record.items():
            if isinstance(value, str):
                spaces[column] = spaces.get(column, 0) + value.count(" ") / len(records)
    return spaces


def find_prose(records: Sequence[Mapping[str, Any]]) -> str | None:
    """The column that has by far the most words, if there is one."""
    spaces = count_spaces(records)
    most, second, *_ = [*sorted(spaces.values(), reverse=True), 0, 0]
    is_clear = most >= FEWEST_SPACES and most >= CLEARLY_LONGER * second
    return max(spaces, key=spaces.__getitem__) if is_clear else None


def _has_titles(records: Sequence[Mapping[str, Any]], column: str) -> bool:
    """A column called `text` may only name the text: its cells are short, and hardly any has a stop."""
    cells = [cell for record in records if isinstance(cell := record.get(column), str)]
    are_short = sum(cell.count(" ") for cell in cells) < LONGEST_TITLE * len(cells)
    return are_short and sum(bool(re.search(r"[.!?…](\W|$)", cell)) for cell in cells) * 4 <= len(cells)


def choose_column(records: Sequence[Mapping[str, Any]], asked: str | None, name: str) -> str:
    """The column that is asked for, or has a usual name, or has by far the most words in the first records."""
    columns = list(dict.fromkeys(column for record in records for column in record))
    cure = f"name one of {', '.join(column[:30] for column in columns[:20])} with --text-column"
    if not columns:
        raise InputError(f"{name}: this is a table with no column of strings; give one that holds text")
    if asked is not None:
        if asked not in columns:
            raise InputError(f"{name}: there is no column {asked}; {cure}")
        return asked
    if "verb" in columns and {"frame", "frames", "phrases"} & set(columns):
        raise InputError(f"{name}: this is a table of frames, and no column is clearly its text; {cure}")
    guess = find_prose(records)
    named = [column for usual in USUAL_NAMES for column in count_spaces(records) if column.strip().lower() == usual]
    if named and (guess in (None, named[0]) or not _has_titles(records, named[0])):
        return named[0]
    if guess is None:
        raise InputError(f"{name}: this is a table, and no column is clearly its text; {cure}")
    log.info(f"{name}: the column {guess} is taken for the text")
    return guess


def _strip_html(texts: pl.Series) -> pl.Series:
    """Texts that were taken from web pages often keep some tags and entities."""
    texts = texts.str.replace_all(_BLOCK_TAG, "\n\n").str.replace_all(_INLINE_TAG, "")
    escaped = texts.str.contains(r"&#?\w+;").arg_true()
    return texts.scatter(escaped, pl.Series(list(map(html.unescape, texts.gather(escaped))), dtype=pl.String))


def describe(records: Iterable[Mapping[str, Any]], column: str) -> list[str]:
    """The other columns of some records, as their metadata."""
    return [metadata.pack({name: value for name, value in record.items() if name != column}) for record in records]


def split_lines(texts: pl.Series, numbers: Sequence[int], name: str, about: list[str] | None) -> pl.DataFrame:
    """The lines of some records' texts, which all have their record's number. No sentence runs on into the next."""
    if missing := texts.null_count():
        log.warning(f"warning: {name}: {missing:,} of {len(texts):,} records have no text")
    line = pl.col("text")
    rows = pl.DataFrame({"text": _strip_html(texts.cast(pl.String)), "line": pl.Series(numbers, dtype=pl.Int64)})
    rows = rows.with_columns(document="line", about=None if about is None else pl.Series(about, dtype=pl.String))
    rows = rows.with_columns(line.str.normalize("NFC").str.replace_all("\r\n?", "\n").str.split("\n")).explode("text")
    rows = rows.with_columns(line.str.replace_all("\0", " ").str.strip_chars().fill_null(""))
    rows = rows.with_columns(gap=(line == "").shift(fill_value=True)).filter(line != "")
    return text.add_details(rows.with_columns(apart=pl.col("line").is_first_distinct()))
