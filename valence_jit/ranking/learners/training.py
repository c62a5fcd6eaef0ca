"""Learn the trees and their thresholds from a gold dictionary: first for arguments, then for frames."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.errors import InputError
from valence_jit.filters.scores import rate
from valence_jit.learning import Section, boosting
from valence_jit.ranking import decision
from valence_jit.ranking.candidates import Proposer
from valence_jit.ranking.features import of_arguments, of_frames, registry
from valence_jit.ranking.kernels.support import MOST_CORE_ARGUMENTS
from valence_jit.ranking.neighbours import analogy
from valence_jit.ranking.statistics import CorpusStatistics, fold
from valence_jit.runtime import workers
from valence_jit.tables import frames, signs

ROUNDS = 250
ARGUMENT_ROUNDS = 200
SECOND_WEIGHT = 0.6  # of an argument in a second gold, against one in the first
FEWEST = 5  # training verbs
THINNED = (0.1, 0.01)  # the model also learns from corpora this much smaller, so that it knows how far to trust counts
MOST_ROWS = 250_000
HOPELESS = 8  # most candidates are hopeless, and one in so many of those stands for the rest
RARE = 0.01  # a wrong frame with a lesser share of the gold and of its verb's clauses is hopeless
USUALLY = 0.9  # of its frames; an argument that fewer can lose is in the core
THIRDS = 3
QUICK = 0.4  # of the rounds and rows, in cross-validation
AVERAGED = 0.5  # of the rounds, in each of several runs that are averaged
PATIENCE = 1.2  # times the rounds, for one run of extra trees; twice as many gain under 0.1 of a point of F
Described = tuple[pl.DataFrame, dict[str, np.ndarray]]  # rows, and their features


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
        "core": [a for a in arguments if removable[a] < USUALLY * uses[a]][:MOST_CORE_ARGUMENTS],
        "frames": {frame: round(count / verbs, 5) for frame, count in gold["frame"].value_counts().iter_rows()},
    }


class TrainingCorpus(NamedTuple):
    """A corpus, and the entries that some of its verbs should get."""

    counts: pl.DataFrame
    signs: pl.DataFrame
    gold: pl.DataFrame
    is_validated: bool = False  # the thresholds are chosen on it
    is_second: bool = False  # its gold has other conventions, so it teaches arguments but not frames


def vary(whole: TrainingCorpus, random: np.random.Generator) -> Iterator[TrainingCorpus]:
    """A source, and parts of its verbs with fewer clauses and with no signs."""
    yield whole
    verbs = whole.gold["verb"].unique().sort()
    ways = [(share, True) for share in THINNED]
    if whole.signs.height:
        ways += [(1, False), (THINNED[0], False)]
    for number, (share, has_signs) in enumerate(ways):
        counts, found = (
            rows.with_columns(count=random.poisson(rows["count"].to_numpy() * share)).filter(pl.col("count") > 0)
            for rows in (whole.counts, whole.signs.sort("verb", "sign"))
        )
        gold = whole.gold.filter(pl.col("verb").is_in(verbs[number % 2 :: 2].implode()))
        yield TrainingCorpus(whole.counts if share == 1 else counts, found if has_signs else found.clear(), gold)


class Examples:
    """Rows with their features. `rows` has `verb truth weight validated`."""

    def __init__(self, parts: list[Described], seed: int, rounds: int) -> None:
        self.rows = pl.concat(rows for rows, _ in parts)
        self.features = {name: np.concatenate([found[name] for _, found in parts]) for name in parts[0][1]}
        self.truth, self.weight = self.rows["truth"].to_numpy(), self.rows["weight"].to_numpy()
        verbs = sorted(self.rows["verb"].unique().sort(), key=fold)
        thirds = {verb: i * THIRDS // len(verbs) for i, verb in enumerate(verbs)}
        self._thirds = self.rows["verb"].replace_strict(thirds).to_numpy()
        self._draws = np.random.default_rng(seed).random(self.rows.height)
        self._seed, self._rounds = seed, rounds

    def list_names(self, without: Sequence[str]) -> list[str]:
        return [name for name in self.features if name.partition(":")[0] not in without]

    def _take(self, without: Sequence[str], rows: np.ndarray) -> dict[str, np.ndarray]:
        return {name: self.features[name][rows] for name in self.list_names(without)}

    def _grow(self, without: Sequence[str], usable: np.ndarray, effort: float, seed: int) -> list[boosting.Tree]:
        used = usable & (np.roll(self._draws, seed - self._seed) * usable.sum() < MOST_ROWS * effort)
        rounds = round(self._rounds * (effort if effort <= 1 else AVERAGED))
        columns = np.array(list(self._take(without, used).values()))
        # Extra trees split at random thresholds, and so follow the networks' smooth odds better. They need many verbs.
        is_smooth = analogy.SECOND_ODDS in self.features
        return boosting.grow(columns, self.truth[used], self.weight[used], rounds, seed, extra_trees=is_smooth)

    def score_held_out(self, without: Sequence[str], effort: float) -> np.ndarray:
        """Each row's chance of being in the first gold, by trees that have not seen its verb."""

        def score_third(third: int) -> np.ndarray:
            tested = self._thirds == third
            grown = boosting.write(self._grow(without, ~tested, effort, self._seed), self.list_names(without))
            return boosting.Ensemble(grown).score(self._take(without, tested))

        scores = np.empty(len(self.truth))
        for third, own in enumerate(workers.in_order(partial(score_third, third) for third in range(THIRDS))):
            scores[self._thirds == third] = own
        return scores

    def learn(self, without: Sequence[str], runs: int) -> Section:
        """The average of several runs, each with its own seed and its own sample of rows."""
        everything = self._thirds >= 0
        grown = [tree for run in range(runs) for tree in self._grow(without, everything, runs, self._seed + run)]
        return boosting.write((boosting.scale(tree, 1 / runs) for tree in grown), self.list_names(without))


class _Studied(NamedTuple):
    """The examples of one source, by their numbers in its corpus."""

    corpus: CorpusStatistics
    argument_verbs: np.ndarray
    arguments: np.ndarray
    frame_verbs: np.ndarray
    frames: np.ndarray


class TrainingSet:
    """The arguments and the candidate frames of the training verbs in some sources, with their truth."""

    def __init__(
        self, sources: Sequence[TrainingCorpus], seed: int, runs: int = 1, aids: Section | None = None
    ) -> None:
        """The first source's gold gives the conventions, and the votes.

        `aids` are the parts of the model that are there already: word vectors, and the networks of the analogy.
        """
        self.gold, self.runs = sources[0].gold, runs
        if self.gold["verb"].n_unique() < FEWEST:
            raise InputError(
                f"the training dictionary shares under {FEWEST} verbs with the input; give more, or use --model=none"
            )
        self.vocabulary = vocabulary(pl.concat(source.counts.select("frame") for source in sources), self.gold)
        self.vocabulary |= aids or {}
        self._recall_weights = languages.guess_from_verbs(self.gold["verb"].unique().sort().to_list()).recall_weights
        self._random = np.random.default_rng(seed)
        self._studied: list[_Studied] = []
        self._expected = sum(source.gold.height for source in sources if source.is_validated)
        parts = [self._study(source) for source in sources if source.gold.join(source.counts, on="verb").height]
        patience = PATIENCE if analogy.KEY in self.vocabulary and runs == 1 else 1
        self.arguments = Examples([part for part, _ in parts], seed, round(ARGUMENT_ROUNDS * patience))
        self.frames = Examples([part for _, part in parts], seed, round(ROUNDS * patience))

    @classmethod
    def of(cls, counts: signs.Counts, gold: pl.DataFrame, seed: int, aids: Section | None = None) -> "TrainingSet":
        whole = TrainingCorpus(counts.frames, counts.signs, gold, is_validated=True)
        return cls(list(vary(whole, np.random.default_rng(seed))), seed, aids=aids)

    def _study(self, source: TrainingCorpus) -> tuple[Described, Described]:
        """A source's examples of arguments, and of frames."""
        corpus = CorpusStatistics(source.counts, self.vocabulary, self.gold, source.signs)
        found = Proposer(corpus, self.vocabulary).find(
            source.gold.join(source.counts, on="verb", how="semi")["verb"].unique().to_list()
        )
        pairs = of_arguments.Pairs(corpus, found)
        pair_features = registry.compute(pairs)
        listed = frames.by_argument(source.gold).select("verb", "argument").unique()
        argument_rows = _mark_truth(pairs.name(), listed)
        argument_rows = argument_rows.with_columns(weight=SECOND_WEIGHT if source.is_second else 1.0)
        if source.is_second:
            found = found.keep(np.zeros(len(found.verb), bool))  # it teaches no frames

        rows = _mark_truth(found.name_frames(corpus), source.gold.select("verb", "frame"))
        frame_features = registry.compute(of_frames.Rows(corpus, found))
        is_rare = (frame_features["frame:in the gold"] < RARE) & (frame_features["counts:share of supersets"] < RARE)
        weight = np.where(is_rare & ~rows["truth"].to_numpy(), float(HOPELESS), 1.0)
        kept = self._random.random(rows.height) * weight < 1
        has_evidence = of_frames.find_evidence(corpus, found, frame_features)
        frame_rows = rows.with_columns(weight=weight, has_evidence=has_evidence).filter(kept)
        frame_features = {name: values[kept] for name, values in frame_features.items()}
        self._studied.append(_Studied(corpus, pairs.verb, pairs.argument, found.verb[kept], found.frame[kept]))
        return _mark_source(argument_rows, pair_features, source), _mark_source(frame_rows, frame_features, source)

    def _judge_arguments(self, without: Sequence[str]) -> tuple[dict[str, float], np.ndarray]:
        """The arguments' thresholds, and which frames they admit, as if each verb were not in the gold.

        The frames get their arguments' chances as features too.
        """
        scores = self.arguments.score_held_out(without, self.runs if self.runs > 1 else QUICK)
        held_out = self.arguments.rows.with_columns(chance=scores).filter("validated")
        thresholds = decision.fit_thresholds(held_out, self._recall_weights)
        parts, admitted, first = [], [], 0
        for corpus, verb, argument, frame_verb, frame in self._studied:
            chances = corpus.tabulate(verb, argument, scores[first : first + len(verb)])
            parts.append(of_frames.weigh_arguments(corpus, chances, frame_verb, frame))
            admitted.append(decision.admit(corpus, chances, thresholds, frame_verb, frame))
            first += len(verb)
        self.frames.features |= {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return thresholds, np.concatenate(admitted) | ("arguments" in without)

    def validate(self, without: Sequence[str]) -> tuple[pl.DataFrame, decision.Rule, dict[str, float]]:
        """The whole corpora's frames as scored in three folds, the rule that fits, and the arguments' thresholds."""
        thresholds, is_admitted = self._judge_arguments(without)
        scores = self.frames.score_held_out(without, QUICK * self.runs)
        rows = self.frames.rows.with_columns(score=scores, is_admitted=is_admitted)
        return rows.filter("validated"), decision.fit(rows, self._expected, self._recall_weights), thresholds

    def learn(self, without: Sequence[str]) -> Section:
        """The `rank` part of a model, `without` some groups of features."""
        held_out, rule, thresholds = self.validate(without)
        # `--precision` cuts by the score alone.
        precision = [rate(*decision.count_right(held_out.filter(pl.col("score") >= cut))) for cut in decision.GRID]
        entries = self.gold.group_by("verb").agg(pl.col("frame").sort())
        learned = self.vocabulary | self.frames.learn(without, self.runs) | rule.write()
        return learned | {
            "argument stage": self.arguments.learn(without, self.runs) | {"thresholds": thresholds},
            "validation": {"precision": np.round(precision, 4).tolist()},
            "entries": {} if "votes" in without else dict(entries.iter_rows()),
        }


def _mark_source(rows: pl.DataFrame, values: dict[str, np.ndarray], source: TrainingCorpus) -> Described:
    is_second = np.full(rows.height, source.is_second, np.float32)
    return rows.with_columns(validated=source.is_validated), values | {boosting.SECOND_GOLD: is_second}


def _mark_truth(rows: pl.DataFrame, right: pl.DataFrame) -> pl.DataFrame:
    marked = rows.select(right.columns).join(
        right.with_columns(truth=True), right.columns, "left", maintain_order="left"
    )
    return marked.with_columns(pl.col("truth").fill_null(False))
