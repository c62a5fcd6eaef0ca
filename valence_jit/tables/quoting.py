"""Delimited lines as cells, by the `csv` module. A quote that closes no cell is text, and merges no rows."""

import csv
import re
from collections import deque
from collections.abc import Iterator

from valence_jit.disk import files

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}
_QUOTED = re.compile(r'\s*"((?:[^"]|"")*)"\s*')


def _read_quoted(first: str, later: Iterator[str], separator: str) -> tuple[list[str] | None, list[str]]:
    """The cells of a row that has quotes, or None if they are no quoting; and the later lines that were looked at."""
    taken: list[str] = []

    def list_lines() -> Iterator[str]:
        yield re.sub(f'" +(?={separator}(?! )|$)', '"', first)
        for line in later:
            taken.append(line)
            yield line

    csv.field_size_limit(max(csv.field_size_limit(), files.LONGEST_LINE))
    try:
        return next(csv.reader(list_lines(), delimiter=separator, strict=True, skipinitialspace=True)), taken
    except csv.Error:
        return None, taken


def _unquote(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell)
    return quoted[1].replace('""', '"') if quoted else cell


def read_rows(lines: Iterator[str], separator: str, width: int, number: int = 1) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the number of its first line. A row of the right `width` may have line breaks in quoted cells."""
    returned: deque[str] = deque()

    def take_line() -> str | None:
        return returned.popleft() if returned else next(lines, None)

    while (line := take_line()) is not None:
        cells, taken = _read_quoted(line, iter(take_line, None), separator) if '"' in line else (None, [])
        # Tabs mostly come with no quoting. A quotation may then open in one row and close in another.
        are_rows = separator == "\t" and all(each.count("\t") == width - 1 for each in [line, *taken] if each.strip())
        if cells is None or (taken and (len(cells) != width or are_rows)):
            returned.extendleft(reversed(taken))
            cells, taken = list(map(_unquote, line.removesuffix("\n").split(separator))), []
        yield number, [cell.strip() for cell in cells]
        number += 1 + len(taken)


def split(line: str, separator: str) -> list[str]:
    return next(read_rows(iter([line]), separator, 0))[1]
