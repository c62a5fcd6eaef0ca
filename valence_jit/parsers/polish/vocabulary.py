"""The word types met so far, each analysed once and kept as the arrays that the kernels take."""

import threading
from collections import deque
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.parsers.polish import interpreter
from valence_jit.parsers.polish.grammar import MORE, trait
from valence_jit.parsers.polish.kernels import records
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.clauses import STAND_INS
from valence_jit.tables import numbering


class Text(NamedTuple):
    """A batch of tokens, with the analyses of all the words met so far. Those will never change."""

    numbers: np.ndarray  # each token's word
    words: np.ndarray  # of WORD
    items: np.ndarray  # of ITEM
    lemmas: pl.Series  # by their numbers


def describe_words(items: np.ndarray, starts: np.ndarray, offset: int) -> np.ndarray:
    """The records of the words whose items begin at `starts`. The first item has the number `offset`."""
    firsts = starts[:-1]
    traits = items["traits"]
    cost = items["cost"]
    is_finite = traits & t.FINITE != 0
    as_verb = np.minimum.reduceat(np.where(is_finite, cost, records.NEVER), firsts)
    as_other = np.minimum.reduceat(np.where(is_finite, records.NEVER, cost), firsts)
    is_likely = np.where(is_finite, cost == np.repeat(as_verb, np.diff(starts)), cost <= interpreter.COSTS.likely)
    telling_traits = np.where(is_finite, traits, traits & ~t.PERSONAL)
    words = np.zeros(len(firsts), records.WORD)
    words["traits"] = np.bitwise_or.reduceat(np.where(is_likely, telling_traits, 0), firsts)
    is_likely_other = ~is_finite & (cost <= np.repeat(as_other, np.diff(starts)) + interpreter.COSTS.likely)
    words["other_mask"] = np.bitwise_or.reduceat(np.where(is_likely_other, items["mask"], 0), firsts)
    words["first"] = firsts + offset
    words["last"] = starts[1:] + offset
    words["doubt"] = as_verb - as_other
    words["category"] = items["category"][firsts]
    first_other = np.minimum.reduceat(np.where(is_finite, len(items) - 1, np.arange(len(items))), firsts)
    words["other_category"] = items["category"][first_other]
    as_opener = np.maximum.reduceat(np.where(traits & t.OPENER != 0, items["keyword"], 0), firsts)
    words["keyword"] = np.where(as_opener, as_opener, np.maximum.reduceat(items["keyword"], firsts))
    return words


class _Records:
    """An array that grows at its end. It has room to spare, so that it is not copied for each batch."""

    def __init__(self, kind: np.dtype) -> None:
        self._room = np.empty(0, np.uint8)  # as bytes, since NumPy copies records a field at a time
        self.values = self._room.view(kind)

    def append(self, new: np.ndarray) -> None:
        """The earlier `values` stay as they are, for the threads that still have them."""
        start = self.values.nbytes
        end = start + new.nbytes
        if end > len(self._room):
            self._room = np.empty(2 * end, np.uint8)
            self._room[:start] = self.values.view(np.uint8)
        self._room[start:end] = new.view(np.uint8)
        self.values = self._room[:end].view(self.values.dtype)


class _Analysis:
    """The items of some new words, worked out by the first thread that asks."""

    def __init__(self, tokens: pl.Series, models: Path) -> None:
        self._tokens = tokens
        self._models = models
        self._items: pl.DataFrame | None = None
        self._lock = threading.Lock()

    def find_items(self) -> pl.DataFrame:
        with self._lock:
            if self._items is None:
                self._items = interpreter.items(self._tokens, self._models)
            return self._items


class Vocabulary:
    """Several threads may use it at once. Each analyses the words that it is the first to meet."""

    def __init__(self, models: Path, affinity_lemmas: pl.Series) -> None:
        self._models = models
        self._rows = affinity_lemmas.to_frame("lemma").with_row_index("row")

        self._meeting = threading.Lock()  # guards the next two
        self._tokens = numbering.Register()
        self._met_count = 0  # of the tokens whose analysis has been asked for
        self._waiting: deque[_Analysis] = deque()  # in order of their tokens; they have no records yet

        self._adding = threading.Lock()  # guards the next three
        self._lemmas = numbering.Register()
        self._words = _Records(records.WORD)
        self._items = _Records(records.ITEM)

        self._lemmas.add(*numbering.codes(pl.Series([""])))
        self._tokens.add(*numbering.codes(pl.Series(STAND_INS)))

    def _find_rows(self, items: pl.DataFrame) -> pl.Series:
        """Each item's row of affinities. A gerund and a participle have their own, and not their verb's."""
        is_derived = pl.col("traits") & (trait("gerund") | trait("participle")) != 0
        has_lemma = pl.col("traits") & (t.NOUN | t.ADJECTIVE | t.FINITE | t.INFINITIVE) != 0
        keys = items.select(lemma=pl.when(is_derived).then("head").when(has_lemma).then("lemma"))
        return keys.join(self._rows, on="lemma", how="left", maintain_order="left")["row"].fill_null(0)

    def _add(self, rows: pl.DataFrame) -> None:
        rows = rows.with_columns(row=self._find_rows(rows), entry=0)
        lemmas = self._lemmas.add(*numbering.codes(rows["lemma"]))
        heads = self._lemmas.add(*numbering.codes(rows["head"].fill_null("")))
        traits = pl.col("traits")
        is_contracted = rows.select(traits & trait("contracted") != 0).to_series().to_numpy()
        rows = rows.with_columns(lemma=np.where(heads > 0, heads, lemmas), marker=lemmas * is_contracted)
        rows = rows.with_columns((traits % MORE).cast(pl.Int64), more_traits=(traits // MORE).cast(pl.Int64))
        items = np.rec.fromarrays([rows[name].to_numpy() for name in records.ITEM.names or ()], dtype=records.ITEM)
        starts = numbering.starts(rows["id"].to_numpy())
        words = describe_words(items, starts, len(self._items.values))
        words["lemma"] = lemmas[starts[:-1]]
        self._words.append(words)
        self._items.append(items)

    def look_up(self, numbers: np.ndarray, types: pl.Series) -> Text:
        """`numbers` has each token's place among the `types`."""
        with self._meeting:
            numbers = self._tokens.add(numbers, types).astype(np.int32)
            new_tokens = self._tokens.values[self._met_count :]
            own = _Analysis(new_tokens, self._models) if len(new_tokens) else None
            if own:
                self._waiting.append(own)
            needed = len(self._tokens.values)
            self._met_count = needed
        if own:
            own.find_items()  # outside both locks, so that threads analyse side by side
        with self._adding:
            while len(self._words.values) < needed:
                self._add(self._waiting[0].find_items())
                self._waiting.popleft()
            return Text(numbers, self._words.values, self._items.values, self._lemmas.values)
