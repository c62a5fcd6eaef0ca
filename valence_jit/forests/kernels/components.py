"""Forests that share no item, even through others, do not affect each other in EM. Each such set is a component.

Forests are in CSR form: forest i has the rows from starts[i] to starts[i + 1], and each row has an item.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.runtime.jit import kernel, step

FAMILY_SHIFT = 32  # the high bits of an item are its family, such as its verb
FEW_ROWS = 8


@step
def rows_of(starts: np.ndarray, forest: int) -> range:
    return range(starts[forest], starts[forest + 1])


@step
def _find_root(parents: np.ndarray, family: int) -> int:
    while parents[family] != family:
        parents[family] = parents[parents[family]]
        family = parents[family]
    return family


@step
def _link(parents: np.ndarray, one: int, other: int) -> None:
    one, other = _find_root(parents, one), _find_root(parents, other)
    parents[max(one, other)] = min(one, other)


@step
def _may_mix_families(starts: np.ndarray, items: np.ndarray, forest: int) -> bool:
    """A quick test, by a loop of fixed length: the processor foresees where that ends."""
    first = starts[forest]
    last = starts[forest + 1] - 1
    differences = 0
    for k in range(1, FEW_ROWS):
        differences |= items[min(first + k, last)] ^ items[first]
    return bool(differences >> FAMILY_SHIFT != 0 or last - first >= FEW_ROWS)


class Links(NamedTuple):
    """What a stretch of the table's forests shows. Families are kept whole: they are far fewer to link than items."""

    families: np.ndarray  # of each forest's first row
    sizes: np.ndarray  # the forests of each family
    parents: np.ndarray  # lead from each family to the least one that is linked to it


@kernel
def link_families(starts: np.ndarray, items: np.ndarray, greatest_item: int) -> Links:
    parents = np.arange((greatest_item >> FAMILY_SHIFT) + 1)
    families = np.empty(len(starts) - 1, np.uint32)
    sizes = np.zeros(len(parents), np.int64)
    for forest in range(len(families)):
        family = items[starts[forest]] >> FAMILY_SHIFT
        families[forest] = family
        sizes[family] += 1
        if _may_mix_families(starts, items, forest):
            for row in rows_of(starts, forest):
                other = items[row] >> FAMILY_SHIFT
                if other != family:
                    _link(parents, family, other)
    return Links(families, sizes, parents)


@kernel
def add_links(roots: np.ndarray, parents: np.ndarray) -> None:
    """`roots` has the least family of each family's component. It is updated with the links of one more stretch."""
    for family in range(len(parents)):
        _link(roots, family, parents[family])
    for family in range(len(roots)):
        roots[family] = _find_root(roots, family)


@kernel
def deal_forests(first: int, families: np.ndarray, roots: np.ndarray, places: np.ndarray, order: np.ndarray) -> None:
    """Write the numbers of a stretch's forests into `order`, each component's from its own place on."""
    for i in range(len(families)):
        root = roots[families[i]]
        order[places[root]] = first + i
        places[root] += 1
