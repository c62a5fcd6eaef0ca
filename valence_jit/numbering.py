"""Strings as small integers, so that work is done once for each distinct one and then mapped back."""

import sys

import numpy as np
import polars as pl

MANY = 250_000  # values that are worth loading a kernel for


def codes(values: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """Number the distinct values from 0, in the order in which they first appear; and the value of each number."""
    if len(values) >= MANY or (len(values) > MANY / 100 and "numba" in sys.modules):
        from valence_jit.kernels.hashes import numbered

        numbers, firsts = numbered(values.hash().to_numpy())
        distinct = values.gather(firsts)
        if len(distinct) == len(values) or (distinct.gather(numbers) == values).all():  # no two hashes collided
            return numbers, distinct
    distinct = values.unique(maintain_order=True)
    return values.replace_strict(distinct, np.arange(len(distinct))).cast(pl.Int64).to_numpy(writable=True), distinct


def groups(values: pl.Series) -> np.ndarray:
    """The numbers of `codes`, found more quickly where equal values are mostly adjacent."""
    runs = values.rle_id().to_numpy()
    return codes(values.gather(starts(runs)[:-1]))[0][runs]


def compact(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct ones among small numbers, and the place of each number among those."""
    present = np.bincount(numbers) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[numbers]


def starts(numbers: np.ndarray) -> np.ndarray:
    """Where each run of equal numbers starts, and where the last one ends."""
    return np.flatnonzero(np.concatenate([[True], numbers[1:] != numbers[:-1], [True]]))[: len(numbers) + 1]


def spans(firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The ranges that have these first numbers and sizes, one after another."""
    return np.repeat(firsts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
