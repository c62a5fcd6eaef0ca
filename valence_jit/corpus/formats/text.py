"""Plain text as paragraphs: lines that were wrapped are joined again.

Lines and paragraphs are tables of `text` and the `line` of the file on which it starts. A paragraph keeps the line
feeds that it spans, so that each of its words can be traced to a line.
"""

from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus.format import Format, Gives
from valence_jit.tables import files

SHORTEST, LONGEST = 40, 200  # a line outside these lengths was not cut by wrapping
MOST_LINES = 20_000  # that wait for the end of their paragraph
SCHEMA = pl.Schema({"text": pl.String, "line": pl.Int64, "gap": pl.Boolean})  # a gap is a blank line above


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    first, blank = 1, False
    for block in blocks:
        texts = pl.Series(files.decoded(block, name, first).removesuffix("\n").split("\n")).str.strip_chars()
        numbers = pl.int_range(first, first + len(texts), eager=True)
        yield pl.DataFrame([texts, numbers, (texts == "").shift(fill_value=blank)], SCHEMA)
        first, blank = first + len(texts), not texts[-1]


def _joined(rows: pl.DataFrame) -> pl.DataFrame:
    """A carriage return marks each joint, where a hyphen may have cut a word."""
    text = pl.col("text")
    feeds = (pl.col("line").diff() - text.str.count_matches("\n", literal=True).shift()).fill_null(0).clip(0)
    joint = "\r" + pl.lit("").str.pad_end(feeds, "\n")
    rows = rows.with_columns(text=pl.when(pl.col("number").diff() == 0).then(joint + text).otherwise(text))
    rows = rows.group_by("number", maintain_order=True).agg(text.str.join(), pl.first("line"))
    return rows.select(text.str.replace_all("(\\p{Ll})[-\u00ad]\r(\n*)(\\p{Ll}\\S*)", "$1$3$2"), "line")


def paragraphs(parts: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    text = pl.col("text")
    before, lower = text.shift(), text.str.contains(r"^\p{Ll}")
    stopped = before.str.contains(r"[.!?…:][\"”»)]*$")
    wrapped = before.str.len_chars().is_between(SHORTEST, LONGEST) & ~(stopped & text.str.contains("^[—–-]"))
    goes_on = (lower & ~stopped) | (~pl.col("gap") & (lower | wrapped | before.str.ends_with(",")))
    rows = SCHEMA.to_frame().with_columns(number=0)
    for part in parts:
        if rows.height:
            last = (rows["number"] == rows["number"][-1]).sum()
            whole = rows.height - last if last < MOST_LINES else rows.height
            yield _joined(rows[:whole])
            rows = rows[whole:]
        rows = pl.concat([rows.drop("number"), part.filter(text != "")])
        rows = rows.with_columns(number=(~goes_on.fill_null(False)).cum_sum())
    yield _joined(rows)


FORMAT = Format(matches=lambda start: True, gives=Gives.PARAGRAPHS, read=lines)
