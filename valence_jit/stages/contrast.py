"""List the frames whose share with their verb differs between two corpora: two tables of counts -> table.

The strongest come first. `log_ratio` is log2 of the share in B against that in A, `g2` is the log-likelihood statistic,
and `p` is corrected for the number of comparisons by Holm's method. Each side's first example is kept, if it has any.

Usage:
  valence contrast [options] A B

Options:
  --level=P        List a frame if its p is at most this [default: 0.01].
  --least-ratio=R  And if one share is at least R times the other [default: 1.5].
  --all            List every frame of the verbs that both have.
  --html=FILE      Write the list as a page too, with the examples from both sides.
"""

import logging
import math

import polars as pl

from valence_jit import options
from valence_jit.disk import files
from valence_jit.entries import choosing, pages
from valence_jit.entries import entry as entries
from valence_jit.errors import InputError, UsageError
from valence_jit.filters.divergence import compare, keep_confirmed
from valence_jit.runtime import forks
from valence_jit.tables import formulas, signs, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


def _keep_listed(counts: pl.DataFrame, ranked: list[pl.DataFrame]) -> pl.DataFrame:
    """A frame that a ranked dictionary lacks may be common in its corpus all the same."""
    for dictionary in ranked:
        counts = counts.join(dictionary, on=table.DICTIONARY, how="semi")
    return counts.select("verb", "frame", "count")


@forks.safe
def contrast(
    a: Table, b: Table, *, level: float = 0.01, least_ratio: float = 1.5, keep_all: bool = False
) -> pl.DataFrame:
    """`verb frame count_a count_b total_a total_b log_ratio g2 p`, and an example from each side that has them."""
    if not 0 <= level <= 1 or least_ratio < 1:
        raise UsageError("--level is a fraction from 0 to 1, and --least-ratio is at least 1")
    a, b = table.take(a), table.take(b)
    sides = {"a": entries.check(a), "b": entries.check(b)}
    if "count" not in a or "count" not in b:
        raise InputError("both tables need a count column; give the output of prelim")
    ranked = [side for side in sides.values() if "score" in side]
    if ranked:
        log.warning("warning: only the frames that a ranked dictionary lists are compared; prelim's output has all")
    rows = compare(*(_keep_listed(side, ranked) for side in sides.values()))
    if a.height and b.height and sides["a"].join(sides["b"], on="verb", how="semi").is_empty():
        raise InputError("the two tables share no verb; check their language and lemmas")
    compared = rows.height
    if not keep_all:
        rows = rows.filter(pl.col("p") <= level, pl.col("log_ratio").abs() >= math.log2(least_ratio))
        rows = keep_confirmed(rows, *(signs.Counts(table.dictionary(side), signs.count(side)) for side in (a, b)))
    for letter, side in sides.items():
        names = {f"{name}_{letter}": f"{name}_1" for name in choosing.COLUMNS if f"{name}_1" in side}
        rows = rows.join(
            side.select(*table.DICTIONARY, **names), on=table.DICTIONARY, how="left", maintain_order="left"
        )
    log.info(f"{rows.height:,} of {compared:,} frames are listed")
    return formulas.guard(rows)


def main(given: options.Options) -> None:
    a, b = (table.read(given[side], table.DICTIONARY, ["count"]) for side in "AB")
    level, least_ratio = (options.number(given, name, float) for name in ("--level", "--least-ratio"))
    rows = contrast(a, b, level=level, least_ratio=least_ratio, keep_all=given["--all"])
    if given["--html"]:
        files.write_whole(given["--html"], pages.write_contrast(rows, files.label(given["A"]), files.label(given["B"])))
    table.write(rows)
