"""The choice of a row from each forest."""

import numpy as np

from valence_jit.forests.kernels.components import rows_of
from valence_jit.runtime.jit import as_int64, kernel, step
from valence_jit.tables.kernels.hashes import mix

TIE = 1e-9  # probabilities this close, relatively, are equal
MOST_DRAWS = 1_000_000  # for one forest; a greater or fractional count is shared out among fewer


@kernel
def find_open_rows(starts: np.ndarray, probs: np.ndarray, share: float) -> tuple[np.ndarray, np.ndarray]:
    """Which rows have at least a share of their forest's greatest probability, and the `starts` of those rows alone.

    A row with a negative number has not even a share of 0.
    """
    is_open = np.empty(len(probs), np.bool_)
    open_starts = np.zeros(len(starts), np.int64)
    for forest in range(len(starts) - 1):
        greatest = 0.0
        for row in rows_of(starts, forest):
            greatest = max(greatest, probs[row])
        end = open_starts[forest]
        for row in rows_of(starts, forest):
            is_open[row] = probs[row] >= share * greatest
            end += is_open[row]
        open_starts[forest + 1] = end
    return is_open, open_starts


@step
def _list_candidates(probs: np.ndarray, lengths: np.ndarray, first: int, last: int, rows: np.ndarray, size: int) -> int:
    """Append to rows[:size] the shortest of the likeliest rows of a forest. Returns the new size."""
    least = 0.0
    for row in range(first, last):
        least = max(least, probs[row] * (1 - TIE))
    end = size
    for row in range(first, last):
        if probs[row] >= least:
            if end > size and lengths[row] < lengths[rows[size]]:
                end = size
            if end == size or lengths[row] == lengths[rows[size]]:
                rows[end] = row
                end += 1
    return end


@step
def _draw(seed: int, key: np.uint64, turn: int, choices: int) -> int:
    code = mix(mix(mix(mix(np.uint64(1), seed), key), turn), 0)
    return as_int64(code % np.uint64(choices))


@kernel
def choose(
    starts: np.ndarray,
    probs: np.ndarray,
    lengths: np.ndarray,
    counts: np.ndarray,
    first_equals: np.ndarray,
    keys: np.ndarray,
    seed: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Rows among the shortest of each forest's likeliest, and how much of the forest's count each of them drew.

    A draw depends on the seed, on the key of the forest's class of equals and on how many draws the class has had.
    So a forest with count n draws just what n equal forests would.
    """
    rows = np.empty(len(probs), np.int64)
    won = np.empty(len(probs))
    turns = np.zeros(len(counts), np.int64)  # these, like `keys`, are kept at the first forest of each class
    size = 0
    for forest in range(len(counts)):
        leader = first_equals[forest]
        start = size
        end = _list_candidates(probs, lengths, starts[forest], starts[forest + 1], rows, start)
        if end == start + 1:
            won[size] = counts[forest]
            size += 1
            continue
        won[start:end] = 0
        draws = max(1, min(int(counts[forest]), MOST_DRAWS))
        for turn in range(turns[leader], turns[leader] + draws):
            won[start + _draw(seed, keys[leader], turn, end - start)] += 1
        turns[leader] += draws
        for k in range(start, end):
            if won[k]:
                rows[size] = rows[k]
                won[size] = won[k] * counts[forest] / draws
                size += 1
    return rows[:size], won[:size]
