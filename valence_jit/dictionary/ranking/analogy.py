"""What dictionaries list for verbs that are spelled and used as this one is.

A verb in do- that shows an object mostly takes do+np(gen) too. One that reports speech mostly takes ZE. Networks learn
such regularities from thousands of verbs, and the trees take their odds as features.

There is a network for each fold of the verbs, and it has learned from the other folds only. So no verb is ever judged
by its own entry, and the trees can learn how far to trust the odds.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl
from scipy.sparse import csr_array, hstack

from valence_jit.dictionary import Section
from valence_jit.dictionary.ranking import network
from valence_jit.dictionary.ranking.features import FOLDS
from valence_jit.errors import InputError
from valence_jit.tables import frames, signs, workers

if TYPE_CHECKING:
    from valence_jit.dictionary.ranking.candidates import Candidates

KEY = "analogy"  # of its part in a model's section
SECOND_ODDS = "analogy:second gold"  # the feature
COUNTED_ARGUMENTS = 36  # the commonest, whose clauses are counted
COUNTED_FRAMES = 60
FEWEST_WITH_FRAME = 3  # verbs of the first gold, for a frame to be judged
FEWEST_WITH_AFFIX = 12  # verbs, so that no affix stands for one verb
LONGEST_START, LONGEST_END = 4, 5  # letters of an affix
SHARE_SCALE, COUNT_SCALE, AFFIX_SCALE = 3.0, 0.5, 1.5  # these bring the inputs to like sizes
ROOT_PRIOR = 0.05  # added to the weight of the verbs with the same root, as one clause is to a verb's own
UNJUDGED = -12.0  # the log odds of a frame or an argument that the networks do not know
DIGITS = 2  # of log odds, so that they do not depend on the processor
_SIGN_GROUPS = (["sure"], ["pronoun"], ["tight", "fixed"], ["free"])


def _list_affixes(verb: str) -> list[str]:
    """Dodać has d-, do-, dod- and -ać, -dać."""
    starts = [verb[:length] + "-" for length in range(1, min(LONGEST_START, len(verb) - 1) + 1)]
    return starts + ["-" + verb[-length:] for length in range(2, min(LONGEST_END, len(verb) - 1) + 1)]


def _find_places(names: Sequence[str], among: Sequence[str]) -> np.ndarray:
    """Each name's place among some others, or their count if it is not there."""
    places = {name: place for place, name in enumerate(among)}
    return np.array([places.get(name, len(among)) for name in names], np.int64)


def _scale_shares(counts: np.ndarray, total: np.ndarray) -> np.ndarray:
    return SHARE_SCALE * np.sqrt(counts / total)


class Portraits:
    """The verbs of one corpus as the networks see them. The inputs are stored data: their order and scale must stay."""

    def __init__(self, corpus: "Candidates", learned: Section) -> None:
        self._corpus = corpus
        self._affixes = {affix: place for place, affix in enumerate(learned["affixes"])}
        self._columns = _find_places(learned["arguments"], corpus.arguments)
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
        places = _find_places(corpus.frames, counted_frames)
        is_counted = csr_array(
            (np.ones(len(places)), (np.arange(len(places)), places)), (len(places), len(counted_frames) + 1)
        )
        return csr_array(hstack([*parts, is_counted[:, :-1], np.ones((len(places), 1))]))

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
        for row, verb in enumerate(verbs):
            known = [
                self._affixes[affix] for affix in _list_affixes(self._corpus.verbs[verb]) if affix in self._affixes
            ]
            marks[row, known] = AFFIX_SCALE
        return marks

    def draw(self, verbs: np.ndarray) -> np.ndarray:
        """A row of inputs for each of some verbs, given by their numbers."""
        return np.hstack([*self._count_clauses(verbs), *self._count_signs(verbs), self._mark_affixes(verbs)])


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

    def __init__(self, corpus: "Candidates", learned: Section) -> None:
        self._portraits, self._folds = Portraits(corpus, learned), corpus.folds
        frame_count = len(learned["frames"])
        self._output_count = frame_count + len(learned["arguments"])
        frame_places = _find_places(corpus.frames, learned["frames"])
        self._frame_outputs = np.where(frame_places < frame_count, frame_places, self._output_count)
        self._argument_outputs = frame_count + _find_places(corpus.arguments, learned["arguments"])
        width = self._portraits.draw(np.empty(0, np.int64)).shape[1]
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
            odds[rows, :, :-1] = own_network.find_odds(self._portraits.draw(verbs[rows]))
        return odds.round(DIGITS).swapaxes(0, 1)

    def judge(self, verbs: np.ndarray) -> Odds:
        """`verbs` are numbers in the corpus, in order."""
        first, second = self._find_odds(verbs)
        tables = {"analogy:first gold": first, SECOND_ODDS: second, "analogy:both golds": first + second}
        return Odds(verbs, tables, self._frame_outputs, self._argument_outputs)


def _list_commonest(values: pl.Series, fewest: int) -> list[str]:
    counted = values.value_counts().filter(pl.col("count") >= fewest)
    return counted.sort("count", values.name, descending=[True, False])[values.name].to_list()


def _choose_vocabulary(golds: Sequence[pl.DataFrame]) -> Section:
    verbs = pl.concat(gold["verb"] for gold in golds).unique()
    uses = Counter(affix for verb in verbs for affix in _list_affixes(verb))
    return {
        "affixes": sorted(affix for affix, count in uses.items() if count >= FEWEST_WITH_AFFIX),
        "arguments": _list_commonest(frames.by_argument(golds[0])["argument"], 1)[:COUNTED_ARGUMENTS],
        "frames": _list_commonest(golds[0]["frame"], FEWEST_WITH_FRAME),
    }


def _tabulate_truth(gold: pl.DataFrame, verbs: Sequence[str], learned: Section) -> np.ndarray:
    """Verbs by outputs."""
    tables = []
    for rows, column in ((gold, "frame"), (frames.by_argument(gold), "argument")):
        names = learned[f"{column}s"]
        table = np.zeros((len(verbs) + 1, len(names) + 1), bool)
        table[_find_places(rows["verb"].to_list(), verbs), _find_places(rows[column].to_list(), names)] = True
        tables.append(table[:-1, :-1])
    return np.hstack(tables)


def learn(corpora: Sequence["Candidates"], golds: Sequence[pl.DataFrame], seed: int) -> Section:
    """From each verb of two golds, as each of the corpora shows it."""
    learned = _choose_vocabulary(golds)
    listed = [set(gold["verb"]) for gold in golds]
    verbs, portraits, folds = [], [], []
    for corpus in corpora:
        rows = np.flatnonzero(np.isin(corpus.verbs, list(set.union(*listed))))
        verbs += [corpus.verbs[row] for row in rows]
        portraits.append(Portraits(corpus, learned).draw(rows).astype(np.float32))
        folds.append(corpus.folds[rows])
    distinct = sorted(set(verbs))
    truth = np.stack([_tabulate_truth(gold, distinct, learned) for gold in golds], 1)[_find_places(verbs, distinct)]
    is_known = np.array([[verb in each for each in listed] for verb in verbs])
    inputs, fold_of_row = np.vstack(portraits), np.concatenate(folds)

    def learn_without(fold: int) -> Section:
        rows = fold_of_row != fold
        return network.spell(network.learn(inputs[rows], truth[rows], is_known[rows], seed * FOLDS + fold))

    networks = workers.in_order((partial(learn_without, fold) for fold in range(FOLDS)), spare=0)
    return learned | {"networks": {str(fold): spelled for fold, spelled in enumerate(networks)}}
