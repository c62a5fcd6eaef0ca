"""Strings as small integers, so that work is done once for each distinct one and then mapped back."""

import sys
from collections.abc import Sequence

import numpy as np
import polars as pl

MANY = 250_000  # values that are worth loading a kernel for
FEW = 4000  # distinct values; that two of so few share a hash has a chance under one in a million million


def codes(values: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """Number the distinct values from 0, in the order in which they first appear; and the value of each number."""
    if len(values) >= MANY or (len(values) > MANY / 100 and "numba" in sys.modules):
        from valence_jit.kernels.hashes import number_hashes

        numbers, firsts = number_hashes(values.hash().to_numpy())
        distinct = values.gather(firsts)
        parts = (slice(start, start + MANY) for start in range(0, len(values), MANY))
        may_collide = FEW < len(distinct) < len(values)
        if not may_collide or all(distinct[numbers[part]].equals(values[part]) for part in parts):
            return numbers, distinct
    distinct = values.unique(maintain_order=True)
    return values.replace_strict(distinct, np.arange(len(distinct))).cast(pl.Int64).to_numpy(writable=True), distinct


def combinations(columns: Sequence[np.ndarray], sizes: Sequence[int]) -> tuple[np.ndarray, tuple[np.ndarray, ...]]:
    """`codes` for the rows of several columns of numbers, each under its size. The distinct rows come as columns."""
    numbers, distinct = codes(pl.Series(np.ravel_multi_index(tuple(columns), sizes)))
    return numbers, np.unravel_index(distinct.to_numpy(), sizes)


def distinct_rows(rows: pl.DataFrame) -> tuple[np.ndarray, pl.DataFrame]:
    """`codes` for the rows of a table of two or three columns."""
    if rows.is_empty():
        return np.empty(0, np.int64), rows
    columns, values = zip(*map(codes, rows), strict=True)
    numbers, distinct = combinations(columns, list(map(len, values)))
    return numbers, pl.DataFrame([own.gather(places) for own, places in zip(values, distinct, strict=True)])


def add_up(keys: pl.DataFrame, counts: pl.Series | None = None) -> pl.DataFrame:
    """The distinct rows of some strings, each with the sum of its whole `count`s. It is much faster than grouping."""
    numbers, distinct = distinct_rows(keys)
    sums = np.zeros(distinct.height, np.int64)
    np.add.at(sums, numbers, 1 if counts is None else counts.cast(pl.Int64).to_numpy())
    return distinct.with_columns(count=sums)


def runs(values: pl.Series) -> tuple[np.ndarray, pl.Series, np.ndarray]:
    """The `codes` of the runs of equal values, and the size of each run."""
    sizes, firsts = values.rle().struct.unnest()
    return *codes(firsts.alias(values.name)), sizes.to_numpy()


def groups(values: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """The same as `codes`, found more quickly where equal values are mostly adjacent."""
    numbers, distinct, sizes = runs(values)
    return np.repeat(numbers, sizes), distinct


def ranks(numbers: np.ndarray, distinct: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """What `codes` gives, numbered anew in sorted order."""
    order = distinct.arg_sort().to_numpy()
    places = np.empty(len(order), np.int64)
    places[order] = np.arange(len(order))
    return places[numbers], distinct.gather(order)


def compact(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct ones among small numbers, and the place of each number among those."""
    is_present = np.zeros(int(numbers.max(initial=0)) + 1, bool)
    is_present[numbers] = True
    distinct = np.flatnonzero(is_present)
    places = np.empty(len(is_present), np.int64)
    places[distinct] = np.arange(len(distinct))
    return distinct, places.take(numbers)


def starts(numbers: np.ndarray) -> np.ndarray:
    """Where each run of equal numbers starts, and where the last one ends."""
    return np.flatnonzero(np.concatenate([[True], numbers[1:] != numbers[:-1], [True]]))[: len(numbers) + 1]


def spans(firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The ranges that have these first numbers and sizes, one after another."""
    return np.repeat(firsts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())


def join_words(numbers: np.ndarray, words: pl.Series, owners: np.ndarray, joint: str = " ") -> pl.Series:
    """For each run of equal owners, the words that have its numbers, joined. It is much faster than grouping them."""
    if not len(numbers):
        return words.clear()
    is_last = np.append(owners[1:] != owners[:-1], True)
    with_ends = pl.concat([words + joint, words + "\n"], rechunk=True)
    lines = with_ends.gather(numbers + len(words) * is_last).str.join()
    return lines.str.split("\n").explode()[:-1]


def fill_cells(cells: pl.Series, owners: np.ndarray, size: int, empty: str) -> pl.Series:
    """For each owner from 0 to `size`, its cell as `join_words` gave it, or else `empty`. `owners` is sorted."""
    return pl.Series([empty]).new_from_index(0, size).scatter(owners[starts(owners)[:-1]], cells)


class Register:
    """Numbers strings from 0 as they first come, batch after batch. `values` has the string of each number."""

    def __init__(self) -> None:
        self.values = pl.Series(dtype=pl.String)
        self._hashes, self._numbers = np.empty(0, np.uint64), np.empty(0, np.int64)  # in order of hash

    def add(self, numbers: np.ndarray, distinct: pl.Series) -> np.ndarray:
        """The register's numbers for a batch that `codes` has numbered alone.

        Only the known strings that share a hash with one of the batch are looked at, however many are known.
        """
        hashes = np.sort(distinct.hash().to_numpy())
        low, high = (np.searchsorted(self._hashes, hashes[starts(hashes)[:-1]], side) for side in ("left", "right"))
        met = self._numbers[spans(low, high - low)]
        own, seen = codes(pl.concat([self.values.gather(met), distinct]))
        new = pl.Series(seen[len(met) :].to_list(), dtype=pl.String)  # a copy, or it would keep its whole batch alive
        order = np.argsort(hashes := new.hash().to_numpy())
        places, first = np.searchsorted(self._hashes, hashes[order]), len(self.values)
        self._hashes = np.insert(self._hashes, places, hashes[order])
        self._numbers = np.insert(self._numbers, places, first + order)
        self.values = pl.concat([self.values, new], rechunk=True)
        return np.append(met, first + np.arange(len(new)))[own[len(met) :]][numbers]
