"""The sum of many shallow decision trees."""

import numpy as np

from valence_jit.kernels.jit import kernel

NODE = np.dtype([("feature", "u4"), ("low", "u4"), ("threshold", "f4"), ("value", "f4")])
BLOCK = 128  # rows that go down a tree together, so that the processor works on several at once


@kernel
def total(columns: np.ndarray, nodes: np.ndarray, roots: np.ndarray, depth: int) -> np.ndarray:
    """For each row, the values of the leaves that it reaches. A node's children are `low` and `low + 1`.

    A leaf is its own `low` and has an infinite threshold, so every row can take `depth` steps without a branch.
    """
    sums, at = np.zeros(columns.shape[1]), np.empty(BLOCK, np.uint32)
    for first in range(0, len(sums), BLOCK):
        block = np.ascontiguousarray(columns[:, first : first + BLOCK])
        for root in roots:
            at[:] = root
            for _ in range(depth):
                for row in range(block.shape[1]):
                    node = nodes[at[row]]
                    at[row] = node.low + (block[node.feature, row] > node.threshold)
            for row in range(block.shape[1]):
                sums[first + row] += nodes[at[row]].value
    return sums
