"""Precision, recall and F, from counts or from arrays of counts. A rate over nothing is 0."""

from typing import Any

import numpy as np


def rate(part: Any, whole: Any) -> Any:
    return part / np.maximum(whole, 1)


def f_score(shared: Any, found: Any, expected: Any) -> Any:
    return rate(2 * shared, found + expected)
