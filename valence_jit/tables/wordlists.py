"""Cells that list words, such as the phrases of a reading: taken apart into numbers, and put together from them."""

import sys
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.tables import numbering

MANY_BYTES = 1_000_000  # of cells that are worth compiling a kernel for, if Numba is loaded already
WORD_BYTES = 16  # about


class Lists(NamedTuple):
    numbers: np.ndarray  # of the words of all the cells, one cell after another
    words: pl.Series  # by those numbers
    sizes: np.ndarray  # of each cell, in words

    @classmethod
    def of(cls, lists: pl.Series) -> "Lists":
        """From a column of lists of strings."""
        return cls(*numbering.codes(lists.explode().drop_nulls()), lists.list.len().to_numpy().astype(np.int64))

    @property
    def firsts(self) -> np.ndarray:
        """Where each cell's words start among the `numbers`."""
        return np.cumsum(self.sizes) - self.sizes

    def take(self, cells: np.ndarray) -> "Lists":
        """The lists of some cells, which may be repeated."""
        sizes = self.sizes[cells]
        if not _is_worth_kernel(WORD_BYTES * len(cells)):
            return Lists(self.numbers[numbering.find_members(self.sizes, cells)], self.words, sizes)
        from valence_jit.tables.kernels import strings

        starts = np.append(0, np.cumsum(self.sizes))
        return Lists(strings.copy_strings(self.numbers, starts, cells), self.words, sizes)


def _is_worth_kernel(size: int) -> bool:
    return size >= MANY_BYTES and "numba" in sys.modules


def _to_bytes(strings: pl.Series, joint: str) -> tuple[np.ndarray, np.ndarray]:
    """The bytes of the strings, each with the joint after it; and where each starts, and the last one ends."""
    text = strings.extend_constant("", 1).str.join(joint).cast(pl.Binary).item()
    sizes = strings.str.len_bytes().to_numpy().astype(np.int64) + len(joint)
    return np.frombuffer(text, np.uint8), np.append(0, np.cumsum(sizes))


def _read_words(text: np.ndarray) -> pl.Series:
    """The words of some bytes, in which each has a space after it."""
    return pl.Series([text[:-1].tobytes()]).cast(pl.String).str.split(" ")[0]


def read_lines(text: np.ndarray) -> pl.Series:
    """The lines of some bytes that hold no tab. It is twice as fast as splitting a string."""
    table = pl.read_csv(b"line\n" + text.data, separator="\t", quote_char=None, infer_schema=False)
    return table.to_series().fill_null("").rechunk()


def split(cells: pl.Series) -> Lists:
    """Each space parts two words, which may be empty. No cell may be null.

    The kernel makes strings of the distinct words only. A batch has about `numbering.FEW`, so hashes tell them apart.
    """
    if not _is_worth_kernel(int(cells.str.len_bytes().cast(pl.Int64).sum())):
        return Lists.of(cells.str.split(" "))
    from valence_jit.tables.kernels import hashes, strings

    text, cell_starts = _to_bytes(cells, " ")
    count = np.count_nonzero(text == strings.SPACE)
    codes, starts = np.empty(count, np.uint64), np.empty(count + 1, np.int64)
    sizes = strings.hash_words(text, cell_starts[1:], codes, starts)
    numbers, firsts = hashes.number_hashes(codes)
    return Lists(numbers, _read_words(strings.copy_strings(text, starts, firsts)), sizes)


def join(numbers: np.ndarray, words: pl.Series, owners: np.ndarray, joint: str = " ") -> pl.Series:
    """For each run of equal owners, the words that have its numbers, joined. It is much faster than grouping them."""
    if not len(numbers):
        return words.clear()
    is_last = np.append(owners[1:] != owners[:-1], True)
    with_ends = pl.concat([words + joint, words + "\n"], rechunk=True)
    pieces = numbers + len(words) * is_last
    if not _is_worth_kernel(WORD_BYTES * len(pieces)):
        return with_ends[pieces].str.join().str.split("\n").explode()[:-1]
    from valence_jit.tables.kernels import strings

    return read_lines(strings.copy_strings(*_to_bytes(with_ends, ""), pieces.astype(np.uint32)))


def fill_cells(cells: pl.Series, owners: np.ndarray, size: int, empty: str) -> pl.Series:
    """For each owner from 0 to `size`, its cell as `join` gave it, or else `empty`. `owners` is sorted."""
    return pl.Series([empty]).new_from_index(0, size).scatter(owners[numbering.starts(owners)[:-1]], cells)


def spell_if(wanted: np.ndarray, mark: str) -> pl.Series:
    return pl.Series(["", mark])[wanted.astype(np.uint32)]
