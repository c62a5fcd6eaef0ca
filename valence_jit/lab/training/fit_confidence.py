"""Learn how likely a clause is to be read rightly: first from what the parser knows, and then from EM's counts too.

Each fold of the treebanks is parsed with costs that were fitted without it, and is selected beside corpora of several
sizes, so that the trees learn how far to trust a count.
"""

import logging
import re
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from valence_jit.forests import confidence, phrases, selection, solving
from valence_jit.forests.reduction import Reducer
from valence_jit.lab.training.treebank_frames import Sentence
from valence_jit.learning import Section, boosting
from valence_jit.parsers.polish import parsing, tokens
from valence_jit.tables import frames
from valence_jit.tables.table import PARSER_CONFIDENCE

log = logging.getLogger("valence_jit")

THINNED = (1, 10, 1000)  # one clause in so many of the raw corpus is kept
LONG = 14  # words of a sentence that counts twice, since the treebanks have few and real text has many
ROUNDS = 60
SETTINGS = {"max_depth": 3, "learning_rate": 0.12, "feature_fraction": 0.6, "min_data_in_leaf": 100}
_HELPS = f"{PARSER_CONFIDENCE}|margin|share.*|clauses of (alike|rarest)"
_HARMS = "words|sentence_words|prepositions|commas|coordinators|unknown_words|doubt|cost|words_left_out|weight_of.*"


def _parse_fold(fold: int, parser: parsing.Parser, sentences: Sequence[Sentence]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The forests of a fold; and for each clause its `sentence`, its `fold` and the parser's features."""
    numbers = np.array([number for number, each in enumerate(sentences) if each.fold == fold], np.int64)
    text = tokens.tokenise(pl.Series([sentences[number].text for number in numbers], dtype=pl.String), lines=True)
    batch = parser.find_readings(text)
    clause = -1 - pl.col("token").cast(pl.Int64) - (fold << 32)  # those of the corpus are positive
    forests = Reducer(pronouns=False).reduce(parser.make_table(batch, phrases.HEADS).with_columns(clause=clause))
    described = pl.DataFrame({"token": batch.verbs, "sentence": numbers[text.sentence[batch.verbs]], "fold": fold})
    features = {name: values.astype(np.float32) for name, values in parsing.describe_clauses(batch, text).items()}
    return forests, described.with_columns(clause=clause, of_parser=pl.DataFrame(features).to_struct())


def _select(own: pl.DataFrame, corpus: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """The likeliest rows of the treebanks' forests, with their features, beside each size of the corpus."""
    for thinned in THINNED:
        rows = pl.concat([own, corpus.filter(pl.col("clause") % thinned == 0)])
        forests = selection.Forests.of(rows)
        probs, _ = forests.posteriors(selection.ITERATIONS)
        wanted = np.flatnonzero(forests.find_open_rows(probs, solving.NEARLY)[0][: own.height])
        features = {
            name: values.astype(np.float32) for name, values in confidence.describe(forests, probs, wanted).items()
        }
        yield own[wanted].with_columns(thinned=thinned, of_selection=pl.DataFrame(features).to_struct())


def list_examples(
    parsers: Sequence[parsing.Parser], sentences: Sequence[Sentence], corpus: pl.DataFrame
) -> pl.DataFrame:
    """Picks with their features, their `truth` and their `weight`. Parser i has not seen fold i."""
    parsed = [_parse_fold(fold, parser, sentences) for fold, parser in enumerate(parsers)]
    own, described = (pl.concat(parts) for parts in zip(*parsed, strict=True))
    picks = pl.concat(_select(own, corpus)).join(described, on="clause", maintain_order="left")
    truth = [
        right.fits(frames.split(frame)) if (right := sentences[number].frames.get(verb)) else None
        for number, verb, frame in picks.select("sentence", "verb", "frame").iter_rows()
    ]
    is_long = pl.col("of_parser").struct["sentence_words"] >= LONG
    weight = (1 + is_long) / pl.len().over("clause", "thinned")
    return picks.with_columns(truth=pl.Series(truth, dtype=pl.Boolean), weight=weight).drop_nulls("truth")


def _grow(features: pl.DataFrame, examples: pl.DataFrame) -> Section:
    directions = [bool(re.fullmatch(_HELPS, name)) - bool(re.fullmatch(_HARMS, name)) for name in features.columns]
    truth, weight = examples["truth"].to_numpy(), examples["weight"].to_numpy()
    trees = boosting.grow(features.to_numpy().T, truth, weight, ROUNDS, 0, monotone_constraints=directions, **SETTINGS)
    return boosting.write(trees, features.columns)


def _score_held_out(features: pl.DataFrame, examples: pl.DataFrame) -> np.ndarray:
    scores = np.empty(examples.height)
    for fold in examples["fold"].unique():
        is_own = examples["fold"] == fold
        trees = boosting.Ensemble(_grow(features.filter(~is_own), examples.filter(~is_own)))
        scores[is_own.to_numpy()] = trees.score({column.name: column.to_numpy() for column in features.filter(is_own)})
    return scores


def learn(examples: pl.DataFrame) -> Section:
    """The trees of the `parser` and of the `selection`."""
    of_parser = examples["of_parser"].struct.unnest()
    estimates = pl.Series(PARSER_CONFIDENCE, _score_held_out(of_parser, examples), pl.Float32)
    of_selection = examples["of_selection"].struct.unnest().with_columns(estimates)
    judged = examples.with_columns(confidence=_score_held_out(of_selection, examples)).filter(thinned=1)
    truth = judged.sort("confidence", descending=True)["truth"].to_numpy()
    log.info(
        f"held-out picks: {truth.mean():.1%} are right, and {truth[: len(truth) // 2].mean():.1%} of the surest half"
    )
    return {"parser": _grow(of_parser, examples), "selection": _grow(of_selection, examples)}
