"""Plain text as paragraphs: lines that were wrapped are joined again.

Lines and paragraphs are tables of `text` and the `line` of the file on which it starts. A paragraph keeps the line
feeds that it spans, so that each of its words can be traced to a line.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

import numpy as np
import polars as pl

from valence_jit.corpus import unread
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files
from valence_jit.tables import metadata, numbering

SHORTEST, LONGEST = 40, 200  # a line outside these lengths was not cut by wrapping
FEWEST_BARE = 5  # lines in a row without a stop, which may be a sentence each
RAGGED = 1 / 3  # of such lines that had room for the next word, if they were not wrapped
MOST_LINES = 20_000  # that wait for the end of their paragraph
LONGEST_PARAGRAPH = 50_000  # characters; a longer one is cut, if possible between sentences
# A line has a `gap` if a blank line is above it. It is `apart` if no sentence can run on into it.
SCHEMA = pl.Schema({"text": pl.String, "line": pl.Int64, "gap": pl.Boolean, "apart": pl.Boolean})
# A file may also say of a line on which line its `document` starts, or 0 for the whole file; and `about` it.
DETAILS = pl.Schema({"document": pl.Int64, metadata.COLUMN: pl.String})
_FOOTER = re.compile(rb"^-----\n+.{0,200}\n?.{0,200}wolnelektury\.pl", re.MULTILINE | re.IGNORECASE)
_NOT_PROSE = re.compile(r"[\t<>{}\[\]|#*_/=`]|[,;]\S")
_SENTENCES = re.compile(r"(?:[—–„]|[^\W\d])\S* \S+ .*[.!?…:”] *")
FOOTER_LINES = 40  # at most


def _measure_footer(lines: list[bytes]) -> int:
    """The lines of a footer that starts so. Books joined with `cat` go on after its ISBN."""
    ends = [i + 1 for i, line in enumerate(lines[:FOOTER_LINES]) if line.startswith((b"ISBN", b"Opracowanie red"))]
    if ends:
        return ends[-1]
    ends_block = len(lines) <= FOOTER_LINES
    return len(lines) if ends_block else 2  # the rule, and the line below it


def _blank_footers(block: bytes) -> bytes:
    """Wolne Lektury ends a book with its licence."""
    while b"\n-----\n" in block and (footer := _FOOTER.search(block)):
        rest = block[footer.start() :].split(b"\n", FOOTER_LINES)
        size = _measure_footer(rest)
        block = block[: footer.start()] + b"\n".join([b""] * size + rest[size:])
    return block


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    first = 1
    ends_blank = False  # the block before
    for block in map(_blank_footers, blocks):
        texts = [line.strip() for line in files.decode(block, name, first).removesuffix("\n").split("\n")]
        gaps = [ends_blank, *(not text for text in texts[:-1])]
        columns: tuple[Any, ...] = (texts, np.arange(first, first + len(texts)), gaps, [False] * len(texts))
        yield pl.DataFrame([pl.Series(name, cells, SCHEMA[name]) for name, cells in zip(SCHEMA, columns, strict=True)])
        first += len(texts)
        ends_blank = not texts[-1]


def _spell_rests(rows: pl.DataFrame, goes_on: np.ndarray) -> pl.DataFrame:
    """`paragraph rest`: what follows the first line, for the paragraphs that have more."""
    places = np.flatnonzero(goes_on)
    later, earlier = rows[places], rows[places - 1]
    feeds = later["line"] - earlier["line"] - earlier["text"].str.count_matches("\n", literal=True)
    joint = "\r" + pl.lit("").str.pad_end(pl.lit(feeds.clip(0)), "\n")
    rests = later.select(paragraph=np.cumsum(~goes_on)[places] - 1, rest=joint + pl.col("text"))
    return rests.group_by("paragraph", maintain_order=True).agg(pl.col("rest").str.join())


def _join_lines(rows: pl.DataFrame) -> pl.DataFrame:
    """A carriage return marks each joint, where a hyphen may have cut a word."""
    goes_on = np.diff(rows["number"].to_numpy(), prepend=-1) == 0
    firsts = rows.drop("gap", "apart", "number").filter(~goes_on)
    texts = firsts["text"]
    if goes_on.any():
        places, rests = _spell_rests(rows, goes_on)
        texts.scatter(places, texts[places] + rests)
    mended = texts.str.replace_all("(\\p{Ll})[-\u00ad]\r(\n*)(\\p{Ll}\\S*)", "$1$3$2")
    return firsts.with_columns(mended)


def _cut_paragraph(text: str, line: int) -> Iterator[tuple[str, int]]:
    start = 0
    while start < len(text):
        piece = text[start : start + LONGEST_PARAGRAPH]
        if start + len(piece) < len(text):
            ends = (re.match(pattern, piece, re.DOTALL) for pattern in (r".*\w{4}[.!?…]\s+(?=[A-ZĆŁŚŹŻ])", r".*\s"))
            piece = next((end[0] for end in ends if end), piece)
        yield piece, line
        start, line = start + len(piece), line + piece.count("\n")


def _cut_long(rows: pl.DataFrame) -> pl.DataFrame:
    if (rows["text"].str.len_bytes() > LONGEST_PARAGRAPH).any():
        pieces = [(*piece, *rest) for text, line, *rest in rows.iter_rows() for piece in _cut_paragraph(text, line)]
        rows = pl.DataFrame(pieces, rows.schema, orient="row")
    return rows


def _find_sentence_lines(rows: pl.DataFrame) -> np.ndarray:
    """Which lines are plainly a sentence each, as in a transcript: many have no stop, and they are too ragged to be
    wrapped. Lines of a word or two are rather a column."""
    found = np.zeros(rows.height, bool)
    is_bare = ~rows["text"].str.contains(r"\.|[,;:-]$").to_numpy()
    run = np.cumsum(~is_bare | rows["apart"].to_numpy())
    places = np.flatnonzero(is_bare & (np.bincount(run, is_bare)[run] >= FEWEST_BARE))
    if not len(places):
        return found
    texts = rows["text"][places]
    starts = numbering.starts(run[places])
    sizes, firsts = np.diff(starts), starts[:-1]
    length = texts.str.len_chars().to_numpy()
    width = np.maximum.reduceat(length, firsts)
    next_word = texts.str.find(" |$").shift(-1, fill_value=0).to_numpy()
    has_room = length + 1 + next_word <= np.repeat(width, sizes)
    has_room[starts[1:] - 1] = False
    is_ragged = (np.add.reduceat(has_room, firsts) >= RAGGED * (sizes - 1)) | (width > LONGEST)
    has_phrases = np.add.reduceat(texts.str.count_matches(" ").to_numpy(), firsts) >= 2 * sizes
    found[places] = np.repeat(is_ragged & has_phrases, sizes)
    return found


def _part_sentence_lines(rows: pl.DataFrame) -> pl.DataFrame:
    is_sentence = pl.lit(pl.Series(_find_sentence_lines(rows)))
    return rows.with_columns(pl.col("apart") | is_sentence.shift(fill_value=False))


def _continues_paragraph() -> pl.Expr:
    """Whether a line goes on with the one before."""
    text = pl.col("text")
    before = text.shift()
    is_lower = text.str.contains(r"^\p{Ll}")
    follows_stop = before.str.contains(r"[.!?…:][\"”»)]*$")
    starts_speech = follows_stop & text.str.contains("^[—–-]")  # Wstał. | — Idę.
    is_wrapped = before.str.len_chars().is_between(SHORTEST, LONGEST) & ~starts_speech
    is_item = text.str.contains(r"^(\d{1,2}[a-z]?|[a-z])\)\s")
    starts_item = is_item & before.str.contains("[;,]$")
    is_first_item = is_item & before.str.ends_with(":")  # Wniosek zawiera: | a) nazwę firmy
    is_in_sentence = is_lower & ~follows_stop  # even a blank line does not end this: czekał na | list
    is_adjacent = ~pl.col("gap") & (is_lower | is_wrapped | before.str.ends_with(","))
    return ((is_in_sentence | is_adjacent | is_first_item) & ~starts_item & ~pl.col("apart")).fill_null(False)


def add_details(rows: pl.DataFrame) -> pl.DataFrame:
    """The columns of SCHEMA and of DETAILS, which a format may leave out."""
    defaults = {"document": 0, metadata.COLUMN: None}
    rows = rows.with_columns(pl.lit(value).alias(name) for name, value in defaults.items() if name not in rows)
    return rows.select(*SCHEMA, *DETAILS).cast(DETAILS)


def paragraphs(parts: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """The last paragraph of a part waits for the next part, which may go on with it."""
    rows = add_details(SCHEMA.to_frame()).with_columns(number=0)
    for part in filter(len, parts):
        if rows.height:
            last_size = (rows["number"] == rows["number"][-1]).sum()
            end = rows.height - last_size if last_size < MOST_LINES else rows.height
            yield _cut_long(_join_lines(rows[:end]))
            rows = rows[end:]
        part = _part_sentence_lines(add_details(part).filter(pl.col("text") != ""))
        rows = pl.concat([rows.drop("number"), part])
        rows = rows.with_columns(number=(~_continues_paragraph()).cum_sum())
    yield _cut_long(_join_lines(rows))


def join_files(files_of_lines: list[list[pl.DataFrame]]) -> pl.DataFrame:
    """The lines of many small files as one table, each with the number of its `file`. Calls to polars take time."""
    sizes = [sum(map(len, parts)) for parts in files_of_lines]
    parts = [SCHEMA.to_frame().hstack(DETAILS.to_frame()), *(part for parts in files_of_lines for part in parts)]
    rows = pl.concat(
        [pl.concat(alike, rechunk=True) for _, alike in groupby(parts, lambda part: part.width)], how="diagonal_relaxed"
    )
    return add_details(rows).with_columns(pl.col("document").fill_null(0), file=np.repeat(np.arange(len(sizes)), sizes))


def paragraphs_of_files(rows: pl.DataFrame) -> pl.DataFrame:
    """Of what `join_files` gives. No paragraph runs on into the next file."""
    rows = _part_sentence_lines(
        rows.filter(pl.col("text") != "").with_columns(pl.col("apart") | pl.col("file").is_first_distinct())
    )
    return _cut_long(_join_lines(rows.with_columns(number=(~_continues_paragraph()).cum_sum())))


def _is_prose(start: bytes) -> bool:
    return unread.describe_text(start) is None


def _is_plainly_prose(start: bytes) -> bool:
    """Lines of whole sentences, with nothing that another format is made of. This spares a small file all the tests."""
    found = start.decode("utf-8", "replace")
    return not _NOT_PROSE.search(found) and all(map(_SENTENCES.fullmatch, filter(None, found.split("\n"))))


FORMAT = Format(_is_prose, Gives.PARAGRAPHS, lines, (".txt", ".text", ".log"), _is_plainly_prose, is_guessed=True)
