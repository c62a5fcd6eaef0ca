"""The `spans` column: where a reading's phrases stand in its sentence, in characters.

A cell is the place of the verb, and then each phrase from its start to its end, counted from there. For
`Ona czeka na list` it is `4 -4:-1:np(nom) 6:13:na+np(acc)`.
"""

import re

import numpy as np
import polars as pl

from valence_jit.tables import numbering, wordlists

VERB = "verb"  # the label of the verb's own mark
_MARK = re.compile(r"(?<!\S)(\d{1,9}):(\d{1,9}):(\S+)")
Mark = tuple[int, int, str]  # a start and an end in the sentence, and a label


def spell(owners: np.ndarray, labels: pl.Series, starts: np.ndarray, ends: np.ndarray, size: int) -> pl.Series:
    """The phrases of each of `size` readings. `owners` has each phrase's reading, and is sorted."""
    numbers, distinct = numbering.distinct_rows(pl.DataFrame({"start": starts, "end": ends, "label": labels}))
    phrases = distinct.select(pl.concat_str(pl.all(), separator=":")).to_series()
    return wordlists.fill_cells(wordlists.join(numbers, phrases, owners), owners, size, "")


def anchor(at: pl.Expr, phrases: pl.Expr) -> pl.Expr:
    return (at.cast(pl.String) + " " + phrases).str.strip_chars_end()


def make_marks(rows: pl.DataFrame) -> pl.Series:
    """From `spans sentence word frame`, cells such as `0:3:np(nom) 4:9:verb`: the verb and its frame's arguments.

    Of two marks that overlap, the verb's stays, or else the one that starts first.
    """
    start, end, label = pl.col("start"), pl.col("end"), pl.col("label")
    cells = pl.col("spans").str.splitn(" ", 2).struct
    rows = rows.with_row_index("row").with_columns(
        at=cells[0].cast(pl.UInt32, strict=False).cast(pl.Int64), rest=cells[1]
    )
    rows = rows.with_columns(after=pl.col("at") + pl.col("word").str.len_chars(), frame="," + pl.col("frame") + ",")
    verbs = rows.select("row", start="at", end="after", label=pl.lit(VERB)).drop_nulls()

    numbers, written, sizes = wordlists.split(rows["rest"].fill_null(""))
    parts = written.str.extract_groups(r"^(?<start>-?\d{1,9}):(?<end>-?\d{1,9}):(?<label>.+)").struct.unnest()
    phrases = parts.cast({"start": pl.Int64, "end": pl.Int64})[numbers]
    phrases = rows.select("row", "at", "after", "frame", "sentence")[np.repeat(np.arange(rows.height), sizes)].hstack(
        phrases
    )
    is_argument = pl.col("frame").str.contains("," + label + ",", literal=True)
    stood_for_accusative = (label == "np(gen)") & ~is_argument  # under negation
    phrases = phrases.with_columns(
        start + pl.col("at"),
        end + pl.col("at"),
        label=pl.when(stood_for_accusative).then(pl.lit("np(acc)")).otherwise(label),
    )
    is_inside = (start >= 0) & (start < end) & (end <= pl.col("sentence").str.len_chars())
    phrases = phrases.filter(is_argument, is_inside, (end <= pl.col("at")) | (start >= pl.col("after")))
    phrases = phrases.filter(pl.col("sentence").str.slice(start, end - start).str.contains(r"\w"))

    marks = pl.concat([verbs, phrases.select(verbs.columns)]).sort("row", "start", maintain_order=True)
    offset = pl.col("row").cast(pl.Int64) * (1 << 32)  # so that one running maximum serves all the rows
    marks = marks.filter(start + offset >= (end + offset).cum_max().shift(fill_value=0))
    numbers, distinct = numbering.distinct_rows(marks.drop("row"))
    owners = marks["row"].to_numpy()
    spelled = wordlists.join(numbers, distinct.select(pl.concat_str(pl.all(), separator=":")).to_series(), owners)
    return wordlists.fill_cells(spelled, owners, rows.height, "")


def cut(text: str, marks: list[Mark]) -> list[tuple[str, str]]:
    """The pieces of a text, each with its label or with none."""
    pieces, place = [], 0
    for start, end, label in marks:
        pieces += [(text[place:start], ""), (text[start:end], label)]
        place = end
    return [piece for piece in [*pieces, (text[place:], "")] if piece[0]]


def read_marks(cell: str, sentence: str) -> list[Mark]:
    """Those that are in order and inside the sentence, which someone may have edited."""
    marks: list[Mark] = []
    for start, end, label in _MARK.findall(cell):
        start, end = int(start), int(end)
        if (marks[-1][1] if marks else 0) <= start < end <= len(sentence):
            marks.append((start, end, label))
    return marks
