"""The segments into which Morfeusz cuts some words, to be tested and picked from. `analyser.py` has the rules."""

from functools import cache

import numpy as np
import polars as pl

from valence_jit.parsers.polish import morfeusz


@cache
def _list_tags() -> pl.Series:
    return pl.Series(morfeusz.list_tags())


@cache
def _find_tags(start: str) -> np.ndarray:
    return _list_tags().str.contains(f"^{start}").to_numpy()


def _split_lines(text: str) -> pl.Series:
    return pl.Series([text]).str.split("\n")[0]


class Segments:
    """Each array has a value for each segment of each word: zrobiłem has zrobił and em."""

    def __init__(self, words: pl.DataFrame) -> None:
        """From a table of `id` and `word`."""
        self._graphs = graphs = morfeusz.analyse(words["word"].to_list(), pl.thread_pool_size())
        self._ids = words["id"].to_numpy()
        self.word = graphs.word  # its row in the table
        self.is_first = graphs.is_first
        self.is_last = graphs.is_last
        self.is_unusual = graphs.is_unusual
        self.is_known = graphs.tag != 0

    def word_has(self, wanted: np.ndarray) -> np.ndarray:
        """For each segment, whether its word has one of those wanted."""
        return np.bincount(self.word[wanted], minlength=len(self._ids))[self.word] > 0

    def is_tagged(self, start: str) -> np.ndarray:
        """`start` is a regular expression."""
        return _find_tags(start)[self._graphs.tag]

    def word_ends_in(self, tag: str) -> np.ndarray:
        return self.word_has(~self.is_first & self.is_tagged(tag))

    def list_interpretations(self, rows: np.ndarray) -> pl.DataFrame:
        """`id lemma tag unusual stem` of some segments that start their words. A whole word has no stem."""
        is_stem = self.is_first & ~self.is_last
        stems = _split_lines("\n" + self._graphs.stems)
        columns = {
            "id": self._ids[self.word[rows]],
            "lemma": _split_lines(self._graphs.lemmas)[rows],
            "tag": _list_tags()[self._graphs.tag[rows]],
            "unusual": self.is_unusual[rows],
            "stem": stems[(is_stem.cumsum() * is_stem)[rows]],
        }
        return pl.DataFrame(columns)
