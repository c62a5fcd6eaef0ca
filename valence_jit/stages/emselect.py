"""Choose one parse from each forest by EM selection: forests -> selections.

Any table of alternatives will do: name the column that groups them and the columns that identify one.
A `weight` column, if there is one, multiplies a row's probability. A `count` column says how often its forest was seen.

Usage:
  valence emselect [options] [FILE...]

Options:
  --iterations=N     Stop at the Nth iteration: by default 10, or 100000 with a tolerance.
  --tolerance=T      Run until no item's probability changes by more than T.
  --pick=RULE        paper (the shortest of the likeliest), likeliest, shortest or blind [default: paper].
  --seed=N           Seed of the draw between tied parses [default: 0].
  --all              Write every parse with its probability.
  --likelihood=FILE  Write the log-likelihood of each iteration to FILE.
  --group=COLUMN     The column that names the forest [default: clause].
  --item=COLUMNS     The columns that name an alternative, joined by commas [default: verb,frame].
  -h --help          Show this text.
"""

import logging
from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from valence_jit import frames, options, selection, table
from valence_jit.errors import InputError, UsageError, one_of

log = logging.getLogger(__name__)

_ROW = "\0row"


def _numbers(columns: Sequence[str]) -> list[str]:
    return [column for column in ("weight", "count") if column not in columns]


def _first_seen(*columns: str) -> pl.Expr:
    """Number the distinct values from 0, in the order in which they first appear."""
    return (pl.col(_ROW).min().over(columns).rank("dense") - 1).cast(pl.Int64)


def emselect(
    forests: pl.DataFrame,
    *,
    iterations: int | None = None,
    tolerance: float | None = None,
    pick: str = "paper",
    seed: int = 0,
    keep_all: bool = False,
    group: str = "clause",
    item: str | Sequence[str] = ("verb", "frame"),
    trace: Callable[[int, float], None] | None = None,
) -> pl.DataFrame:
    """The chosen row of each forest (or every row) with its `prob`. `trace` gets each iteration and its likelihood."""
    one_of("--pick", pick, *selection.RULES)
    columns = [group, *([item] if isinstance(item, str) else item)]
    if len(set(columns)) < len(columns) or "prob" in columns or "" in columns:
        raise UsageError("--group and --item must name different columns, none of them prob")
    numbers = [column for column in _numbers(columns) if column in forests]
    forests = table.checked(forests, columns, numbers)
    result = forests.drop("prob", *{"weight"} & set(numbers), strict=False)
    if forests.is_empty():
        return result.with_columns(prob=pl.lit(0.0))
    rows = (
        forests.with_row_index(_ROW)
        .select(
            row=_ROW,
            forest=_first_seen(group),
            item=_first_seen(*columns[1:]),
            weight=pl.col("weight") if "weight" in numbers else 1.0,
            count=pl.col("count") if "count" in numbers else 1.0,
            length=frames.length() if "frame" in columns[1:] else 0,
        )
        .sort("forest", "item", "weight", "row", descending=[False, False, True, False])
    )
    rows = rows.filter(((pl.col("forest").diff() != 0) | (pl.col("item").diff() != 0)).fill_null(True))
    starts = np.append(0, np.cumsum(np.bincount(rows["forest"].to_numpy())))
    items, weights, counts = (rows[name].to_numpy(writable=True) for name in ("item", "weight", "count"))
    for faulty, cause in (
        (np.maximum.reduceat(weights, starts[:-1]) == 0, "has only weights of 0; give one row a weight"),
        (
            np.maximum.reduceat(counts, starts[:-1]) > np.minimum.reduceat(counts, starts[:-1]),
            "has rows with different counts; give each row the count of the whole forest",
        ),
    ):
        if faulty.any():
            raise InputError(f"{group} {forests[group][rows['row'][int(starts[faulty.argmax()])]]} {cause}")
    if iterations is None:
        iterations = 10 if tolerance is None else 100_000
    probs = selection.posteriors(starts, items, weights, counts[starts[:-1]], iterations, tolerance, trace)
    log.info(
        f"{len(starts) - 1:,} forests of {rows.height:,} parses; {forests.height - rows.height:,} repeated rows merged"
    )
    rows = rows.with_columns(prob=probs)
    rows = rows.sort("row") if keep_all else rows[selection.pick(starts, probs, rows["length"].to_numpy(), pick, seed)]
    result = result[rows["row"]].with_columns(rows["prob"])
    return table.whole_counts(result) if "count" in numbers else result


def main(argv: list[str]) -> None:
    given = options.read(__doc__, argv)
    group, item = given["--group"], [name.strip() for name in given["--item"].split(",")]
    one_of("--pick", given["--pick"], *selection.RULES)
    likelihoods: dict[int, float] = {}
    selections = emselect(
        iterations=options.number(given, "--iterations", least=1),
        tolerance=options.number(given, "--tolerance", float),
        pick=given["--pick"],
        seed=options.number(given, "--seed"),
        keep_all=given["--all"],
        group=group,
        item=item,
        trace=likelihoods.__setitem__ if given["--likelihood"] else None,
        forests=table.read(given["FILE"], (group, *item), _numbers([group, *item]), group),
    )
    if given["--likelihood"]:
        trace = pl.DataFrame({"iteration": list(likelihoods), "log_likelihood": list(likelihoods.values())})
        table.write(trace, given["--likelihood"])
    table.write(selections)
