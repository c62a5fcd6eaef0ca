"""From paragraphs to tokens and sentences. Each distinct token is looked at once; the rest is arithmetic on numbers."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from valence_jit.parser.words import INITIAL, WORDS
from valence_jit.tables import numbering

LONGEST = 40  # characters of a token; the analyser is not safe with long runs of dots or digits
AROUND = 150  # characters quoted on each side of a verb
_TOKEN = r"m\.in|\d+(?:[.,:/-]\d+)*(?:-\p{L}+)?|\p{L}[\p{L}\d]*(?:[-'’]\p{L}+|-\d+)*|[.!?…]+|[—–-]+|[,;:()\[\]%„“\"«»]"
_FIXED = [form for words in WORDS["only"].values() for word in words.split() if "_" in (form := word.partition("=")[0])]
_PARTS = {part: i for i, part in enumerate(sorted({part for form in _FIXED for part in form.split("_")}), 1)}

_token, _lower = pl.col("token"), pl.col("lower")
_FACTS = {
    "word": _token.str.contains(r"^[\p{L}\d]"),
    "capital": _token.str.contains(r"^\p{Lu}"),
    "letter": _token.str.len_chars() == 1,
    "number": _token.str.contains(r"^\d"),
    "ordinal": _token.str.contains(r"\d$"),
    "dot": _token == ".",
    "comma": _token == ",",
    "stop": _token.str.contains("^[.!?…]"),
    "closing": _token.str.contains(r"^[.!?…,;)\]]"),
    "quote": _token.is_in(list('„“"«»')),
    "inner": _lower.is_in(WORDS["abbreviations"]["inner"].split()),
    "final": _lower.is_in(WORDS["abbreviations"]["final"].split()),
    "part": _lower.replace_strict(_PARTS, default=0, return_dtype=pl.Int64),
}


@dataclass
class Tokens:
    types: pl.Series
    numbers: np.ndarray  # of each token's type
    sentence: np.ndarray  # from 0
    words: np.ndarray  # in each sentence
    _places: np.ndarray  # of each token among all the matches, which include quotes and the stops of abbreviations
    _paragraph: np.ndarray  # of each match
    _written: pl.Series  # each match
    _text: pl.Series

    def evidence(self, paragraphs: pl.DataFrame, tokens: np.ndarray) -> pl.DataFrame:
        """The `source`, `line`, `word` and `sentence` of some tokens, given the source and line of each paragraph."""
        pieces = self._text.str.extract_all(f"(?s).*?(?:{_TOKEN})[”’]?").explode().drop_nulls()
        feeds = np.append(0, pieces.str.count_matches("\n", literal=True).cum_sum().to_numpy())
        pieces = pieces.str.replace_all(r"\s+", " ")
        whole = pieces.str.join().item()
        ends = np.append(0, pieces.str.len_chars().cum_sum().to_numpy()).astype(np.int64)
        at = self._places[tokens]
        first, last = (np.searchsorted(self._paragraph, self._paragraph[at], side) for side in ("left", "right"))
        opens = np.searchsorted(self.sentence, [self.sentence[tokens], self.sentence[tokens] + 1])
        places = np.append(self._places, -1)
        # The quotes between two sentences part where a space stands before one.
        spaced = np.append(pieces.str.starts_with(" ").to_numpy(), True)
        cuts = np.where(
            spaced[places[opens - 1] + 1],
            places[opens - 1] + 1,
            np.minimum(places[opens - 1] + 2, np.where(places[opens] < 0, last, places[opens])),
        )
        low, high = ends[np.where(places[opens[0] - 1] < first, first, cuts[0])], ends[np.minimum(cuts[1], last)]
        start, end = np.maximum(low, ends[at] - AROUND), np.minimum(high, ends[at + 1] + AROUND)
        spans = zip(start.tolist(), end.tolist(), (start > low).tolist(), (end < high).tolist(), strict=True)
        return pl.DataFrame(
            {
                "source": paragraphs["source"].gather(self._paragraph[at]),
                "line": paragraphs["line"].to_numpy()[self._paragraph[at]] + feeds[at + 1] - feeds[first],
                "word": self._written.gather(at),
                "sentence": pl.Series(
                    ["…" * cut + whole[a:b].strip() + "…" * short for a, b, cut, short in spans], dtype=pl.String
                ),
            }
        )


def _near(values: np.ndarray, paragraph: np.ndarray, offset: int) -> np.ndarray:
    """The value for a neighbour in the same paragraph, or else 0."""
    near = np.roll(values, -offset) * (np.roll(paragraph, -offset) == paragraph)
    near[slice(-offset, None) if offset > 0 else slice(-offset)] = 0
    return near


def _fixed(parts: np.ndarray, paragraph: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The number of the fixed expression that each token starts, or -1; and which tokens are the rest of one."""
    found, rest = np.full(len(parts), -1), np.zeros(len(parts), bool)
    pairs = np.flatnonzero((parts > 0) & (_near(parts, paragraph, 1) > 0))
    for length in sorted({form.count("_") + 1 for form in _FIXED}, reverse=True):
        powers = (len(_PARTS) + 1) ** np.arange(length)
        known = {
            int(powers @ [_PARTS[p] for p in form.split("_")]): i
            for i, form in enumerate(_FIXED)
            if form.count("_") + 1 == length
        }
        spans = pairs[pairs + length <= len(parts), None] + np.arange(length)
        keys = parts[spans] @ powers
        fits = np.isin(keys, list(known)) & (paragraph[spans[:, 0]] == paragraph[spans[:, -1]])
        spans, keys = spans[fits], keys[fits]
        free = ~(rest[spans] | (found[spans] >= 0)).any(1) & (np.diff(spans[:, 0], prepend=-length) >= length)
        found[spans[free, 0]], rest[spans[free, 1:]] = [known[key] for key in keys[free].tolist()], True
    return found, rest


def tokenise(paragraphs: pl.Series, lines: bool = False) -> Tokens:
    """With `lines`, each paragraph is one sentence."""
    text = paragraphs.str.replace_all("[\u00ad\u200b\ufeff]", "")
    matches = text.str.extract_all(_TOKEN)
    everywhere = np.repeat(np.arange(len(text), dtype=np.int32), matches.list.len())
    written = matches.explode().drop_nulls()
    codes, names = numbering.codes(written)
    types = names.str.slice(0, LONGEST).to_frame("token").with_columns(lower=_token.str.to_lowercase())
    facts = {column.name: column.to_numpy() for column in types.select(**_FACTS)}

    def fact(name: str) -> np.ndarray:
        return facts[name][codes]

    # The full stop of an abbreviation or an initial is part of its word.
    paragraph, capital = everywhere, fact("capital")
    dotted, more = _near(fact("dot"), paragraph, 1), _near(np.ones(len(codes), bool), paragraph, 2)
    within = fact("inner") | (capital & fact("letter") & more)
    inside = dotted & (within | (more & ~_near(capital, paragraph, 2) & (fact("final") | fact("ordinal"))))
    places = np.flatnonzero(~np.roll(inside, 1))
    abbreviated, codes, paragraph = (dotted & (within | fact("final")))[places], codes[places], paragraph[places]
    variant = abbreviated + 2 * (fact("capital") & ~_near(fact("word") | fact("comma"), paragraph, -1))
    kept = ~fact("quote")
    places, variant, codes, paragraph = places[kept], variant[kept], codes[kept], paragraph[kept]

    word, sentence = fact("word"), paragraph.astype(np.int64)
    if not lines:
        # A stop ends a sentence unless the next word is in lower case, as after the ! in: — Stój! — krzyknął.
        lower = np.append((~fact("capital") & ~fact("number"))[word], True)[np.cumsum(word) - word]
        sentence = (
            np.cumsum((np.roll(fact("stop"), 1) & ~lower & ~fact("closing")) | (np.diff(paragraph, prepend=-1) != 0))
            - 1
        )
    words = np.bincount(sentence[word], minlength=len(text) if lines else sentence.max(initial=-1) + 1)

    fixed, rest = _fixed(fact("part") * (variant & 1 == 0), paragraph)
    used, numbers = numbering.compact((np.where(fixed < 0, codes, fixed + len(names)) * 4 + variant)[~rest])
    spelled = pl.concat([types["token"], pl.Series(_FIXED)]).gather(used // 4)
    spelled = pl.Series(["", INITIAL]).gather(used >> 1 & 1) + spelled + pl.Series(["", "."]).gather(used & 1)
    return Tokens(spelled, numbers, sentence[~rest], words, places[~rest], everywhere, written, text)
