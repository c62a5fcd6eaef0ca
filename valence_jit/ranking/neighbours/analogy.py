"""What dictionaries list for verbs that are spelled and used as this one is.

A verb in do- that shows an object mostly takes do+np(gen) too. One that reports speech mostly takes ZE. Networks learn
such regularities from thousands of verbs, and the trees take their odds as features.

There is a network for each fold of the verbs, and it has learned from the other folds only. So no verb is ever judged
by its own entry, and the trees can learn how far to trust the odds.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from valence_jit.errors import InputError
from valence_jit.learning import Section
from valence_jit.ranking.learners import network
from valence_jit.ranking.neighbours.network_inputs import NetworkInputs, find_places
from valence_jit.ranking.statistics import FOLDS, CorpusStatistics

KEY = "analogy"  # of its part in a model's section
SECOND_ODDS = "analogy:second gold"  # the feature
UNJUDGED = -12.0  # the log odds of a frame or an argument that the networks do not know
DIGITS = 2  # of log odds, so that they do not depend on the processor


class Odds(NamedTuple):
    """What the networks say of some verbs."""

    verbs: np.ndarray  # their numbers in the corpus, in order
    tables: dict[str, np.ndarray]  # for each feature, verbs by outputs; the last output stands for all unknown ones
    frame_outputs: np.ndarray  # for each of the corpus's frames
    argument_outputs: np.ndarray  # and of its arguments

    def _look_up(self, verb: np.ndarray, outputs: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        rows = np.searchsorted(self.verbs, verb)
        return ((name, table[rows, outputs]) for name, table in self.tables.items())

    def describe_frames(self, verb: np.ndarray, frame: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        return self._look_up(verb, self.frame_outputs[frame])

    def describe_arguments(self, verb: np.ndarray, argument: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        return self._look_up(verb, self.argument_outputs[argument])


class Analogy:
    """A model's networks, set up for one corpus. Their outputs are some frames, and then some arguments."""

    def __init__(self, corpus: CorpusStatistics, learned: Section) -> None:
        self._inputs, self._folds = NetworkInputs(corpus, learned), corpus.folds
        frame_count = len(learned["frames"])
        self._output_count = frame_count + len(learned["arguments"])
        frame_places = find_places(corpus.frames, learned["frames"])
        self._frame_outputs = np.where(frame_places < frame_count, frame_places, self._output_count)
        self._argument_outputs = frame_count + find_places(corpus.arguments, learned["arguments"])
        width = self._inputs.encode(np.empty(0, np.int64)).shape[1]
        try:
            spelled = [learned["networks"][str(fold)] for fold in range(FOLDS)]
            self._networks = [network.read(each, width, self._output_count) for each in spelled]
        except (KeyError, ValueError):
            raise InputError("the networks of the model are damaged; give a file that --save wrote") from None

    def _find_odds(self, verbs: np.ndarray) -> np.ndarray:
        """Golds by verbs by outputs."""
        odds = np.full((len(verbs), network.GOLDS, self._output_count + 1), UNJUDGED)
        for fold, own_network in enumerate(self._networks):
            rows = np.flatnonzero(self._folds[verbs] == fold)
            odds[rows, :, :-1] = own_network.find_odds(self._inputs.encode(verbs[rows]))
        return odds.round(DIGITS).swapaxes(0, 1)

    def judge(self, verbs: np.ndarray) -> Odds:
        """`verbs` are numbers in the corpus, in order."""
        first, second = self._find_odds(verbs)
        tables = {"analogy:first gold": first, SECOND_ODDS: second, "analogy:both golds": first + second}
        return Odds(verbs, tables, self._frame_outputs, self._argument_outputs)
