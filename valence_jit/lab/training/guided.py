"""Sentences to train on, from a corpus that has tags and no trees.

The parser is told each word's case and whether it is a finite verb. The sets of cases that it can then still give a
verb are taken as right. So the tags teach which phrase is the subject and which the object, in sentences far longer
than the treebanks have. They say nothing about where a prepositional phrase belongs.
"""

import copy
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.forests import phrases
from valence_jit.lab.training import tagged, treebank_frames
from valence_jit.lab.training.priors import Priors
from valence_jit.parsers.polish import grammar, vocabulary
from valence_jit.parsers.polish.parsing import Parser
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.clauses import STAND_INS
from valence_jit.parsers.polish.tags import word_class
from valence_jit.tables import numbering

LEAST_CHANCE = 0.05  # of a reading that counts as possible, against the likeliest
_DECLINED = [grammar.CATEGORIES.index(name) for name in ("NP", "Adj", "Num", "Prep")]


class Cases(NamedTuple):
    """What a verb's bare noun phrases can be. It stands in for a `gold.Frame`."""

    possible: frozenset[frozenset[str]]
    has_subject: None = None  # the subject is among the cases

    def fits(self, labels: Iterable[str]) -> bool:
        return _keep_bare(labels) in self.possible


class Sentence(NamedTuple):
    text: str
    frames: dict[str, Cases]  # of the verbs that occur once in it
    fold: int = -1  # it is never left out


def _keep_bare(labels: Iterable[str]) -> frozenset[str]:
    return frozenset(label for label in labels if label.startswith("np("))


def _find_mask(tag: str) -> int:
    """The mask of a tag's case, or 0. The corpus gives the accusative to a numeral that is a subject."""
    cases = set(tag.split(":")) & set(grammar.CASES)
    if word_class(tag).startswith("num") and "acc" in cases:
        cases.add("nom")
    return grammar.agreement(cases) if cases else 0


def _narrow(items: np.ndarray, owners: np.ndarray, tags: pl.Series) -> np.ndarray:
    """Give each item the case of its token's tag. Returns which items fit; a token keeps all if none does."""
    numbers, distinct = numbering.codes(tags)
    mask = np.array([_find_mask(tag) for tag in distinct])[numbers][owners]
    is_verb = np.array([word_class(tag) in (*tagged.FINITE, *tagged.ADVERBIAL) for tag in distinct])[numbers][owners]
    is_declined = np.isin(items["category"], _DECLINED)
    is_possessive = grammar.has_trait(items, "possessive")  # the corpus has jego as a genitive in any phrase
    has_case = is_declined & ((items["mask"] & mask != 0) | is_possessive)
    fits = np.where(mask, has_case, ~is_declined & ((items["traits"] & t.FINITE != 0) == is_verb))
    items["mask"] = np.where(fits & is_declined & ~is_possessive, items["mask"] & mask, items["mask"])
    return fits | (np.bincount(owners, fits) == 0)[owners]


class _TaggedVocabulary(vocabulary.Vocabulary):
    """Each token of one text is a word of its own, with the items that fit its tag."""

    def __init__(self, untagged: vocabulary.Vocabulary, tags: pl.Series) -> None:
        self._untagged = untagged
        self._tags = pl.concat([pl.Series([""] * len(STAND_INS)), tags])

    def look_up(self, numbers: np.ndarray, types: pl.Series) -> vocabulary.Text:
        numbers, words, items, lemmas = self._untagged.look_up(numbers, types)
        words = words[np.append(np.arange(len(STAND_INS)), numbers)]
        sizes = words["last"] - words["first"]
        items = items[numbering.spans(words["first"], sizes)]
        owners = np.repeat(np.arange(len(words)), sizes)
        fits = _narrow(items, owners, self._tags)
        items = items[fits]
        starts = numbering.starts(owners[fits])
        items["cost"] -= np.repeat(items["cost"][starts[:-1]], np.diff(starts))
        own_numbers = np.arange(len(STAND_INS), len(words), dtype=np.int32)
        return vocabulary.Text(own_numbers, vocabulary.describe_words(items, starts, 0), items, lemmas)


def read(parser: Parser, words: pl.DataFrame, priors: Priors) -> list[Sentence]:
    """The sentences of some tagged words, with the verbs that occur once in each."""
    texts, text, tags = tagged.tokenise(words, lines=True)
    told = copy.copy(parser)
    told.vocabulary = _TaggedVocabulary(parser.vocabulary, tags)
    spelled_out = replace(text, types=text.types[text.numbers], numbers=np.arange(len(text.numbers)))
    rows = told.make_table(told.find_readings(spelled_out), phrases.HEADS)
    rows = rows.with_columns(sentence=text.sentence[rows["token"]], chance=rows["weight"] * priors.expect(rows))
    is_possible = pl.col("chance") >= LEAST_CHANCE * pl.max("chance").over("token")
    rows = rows.filter(pl.col("token").n_unique().over("sentence", "verb") == 1, is_possible)
    possible = defaultdict(set)
    for number, verb, cell in rows.select("sentence", "verb", "phrases").iter_rows():
        possible[number, verb].add(_keep_bare(treebank_frames.list_labels(cell)))
    frames: dict[int, dict[str, Cases]] = defaultdict(dict)
    for (number, verb), sets in possible.items():
        frames[number][verb] = Cases(frozenset(sets))
    return [Sentence(texts[number], found) for number, found in frames.items()]
