"""Gradient-boosted trees: grown by LightGBM, kept as plain lists, and applied without it.

A tree is a leaf's value, or [feature, threshold, tree for values up to the threshold, tree for those above].
"""

import json
import os
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from valence_jit.errors import InputError
from valence_jit.learning import Section

DEPTH = 6
SECOND_GOLD = "gold:second"  # a feature: 1 in what is learned from a gold with other conventions
_DAMAGED = "the rank part of the model is damaged; give a file that --save wrote"
Tree = float | list[Any]


def _round_down(threshold: float) -> float:
    """Features have 32 bits. The greatest such number that is not above a threshold parts them just as it does."""
    near = np.float32(min(threshold, 1e30))
    return float(str(near if float(near) <= threshold else np.nextafter(near, np.float32(-np.inf))))


def _simplify(node: dict[str, Any]) -> Tree:
    if "leaf_value" in node:
        return round(node["leaf_value"], 5)
    return [
        node["split_feature"],
        _round_down(node["threshold"]),
        _simplify(node["left_child"]),
        _simplify(node["right_child"]),
    ]


def scale(tree: Tree, factor: float) -> Tree:
    if isinstance(tree, list):
        return [*tree[:2], scale(tree[2], factor), scale(tree[3], factor)]
    return round(tree * factor, 5)


def boost(columns: np.ndarray, truth: np.ndarray, weights: np.ndarray, rounds: int, seed: int, **more: Any) -> Any:
    """LightGBM's trees, whose sum is the log odds of the truth. `columns` has a row for each feature."""
    # Idle threads would spin, and two trainings side by side would then take dozens of times as long.
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    try:
        import lightgbm
    except (ImportError, OSError) as error:
        raise InputError(
            f"training needs LightGBM and its OpenMP library (libgomp1, or libomp on macOS): {error}"
        ) from None
    settings = {
        "objective": "binary",
        "learning_rate": 15 / rounds,
        "num_leaves": 28,
        "max_depth": DEPTH,
        "min_data_in_leaf": min(60, len(truth) // 200 + 1),
        "feature_fraction": 0.3,
        "lambda_l2": min(10, len(truth) / 1000),
        "max_bin": 63,
        "seed": seed % 2**31,
        "deterministic": True,
        "force_col_wise": True,
        "feature_pre_filter": False,
        "verbose": -1,
    }
    return lightgbm.train(settings | more, lightgbm.Dataset(columns.T, truth, weight=weights), rounds)


def grow(
    columns: np.ndarray, truth: np.ndarray, weights: np.ndarray, rounds: int, seed: int, **more: Any
) -> list[Tree]:
    """`more` are settings of LightGBM."""
    booster = boost(columns, truth, weights, rounds, seed, **more)
    return [_simplify(tree["tree_structure"]) for tree in booster.dump_model()["tree_info"]]


def _is_number(value: Any) -> bool:
    return isinstance(value, (int, float)) and abs(value) <= 1e31


def is_well_formed(tree: Any, features: int, depth: int = DEPTH) -> bool:
    if not isinstance(tree, list):
        return _is_number(tree)
    return (
        depth > 0
        and len(tree) == 4
        and type(tree[0]) is int
        and 0 <= tree[0] < features
        and _is_number(tree[1])
        and is_well_formed(tree[2], features, depth - 1)
        and is_well_formed(tree[3], features, depth - 1)
    )


def pack(trees: list[Tree]) -> tuple[np.ndarray, np.ndarray]:
    """The nodes as the kernel takes them, and where each tree's start."""
    from valence_jit.learning.kernels.leaves import NODE

    nodes, starts = [], [0]
    for root in trees:
        waiting = [root]
        for tree in waiting:
            if isinstance(tree, list):
                nodes.append((tree[0], len(waiting), tree[1], 0.0))
                waiting += tree[2:]
            else:
                nodes.append((0, 0, 0.0, tree))
        starts.append(len(nodes))
    return np.array(nodes, NODE), np.array(starts)


class Ensemble:
    """The trees of a model's section, with the names of their features."""

    def __init__(self, learned: Section) -> None:
        self._names = learned["features"]
        listed = [tree for _, tree in sorted(learned["trees"].items())]
        if not self._names or not all(is_well_formed(tree, len(self._names)) for tree in listed):
            raise InputError(_DAMAGED)
        self._packed = pack(listed)

    def score(self, values: Mapping[str, np.ndarray]) -> np.ndarray:
        """The chance of each row, by the conventions of the first gold."""
        from valence_jit.learning.kernels.leaves import sum_leaves

        values = {**values, SECOND_GOLD: np.zeros_like(next(iter(values.values())))}
        if not set(self._names) <= set(values):
            raise InputError(_DAMAGED)
        odds = sum_leaves(np.array([values[name] for name in self._names], np.float32), *self._packed)
        return 1 / (1 + np.exp(-odds.clip(-50, 50)))


def write(trees: Iterable[Tree], features: Iterable[str]) -> Section:
    return {"features": list(features), "trees": {f"{number:03}": tree for number, tree in enumerate(trees)}}


@cache
def load_trees(models: Path, part: str) -> Ensemble:
    """One part of the model of confidence in a folder."""
    return Ensemble(json.loads((models / "confidence.json").read_bytes())[part])
