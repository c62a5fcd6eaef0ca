"""List the verbs that take both of two arguments, and in what shares: clauses -> table.

A clause counts only if it can tell: it has just one of the two; where they differ only in case, its form shows which;
and where negation would change the case, it is not negated. A verb with `sie` is counted apart.
`share` is that of the second argument, with an interval of 95% from `low` to `high`. By groups, `change` is its rise
from the first group to the last, and `g2` and `p` test that it is the same in all, as for `contrast`.

Usage:
  valence alternations [options] [--group=VALUE]... [--where=TEST]... FIRST SECOND [FILE...]

Options:
  --by=COLUMN    Give the shares in each group of clauses. The verbs whose groups differ most come first.
  --group=VALUE  Use only these groups, in this order. One may be a comparison, such as <1890.
  --least=N      List a verb if it has each argument at least N times [default: 2].
  --where=TEST   Use only the clauses that pass this, as for `concordance`.
"""

import logging
import re
from collections.abc import Sequence
from typing import Any

import polars as pl

from valence_jit import options
from valence_jit.entries import kwic
from valence_jit.errors import UsageError
from valence_jit.filters import divergence
from valence_jit.tables import clause_tables, formulas, frames, table
from valence_jit.tables.clause_tables import Condition
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

LEMMA = ["verb", "sie"]


def _keep_telling(rows: pl.LazyFrame, pair: list[str]) -> pl.LazyFrame:
    """Nie dotknął ręki and dotknął psa say nothing of the case that dotknąć takes."""
    rows = rows.filter(frames.has(pair[0]) != frames.has(pair[1]))
    caseless = {re.sub(r"\(\w+\)$", "()", name) for name in pair}
    if len(caseless) == 1:
        clause_tables.require(rows, ["visible"])
        rows = rows.filter(pl.any_horizontal(frames.has(name) & frames.has(name, "visible") for name in pair))
    if set(pair) == {"np(acc)", "np(gen)"}:
        clause_tables.require(rows, ["negated"])
        rows = rows.filter(pl.col("negated").cast(pl.String) == "0")
    return rows


def _compare(counts: pl.DataFrame, groups: list[str]) -> pl.DataFrame:
    tested = divergence.compare_groups(
        counts.with_columns(count="second", total=pl.col("first") + pl.col("second")), LEMMA
    )
    rows = tested.drop("groups").with_row_index("turn").join(counts, on=LEMMA)
    rows = rows.sort("turn", pl.col("group").cast(pl.Enum(groups)))
    change = (pl.last("share") - pl.first("share")).over(LEMMA).round(4)
    return rows.select(*counts.columns, change.alias("change"), "g2", "p")


@table.public
def alternations(
    clauses: Table,
    first: str,
    second: str,
    *,
    by: str | None = None,
    groups: Sequence[Any] = (),
    least: int = 2,
    where: Condition | Sequence[Condition] = (),
) -> pl.DataFrame:
    """`verb sie first second share low high`; with `by`, also `group change g2 p`."""
    pair = [*kwic.read_arguments(first), *kwic.read_arguments(second)]
    if len(pair) != 2 or pair[0] == pair[1]:
        raise UsageError("give two different arguments, such as np(gen) and np(acc)")
    if groups and not by:
        raise UsageError("--group needs --by")
    keys = [*LEMMA, "group"] if by else LEMMA

    def query(rows: pl.LazyFrame) -> pl.LazyFrame:
        rows = _keep_telling(clause_tables.keep_where(rows, where), pair)
        rows = clause_tables.name_groups(rows, by, groups) if by else rows
        sie = frames.has("sie") & ("sie" not in pair)
        times = pl.col("count") if "count" in rows.collect_schema() else pl.lit(1)
        rows = rows.with_columns(
            sie=sie.cast(pl.Int8), first=frames.has(pair[0]) * times, second=frames.has(pair[1]) * times
        )
        return rows.select("clause", *keys, pl.col("first", "second").cast(pl.Int64))

    rows = clause_tables.ask(clauses, query)
    clause_tables.refuse_forests(rows)
    rarer = pl.min_horizontal(pl.sum("first").over(LEMMA), pl.sum("second").over(LEMMA))
    counts = rows.group_by(keys).agg(pl.sum("first", "second")).filter(rarer >= least)
    counts = counts.with_columns(divergence.estimate_share(pl.col("second"), pl.col("first") + pl.col("second")))
    log.info(f"{rows.height:,} clauses can tell, and {counts.select(LEMMA).n_unique():,} verbs take both")
    if not by:
        return counts.sort(rarer, *LEMMA, descending=[True, False, False])
    return formulas.guard(
        _compare(counts, list(dict.fromkeys(map(str, groups))) or clause_tables.sort_groups(counts["group"]))
    )


def main(given: options.Options) -> None:
    keywords = {"by": given["--by"], "groups": given["--group"], "where": given["--where"]}
    table.write(
        alternations(given["FILE"], given["FIRST"], given["SECOND"], least=options.number(given, "--least"), **keywords)
    )
