"""Cut delimited text into cells, however it was saved. `table` decides what the cells must hold."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import polars as pl

from valence_jit.errors import InputError

log = logging.getLogger(__name__)

LINE = "\0line"
TITLE = 10  # lines that may stand above the header
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}


class Header(NamedTuple):
    line: int
    names: list[str]
    separator: str


@cache
def _field(separator: str) -> re.Pattern[str]:
    return re.compile(rf' *+"((?:[^"]|"")*+)" *(?={separator}|\Z)|([^{separator}]*)')


def _fields(line: str, separator: str) -> list[str]:
    """A field that is quoted as a whole loses its quotes; any other quote is text."""
    if '"' not in line:
        return [field.strip() for field in line.split(separator)]
    fields, start = [], 0
    while start <= len(line) and (match := _field(separator).match(line, start)):
        fields.append((match[2] if match[1] is None else match[1].replace('""', '"')).strip())
        start = match.end() + 1
    return fields


def _header(line: str, number: int, required: Sequence[str], known: Sequence[str]) -> tuple[Header, bool]:
    """A line read as a header, with the separator that finds most of the columns; and whether it has them all."""
    spelling = {name.lower(): name for name in known}
    readings = [
        Header(
            number, [spelling.get(name.lower(), name) for name in _fields(line.lstrip("\ufeff"), separator)], separator
        )
        for separator in _SEPARATORS
    ]
    best = max(readings, key=lambda header: len(set(header.names) & set(known)))
    return best, set(required) <= set(best.names)


def _slowly(text: str, header: Header, name: str, first: int) -> pl.DataFrame:
    width, lines, cells = len(header.names), text.split("\n"), []
    at = 0
    while at < len(lines):
        number, fields = first + at, _fields(lines[at], header.separator)
        if lines[at].count('"') % 2:  # a quoted cell may hold line breaks, unless each line is a whole row
            end = next((i for i in range(at + 1, min(at + 30, len(lines))) if lines[i].count('"') % 2), at)
            ragged = any(len(_fields(line, header.separator)) != width for line in lines[at : end + 1] if line)
            if ragged and len(joined := _fields(" ".join(lines[at : end + 1]), header.separator)) == width:
                fields, at = joined, end
        if any(fields) and (len(fields) < width or any(fields[width:])):
            cure = (
                "put quotes around a frame of several arguments"
                if header.separator == "," and len(fields) > width
                else (f"give every row a value for each column, separated by {_SEPARATORS[header.separator]}")
            )
            raise InputError(f"{name}, line {number}: {len(fields)} fields where the header has {width}; {cure}")
        if any(fields):
            cells.append((number, *fields[:width]))
        at += 1
    return pl.DataFrame(cells, {LINE: pl.UInt32} | dict.fromkeys(header.names, pl.String), orient="row")


def _cells(text: str, header: Header, name: str, first: int) -> pl.DataFrame:
    """Every cell as text, with the line numbers. polars alone reads a regular table; it would pad a short row."""
    data, separator = text.encode(), header.separator.encode()
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    if len(header.names) > 1 and b'"' not in data and data.count(separator) == lines * (len(header.names) - 1):
        try:
            schema = dict.fromkeys(header.names, pl.String)
            rows = pl.read_csv(data, separator=header.separator, has_header=False, schema=schema, quote_char=None)
            rows = rows.select(pl.all().str.strip_chars().fill_null("")).with_row_index(LINE, first)
            if rows.height == lines:
                return rows.filter(pl.any_horizontal(pl.exclude(LINE) != ""))
        except pl.exceptions.PolarsError:
            pass  # the slow way finds the line at fault
    return _slowly(text, header, name, first)


def _line_at(text: str, start: int) -> str:
    end = text.find("\n", start)
    return text[start:] if end < 0 else text[start:end]


def _first_header(text: str, name: str, required: Sequence[str], known: Sequence[str]) -> tuple[Header, int]:
    """The header of a file and where its line starts. If no line has all the columns, the likeliest one."""
    found: list[tuple[Header, int]] = []
    start = 0
    for number in range(1, text.count("\n", 0, 10_000) + 2):
        line = _line_at(text, start)
        if line.strip("\t ;,\ufeff"):
            header, whole = _header(line[:10_000], number, required, known)
            if whole and found:
                log.warning(f"warning: {name}: what stands above the header on line {number} is taken for a title")
            found.append((header, start))
            if whole or len(found) > TITLE:
                break
        start += len(line) + 1
    if not found:
        raise InputError(f"{name}: the input is empty; give a table with the columns {', '.join(required)}")
    return found[-1] if whole else max(found, key=lambda pair: len(set(pair[0].names) & set(known)))


def tables(
    chunks: Iterable[str], name: str, required: Sequence[str], known: Sequence[str]
) -> Iterator[tuple[Header, pl.DataFrame]]:
    """The rows of a file, a part at a time, each with its header: tables joined with `cat` have several.

    A header comes first with no rows, so that it can be checked before anything is read by it.
    """
    header, line, word = None, 1, ""
    for text in chunks:
        start = 0
        while start < len(text):
            if header is None:
                header, start = _first_header(text, name, required, known)
                line, begins = header.line, True
                word = next(
                    (f for f in _fields(_line_at(text, start), header.separator) if f.lower() == required[0].lower()),
                    "",
                )
            else:
                candidate, begins = _header(_line_at(text, start), line, required, known)
                header = candidate if begins else header
            if begins:
                header = header._replace(names=[column or f"column_{i + 1}" for i, column in enumerate(header.names)])
                if len(set(header.names)) < len(header.names) and set(required) <= set(header.names):
                    raise InputError(f"{name}, line {line}: two columns have the same name; rename one")
                yield header, pl.DataFrame(schema={LINE: pl.UInt32} | dict.fromkeys(header.names, pl.String))
                start, line = start + len(_line_at(text, start)) + 1, line + 1
            end = start
            while (found := text.find(word, end)) >= 0:
                end = text.rfind("\n", 0, found) + 1
                if _header(_line_at(text, end), line, required, known)[1]:
                    break
                end += len(_line_at(text, end)) + 1
            else:
                end = len(text)
            yield header, _cells(text[start:end], header, name, line)
            start, line = end, line + text.count("\n", start, end)
    if header is None:
        _first_header("", name, required, known)
