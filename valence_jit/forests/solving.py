"""EM selection on a table, in two steps: the probabilities, and then the picks. `partitions.py` works between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.errors import UsageError, one_of
from valence_jit.forests import confidence, selection
from valence_jit.tables import frames, runs, signs
from valence_jit.tables.table import DICTIONARY, PARSER_CONFIDENCE

ITERATIONS_WITH_TOLERANCE = 100_000
NEARLY = 1 - 1e-6  # of the greatest probability in its forest; a row with less is never the likeliest
# In a part of a table: each row's number in the whole, and that of its forest's first row.
ROW, FIRST = "\0row", "\0first"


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
        self.numbers = [name for name in ("weight", "count", PARSER_CONFIDENCE) if name not in self.columns]  # or these
        if len(set(self.columns)) < max(len(self.columns), 2) or "prob" in self.columns or "" in self.columns:
            raise UsageError("--group and --item must name different columns, none of them prob")

    @property
    def last_iteration(self) -> int:
        default = selection.ITERATIONS if self.tolerance is None else ITERATIONS_WITH_TOLERANCE
        return min(self.iterations or default, selection.MOST_ITERATIONS)


def _name_shares(result: pl.DataFrame, group: str, forest_of_row: np.ndarray) -> pl.DataFrame:
    """Tied parses have shared the count of a forest, so each needs a name of its own: s1.1, s1.1/2."""
    first_of_forest = np.searchsorted(forest_of_row, forest_of_row)
    turn = pl.lit(pl.Series(np.arange(result.height) - first_of_forest + 1))
    name = pl.col(group).cast(pl.String)
    if signs.COLUMN in result:  # they are the whole forest's, and must count once
        result = result.with_columns(signs=pl.when(turn > 1).then(pl.lit(signs.NONE)).otherwise(signs.COLUMN))
    return result.with_columns(pl.when(turn > 1).then(name + "/" + turn.cast(pl.String)).otherwise(name).alias(group))


class Solved(NamedTuple):
    rows: pl.DataFrame  # those that can be picked, forest by forest, with their `prob`
    starts: np.ndarray  # of the forests
    lengths: np.ndarray | None  # of the rows' frames
    counts: np.ndarray  # of the forests
    first_equals: np.ndarray  # for each forest, the first that equals it
    keys: np.ndarray  # of the forests, for the draws between ties
    parses: int  # distinct rows that there were
    repeated: int


def solve(
    rows: pl.DataFrame, asked: Settings, trace: Callable[[int, float], None] | None = None, total: float | None = None
) -> Solved:
    """`total` is the count of all forests, if these are only some. With `keep_all` the rows stay in their own order."""
    result = rows.drop([column for column in ("weight", "prob") if column not in asked.columns], strict=False)
    is_judged = PARSER_CONFIDENCE in rows and tuple(asked.item) == DICTIONARY and not asked.keep_all
    if is_judged:
        result = result.drop("confidence", strict=False).rename({PARSER_CONFIDENCE: "confidence"})
    if rows.is_empty():
        nothing = np.empty(0, np.int64)
        return Solved(
            result.with_columns(prob=pl.lit(0.0)), np.zeros(1, np.int64), None, nothing, nothing, nothing, 0, 0
        )
    forests = selection.Forests.of(rows, asked.group, asked.item)
    if asked.group == "clause":
        runs.refuse_merged(rows, is_scattered=forests.order is not None)
    probs, firsts = forests.posteriors(asked.last_iteration, asked.tolerance, trace, total)
    repeated = int(np.count_nonzero(probs < 0))
    needs_likeliest = asked.pick in ("paper", "likeliest") and not asked.keep_all
    is_open, starts = forests.find_open_rows(probs, NEARLY if needs_likeliest else 0.0)
    has_draw = (np.diff(starts) > 1) & (firsts == np.arange(len(firsts))) & (not asked.keep_all)
    keys = forests.hash_contents(rows.select(asked.item), np.flatnonzero(has_draw), probs)
    kept = np.flatnonzero(is_open)
    if asked.keep_all and forests.order is not None:
        kept = kept[np.argsort(forests.order[kept])]
    result = result.filter(is_open) if forests.order is None else result[forests.order[kept]]
    result = result.rechunk().with_columns(prob=probs[kept])  # columns that are cut alike are quicker to filter
    if is_judged:
        result = result.with_columns(
            confidence=confidence.estimate(forests, probs, kept, result["confidence"].to_numpy())
        )
    if not forests.is_tidy:
        result = frames.tidy(result)
    lengths = None if forests.lengths is None else forests.lengths[kept]
    return Solved(result, starts, lengths, forests.counts, firsts, keys, rows.height - repeated, repeated)


def pick(solved: Solved, asked: Settings) -> pl.DataFrame:
    """The selections."""
    result = solved.rows
    if not asked.keep_all and result.height:
        probs = result["prob"].to_numpy(writable=True)
        forests = selection.Forests(solved.starts, probs, probs, solved.counts, solved.lengths)
        chosen, counts = forests.pick(probs, solved.first_equals, asked.pick, asked.seed, solved.keys)
        is_chosen = np.zeros(result.height, bool)  # to filter is much faster than to gather
        is_chosen[chosen] = True
        result = result.filter(is_chosen)
        if "count" in asked.numbers and "count" in result:
            result = result.with_columns(count=counts)
            if len(chosen) > len(solved.counts):
                result = _name_shares(result, asked.group, np.searchsorted(solved.starts, chosen, "right"))
    return result.select(*asked.columns, "prob", pl.selectors.exclude(pl.selectors.by_name(*asked.columns, "prob")))


def summarise(forests: int, parses: int, repeated: int) -> str:
    return f"{forests:,} forests of {parses:,} parses; {repeated:,} repeated rows merged"
