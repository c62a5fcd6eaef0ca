"""Verbs that may share their frames: by spelling, and by how the corpus uses them.

Each function gives pairs as three arrays: a target verb, another verb from a pool, and how much that one counts.
"""

from collections.abc import Sequence

import numpy as np

Pairs = tuple[np.ndarray, np.ndarray, np.ndarray]
SPAN = 8  # alphabetical neighbours that are looked at on each side
NEAREST = 25  # verbs with the most similar profile
PAIRS = 500  # that are compared at a time, so that they stay in the cache
FULL_START = 7  # shared letters, beyond which more add no weight
FREE_LETTERS = 2  # that may differ at no cost
SHARPNESS = 3  # how fast closeness falls with the angle between two profiles
LETTERS = 24  # of a lemma that are compared


def _list_neighbours(keys: np.ndarray, targets: np.ndarray, pool: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    order = pool[np.argsort(keys[pool], kind="stable")]
    places = np.searchsorted(keys[order], keys[targets])[:, None] + np.arange(-SPAN, SPAN + 1)
    rows, columns = np.nonzero((places >= 0) & (places < len(order)))
    return targets[rows], order[places[rows, columns]]


def _cut_pairs(count: int) -> list[slice]:
    """At least one part, even of no pairs."""
    return [slice(first, first + PAIRS) for first in range(0, count + 1, PAIRS)]


def same_key(words: Sequence[str], targets: np.ndarray, pool: np.ndarray) -> Pairs:
    _, keys = np.unique(np.array(words, f"U{LETTERS}"), return_inverse=True)
    a, b = _list_neighbours(keys, targets, pool)
    return a, b, (keys[a] == keys[b]) * 1.0


def same_start(words: Sequence[str], targets: np.ndarray, pool: np.ndarray, least: int) -> Pairs:
    """Each shared letter doubles the weight, and each that differs halves it."""
    keys = np.array(words, f"U{LETTERS}")
    letters = keys.view(np.uint32).reshape(-1, LETTERS)
    a, b = _list_neighbours(keys, targets, pool)
    lengths = np.strings.str_len(keys)
    shorter = np.minimum(lengths[a], lengths[b])
    parts = _cut_pairs(len(a))
    shared = np.concatenate([(letters.take(a[part], 0) != letters.take(b[part], 0)).argmax(1) for part in parts])
    shared = np.where((shared == 0) & (letters[a, 0] == letters[b, 0]), shorter, shared)  # no letter differs
    too_few = np.maximum(FULL_START - shared, 0)
    too_many = np.maximum(shorter - shared - FREE_LETTERS, 0)
    return a, b, (shared >= least) * np.exp2(-too_few - too_many)


def similar_use(profiles: np.ndarray, targets: np.ndarray, pool: np.ndarray) -> Pairs:
    """Of equally near verbs the first are taken: left to NumPy, the choice would depend on the processor."""
    count, nearest = min(NEAREST + 1, len(pool)), []
    for part in np.array_split(targets, len(targets) // 1000 + 1):
        distances = np.rint(profiles[part] @ profiles[pool].T * -1e9) * len(pool) + np.arange(len(pool))
        nearest.append(np.sort(np.argpartition(distances, count - 1, axis=1)[:, :count]))
    a, b = np.repeat(targets, count), pool[np.concatenate(nearest).ravel()]
    return a, b, closeness(profiles, a, b)


def closeness(profiles: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """1 for verbs that are used alike, falling as the angle between their profiles grows."""
    parts = _cut_pairs(len(a))
    products = [np.einsum("ij,ij->i", profiles.take(a[part], 0), profiles.take(b[part], 0)) for part in parts]
    cosines = np.concatenate(products)
    return np.exp(SHARPNESS * (cosines - 1))
