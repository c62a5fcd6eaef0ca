"""Correct each verb's possible and required arguments: dictionary -> dictionary (steps 1 to 3, the paper's AE-A).

Usage:
  valence filter-args [options] [FILE...]
{learning}
"""

import logging

import polars as pl

from valence_jit import model as models
from valence_jit import options
from valence_jit.filters import cooccurrence, thresholds
from valence_jit.model import Model, Section
from valence_jit.tables import frames, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

UNTRAINED = {"possible": 0.05, "required": 0.1}
# The rules c(v,a) >= p c(v) + 1 and c(v) - c(v,a) >= p c(v) + 1, solved for p.
_PRESENT = ((pl.col("count") - 1) / pl.col("total")).fill_nan(-1)
_ABSENT = ((pl.col("total") - pl.col("count") - 1) / pl.col("total")).fill_nan(-1)


def _passes(score: pl.Expr, learned: dict[str, float], default: float) -> pl.Expr:
    return thresholds.passes(
        score, pl.col("argument").replace_strict(learned, default=default, return_dtype=pl.Float64)
    )


def _learn(dictionary: pl.DataFrame, gold: pl.DataFrame) -> Section:
    rows = (
        cooccurrence.arguments(dictionary.join(gold, on="verb", how="semi"))
        .drop("required")
        .join(cooccurrence.arguments(gold).select("verb", "argument", "required"), on=["verb", "argument"], how="left")
    )
    possible = thresholds.search_each(rows, "argument", _PRESENT, pl.col("required").is_not_null())
    rows = rows.filter(_passes(_PRESENT, possible, UNTRAINED["possible"]))
    required = thresholds.search_each(rows, "argument", _ABSENT, ~pl.col("required").fill_null(False))
    return {"possible": possible, "required": required}


@table.public
def filter_args(dictionary: Table, *, model: Model | None = None) -> pl.DataFrame:
    """Each frame f becomes (f | E(v)) & L(v), for the corrected L and E. Frames that merge add up their counts."""
    dictionary = table.dictionary(table.take(dictionary))
    arguments = cooccurrence.arguments(dictionary)
    learned = (models.take(model) or models.choose_bundled(dictionary)).section("filter-args", dictionary, _learn)
    if learned:
        models.warn_unmet(arguments["argument"], learned["possible"])
    p = learned or {"possible": {}, "required": {}}
    possible = arguments.filter(_passes(_PRESENT, p["possible"], UNTRAINED["possible"])).select(
        "verb", "argument", "count", "total"
    )
    required = possible.filter(~_passes(_ABSENT, p["required"], UNTRAINED["required"]))
    kept = frames.by_argument(dictionary).join(possible, on=["verb", "argument"], how="semi")
    added = dictionary.join(required.select("verb", "argument"), on="verb")
    changed = pl.concat([kept, added]).group_by("verb", "frame").agg(pl.col("argument").unique().sort().str.join(","))
    result = table.dictionary(
        dictionary.join(changed, on=["verb", "frame"], how="left").with_columns(
            frame=pl.col("argument").fill_null(frames.EMPTY)
        )
    )
    log.info(
        f"kept {possible.height:,} of {arguments.height:,} arguments; "
        f"{dictionary.height:,} frames became {result.height:,}"
    )
    return result


def main(given: options.Options) -> None:
    models.run(given, lambda model: filter_args(table.read_dictionary(given["FILE"]), model=model))
