"""The list of features. To add one, mark a function with `@feature(Rows)` or `@feature(Pairs)`.

A feature is named `group:what`. The groups are: `counts` (the verb's own), `lift` (those against other verbs), `frame`
(its arguments, and how common it is in the gold), `votes` (the gold entries of related verbs), `partners` (the clauses
of related verbs), `signs`, `confident` (the clauses that were surely read right), `places`, `related` (a noun's verb),
`analogy` (the odds that the networks give), and `arguments` (the chances that the first stage gave them). The names are
keys in saved models, so a name keeps its meaning for good. New ones go last, since their order bears on the training.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

NAMED = 16  # commonest arguments whose presence is a feature
PRIOR_CLAUSES = 0.5  # of a typical verb, added to each verb's own
PRIOR_VOTES = 0.02  # of the whole gold, added to the relatives'
NO_SIGNS = -1  # the value of a sign's features for a verb that comes with plain counts
LEAST_ARGUMENT_SHARE = 1e-5  # added to divisors

Named = Iterator[tuple[str, np.ndarray]]
Feature = Callable[[Any], Named]
_FEATURES: defaultdict[type, list[Feature]] = defaultdict(list)


def feature(described: type) -> Callable[[Feature], None]:
    return _FEATURES[described].append


def compute(described: object) -> dict[str, np.ndarray]:
    named = (pair for function in _FEATURES[type(described)] for pair in function(described))
    return {name: values.astype(np.float32) for name, values in named}
