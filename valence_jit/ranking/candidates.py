"""The frames that each verb is scored on: its own, their shorter forms, the commonest, and its neighbours'."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from valence_jit.learning import Section
from valence_jit.ranking.neighbours import analogy, meanings, relatives
from valence_jit.ranking.neighbours.synonyms import Synonyms
from valence_jit.ranking.statistics import ARGUMENTS, SHARED_END, SHARED_START, CorpusStatistics
from valence_jit.tables import numbering

COMMONEST = 20  # gold frames that are candidates for every verb
PROPOSED_BY_SPELLING = 0.1  # of a vote makes a frame a candidate
PROPOSED_BY_MEANING = 0.2
Proposed = tuple[np.ndarray, np.ndarray]  # places among some target verbs, and a frame for each


class Candidates(NamedTuple):
    """Candidates by their numbers."""

    verb: np.ndarray
    frame: np.ndarray
    voters: dict[str, csr_array]  # for each kind of relative, how much each verb counts for each other
    odds: analogy.Odds | None  # None if the model has no networks

    def keep(self, wanted: np.ndarray) -> "Candidates":
        return self._replace(verb=self.verb[wanted], frame=self.frame[wanted])

    def count_clauses(self, corpus: CorpusStatistics) -> np.ndarray:
        return corpus.counts[self.verb, self.frame] if len(self.verb) else np.empty(0)

    def name_frames(self, corpus: CorpusStatistics) -> pl.DataFrame:
        """`verb frame count`."""
        verbs, names = pl.Series(corpus.verbs).gather(self.verb), pl.Series(corpus.frames).gather(self.frame)
        return pl.DataFrame({"verb": verbs, "frame": names, "count": self.count_clauses(corpus)})


class Proposer:
    def __init__(self, corpus: CorpusStatistics, learned: Section) -> None:
        self.corpus = corpus
        self._synonyms = None
        if corpus.entries is not None and meanings.KEY in learned:
            vectors = meanings.tabulate(learned[meanings.KEY], corpus.verbs)
            self._synonyms = Synonyms(vectors, corpus.profiles, corpus.listed, corpus.totals)
        self._analogy = analogy.Analogy(corpus, learned[analogy.KEY]) if analogy.KEY in learned else None

    @cached_property
    def _inside(self) -> tuple[np.ndarray, csr_array]:
        """The gold frames, and for each of them the frames with the same core that contain it."""
        corpus = self.corpus
        known = np.flatnonzero(corpus.priors.any(0) & (corpus.masks >> ARGUMENTS == 0))
        outer = [
            np.flatnonzero((corpus.masks & m == m) & ((corpus.masks ^ m) & corpus.core == 0))
            for m in corpus.masks[known]
        ]
        starts = np.cumsum([0, *map(len, outer)])
        inside = csr_array(
            (np.ones(starts[-1]), np.concatenate([known[:0], *outer]), starts), (len(known), len(corpus.frames))
        )
        return known, inside

    def _find_voters(self, targets: np.ndarray) -> dict[str, csr_array]:
        corpus = self.corpus
        if corpus.entries is None:
            return {}
        pairs = {
            "aspect": relatives.same_key(corpus.stems, targets, corpus.listed),
            "start": relatives.same_start(corpus.verbs, targets, corpus.listed, SHARED_START),
            "end": relatives.same_start([verb[::-1] for verb in corpus.verbs], targets, corpus.listed, SHARED_END),
            "use": relatives.similar_use(corpus.profiles, targets, corpus.listed),
        }
        if self._analogy:  # the language is Polish, the only one that has rules for them
            ones, others = corpus.regular_partners.nonzero()
            pairs["partner"] = ones, others, (np.isin(ones, targets) & np.isin(others, corpus.listed)) * 1.0
        voters = {name: corpus.weigh(found) for name, found in pairs.items()}
        return voters | ({"meaning": self._synonyms.weigh(targets)} if self._synonyms else {})

    def _propose_from_corpus(self, targets: np.ndarray) -> Iterator[Proposed]:
        """A verb's own frames, and the gold frames inside them."""
        corpus = self.corpus
        seen = corpus.counts[targets]
        seen.data += 1  # a row with count 0 is a candidate too
        yield seen.nonzero()
        gold_frames, inside = self._inside
        rows, places = (seen @ inside.T).nonzero()
        shorter = gold_frames[places]
        is_in_other_folds = corpus.priors[corpus.folds[targets[rows]], shorter] > 0
        yield rows[is_in_other_folds], shorter[is_in_other_folds]

    def _propose_commonest(self, targets: np.ndarray) -> Proposed:
        """The commonest gold frames, as the other folds have them."""
        corpus = self.corpus
        gold_frames = np.flatnonzero(corpus.priors.any(0))
        commonest = gold_frames[np.argsort(-corpus.priors[:, gold_frames], axis=1, kind="stable")[:, :COMMONEST]]
        folds = corpus.folds[targets]
        rows, places = np.take_along_axis(corpus.priors, commonest, 1)[folds].nonzero()
        return rows, commonest[folds[rows], places]

    def _propose_from_relatives(self, targets: np.ndarray, voters: dict[str, csr_array]) -> Iterator[Proposed]:
        """The entries of the verbs that are most like each in spelling and in meaning."""
        corpus = self.corpus
        if voters:
            by_spelling = (voters["aspect"] + voters["start"])[targets] @ corpus.entries
            yield (by_spelling > PROPOSED_BY_SPELLING).nonzero()
        if "meaning" in voters:
            by_meaning = voters["meaning"][targets] @ corpus.entries
            yield (by_meaning > PROPOSED_BY_MEANING).nonzero()

    def _list_candidates(self, targets: np.ndarray, voters: dict[str, csr_array]) -> tuple[np.ndarray, np.ndarray]:
        """The distinct pairs of a verb and a frame that are proposed, in order."""
        corpus = self.corpus
        proposed = [
            *self._propose_from_corpus(targets),
            self._propose_commonest(targets),
            *self._propose_from_relatives(targets, voters),
        ]
        codes = np.concatenate([targets[rows] * len(corpus.frames) + frame for rows, frame in proposed])
        codes.sort()
        return np.divmod(codes[numbering.starts(codes)[:-1]], len(corpus.frames))

    def find(self, verbs: Sequence[str]) -> Candidates:
        """The candidates of these verbs."""
        corpus = self.corpus
        targets = np.flatnonzero(np.isin(corpus.verbs, verbs))
        voters = self._find_voters(targets)
        odds = self._analogy.judge(targets) if self._analogy else None
        return Candidates(*self._list_candidates(targets, voters), voters, odds)

    def name_synonyms(self, found: Candidates, wanted: np.ndarray) -> pl.Series:
        """For the candidates that are wanted, a training verb that is near in meaning and has the frame; else null."""
        corpus = self.corpus
        names = pl.repeat(None, len(found.verb), dtype=pl.String, eager=True)
        if self._synonyms is None or corpus.entries is None:
            return names
        verbs_by_frame, rows = corpus.entries.T.tocsr(), np.flatnonzero(wanted)
        nearest = [
            self._synonyms.find_nearest(found.verb[row], verbs_by_frame[[found.frame[row]]].indices) for row in rows
        ]
        return names.scatter(rows, pl.Series(corpus.verbs).gather(pl.Series(nearest, dtype=pl.Int64)))
