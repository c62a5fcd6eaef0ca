"""Morfeusz's own answers for many words at once, as arrays. `analyser.py` makes interpretations of them."""

import re
import threading
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from valence_jit.errors import InputError

_UNUSUAL = re.compile(r"daw\.|przest\.|arch\.|rzad\.|gwar\.|reg\.|indyw\.|środ\.|niepopr\.")
_LOCK = threading.Lock()  # the analyser is for one thread at a time


@cache
def _load_analyser() -> tuple[Any, Any]:
    """The package, and the one analyser: each instance leaks its memory."""
    try:
        import morfeusz2
    except ImportError:
        raise InputError("parsing Polish text needs morfeusz2, which is not installed; give CoNLL-U instead") from None
    return morfeusz2, morfeusz2.Morfeusz(praet="composite", aggl="permissive", generate=False)._morfeusz_obj


@cache
def _list_tags() -> pl.Series:
    names = _load_analyser()[1].getIdResolver()
    return pl.Series([names.getTag(number) for number in range(names.getTagsCount())])


@cache
def _find_tags(start: str) -> np.ndarray:
    return _list_tags().str.starts_with(start).to_numpy()


@cache
def _is_unusual(number: int) -> bool:
    labels = _load_analyser()[1].getIdResolver().getLabels(number)
    return bool(labels) and all(_UNUSUAL.search(label) for label in labels)


class Segments:
    """The analyser's graphs of some words, a row for each edge: zrobiłem has zrobił and em.

    Morfeusz's Python wrapper takes longer than the analysis, so this goes under it.
    """

    def __init__(self, words: pl.DataFrame) -> None:
        with _LOCK:
            package, analyser = _load_analyser()
            self._core = package._morfeusz2
            graph = package.InterpsList()
            analyse, size, pop = self._core._Morfeusz_analyse, self._core.InterpsList_size, self._core.InterpsList_pop
            handle, found = analyser.this, graph.this
            # `analyse` appends to the graph and returns None.
            ends = np.array([analyse(handle, word, found) or size(found) for word in words["word"].to_list()], np.int64)
            self._edges = np.fromiter((pop(found).this for _ in range(size(found))), object)[::-1]
        sizes = np.diff(ends, prepend=0)
        self.word = np.repeat(np.arange(words.height), sizes)  # the row of each segment's word
        self._ids = words["id"].to_numpy()
        start, end, tag = (np.array(self.read(name), np.int64) for name in ("startNode", "endNode", "tagId"))
        self.is_first = start == start[(ends - sizes)[self.word]]  # nodes may be numbered on from the word before
        self.is_last = end == end[ends[self.word] - 1]
        self.is_known = tag != 0
        self.is_unusual = np.array(list(map(_is_unusual, self.read("labelsId"))), bool)
        self._tags = tag

    def read(self, field: str, rows: np.ndarray | slice = slice(None)) -> list[Any]:
        return list(map(getattr(self._core, f"MorphInterpretation_{field}_get"), self._edges[rows]))

    def word_has(self, wanted: np.ndarray) -> np.ndarray:
        """For each segment, whether its word has one of those wanted."""
        return np.bincount(self.word[wanted], minlength=len(self._ids))[self.word] > 0

    def is_tagged(self, start: str) -> np.ndarray:
        return _find_tags(start)[self._tags]

    def word_ends_in(self, tag: str) -> np.ndarray:
        return self.word_has(~self.is_first & self.is_tagged(tag))

    def list_interpretations(self, rows: np.ndarray) -> pl.DataFrame:
        lemmas = [text.partition(":")[0] or ":" for text in self.read("_lemma", rows)]
        return pl.DataFrame(
            {
                "id": self._ids[self.word[rows]],
                "lemma": pl.Series(lemmas, dtype=pl.String),
                "tag": _list_tags().gather(self._tags[rows]),
                "unusual": self.is_unusual[rows],
            }
        )
