"""Forests that share no item, even through others, do not affect each other in EM. Each such set is a component."""

import numpy as np

from valence_jit.kernels.jit import kernel, step


@step
def rows_of(starts: np.ndarray, forest: int) -> range:
    """The rows of a forest. They are unsigned, so indexing by them needs no test for counting from the end."""
    return range(np.uint64(starts[forest]), np.uint64(starts[forest + 1]))


@step
def _root(parents: np.ndarray, family: int) -> int:
    while parents[family] != family:
        parents[family] = parents[parents[family]]
        family = parents[family]
    return family


@kernel
def components(starts: np.ndarray, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The forests in order of component, and where each component starts.

    The high 32 bits of an item are its family, such as the verb. Families are kept whole: they are far fewer to link.
    """
    parents = np.arange((items.max() >> 32) + 1)
    names = np.empty(len(starts) - 1, np.uint32)
    sizes = np.zeros(len(parents), np.int64)
    for forest in range(len(names)):
        low, last = np.uint64(starts[forest]), np.uint64(starts[forest + 1] - 1)
        names[forest] = family = items[low] >> 32
        sizes[np.uint64(family)] += 1
        differs = last - low >= 8
        for k in range(1, 8):  # a loop of fixed length ends where the processor foresees
            differs |= items[min(low + np.uint64(k), last)] >> 32 != family
        if differs:
            for row in rows_of(starts, forest):
                if items[row] >> 32 != family:
                    parents[_root(parents, items[row] >> 32)] = _root(parents, family)
    places = np.zeros(len(parents) + 1, np.int64)
    for family in range(len(parents)):
        parents[family] = _root(parents, family)
        places[parents[family] + 1] += sizes[family]
    places = np.cumsum(places)
    order, bounds = np.empty(len(names), np.uint32), np.unique(places)
    for forest, family in enumerate(names):
        root = np.uint64(parents[family])
        order[np.uint64(places[root])] = forest
        places[root] += 1
    return order, bounds
