"""CoNLL-U as columns of words, with their trees checked."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from valence_jit import files, numbering

_FIELDS = ("id", "form", "lemma", "pos", "tag", "features", "head", "relation", "more", "misc", "extra")


@dataclass
class Column:
    """A string for each word. Calling it asks which words have one of the strings given."""

    codes: np.ndarray
    names: list[str]

    @classmethod
    def of(cls, values: pl.Series) -> "Column":
        codes, names = numbering.codes(values.fill_null(""))
        return cls(codes, names.to_list())

    def __call__(self, *names: str) -> np.ndarray:
        return self.where(set(names).__contains__)

    def where(self, test: Callable[[str], object]) -> np.ndarray:
        return np.array(list(map(test, self.names)), bool)[self.codes]

    def map(self, change: Callable[[str], str]) -> "Column":
        return Column(self.codes, list(map(change, self.names)))

    def at(self, words: np.ndarray) -> pl.Series:
        return pl.Series(self.names, dtype=pl.String).gather(self.codes[words])


class Words:
    """The words of the sound sentences in a block. A blank word comes last, so the index -1 means no word."""

    def __init__(self, rows: pl.DataFrame, texts: pl.Series, faults: list[tuple[int, str]]) -> None:
        self.texts, self.faults = texts, faults  # each sentence's `# text`; the line and cause of each skipped one
        self.rows = rows = pl.concat([rows, rows.clear(1)])
        self.sentence, self.head = (rows[name].fill_null(-1).to_numpy() for name in ("sentence", "head"))
        self.pos, self.tag, self._features, full = (
            Column.of(rows[name]) for name in ("pos", "tag", "features", "relation")
        )
        self.relation, self.subtype = (full.map(lambda name, i=i: name.partition(":")[i]) for i in (0, 2))  # type: ignore[misc]
        given = pl.col("lemma").str.strip_chars()
        lemmas = rows["lemma"].clone()
        missing = rows.select(given.is_in(["_", ""]).fill_null(True).arg_true()).to_series()
        self.lemmas = lemmas.scatter(missing, rows["form"].gather(missing).str.to_lowercase().fill_null("_"))

    @cached_property
    def _parsed(self) -> dict[str, dict[str, str]]:
        return {text: dict(pair.partition("=")[::2] for pair in text.split("|")) for text in self._features.names}

    def feature(self, name: str) -> Column:
        return self._features.map(lambda text: self._parsed[text].get(name, ""))

    def lemma(self, *lemmas: str) -> np.ndarray:
        return self.lemmas.is_in(lemmas).to_numpy()

    def child(self, wanted: np.ndarray, last: bool = False) -> np.ndarray:
        """Each word's first child among those wanted, or -1."""
        found, children = np.full(len(wanted), -1, np.int32), np.flatnonzero(wanted)[:: 1 if last else -1]
        found[self.head[children]] = children
        found[-1] = -1
        return found

    def has(self, wanted: np.ndarray) -> np.ndarray:
        return self.child(wanted) >= 0

    @cached_property
    def lengths(self) -> np.ndarray:
        """The words of each sentence as written: no punctuation, and no endings that the treebank splits off."""
        counted = ~self.pos("PUNCT") & ~self.subtype("clitic", "cnd") & (self.sentence >= 0)
        return np.bincount(self.sentence[counted], minlength=len(self.texts))

    @cached_property
    def sentences(self) -> pl.Series:
        """The text of each sentence: its `# text` comment, or else its words."""
        spelled = self.rows[:-1].group_by("sentence").agg(pl.col("form").str.join(" "))
        return self.texts.fill_null(self.texts.clear(len(self.texts)).scatter(spelled["sentence"], spelled["form"]))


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
