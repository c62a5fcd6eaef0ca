"""The table of clauses that `extract --clauses` saves: how it is written, and how questions are put to it."""

import operator
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import polars as pl

from valence_jit.disk import columnar, files
from valence_jit.errors import InputError, UsageError
from valence_jit.tables import formulas, frames, governors, signs, table
from valence_jit.tables.table import Table

_TEXTS = ("heads", "visible", "spans", "word", "sentence", "source")
SCHEMA = pl.Schema(
    dict.fromkeys(table.FORESTS, pl.String)
    | {"prob": pl.Float64, "confidence": pl.Float64, "negated": pl.Int8}
    | dict.fromkeys(_TEXTS, pl.String)
    | {"line": pl.Int64}
    | dict.fromkeys(("document", "work", signs.COLUMN), pl.String)
)
MARK = "valence-jit clauses"  # in the footer of a Parquet file
ROW_GROUP = 10_000  # clauses; a query reads whole groups
MAKE_THEM = "clauses with evidence come from `extract --clauses`, or `parse --evidence | reduce | emselect`"
_OPERATORS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_COMPARISON = r"(!=|<=|>=|=|<|>|~)\s*(.*)"
Query = Callable[[pl.LazyFrame], pl.LazyFrame]  # it must treat each row by itself
Condition = str | pl.Expr


class NoColumn(InputError):
    column = ""


def _write_parquet(parts: Iterator[pl.DataFrame], schema: pl.Schema, path: files.Source) -> None:
    """Polars asks for the parts in a thread of its own, and would reword their errors."""
    from polars.io.plugins import register_io_source

    failures: list[BaseException] = []

    def supply(*_: Any) -> Iterator[pl.DataFrame]:
        try:
            yield from parts
        except Exception as error:
            failures.append(error)

    rows = register_io_source(supply, schema=schema)
    try:
        rows.sink_parquet(os.fspath(path), row_group_size=ROW_GROUP, metadata={"table": MARK})
    except pl.exceptions.ComputeError as error:
        raise OSError(str(error)) from None
    if failures:
        raise failures[0]


def write(parts: Iterator[pl.DataFrame], schema: pl.Schema, path: files.Source) -> None:
    """Whole or not at all; as Parquet if the name ends so."""
    with files.drafting(path) as draft:
        if os.fspath(path).lower().endswith(".parquet"):
            _write_parquet(parts, schema, draft)
            return
        with open(draft, "wb") as file:
            schema.to_frame().write_csv(file, separator="\t")
            for rows in parts:
                rows.write_csv(file, separator="\t", include_header=False)


def _is_saved_parquet(path: files.Source) -> bool:
    """One that we have written needs no checks, so only the rows and columns that are asked for are read."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        if file.read(len(columnar.MAGIC)) != columnar.MAGIC:
            return False
    with columnar.reporting_damage(files.label(path)):  # given an open file, polars would read all of it
        return pl.read_parquet_metadata(os.path.abspath(path)).get("table") == MARK


def _add_decade(rows: pl.LazyFrame) -> pl.LazyFrame:
    names = rows.collect_schema()
    if "year" not in names or "decade" in names:
        return rows
    return rows.with_columns(
        decade=pl.col("year").cast(pl.Float64, strict=False).cast(pl.Int64, strict=False) // 10 * 10
    )


def _run(query: Query, rows: pl.LazyFrame) -> pl.DataFrame:
    return query(_add_decade(rows)).collect()


def _ask_batches(batches: Iterable[pl.DataFrame], query: Query) -> list[pl.DataFrame]:
    """One corpus may lack a column that another has. That is an error only if they all lack it."""
    found, lacked = [], {}
    had: set[str] = set()
    for rows in map(frames.tidy, batches):
        had.update(_add_decade(rows.lazy()).collect_schema())
        while True:
            try:
                found.append(_run(query, rows.lazy()))
                break
            except NoColumn as error:
                lacked[error.column] = error
                rows = rows.with_columns(pl.lit(None, pl.String).alias(error.column))
    if missing := [error for column, error in lacked.items() if column not in had]:
        raise missing[0]
    return [pl.concat(found, how="diagonal_relaxed")]


def ask(given: Table, query: Query, columns: Sequence[str] = table.FORESTS) -> pl.DataFrame:
    """What a query leaves of a table. It may use `decade`, if there is a `year`."""
    numbers, group = ["prob", "confidence", "count"], "clause" if "clause" in columns else ""
    if not files.are_paths(given):
        return _run(query, table.check(table.take(given), columns, numbers).lazy())
    paths = files.drop_repeated(files.sources(given))
    if all(map(_is_saved_parquet, paths)):
        scans = [pl.scan_parquet(os.fspath(path), glob=False) for path in paths]
        scans[1:] = (rows.with_columns(clause=f"{i}:" + pl.col("clause")) for i, rows in enumerate(scans[1:], 2))
        with columnar.reporting_damage(", ".join(map(files.label, paths))):
            return _run(query, governors.pack(pl.concat(scans, how="diagonal_relaxed") if scans[1:] else scans[0]))
    return table.whole_counts(table.join(_ask_batches(table.batches(paths, columns, numbers, group), query), numbers))


def require(rows: pl.LazyFrame, columns: Iterable[str]) -> None:
    names = rows.collect_schema().names()
    for column in columns:
        if column in names:
            continue
        listed = ", ".join(name for name in names if name not in ("clause", "spans", signs.COLUMN))
        lacks_evidence = column in SCHEMA or ("sentence" not in names and "count" not in names)
        error = NoColumn(f"the table has no column {column}; {MAKE_THEM if lacks_evidence else f'it has {listed}'}")
        error.column = column
        raise error


def refuse_forests(rows: pl.DataFrame) -> None:
    if "clause" in rows and rows["clause"].n_unique() < rows.height:
        raise InputError("a clause has several rows; pipe the table through emselect, without --all")


def compare(column: str, sign: str, value: str) -> pl.Expr:
    """Numbers are ordered as numbers. An empty cell equals only an empty value."""
    cell = formulas.unguard_text(pl.col(column).cast(pl.String).fill_null(""))
    value = unicodedata.normalize("NFC", value.strip())
    if sign == "~":
        if pl.Series([""]).str.contains(value, strict=False).has_nulls():
            raise UsageError(f"{value!r} is no regular expression")
        return cell.str.contains(value)
    if re.fullmatch(r"-?\d+(\.\d+)?", value) and ("." in value or "=" not in sign or sign[0] in "<>"):
        return _OPERATORS[sign](cell.cast(pl.Float64, strict=False), float(value)).fill_null(sign == "!=")
    return _OPERATORS[sign](cell, value) & ((cell != "") | (sign in ("=", "!=")))


def read_group(column: str, typed: Any) -> pl.Expr:
    """A value of the column, or a comparison such as `<1890`."""
    found = re.fullmatch(_COMPARISON, str(typed), re.DOTALL)
    return compare(column, *found.groups()) if found else compare(column, "=", str(typed))


def keep_where(rows: pl.LazyFrame, conditions: Condition | Iterable[Condition]) -> pl.LazyFrame:
    """A condition is such as `year>=1900`, `author~Prus`, or an expression of polars."""
    for condition in [conditions] if isinstance(conditions, str | pl.Expr) else conditions:
        if isinstance(condition, str):
            found = re.fullmatch(rf"\s*(.+?)\s*{_COMPARISON}", condition.replace("==", "=", 1), re.DOTALL)
            if not found:
                raise UsageError(f"--where takes a column, one of = != < <= > >= ~ and a value, not {condition!r}")
            require(rows, [found[1]])
            condition = compare(*found.groups())
        require(rows, condition.meta.root_names())
        rows = rows.filter(condition)
    return rows


def name_groups(rows: pl.LazyFrame, column: str, groups: Sequence[Any]) -> pl.LazyFrame:
    """The rows of some groups, or of all, with the first that each is in as its `group`."""
    require(rows, [column])
    names = [pl.when(read_group(column, group)).then(pl.lit(str(group))) for group in groups]
    group = pl.coalesce(names) if groups else pl.col(column).cast(pl.String).replace("", None)
    return rows.with_columns(group=group).drop_nulls("group")


def make_sort_key(cells: pl.Series) -> pl.Series:
    """Numbers by their value. Words by the alphabet, in which a letter with a mark follows the plain one: l, ł, m."""
    cells = cells.cast(pl.String).replace("", None)
    numbers = cells.cast(pl.Float64, strict=False)
    if numbers.null_count() == cells.null_count():
        return numbers
    return cells.str.to_lowercase().str.replace_all("ł", "l\u0337").str.normalize("NFD").str.replace(r"^\W+", "")


def sort_groups(groups: pl.Series) -> list[str]:
    distinct = groups.unique().sort()
    return distinct[make_sort_key(distinct).arg_sort()].to_list()


def count_documents(rows: pl.DataFrame, keys: Sequence[str] = table.DICTIONARY) -> pl.DataFrame:
    return rows.group_by(keys).agg(documents=pl.col("document").n_unique().cast(pl.Int64))


def add_documents(dictionary: pl.DataFrame, counted: pl.DataFrame) -> pl.DataFrame:
    """`counted` is what `count_documents` gives."""
    keys = counted.drop("documents").columns
    rows = dictionary.join(counted, on=keys, how="left", maintain_order="left", nulls_equal=True)
    return rows.with_columns(pl.col("documents").fill_null(0))
