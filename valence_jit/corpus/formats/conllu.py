"""CoNLL-U as columns of words, with their trees checked."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import polars as pl

from valence_jit.corpus.format import Format, Gives
from valence_jit.languages.words import Column, Words
from valence_jit.tables import files

_FIELDS = ("id", "form", "lemma", "pos", "tag", "features", "head", "relation", "more", "misc", "extra")


def whole_sentences(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, int]]:
    """The same bytes cut at blank lines, each part with the number of its first line."""
    rest, line = b"", 1
    for block in blocks:
        end = block.rfind(b"\n\n") + 2
        if end > 1:
            yield (part := b"".join([rest, memoryview(block)[:end]])), line
            line, rest = line + part.count(b"\n"), block[end:]
        else:
            rest += block
    if rest:
        yield rest, line


def _lines(data: bytes, name: str, first: int) -> pl.DataFrame:
    try:
        rows = pl.read_csv(
            "\t".join(_FIELDS).encode() + b"\n" + data,
            separator="\t",
            quote_char=None,
            infer_schema=False,
            truncate_ragged_lines=True,
        )
    except pl.exceptions.ComputeError:
        files.decoded(data, name, first)
        raise
    return (
        rows.with_columns(pl.col("id").fill_null("").str.strip_chars("\ufeff ")).with_row_index("line", first).rechunk()
    )


def _cause(word: dict, expected: int, size: int) -> str:
    if word["misc"] is None or word["extra"] is not None:
        return "the line does not have 10 columns"
    if word["id"] != str(expected):
        return f"word {expected} is numbered {word['id']!r}"
    head = word["head"] or ""
    if not (head.isascii() and head.isdigit() and len(head) < 9):
        return f"the head of word {expected} is {head!r}"
    return (
        f"the head of word {expected} is {head}, past the last word" if int(head) > size else "the heads form a cycle"
    )


def read(data: bytes, name: str, first: int = 1) -> Words:
    """Multiword tokens and empty nodes are passed over. Files joined with `cat` may lack the blank line between two."""
    rows, mark = _lines(data, name, first), pl.col("id")
    ids = Column.of(rows.select(pl.when(mark.str.starts_with("#")).then(pl.lit("#")).otherwise(mark)).to_series())
    token = ~ids("#") & ~(ids("") & rows["lemma"].str.strip_chars().fill_null("").eq("").to_numpy())
    word = token & ~ids.where(lambda name: name[:1].isdigit() and ("-" in name or "." in name))
    after_word, after_token = np.append(False, word[:-1]), np.append(False, token[:-1])
    opens = token & (~after_token | (after_word & ids.where(lambda name: name.partition("-")[0] == "1")))
    sentence = np.cumsum(opens) - 1
    comments = (
        rows.select("id", sentence=sentence + 1)
        .filter(ids("#"))
        .filter(mark.str.contains(r"^#\s*text\s*="), pl.col("sentence") < opens.sum())
    )
    comments = comments.unique("sentence", keep="last")
    texts = (
        pl.Series(dtype=pl.String)
        .clear(int(opens.sum()))
        .scatter(comments["sentence"], comments["id"].str.replace(r"^[^=]*=\s*", ""))
    )

    rows, sentence = rows.filter(word), sentence[word]
    sizes = np.bincount(sentence, minlength=len(texts))
    offsets = (np.cumsum(sizes) - sizes)[sentence]
    expected = np.arange(rows.height) - offsets + 1
    number, head = (rows[field].cast(pl.Int32, strict=False).fill_null(-1).to_numpy() for field in ("id", "head"))
    faulty = (rows["misc"].is_null() | rows["extra"].is_not_null()).to_numpy() | (number != expected) | (head < 0)
    broken = np.bincount(sentence[faulty], minlength=len(texts))[sentence] > 0
    faulty |= ~broken & (head > sizes[sentence])
    above = np.append(np.where(faulty | broken | (head == 0), -1, offsets + head - 1), -1)
    for _ in range(int(sizes.max(initial=0)).bit_length()):  # each round doubles the steps taken towards the root
        above = above[above]
    faulty |= above[:-1] >= 0
    skipped, firsts = np.unique(sentence[faulty], return_index=True)
    faults = [
        (rows["line"][i], _cause(rows.row(i, named=True), expected[i], sizes[sentence[i]]))
        for i in np.flatnonzero(faulty)[firsts].tolist()
    ]

    rows = rows.select(
        "line",
        "form",
        "lemma",
        "pos",
        "tag",
        "features",
        "relation",
        sentence=sentence,
        shift=head - expected,
        root=head == 0,
    )
    rows = rows.filter(~np.isin(sentence, skipped)) if faults else rows
    head_row = pl.when("root").then(-1).otherwise(pl.int_range(pl.len()) + pl.col("shift"))
    return Words(rows.with_columns(head=head_row).drop("shift", "root"), texts, faults)


def _has_word_lines(start: bytes) -> bool:
    return bool(re.search(rb"^\d+(\t[^\t\n]*){7}|^# sent_id", start, re.MULTILINE))


def _read_parts(blocks: Iterable[bytes], name: str) -> Iterator[Callable[[], Words]]:
    return (partial(read, data, name, line) for data, line in whole_sentences(blocks))


FORMAT = Format(matches=_has_word_lines, gives=Gives.TREES, read=_read_parts)
