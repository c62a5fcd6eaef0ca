"""Give each frame sentences from the corpus and its typical words: dictionary -> dictionary with evidence.

Usage:
  valence examples --selections=FILE... [options] [FILE...]

Options:
  --selections=FILE  The output of `parse --evidence | reduce | emselect`. Repeat the option for several.
  --most=N           Sentences for each frame: the three best, and then a fair sample [default: 3].
"""

import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.entries import evidence
from valence_jit.errors import InputError
from valence_jit.tables import clause_tables, signs, table
from valence_jit.tables.table import Table

_USED = (*table.SELECTIONS, "confidence", "heads", "document", *table.EVIDENCE, *table.MORE_EVIDENCE, signs.COLUMN)


def _keep_used(rows: pl.LazyFrame) -> pl.LazyFrame:
    return rows.select(pl.selectors.by_name(*_USED, require_all=False))


@table.public
def examples(dictionary: Table, selections: Table, *, most: int = 3) -> pl.DataFrame:
    """The dictionary with its typical words and, for each N up to `most`, `sentence_N` and what goes with it."""
    evidence.check_most(most)
    dictionary, selections = table.take(dictionary), clause_tables.ask(selections, _keep_used, table.SELECTIONS)
    if not {"heads", *table.EVIDENCE} <= set(selections.columns):
        raise InputError("the selections hold no sentences; make them with `parse --evidence | reduce | emselect`")
    found = evidence.add_from_table(entries.check(dictionary), selections, most)
    return signs.attach(found, signs.count(dictionary)) if signs.COLUMN in dictionary else found


def main(given: options.Options) -> None:
    most = options.number(given, "--most")
    dictionary = table.read(given["FILE"], table.DICTIONARY, ["count", "score"])
    table.write(examples(dictionary, given["--selections"], most=most))
