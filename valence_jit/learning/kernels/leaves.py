"""The sum of many shallow decision trees."""

import numpy as np

from valence_jit.runtime.jit import kernel, record, step

NODE = record(
    feature="u4",
    low="u4",  # its children are its tree's nodes `low` and `low + 1`, which come after it; 0 in a leaf
    threshold="f4",  # a feature above this leads to the second child
    value="f4",  # of a leaf
)
BLOCK = 128  # rows that are worked on together


@step
def _choose(tree: np.ndarray, n: int, feature: np.ndarray, values: np.ndarray) -> None:
    """Give each row the value of the child of node n that it goes to."""
    node = tree[n]
    low = tree[node.low]
    high = tree[node.low + 1]
    threshold, low_leaf, high_leaf = node.threshold, low.value, high.value
    low_branches, high_branches = low.low != 0, high.low != 0
    own, low_values, high_values = values[n], values[node.low], values[node.low + 1]
    for row in range(BLOCK):
        below = low_values[row] if low_branches else low_leaf  # both are found first, so the choice needs no branch
        above = high_values[row] if high_branches else high_leaf
        own[row] = above if feature[row] > threshold else below


@step
def _apply_tree(tree: np.ndarray, block: np.ndarray, values: np.ndarray) -> None:
    """Write to values[0] what each row of the block gets, and to values[n] what it would get at a lower node n.

    Every node is worked out for every row, from the leaves up: without branches, the processor takes many at a time.
    """
    if len(tree) == 1:
        values[0] = tree[0].value
    for n in range(len(tree) - 1, -1, -1):
        if tree[n].low:
            _choose(tree, n, block[tree[n].feature], values)


@kernel
def sum_leaves(columns: np.ndarray, nodes: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """For each row, the sum of the leaves that it reaches.

    `columns` is features by rows. Tree i has the nodes from starts[i] to starts[i + 1], its root first.
    """
    row_count = columns.shape[1]
    sums = np.zeros(row_count + BLOCK)
    block = np.zeros((len(columns), BLOCK), np.float32)
    most_nodes = 0
    for tree in range(len(starts) - 1):  # NumPy's `diff` and `max` take seconds to compile
        most_nodes = max(most_nodes, starts[tree + 1] - starts[tree])
    values = np.empty((most_nodes, BLOCK), np.float32)
    for first in range(0, row_count, BLOCK):
        for feature in range(len(columns)):
            for row in range(min(BLOCK, row_count - first)):
                block[feature, row] = columns[feature, first + row]
        block_sums = sums[first:]
        for tree in range(len(starts) - 1):
            _apply_tree(nodes[starts[tree] : starts[tree + 1]], block, values)
            for row in range(BLOCK):
                block_sums[row] += values[0, row]
    return sums[:row_count]
