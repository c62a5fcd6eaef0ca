"""List what a gold dictionary lacks, best first, and what it has that the corpus never showed: dictionary -> table.

The `status` column is `new frame`, `new verb` or `unseen`. Scores and examples are kept.

Usage:
  valence compare --gold=FILE [options] [FILE...]

Options:
  --gold=FILE    Your dictionary.
  --counts=FILE  The output of `prelim`. Without it, a frame that was filtered out of FILE counts as unseen too.
"""

import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.entries.comparison import find_differences
from valence_jit.tables import formulas, table
from valence_jit.tables.table import Table


@table.public
def compare(dictionary: Table, gold: Table, *, counts: Table | None = None) -> pl.DataFrame:
    """What a gold dictionary lacks, and what it has that the corpus never showed."""
    counts = None if counts is None else table.take(counts)
    return formulas.guard(find_differences(table.take(dictionary), table.take(gold), counts=counts))


def main(given: options.Options) -> None:
    counts = table.read_dictionary(given["--counts"]) if given["--counts"] else None
    table.write(compare(entries.read(given["FILE"]), table.read_dictionary(given["--gold"]), counts=counts))
