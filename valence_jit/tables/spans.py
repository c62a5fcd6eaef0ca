"""The `spans` column: where a reading's phrases stand in its sentence, in characters.

A cell is the place of the verb, and then each phrase from its start to its end, counted from there. For
`Ona czeka na list` it is `4 -4:-1:np(nom) 6:13:na+np(acc)`.
"""

import re
from collections.abc import Collection

import numpy as np
import polars as pl

from valence_jit.tables import numbering, wordlists

VERB = "verb"  # the label of the verb's own mark
Mark = tuple[int, int, str]  # a start and an end in the sentence, and a label


def spell(owners: np.ndarray, labels: pl.Series, starts: np.ndarray, ends: np.ndarray, size: int) -> pl.Series:
    """The phrases of each of `size` readings. `owners` has each phrase's reading, and is sorted."""
    numbers, distinct = numbering.distinct_rows(pl.DataFrame({"start": starts, "end": ends, "label": labels}))
    phrases = distinct.select(pl.concat_str(pl.all(), separator=":")).to_series()
    return wordlists.fill_cells(wordlists.join(numbers, phrases, owners), owners, size, "")


def anchor(at: pl.Expr, phrases: pl.Expr) -> pl.Expr:
    return (at.cast(pl.String) + " " + phrases).str.strip_chars_end()


def list_marks(cell: str, sentence: str, word: str, arguments: Collection[str]) -> list[Mark]:
    """The verb and the phrases that are arguments of a frame, in order. A mark that overlaps another is left out."""
    at, _, rest = cell.partition(" ")
    if not re.fullmatch(r"\d{1,9}", at):
        return []
    marks = [(int(at), int(at) + len(word), VERB)]
    for first, last, label in re.findall(r"(?<!\S)(-?\d{1,9}):(-?\d{1,9}):(\S+)", rest):
        start, end = int(at) + int(first), int(at) + int(last)
        if label == "np(gen)" and label not in arguments:  # under negation it stood for an accusative
            label = "np(acc)"
        is_free = all(end <= other[0] or start >= other[1] for other in marks)
        has_words = 0 <= start < end <= len(sentence) and re.search(r"\w", sentence[start:end])
        if label in arguments and is_free and has_words:
            marks.append((start, end, label))
    return sorted(marks)


def cut(text: str, marks: list[Mark]) -> list[tuple[str, str]]:
    """The pieces of a text, each with its label or with none."""
    pieces, place = [], 0
    for start, end, label in marks:
        pieces += [(text[place:start], ""), (text[start:end], label)]
        place = end
    return [piece for piece in [*pieces, (text[place:], "")] if piece[0]]


def write_marks(marks: list[Mark]) -> str:
    return " ".join(f"{start}:{end}:{label}" for start, end, label in marks)


def read_marks(cell: str, sentence: str) -> list[Mark]:
    """Those that are in order and inside the sentence, which someone may have edited."""
    marks: list[Mark] = []
    for start, end, label in re.findall(r"(?<!\S)(\d{1,9}):(\d{1,9}):(\S+)", cell):
        if (marks[-1][1] if marks else 0) <= int(start) < int(end) <= len(sentence):
            marks.append((int(start), int(end), label))
    return marks
