"""Score the candidate frames of a corpus by a model of any kind, and keep those that its rule or a cut admits."""

from functools import partial

import polars as pl

from valence_jit.filters import frame_tests
from valence_jit.learning import Section
from valence_jit.learning.boosting import Ensemble
from valence_jit.ranking import basis, decision
from valence_jit.ranking.candidates import Proposer
from valence_jit.ranking.features import of_arguments, of_frames, registry
from valence_jit.ranking.learners import adaptation, universal
from valence_jit.ranking.statistics import CorpusStatistics
from valence_jit.runtime import workers
from valence_jit.tables import frames, signs

BATCH = 130_000  # frames that are scored at a time, about
GUESSES = 25  # frames that a verb is scored on besides its own, about
UNTRAINED = 0.5  # the cut without a model
SHOWN = ("verb", "frame", "count", "score", "basis")
# What is said of a frame that the corpus shows, where nothing more is known.
_AS_SEEN: dict[str, bool | pl.Expr] = {
    "has_evidence": True,
    "is_admitted": True,
    "is_passive": False,
    "synonym": pl.lit(None, pl.String),
}


def _batch_verbs(dictionary: pl.DataFrame) -> list[list[str]]:
    """Lists of verbs that need about the same memory and time."""
    verbs = dictionary.group_by("verb", maintain_order=True).len("frames")
    ends = (verbs["frames"].cast(pl.Int64) + GUESSES).cum_sum()
    batch_count = ends[-1] // BATCH + 1
    numbers = (ends - 1) * batch_count // ends[-1]
    return verbs.group_by(numbers, maintain_order=True).agg("verb")["verb"].to_list()


def _list_entries(learned: Section) -> pl.DataFrame:
    listed = [(verb, frame) for verb, entry in learned.get("entries", {}).items() for frame in entry]
    return pl.DataFrame(listed, {"verb": pl.String, "frame": pl.String}, orient="row")


class _Scorer:
    """For a model of one language."""

    def __init__(self, counts: signs.Counts, learned: Section) -> None:
        entries = _list_entries(learned)
        self._corpus = CorpusStatistics(counts.frames, learned, entries if entries.height else None, counts.signs)
        self._proposer = Proposer(self._corpus, learned)
        self._frames, self._arguments = Ensemble(learned), Ensemble(learned["argument stage"])
        self._thresholds, self._rule = learned["argument stage"]["thresholds"], decision.Rule.read(learned)

    def score(self, verbs: list[str], admitted_only: bool) -> pl.DataFrame:
        corpus, found = self._corpus, self._proposer.find(verbs)
        pairs = of_arguments.Pairs(corpus, found)
        chances = corpus.tabulate(pairs.verb, pairs.argument, self._arguments.score(registry.compute(pairs)))
        is_admitted = decision.admit(corpus, chances, self._thresholds, found.verb, found.frame)
        if admitted_only:
            found, is_admitted = found.keep(is_admitted), is_admitted[is_admitted]
        values = registry.compute(of_frames.Rows(corpus, found))
        values |= of_frames.weigh_arguments(corpus, chances, found.verb, found.frame)
        rows = found.name_frames(corpus).with_columns(
            score=self._frames.score(values),
            has_evidence=of_frames.find_evidence(corpus, found, values),
            is_admitted=is_admitted,
            is_passive=values[of_frames.PASSIVES] > 0,
        )
        needs_reason = rows.select(~pl.col("has_evidence") & self._rule.passes()).to_series().to_numpy()
        return rows.with_columns(synonym=self._proposer.name_synonyms(found, needs_reason))


def score_untrained(dictionary: pl.DataFrame) -> pl.DataFrame:
    """With r the greatest rate that a frame's count exceeds significantly: r / (r + 2%). At 0.5 this is AE-F."""
    rate = frame_tests.scores(dictionary, "bht").clip(0)
    rows = dictionary.select("verb", "frame", pl.col("count").cast(pl.Float64))
    return rows.with_columns(score=(rate / (rate + frame_tests.UNTRAINED["bht"])).round(4))


def score(counts: signs.Counts, learned: Section, admitted_only: bool = False) -> pl.DataFrame:
    """`verb frame count score`, and the columns of _AS_SEEN. It saves time to score the `admitted_only`."""
    if learned.get("kind") == universal.KIND:
        return universal.score(counts, learned).with_columns(**_AS_SEEN)
    if learned.get("kind") == adaptation.KIND:  # the decisions may have raised an argument that the trees doubt
        return adaptation.correct(score(counts, learned["base"]), learned).with_columns(is_admitted=True)
    scorer = _Scorer(counts, learned)
    jobs = (partial(scorer.score, verbs, admitted_only) for verbs in _batch_verbs(counts.frames))
    rows = pl.concat(workers.progress(workers.in_order(jobs, spare=0), "frames", len))
    members = frames.by_argument(counts.frames.select("frame").unique())
    unmet = members.filter(~pl.col("argument").is_in(learned["arguments"]))["frame"]
    if len(unmet):  # the model has never met one of their arguments
        is_unmet = pl.col("frame").is_in(unmet.implode())
        rows = pl.concat(
            [rows.filter(~is_unmet), score_untrained(counts.frames).filter(is_unmet).with_columns(**_AS_SEEN)]
        )
    return rows.with_columns(pl.col("score").round(4))


def choose(counts: signs.Counts, learned: Section | None, least: float | None) -> pl.DataFrame:
    """The frames that score `least`, or by default those that the model's rule keeps."""
    if learned is None:
        return score_untrained(counts.frames).filter(pl.col("score") >= (UNTRAINED if least is None else least))
    rule = decision.Rule.read(learned.get("base", learned))
    rows = basis.explain(score(counts, learned, admitted_only=least is None), rule, _list_entries(learned))
    kept = rule.keep(rows) if least is None else rows.filter(pl.col("score") >= least)
    if learned.get("kind") == adaptation.KIND and least != 0:
        kept = adaptation.enforce(kept, rows, learned)
    return kept.select(SHOWN if learned.get("explains", True) else SHOWN[:-1])
