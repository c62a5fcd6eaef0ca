"""The sum of many shallow decision trees."""

import numpy as np

from valence_jit.kernels.jit import kernel, step

NODE = np.dtype([("feature", "u4"), ("low", "u4"), ("threshold", "f4"), ("value", "f4")])
BLOCK = 128  # rows that are worked on together


@step
def _choose(values: np.ndarray, feature: np.ndarray, threshold: float, low: np.ndarray, high: np.ndarray) -> None:
    for row in range(BLOCK):
        below, above = low[row], high[row]
        values[row] = above if feature[row] > threshold else below


@kernel
def total(columns: np.ndarray, nodes: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """For each row, the values of the leaves that it reaches. Tree i has the nodes from starts[i] on, its root first.

    A node's children are its tree's nodes `low` and `low + 1`, which come after it; a leaf has 0 there. Every node
    is worked out for every row, from the leaves up: without branches, the processor takes many rows at a time.
    """
    sums, block = np.zeros(columns.shape[1] + BLOCK), np.zeros((len(columns), BLOCK), np.float32)
    values = np.empty((np.append(np.diff(starts), 0).max(), BLOCK), np.float32)
    for first in range(0, columns.shape[1], BLOCK):
        for feature in range(len(columns)):
            for row in range(min(BLOCK, columns.shape[1] - first)):
                block[feature, row] = columns[feature, first + row]
        for tree in range(len(starts) - 1):
            for n in range(starts[tree + 1] - starts[tree] - 1, -1, -1):
                node = nodes[starts[tree] + n]
                if node.low:
                    _choose(values[n], block[node.feature], node.threshold, values[node.low], values[node.low + 1])
                else:
                    values[n] = node.value
            part = sums[first:]
            for row in range(BLOCK):
                part[row] += values[0, row]
    return sums[: columns.shape[1]]
