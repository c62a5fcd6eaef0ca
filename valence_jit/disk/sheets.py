"""A workbook in Excel's format as delimited text."""

import io
import warnings

from valence_jit.disk import streams
from valence_jit.errors import InputError

HEADER_REACH = 11  # rows among which a table's header stands


def is_zip(start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _spell(cell: object) -> str:
    text = "" if cell is None else " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _has_header(rows: list[list[str]]) -> bool:
    return any("verb" in map(str.lower, row) for row in rows[:HEADER_REACH])


def read(data: bytes, name: str) -> bytes:
    """The one sheet that is not empty. A row of the sheet is a line."""
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            streams.check_growth(name, len(data), sum(member.file_size for member in archive.infolist()))
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
                sheets[sheet.title] = [list(map(_spell, row)) for row in sheet.values]
    except InputError:
        raise
    except Exception:  # the library lets out whatever its parsers raise
        raise InputError(f"{name}: this is an archive but no sound .xlsx workbook; save the table as TSV") from None
    filled = {title: rows for title, rows in sheets.items() if any(map(any, rows))}
    tables = {title: rows for title, rows in filled.items() if _has_header(rows)}
    candidates = tables or filled
    if len(candidates) > 1:
        raise InputError(f"{name}: it has the sheets {', '.join(candidates)}; save the one that you mean alone")
    rows = next(iter(candidates.values()), [])
    width = max(map(len, rows), default=0)
    return "".join("\t".join(row + [""] * (width - len(row))) + "\n" for row in rows).encode()
