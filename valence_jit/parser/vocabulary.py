"""The word types met so far, each analysed once and kept as the arrays that the kernels take."""

import threading
from collections import deque
from functools import cache, partial

import numpy as np
import polars as pl

from valence_jit.kernels.parser import records
from valence_jit.parser import interpreter
from valence_jit.parser.grammar import MORE, trait
from valence_jit.parser.rules import traits as t
from valence_jit.parser.rules.clauses import STAND_INS
from valence_jit.tables import numbering


def _words(rows: pl.DataFrame, offset: int) -> np.ndarray:
    """The records of the words that have these items, the first of which has the number `offset`."""
    starts, traits, cost = numbering.starts(rows["id"].to_numpy()), rows["traits"].to_numpy(), rows["cost"].to_numpy()
    finite = traits & t.FINITE != 0
    verb, other = (np.minimum.reduceat(np.where(kind, cost, records.NEVER), starts[:-1]) for kind in (finite, ~finite))
    best = cost == np.repeat(verb, np.diff(starts))
    likely = np.where(finite, traits * best, (traits & ~t.PERSONAL) * (cost <= interpreter.COSTS.likely))
    fields = np.bitwise_or.reduceat(likely, starts[:-1]), starts[:-1] + offset, starts[1:] + offset, verb - other
    return np.rec.fromarrays(fields, dtype=records.WORD)


def _joined(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """As bytes, since NumPy copies records a field at a time."""
    return np.concatenate([old.view(np.uint8), new.view(np.uint8)]).view(old.dtype, np.ndarray)


class _Analysis:
    """The items of some new words, worked out by the first thread that asks."""

    def __init__(self, tokens: pl.Series) -> None:
        self._lock, self._items = threading.Lock(), cache(partial(interpreter.items, tokens))

    def items(self) -> pl.DataFrame:
        with self._lock:
            return self._items()


class Vocabulary:
    """Several threads may use it at once. Each analyses the words that it is the first to meet."""

    def __init__(self) -> None:
        self._tokens, self._lemmas = numbering.Register(), numbering.Register()
        self._words, self._items = np.empty(0, records.WORD), np.empty(0, records.ITEM)
        self._meeting, self._adding = threading.Lock(), threading.Lock()
        self._waiting: deque[_Analysis] = deque()
        self._lemmas.add(*numbering.codes(pl.Series([""])))
        self._tokens.add(*numbering.codes(pl.Series(STAND_INS)))
        self._met = 0

    def _add(self, rows: pl.DataFrame) -> None:
        rows = rows.with_columns(lemma=self._lemmas.add(*numbering.codes(rows["lemma"])))
        rows = rows.with_columns(marker=pl.col("lemma") * (pl.col("traits") & trait("contracted") != 0))
        traits = pl.col("traits")
        rows = rows.with_columns((traits % MORE).cast(pl.Int64), more_traits=(traits // MORE).cast(pl.Int64))
        items = np.rec.fromarrays([rows[name].to_numpy() for name in records.ITEM.names or ()], dtype=records.ITEM)
        words = _words(rows, len(self._items))
        self._words, self._items = _joined(self._words, words), _joined(self._items, items)

    def look_up(self, numbers: np.ndarray, types: pl.Series) -> tuple[np.ndarray, np.ndarray, np.ndarray, pl.Series]:
        """The word of each token, given its type; and the words, items and lemmas so far, which will never change."""
        with self._meeting:
            numbers, own = self._tokens.add(numbers, types).astype(np.int32), None
            if len(new := self._tokens.values[self._met :]):
                self._waiting.append(own := _Analysis(new))
            needed = self._met = len(self._tokens.values)
        if own:
            own.items()
        with self._adding:
            while len(self._words) < needed:
                self._add(self._waiting[0].items())
                self._waiting.popleft()
            return numbers, self._words, self._items, self._lemmas.values
