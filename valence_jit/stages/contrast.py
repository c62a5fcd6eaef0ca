"""List the frames whose share with their verb differs between two corpora, or between the groups of one.

The strongest come first. `log_ratio` is log2 of the share in B against that in A, `g2` is the log-likelihood statistic,
and `p` is corrected for the number of comparisons by Holm's method. Each side's first example is kept, if it has any.

With --by, FILE is a table of clauses, or the output of `prelim --by`. Two groups are compared in the same way, with
examples if --group names them. For more, `g2` tests that a frame has one share in them all, and the page plots
each verb's frames across them.

Usage:
  valence contrast [options] A B
  valence contrast --by=COLUMN [options] [--group=VALUE]... [FILE...]

Options:
  --by=COLUMN      Compare groups by this column, such as author, year or decade.
  --group=VALUE    Use only these groups, in this order. One may be a comparison, such as <1890.
  --level=P        List a frame if its p is at most this [default: 0.01].
  --least-ratio=R  And if one share is at least R times the other; for two sides only [default: 1.5].
  --all            List every frame of the verbs that both have.
  --html=FILE      Write the list as a page too, with the examples from both sides.
"""

import logging
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import polars as pl

from valence_jit import options
from valence_jit.disk import files
from valence_jit.entries import entry as entries
from valence_jit.entries import pages, trends
from valence_jit.errors import InputError, UsageError
from valence_jit.filters.divergence import compare, keep_confirmed
from valence_jit.tables import formulas, signs, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

Keep = Callable[[pl.DataFrame], pl.DataFrame]
Page = Callable[[], str]


def _keep_listed(counts: pl.DataFrame, ranked: list[pl.DataFrame]) -> pl.DataFrame:
    """A frame that a ranked dictionary lacks may be common in its corpus all the same."""
    for dictionary in ranked:
        counts = counts.join(dictionary, on=table.DICTIONARY, how="semi")
    return counts.select("verb", "frame", "count")


def _keep_differing(rows: pl.DataFrame, level: float, least_ratio: float) -> pl.DataFrame:
    if not 0 <= level <= 1 or least_ratio < 1:
        raise UsageError("--level is a fraction from 0 to 1, and --least-ratio is at least 1")
    rows = rows.filter(pl.col("p") <= level)
    return rows.filter(pl.col("log_ratio").abs() >= math.log2(least_ratio)) if "log_ratio" in rows else rows


def _add_examples(rows: pl.DataFrame, sides: Sequence[pl.DataFrame]) -> pl.DataFrame:
    for letter, side in zip("ab", sides, strict=True):
        names = {f"{name}_{letter}": f"{name}_1" for name in entries.EXAMPLE_COLUMNS if f"{name}_1" in side}
        examples = side.select(*table.DICTIONARY, **names)
        rows = rows.join(examples, on=table.DICTIONARY, how="left", maintain_order="left")
    return rows


def _contrast_tables(a: pl.DataFrame, b: pl.DataFrame, keep: Keep | None) -> pl.DataFrame:
    sides = [entries.check(a), entries.check(b)]
    if "count" not in a or "count" not in b:
        raise InputError("both tables need a count column; give the output of prelim")
    ranked = [side for side in sides if "score" in side]
    if ranked:
        log.warning("warning: only the frames that a ranked dictionary lists are compared; prelim's output has all")
    rows = compare(*(_keep_listed(side, ranked) for side in sides))
    if a.height and b.height and sides[0].join(sides[1], on="verb", how="semi").is_empty():
        raise InputError("the two tables share no verb; check their language and lemmas")
    compared = rows.height
    if keep:
        rows = keep_confirmed(keep(rows), *(signs.Counts(table.dictionary(side), signs.count(side)) for side in (a, b)))
    log.info(f"{rows.height:,} of {compared:,} frames are listed")
    return formulas.guard(_add_examples(rows, sides))


def _contrast_groups(given: Table, by: str, asked: Sequence[Any], keep: Keep | None) -> tuple[pl.DataFrame, Page]:
    """One run of EM has picked for all the groups, so no difference needs to be confirmed."""
    rows, groups = trends.read(given, by, asked)
    if len(groups) > 2:
        counts = trends.count(rows)
        tested = trends.compare(counts)
        found = keep(tested) if keep else tested
        log.info(f"{found.height:,} of {tested.height:,} frames are listed, over {len(groups):,} groups")
        return formulas.guard(found), lambda: pages.write_trends(trends.list_plots(counts, tested, groups), by, groups)
    found = compare(*(trends.count_side(rows, group) for group in groups))
    found = keep(found) if keep else found
    log.info(f"{found.height:,} frames are listed; A is {groups[0]}, and B is {groups[1]}")
    sides = [trends.quote_side(rows, group, found.select(table.DICTIONARY)) for group in groups]
    found = formulas.guard(_add_examples(found, sides))
    return found, partial(pages.write_contrast, found, *groups)


@table.public
def contrast(
    a: Table,
    b: Table | None = None,
    *,
    by: str | None = None,
    groups: Sequence[Any] = (),
    level: float = 0.01,
    least_ratio: float = 1.5,
    keep_all: bool = False,
) -> pl.DataFrame:
    """`verb frame count_a count_b total_a total_b log_ratio g2 p`, and an example from each side that has them.

    In place of `b`, give the column `by` which `a` has groups. More than two give `verb frame count total groups g2 p`.
    """
    if (b is None) == (by is None) or (groups and not by):
        raise UsageError("give two tables, or one and the column by which it has groups")
    keep = None if keep_all else partial(_keep_differing, level=level, least_ratio=least_ratio)
    return _contrast_groups(a, by, groups, keep)[0] if by else _contrast_tables(table.take(a), table.take(b), keep)


def main(given: options.Options) -> None:
    level, least_ratio = (options.number(given, name, float) for name in ("--level", "--least-ratio"))
    keep = None if given["--all"] else partial(_keep_differing, level=level, least_ratio=least_ratio)
    if given["--by"]:
        rows, write_page = _contrast_groups(given["FILE"], given["--by"], given["--group"], keep)
    else:
        a, b = (table.read(given[side], table.DICTIONARY, ["count"]) for side in "AB")
        rows = _contrast_tables(a, b, keep)
        write_page = partial(pages.write_contrast, rows, files.label(given["A"]), files.label(given["B"]))
    if given["--html"]:
        files.write_whole(given["--html"], write_page())
    table.write(rows)
