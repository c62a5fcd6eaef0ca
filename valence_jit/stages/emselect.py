"""Choose one parse from each forest by EM selection: forests -> selections.

Any table of alternatives will do: name the column that groups them and the columns that identify one.
The other columns of such a table are kept.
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
"""

import logging
import threading
from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from valence_jit import options
from valence_jit.errors import UsageError, one_of
from valence_jit.forests import selection
from valence_jit.tables import frames, table

log = logging.getLogger(__name__)


def _columns(group: str, item: Sequence[str]) -> tuple[list[str], list[str]]:
    """The columns that the table must have, and the columns of numbers that it may have."""
    columns = [group, *item]
    if len(set(columns)) < max(len(columns), 2) or "prob" in columns or "" in columns:
        raise UsageError("--group and --item must name different columns, none of them prob")
    return columns, [column for column in ("weight", "count") if column not in columns]


def select(
    rows: pl.DataFrame,
    iterations: int | None = None,
    tolerance: float | None = None,
    pick: str = "paper",
    seed: int = 0,
    keep_all: bool = False,
    group: str = "clause",
    item: Sequence[str] = ("verb", "frame"),
    trace: Callable[[int, float], None] | None = None,
) -> pl.DataFrame:
    """`emselect` for a table that is already checked."""
    numbers = set(_columns(group, item)[1]) & set(rows.columns)
    others = ("count", "heads", *table.EVIDENCE) if (group, *item) == table.FORESTS else rows.columns
    result = rows.select(group, *item, *(c for c in others if c in rows and c not in (group, *item, "weight", "prob")))
    if rows.is_empty():
        return result.with_columns(prob=pl.lit(0.0))
    forests = selection.Forests.of(rows, group, item)
    iterations = min(iterations or (selection.ITERATIONS if tolerance is None else 100_000), selection.MOST_ITERATIONS)
    probs, firsts = forests.posteriors(iterations, tolerance, trace)
    repeated = np.count_nonzero(probs < 0)
    log.info(f"{len(firsts):,} forests of {rows.height - repeated:,} parses; {repeated:,} repeated rows merged")
    chosen, counts = (np.flatnonzero(probs >= 0), None) if keep_all else forests.pick(probs, firsts, pick, seed)
    places = chosen if forests.order is None else forests.order[chosen]
    result = result[places].with_columns(prob=probs[chosen])
    result = frames.tidy(result) if "frame" in item else result
    if keep_all and forests.order is not None:
        result = result[np.argsort(places)]
    if counts is not None and "count" in numbers:
        result = result.with_columns(count=counts)
        if len(chosen) > len(firsts):  # tied parses have shared the count of a forest, so each needs a name of its own
            forest = np.searchsorted(forests.starts, chosen, "right")
            turn = pl.lit(pl.Series(np.arange(len(chosen)) - np.searchsorted(forest, forest) + 1))
            name = pl.col(group).cast(pl.String)
            result = result.with_columns(
                pl.when(turn > 1).then(name + "/" + turn.cast(pl.String)).otherwise(name).alias(group)
            )
    return table.whole_counts(result) if "count" in numbers else result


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
    item = [item] if isinstance(item, str) else item
    rows = table.checked(forests, *_columns(group, item))
    return select(rows, iterations, tolerance, pick, seed, keep_all, group, item, trace)


def main(given: options.Options) -> None:
    group, item = given["--group"], [name.strip() for name in given["--item"].split(",")]
    one_of("--pick", given["--pick"], *selection.RULES)
    columns, numbers = _columns(group, item)
    threading.Thread(target=selection.warm_up).start()
    likelihoods: dict[int, float] = {}
    selections = select(
        iterations=options.number(given, "--iterations", least=1),
        tolerance=options.number(given, "--tolerance", float),
        pick=given["--pick"],
        seed=options.number(given, "--seed"),
        keep_all=given["--all"],
        group=group,
        item=item,
        trace=likelihoods.__setitem__ if given["--likelihood"] else None,
        rows=table.read(given["FILE"], columns, numbers, group),
    )
    if given["--likelihood"]:
        trace = pl.DataFrame({"iteration": list(likelihoods), "log_likelihood": list(likelihoods.values())})
        table.write(trace, given["--likelihood"])
    table.write(selections)
