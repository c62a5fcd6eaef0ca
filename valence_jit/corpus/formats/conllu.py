"""Dependency trees in the columns of CoNLL, checked and put into the terms of UD v2."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import polars as pl

from valence_jit.corpus import comments, conll, schemes
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import streams
from valence_jit.errors import InputError
from valence_jit.tables.trees import Column, Words

LONGEST_SENTENCE = 1 << 26  # bytes without a blank line


def cut_between_sentences(blocks: Iterable[bytes], name: str) -> Iterator[tuple[bytes, int]]:
    """The same bytes cut at blank lines, each part with the number of its first line."""
    rest, line = b"", 1
    for block in blocks:
        end = block.rfind(b"\n\n") + 2
        if end > 1:
            yield (part := b"".join([rest, memoryview(block)[:end]])), line
            line, rest = line + streams.count_lines(part), block[end:]
        else:
            rest += block
            if len(rest) > LONGEST_SENTENCE:
                raise InputError(
                    f"{name}, line {line}: no blank line follows for {len(rest) >> 20} MB; part the sentences"
                )
    if rest:
        yield rest, line


def _explain_fault(word: dict, expected: int, size: int, width: int) -> str:
    if word["is_ragged"]:
        return f"the line does not have {width} columns"
    if word["id"] != str(expected):
        return f"word {expected} is numbered {word['id']!r}"
    head = word["head"] or ""
    if not (head.isascii() and head.isdigit() and len(head) < 9):
        return f"the head of word {expected} is {head!r}"
    return (
        f"the head of word {expected} is {head}, past the last word" if int(head) > size else "the heads form a cycle"
    )


def _find_texts(remarks: pl.DataFrame, sentence_count: int) -> pl.Series:
    """The `# text` of each sentence, or null, from the `id` and the next `sentence` of each line of comment."""
    is_text = pl.col("id").str.contains(r"^#\s*text\s*=")
    found = remarks.filter(is_text, pl.col("sentence") < sentence_count).unique("sentence", keep="last")
    texts = pl.Series(dtype=pl.String).clear(sentence_count)
    return texts.scatter(found["sentence"], found["id"].str.replace(r"^[^=]*=\s*", ""))


def _find_words(lines: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame, pl.Series]:
    """The lines that are words, each with its `sentence`; the same for the comments; and each sentence's text."""
    mark = pl.col("id")
    ids = Column.of(lines.select(pl.when(mark.str.starts_with("#")).then(pl.lit("#")).otherwise(mark)).to_series())
    is_blank = ids("")
    is_blank[is_blank] = lines["lemma"].filter(is_blank).str.strip_chars().fill_null("").eq("").to_numpy()
    is_token = ~ids("#") & ~is_blank
    is_word = is_token & ~ids.where(lambda name: name[:1].isdigit() and ("-" in name or "." in name))
    after_word = np.append(False, is_word[:-1])
    after_token = np.append(False, is_token[:-1])
    counts_anew = after_word & ids.where(lambda name: name.partition("-")[0] == "1")
    opens = is_token & (~after_token | counts_anew)
    sentence = np.cumsum(opens) - 1
    remarks = lines.select("id", "line", sentence=sentence + 1).filter(ids("#"))
    return lines.with_columns(sentence=sentence).filter(is_word), remarks, _find_texts(remarks, int(opens.sum()))


def _find_faulty(rows: pl.DataFrame, expected: np.ndarray, head: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Which words are malformed, or have a head that does not lead to the root."""
    sentence = rows["sentence"].to_numpy()
    number = rows["id"].cast(pl.Int32, strict=False).fill_null(-1).to_numpy()
    is_ragged = rows["is_ragged"].to_numpy()
    faulty = is_ragged | (number != expected) | (head < 0)
    broken = np.bincount(sentence[faulty], minlength=len(sizes))[sentence] > 0
    faulty |= ~broken & (head > sizes[sentence])
    head_row = np.arange(rows.height) - expected + head
    above = np.append(np.where(faulty | broken | (head == 0), -1, head_row), -1)
    for _ in range(int(sizes.max(initial=0)).bit_length()):  # each round doubles the steps taken towards the root
        above = above[above]
    return faulty | (above[:-1] >= 0)


def read(
    data: bytes, name: str, first: int = 1, columns: list[str] | None = None, opening: comments.Opening = (0, [])
) -> Words:
    """Multiword tokens and empty nodes are passed over. Files joined with `cat` may lack the blank line between two."""
    columns = columns or conll.find_columns(data)
    rows, remarks, texts = _find_words(conll.read_lines(data, columns, name, first))
    sentence = rows["sentence"].to_numpy()
    sizes = np.bincount(sentence, minlength=len(texts))
    expected = np.arange(rows.height) - (np.cumsum(sizes) - sizes)[sentence] + 1
    head = rows["head"].cast(pl.Int32, strict=False).fill_null(-1).to_numpy()
    faulty = _find_faulty(rows, expected, head, sizes)
    skipped, firsts = np.unique(sentence[faulty], return_index=True)
    faults = [
        (rows["line"][i], _explain_fault(rows.row(i, named=True), expected[i], sizes[sentence[i]], len(columns)))
        for i in np.flatnonzero(faulty)[firsts].tolist()
    ]

    kept = ("line", "form", "lemma", "pos", "tag", "features", "relation", "sentence")
    rows = rows.select(*kept, shift=head - expected, root=head == 0)
    rows = rows.filter(~np.isin(sentence, skipped)) if faults else rows
    head_row = pl.when("root").then(-1).otherwise(pl.int_range(pl.len()) + pl.col("shift"))
    rows = schemes.translate(rows.with_columns(head=head_row).drop("shift", "root"))
    return Words(rows, texts, faults, partial(comments.describe, remarks, len(texts), opening))


def _check_scheme(data: bytes, name: str, line: int) -> None:
    """Refuse trees that would give wrong frames."""
    if schemes.is_plainly_ud(data):
        return
    rows = conll.read_sample(data[: conll.SAMPLE])
    place = name if line == 1 else f"{name}, line {line}"
    if scheme := schemes.name_foreign(rows):
        cure = "convert them to UD, or for Polish use --from=words"
        raise InputError(f"{place}: the relations are those of {scheme}, and not of UD; {cure}")
    if rows.height and (lack := schemes.find_lack(rows)):
        raise InputError(
            f"{place}: the {lack} column is empty or not UD's; parse the text with UDPipe, Stanza or spaCy"
        )


def _check_parts(blocks: Iterable[bytes], name: str) -> Iterator[tuple[bytes, int, list[str]]]:
    """Whole sentences, with their first line and the file's columns. Files joined with `cat` may differ in scheme."""
    columns = None
    for data, line in cut_between_sentences(blocks, name):
        is_like_ud = all(data.find(cell, 0, conll.SAMPLE) >= 0 for cell in (b"\tnsubj\t", b"\tVERB\t"))
        if columns is None or (not is_like_ud and conll.find_columns(data) == columns):
            _check_scheme(data, name, line)
        columns = columns or conll.find_columns(data)
        yield data, line, columns


def _read_parts(blocks: Iterable[bytes], name: str) -> Iterator[Callable[[], Words]]:
    """Two parts at a time, since the rules take a while even on few words. But all threads wait for the first."""
    parts = _check_parts(blocks, name)
    opening: comments.Opening = (0, [])
    for number, (data, line, columns) in enumerate(parts):
        following = next(parts, None) if number else None
        data += following[0] if following else b""
        yield partial(read, data, name, line, columns, opening)
        opening = comments.find_opening(data, line, opening)


FORMAT = Format(matches=conll.has_word_lines, gives=Gives.TREES, read=_read_parts)
