"""The lines of a concordance: a verb in the middle, with what stands to its left and right."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.errors import UsageError, printable
from valence_jit.tables import clause_tables, formulas, frames, signs, spans

Marked = tuple[str, list[spans.Mark]]
CITATION = 28  # characters of a source on a terminal
_BOLD, _UNDERLINED, _FAINT, _PLAIN = "\x1b[1m", "\x1b[4m", "\x1b[2m", "\x1b[0m"
_sentence, _word = (formulas.unguard_text(pl.col(name).fill_null("")) for name in ("sentence", "word"))


class Line(NamedTuple):
    left: Marked
    word: str
    right: Marked
    frame: str
    cited: str


def read_arguments(typed: str) -> list[str]:
    """`np(nom) + o + np(loc), się` has three, as an entry prints them."""
    tight = re.sub(r"\s*([+()])\s*", r"\1", unicodedata.normalize("NFC", typed))
    parted = re.sub(r"(\)|\b(?:si[eę]|adv|inf|ZE|BY|PZ))\+", r"\1,", tight)
    return ["sie" if name == "się" else name for name in frames.split(parted)]


def _match_argument(name: str) -> str:
    """A bare preposition stands for its phrases in any case."""
    return pl.escape_regex(name) + r"(\+[^,: ]*)?"


def find_frames(frame: str | None, takes: Sequence[str], heads: Sequence[str]) -> list[pl.Expr]:
    """The conditions on a clause. A head is looked for in the phrases that are asked for, if any of them has heads."""
    found = [] if frame is None else [pl.col("frame") == frames.join(read_arguments(frame))]
    found += [pl.col("frame").str.contains(f"(^|,){_match_argument(name)}(,|$)") for name in takes]
    labels = [_match_argument(name) for name in takes if name not in ("sie", "ZE", "BY", "PZ")]
    for head in heads:
        lemma = pl.escape_regex(unicodedata.normalize("NFC", head.strip()))
        has_head = pl.col("heads").str.contains(f"(^| )({'|'.join(labels) or '[^ ]*'}):{lemma}( |$)")
        if "np(acc)" in takes:  # under negation it is spelled as a genitive
            has_head |= pl.col("heads").str.contains(rf"(^| )np\(gen\):{lemma}( |$)") & ~frames.has("np(gen)")
        found.append(has_head)
    return found


def _find_verb(rows: pl.DataFrame) -> pl.Expr:
    """Where the verb starts: by `spans`, or in a table that has none, at its first occurrence."""
    at = pl.col("spans").str.extract(r"^\d{1,9}", 0).cast(pl.Int64) if "spans" in rows else pl.lit(None, pl.Int64)
    return at.fill_null(_sentence.str.split(_word).list.first().str.len_chars())


def add_context(rows: pl.DataFrame) -> pl.DataFrame:
    """`left word right` and then the other columns, safe in a spreadsheet."""
    rows = rows.with_columns(pl.col("^(sentence|word|spans)$").cast(pl.String))
    at = _find_verb(rows)
    left, right = _sentence.str.head(at), _sentence.str.slice(at + _word.str.len_chars())
    rows = rows.with_columns(left=left.str.strip_chars(), right=right.str.strip_chars())
    middle = ("left", "word", "right")
    rows = rows.with_columns(pl.col(pl.String).replace("", None))  # or it is written as a pair of quotes
    return formulas.guard(rows.select(*middle, pl.exclude(*middle, signs.COLUMN)))


def sample(rows: pl.DataFrame, size: int, seed: int) -> pl.DataFrame:
    """In their own order."""
    if size < 0 or seed < 0:
        raise UsageError("--sample and --seed take numbers of at least 0")
    return rows[np.sort(np.random.default_rng(seed).choice(rows.height, min(size, rows.height), replace=False))]


def sort(rows: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """A name after a minus sorts downwards. The left context is read from the verb outwards."""
    columns = [name.strip().removeprefix("-") for name in names]
    clause_tables.require(rows.lazy(), columns)
    keys = []
    for column in columns:
        cells = rows[column].str.split(" ").list.reverse().list.join(" ") if column == "left" else rows[column]
        keys.append(pl.lit(clause_tables.make_sort_key(cells)))
    return rows.sort(keys, descending=[name.startswith("-") for name in names], nulls_last=True, maintain_order=True)


def list_lines(rows: pl.DataFrame) -> Iterator[Line]:
    """With the arguments marked."""
    names = ("sentence", "word", "spans", "frame", "work", "source", "line")
    cells = [pl.col(name).cast(pl.String).fill_null("") if name in rows else pl.lit("").alias(name) for name in names]
    texts = rows.select(*map(formulas.unguard_text, cells), at=_find_verb(rows))
    texts = texts.with_columns(spans=spans.make_marks(texts))
    for sentence, word, cell, frame, work, source, line, at in texts.iter_rows():
        marks, end = spans.read_marks(cell, sentence), at + len(word)
        left = sentence[:at], [mark for mark in marks if mark[1] <= at]
        right = sentence[end:], [(first - end, last - end, label) for first, last, label in marks if first >= end]
        yield Line(left, word, right, frame, work or f"{source.rpartition('/')[2]}:{line}")


def _underline(marked: Marked, start: int, end: int) -> str:
    """A part of a text."""
    text, marks = marked
    inside = [(max(first, start) - start, min(last, end) - start, label) for first, last, label in marks]
    pieces = spans.cut(text[start:end], [mark for mark in inside if mark[0] < mark[1]])
    return "".join(f"{_UNDERLINED}{printable(words)}{_PLAIN}" if label else printable(words) for words, label in pieces)


def align(rows: pl.DataFrame, width: int) -> Iterator[str]:
    """Lines for a terminal so wide: the verbs in bold below each other, and their arguments underlined."""
    cited_width = min(CITATION, width // 4)
    left_width = (width - cited_width - 1) * 2 // 5
    for left, word, right, _, cited in list_lines(rows):
        size = len(left[0])
        before = " " * (left_width - size) + _underline(left, max(size - left_width, 0), size)
        after = _underline(right, 0, max(width - cited_width - left_width - len(word) - 1, 0))
        source = printable(cited[:cited_width]).ljust(cited_width)
        yield f"{_FAINT}{source}{_PLAIN} {before}{_BOLD}{printable(word)}{_PLAIN}{after}"
