"""The word types met so far, each analysed once and kept as the arrays that the kernels take."""

import contextlib
import pickle
import subprocess
import sys
import threading
from subprocess import DEVNULL, PIPE

import numpy as np
import polars as pl

from valence_jit import numbering
from valence_jit.kernels import records
from valence_jit.polish import interpreter

MANY = 3000  # new words that are worth a process of their own


class Vocabulary:
    """The analyser holds Python's lock, so many words at once go to a helper process, which leaves our threads free."""

    def __init__(self) -> None:
        self._tokens, self._lemmas = pl.Series(dtype=pl.String), pl.Series([""])
        self._words, self._items = np.empty(0, records.WORD), np.empty(0, records.ITEM)
        self._lock = threading.Lock()
        self._helper: subprocess.Popen[bytes] | None = None
        self.look_up(pl.Series(records.STAND_INS))

    def _analysed(self, tokens: list[str]) -> list[interpreter.Analyses]:
        if len(tokens) >= MANY and pl.thread_pool_size() > 1:
            own = len(tokens) // 2 if len(tokens) > len(self._tokens) / 4 else 0  # at first, all else waits for this
            try:
                if not self._helper:
                    start = f"import sys; sys.path = {sys.path!r}; import {interpreter.__name__} as it; it.serve()"
                    self._helper = subprocess.Popen(
                        [sys.executable, "-c", start], stdin=PIPE, stdout=PIPE, stderr=DEVNULL
                    )
                assert self._helper.stdin and self._helper.stdout
                pickle.dump(tokens[own:], self._helper.stdin)
                self._helper.stdin.flush()
                return [interpreter.analyse(tokens[:own]), pickle.load(self._helper.stdout)]
            except (OSError, EOFError, pickle.UnpicklingError):
                self._dismiss()  # whatever stopped it will show here, or else the work is done here
        return [interpreter.analyse(tokens)]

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

    def look_up(self, tokens: pl.Series) -> tuple[np.ndarray, np.ndarray, np.ndarray, pl.Series]:
        """The numbers of these word types; and the words, items and lemmas as they stand, which will never change."""
        with self._lock:
            numbers, known = numbering.codes(pl.concat([self._tokens, tokens], rechunk=True))
            for words, items, lemmas in self._analysed(known[len(self._tokens) :].to_list()):
                codes, self._lemmas = numbering.codes(pl.concat([self._lemmas, pl.Series(lemmas)], rechunk=True))
                codes = codes[-len(lemmas) :]
                items["lemma"], items["marker"] = codes[items["lemma"]], codes[items["marker"]]
                words["first"], words["last"] = words["first"] + len(self._items), words["last"] + len(self._items)
                self._words, self._items = np.concatenate([self._words, words]), np.concatenate([self._items, items])
            self._tokens = known
            return numbers[len(numbers) - len(tokens) :].astype(np.int32), self._words, self._items, self._lemmas
