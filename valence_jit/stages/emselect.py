"""Choose one parse from each forest by EM selection: forests -> selections.

Any table of alternatives will do: name the column that groups them and the columns that identify one.
Any other columns are kept.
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
  --memory=MB        Work on a larger table than this in parts, on disk. The result is the same [default: 1000].
  --temp=FOLDER      Where those parts go. By default the system's temporary folder.
"""

import itertools
import logging
import threading
from collections.abc import Callable, Iterator
from typing import Any

import polars as pl

from valence_jit import options, settings
from valence_jit.forests import large_tables, selection, solving
from valence_jit.forests.solving import Settings
from valence_jit.runtime import spilling, workers
from valence_jit.tables import output, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


def select(rows: pl.DataFrame, asked: Settings, trace: Callable[[int, float], None] | None = None) -> pl.DataFrame:
    """`emselect` for a table that is already checked."""
    solved = solving.solve(rows, asked, trace)
    if rows.height:
        log.info(solving.summarise(len(solved.counts), solved.parses, solved.repeated))
    result = solving.pick(solved, asked)
    return table.whole_counts(result) if "count" in asked.numbers and rows.height else result


@table.public
@settings.as_keywords(Settings)
def emselect(forests: Table, *, trace: Callable[[int, float], None] | None = None, **keywords: Any) -> pl.DataFrame:
    """The chosen row of each forest (or every row) with its `prob`. `trace` gets each iteration and its likelihood."""
    asked = Settings(**keywords)
    forests = table.take(forests, asked.columns, asked.numbers, asked.group)
    return select(table.check(forests, asked.columns, asked.numbers), asked, trace)


def _take_up_to(batches: Iterator[pl.DataFrame], memory: int) -> tuple[list[pl.DataFrame], bool]:
    """The first batches, and whether they are all."""
    held = []
    for rows in batches:
        held.append(rows)
        memory -= spilling.measure(rows)
        if memory < 0:
            return held, False
    return held, True


def main(given: options.Options) -> None:
    keywords = settings.read(given, Settings)
    keywords["item"] = [name.strip() for name in given["--item"].split(",")]
    asked, memory = Settings(**keywords), int(options.number(given, "--memory", float) * 1e6)
    threading.Thread(target=selection.warm_up).start()
    likelihoods: dict[int, float] = {}
    trace = likelihoods.__setitem__ if given["--likelihood"] else None
    with spilling.LocalBackend(memory, given["--temp"]) as backend:
        batches = workers.progress(table.batches(given["FILE"], asked.columns, asked.numbers, asked.group), "rows", len)
        held, is_whole = _take_up_to(batches, memory)
        if is_whole:
            selections = table.slice_up(select(table.join(held, asked.numbers), asked, trace))
        else:
            selections = large_tables.select(
                backend, itertools.chain(spilling.use_up(held), batches), asked, memory, trace
            )
        if given["--likelihood"]:
            rows = pl.DataFrame({"iteration": list(likelihoods), "log_likelihood": list(likelihoods.values())})
            table.write(rows, given["--likelihood"])
        output.write_batches(selections)
