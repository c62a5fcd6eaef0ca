"""The one place where tables are read, checked and written."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, wraps
from typing import Any, cast

import polars as pl

from valence_jit.disk import files
from valence_jit.errors import InputError, UsageError
from valence_jit.runtime import forks, workers
from valence_jit.tables import cells, delimited, frames, governors, output, signs
from valence_jit.tables.delimited import LINE

PARSES = ("clause", "verb", "form", "negated", "phrases")
FORESTS = ("clause", "verb", "frame")
SELECTIONS = ("clause", "verb", "frame", "prob")
DICTIONARY = ("verb", "frame")
OF_ANY_KIND = ("frame", "verb")  # the same columns, asked of a table that may also list clauses
EVIDENCE = ("source", "line", "word", "sentence")
MORE_EVIDENCE = ("work", "spans")  # a table may lack these
PARSER_CONFIDENCE = "parser_confidence"  # of a clause, before EM; 1 where its parser gives no estimate
FORMS = ("personal", "third", "neuter", "impersonal", "infinitive", "participle", "predicative")
_SHARES = ("weight", "count", PARSER_CONFIDENCE)  # 1 where they are missing
Table = Any  # as `take` accepts it
SLICE = 100_000  # rows that are written at a time

_MADE_BY = {PARSES: "parse", FORESTS: "reduce", SELECTIONS: "emselect --all", DICTIONARY: "prelim"}
KNOWN: tuple[str, ...] = (
    *PARSES,
    *SELECTIONS,
    *EVIDENCE,
    *MORE_EVIDENCE,
    signs.COLUMN,
    "count",
    "score",
    "basis",
    "weight",
    "words",
)
KNOWN += ("language", "heads", "decision", "note", "left_out", "struck", "document", "documents", "visible")
KNOWN += (PARSER_CONFIDENCE, "confidence", "places", "speech", "passives", governors.COLUMN)


def _suggest_cure(found: Sequence[str], columns: Sequence[str]) -> str:
    """What to do about missing columns: most often the table has come to the wrong stage."""
    kinds = list(_MADE_BY)
    kind = next((k for k in (PARSES, SELECTIONS, FORESTS, DICTIONARY) if set(k) <= set(found)), None)
    if tuple(columns) not in kinds:
        return f"give a header with {', '.join(columns)}"
    maker = _MADE_BY[tuple(columns)]
    if kind is None:
        return f"give a header with {', '.join(columns)}, as `valence {maker}` writes"
    lacking = [_MADE_BY[k] for k in kinds[kinds.index(kind) + 1 : kinds.index(tuple(columns)) + 1]]
    if not lacking:
        return f"this is the output of {_MADE_BY[kind].split()[0]}, and the stage takes that of {maker}"
    pipeline = " | ".join(stage if stage == maker else stage.split()[0] for stage in lacking)
    return f"pipe the table through {pipeline} first"


def _check_cells(rows: pl.DataFrame, columns: Sequence[str], numbers: Sequence[str], name: str) -> pl.DataFrame:
    if missing := [column for column in columns if column not in rows]:
        raise InputError(f"{name}: no column {', '.join(missing)}; {_suggest_cure(rows.columns, columns)}")
    for column in columns:
        if column not in numbers:
            rows = rows.with_columns(pl.col(column).cast(pl.String))
            cure = "write - where there are no arguments" if column in ("frame", "phrases") else "fill it in"
            if rows[column].has_nulls() or rows[column].str.len_bytes().min() == 0:
                cells.refuse(rows, pl.col(column).fill_null("") == "", column, name, cure)
    if tuple(columns) == PARSES:
        for column, allowed in (("form", FORMS), ("negated", ("0", "1"))):
            cells.refuse(rows, ~pl.col(column).is_in(allowed), column, name, f"give one of {', '.join(allowed)}")
    return governors.pack(rows).with_columns(
        cells.read_numbers(rows, column, name, column not in columns) for column in numbers if column in rows
    )


def check(rows: pl.DataFrame, columns: Sequence[str], numbers: Sequence[str] = ()) -> pl.DataFrame:
    """The table with the named columns present and filled, the numbers as numbers, and frames in tidy notation."""
    if tuple(columns) == DICTIONARY and "clause" in rows:
        raise InputError(f"the table lists clauses; {_suggest_cure(rows.columns, columns)}")
    rows = _check_cells(rows, columns, numbers, "the table")
    return frames.tidy(rows) if "frame" in columns else rows


def parse(
    blocks: Iterable[bytes], name: str, columns: Sequence[str], numbers: Sequence[str] = ()
) -> Iterator[tuple[bool, pl.DataFrame]]:
    """Checked rows with their frames as typed, a part at a time, each with whether a header stands before it."""

    def part(header: delimited.Header, read: Callable[[], pl.DataFrame]) -> tuple[delimited.Header, pl.DataFrame]:
        rows = read()
        place = name if rows.height else f"{name}, line {header.line}"
        if tuple(columns) == DICTIONARY and "clause" in rows:
            raise InputError(f"{place}: this table lists clauses; {_suggest_cure(rows.columns, columns)}")
        return header, _check_cells(rows, columns, numbers, place).drop(LINE)

    last, jobs = None, delimited.tables(blocks, name, columns, [*KNOWN, *columns, *numbers])
    for header, rows in workers.in_order(partial(part, *job) for job in jobs):
        yield header != last, rows
        last = header


def _count_colons(names: pl.Series) -> int:
    """The most colons that follow a number at the start of any name: 2 for `7::s1`."""
    may_start_with_digit = (names < ":").any()  # these two tests are much quicker than the pattern
    if not may_start_with_digit or not names.str.contains(":", literal=True).any():
        return 0
    colons = names.str.extract(r"^\d+(:+)").str.len_bytes().fill_null(0)
    return int(colons.to_numpy().max())


def batches(
    paths: files.Sources, columns: Sequence[str], numbers: Sequence[str] = (), group: str = ""
) -> Iterator[pl.DataFrame]:
    """Read files a part at a time. Each header starts a fresh set of names in the `group` column.

    Names after the second header get the prefix `2:`, and so on, with more colons if the first table has such names.
    """
    number, colons = 0, 1
    for path in files.drop_repeated(files.sources(paths)):
        for fresh, rows in parse(files.blocks(path), files.label(path), columns, numbers):
            number += fresh
            if group and number > 1:
                rows = rows.with_columns((f"{number}{':' * colons}" + pl.col(group)).alias(group))
            elif group:
                colons = max(colons, _count_colons(rows[group]) + 1)
            yield rows


def join(parts: Iterable[pl.DataFrame], numbers: Sequence[str] = ()) -> pl.DataFrame:
    """Tables as one. Where one lacks a column of numbers, they are 1; but no score or confidence is made up."""
    rows = pl.concat(parts, how="diagonal")
    filled = [column for column in numbers if column in rows and column not in ("score", "confidence")]
    return rows.with_columns(pl.col(filled).fill_null(1))


def read(paths: files.Sources, columns: Sequence[str], numbers: Sequence[str] = (), group: str = "") -> pl.DataFrame:
    """Whole files, with their frames as typed: `check`, which each stage's function calls, tidies them."""
    return join(workers.progress(batches(paths, columns, numbers, group), "rows", len), numbers)


def take(
    given: Table, columns: Sequence[str] = DICTIONARY, numbers: Sequence[str] = (), group: str = ""
) -> pl.DataFrame:
    """What a user gives to a function for a table: a frame of polars or of pandas, or the paths of files."""
    if isinstance(given, pl.DataFrame):
        return governors.pack(given)
    if isinstance(given, pl.LazyFrame):
        return governors.pack(given.collect())
    if hasattr(given, "convert_dtypes") and hasattr(given, "columns"):  # polars' own from_pandas needs pyarrow
        typed = given.convert_dtypes().astype(object)
        rows = pl.DataFrame(typed.where(typed.notna(), None).rename(columns=str).to_dict("list"), strict=False)
        return governors.pack(rows.with_columns(pl.col(pl.Null).cast(pl.String)))
    if not files.are_paths(given):
        raise UsageError(f"give a polars or pandas DataFrame or the path of a table, not {type(given).__name__}")
    return read(given, columns, numbers, group)


def _find_last_group(names: pl.Series) -> int:
    """Where the last run of equal names starts."""
    if names.is_empty():
        return 0
    others = (names != names[-1]).arg_true()
    return others[-1] + 1 if len(others) else 0


def whole_groups(
    parts: Iterable[pl.DataFrame], group: str, numbers: Sequence[str], least: int
) -> Iterator[pl.DataFrame]:
    """The same rows, cut so that adjacent rows of a group stay together. Parts of under `least` rows are joined."""
    held: list[pl.DataFrame] = []
    for rows in parts:
        is_enough = rows.height + sum(map(len, held)) >= least
        start = _find_last_group(rows[group]) if is_enough else 0  # the next part may go on with it
        if start:
            yield join([*held, rows[:start]], numbers)
            held = []
        held.append(rows[start:])
    yield join(held, numbers)


def refuse_decisions(rows: pl.DataFrame) -> None:
    """Rejected and undecided frames must not pass for a dictionary's. A reviewed one has counts, and no rejection."""
    if "decision" not in rows:
        return
    decision = rows["decision"].cast(pl.String).str.strip_chars().str.to_lowercase()
    has_undecided = "count" not in rows and decision.ne_missing("accept").any()
    if has_undecided or (decision == "reject").any():
        raise InputError("the table lists decisions, and is no dictionary; give it to `review` or to `rank --train`")


def dictionary(rows: pl.DataFrame) -> pl.DataFrame:
    """Any table of verbs and frames as `verb frame count`: repeated frames added up, each verb's commonest first."""
    refuse_decisions(rows)
    rows = check(rows, DICTIONARY, ["count"])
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


def read_dictionary(paths: files.Sources) -> pl.DataFrame:
    return dictionary(read(paths, DICTIONARY, ["count"]))


def read_counts(paths: files.Sources) -> signs.Counts:
    rows = read(paths, DICTIONARY, ["count"])
    return signs.Counts(dictionary(rows), signs.count(rows))


def public(function: forks.Function) -> forks.Function:
    """For a function that gives a user a table."""

    @wraps(function)
    def unpack(*arguments: Any, **keywords: Any) -> pl.DataFrame:
        return governors.unpack(function(*arguments, **keywords))

    return forks.safe(cast(forks.Function, unpack))


@public
def join_runs(runs: Iterable[Table]) -> pl.DataFrame:
    """Tables of clauses from separate runs as one. Each run has its own s1.1, so `pl.concat` would merge those."""
    parts = [
        rows.with_columns(clause=f"{number}:" + pl.col("clause").cast(pl.String)) if "clause" in rows else rows
        for number, rows in enumerate(
            (take(run, ["clause"], [*_SHARES, "prob", "confidence", "words"], "clause") for run in runs), 1
        )
    ]
    if not parts:
        raise UsageError("give at least one table")
    rows = pl.concat(parts, how="diagonal_relaxed")
    return rows.with_columns(pl.col(column).fill_null(1) for column in _SHARES if column in rows)


def slice_up(rows: pl.DataFrame) -> Iterator[pl.DataFrame]:
    return rows.iter_slices(SLICE) if rows.height else iter([rows])


def write(rows: pl.DataFrame, path: files.Source | None = None) -> None:
    """Write a table to a file, whole or not at all, or else to standard output."""
    rows = governors.unpack(rows)
    if path is not None:
        files.write_whole(path, rows.write_csv(separator="\t"))
    else:
        output.write_batches(slice_up(rows))
