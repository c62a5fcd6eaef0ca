"""Cut delimited text into cells, however it was saved. `table` decides what the cells must hold."""

import logging
import re
import select
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.disk import files, streams
from valence_jit.errors import InputError
from valence_jit.tables import quoting

log = logging.getLogger(__name__)

LINE = "\0line"
PIPE_STEP = getattr(select, "PIPE_BUF", 512)  # bytes
LONGEST_TYPED = 3000  # bytes in a row
TITLE = 10  # lines that may stand above the header
_SPACES = [int.from_bytes(chr(code).encode()) for code in range(0x80, 0x3001) if chr(code).isspace()]
SAMPLE = 500_000  # bytes that show whether most lines have a quote


class Header(NamedTuple):
    line: int
    names: list[str]
    separator: str


class Part(NamedTuple):
    header: Header
    read: Callable[[], pl.DataFrame]  # gives the cells; it can run in another thread


def _read_header(line: str, number: int, required: Sequence[str], known: Sequence[str]) -> tuple[Header, bool]:
    """A line read as a header, with the separator that finds most of the columns; and whether it has them all."""
    spelling = {name.lower(): name for name in known}
    readings = [
        Header(
            number,
            [spelling.get(name.lower(), name) for name in quoting.split(line.lstrip("\ufeff"), separator)],
            separator,
        )
        for separator in quoting.SEPARATORS
    ]
    best = max(readings, key=lambda header: len(set(header.names) & set(known)))
    return best, set(required) <= set(best.names)


def _suggest_cure(header: Header, field_count: int, is_last: bool) -> str:
    if header.separator == "," and field_count > len(header.names):
        return "put quotes around a frame of several arguments"
    if is_last and field_count == 1:
        return "the table looks cut off, so run the stage that wrote it again"
    return f"give every row a value for each column, separated by {quoting.SEPARATORS[header.separator]}"


def _cut_line_by_line(text: str, header: Header, name: str, first: int) -> pl.DataFrame:
    width = len(header.names)
    lines = text.replace("\n", "\n\0").split("\0")  # each keeps its line feed, and no text has a NUL
    rows = []
    for number, cells in quoting.read_rows(iter(lines), header.separator, width, first):
        fields = [cell.replace("\n", " ") for cell in cells]
        if not any(fields):
            continue
        if len(fields) < width or any(fields[width:]):
            cure = _suggest_cure(header, len(fields), is_last=number == first + len(lines) - 1)
            raise InputError(f"{name}, line {number}: {len(fields)} fields where the header has {width}; {cure}")
        rows.append((number, *fields[:width]))
    return pl.DataFrame(rows, {LINE: pl.UInt32} | dict.fromkeys(header.names, pl.String), orient="row")


def _list_quoted_lines(data: bytes) -> bytes:
    lines, start = [], 0
    while (found := data.find(b'"', start)) >= 0:
        start = _find_line_end(data, found)
        lines.append(data[data.rfind(b"\n", 0, found) + 1 : start])
    return b"".join(lines)


def _are_sound(data: bytes, header: Header) -> bool:
    """Whether each line has all its cells, and each quote is where CSV has one."""
    cell = rf'(?:"(?:[^"\n]|"")*"|[^"\n{header.separator}]*)'
    row = rf"{cell}(?:{header.separator}{cell}){{{len(header.names) - 1}}}"
    return pl.Series([data]).cast(pl.String).str.contains(rf"\A(?:{row}(?:\n|\z))*\z").item()


def _cut_at_once(data: bytes, header: Header, lines: int) -> pl.DataFrame | None:
    """The cells, if polars can be trusted with them: it would pad a short row, and merge rows at a stray quote."""
    separator, quoted = header.separator, b'"' in data
    has_few_quotes = quoted and data.count(b'"', 0, SAMPLE) < data.count(b"\n", 0, SAMPLE)
    if quoted and not _are_sound(_list_quoted_lines(data) if has_few_quotes else data, header):
        return None
    schema = dict.fromkeys(header.names, pl.String)
    rows = pl.read_csv(data, separator=separator, has_header=False, schema=schema, quote_char='"' if quoted else None)
    if rows[:, -1].has_nulls():
        is_whole = _are_sound(data, header) if has_few_quotes else quoted
        if not is_whole and (quoted or data.count(separator.encode()) != lines * (rows.width - 1)):
            return None
    return rows if rows.height == lines else None


def _may_be_padded(data: bytes, separator: str) -> bool:
    """Whether some cell may start or end with a space. Trimming every cell takes as long as reading it."""
    codes = np.frombuffer(data, np.uint8)
    is_space, is_edge = codes == ord(" "), codes <= ord("\n")
    if separator != "\t":
        is_edge |= codes == ord(separator)
    if b'"' in data:  # the quotes round a cell are its edges too
        quotes = np.flatnonzero(codes == ord('"'))
        is_outer = is_edge.take(quotes - 1, mode="clip") | is_edge.take(quotes + 1, mode="clip")
        is_edge[quotes] = is_outer | (quotes == 0) | (quotes == len(codes) - 1)
    if b" " in (data[:1], data[-1:]) or (is_space[1:] & is_edge[:-1]).any() or (is_space[:-1] & is_edge[1:]).any():
        return True
    # Outside ASCII, a space has two or three bytes.
    leads = np.flatnonzero((codes == 0xC2) | (codes > 0xE0))
    two = codes[leads].astype(np.int32) << 8 | codes.take(leads + 1, mode="clip")
    return bool(np.isin(np.append(two, two << 8 | codes.take(leads + 2, mode="clip")), _SPACES).any())


def _cut_cells(data: bytes, header: Header, name: str, first: int, lines: int) -> pl.DataFrame:
    """Every cell as text, with the line numbers."""
    try:
        rows = _cut_at_once(data, header, lines) if len(header.names) > 1 else None
    except pl.exceptions.PolarsError:
        rows = None  # the slow way finds the line at fault
    if rows is None:
        return _cut_line_by_line(files.decode(data, name, first), header, name, first)
    spaced = _may_be_padded(data, header.separator)
    if spaced:
        rows = rows.select(pl.all().str.strip_chars())
    if any(column.has_nulls() for column in rows) or (spaced and rows[:, 0].str.len_bytes().min() == 0):
        return rows.fill_null("").with_row_index(LINE, first).filter(pl.any_horizontal(pl.exclude(LINE) != ""))
    return rows.with_row_index(LINE, first)


def _find_line_end(data: bytes, start: int) -> int:
    return data.find(b"\n", start) + 1 or len(data)


def _read_line_at(data: bytes, start: int) -> str:
    return data[start : _find_line_end(data, start)].decode("utf-8", "replace").removesuffix("\n")


def _seek_header(text: bytes, name: str, required: Sequence[str], known: Sequence[str]) -> tuple[Header, int]:
    """The header of a file and where its line starts. If no line has all the columns, the likeliest one."""
    found: list[tuple[Header, int]] = []
    start = 0
    for number in range(1, text.count(b"\n", 0, 10_000) + 2):
        line = _read_line_at(text, start)
        if line.strip("\t ;,\ufeff"):
            header, whole = _read_header(line[:10_000], number, required, known)
            if whole and found:
                log.warning(f"warning: {name}: what stands above the header on line {number} is taken for a title")
            found.append((header, start))
            if whole or len(found) > TITLE:
                break
        start = _find_line_end(text, start)
    if not found:
        raise InputError(f"{name}: the input is empty; give a table with the columns {', '.join(required)}")
    return found[-1] if whole else max(found, key=lambda pair: len(set(pair[0].names) & set(known)))


class _Reader:
    """Follows one file through its blocks."""

    def __init__(self, name: str, required: Sequence[str], known: Sequence[str]) -> None:
        self.name = name
        self.required = required
        self.known = known
        self.header: Header | None = None
        self.line = 1
        self.keyword = b""  # a required column as the first header spells it; only a line with it can be another

    def _find_first_header(self, text: bytes) -> tuple[Header, int]:
        header, start = _seek_header(text, self.name, self.required, self.known)
        self.line = header.line
        spellings = quoting.split(_read_line_at(text, start), header.separator)
        self.keyword = next((word for word in spellings if word.lower() == self.required[0].lower()), "").encode()
        return header, start

    def _read_header_at(self, text: bytes, start: int) -> Header | None:
        header, is_whole = _read_header(_read_line_at(text, start), self.line, self.required, self.known)
        return header if is_whole else None

    def _find_end_of_rows(self, text: bytes, start: int) -> int:
        """Where the next header starts, or else the block ends."""
        if not start and not streams.may_hold(text, self.keyword):  # most blocks are rows from end to end
            return len(text)
        keyword = re.compile(
            re.escape(self.keyword) + rb"(?<!:" + re.escape(self.keyword) + b")"
        )  # no mark, as 0:4:verb
        while found := keyword.search(text, start):
            start = text.rfind(b"\n", 0, found.start()) + 1
            end = _find_line_end(text, start)
            if self.required[-1].lower().encode() in text[start:end].lower() and self._read_header_at(text, start):
                return start
            start = end
        return len(text)

    def _begin_table(self, header: Header) -> Part:
        names = [column or f"column_{number}" for number, column in enumerate(header.names, 1)]
        if len(set(names)) < len(names) and set(self.required) <= set(names):
            raise InputError(f"{self.name}, line {self.line}: two columns have the same name; rename one")
        self.header = header._replace(names=names)
        self.line += 1
        return Part(self.header, partial(pl.DataFrame, schema={LINE: pl.UInt32} | dict.fromkeys(names, pl.String)))

    def _refuse_cut(self, row: bytes, line: int) -> None:
        """A typed table may lack its last line feed. But no one types a very long row, or ends on a missing number."""
        assert self.header
        is_always_filled = self.header.names[-1] in ("weight", "prob", "count", "score", "signs", "language", "basis")
        lacks_last_cell = is_always_filled and row.endswith(b"\t")
        has_long_signs = self.header.names[-1] == "signs" and len(row) > LONGEST_TYPED
        if lacks_last_cell or has_long_signs:
            cure = "run the stage that wrote it again, or end the row with a line feed"
            raise InputError(f"{self.name}, line {line}: the table looks cut off in its last cell; {cure}")

    def _take_rows(self, rows: bytes) -> Part:
        assert self.header
        count = streams.count_lines(rows)
        if rows and not rows.endswith(b"\n"):
            count += 1
            self._refuse_cut(rows[rows.rfind(b"\n") + 1 :], self.line + count - 1)
        part = Part(self.header, partial(_cut_cells, rows, self.header, self.name, self.line, count))
        self.line += count
        return part

    def cut_block(self, text: bytes) -> Iterator[Part]:
        start = 0
        while start < len(text):
            header = self._read_header_at(text, start) if self.header else None
            if not self.header:
                header, start = self._find_first_header(text)
            if header:
                yield self._begin_table(header)
                start = _find_line_end(text, start)
            end = self._find_end_of_rows(text, start)
            yield self._take_rows(text[start:end])
            start = end


def tables(blocks: Iterable[bytes], name: str, required: Sequence[str], known: Sequence[str]) -> Iterator[Part]:
    """The rows of a file, a part at a time, each with its header: tables joined with `cat` have several.

    A header comes first with no rows, so that it can be checked before anything is read by it.
    """
    reader = _Reader(name, required, known)
    for text in blocks:
        yield from reader.cut_block(text)
    if not reader.header:
        _seek_header(b"", name, required, known)  # which refuses an empty input
