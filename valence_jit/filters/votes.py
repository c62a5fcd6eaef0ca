"""The frames that any, all or most of some dictionaries have."""

from collections.abc import Sequence

import polars as pl

from valence_jit.errors import UsageError, one_of
from valence_jit.tables import table


def vote(how: str, dictionaries: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """A frame keeps its greatest count: dictionaries filtered from one corpus count the same clauses."""
    votes = {"union": 1, "intersection": len(dictionaries), "majority": len(dictionaries) // 2 + 1}
    one_of("the combination", how, *votes)
    if not dictionaries:
        raise UsageError("give at least one dictionary")
    rows = pl.concat(map(table.dictionary, dictionaries), how="vertical_relaxed")
    voted = rows.group_by("verb", "frame").agg(pl.max("count"), votes=pl.len())
    return table.dictionary(voted.filter(pl.col("votes") >= votes[how]))
