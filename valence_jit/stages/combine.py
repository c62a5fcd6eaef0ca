"""Keep the frames that any, all or more than half of the dictionaries have: dictionaries -> dictionary.

The paper's AE-C+F is the union of AE-C and AE-F. A FILE of - is standard input.

Usage:
  valence combine (union|intersection|majority) [options] FILE...
"""

import logging
from collections.abc import Sequence

import polars as pl

from valence_jit import options, table
from valence_jit.errors import UsageError, one_of

log = logging.getLogger(__name__)


def combine(how: str, dictionaries: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """A frame keeps its greatest count: dictionaries filtered from one corpus count the same clauses."""
    votes = {"union": 1, "intersection": len(dictionaries), "majority": len(dictionaries) // 2 + 1}
    one_of("the combination", how, *votes)
    if not dictionaries:
        raise UsageError("give at least one dictionary")
    rows = pl.concat(map(table.dictionary, dictionaries), how="vertical_relaxed")
    voted = rows.group_by("verb", "frame").agg(pl.max("count"), votes=pl.len())
    return table.dictionary(voted.filter(pl.col("votes") >= votes[how]))


def main(given: options.Options) -> None:
    how = next(how for how in ("union", "intersection", "majority") if given[how])
    result = combine(how, [table.read_dictionary(path) for path in given["FILE"]])
    log.info(f"the {how} of {len(given['FILE'])} dictionaries has {result.height:,} frames")
    table.write(result)
