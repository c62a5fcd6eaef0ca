"""Score candidate frames with boosted trees: dictionary -> dictionary with a `score`, the chance that a frame is right.

A frame that the corpus never showed has count 0.

Usage:
  valence rank [options] [FILE...]

Options:
  --seed=N        Seed of the training [default: 0].
{ranking}
{learning}
"""

import logging
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from valence_jit import model as models
from valence_jit import options
from valence_jit.dictionary import frame_tests
from valence_jit.dictionary.ranking import trees
from valence_jit.errors import InputError, UsageError
from valence_jit.model import Model, Section
from valence_jit.tables import frames, table, workers

log = logging.getLogger(__name__)

UNTRAINED = 0.5
VERBS = 3300  # scored at a time


def settings(given: options.Options) -> dict[str, Any]:
    return {
        "threshold": options.number(given, "--threshold", float),
        "precision": options.number(given, "--precision", float),
        "keep_all": given["--all"],
        "seen": given["--seen"],
        "corpus_only": given["--corpus-only"],
    }


def _untrained(dictionary: pl.DataFrame) -> pl.DataFrame:
    """With r the greatest rate that a frame's count exceeds significantly: r / (r + 2%). At 0.5 this is AE-F."""
    rate = frame_tests.scores(dictionary, "bht").clip(0)
    return dictionary.with_columns(pl.col("count").cast(pl.Float64), score=rate / (rate + frame_tests.UNTRAINED["bht"]))


def _scored(dictionary: pl.DataFrame, learned: Section) -> pl.DataFrame:
    """Every candidate of every verb."""
    from valence_jit.dictionary.ranking.candidates import Candidates

    listed = [(verb, frame) for verb, entry in learned["entries"].items() for frame in entry]
    candidates = Candidates(
        dictionary, learned, pl.DataFrame(listed, ["verb", "frame"], orient="row") if listed else None
    )
    verbs = dictionary["verb"].unique(maintain_order=True).to_list()
    ensemble = [tree for _, tree in sorted(learned["trees"].items())]
    damaged = InputError("the rank part of the model is damaged; give a file that --save wrote")
    if not learned["features"] or not all(trees.well_formed(tree, len(learned["features"])) for tree in ensemble):
        raise damaged

    def part(first: int) -> pl.DataFrame:
        rows, features = candidates.rows(verbs[first : first + VERBS])
        if not set(learned["features"]) <= set(features):
            raise damaged
        return rows.with_columns(
            score=trees.probabilities(ensemble, np.array([features[name] for name in learned["features"]]))
        )

    parts = workers.in_order(partial(part, first) for first in range(0, len(verbs), VERBS))
    return pl.concat(workers.progress(parts, "frames", len))


def _threshold(learned: Section | None, precision: float | None) -> float:
    if precision is None:
        return learned["threshold"] if learned else UNTRAINED
    if not learned:
        raise UsageError("--precision needs a trained model; give --threshold")
    reached = learned["validation"]["precision"]
    if max(reached, default=-1) < precision:
        raise InputError(
            f"no threshold reached precision {precision} in cross-validation; ask for {max(reached, default=0)} or less"
        )
    return next(i for i, value in enumerate(reached) if value >= precision) / 100


def check(threshold: float | None = None, precision: float | None = None, keep_all: bool = False, **_: bool) -> None:
    """Refuse bad keywords of `rank`. `extract` asks before it parses."""
    if (threshold is not None) + (precision is not None) + keep_all > 1:
        raise UsageError("give only one of --threshold, --precision and --all")
    if not 0 <= (threshold or precision or 0) <= 1:
        raise UsageError("--threshold and --precision are fractions from 0 to 1")


def rank(
    dictionary: pl.DataFrame,
    *,
    model: Model | None = None,
    threshold: float | None = None,
    precision: float | None = None,
    keep_all: bool = False,
    seen: bool = False,
    corpus_only: bool = False,
    seed: int = 0,
) -> pl.DataFrame:
    """`verb frame count score`, each verb's best frames first."""
    check(threshold, precision, keep_all)
    dictionary = table.dictionary(dictionary)
    if dictionary.is_empty():
        return dictionary.with_columns(score=pl.lit(0.0))

    def learn(counts: pl.DataFrame, gold: pl.DataFrame) -> Section:
        from valence_jit.dictionary.ranking import training

        return training.TrainingSet(counts, gold, seed).learn(["votes"] if corpus_only else [])

    learned = (model or Model()).section("rank", dictionary, learn)
    least = 0 if keep_all else _threshold(learned, precision) if threshold is None else threshold
    if learned:
        rows = _scored(dictionary, learned)
        distinct = frames.by_argument(dictionary.select("frame").unique())
        if unmet := models.warn_unmet(distinct["argument"], learned["arguments"]):
            odd = pl.col("frame").is_in(distinct.filter(pl.col("argument").is_in(unmet))["frame"].implode())
            rows = pl.concat([rows.filter(~odd), _untrained(dictionary).filter(odd)])
    else:
        rows = _untrained(dictionary)
    kept = rows.with_columns(pl.col("score").round(4)).filter(
        pl.col("score") >= least, (pl.col("count") > 0) | (not seen)
    )
    log.info(f"kept {kept.height:,} of {rows.height:,} candidate frames, with scores from {least:g}")
    return table.whole_counts(kept).sort("verb", "score", "count", "frame", descending=[False, True, True, False])


def main(given: options.Options) -> None:
    chosen = settings(given) | {"seed": options.number(given, "--seed")}
    models.run(given, lambda model: rank(table.read_dictionary(given["FILE"]), model=model, **chosen))
