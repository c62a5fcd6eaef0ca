"""A verb's frames in the groups of one corpus: its authors, its years or its genres."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from valence_jit.entries import evidence
from valence_jit.errors import InputError
from valence_jit.filters import divergence
from valence_jit.tables import clause_tables, frames, signs, table
from valence_jit.tables.table import Table

PLOTTED = 6  # the commonest frames of a verb
FEWEST_COMPARED = 5  # clauses of a frame; with fewer, a test over many groups means nothing


def read(given: Table, column: str, groups: Sequence[Any]) -> tuple[pl.DataFrame, list[str]]:
    """The rows of some clauses, or of `prelim --by`, with their `group` and `count`; and the groups in order."""

    def query(rows: pl.LazyFrame) -> pl.LazyFrame:
        rows = clause_tables.name_groups(rows, column, groups).filter(~frames.has(frames.SPEECH))
        rows = rows if "count" in rows.collect_schema() else rows.with_columns(count=pl.lit(1, pl.Int64))
        kept = ["clause", "verb", "frame", "group", "count"]
        kept += (
            ["prob", "confidence", "heads", *table.EVIDENCE, *table.MORE_EVIDENCE, signs.COLUMN]
            if len(groups) == 2
            else []
        )
        return rows.select(pl.selectors.by_name(*kept, require_all=False))

    rows = clause_tables.ask(given, query, table.OF_ANY_KIND)
    clause_tables.refuse_forests(rows)
    found = clause_tables.sort_groups(rows["group"])
    if missing := [str(group) for group in groups if str(group) not in found]:
        raise InputError(f"no row has {missing[0]} as its {column}; `prelim --by={column}` lists the groups")
    if len(found) < 2:
        raise InputError(f"the table has no two groups by {column}; choose another column")
    return rows, list(dict.fromkeys(map(str, groups))) or found


def count_side(rows: pl.DataFrame, group: str) -> pl.DataFrame:
    return table.dictionary(rows.filter(group=group).select("verb", "frame", "count"))


def quote_side(rows: pl.DataFrame, group: str, listed: pl.DataFrame) -> pl.DataFrame:
    """Some frames, each with an example from a group, if the rows have sentences."""
    if not {"prob", "heads", *table.EVIDENCE} <= set(rows.columns):
        return listed
    own = rows.filter(group=group).join(listed, on=table.DICTIONARY, how="semi", maintain_order="left")
    return evidence.add_from_table(listed.with_columns(count=1), own, 1)


def count(rows: pl.DataFrame) -> pl.DataFrame:
    """`verb frame group count total` for each of a verb's commoner frames, in each group that has the verb."""
    counts = rows.group_by(*table.DICTIONARY, "group").agg(pl.col("count").sum().round(6))
    totals = counts.group_by("verb", "group").agg(total=pl.sum("count")).filter(pl.col("total") > 0)
    sums = counts.group_by(table.DICTIONARY).agg(pl.sum("count"))
    is_commonest = pl.col("count") == pl.max("count").over("verb")
    compared = sums.filter((pl.col("count") >= FEWEST_COMPARED) | is_commonest).select(table.DICTIONARY)
    return compared.join(totals, on="verb").join(counts, on=[*table.DICTIONARY, "group"], how="left").fill_null(0)


def compare(counts: pl.DataFrame) -> pl.DataFrame:
    """`verb frame count total groups g2 p`, the frames whose share varies most first."""
    sums = counts.group_by(table.DICTIONARY).agg(pl.sum("count", "total"))
    found = divergence.compare_groups(counts, table.DICTIONARY).join(sums, on=table.DICTIONARY, maintain_order="left")
    return found.select(*table.DICTIONARY, "count", "total", "groups", "g2", "p")


def list_plots(counts: pl.DataFrame, tested: pl.DataFrame, groups: list[str]) -> list[list[Any]]:
    """For each verb, in the order of the tests: its frames, each with its p and its points."""
    is_plotted = (pl.col("count").rank("ordinal", descending=True).over("verb") <= PLOTTED) | (pl.col("p") < 0.01)
    shown = tested.with_row_index("turn").filter(is_plotted, pl.col("groups") > 1)
    points = counts.with_columns(
        *divergence.estimate_share(pl.col("count"), pl.col("total")),
        pl.col("group").cast(pl.Enum(groups)).to_physical(),
    )
    point = pl.concat_list(pl.col("group", "count", "total", "low", "high").cast(pl.Float64))
    points = points.sort("group").group_by(table.DICTIONARY).agg(points=point)
    plots: dict[str, list[Any]] = {verb: [] for verb in shown["verb"]}
    for row in (
        shown.join(points, on=table.DICTIONARY).sort("count", "turn", descending=[True, False]).iter_rows(named=True)
    ):
        plots[row["verb"]].append([row["frame"], row["p"], row["points"]])
    return [list(each) for each in plots.items()]
