"""The paragraphs that a parser is given: `text line document about source work leans`."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from valence_jit.corpus.format import Opened
from valence_jit.corpus.formats import text
from valence_jit.errors import InputError

SMALL = 50_000  # bytes of a file; so many small ones are cut into paragraphs together
TOGETHER = 500_000


class SmallFile(NamedTuple):
    name: str
    work: str | None
    lines: list[pl.DataFrame]


def _check_lines(rows: pl.DataFrame) -> pl.DataFrame:
    if (long := rows.filter(pl.col("text").str.len_chars() > text.LONGEST_PARAGRAPH)).height:
        raise InputError(
            f"{long['source'][0]}: a line has over {text.LONGEST_PARAGRAPH:,} characters; leave out --lines"
        )
    return rows


def of_file(opened: Opened, name: str, are_lines: bool) -> Iterator[pl.DataFrame]:
    for part in filter(len, map(text.add_details, opened.parts) if are_lines else text.paragraphs(opened.parts)):
        work = pl.lit(opened.work, pl.String)
        rows = part.select("text", "line", *text.DETAILS, source=pl.lit(name), work=work, leans=False)
        yield _check_lines(rows) if are_lines else rows


def of_small_files(small: list[SmallFile], are_lines: bool) -> tuple[pl.DataFrame, int]:
    """With the number of the files that have none."""
    rows = text.join_files([file.lines for file in small])
    rows = rows if are_lines else text.paragraphs_of_files(rows)
    origins = pl.DataFrame([file[:2] for file in small], {"source": pl.String, "work": pl.String}, orient="row")
    found = rows.select("text", "line", *text.DETAILS).hstack(origins[rows["file"]]).with_columns(leans=False)
    return _check_lines(found) if are_lines else found, len(small) - rows["file"].n_unique()
