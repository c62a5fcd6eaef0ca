"""How the training verbs vote for a verb that is near to them in meaning: whisper and mutter for murmur.

The weights are those of kernel ridge regression. Unlike plain nearness, they let ten synonyms with one entry count
little more than one of them. Verbs are the more alike if the corpus uses them alike too.
"""

import numpy as np
from scipy.sparse import csr_array

MOST_VOTERS = 3000  # the commonest training verbs; the time grows with the cube of this
MEANING_SHARPNESS = 2  # how fast likeness falls with the angle between two verbs' vectors
USE_SHARPNESS = 1.5  # and between their profiles
USE_ALONE = 0.3  # the likeness of verbs that share only their use
SHARED = 0.3  # the likeness of any two verbs
NOISE = 0.6  # how far an entry is the verb's own affair
NEAR = 0.3  # the least cosine of a verb that is named as near in meaning
DIGITS = 6  # of a weight, so that it does not depend on the processor


class Synonyms:
    def __init__(self, vectors: np.ndarray, profiles: np.ndarray, listed: np.ndarray, totals: np.ndarray) -> None:
        """`vectors` and `profiles` have a unit vector for each verb, and `totals` its clauses."""
        self._vectors, self._profiles = vectors, profiles
        self._voters = np.sort(listed[np.argsort(-totals[listed], kind="stable")[:MOST_VOTERS]])
        self._inverse = np.linalg.inv(self._compare(self._voters) + NOISE * np.eye(len(self._voters)))

    def _compare(self, verbs: np.ndarray) -> np.ndarray:
        """The likeness of these verbs to each voter."""
        meaning = np.exp(MEANING_SHARPNESS * (self._vectors[verbs] @ self._vectors[self._voters].T - 1))
        use = np.exp(USE_SHARPNESS * (self._profiles[verbs] @ self._profiles[self._voters].T - 1))
        return meaning * (1 + use) + USE_ALONE * use + SHARED

    def weigh(self, targets: np.ndarray) -> csr_array:
        """How much each verb counts for each of the targets. A voter gets the weights of a fit without itself."""
        weights = self._compare(targets) @ self._inverse
        rows = np.flatnonzero(np.isin(targets, self._voters))
        own = np.searchsorted(self._voters, targets[rows])
        weights[rows] = -self._inverse[own] / self._inverse[own, own][:, None]
        weights[rows, own] = 0
        places = np.repeat(targets, len(self._voters)), np.tile(self._voters, len(targets))
        return csr_array((weights.round(DIGITS).ravel(), places), (len(self._vectors),) * 2)

    def find_nearest(self, verb: int, others: np.ndarray) -> int | None:
        """Which of some verbs is the nearest to this one in meaning, if any is near."""
        others = others[others != verb]
        cosines = (self._vectors[others] @ self._vectors[verb]).round(DIGITS)
        return int(others[cosines.argmax()]) if cosines.max(initial=0) >= NEAR else None
