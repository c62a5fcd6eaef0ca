"""Learn the trees and their threshold from a gold dictionary."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import polars as pl

from valence_jit.dictionary import Section
from valence_jit.dictionary.ranking import trees
from valence_jit.dictionary.ranking.candidates import Candidates, fold
from valence_jit.dictionary.scores import f_score
from valence_jit.errors import InputError
from valence_jit.kernels.dictionary.support import MOST_CORE_ARGUMENTS
from valence_jit.tables import frames

ROUNDS = 250
FEWEST = 5  # training verbs
THINNED = (0.1, 0.01)  # the model also learns from corpora this much smaller, so that it knows how far to trust counts
MOST_ROWS = 250_000
GRID = np.arange(101) / 100


def vocabulary(dictionary: pl.DataFrame, gold: pl.DataFrame) -> Section:
    """The arguments, commonest first, and the core: the four commonest that a frame cannot usually lose."""
    listed = set(gold.select("verb", "frame").iter_rows())
    members = [(verb, set(frames.split(frame)), a) for verb, frame in sorted(listed) for a in frames.split(frame)]
    uses = Counter(a for _, _, a in members)
    removable = Counter(a for verb, frame, a in members if (verb, frames.join(frame - {a})) in listed)
    arguments = [argument for argument, _ in uses.most_common()]
    verbs = gold["verb"].n_unique()
    return {
        "arguments": arguments + sorted({a for f in dictionary["frame"].unique() for a in frames.split(f)} - set(uses)),
        "core": [a for a in arguments if removable[a] < 0.9 * uses[a]][:MOST_CORE_ARGUMENTS],
        "frames": {frame: round(count / verbs, 5) for frame, count in gold["frame"].value_counts().iter_rows()},
    }


class TrainingSet:
    """The candidates of the training verbs, in the whole corpus and in thinned ones, with their truth."""

    def __init__(self, dictionary: pl.DataFrame, gold: pl.DataFrame, seed: int) -> None:
        verbs = gold["verb"].unique().sort()
        if len(verbs) < FEWEST:
            raise InputError(
                f"the training dictionary shares under {FEWEST} verbs with the input; give more, or use --model=none"
            )
        self.gold, self.seed, self.vocabulary = gold, seed, vocabulary(dictionary, gold)
        self._random = np.random.default_rng(seed)
        parts = [self._sampled(dictionary, verbs, True)]
        for number, rate in enumerate(THINNED):
            counts = self._random.poisson(dictionary["count"].to_numpy() * rate)
            thinned = dictionary.with_columns(count=counts).filter(pl.col("count") > 0)
            if len(some := verbs.filter(verbs.is_in(thinned["verb"].implode()))[number :: len(THINNED)]):
                parts.append(self._sampled(thinned, some, False))
        rows = pl.concat(rows for rows, _ in parts)
        self.features = {name: np.concatenate([found[name] for _, found in parts]) for name in parts[0][1]}
        self.truth, self.weight, self.full = (rows[name].to_numpy() for name in ("truth", "weight", "full"))
        thirds = {verb: i * 3 // len(verbs) for i, verb in enumerate(sorted(verbs, key=fold))}
        self.thirds, self._draws = rows["verb"].replace_strict(thirds).to_numpy(), self._random.random(rows.height)

    def _sampled(
        self, counts: pl.DataFrame, verbs: pl.Series, full: bool
    ) -> tuple[pl.DataFrame, dict[str, np.ndarray]]:
        """Most candidates are hopeless. One in eight of those stands for the rest."""
        rows, features = Candidates(counts, self.vocabulary, self.gold).rows(verbs.to_list())
        right = self.gold.select("verb", "frame", truth=True)
        truth = rows.join(right, on=["verb", "frame"], how="left", maintain_order="left")["truth"].fill_null(False)
        rare = (features["frame:in the gold"] < 0.01) & (features["counts:share of supersets"] < 0.01)
        weight = np.where(rare & ~truth.to_numpy(), 8.0, 1.0)
        kept = self._random.random(rows.height) * weight < 1
        rows = rows.select("verb", truth=truth, weight=weight, full=full).filter(kept)
        return rows, {name: values[kept] for name, values in features.items()}

    def _names(self, without: Sequence[str]) -> list[str]:
        return [name for name in self.features if name.partition(":")[0] not in without]

    def _columns(self, without: Sequence[str], rows: np.ndarray) -> np.ndarray:
        return np.array([self.features[name][rows] for name in self._names(without)])

    def _grown(self, without: Sequence[str], usable: np.ndarray, effort: float) -> list[trees.Tree]:
        used = usable & (self._draws * usable.sum() < MOST_ROWS * effort)
        columns = self._columns(without, used)
        return trees.grow(columns, self.truth[used], self.weight[used], round(ROUNDS * effort), self.seed)

    def validation(self, without: Sequence[str]) -> dict[str, list[float]]:
        """Precision and F at each threshold of GRID, in three folds of verbs and with fewer trees."""
        scores = np.full(len(self.truth), -1.0)
        for third in range(3):
            tested = self.full & (self.thirds == third)
            ensemble = self._grown(without, self.thirds != third, 0.4)
            scores[tested] = trees.probabilities(ensemble, self._columns(without, tested))
        shared = np.array([self.truth[scores >= least].sum() for least in GRID])
        found = np.array([self.weight[scores >= least].sum() for least in GRID])
        rates = {"precision": shared / np.maximum(found, 1), "f1": f_score(shared, found, self.gold.height)}
        return {name: values.round(4).tolist() for name, values in rates.items()}

    def learn(self, without: Sequence[str]) -> Section:
        """The `rank` part of a model, `without` some groups of features."""
        validation = self.validation(without)
        smooth = np.convolve(np.pad(validation["f1"], 3, "edge"), np.ones(7), "valid")  # the top is flat and noisy
        entries = self.gold.group_by("verb").agg(pl.col("frame").sort())
        return self.vocabulary | {
            "features": self._names(without),
            "trees": {f"{i:03}": tree for i, tree in enumerate(self._grown(without, self.thirds >= 0, 1))},
            "threshold": float(GRID[max(int(smooth.argmax()), 1)]),
            "validation": validation,
            "entries": {} if "votes" in without else dict(entries.iter_rows()),
        }
