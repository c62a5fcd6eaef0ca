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
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from valence_jit import options, settings
from valence_jit.errors import UsageError, one_of
from valence_jit.forests import selection
from valence_jit.tables import frames, signs, table

log = logging.getLogger(__name__)

ITERATIONS_WITH_TOLERANCE = 100_000


@dataclass
class Settings:
    iterations: int | None = field(default=None, metadata={"least": 1})
    tolerance: float | None = None
    pick: str = "paper"
    seed: int = 0
    keep_all: bool = field(default=False, metadata={"flag": "--all"})
    group: str = "clause"
    item: str | Sequence[str] = ("verb", "frame")

    def __post_init__(self) -> None:
        one_of("--pick", self.pick, *selection.RULES)
        self.item = [self.item] if isinstance(self.item, str) else self.item
        self.columns = [self.group, *self.item]  # the table must have these
        self.numbers = [column for column in ("weight", "count") if column not in self.columns]  # and may have these
        if len(set(self.columns)) < max(len(self.columns), 2) or "prob" in self.columns or "" in self.columns:
            raise UsageError("--group and --item must name different columns, none of them prob")

    @property
    def last_iteration(self) -> int:
        default = selection.ITERATIONS if self.tolerance is None else ITERATIONS_WITH_TOLERANCE
        return min(self.iterations or default, selection.MOST_ITERATIONS)


def _keep_columns(rows: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
    """Of forests only the known columns go on; of any other table, all."""
    others = ["count", "heads", *table.EVIDENCE, *table.LATE] if tuple(columns) == table.FORESTS else rows.columns
    others = [column for column in others if column in rows and column not in (*columns, "weight", "prob")]
    return rows.select(*columns, *others)


def _name_shares(result: pl.DataFrame, group: str, forest_of_row: np.ndarray) -> pl.DataFrame:
    """Tied parses have shared the count of a forest, so each needs a name of its own: s1.1, s1.1/2."""
    first_of_forest = np.searchsorted(forest_of_row, forest_of_row)
    turn = pl.lit(pl.Series(np.arange(result.height) - first_of_forest + 1))
    name = pl.col(group).cast(pl.String)
    if signs.COLUMN in result:  # they are the whole forest's, and must count once
        result = result.with_columns(signs=pl.when(turn > 1).then(pl.lit(signs.NONE)).otherwise(signs.COLUMN))
    return result.with_columns(pl.when(turn > 1).then(name + "/" + turn.cast(pl.String)).otherwise(name).alias(group))


def select(rows: pl.DataFrame, asked: Settings, trace: Callable[[int, float], None] | None = None) -> pl.DataFrame:
    """`emselect` for a table that is already checked."""
    result = _keep_columns(rows, asked.columns)
    if rows.is_empty():
        return table.put_late_last(result.with_columns(prob=pl.lit(0.0)))
    forests = selection.Forests.of(rows, asked.group, asked.item)
    probs, firsts = forests.posteriors(asked.last_iteration, asked.tolerance, trace)
    repeated = np.count_nonzero(probs < 0)
    log.info(f"{len(firsts):,} forests of {rows.height - repeated:,} parses; {repeated:,} repeated rows merged")
    if asked.keep_all:
        chosen, counts = np.flatnonzero(probs >= 0), None
    else:
        chosen, counts = forests.pick(probs, firsts, asked.pick, asked.seed)
    places = chosen if forests.order is None else forests.order[chosen]
    result = table.put_late_last(result[places].with_columns(prob=probs[chosen]))
    if "frame" in asked.item:
        result = frames.tidy(result)
    if asked.keep_all and forests.order is not None:
        result = result[np.argsort(places)]
    if "count" not in asked.numbers or "count" not in rows:
        return result
    if counts is not None:
        result = result.with_columns(count=counts)
        if len(chosen) > len(firsts):
            result = _name_shares(result, asked.group, np.searchsorted(forests.starts, chosen, "right"))
    return table.whole_counts(result)


@settings.as_keywords(Settings)
def emselect(
    forests: pl.DataFrame, *, trace: Callable[[int, float], None] | None = None, **keywords: Any
) -> pl.DataFrame:
    """The chosen row of each forest (or every row) with its `prob`. `trace` gets each iteration and its likelihood."""
    asked = Settings(**keywords)
    return select(table.checked(forests, asked.columns, asked.numbers), asked, trace)


def main(given: options.Options) -> None:
    keywords = settings.read(given, Settings)
    keywords["item"] = [name.strip() for name in given["--item"].split(",")]
    asked = Settings(**keywords)
    threading.Thread(target=selection.warm_up).start()
    likelihoods: dict[int, float] = {}
    rows = table.read(given["FILE"], asked.columns, asked.numbers, asked.group)
    selections = select(rows, asked, likelihoods.__setitem__ if given["--likelihood"] else None)
    if given["--likelihood"]:
        trace = pl.DataFrame({"iteration": list(likelihoods), "log_likelihood": list(likelihoods.values())})
        table.write(trace, given["--likelihood"])
    table.write(selections)
