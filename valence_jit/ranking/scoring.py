"""Apply a model's trees to the candidates of a corpus."""

from functools import partial

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.filters import Section
from valence_jit.ranking import decision
from valence_jit.ranking.candidates import Candidates, Proposer
from valence_jit.ranking.features import of_arguments, of_frames, registry
from valence_jit.ranking.learners import boosting
from valence_jit.ranking.neighbours import analogy
from valence_jit.ranking.statistics import ARGUMENTS, CorpusStatistics
from valence_jit.runtime import workers
from valence_jit.tables import signs

BATCH = 130_000  # frames that are scored at a time, about
GUESSES = 25  # frames that a verb is scored on besides its own, about
ARGUMENT_STAGE = "argument stage"  # models of the first release have none
_DAMAGED = "the rank part of the model is damaged; give a file that --save wrote"


class Ensemble:
    def __init__(self, learned: Section) -> None:
        self.names = learned["features"]
        listed = [tree for _, tree in sorted(learned["trees"].items())]
        if not self.names or not all(boosting.is_well_formed(tree, len(self.names)) for tree in listed):
            raise InputError(_DAMAGED)
        self.trees = boosting.pack(listed)

    def score(self, values: dict[str, np.ndarray]) -> np.ndarray:
        values[registry.SECOND_GOLD] = np.zeros_like(next(iter(values.values())))
        if not set(self.names) <= set(values):
            raise InputError(_DAMAGED)
        return boosting.apply(self.trees, np.array([values[name] for name in self.names]))


def _batch_verbs(dictionary: pl.DataFrame) -> list[list[str]]:
    """Lists of verbs that need about the same memory and time."""
    verbs = dictionary.group_by("verb", maintain_order=True).len("frames")
    ends = (verbs["frames"].cast(pl.Int64) + GUESSES).cum_sum()
    batch_count = ends[-1] // BATCH + 1
    numbers = (ends - 1) * batch_count // ends[-1]
    return verbs.group_by(numbers, maintain_order=True).agg("verb")["verb"].to_list()


class Scorer:
    def __init__(self, counts: signs.Counts, learned: Section) -> None:
        listed = [(verb, frame) for verb, entry in learned["entries"].items() for frame in entry]
        self.entries = pl.DataFrame(listed, {"verb": pl.String, "frame": pl.String}, orient="row")
        self._batches = _batch_verbs(counts.frames)
        self._corpus = CorpusStatistics(counts.frames, learned, self.entries if listed else None, counts.signs)
        self._proposer = Proposer(self._corpus, learned)
        self._frames = Ensemble(learned)
        self._arguments = Ensemble(learned[ARGUMENT_STAGE]) if ARGUMENT_STAGE in learned else None
        if self._arguments:
            thresholds = learned[ARGUMENT_STAGE]["thresholds"]
            self._thresholds = np.array([thresholds.get(name, 0.5) for name in self._corpus.arguments])

    def _judge_arguments(self, ensemble: Ensemble, found: Candidates) -> np.ndarray:
        pairs = of_arguments.Pairs(self._corpus, found)
        values = registry.compute(pairs)
        return self._corpus.tabulate(pairs.verb, pairs.argument, ensemble.score(values))

    def _score_verbs(self, verbs: list[str], likely_only: bool) -> pl.DataFrame:
        corpus = self._corpus
        found = self._proposer.find(verbs)
        if not self._arguments:
            return found.name_frames(corpus).with_columns(
                score=self._frames.score(registry.compute(of_frames.Rows(corpus, found)))
            )
        chances = self._judge_arguments(self._arguments, found)
        if likely_only:
            unlikely = (chances < self._thresholds) @ (1 << np.arange(ARGUMENTS + 1))
            found = found.keep(corpus.masks[found.frame] & unlikely[found.verb] == 0)
        values = registry.compute(of_frames.Rows(corpus, found)) | of_frames.weigh_arguments(
            corpus, chances, found.verb, found.frame
        )
        is_listed = ~corpus.members[found.frame, ARGUMENTS]  # rare arguments share a bit
        is_part = (values["counts:supersets"] > 0) & is_listed
        rows = found.name_frames(corpus).with_columns(score=self._frames.score(values), is_part=is_part)
        needs_voucher = rows.select(decision.is_likely_guess()).to_series().to_numpy()
        odds = values.get(analogy.SECOND_ODDS, np.full(rows.height, analogy.UNJUDGED))
        is_typical = decision.is_typical(odds, corpus.totals[found.verb])
        rows = rows.with_columns(odds=odds, is_typical=is_typical, is_passive=found.is_shown_by_passive(corpus))
        return rows.with_columns(synonym=self._proposer.name_synonyms(found, needs_voucher))

    def score(self, likely_only: bool) -> pl.DataFrame:
        """`verb frame count score`, and with an argument stage `is_part odds is_typical is_passive synonym`.

        A frame may be part of one that was seen. If it is a likely guess, a synonym of its verb may have it.
        The analogy gives it `odds` in the larger gold, and may find it typical. A passive participle may show it.
        With `likely_only`, a frame is left out if one of its arguments is under its threshold.
        """
        jobs = (partial(self._score_verbs, verbs, likely_only) for verbs in self._batches)
        return pl.concat(workers.progress(workers.in_order(jobs, spare=0), "frames", len))
