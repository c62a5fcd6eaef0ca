"""A table with a header and a column of text, parted by commas, semicolons or tabs."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus import records, unread
from valence_jit.corpus.format import Format, Gives
from valence_jit.errors import InputError
from valence_jit.tables import files, streams

SAMPLE = 200  # rows by which the column is chosen
LONGEST_NAME = 5  # words in the name of a column
_SEPARATORS = "\t;,"
_QUOTE_IT = "put quotes around the cell, and double those inside it"
_SEPARATOR_LINE = re.compile(r"sep=.$")  # a hint for Excel, above the header


def _find_separator(header: str) -> str:
    return max(_SEPARATORS[::-1], key=header.count)


def _split_lines(blocks: Iterable[bytes], name: str) -> Iterator[str]:
    first = 1
    for block in blocks:
        yield from re.findall(".*\n|.+", files.decode(block, name, first))
        first += streams.count_lines(block)


def _uses_quotes(sample: list[str], separator: str) -> bool:
    """Tabs mostly come with no quoting, and a cell may then start with a quote of its own."""
    if separator != "\t":
        return True
    has_stray_quote = any(re.search(r'(^|\t)"([^"\t]|"")*"[^"\t\n]', line) for line in sample)
    has_quoted_cell = any(re.search(r'(^|\t)"', line) for line in sample)
    return has_quoted_cell and not has_stray_quote


def _read_cells(lines: Iterator[str], name: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with the line on which it starts."""
    sample = list(itertools.islice(lines, SAMPLE))
    if sample and _SEPARATOR_LINE.match(sample[0]):
        sample[0] = "\n"
    separator = _find_separator(next(filter(str.strip, sample), ""))
    csv.field_size_limit(max(csv.field_size_limit(), files.LONGEST_LINE))
    quoting = csv.QUOTE_MINIMAL if _uses_quotes(sample, separator) else csv.QUOTE_NONE
    reader = csv.reader(itertools.chain(sample, lines), delimiter=separator, quoting=quoting, strict=True)  # type: ignore[arg-type]
    line = 1
    try:
        for cells in reader:
            if len(cells) > 1 or "".join(cells).strip():
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}; {_QUOTE_IT}") from None


def _read_rows(blocks: Iterable[bytes], name: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the header. Files joined with `cat` repeat that."""
    rows = _read_cells(_split_lines(blocks, name), name)
    _, header = next(rows, (1, []))
    if any(cell.count(" ") > LONGEST_NAME or cell.endswith((".", "!", "?")) for cell in header):
        raise InputError(f"{name}: the first row is no header; add one that names the columns")
    for line, cells in rows:
        if len(cells) != len(header):
            raise InputError(
                f"{name}, line {line}: {len(cells)} fields where the header has {len(header)}; {_QUOTE_IT}"
            )
        if cells != header:
            yield line, dict(zip(header, cells, strict=True))


def lines(blocks: Iterable[bytes], name: str, asked: str | None) -> Iterator[pl.DataFrame]:
    rows = _read_rows(blocks, name)
    sample = list(itertools.islice(rows, SAMPLE))
    if not sample:
        return
    column = records.choose_column([row for _, row in sample], asked, name)
    held: dict[int, str] = {}
    size = 0
    for line, row in itertools.chain(sample, rows):
        held[line] = row[column]
        size += len(row[column]) + 1
        if size > streams.CHUNK:
            yield records.split_lines(pl.Series(held.values(), dtype=pl.String), list(held), name)
            held, size = {}, 0
    yield records.split_lines(pl.Series(held.values(), dtype=pl.String), list(held), name)


def _has_header(start: bytes) -> bool:
    """Names of columns have no stops, and no space follows what parts them."""
    header, *rows = [line for line in unread.list_lines(start) if not _SEPARATOR_LINE.match(line)] or [""]
    separator = _find_separator(header)
    names = [name.strip('"') for name in header.split(separator)]
    if not rows or not all(re.fullmatch(r"([^\W\d]([\w .-]{0,30}\w)?)?", name) for name in names):
        return False
    if len(names) == 1:
        return names[0] in records.USUAL_NAMES
    return separator in rows[0] or '"' in rows[0]


FORMAT = Format(_has_header, Gives.PARAGRAPHS, lines, suffixes=(".csv", ".tsv"), has_columns=True)
