"""Correct co-occurrence matrices and rebuild the frames: dictionary -> dictionary (steps 4 to 7, the paper's AE-C).

Usage:
  valence filter-matrix [options] [FILE...]

Options:
  --method=M      A leaves each cell as it is. B sets it to the commonest relation of its two arguments in
                  the training dictionary. C does so where the evidence is strong enough [default: C].
  --matrix        Write L, E and M as a table, in place of the frames.
  --max-frames=N  Refuse a verb whose matrix admits more frames than this [default: 10000].
{learning}
"""

import logging

import numpy as np
import polars as pl

from valence_jit import model as models
from valence_jit import options
from valence_jit.errors import one_of
from valence_jit.filters import cooccurrence
from valence_jit.filters.cooccurrence import CELL, CONVERSE, RELATIONS
from valence_jit.filters.thresholds import SLACK
from valence_jit.model import Model, Section
from valence_jit.tables import table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

TRIED_P = np.arange(101) / 100
TRIED_T = range(21)

_PAIR = ["argument", "other"]
_UPPER = pl.col("argument") < pl.col("other")


def _name_change(seen: str, usual: str) -> str:
    """A correction and its converse share one name and one threshold, so M_ba stays the converse of M_ab."""
    return min(f"{seen} => {usual}", f"{CONVERSE[seen]} => {CONVERSE[usual]}")


def _add_usual(cells: pl.DataFrame, pairs: dict[str, list]) -> pl.DataFrame:
    """Add R as `usual`, C(a R b) as `votes`, C(a,b) as `verbs`, and the name of the `change` from S to R."""
    schema = {"pair": pl.String, "usual": pl.String, "votes": pl.Float64, "verbs": pl.Float64}
    upper = pl.DataFrame([(pair, *value) for pair, value in pairs.items()], schema=schema, orient="row")
    lower = upper.with_columns(
        pl.col("pair").str.split(",").list.reverse().list.join(","), pl.col("usual").replace(CONVERSE)
    )
    names = {f"{seen} {usual}": _name_change(seen, usual) for seen in RELATIONS for usual in RELATIONS if seen != usual}
    return (
        cells.with_columns(pair=pl.concat_str(_PAIR, separator=","))
        .join(pl.concat([upper, lower]), on="pair", how="left", maintain_order="left")
        .with_columns(change=pl.concat_str("relation", "usual", separator=" ").replace_strict(names, default=None))
    )


def _find_best_rule(cells: pl.DataFrame) -> list[float]:
    """The p and t of `C(a R b) >= p C(a,b) + t` that gain the most agreement: the least such t, then the median p."""
    gain = (pl.col("usual") == pl.col("gold")).cast(pl.Int64) - (pl.col("relation") == pl.col("gold"))
    votes, verbs, gains = cells.group_by("votes", "verbs").agg(gain.sum()).to_numpy().T
    totals = np.array([((votes - t) / verbs + SLACK >= TRIED_P[:, None]) @ gains for t in TRIED_T])  # t by p
    if totals.max() <= 0:
        return [1.0, 1]  # which no pair meets
    t = int(totals.max(axis=1).argmax())
    best = TRIED_P[totals[t] == totals.max()]
    return [float(best[len(best) // 2]), t]


def _learn(dictionary: pl.DataFrame, gold: pl.DataFrame) -> Section:
    truth = cooccurrence.cells(gold).filter(_UPPER)
    usual = (
        truth.group_by(*_PAIR, "relation")
        .len("votes")
        .sort("votes", pl.col("relation").cast(pl.Enum(RELATIONS)), descending=[True, False])
        .group_by(_PAIR)
        .agg(pl.first("relation", "votes"), verbs=pl.sum("votes"))
    )
    pairs = {f"{a},{b}": value for a, b, *value in usual.iter_rows()}
    seen = cooccurrence.cells(dictionary.join(gold, on="verb", how="semi"))
    cells = _add_usual(seen.join(truth.select(*CELL, gold="relation"), on=CELL), pairs).drop_nulls("change")
    return {
        "pairs": pairs,
        "corrections": {change: _find_best_rule(rows) for (change,), rows in cells.group_by("change")},
    }


def _look_up_rule(learned: Section, place: int) -> pl.Expr:
    """The p or the t of each cell's change."""
    values = {change: float(rule[place]) for change, rule in learned["corrections"].items()}
    return pl.col("change").replace_strict(values, default=1.0, return_dtype=pl.Float64)


def _correct(cells: pl.DataFrame, learned: Section, method: str) -> pl.DataFrame:
    is_changed = pl.col("change").is_not_null()
    if method == "C":
        p = _look_up_rule(learned, 0)
        t = _look_up_rule(learned, 1)
        is_changed &= (pl.col("votes") - t) / pl.col("verbs") + SLACK >= p
    relation = pl.when(is_changed).then("usual").otherwise("relation")
    return _add_usual(cells, learned["pairs"]).with_columns(relation=relation).select(cells.columns)


@table.public
def filter_matrix(
    dictionary: Table,
    *,
    model: Model | None = None,
    method: str = "C",
    matrix: bool = False,
    max_frames: int = 10_000,
) -> pl.DataFrame:
    """The frames that each verb's corrected matrix admits (new ones with count 0) or, if `matrix`, the matrices."""
    one_of("--method", method, "A", "B", "C")
    dictionary = table.dictionary(table.take(dictionary))
    cells = cooccurrence.cells(dictionary)
    learned = (models.take(model) or models.choose_bundled(dictionary)).section("filter-matrix", dictionary, _learn)
    if learned and method != "A":
        paired = cells.filter(pl.col("argument") != pl.col("other"))["argument"]
        met = [argument for pair in learned["pairs"] for argument in pair.split(",")]
        models.warn_unmet(paired, met)
        cells = _correct(cells, learned, method)
    if matrix:
        return cells
    rebuilt = cooccurrence.reconstruct(cells, max_frames).join(dictionary, on=["verb", "frame"], how="left")
    unchanged = dictionary.join(rebuilt, on="verb", how="anti")
    result = table.dictionary(pl.concat([rebuilt.with_columns(pl.col("count").fill_null(0)), unchanged]))
    contradictory = unchanged.join(cells, on="verb", how="semi")["verb"].n_unique()
    log.info(
        f"{dictionary.height:,} frames became {result.height:,}; "
        f"{contradictory:,} verbs kept their frames because the corrected matrix contradicts itself"
    )
    return result


def main(given: options.Options) -> None:
    settings = {
        "method": given["--method"],
        "matrix": given["--matrix"],
        "max_frames": options.number(given, "--max-frames", least=1),
    }
    models.run(given, lambda model: filter_matrix(table.read_dictionary(given["FILE"]), model=model, **settings))
