"""A table with a column of text, parted by commas, semicolons or tabs. It may have a title, and may lack a header."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

from valence_jit.corpus import text_columns
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files, streams
from valence_jit.errors import InputError
from valence_jit.tables import quoting

SAMPLE = 200  # rows by which the layout and the column are chosen
TITLE = 10  # lines that may stand above the header, besides comments
_NO_SEPARATOR = "\0"  # of a table with one column; no text has it
_QUOTE_IT = "put quotes around the cell, and double those inside it"
_COMMENT = re.compile(r'\s*"?#|sep=.$')  # the second is a hint for Excel
_NAME = re.compile(r"([^\W\d][\w.:/-]*( [\w.:/-]+){0,2}(?<![.:]))?")  # of a column: a few words, and no stop


class Layout(NamedTuple):
    separator: str
    names: list[str]  # of the columns. Without a header they are numbered from 1
    first: int  # the lines above the first row, so 0 if there is no header


def _split_lines(blocks: Iterable[bytes], name: str) -> Iterator[str]:
    first = 1
    for block in blocks:
        yield from re.findall(".*\n|.+", files.decode(block, name, first))
        first += streams.count_lines(block)


def _names_text(cells: list[str], asked: str | None) -> bool:
    return asked in cells or any(cell.lower() in text_columns.USUAL_NAMES for cell in cells)


def _is_header(cells: list[str], asked: str | None) -> bool:
    return _names_text(cells, asked) or (sum(map(bool, cells)) > 1 and all(map(_NAME.fullmatch, cells)))


def _find_header(sample: list[str], asked: str | None) -> Layout | None:
    """What stands above it must be a comment, or a title that fills fewer cells."""
    lines = [(place, line) for place, line in enumerate(sample) if line.strip() and not _COMMENT.match(line)]
    for number, (place, line) in enumerate(lines[: TITLE + 1]):
        separator = max(quoting.SEPARATORS, key=lambda each: len(quoting.split(line, each)))
        cells = quoting.split(line, separator)
        has_title_only = all(
            sum(map(bool, quoting.split(above, separator))) < len(cells) for _, above in lines[:number]
        )
        rows = (quoting.split(below, separator) for _, below in lines[number + 1 :])
        has_rows = not number or any(len(row) == len(cells) for row in rows)
        is_sentence = separator != "\t" and separator + " " in line  # Tak, wiem
        if (
            _is_header(cells, asked)
            and has_title_only
            and has_rows
            and not (is_sentence and (number or not _names_text(cells, asked)))
        ):
            return Layout(separator if len(cells) > 1 else _NO_SEPARATOR, cells, place + 1)
    return None


def _find_columns(sample: list[str]) -> Layout:
    """Without a header. In prose a space follows each comma, and in a table hardly ever."""
    lines = [line for line in sample if line.strip()]
    for separator in quoting.SEPARATORS:
        mark = "\t" if separator == "\t" else rf'^[^"]*{separator}[^ \n]|"{separator}[^ \n]'
        parted = [line for line in lines if re.search(mark, line)]
        if parted and (len(parted) * 2 > len(lines) or (parted[0] is lines[0] and f'{separator}"' in parted[0])):
            widths = [len(quoting.split(line, separator)) for line in parted]
            return Layout(separator, [str(number + 1) for number in range(max(widths, key=widths.count))], 0)
    return Layout(_NO_SEPARATOR, ["1"], 0)


def _read_cells(lines: Iterator[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    return quoting.read_rows(lines, layout.separator, len(layout.names), layout.first + 1)


def _read_rows(lines: Iterator[str], layout: Layout, name: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Those that are not blank. Files joined with `cat` repeat their header."""
    width = len(layout.names)
    for line, cells in _read_cells(lines, layout):
        if not any(map(str.strip, cells)) or (layout.first and cells == layout.names):
            continue
        if len(cells) != width and _COMMENT.match(cells[0]):
            continue
        if len(cells) != width and layout.first:
            raise InputError(f"{name}, line {line}: {len(cells)} fields where the header has {width}; {_QUOTE_IT}")
        if len(cells) != width:  # nothing tells which cell is missing or cut in two, so the whole line is the text
            cells = [layout.separator.join(cells)] * width
        yield line, dict(zip(layout.names, cells, strict=True))


def _open(lines: Iterator[str], name: str, asked: str | None) -> tuple[Layout, Iterator[tuple[int, dict[str, str]]]]:
    sample = list(itertools.islice(lines, SAMPLE))
    layout = _find_header(sample, None if str(asked).isdigit() else asked) or _find_columns(sample)
    return layout, _read_rows(itertools.chain(sample[layout.first :], lines), layout, name)


def _list_whole(sample: list[tuple[int, dict[str, str]]]) -> list[dict[str, str]]:
    """The rows whose cells can be told apart."""
    return [row for _, row in sample if len(set(row.values())) > 1] or [row for _, row in sample]


def lines(blocks: Iterable[bytes], name: str, asked: str | None, describes: bool) -> Iterator[pl.DataFrame]:
    layout, rows = _open(_split_lines(blocks, name), name, asked)
    sample = list(itertools.islice(rows, SAMPLE))
    if not sample:
        return
    if layout.names == ["1"]:
        asked = asked or "1"
    column = text_columns.choose_column(_list_whole(sample), asked, name)
    held: dict[int, dict[str, str]] = {}

    def split_held() -> pl.DataFrame:
        texts = pl.Series([row[column] for row in held.values()], dtype=pl.String)
        about = text_columns.describe(held.values(), column) if describes else None
        return text_columns.split_lines(texts, list(held), name, about)

    size = 0
    for line, row in itertools.chain(sample, rows):
        held[line] = row
        size += sum(map(len, row.values())) + 1
        if size > streams.CHUNK:
            yield split_held()
            held, size = {}, 0
    yield split_held()


def _is_table(start: bytes) -> bool:
    """It has a header that no space parts, as one would in prose; or all its rows are alike, with a column of prose."""
    found = re.findall(".*\n|.+", start.decode("utf-8", "replace"))[:SAMPLE]
    layout = _find_header(found, None) or _find_columns(found)
    rows = [cells for _, cells in _read_cells(iter(found[layout.first :]), layout) if any(map(str.strip, cells))]
    if not rows:
        return False
    if layout.first:
        header = found[layout.first - 1]
        is_spaced = layout.separator != "\t" and layout.separator + " " in header
        if len(layout.names) == 1:
            return layout.names[0] in text_columns.USUAL_NAMES
        return not is_spaced and sum(len(row) == len(layout.names) for row in rows) * 2 >= len(rows)
    is_dialogue = not any(re.search(r"\w", row[0]) for row in rows)  # — ⇥ Czekam.
    are_alike = len(rows) > 1 and all(len(row) == len(layout.names) > 1 for row in rows[:-1])
    if is_dialogue or not are_alike:
        return False
    column = text_columns.find_prose([dict(zip(layout.names, row, strict=False)) for row in rows])
    labels = (cell for row in rows for each, cell in zip(layout.names, row, strict=False) if each != column)
    return column is not None and (layout.separator == "\t" or not any(" " in cell for cell in labels))


FORMAT = Format(_is_table, Gives.PARAGRAPHS, lines, suffixes=(".csv", ".tsv"), has_columns=True)
