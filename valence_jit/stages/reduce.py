"""Reduce readings to frames, as in the paper's appendix B: parses -> forests.

The rows of a clause must be adjacent.

Usage:
  valence reduce [options] [FILE...]

Options:
  -h --help           Show this text.
"""

import logging

import polars as pl

from valence_jit import options, table
from valence_jit.reduction import Reducer

log = logging.getLogger(__name__)

OPTIONS = """
Reducing:
  --max-parses=N      Skip a clause with more reduced parses than this; 0 for no limit [default: 40].
  --no-subjects       Do not add the subjects that verb forms imply.
  --no-impersonal     Do not read `się` as an impersonal subject.
  --no-negation       Do not read the genitive of a negated verb as an accusative too.
  --no-adjuncts       Do not read noun phrases of time as adjuncts.
  --no-pronouns       Do not skip parses with the pronouns `to`, `co` and `nic`.
  --no-weights        Write no `weight` column, so that all of a clause's parses start equal, as in the paper.
  --max-words=N       Use only sentences of up to N words (the paper: 15).
  --max-per-verb=N    Use only the first N sentences of each verb (the paper: 5000).
  --min-verb-count=N  Use only verbs that have at least N clauses (the paper: 396).
"""
_NUMBERS = ("weight", "words")


def reducer(given: options.Options) -> Reducer:
    rules = ("subjects", "impersonal", "negation", "adjuncts", "pronouns", "weights")
    return Reducer(
        **{rule: not given[f"--no-{rule}"] for rule in rules},
        max_parses=options.number(given, "--max-parses"),
        max_words=options.number(given, "--max-words"),
        max_per_verb=options.number(given, "--max-per-verb"),
        min_verb_count=options.number(given, "--min-verb-count") or 0,
    )


def reduce(
    parses: pl.DataFrame,
    *,
    max_parses: int = 40,
    subjects: bool = True,
    impersonal: bool = True,
    negation: bool = True,
    adjuncts: bool = True,
    pronouns: bool = True,
    weights: bool = True,
    max_words: int | None = None,
    max_per_verb: int | None = None,
    min_verb_count: int = 0,
) -> pl.DataFrame:
    """Each clause's distinct pairs of a verb and a frame."""
    rules = Reducer(
        max_parses, subjects, impersonal, negation, adjuncts, pronouns, weights, max_words, max_per_verb, min_verb_count
    )
    forests = rules.select(rules.reduce(table.checked(parses, table.PARSES, _NUMBERS)))
    log.info(rules.summary())
    return forests


def main(argv: list[str]) -> None:
    given = options.read(__doc__ + OPTIONS, argv)
    rules = reducer(given)
    forests = map(
        rules.reduce,
        table.whole_groups(table.batches(given["FILE"], table.PARSES, _NUMBERS, "clause"), "clause", _NUMBERS),
    )
    table.write_batches([rules.select(pl.concat(forests))] if rules.selects else forests)
    log.info(rules.summary())
