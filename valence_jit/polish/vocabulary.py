"""The word types met so far, each analysed once and kept as the arrays that the kernels take."""

import contextlib
import itertools
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence

import numpy as np
import polars as pl

from valence_jit.kernels import records
from valence_jit.polish import interpreter

MANY = 3000  # new words that are worth a process of their own


class Vocabulary:
    """The analyser holds Python's lock, so many words at once go to a helper process, which leaves our threads free."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._lemmas = {"": 0}
        self._words, self._items, self._names = np.empty(0, records.WORD), np.empty(0, records.ITEM), pl.Series([""])
        self._lock = threading.Lock()
        self._helper: subprocess.Popen[bytes] | None = None
        self._add(records.STAND_INS)

    def _analysed(self, tokens: Sequence[str]) -> interpreter.Analyses:
        if len(tokens) >= MANY and pl.thread_pool_size() > 1:
            try:
                if not self._helper:
                    start = f"import sys; sys.path = {sys.path!r}; import {interpreter.__name__} as it; it.serve()"
                    self._helper = subprocess.Popen(
                        [sys.executable, "-c", start],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=subprocess.DEVNULL,
                    )
                assert self._helper.stdin and self._helper.stdout
                pickle.dump(tokens, self._helper.stdin)
                self._helper.stdin.flush()
                return pickle.load(self._helper.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._dismiss()  # whatever stopped it will show here, or else the work is done here
        return interpreter.analyse(tokens)

    def _dismiss(self) -> None:
        if self._helper:
            self._helper.kill()
            with contextlib.suppress(OSError):
                self._helper.communicate()
            self._helper = None

    def rest(self) -> None:
        """End the helper. It also ends by itself when this process does, however that happens."""
        with self._lock:
            self._dismiss()

    def _add(self, tokens: Sequence[str]) -> None:
        words, items, lemmas = self._analysed(tokens)
        new = [lemma for lemma in lemmas if lemma not in self._lemmas]
        self._lemmas.update(zip(new, itertools.count(len(self._lemmas))))
        self._numbers.update(zip(tokens, itertools.count(len(self._words))))
        numbers = np.fromiter(map(self._lemmas.__getitem__, lemmas), np.int32)
        items["lemma"], items["marker"] = numbers[items["lemma"]], numbers[items["marker"]]
        words["first"], words["last"] = words["first"] + len(self._items), words["last"] + len(self._items)
        self._words, self._items = np.concatenate([self._words, words]), np.concatenate([self._items, items])
        self._names = pl.concat([self._names, pl.Series(new, dtype=pl.String)], rechunk=True)

    def look_up(self, tokens: list[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray, pl.Series]:
        """The numbers of these word types; and the words, items and lemmas as they stand, which will never change."""
        numbers = np.fromiter(map(self._numbers.get, tokens, itertools.repeat(-1)), np.int32)
        unknown = [tokens[i] for i in np.flatnonzero(numbers < 0).tolist()]
        with self._lock:
            self._add([token for token in dict.fromkeys(unknown) if token not in self._numbers])
            numbers[numbers < 0] = [self._numbers[token] for token in unknown]
            return numbers, self._words, self._items, self._names
