"""Score a dictionary against gold dictionaries, over each gold's verbs: dictionary -> scores.

Three or more golds add their majority vote.

Usage:
  valence evaluate --gold=FILE... [options] [FILE...]

Options:
  --gold=FILE  A gold dictionary. Repeat the option for several.
  --np-pp      Compare only non-subject noun phrases and prepositional phrases.
  --view=VIEW  scores: precision, recall and F of frames and of arguments.
               arguments: errors for each argument (the paper's Table I).
               agreement: the share of matrix cells that agree.
               overlaps: what each two of the FILEs and golds share, over the first gold's verbs (Table II).
               [default: scores]
"""

import itertools
import logging
from collections.abc import Mapping

import polars as pl

from valence_jit import options
from valence_jit.disk import files
from valence_jit.errors import InputError, UsageError, one_of
from valence_jit.filters import cooccurrence
from valence_jit.filters.scores import f_score, rate
from valence_jit.filters.votes import vote
from valence_jit.tables import frames, table
from valence_jit.tables.gold import match
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

Named = Table | Mapping[str, Table]
FEWEST_VOTERS = 3  # golds that make a majority
LEVELS = ("frame", "argument")


def _list_pairs(dictionary: pl.DataFrame, level: str) -> set[tuple[str, str]]:
    return set((dictionary if level == "frame" else frames.by_argument(dictionary)).select("verb", level).iter_rows())


def _score(found: pl.DataFrame, gold: pl.DataFrame) -> pl.DataFrame:
    rows = []
    for level in LEVELS:
        ours, theirs = _list_pairs(found, level), _list_pairs(gold, level)
        shared = len(ours & theirs)
        rates = rate(shared, len(ours)), rate(shared, len(theirs)), f_score(shared, len(ours), len(theirs))
        rows.append((level, *rates, shared, len(ours), len(theirs)))
    return pl.DataFrame(rows, ["level", "precision", "recall", "f1", "shared", "found", "expected"], orient="row")


def _count_argument_errors(found: pl.DataFrame, gold: pl.DataFrame) -> pl.DataFrame:
    """A positive is a verb for which the argument is possible or, in the second part, not required."""
    both = cooccurrence.arguments(found).join(
        cooccurrence.arguments(gold), on=["verb", "argument"], how="full", coalesce=True
    )
    grid = gold.select("verb").unique().join(both.select("argument").unique(), how="cross")
    grid = grid.join(both, on=["verb", "argument"], how="left")
    ours, theirs = pl.col("required"), pl.col("required_right")
    parts = {
        "possible": (ours.is_not_null(), theirs.is_not_null()),
        "not required": (~ours.fill_null(False), ~theirs.fill_null(False)),
    }
    return pl.concat(
        grid.group_by("argument")
        .agg(
            found=a.sum(),
            expected=b.sum(),
            false_negatives=(b & ~a).sum(),
            false_positives=(a & ~b).sum(),
            errors=(a != b).sum(),
        )
        .sort("expected", "argument", descending=[status == "possible", False])
        .select(pl.lit(status).alias("status"), pl.all())
        for status, (a, b) in parts.items()
    )


def _measure_agreement(found: pl.DataFrame, gold: pl.DataFrame) -> pl.DataFrame:
    agrees = cooccurrence.agreement(cooccurrence.cells(found), cooccurrence.cells(gold))
    shared = int(agrees.sum())
    return pl.DataFrame({"agreement": rate(shared, len(agrees)), "shared": shared, "cells": len(agrees)})


def _count_overlaps(named: list[tuple[str, pl.DataFrame]], verbs: pl.DataFrame) -> pl.DataFrame:
    rows = []
    for level in LEVELS:
        sets = [(name, _list_pairs(dictionary.join(verbs, on="verb", how="semi"), level)) for name, dictionary in named]
        rows += [(level, a, b, len(x & y)) for (a, x), (b, y) in itertools.combinations_with_replacement(sets, 2)]
    return pl.DataFrame(rows, ["level", "first", "second", "shared"], orient="row")


_VIEWS = {"scores": _score, "arguments": _count_argument_errors, "agreement": _measure_agreement}


@table.public
def evaluate(dictionary: Named, gold: Named, *, np_pp: bool = False, view: str = "scores") -> pl.DataFrame:
    """Compare with one gold or several by name. Several dictionaries count as one, except in the overlaps."""
    one_of("--view", view, *_VIEWS, "overlaps")

    def tidy(given: Named, name: str) -> list[tuple[str, pl.DataFrame]]:
        named = given.items() if isinstance(given, Mapping) else [(name, given)]
        if not named:
            raise UsageError(f"give at least one {name}")
        tables = [(key, table.dictionary(table.take(rows))) for key, rows in named]
        return [(key, table.dictionary(frames.only_np_pp(rows))) for key, rows in tables] if np_pp else tables

    inputs = tidy(dictionary, "dictionary")
    found = vote("union", [rows for _, rows in inputs])
    golds = [(name, match(rows, found)) for name, rows in tidy(gold, "gold")]
    for name, rows in golds:
        verbs = set(rows["verb"])
        shared = verbs & set(found["verb"])
        if found.height and not shared:
            raise InputError(f"{name}: the gold shares no verb with the input; check its language and lemmas")
        log.info(f"{name}: the input has {len(shared):,} of its {len(verbs):,} verbs")
    if len(golds) >= FEWEST_VOTERS:
        golds.append(("majority", vote("majority", [rows for _, rows in golds])))
    if view == "overlaps":
        return _count_overlaps(inputs + golds, golds[0][1])
    return pl.concat(
        _VIEWS[view](found.join(rows, on="verb", how="semi"), rows).select(pl.lit(name).alias("gold"), pl.all())
        for name, rows in golds
    )


def _read_by_name(paths: files.Sources) -> dict[str, pl.DataFrame]:
    return {files.label(path): table.read_dictionary(path) for path in files.sources(paths)}


def main(given: options.Options) -> None:
    found = _read_by_name(given["FILE"])
    golds = _read_by_name(given["--gold"])
    table.write(evaluate(found, golds, np_pp=given["--np-pp"], view=given["--view"]))
