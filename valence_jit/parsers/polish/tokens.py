"""From paragraphs to tokens and sentences. Each distinct token is looked at once; the rest is arithmetic on numbers."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import polars as pl

from valence_jit.parsers.polish import nonwords, token_pattern
from valence_jit.parsers.polish.known_words import INITIAL, WORDS
from valence_jit.parsers.polish.quoter import Quoter
from valence_jit.parsers.polish.token_pattern import Matches
from valence_jit.parsers.polish.token_stream import Stream
from valence_jit.tables import numbering, wordlists

LONGEST = 40  # characters of a token; the analyser is not safe with long runs of dots or digits
FEWEST_IN_TITLE = 3  # words of a sentence in which every word has a capital, so that none marks a name
_AFTER_ZE = r"^([sśzźż\d]|[^aąeęioóuy]{2}|pół|pię|kilk|osiem|tysi)"  # ze sobą, ze mną; and ze pięć mil, about five
_FIXED = [form for words in WORDS["only"].values() for word in words.split() if "_" in (form := word.partition("=")[0])]
_PARTS = {part: i for i, part in enumerate(sorted({part for form in _FIXED for part in form.split("_")}), 1)}
_FIXED_PARTS = [[_PARTS[part] for part in form.split("_")] for form in _FIXED]
_OPENINGS = np.zeros((len(_PARTS) + 1, len(_PARTS) + 1), bool)  # whether some expression starts with two parts
_OPENINGS[[own[0] for own in _FIXED_PARTS], [own[1] for own in _FIXED_PARTS]] = True

_token, _lower, _first = pl.col("token"), pl.col("lower"), pl.col("first")
_FACTS_OF_FIRST_CHARACTER = {
    "word": _first.str.contains(r"[\p{L}\d]"),
    "capital": _first.str.contains(r"\p{Lu}"),
    "number": _first.str.contains(r"\d"),
    "stop": _first.is_in(list(".!?…")),
    "closing": _first.is_in(list(".!?…,;)]")),
    "quote": _first.is_in(list('„“"«»')),
    "comma": _first == ",",
}
_FACTS = {
    "upper": _token.str.contains(r"^\p{Lu}\p{Lu}+$"),
    "letter": _token.str.len_chars() == 1,
    "ordinal": _token.str.contains(r"\d$"),
    "dot": _token == ".",
    "ze": _token == "ze",
    "may_follow_ze": _lower.str.contains(_AFTER_ZE) & (_lower != "się"),
    "inner": _lower.is_in(WORDS["abbreviations"]["inner"].split()),
    "final": _lower.is_in(WORDS["abbreviations"]["final"].split()) | _token.str.contains(f"^({token_pattern.DOTTED})$"),
    "in_names": _token.is_in(WORDS["abbreviations"]["in_names"].split()),
    "before_numbers": _lower.is_in(WORDS["abbreviations"]["before_numbers"].split()),
    "part": _lower.replace_strict(_PARTS, default=0, return_dtype=pl.Int16),
}


@dataclass
class Tokens:
    types: pl.Series
    numbers: np.ndarray  # of each token's type
    sentence: np.ndarray  # of each token, from 0
    words: np.ndarray  # in each sentence
    places: np.ndarray  # of each token among the matches
    matches: Matches
    holes: np.ndarray  # the sentences in which an address or a mention has stood for a phrase

    @cached_property
    def starts(self) -> np.ndarray:
        """The first token of each sentence, and the end of the last. With `lines`, a sentence may have none."""
        return np.searchsorted(self.sentence, np.arange(len(self.words) + 1))

    @cached_property
    def paragraphs(self) -> np.ndarray:
        """Of each sentence."""
        if not len(self.places):
            return np.arange(len(self.words))
        return self.matches.paragraph[self.places.take(self.starts[:-1], mode="clip")]

    def without(self, tokens: np.ndarray) -> "Tokens":
        if not len(tokens):
            return self
        numbers, sentence, places = (np.delete(each, tokens) for each in (self.numbers, self.sentence, self.places))
        return replace(self, numbers=numbers, sentence=sentence, places=places)

    def count(self, tokens: np.ndarray) -> np.ndarray:
        """How many of some tokens each sentence has."""
        return np.bincount(self.sentence[tokens], minlength=len(self.words))

    def fit(self, tokens: np.ndarray, pattern: str) -> np.ndarray:
        """Which of some tokens have a type that fits."""
        used, places = numbering.compact(self.numbers[tokens])
        return self.types[used].str.contains(pattern).to_numpy()[places]

    def find(self, is_wanted: pl.Series | np.ndarray) -> np.ndarray:
        """The tokens of some types."""
        return np.flatnonzero(np.asarray(is_wanted).take(self.numbers))

    @cached_property
    def quoter(self) -> Quoter:
        return Quoter(self.matches, self.places, self.sentence, self.starts)


def _find_fixed(parts: np.ndarray, paragraph: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tokens that start a fixed expression, and its number; and which tokens are the rest of one.

    `parts` has each token's number in _PARTS, or 0. A longer expression comes before a shorter one.
    """
    is_start, is_rest = np.zeros((2, len(parts)), bool)
    found: list[tuple[int, int]] = []
    pairs = np.flatnonzero((parts[:-1] > 0) & (parts[1:] > 0))
    pairs = pairs[_OPENINGS[parts[pairs], parts[pairs + 1]]]
    for length in sorted(set(map(len, _FIXED_PARTS)), reverse=True):
        powers = (len(_PARTS) + 1) ** np.arange(length)  # the parts of an expression are the digits of its key
        known = {int(powers @ own): number for number, own in enumerate(_FIXED_PARTS) if len(own) == length}
        spans = pairs[pairs + length <= len(parts), None] + np.arange(length)
        keys = parts[spans] @ powers
        fits = np.isin(keys, list(known)) & (paragraph[spans[:, 0]] == paragraph[spans[:, -1]])
        spans, keys = spans[fits], keys[fits]
        does_not_overlap = np.diff(spans[:, 0], prepend=-length) >= length
        is_free = ~(is_start[spans] | is_rest[spans]).any(1) & does_not_overlap
        is_start[spans[is_free, 0]] = True
        is_rest[spans[is_free, 1:]] = True
        found += zip(spans[is_free, 0].tolist(), [known[key] for key in keys[is_free].tolist()], strict=True)
    firsts, numbers = np.array(found, np.int64).reshape(-1, 2).T
    return firsts, numbers, is_rest


def _drop_inner_stops(stream: Stream) -> np.ndarray:
    """Drop the full stops that end no sentence. Returns which of the remaining tokens are abbreviations."""
    stops = np.flatnonzero(stream.fact("dot"))
    stopped = stops[stream.has_neighbour(stops, -1)] - 1
    fact = partial(stream.near, stopped)
    text_goes_on = stream.has_neighbour(stopped, 2)
    is_initial = fact("capital") & fact("letter") & text_goes_on  # J. Nowak
    follows_name = (fact("capital", -1) | fact("number", -1)) & fact("word", -2)
    is_in_name = fact("in_names") & follows_name & text_goes_on  # w Szkole im. Prusa
    is_numbered = fact("before_numbers") & fact("number", 2)  # w ust. 2
    never_ends = fact("inner") | is_initial | is_in_name | is_numbered  # prof. Nowak
    may_end = fact("final") | fact("ordinal")  # w 1920 r. wrócił, 3. pułk
    lower_follows = text_goes_on & ~fact("capital", 2)
    owns_stop = never_ends | (may_end & lower_follows)
    is_abbreviation = stream.mark(stopped[never_ends | fact("final")])
    kept = ~stream.mark(stopped[owns_stop] + 1)
    stream.keep(kept)
    return is_abbreviation[kept]


def _number_sentences(stream: Stream, known_starts: np.ndarray) -> np.ndarray:
    """A stop ends a sentence, unless the next word is in lower case, as after the ! in: — Stój! — krzyknął."""
    words = np.flatnonzero(stream.fact("word"))
    after_stop = np.flatnonzero(stream.fact("stop")[:-1]) + 1
    after_stop = after_stop[after_stop <= words.max(initial=-1)]
    next_word = partial(stream.near, words[np.searchsorted(words, after_stop)])
    is_start = (next_word("capital") | next_word("number")) & ~stream.near(after_stop, "closing")
    starts_paragraph = stream.mark(numbering.starts(stream.paragraph)[:-1])
    starts = np.flatnonzero(stream.mark(np.append(after_stop[is_start], known_starts)) | starts_paragraph)
    return np.repeat(np.arange(len(starts)), np.diff(starts, append=len(stream.codes)))


def _find_initials(stream: Stream) -> np.ndarray:
    """Which tokens have a capital that any word would have in their place, so that it shows no name."""
    capitals = np.flatnonzero(stream.fact("capital"))
    fact = partial(stream.near, capitals)
    is_inside = fact("word", -1) | fact("comma", -1)
    is_quoted_name = fact("quote", -1) & fact("word", -2)  # chór „Echo”
    is_in_run = fact("upper", -1).astype(int) + fact("upper") + fact("upper", 1) >= 2  # one alone may be an acronym
    is_shouted = (fact("upper") | fact("letter")) & is_in_run  # NA LIST
    return stream.mark(capitals[~(is_inside | is_quoted_name) | is_shouted])


def _find_dotless_ze(stream: Stream) -> np.ndarray:
    """Twierdzą, ze nie wróci: after a comma, and before a word that the preposition does not fit, it is że."""
    tokens = np.flatnonzero(stream.fact("ze"))
    fact = partial(stream.near, tokens)
    return tokens[fact("comma", -1) & fact("word", 1) & ~fact("may_follow_ze", 1)]


def _number_types(
    spellings: pl.Series, codes: np.ndarray, is_initial: np.ndarray, is_abbreviation: np.ndarray
) -> tuple[pl.Series, np.ndarray]:
    """The distinct tokens, and each token's number. A type shows an initial capital and an abbreviation's stop."""
    initial, abbreviation, variants = 2, 1, 4
    used, numbers = numbering.compact(codes * variants + (is_initial * np.int8(initial) + is_abbreviation))
    types = spellings[used // variants]
    marked = np.flatnonzero(used % variants)
    prefix = wordlists.spell_if(used[marked] & initial != 0, INITIAL)
    suffix = wordlists.spell_if(used[marked] & abbreviation != 0, ".")
    return types.scatter(marked, prefix + types[marked] + suffix), numbers


def _find_facts(spellings: pl.Series) -> dict[str, np.ndarray]:
    tokens = spellings.to_frame("token").with_columns(lower=_token.str.to_lowercase())
    facts = {column.name: column.to_numpy() for column in tokens.select(**_FACTS)} | nonwords.find_facts(spellings)
    first, characters = numbering.codes(spellings.str.head(1))
    of_characters = characters.to_frame("first").select(**_FACTS_OF_FIRST_CHARACTER)
    return facts | {column.name: column.to_numpy()[first] for column in of_characters}


def tokenise(paragraphs: pl.Series, lines: bool = False) -> Tokens:
    """With `lines`, each paragraph is one sentence."""
    matches = token_pattern.find(paragraphs)
    text, distinct, codes, paragraph, _ = matches
    spellings = distinct.str.slice(0, LONGEST)
    stream = Stream(_find_facts(distinct), codes, paragraph, np.arange(len(codes), dtype=np.int32))

    gaps = nonwords.drop(stream)
    is_abbreviation = _drop_inner_stops(stream)
    is_initial = _find_initials(stream)
    kept = ~stream.fact("quote")
    stream.keep(kept)
    is_abbreviation = is_abbreviation[kept]
    is_initial = is_initial[kept]
    known_starts = np.searchsorted(stream.places, gaps.sentence_starts)
    is_initial[known_starts] = True

    sentence = stream.paragraph.astype(np.int64) if lines else _number_sentences(stream, known_starts)
    holes = sentence[np.searchsorted(stream.places, gaps.holes)]
    sentence_count = len(text) if lines else sentence.max(initial=-1) + 1
    words = np.bincount(sentence[stream.fact("word")], minlength=sentence_count)
    capitals = np.flatnonzero(stream.fact("capital"))
    has_only_capitals = np.bincount(sentence[capitals], minlength=sentence_count) == words
    is_title = has_only_capitals & (words >= FEWEST_IN_TITLE)  # Babcia Czeka Na List
    is_initial[capitals] |= is_title[sentence[capitals]]

    # A fixed expression is one token, which takes the place of its first word: na_pewno.
    firsts, fixed, is_rest = _find_fixed(stream.fact("part") * ~is_abbreviation, stream.paragraph)
    dotless = _find_dotless_ze(stream)
    codes = stream.codes
    codes[firsts] = len(distinct) + fixed
    all_spellings = pl.concat([spellings, pl.Series([*_FIXED, "że"])])
    codes[dotless] = len(all_spellings) - 1
    kept = ~is_rest
    types, numbers = _number_types(all_spellings, codes[kept], is_initial[kept], is_abbreviation[kept])
    return Tokens(types, numbers, sentence[kept], words, stream.places[kept], matches, holes)
