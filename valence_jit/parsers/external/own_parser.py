"""Text in any language, as the protocol asks for it: the user's parser makes trees, which are read as a treebank."""

import itertools
import os
import re
import threading
from collections.abc import Callable, Iterator
from functools import cache, cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.corpus.format import Gives
from valence_jit.corpus.formats import conllu, text
from valence_jit.languages.language import Language
from valence_jit.parsers import repeats
from valence_jit.parsers.external import engines
from valence_jit.parsers.protocol import Job, ParsedPart, Parser, Request, Tally
from valence_jit.parsers.ud import conventions, tree_parser
from valence_jit.parsers.ud.habits import Habits
from valence_jit.runtime.pool import Pool
from valence_jit.tables.trees import Words

SAMPLE = 3000  # characters that show the language, where the model does not name it
_SENTENCE = re.compile(r"^# text = ", re.MULTILINE)


class _Trees(NamedTuple):
    words: Words
    paragraph: np.ndarray  # of each sentence


@lru_cache(1)
def _keep_pool(parser: str, version: str, owner: int) -> Pool:
    """The last parser stays loaded for the next file or corpus, unless its model changes or this process forks."""
    return Pool()


def _flatten(paragraph: str) -> str:
    """A parser would take a line feed for a word."""
    return " ".join(paragraph.split())


def _find_lines(trees: _Trees, paragraphs: pl.DataFrame, quoted: pl.DataFrame, sentences: np.ndarray) -> list[int]:
    """The line of each quoted word, from the number of spaces before it in its paragraph."""
    texts = paragraphs["text"].to_list()
    flat = list(map(_flatten, texts))
    starts, places = [], [0] * len(texts)
    for sentence, paragraph in zip(trees.words.sentences.fill_null(""), trees.paragraph, strict=True):
        starts.append(max(flat[paragraph].find(sentence, places[paragraph]), places[paragraph]))
        places[paragraph] = starts[-1] + len(sentence)
    ends_of_lines = [np.cumsum([len(line.split()) for line in each.split("\n")]) for each in texts]
    first_lines, found = paragraphs["line"].to_list(), []
    for sentence, at in zip(sentences, quoted["at"].fill_null(0), strict=True):
        paragraph = trees.paragraph[sentence]
        spaces = flat[paragraph].count(" ", 0, starts[sentence] + at)
        found.append(first_lines[paragraph] + int(ends_of_lines[paragraph][:-1].searchsorted(spaces, "right")))
    return found


def _quote(trees: _Trees, paragraphs: pl.DataFrame, verbs: np.ndarray) -> pl.DataFrame:
    quoted, sentences = tree_parser.quote(trees.words, verbs), trees.words.sentence[verbs]
    origins = paragraphs.select("source", "work", *text.DETAILS)[trees.paragraph[sentences]]
    return quoted.with_columns(line=pl.Series(_find_lines(trees, paragraphs, quoted, sentences))).hstack(origins)


def _make_keys(trees: _Trees, verbs: np.ndarray) -> pl.DataFrame:
    words = trees.words
    spellings = words.rows["form"].str.to_lowercase()
    is_word = spellings.str.contains(r"^[\p{L}\d]").fill_null(False).to_numpy()
    lengths = np.bincount(words.sentence[is_word], minlength=len(trees.paragraph))
    return repeats.make_keys(spellings.hash().to_numpy()[is_word], lengths, trees.paragraph, words.sentence[verbs])


class ExternalParser(Parser):
    """The first document shows the language, and the first batch the habits of the parser's treebank."""

    takes = Gives.PARAGRAPHS
    batch = 120_000  # some seconds' work, so that all cores share a single book

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._language: Language | None = None
        self._first: Callable[[], _Trees] | None = None
        self._lock = threading.Lock()

    def is_suitable(self) -> bool:
        return self.request.parser is not None

    @cached_property
    def _pool(self) -> Pool:
        return _keep_pool(self.request.parser, engines.describe_model(self.request.parser), os.getpid())

    def _make_trees(self, texts: list[str]) -> _Trees:
        parsed = self._pool.call(engines.parse, self.request.parser, list(map(_flatten, texts)), self.request.lines)
        data, name = "".join(parsed).encode() + b"\n", f"the output of {self.request.parser}"
        paragraph = np.repeat(np.arange(len(texts)), [len(_SENTENCE.findall(each)) for each in parsed])
        return _Trees(conllu.read(data, name), paragraph)

    def open(self, first: pl.DataFrame, later: Iterator[pl.DataFrame], name: str) -> tuple[str, Iterator[pl.DataFrame]]:
        if self._language is None:
            declared = self._pool.call(engines.name_language, self.request.parser)
            if named := self.request.language or declared:
                self._language = languages.by_name(named)
            else:
                sample = " ".join(first["text"].head(SAMPLE))[:SAMPLE]
                self._language = languages.recognise(self._make_trees([sample]).words)
        return self._language.code, itertools.chain([first], later)

    def make_job(self, part: pl.DataFrame) -> Job:
        read = partial(self._make_trees, part["text"].to_list())
        if self._first is None:
            self._first = cache(read)
            return partial(self._parse, self._read_first, part)
        return partial(self._parse, read, part)

    def _read_first(self) -> _Trees:
        assert self._first
        with self._lock:
            return self._first()

    @cached_property
    def _habits(self) -> Habits:
        assert self._language
        return conventions.find_habits(self._read_first().words, self._language)

    def _parse(self, read: Callable[[], _Trees], paragraphs: pl.DataFrame, tally: Tally) -> ParsedPart:
        assert self._language
        trees = read()
        words = trees.words
        tally.counts["failed parses"] += len(words.faults)
        rows = tree_parser.read_trees(words, self._language, self._habits, self.request, tally)
        keys = None if self.request.keep_repeats else _make_keys(trees, rows["token"].unique().to_numpy())
        return ParsedPart(rows, words.sentence, words.lengths, partial(_quote, trees, paragraphs), keys)

    def release(self) -> None:
        vars(self).pop("_pool", None)
        _keep_pool.cache_clear()


PARSER = ExternalParser
