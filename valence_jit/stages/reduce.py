"""Reduce readings to frames, as in the paper's appendix B: parses -> forests.

The rows of a clause must be adjacent. Columns that the stage does not use, such as `year`, are kept.

Usage:
  valence reduce [options] [FILE...]

Options:
  --collapse  Write equal forests once, with a `count` column.
{reducing}
"""

import logging
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import polars as pl

from valence_jit import options, settings
from valence_jit.disk import files
from valence_jit.forests import collapsing
from valence_jit.forests.reduction import Reducer
from valence_jit.runtime import workers
from valence_jit.tables import numbering, output, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

BATCH = 50_000  # rows, at least; each batch works out its distinct readings anew
_NUMBERS = ("weight", "words", table.PARSER_CONFIDENCE)


@table.public
@settings.as_keywords(Reducer)
def reduce(parses: Table, *, collapse: bool = False, **keywords: Any) -> pl.DataFrame:
    """Each clause's distinct pairs of a verb and a frame."""
    rules = Reducer(**keywords)
    parses = table.take(parses, table.PARSES, _NUMBERS, "clause")
    forests = rules.select(rules.reduce(table.check(parses, table.PARSES, _NUMBERS)))
    log.info(rules.summary())
    return collapsing.collapse([forests]) if collapse else forests


def _read(paths: files.Sources) -> Iterator[pl.DataFrame]:
    parts = table.batches(paths, table.PARSES, _NUMBERS, "clause")
    for number, batch in enumerate(table.whole_groups(parts, "clause", _NUMBERS, BATCH)):
        if number * BATCH >= numbering.MANY:
            numbering.load_kernels()
        yield batch


def main(given: options.Options) -> None:
    rules = Reducer(**settings.read(given, Reducer))
    forests: Iterable[pl.DataFrame] = workers.in_order(partial(rules.reduce, batch) for batch in _read(given["FILE"]))
    if rules.selects:
        forests = [rules.select(table.join(forests))]
    output.write_batches([collapsing.collapse(forests)] if given["--collapse"] else forests)
    log.info(rules.summary())
