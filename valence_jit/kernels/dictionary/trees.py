"""The sum of many shallow decision trees."""

import numpy as np

from valence_jit.kernels.jit import kernel, record, step

NODE = record(
    feature="u4",
    low="u4",  # its children are its tree's nodes `low` and `low + 1`, which come after it; 0 in a leaf
    threshold="f4",  # a feature above this leads to the second child
    value="f4",  # of a leaf
)
BLOCK = 128  # rows that are worked on together


@step
def _choose(values: np.ndarray, feature: np.ndarray, threshold: float, low: np.ndarray, high: np.ndarray) -> None:
    for row in range(BLOCK):
        below = low[row]  # both are read first, so that the choice needs no branch
        above = high[row]
        values[row] = above if feature[row] > threshold else below


@step
def _apply_tree(tree: np.ndarray, block: np.ndarray, values: np.ndarray) -> None:
    """Write to values[n] what each row of the block would get at node n.

    Every node is worked out for every row, from the leaves up: without branches, the processor takes many at a time.
    """
    for n in range(len(tree) - 1, -1, -1):
        node = tree[n]
        if node.low:
            _choose(values[n], block[node.feature], node.threshold, values[node.low], values[node.low + 1])
        else:
            values[n] = node.value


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
