"""What cannot be read is no evidence. Each sentence is judged, mostly by which of its words the analyser knows."""

from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property

import numpy as np
import polars as pl

from valence_jit.parsers.polish import analyser, grammar
from valence_jit.parsers.polish.known_words import WORDS
from valence_jit.parsers.polish.repairs import POLISH_LETTER
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.token_pattern import GARBLE
from valence_jit.parsers.polish.tokens import Tokens
from valence_jit.parsers.polish.vocabulary import Text

FEWEST_UNKNOWN = 2  # words; one may be a name of a thing, or a slip
MOST_UNKNOWN = 0.6  # of the words of a sentence with Polish letters; dialect stays below this
MOST_UNKNOWN_IF_PLAIN = 0.25  # the same without Polish letters,
MOST_IN_PLAIN_PARAGRAPH = 0.15  # and for a whole paragraph without them
CLEARLY_FOREIGN = 0.45  # Polish that has lost its diacritics has fewer unknown words than this
LONGEST_UNMARKED = 25  # words that a sentence may have without any mark
_FOREIGN_LETTER = r"[\p{Ll}--[a-ząćęłńóśźżéá]]"  # é and á are old Polish
_CUT_WORD = "^[ąęń]|^(ć|ł|ł[aoy](by)?(ś|śmy|ście)?|ła?bym|łe[mś])$"  # córk ą, szuka ła
_ACCENTED = {"a": "ą", "c": "ć", "e": "ę", "l": "ł", "n": "ń", "o": "ó", "s": "ś", "z": "żź"}
_PREPOSITIONS = [*WORDS["joined"]["prepositions"].split(), "dla"]  # none is an adverb too, as obok is


class Cause(IntEnum):
    NONE = 0
    FOREIGN = 1
    GARBLED = 2
    NO_DIACRITICS = 3
    NO_PUNCTUATION = 4
    HOLE = 5


# What such a sentence is, for the summary and the warnings.
NAMES = {
    Cause.FOREIGN: "not in Polish",
    Cause.GARBLED: "with garbled letters",
    Cause.NO_DIACRITICS: "without diacritics",
    Cause.NO_PUNCTUATION: "without punctuation",
    Cause.HOLE: "with a hole",
}


def _add_diacritic(word: str) -> Iterator[str]:
    """Each way to give a word one: szkola may be szkoła."""
    for place, letter in enumerate(word):
        yield from (word[:place] + accented + word[place + 1 :] for accented in _ACCENTED.get(letter, ""))


class _Judge:
    """`text` has the word of each type, and not of each token."""

    def __init__(self, tokens: Tokens, text: Text) -> None:
        self.tokens = tokens
        self.types = tokens.types
        self.words = text.words.take(text.numbers)
        is_guessed = grammar.has_trait(text.items.take(self.words["first"]), "foreign")
        # A capital may mark a name, which the analyser need not know; a whole word in capitals does not.
        self.is_unknown = is_guessed & self.types.str.contains(r"^(\p{Ll}{2,}|\^\p{Lu}{4,})$").to_numpy()
        self.traits = self.words["traits"]

    def count_types(self, is_wanted: pl.Series | np.ndarray) -> np.ndarray:
        return self.tokens.count(self.tokens.find(is_wanted))

    def is_next(self, tokens: np.ndarray, pattern: str) -> np.ndarray:
        """Whether each of some tokens is followed in its sentence by one that fits."""
        following = (tokens + 1).clip(max=len(self.tokens.numbers) - 1)
        goes_on = (following > tokens) & (self.tokens.sentence[following] == self.tokens.sentence[tokens])
        return goes_on & self.tokens.fit(following, pattern)

    def add_up(self, counts: np.ndarray) -> np.ndarray:
        """For each sentence, the sum over its paragraph."""
        return np.bincount(self.tokens.paragraphs, counts)[self.tokens.paragraphs]

    @cached_property
    def unknown(self) -> np.ndarray:
        return self.count_types(self.is_unknown)

    @cached_property
    def alien(self) -> np.ndarray:
        """The unknown words that have a letter of another language."""
        return self.count_types(self.is_unknown & self.types.str.contains(_FOREIGN_LETTER).to_numpy())

    @cached_property
    def polish(self) -> np.ndarray:
        """The words that are written with a Polish letter."""
        matches = self.tokens.matches
        has_letter = matches.distinct.str.contains(POLISH_LETTER).to_numpy()
        return self.tokens.count(np.flatnonzero(has_letter.take(matches.codes.take(self.tokens.places))))

    def exceeds(self, share: float, in_paragraph: bool = False) -> np.ndarray:
        """Whether so many of a sentence's words are unknown. A foreign letter makes a word count twice."""
        unknown, words = self.unknown + self.alien, self.tokens.words
        if in_paragraph:
            unknown, words = self.add_up(unknown), self.add_up(words)
        return (unknown >= FEWEST_UNKNOWN) & (unknown >= share * words)

    def find_bare(self, is_suspect: np.ndarray) -> np.ndarray:
        """Which of some sentences have a word that wants a diacritic. Sie is a word, but hardly ever meant."""
        tokens = self.tokens
        doubtful = tokens.find(self.is_unknown)
        numbers = np.unique(tokens.numbers[doubtful[is_suspect[tokens.sentence[doubtful]]]])
        words = self.types[numbers].to_list()
        known = analyser.find_known([each for word in words for each in _add_diacritic(word)])
        is_bare = (self.types == "sie").to_numpy(writable=True)
        is_bare[numbers] |= np.array([not known.isdisjoint(_add_diacritic(word)) for word in words], bool)
        return is_suspect & (self.count_types(is_bare) > 0)

    def judge_letters(self) -> np.ndarray:
        """The causes that show in words. A paragraph is of one kind, so its worst sentences speak for the rest."""
        is_plain = self.polish <= self.alien
        is_all_plain = self.add_up(self.polish) <= self.add_up(self.alien)
        is_foreign = is_plain & (
            self.exceeds(CLEARLY_FOREIGN) | ((self.alien > 0) & self.exceeds(MOST_UNKNOWN_IF_PLAIN))
        )
        is_all_foreign = is_all_plain & self.exceeds(CLEARLY_FOREIGN, in_paragraph=True)
        is_foreign |= is_all_foreign
        is_bare = self.find_bare(is_plain & ~is_foreign & (self.add_up(self.alien) == 0))
        is_bare |= is_all_plain & ~is_all_foreign & (self.add_up(is_bare) > 0)
        is_doubtful = is_plain & self.exceeds(MOST_UNKNOWN_IF_PLAIN)
        is_doubtful |= is_all_plain & self.exceeds(MOST_IN_PLAIN_PARAGRAPH, in_paragraph=True)
        has_garble = self.count_types(self.types.str.contains(f"{GARBLE}|{_CUT_WORD}")) > 0
        queries = self.tokens.find(self.types.str.starts_with("?"))  # Pali? si? w nocy
        has_garble |= is_all_plain & (self.tokens.count(queries[self.is_next(queries, r"^[\p{Ll},]")]) > 0)
        has_garble |= is_all_plain & (self.add_up(has_garble) > 0)
        found = np.select(
            [has_garble, is_bare, is_foreign | is_doubtful, self.exceeds(MOST_UNKNOWN)],
            [Cause.GARBLED, Cause.NO_DIACRITICS, Cause.FOREIGN, Cause.GARBLED],
        )
        is_garbled = found == Cause.GARBLED
        is_mostly_garbled = (self.add_up(is_garbled) > 1) & (2 * self.add_up(is_garbled) >= self.add_up(found >= 0))
        return np.where(is_mostly_garbled, Cause.GARBLED, found)

    def find_unpunctuated(self) -> np.ndarray:
        """Dziadek tęsknił za córką sąsiad pomógł: nothing parts two clauses, or a long sentence has no mark at all."""
        tokens, traits = self.tokens, self.traits
        is_verb = (traits & t.FINITE != 0) & (traits & (t.AUXILIARY | t.PREDICATIVE | t.ADVERBIAL) == 0)
        is_verb &= self.words["doubt"] < 0
        is_mark = traits & t.PUNCTUATION != 0
        telling = tokens.find(is_verb | is_mark | (traits & (t.OPENER | t.COORDINATOR | t.COMPARISON) != 0))
        are_verbs = is_verb[tokens.numbers[telling]]
        clashes = tokens.count(telling[1:][are_verbs[1:] & are_verbs[:-1] & (np.diff(tokens.sentence[telling]) == 0)])
        marks = tokens.count(telling[is_mark[tokens.numbers[telling]]])
        return (clashes > marks) | ((marks == 0) & (tokens.words > LONGEST_UNMARKED))

    def find_holes(self) -> np.ndarray:
        """Where a formula, a date or a link has dropped out: Rzeka () płynie. Leży na północ od. Zajmuje ."""
        tokens, types, is_next = self.tokens, self.types, self.is_next
        prepositions = tokens.find(types.is_in(_PREPOSITIONS))
        stranded = prepositions[~is_next(prepositions, r"^([^.,;)]|\.\.)")]
        brackets = tokens.find(types == "(")
        has_hole = tokens.count(np.append(stranded, brackets[is_next(brackets, r"^\)")])) > 0
        has_hole[tokens.holes] = True
        if len(tokens.matches.lone_stops):  # they mean nothing where every stop has its space
            stops = tokens.find(types == ".")
            is_lone = np.isin(tokens.places[stops], tokens.matches.lone_stops)
            follows_word = tokens.fit(stops - 1, r"^\^?\p{L}")
            lone = tokens.count(stops[is_lone & follows_word & ~is_next(stops, r"^\.")])
            has_hole |= (lone > 0) & (self.add_up(tokens.count(stops[~is_lone])) > 0)
        return has_hole


def _fill_passages(causes: np.ndarray, passage: np.ndarray) -> np.ndarray:
    """A few words without Polish letters show nothing by themselves. Between two unreadable sentences, they go too."""
    bad = np.flatnonzero(causes)
    if not len(bad):
        return causes
    following = np.searchsorted(bad, np.arange(len(causes)))
    before, after = bad.take(following - 1, mode="clip"), bad.take(following, mode="clip")
    is_between = (before != after) & (passage[before] == passage[after])
    return np.where(is_between & (causes == Cause.NONE), causes[before], causes)


def judge(tokens: Tokens, text: Text, leans: np.ndarray) -> np.ndarray:
    """The Cause of each sentence. `text` has the word of each type; `leans` is as `protocol.Parser.open` gives it."""
    found = _Judge(tokens, text)
    has_polish_letters = found.add_up(found.polish) > 0
    passage = np.cumsum(~leans)[tokens.paragraphs] + np.cumsum(
        has_polish_letters | np.append(False, has_polish_letters[:-1])
    )
    causes = _fill_passages(found.judge_letters(), passage)
    others = np.select([found.find_unpunctuated(), found.find_holes()], [Cause.NO_PUNCTUATION, Cause.HOLE])
    return np.where(causes == Cause.NONE, others, causes) * (tokens.words > 0)
