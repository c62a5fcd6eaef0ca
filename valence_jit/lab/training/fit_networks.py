"""Learn the networks of the analogy: one for each fold of the verbs, from the entries of the other folds."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np
import polars as pl

from valence_jit.learning import Section
from valence_jit.ranking.learners import network
from valence_jit.ranking.neighbours.network_inputs import NetworkInputs, find_places, list_affixes
from valence_jit.ranking.statistics import FOLDS, CorpusStatistics
from valence_jit.runtime import workers
from valence_jit.tables import frames

COUNTED_ARGUMENTS = 36  # the commonest in the first gold
FEWEST_WITH_FRAME = 3  # verbs of the first gold, for a frame to be judged
FEWEST_WITH_AFFIX = 12  # verbs, so that no affix stands for one verb


def _list_commonest(values: pl.Series, fewest: int) -> list[str]:
    counted = values.value_counts().filter(pl.col("count") >= fewest)
    return counted.sort("count", values.name, descending=[True, False])[values.name].to_list()


def _choose_vocabulary(golds: Sequence[pl.DataFrame]) -> Section:
    verbs = pl.concat(gold["verb"] for gold in golds).unique()
    uses = Counter(affix for verb in verbs for affix in list_affixes(verb))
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
        table[find_places(rows["verb"].to_list(), verbs), find_places(rows[column].to_list(), names)] = True
        tables.append(table[:-1, :-1])
    return np.hstack(tables)


def learn(corpora: Sequence[CorpusStatistics], golds: Sequence[pl.DataFrame], seed: int) -> Section:
    """From each verb of two golds, as each of the corpora shows it."""
    learned = _choose_vocabulary(golds)
    listed = [set(gold["verb"]) for gold in golds]
    verbs, encoded, folds = [], [], []
    for corpus in corpora:
        rows = np.flatnonzero(np.isin(corpus.verbs, list(set.union(*listed))))
        verbs += [corpus.verbs[row] for row in rows]
        encoded.append(NetworkInputs(corpus, learned).encode(rows).astype(np.float32))
        folds.append(corpus.folds[rows])
    distinct = sorted(set(verbs))
    truth = np.stack([_tabulate_truth(gold, distinct, learned) for gold in golds], 1)[find_places(verbs, distinct)]
    is_known = np.array([[verb in each for each in listed] for verb in verbs])
    inputs, fold_of_row = np.vstack(encoded), np.concatenate(folds)

    def learn_without(fold: int) -> Section:
        rows = fold_of_row != fold
        return network.spell(network.learn(inputs[rows], truth[rows], is_known[rows], seed * FOLDS + fold))

    networks = workers.in_order((partial(learn_without, fold) for fold in range(FOLDS)), spare=0)
    return learned | {"networks": {str(fold): spelled for fold, spelled in enumerate(networks)}}
