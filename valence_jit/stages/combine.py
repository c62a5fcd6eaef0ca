"""Keep the frames that any, all or more than half of the dictionaries have: dictionaries -> dictionary.

The paper's AE-C+F is the union of AE-C and AE-F. A FILE of - is standard input.

Usage:
  valence combine (union|intersection|majority) [options] FILE...
"""

import logging
from collections.abc import Sequence

import polars as pl

from valence_jit import options
from valence_jit.filters.votes import vote
from valence_jit.tables import table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


@table.public
def combine(how: str, dictionaries: Sequence[Table]) -> pl.DataFrame:
    """The frames that any, all or most of some dictionaries have."""
    return vote(how, [table.take(each) for each in dictionaries])


def main(given: options.Options) -> None:
    how = next(how for how in ("union", "intersection", "majority") if given[how])
    result = combine(how, [table.read_dictionary(path) for path in given["FILE"]])
    log.info(f"the {how} of {len(given['FILE'])} dictionaries has {result.height:,} frames")
    table.write(result)
