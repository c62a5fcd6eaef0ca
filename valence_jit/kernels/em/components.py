"""Forests that share no item, even through others, do not affect each other in EM. Each such set is a component.

Forests are in CSR form: forest i has the rows from starts[i] to starts[i + 1], and each row has an item.
"""

import numpy as np

from valence_jit.kernels.jit import kernel, step

FAMILY_SHIFT = 32  # the high bits of an item are its family, such as its verb
FEW_ROWS = 8


@step
def rows_of(starts: np.ndarray, forest: int) -> range:
    """The rows of a forest. They are unsigned, so indexing by them needs no test for counting from the end."""
    return range(np.uint64(starts[forest]), np.uint64(starts[forest + 1]))


@step
def _find_root(parents: np.ndarray, family: int) -> int:
    while parents[family] != family:
        parents[family] = parents[parents[family]]
        family = parents[family]
    return family


@step
def _may_mix_families(starts: np.ndarray, items: np.ndarray, forest: int, family: int) -> bool:
    """A quick test, by a loop of fixed length: the processor foresees where that ends."""
    first = np.uint64(starts[forest])
    last = np.uint64(starts[forest + 1] - 1)
    mixes = last - first >= FEW_ROWS
    for k in range(1, FEW_ROWS):
        mixes |= items[min(first + np.uint64(k), last)] >> FAMILY_SHIFT != family
    return bool(mixes)


@kernel
def find_components(starts: np.ndarray, items: np.ndarray, greatest_item: int) -> tuple[np.ndarray, np.ndarray]:
    """The forests in order of component, and the places where components end, some of them repeated.

    Families are kept whole: they are far fewer to link than items.
    """
    parents = np.arange((greatest_item >> FAMILY_SHIFT) + 1)
    families = np.empty(len(starts) - 1, np.uint32)  # of each forest's first row
    sizes = np.zeros(len(parents), np.int64)
    for forest in range(len(families)):
        family = items[np.uint64(starts[forest])] >> FAMILY_SHIFT
        families[forest] = family
        sizes[np.uint64(family)] += 1
        if _may_mix_families(starts, items, forest, family):
            for row in rows_of(starts, forest):
                other = items[row] >> FAMILY_SHIFT
                if other != family:
                    parents[_find_root(parents, other)] = _find_root(parents, family)

    places = np.zeros(len(parents) + 1, np.int64)
    for family in range(len(parents)):
        parents[family] = _find_root(parents, family)
        places[parents[family] + 1] += sizes[family]
    for family in range(len(parents)):
        places[family + 1] += places[family]
    order = np.empty(len(families), np.uint32)
    for forest in range(len(families)):
        root = np.uint64(parents[families[forest]])
        order[np.uint64(places[root])] = forest
        places[root] += 1
    return order, places
