"""How a frame stands against its rivals in a forest. Frames that have the same complements are no rivals."""

from typing import NamedTuple

import numpy as np

from valence_jit.forests.kernels.components import rows_of
from valence_jit.runtime.jit import kernel, record, step

UNSEEN = 0.2  # clauses that every frame is taken to have, since EM knows nothing of those that it has not seen

# The names are keys in models/confidence.json.
FEATURES = record(
    frames="f4",  # in the forest
    share_of_prob="f4",  # that the frames with these complements have together
    share_of_weight="f4",
    share_by_others="f4",  # the same, by their weights and by their counts in the verb's other clauses
    weight_of_longer="f4",  # the share of the rivals that have more complements
    weight_of_shorter="f4",
)


class Rows(NamedTuple):
    """For each row of some forests."""

    probs: np.ndarray  # a repeated row has a negative number
    weights: np.ndarray
    pairs: np.ndarray  # the number of its verb and frame


class Pairs(NamedTuple):
    """For each pair of a verb and a frame."""

    counts: np.ndarray  # as EM expects them
    kinds: np.ndarray  # the number of its verb and its complements
    sizes: np.ndarray  # in complements


@step
def _compare(found: np.record, own: int, starts: np.ndarray, forest: int, rows: Rows, pairs: Pairs) -> None:
    total_weight = 0.0
    total_support = 0.0
    for row in rows_of(starts, forest):
        if rows.probs[row] < 0:
            continue
        pair = rows.pairs[row]
        weight = rows.weights[row]
        support = weight * (max(pairs.counts[pair] - rows.probs[row], 0.0) + UNSEEN)
        is_same = pairs.kinds[pair] == pairs.kinds[own]
        found.frames += 1
        found.share_of_prob += rows.probs[row] * is_same
        found.share_of_weight += weight * is_same
        found.share_by_others += support * is_same
        found.weight_of_longer += weight * (pairs.sizes[pair] > pairs.sizes[own])
        found.weight_of_shorter += weight * (pairs.sizes[pair] < pairs.sizes[own])
        total_weight += weight
        total_support += support
    found.share_of_weight /= total_weight
    found.weight_of_longer /= total_weight
    found.weight_of_shorter /= total_weight
    found.share_by_others /= total_support


@kernel
def describe(features: np.ndarray, wanted: np.ndarray, starts: np.ndarray, rows: Rows, pairs: Pairs) -> None:
    """Write the FEATURES of the `wanted` rows, which are in order."""
    forest = 0
    for place in range(len(wanted)):
        while starts[forest + 1] <= wanted[place]:
            forest += 1
        _compare(features[place], rows.pairs[wanted[place]], starts, forest, rows, pairs)
