"""From paragraphs to tokens and sentences. Each distinct token is looked at once; the rest is arithmetic on numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.parser.words import INITIAL, WORDS
from valence_jit.tables import numbering

LONGEST = 40  # characters of a token; the analyser is not safe with long runs of dots or digits
FEWEST_IN_TITLE = 3  # words of a sentence in which every word has a capital, so that none marks a name
AROUND = 150  # characters quoted on each side of a verb
_NUMBER = r"\d+(?:[.,:/–-]\d+)*(?:-\p{L}+)?"  # 3,5 and 1986–1990 and 5-letni
_WORD = r"\p{L}[\p{L}\d]*(?:[-'’]\p{L}+|-\d+)*"  # biało-czerwony, Kennedy’ego, COVID-19
_MARK = r"[.!?…]+|[—–-]+|[,;:()\[\]%„“\"«»]"
_TOKEN = rf"m\.in|{_NUMBER}|{_WORD}|{_MARK}"
_INVISIBLE = "[\u00ad\u200b\ufeff]|\x1b\\[[0-9;]*m"  # soft hyphens, zero-width spaces, a terminal's colours
_FIXED = [form for words in WORDS["only"].values() for word in words.split() if "_" in (form := word.partition("=")[0])]
_PARTS = {part: i for i, part in enumerate(sorted({part for form in _FIXED for part in form.split("_")}), 1)}

_token, _lower = pl.col("token"), pl.col("lower")
_FACTS = {
    "word": _token.str.contains(r"^[\p{L}\d]"),
    "capital": _token.str.contains(r"^\p{Lu}"),
    "upper": _token.str.contains(r"^\p{Lu}\p{Lu}+$"),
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
    "in_names": _token.is_in(WORDS["abbreviations"]["in_names"].split()),
    "part": _lower.replace_strict(_PARTS, default=0, return_dtype=pl.Int64),
}


class Matches(NamedTuple):
    """All that the pattern of a token found, with the quotes and the stops of abbreviations, which are no tokens."""

    text: pl.Series  # the paragraphs
    written: pl.Series
    paragraph: np.ndarray  # of each match


@dataclass
class Tokens:
    types: pl.Series
    numbers: np.ndarray  # of each token's type
    sentence: np.ndarray  # of each token, from 0
    words: np.ndarray  # in each sentence
    places: np.ndarray  # of each token among the matches
    matches: Matches

    @cached_property
    def _pieces(self) -> pl.Series:
        """Each match with all that stands before it."""
        return self.matches.text.str.extract_all(f"(?s).*?(?:{_TOKEN})[”’]?").explode().drop_nulls()

    @cached_property
    def _spaced(self) -> tuple[pl.Series, np.ndarray]:
        """The pieces with single spaces, and where each starts when they are joined."""
        pieces = self._pieces.str.replace_all(r"\s\s+|[^\S ]", " ")  # passing over lone spaces saves time
        return pieces, np.append(0, pieces.str.len_chars().cum_sum().to_numpy()).astype(np.int64)

    @cached_property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each token starts and ends in the joined pieces."""
        has_quote = (self._pieces.str.ends_with("”") | self._pieces.str.ends_with("’")).to_numpy()
        ends = (self._spaced[1][1:] - has_quote)[self.places]
        return ends - self.matches.written.str.len_chars().to_numpy()[self.places], ends

    def _find_boundary(self, sentence: np.ndarray, is_spaced: np.ndarray, paragraph_end: np.ndarray) -> np.ndarray:
        """The match at which each sentence starts. The quotes between two sentences part at a space: .” „A"""
        places = np.append(self.places, -1)  # -1 stands before the first token and after the last
        first_token = np.searchsorted(self.sentence, sentence)
        after_previous = places[first_token - 1] + 1
        first_word = np.where(places[first_token] < 0, paragraph_end, places[first_token])
        after_closing_quote = np.minimum(after_previous + 1, first_word)
        return np.where(is_spaced[after_previous], after_previous, after_closing_quote)

    def _quote_sentences(self, tokens: np.ndarray, first: np.ndarray, last: np.ndarray) -> dict[str, pl.Series]:
        """The `sentence` around each token, and where that is `at`. Its paragraph's matches are `first` to `last`."""
        pieces, offsets = self._spaced
        sentence = self.sentence[tokens]
        is_spaced = np.append(pieces.str.starts_with(" ").to_numpy(), True)
        previous_token = np.append(self.places, -1)[np.searchsorted(self.sentence, sentence) - 1]
        opening = np.where(previous_token < first, first, self._find_boundary(sentence, is_spaced, last))
        closing = np.minimum(self._find_boundary(sentence + 1, is_spaced, last), last)

        whole = pieces.str.join().item()
        starts = np.maximum(offsets[opening], offsets[self.places[tokens]] - AROUND)
        ends = np.minimum(offsets[closing], offsets[self.places[tokens] + 1] + AROUND)
        quotes = pl.Series(
            [whole[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)], dtype=pl.String
        )
        is_cut = starts > offsets[opening]
        at = self.bounds[0][tokens] - starts + is_cut - quotes.str.starts_with(" ").to_numpy()
        sentences = _mark(is_cut, "…") + quotes.str.strip_chars() + _mark(ends < offsets[closing], "…")
        return {"sentence": sentences, "at": pl.Series(at)}

    def evidence(self, paragraphs: pl.DataFrame, tokens: np.ndarray) -> pl.DataFrame:
        """`source line word sentence at work` for some tokens, given the source, line and work of each paragraph."""
        matches = self.matches
        places = self.places[tokens]
        paragraph = matches.paragraph[places]
        first = np.searchsorted(matches.paragraph, paragraph, "left")
        last = np.searchsorted(matches.paragraph, paragraph, "right")
        feeds_before = np.append(0, self._pieces.str.count_matches("\n", literal=True).cum_sum().to_numpy())
        return pl.DataFrame(
            {
                "source": paragraphs["source"].gather(paragraph),
                "line": paragraphs["line"].to_numpy()[paragraph] + feeds_before[places + 1] - feeds_before[first],
                "word": matches.written.gather(places),
                **self._quote_sentences(tokens, first, last),
                "work": paragraphs["work"].gather(paragraph),
            }
        )


@dataclass
class _Stream:
    """The matches that are still taken for tokens."""

    facts: dict[str, np.ndarray]  # the _FACTS of each distinct match
    codes: np.ndarray  # of each one's distinct match
    paragraph: np.ndarray
    places: np.ndarray  # among all the matches

    def fact(self, name: str) -> np.ndarray:
        return self.facts[name].take(self.codes)

    def near(self, values: np.ndarray, offset: int) -> np.ndarray:
        return _near(values, self.paragraph, offset)

    def keep(self, wanted: np.ndarray) -> None:
        self.codes = self.codes[wanted]
        self.paragraph = self.paragraph[wanted]
        self.places = self.places[wanted]


def _mark(wanted: np.ndarray, mark: str) -> pl.Series:
    return pl.Series(["", mark])[wanted.astype(np.uint32)]


def _near(values: np.ndarray, paragraph: np.ndarray, offset: int) -> np.ndarray:
    """The value for a neighbour in the same paragraph, or else 0."""
    earlier, later = slice(-abs(offset)), slice(abs(offset), None)
    own, other = (earlier, later) if offset > 0 else (later, earlier)
    near = np.zeros_like(values)
    np.multiply(values[other], paragraph[other] == paragraph[own], out=near[own])
    return near


def _find_fixed(parts: np.ndarray, paragraph: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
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


def _drop_inner_stops(stream: _Stream) -> np.ndarray:
    """Drop the full stops that end no sentence. Returns which of the remaining tokens are abbreviations."""
    is_capital = stream.fact("capital")
    has_stop = stream.near(stream.fact("dot"), 1)
    text_goes_on = stream.near(np.ones(len(is_capital), bool), 2)
    is_initial = is_capital & stream.fact("letter") & text_goes_on  # J. Nowak
    follows_name = stream.near(is_capital | stream.fact("number"), -1) & stream.near(stream.fact("word"), -2)
    is_in_name = stream.fact("in_names") & follows_name & text_goes_on  # w Szkole im. Prusa
    never_ends = stream.fact("inner") | is_initial | is_in_name  # prof. Nowak
    may_end = stream.fact("final") | stream.fact("ordinal")  # w 1920 r. wrócił, 3. pułk
    lower_follows = text_goes_on & ~stream.near(is_capital, 2)
    owns_stop = has_stop & (never_ends | (may_end & lower_follows))
    is_abbreviation = has_stop & (never_ends | stream.fact("final"))
    kept = ~np.roll(owns_stop, 1)
    stream.keep(kept)
    return is_abbreviation[kept]


def _number_sentences(stream: _Stream) -> np.ndarray:
    """A stop ends a sentence, unless the next word is in lower case, as after the ! in: — Stój! — krzyknął."""
    is_word = stream.fact("word")
    word_is_lower = np.append((~stream.fact("capital") & ~stream.fact("number"))[is_word], True)
    next_word = np.cumsum(is_word) - is_word
    follows_end = np.roll(stream.fact("stop"), 1) & ~word_is_lower[next_word] & ~stream.fact("closing")
    starts_paragraph = np.diff(stream.paragraph, prepend=-1) != 0
    return np.cumsum(follows_end | starts_paragraph) - 1


def _is_in_run(is_upper: np.ndarray, stream: _Stream) -> np.ndarray:
    """Whether two of a token's three nearest, itself too, are in capitals. One alone may be an acronym."""
    return stream.near(is_upper, -1).astype(int) + is_upper + stream.near(is_upper, 1) >= 2


def _number_types(
    spellings: pl.Series, codes: np.ndarray, is_initial: np.ndarray, is_abbreviation: np.ndarray
) -> tuple[pl.Series, np.ndarray]:
    """The distinct tokens, and each token's number. A type shows an initial capital and an abbreviation's stop."""
    initial, abbreviation, variants = 2, 1, 4
    used, numbers = numbering.compact(codes * variants + np.where(is_initial, initial, 0) + is_abbreviation)
    prefix = _mark(used & initial != 0, INITIAL)
    suffix = _mark(used & abbreviation != 0, ".")
    return prefix + spellings[used // variants] + suffix, numbers


def tokenise(paragraphs: pl.Series, lines: bool = False) -> Tokens:
    """With `lines`, each paragraph is one sentence."""
    text = paragraphs.str.replace_all(_INVISIBLE, "")
    found = text.str.extract_all(_TOKEN)
    paragraph = np.repeat(np.arange(len(text), dtype=np.int32), found.list.len())
    matches = Matches(text, found.explode().drop_nulls(), paragraph)
    codes, distinct = numbering.codes(matches.written)
    spellings = distinct.str.slice(0, LONGEST).to_frame("token").with_columns(lower=_token.str.to_lowercase())
    facts = {column.name: column.to_numpy() for column in spellings.select(**_FACTS)}
    stream = _Stream(facts, codes, paragraph, np.arange(len(codes)))

    is_abbreviation = _drop_inner_stops(stream)
    is_initial = stream.fact("capital") & ~stream.near(stream.fact("word") | stream.fact("comma"), -1)
    is_initial &= ~(stream.near(stream.fact("quote"), -1) & stream.near(stream.fact("word"), -2))  # chór „Echo”
    is_upper = stream.fact("upper")
    is_initial |= stream.fact("capital") & (is_upper | stream.fact("letter")) & _is_in_run(is_upper, stream)  # NA LIST
    kept = ~stream.fact("quote")
    stream.keep(kept)
    is_abbreviation = is_abbreviation[kept]
    is_initial = is_initial[kept]

    sentence = stream.paragraph.astype(np.int64) if lines else _number_sentences(stream)
    sentence_count = len(text) if lines else sentence.max(initial=-1) + 1
    words = np.bincount(sentence[stream.fact("word")], minlength=sentence_count)
    capitals = np.bincount(sentence[stream.fact("capital")], minlength=sentence_count)
    is_title = (capitals == words) & (words >= FEWEST_IN_TITLE)  # Babcia Czeka Na List
    is_initial |= stream.fact("capital") & is_title[sentence]

    # A fixed expression is one token, which takes the place of its first word: na_pewno.
    fixed, is_rest = _find_fixed(np.where(is_abbreviation, 0, stream.fact("part")), stream.paragraph)
    codes = np.where(fixed < 0, stream.codes, len(distinct) + fixed)
    kept = ~is_rest
    all_spellings = pl.concat([spellings["token"], pl.Series(_FIXED)])
    types, numbers = _number_types(all_spellings, codes[kept], is_initial[kept], is_abbreviation[kept])
    return Tokens(types, numbers, sentence[kept], words, stream.places[kept], matches)
