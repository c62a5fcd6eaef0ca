"""Count the selected parses: selections -> the preliminary dictionary (the paper's AE).

If the selections have `signs`, each verb's are added up, and direct speech is one of them and no frame.

Usage:
  valence prelim [options] [FILE...]

Options:
  --soft     Add up probabilities, as `emselect --all` writes them, instead of counting rows.
  --np-pp    Keep only non-subject noun phrases and prepositional phrases.
"""

import logging

import polars as pl

from valence_jit import options
from valence_jit.errors import InputError
from valence_jit.runtime import forks
from valence_jit.tables import frames, runs, signs, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


@forks.safe
def prelim(selections: Table, *, soft: bool = False, np_pp: bool = False) -> pl.DataFrame:
    """c(v,f): the number of clauses in which verb v has frame f or, if `soft`, the expected number."""
    columns, numbers = table.SELECTIONS if soft else table.FORESTS, ["prob", "count"]
    selections = table.check(table.take(selections, columns, numbers, "clause"), columns, numbers)
    clauses = selections["clause"].n_unique()
    if clauses < selections.height:
        runs.refuse_merged(selections, is_scattered=clauses < len(selections["clause"].rle()))
    if not soft and clauses < selections.height:
        clause = selections.filter(pl.col("clause").is_duplicated())["clause"][0]
        cure = "use --soft, or emselect without --all" if "prob" in selections else "pipe it through emselect first"
        raise InputError(f"clause {clause} has several parses; {cure}")
    count = (pl.col("count") if "count" in selections else pl.lit(1.0)) * (pl.col("prob") if soft else 1)
    counted = selections.select("verb", "frame", count=count)
    if signs.COLUMN in selections:
        once = selections.unique("clause", keep="first") if soft else selections
        counted, sums = signs.set_speech_apart(table.dictionary(counted), signs.count(once))
    dictionary = table.dictionary(frames.only_np_pp(counted) if np_pp else counted)
    if signs.COLUMN in selections:
        dictionary = signs.attach(dictionary, sums)
    log.info(f"{clauses:,} clauses give {dictionary.height:,} frames of {dictionary['verb'].n_unique():,} verbs")
    return dictionary


def main(given: options.Options) -> None:
    table.write(prelim(given["FILE"], soft=given["--soft"], np_pp=given["--np-pp"]))
