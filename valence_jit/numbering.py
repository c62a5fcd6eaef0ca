"""Strings as small integers, so that work is done once for each distinct one and then mapped back."""

import numpy as np
import polars as pl


def codes(values: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """A code for each string, and the string of each code. Codes may differ from run to run."""
    categories = pl.Categories.random()
    coded = values.cast(pl.Categorical(categories))
    return coded.to_physical().to_numpy().astype(np.int64), categories.to_series()


def groups(values: pl.Series) -> np.ndarray:
    """Number the distinct values from 0, in the order in which they first appear. Quickest where equals are adjacent."""
    runs = values.rle_id().to_numpy().astype(np.int64)
    heads = values.gather(starts(runs)[:-1])
    hashes = np.sort(heads.hash().to_numpy())
    if (hashes[1:] != hashes[:-1]).all():
        return runs
    first = pl.int_range(pl.len()).alias("first")
    return (
        heads.alias("value")
        .to_frame()
        .with_columns(first)
        .select(pl.min("first").over("value").rank("dense") - 1)
        .to_series()
        .to_numpy()
        .astype(np.int64)[runs]
    )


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
