"""Strings as small integers, so that work is done once for each distinct one and then mapped back."""

import sys
from collections.abc import Sequence
from importlib import import_module

import numpy as np
import polars as pl

MANY = 250_000  # values that are worth loading a kernel for
MANY_IF_LOADED = 2500  # and that are worth calling one for, once Numba is there
FEW = 200_000  # distinct values; that two of so few share a hash of 64 bits has a chance of one in a thousand million
UNKNOWN = -1


def load_kernels() -> None:
    """For a caller with many batches, none of which is large enough to be worth it."""
    import_module("valence_jit.tables.kernels.hashes")


def _is_worth_kernel(values: pl.Series) -> bool:
    is_loaded = "numba" in sys.modules
    return len(values) >= MANY or (is_loaded and len(values) > MANY_IF_LOADED)


def _has_collision(values: pl.Series, numbers: np.ndarray, distinct: pl.Series) -> bool:
    """Whether two different values got one number. They are compared a part at a time, which takes less memory."""
    if len(distinct) <= FEW or len(distinct) == len(values):
        return False
    parts = (slice(start, start + MANY) for start in range(0, len(values), MANY))
    return not all(distinct[numbers[part]].equals(values[part]) for part in parts)


def codes(values: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """Number the distinct values from 0, in the order in which they first appear; and the value of each number."""
    if _is_worth_kernel(values):
        from valence_jit.tables.kernels.hashes import number_hashes

        are_own_hashes = values.dtype in (pl.Int64, pl.UInt64) and not values.has_nulls()
        hashes = values.reinterpret(signed=False) if are_own_hashes else values.hash()
        numbers, firsts = number_hashes(hashes.to_numpy())
        distinct = values[firsts]
        if are_own_hashes or not _has_collision(values, numbers, distinct):
            return numbers, distinct
    distinct = values.unique(maintain_order=True)
    numbered = values.replace_strict(distinct, np.arange(len(distinct)))
    return numbered.cast(pl.Int64).to_numpy(writable=True), distinct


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
    return numbers, pl.DataFrame([own[places] for own, places in zip(values, distinct, strict=True)])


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
    return places[numbers], distinct[order]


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


def find_greatest(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each value, the greatest of its group. Groups have small numbers. This is faster than `reduceat`."""
    greatest = np.full(groups.max(initial=0) + 1, -np.inf, values.dtype)
    np.maximum.at(greatest, groups, values)
    return greatest[groups]


def spans(firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The ranges that have these first numbers and sizes, one after another."""
    places = np.repeat(firsts - np.cumsum(sizes) + sizes, sizes)
    places += np.arange(len(places))
    return places


def find_members(sizes: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Lists of these sizes follow one another. Gives the places of the members of the wanted lists, list by list."""
    firsts = np.cumsum(sizes) - sizes
    return spans(firsts[wanted], sizes[wanted])


class Register:
    """Numbers strings from 0 as they first come, batch after batch. `values` has the string of each number."""

    def __init__(self) -> None:
        self.values = pl.Series(dtype=pl.String)
        self._hashes = np.empty(0, np.uint64)  # of the values, sorted
        self._numbers = np.empty(0, np.int64)  # of the value behind each of those

    def _find(self, strings: pl.Series) -> np.ndarray:
        """The number of each string, or UNKNOWN. It is compared only with the known ones that share its hash."""
        hashes = strings.hash().to_numpy()
        order = np.argsort(hashes)  # sorted ones are found much faster
        low = np.searchsorted(self._hashes, hashes[order], "left")
        high = np.searchsorted(self._hashes, hashes[order], "right")
        places = np.repeat(order, high - low)
        known = self._numbers[spans(low, high - low)]
        is_same = (strings[places] == self.values[known]).to_numpy()
        numbers = np.full(len(strings), UNKNOWN)
        numbers[places[is_same]] = known[is_same]
        return numbers

    def _append(self, new: pl.Series) -> np.ndarray:
        """Give some unknown strings the next numbers, and return those."""
        new = pl.Series(new.to_list(), dtype=pl.String)  # a copy, or it would keep its whole batch alive
        numbers = len(self.values) + np.arange(len(new))
        hashes = new.hash().to_numpy()
        order = np.argsort(hashes)
        places = np.searchsorted(self._hashes, hashes[order])
        self._hashes = np.insert(self._hashes, places, hashes[order])
        self._numbers = np.insert(self._numbers, places, numbers[order])
        self.values = pl.concat([self.values, new], rechunk=True)
        return numbers

    def add(self, numbers: np.ndarray, distinct: pl.Series) -> np.ndarray:
        """The register's numbers for a batch that has been numbered alone, as by `codes`."""
        registered = self._find(distinct)
        unknown = np.flatnonzero(registered == UNKNOWN)
        places, new = codes(distinct[unknown])  # two tokens that have been cut short may be the same
        registered[unknown] = self._append(new)[places]
        return registered[numbers]
