"""Repeated text counts once: a footer, a retweet, a clause that every contract has. Nie wiem may recur.

Each sentence gets keys, which are hashes of its words with or without their neighbours. It is a repeat if one of its
keys has come before.
"""

import os
import tempfile
import weakref
from typing import IO

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.parsers.clause_numbers import SENTENCE
from valence_jit.tables import numbering

LONG = 6  # words; so many in a row seldom recur by chance
SHORTEST_PARAGRAPH = 4  # words, of one that counts once
MOST_HELD = 4_000_000  # keys in memory, of 8 bytes each
COUNTED_AS = "repeated clauses"
# Sentences that have the same `owner` are no repeats of each other: all those of a paragraph have its key.
KEYS = pl.Schema({"key": pl.UInt64, "sentence": pl.Int32, "owner": pl.Int32, "clauses": pl.Int32})
_BASE = 0x9E3779B97F4A7C15  # any odd number


def make_keys(words: np.ndarray, lengths: np.ndarray, paragraph: np.ndarray, verbs: np.ndarray) -> pl.DataFrame:
    """The KEYS of the sentences that have clauses.

    `words` has a hash for each word of a batch. Each sentence has its length and its paragraph, and `verbs` has the
    sentence of each clause. A short sentence is known by its paragraph, and by itself with the words on either side.
    """
    clauses = np.bincount(verbs, minlength=len(lengths))
    own = np.flatnonzero(clauses)
    bounds = np.append(0, np.cumsum(lengths))
    start, end = bounds[own], bounds[own + 1]
    first, last = (bounds[np.searchsorted(paragraph, paragraph[own], side)] for side in ("left", "right"))
    later = bounds.take(np.searchsorted(bounds, start + LONG), mode="clip")
    earlier = bounds.take(np.searchsorted(bounds, end - LONG, "right") - 1, mode="clip")
    is_short = end - start < LONG
    choices = [
        (~is_short, start, end),
        (is_short & (last - first >= SHORTEST_PARAGRAPH), first, last),
        (is_short & (start + LONG <= last), start, later),
        (is_short & (end - LONG >= first), earlier, end),
    ]
    chosen = np.concatenate([np.flatnonzero(is_chosen) for is_chosen, _, _ in choices])
    starts, ends = (np.concatenate([choice[side][choice[0]] for choice in choices]) for side in (1, 2))

    # The nth word of a span counts with the nth power of _BASE, all modulo 2 ** 64.
    sums = np.append(np.uint64(0), np.cumsum(words * np.full(len(words), _BASE, np.uint64).cumprod()))
    inverses = np.full(len(words), pow(_BASE, -1, 1 << 64), np.uint64).cumprod()
    sentence = own[chosen]
    owner = np.where(is_short[chosen], -1 - paragraph[sentence], sentence)
    keys = pl.DataFrame(
        [(sums[ends] - sums[starts]) * inverses[starts], sentence, owner, clauses[sentence]], KEYS, orient="col"
    )
    return keys.sort("key", "sentence")


def _is_among(keys: np.ndarray, known: np.ndarray) -> np.ndarray:
    return known.take(np.searchsorted(known, keys), mode="clip") == keys


class Seen:
    """The keys so far, in sorted runs. The long runs lie in a file that has no name, so memory stays flat."""

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self._folder = folder
        self._held: list[np.ndarray] = []  # each is shorter than half the one before
        self._file: IO[bytes] | None = None
        self._written: list[tuple[int, int]] = []  # each run's place in the file, and its length

    def _write(self, run: np.ndarray) -> None:
        try:
            if not self._file:
                self._file = tempfile.TemporaryFile(dir=self._folder)  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._written.append((self._file.seek(0, os.SEEK_END), len(run)))
            self._file.write(run.data)
            self._file.flush()
        except OSError as error:
            place = self._folder or tempfile.gettempdir()
            raise InputError(f"{place}: {error.strerror}; make room there, or set TMPDIR") from None

    def _add(self, keys: np.ndarray) -> np.ndarray:
        """Which of some distinct keys, in order, are known already."""
        is_known = np.zeros(len(keys), bool)
        for run in self._held:
            is_known |= _is_among(keys, run)
        for offset, length in self._written:
            assert self._file
            is_known |= _is_among(keys, np.memmap(self._file, np.uint64, "r", offset, length))
        run = keys[~is_known]
        while self._held and len(self._held[-1]) <= 2 * len(run):
            run = np.sort(np.append(self._held.pop(), run), kind="stable")
        if len(run) > MOST_HELD // 2:
            self._write(run)
        elif len(run):
            self._held.append(run)
        return is_known

    def find_repeats(self, keys: pl.DataFrame) -> pl.DataFrame:
        """`sentence clauses`, for those of a batch that have come before. Batches must come in the corpus's order."""
        hashes, owner = keys["key"].to_numpy(), keys["owner"].to_numpy()
        starts = numbering.starts(hashes)
        sizes, firsts = np.diff(starts), starts[:-1]
        is_repeat = np.repeat(self._add(hashes[firsts]), sizes) | (owner != np.repeat(owner[firsts], sizes))
        return keys.select("sentence", "clauses").filter(is_repeat).unique()


def drop(rows: pl.DataFrame, sentences: np.ndarray) -> pl.DataFrame:
    """The parses of a batch without those of some sentences."""
    if not len(sentences):
        return rows
    return rows.filter(~np.isin(rows["clause"].to_numpy() // SENTENCE - 1, sentences, kind="table"))
