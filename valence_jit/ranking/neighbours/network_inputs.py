"""A verb as the networks of the analogy see it: its clauses, those of its relatives, its signs and its affixes.

Saved models hold networks that expect these inputs, so their order and their scale must stay.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl
from scipy.sparse import csr_array, eye_array, hstack

from valence_jit.learning import Section
from valence_jit.ranking.statistics import CorpusStatistics
from valence_jit.tables import frames, signs

COUNTED_FRAMES = 60  # the commonest in the gold
LONGEST_START, LONGEST_END = 4, 5  # letters of an affix
SHARE_SCALE, COUNT_SCALE, AFFIX_SCALE = 3.0, 0.5, 1.5  # these bring the inputs to like sizes
ROOT_PRIOR = 0.05  # added to the weight of the verbs with the same root, as one clause is to a verb's own
_SIGN_GROUPS = (["sure"], ["pronoun"], ["tight", "fixed"], ["free"])


def list_affixes(verb: str) -> list[str]:
    """Dodać has d-, do-, dod- and -ać, -dać."""
    starts = [verb[:length] + "-" for length in range(1, min(LONGEST_START, len(verb) - 1) + 1)]
    return starts + ["-" + verb[-length:] for length in range(2, min(LONGEST_END, len(verb) - 1) + 1)]


def find_places(names: Sequence[str], among: Sequence[str]) -> np.ndarray:
    """Each name's place among some others, or their count if it is not there."""
    places = {name: place for place, name in enumerate(among)}
    return np.array([places.get(name, len(among)) for name in names], np.int64)


def _scale_shares(counts: np.ndarray, total: np.ndarray) -> np.ndarray:
    return SHARE_SCALE * np.sqrt(counts / total)


class NetworkInputs:
    """The verbs of one corpus. `learned` names the arguments, frames and affixes that the networks know."""

    def __init__(self, corpus: CorpusStatistics, learned: Section) -> None:
        self._corpus = corpus
        self._affixes = {affix: place for place, affix in enumerate(learned["affixes"])}
        self._columns = find_places(learned["arguments"], corpus.arguments)
        tally = self._make_tally(learned["frames"][:COUNTED_FRAMES])
        self._counts = corpus.counts @ tally
        self._trusted_shares = csr_array(corpus.shares * corpus.trust[:, None]) @ tally

    def _take_arguments(self, table: np.ndarray) -> np.ndarray:
        """From a table by the corpus's arguments, one by those of the networks."""
        return np.pad(table, ((0, 0), (0, 1)))[:, self._columns]

    def _make_tally(self, counted_frames: Sequence[str]) -> csr_array:
        """Frames by what they count as: each argument with się, with an object, with neither; some frames; a clause."""
        corpus = self._corpus
        members = csr_array(self._take_arguments(corpus.members))
        names = pl.DataFrame({"frame": corpus.frames}, {"frame": pl.String})
        has_sie, has_object = (names.select(frames.has(name)).to_numpy() for name in ("sie", "np(acc)"))
        parts = [members * side for side in (has_sie, ~has_sie & has_object, ~has_sie & ~has_object)]
        places = find_places(corpus.frames, counted_frames)
        is_counted = eye_array(len(counted_frames) + 1, len(counted_frames), format="csr")[places]
        return csr_array(hstack([*parts, is_counted, np.ones((len(places), 1))]))

    def _count_clauses(self, verbs: np.ndarray) -> Iterator[np.ndarray]:
        """The verb's own, its aspect partner's, and those of the verbs with its root."""
        partners = self._corpus.partners
        own = self._counts[verbs].toarray()
        of_partner = (partners["aspect"][verbs] @ self._counts).toarray()
        of_root = (partners["root"][verbs] @ self._trusted_shares).toarray()
        for table, prior in ((own, 1), (of_partner, 1), (of_root, ROOT_PRIOR)):
            total = table[:, -1:]
            yield _scale_shares(table[:, :-1], total + prior)
            yield COUNT_SCALE * np.log1p(total)
        yield COUNT_SCALE * np.log1p(own[:, :-1])

    def _count_signs(self, verbs: np.ndarray) -> Iterator[np.ndarray]:
        found, clauses = self._corpus.signs, self._corpus.totals[verbs, None] + 1
        yield self._corpus.has_signs[verbs, None]
        for kinds in _SIGN_GROUPS:
            yield _scale_shares(self._take_arguments(np.sum([found[kind][verbs] for kind in kinds], 0)), clauses)
        for kind in (*signs.FORMS, signs.SPEECH):
            count = found[kind][verbs, :1].astype(float)
            yield COUNT_SCALE * np.log1p(count)
            yield _scale_shares(count, clauses + count)
        for forms in signs.VOICES.values():
            phrases, count = self._corpus.count_after_forms(forms, verbs)
            yield COUNT_SCALE * np.log1p(self._take_arguments(phrases))
            yield _scale_shares(self._take_arguments(phrases), count[:, None] + 1)

    def _mark_affixes(self, verbs: np.ndarray) -> np.ndarray:
        marks = np.zeros((len(verbs), len(self._affixes)))
        for row, verb in enumerate(verbs.tolist()):
            for affix in self._affixes.keys() & list_affixes(self._corpus.verbs[verb]):
                marks[row, self._affixes[affix]] = AFFIX_SCALE
        return marks

    def encode(self, verbs: np.ndarray) -> np.ndarray:
        """A row of inputs for each of some verbs, given by their numbers."""
        return np.hstack([*self._count_clauses(verbs), *self._count_signs(verbs), self._mark_affixes(verbs)])
