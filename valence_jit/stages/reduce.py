"""Reduce readings to frames, as in the paper's appendix B: parses -> forests.

The rows of a clause must be adjacent.

Usage:
  valence reduce [options] [FILE...]

Options:
  --collapse  Write equal forests once, with a `count` column.
{reducing}
"""

import logging
from collections.abc import Iterable
from functools import partial
from typing import Any

import polars as pl

from valence_jit import options
from valence_jit.forests import collapsing
from valence_jit.forests.reduction import Reducer
from valence_jit.tables import table, workers

log = logging.getLogger(__name__)

_NUMBERS = ("weight", "words")


def settings(given: options.Options) -> dict[str, Any]:
    rules = ("subjects", "impersonal", "negation", "adjuncts", "pronouns", "weights")
    return {rule: not given[f"--no-{rule}"] for rule in rules} | {
        "max_parses": options.number(given, "--max-parses"),
        "max_words": options.number(given, "--max-words"),
        "max_per_verb": options.number(given, "--max-per-verb"),
        "min_verb_count": options.number(given, "--min-verb-count") or 0,
    }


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
    collapse: bool = False,
) -> pl.DataFrame:
    """Each clause's distinct pairs of a verb and a frame."""
    rules = Reducer(
        max_parses, subjects, impersonal, negation, adjuncts, pronouns, weights, max_words, max_per_verb, min_verb_count
    )
    forests = rules.select(rules.reduce(table.checked(parses, table.PARSES, _NUMBERS)))
    log.info(rules.summary())
    return collapsing.collapsed([forests]) if collapse else forests


def main(given: options.Options) -> None:
    rules = Reducer(**settings(given))
    parses = table.whole_groups(table.batches(given["FILE"], table.PARSES, _NUMBERS, "clause"), "clause", _NUMBERS)
    forests: Iterable[pl.DataFrame] = workers.in_order(partial(rules.reduce, batch) for batch in parses)
    if rules.selects:
        forests = [rules.select(table.joined(forests))]
    table.write_batches([collapsing.collapsed(forests)] if given["--collapse"] else forests)
    log.info(rules.summary())
