"""The one place where tables are read, checked and written."""

import io
import itertools
import re
import sys
from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from valence_jit import files, frames
from valence_jit.errors import InputError

PARSES = ("clause", "verb", "form", "negated", "phrases")
FORESTS = ("clause", "verb", "frame")
SELECTIONS = ("clause", "verb", "frame", "prob")
DICTIONARY = ("verb", "frame")

FORMS = ("personal", "third", "neuter", "impersonal", "infinitive", "participle", "predicative")

_MADE_BY = {PARSES: "parse", FORESTS: "reduce", SELECTIONS: "emselect --all", DICTIONARY: "prelim or lexicon"}
_LINE = "\0line"
_FIELD = re.compile(r' *"((?:[^"]|"")*)" *(?=\t|$)|([^\t]*)')


def _fields(line: str) -> list[str]:
    """Split a line at tabs. A field that is quoted as a whole loses its quotes; any other quote is text."""
    if '"' not in line:
        return [field.strip() for field in line.split("\t")]
    fields, start = [], 0
    while start <= len(line) and (match := _FIELD.match(line, start)):
        fields.append(match[2].strip() if match[1] is None else match[1].replace('""', '"'))
        start = match.end() + 1
    return fields


def _header(line: str, known: Sequence[str]) -> list[str]:
    spelling = {name.lower(): name for name in known}
    return [spelling.get(name.lower(), name) for name in _fields(line.lstrip("\ufeff"))]


def _line_at(text: str, start: int) -> str:
    end = text.find("\n", start)
    return text[start:] if end < 0 else text[start:end]


def _parts(text: str, columns: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Cut tables that were joined with `cat` at their headers. Yields each one's first line number and text."""
    start = len(text) - len(text.lstrip("\n"))
    line = start + 1
    name = next((name for name in _fields(_line_at(text, start)) if name.lower() == columns[0].lower()), None)
    found = start
    while name and (found := text.find(name, found + len(_line_at(text, found)))) >= 0:
        begin = text.rfind("\n", 0, found) + 1
        if set(columns) <= set(_header(_line_at(text, begin), columns)):
            yield line, text[start:begin]
            line, start = line + text.count("\n", start, begin), begin
    yield line, text[start:]


def _rows(text: str, header: list[str], name: str, first: int) -> pl.DataFrame:
    """Every cell as text, with the line numbers. polars alone reads a regular table; it would pad a short row."""
    schema = dict.fromkeys(header, pl.String)
    lines = text.count("\n") + (not text.endswith("\n"))
    regular = len(header) > 1 and '"' not in text and text.count("\t") == lines * (len(header) - 1)
    if regular:
        try:
            rows = pl.read_csv(io.BytesIO(text.encode()), separator="\t", infer_schema=False, quote_char=None)
            rows.columns = header
            rows = rows.select(pl.all().str.strip_chars().fill_null("")).with_row_index(_LINE, first + 1)
            return rows.filter(pl.any_horizontal(pl.exclude(_LINE) != ""))
        except pl.exceptions.PolarsError:
            pass  # the loop below finds the line at fault
    cells = []
    for number, line in enumerate(text.split("\n")[1:], first + 1):
        fields = _fields(line)
        if any(fields) and len(fields) != len(header):
            raise InputError(
                f"{name}, line {number}: {len(fields)} fields where the header has {len(header)}; "
                "give every row a value for each column, separated by tabs"
            )
        if any(fields):
            cells.append((number, *fields))
    return pl.DataFrame(cells, schema={_LINE: pl.UInt32} | schema, orient="row")


def _refuse(rows: pl.DataFrame, bad: pl.Expr, column: str, name: str, cure: str) -> None:
    wrong = rows.filter(bad)
    if wrong.height:
        place = f"line {wrong[_LINE][0]}" if _LINE in wrong else f"row {rows.select(bad.arg_true())[0, 0] + 1}"
        value = wrong[column][0]
        raise InputError(f"{name}, {place}: {column} is {'empty' if value in ('', None) else repr(value)}; {cure}")


def checked(
    rows: pl.DataFrame, columns: Sequence[str], numbers: Sequence[str] = (), name: str = "the table"
) -> pl.DataFrame:
    """The table with the named columns present and filled, the numbers as numbers, and frames in tidy notation."""
    if missing := [column for column in columns if column not in rows]:
        maker = {kind: f", as `valence {stage}` writes" for kind, stage in _MADE_BY.items()}.get(tuple(columns), "")
        raise InputError(
            f"{name}: no column {', '.join(missing)}; give a tab-separated header with {', '.join(columns)}{maker}"
        )
    for column in columns:
        if column not in numbers:
            rows = rows.with_columns(pl.col(column).cast(pl.String))
            cure = "write - for the empty frame" if column == "frame" else "fill it in"
            _refuse(rows, pl.col(column).fill_null("") == "", column, name, cure)
    if tuple(columns) == PARSES:
        for column, allowed in (("form", FORMS), ("negated", ("0", "1"))):
            _refuse(rows, ~pl.col(column).is_in(allowed), column, name, f"give one of {', '.join(allowed)}")
    for column in (column for column in numbers if column in rows):
        value = pl.col(column)
        if rows[column].dtype == pl.String:
            value = value.replace("", None)
        value = (value if column in columns else value.fill_null(1)).cast(pl.Float64, strict=False)
        _refuse(rows, ~(value.is_finite() & (value >= 0)).fill_null(False), column, name, "give a number, 0 or more")
        rows = rows.with_columns(value)
    return frames.rewrite(rows) if "frame" in columns else rows


def parse(text: str, name: str, columns: Sequence[str], numbers: Sequence[str] = ()) -> list[pl.DataFrame]:
    """The tables in a text: more than one if they were joined with `cat`."""
    if not text or text.isspace():
        raise InputError(f"{name}: the input is empty; give a table with the columns {', '.join(columns)}")
    tables = []
    for line, part in _parts(text, columns):
        header = _header(_line_at(part, 0), [*columns, *numbers])
        header = [column or f"column_{i + 1}" for i, column in enumerate(header)]
        checked(pl.DataFrame(schema=dict.fromkeys(header, pl.String)), columns, name=f"{name}, line {line}")
        if len(set(header)) < len(header):
            raise InputError(f"{name}, line {line}: two columns have the same name; rename one")
        tables.append(checked(_rows(part, header, name, line), columns, numbers, name).drop(_LINE))
    return tables


def read(
    paths: files.Source | Sequence[files.Source], columns: Sequence[str], numbers: Sequence[str] = (), group: str = ""
) -> pl.DataFrame:
    """Read files as one table. Each header starts a fresh set of names in the `group` column."""
    tables = [
        rows
        for path in files.sources(paths)
        for rows in parse(files.read_text(path), files.label(path), columns, numbers)
    ]
    if group and len(tables) > 1:
        tables = [rows.with_columns((f"{i}:" + pl.col(group)).alias(group)) for i, rows in enumerate(tables, 1)]
    rows = pl.concat(tables, how="diagonal")
    return rows.with_columns(pl.col(column).fill_null(1.0) for column in numbers if column in rows)


def dictionary(rows: pl.DataFrame) -> pl.DataFrame:
    """Any table of verbs and frames as `verb frame count`: repeated frames added up, each verb's commonest first."""
    rows = checked(rows, DICTIONARY, ["count"])
    count = pl.col("count") if "count" in rows else pl.lit(1.0)
    rows = rows.select("verb", "frame", count=count)
    # Rounding hides the order in which threads add fractions up.
    rows = rows.group_by(DICTIONARY).agg(pl.col("count").sum().round(6))
    return whole_counts(rows).sort("verb", "count", "frame", descending=[False, True, False])


def whole_counts(rows: pl.DataFrame) -> pl.DataFrame:
    """Counts are written as integers unless one of them is fractional."""
    if "count" in rows and ((rows["count"] % 1 == 0) & (rows["count"] < 2**53)).all():
        return rows.with_columns(pl.col("count").cast(pl.Int64))
    return rows


def read_dictionary(paths: files.Source | Sequence[files.Source]) -> pl.DataFrame:
    rows = read(paths, DICTIONARY, ["count"])
    if "clause" in rows:
        lacking = "prelim" if "prob" in rows else "emselect and prelim"
        raise InputError(f"{files.label(files.sources(paths)[0])}: this lists clauses; pipe it through {lacking} first")
    return dictionary(rows)


def write(rows: pl.DataFrame, path: files.Source | None = None) -> None:
    """Write a table to a file, whole or not at all, or else to standard output."""
    if path is not None:
        files.write_whole(path, rows.write_csv(separator="\t"))
    else:
        write_batches(rows.iter_slices(500_000), rows.schema)


def write_batches(batches: Iterable[pl.DataFrame], schema: pl.Schema) -> None:
    """Write a table to standard output as its parts are made. Nothing is written until the first is ready."""
    header = True
    for batch in itertools.chain(batches, [schema.to_frame()]):
        data = io.BytesIO()
        batch.write_csv(data, separator="\t", include_header=header)
        sys.stdout.buffer.write(data.getbuffer())
        header = False
