"""Count the selected parses: selections -> the preliminary dictionary (the paper's AE).

If the selections have `signs`, each verb's are added up, and direct speech is one of them and no frame.
If they name each clause's `document`, the frames get a count of `documents`.

Usage:
  valence prelim [options] [FILE...]

Options:
  --by=COLUMNS  Count each group of clauses apart: by author, year, decade or any columns, joined by commas.
  --soft        Add up probabilities, as `emselect --all` writes them, instead of counting rows.
  --np-pp       Keep only non-subject noun phrases and prepositional phrases.
"""

import logging
from collections.abc import Sequence

import polars as pl

from valence_jit import options
from valence_jit.errors import InputError, UsageError
from valence_jit.tables import clause_tables, frames, runs, signs, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


def _add_documents(counts: pl.DataFrame, selections: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    if "document" not in selections:
        return counts
    return clause_tables.add_documents(counts, clause_tables.count_documents(selections, keys))


def _count_groups(selections: pl.DataFrame, groups: list[str], np_pp: bool) -> pl.DataFrame:
    """The picks are those of the whole corpus, so EM has settled alike for all the groups."""
    keys = [*groups, *table.DICTIONARY]
    rows = selections.filter(~frames.has(frames.SPEECH))
    rows = frames.only_np_pp(rows) if np_pp else rows
    rows = rows.with_columns(pl.col(name).replace("", None) for name in groups if rows.schema[name] == pl.String)
    counts = table.whole_counts(rows.group_by(keys).agg(pl.col("count").sum().round(6)))
    counts = _add_documents(counts, rows, keys).sort("verb", "count", "frame", descending=[False, True, False])
    log.info(f"{rows.height:,} rows fall into {counts.select(groups).n_unique():,} groups")
    order = [key for name in groups for key in (clause_tables.make_sort_key(counts[name]), counts[name])]
    return counts.sort([pl.lit(key) for key in order], maintain_order=True, nulls_last=True)


@table.public
def prelim(selections: Table, *, soft: bool = False, np_pp: bool = False, by: str | Sequence[str] = ()) -> pl.DataFrame:
    """c(v,f): the number of clauses in which verb v has frame f or, if `soft`, the expected number."""
    columns, numbers = table.SELECTIONS if soft else table.FORESTS, ["prob", "confidence", "count"]
    groups = [name.strip() for name in by.split(",")] if isinstance(by, str) else list(by)
    groups = list(dict.fromkeys(groups))
    if set(groups) & {"verb", "frame", "count"}:
        raise UsageError("--by takes other columns than verb, frame and count")

    def keep_needed(rows: pl.LazyFrame) -> pl.LazyFrame:
        clause_tables.require(rows, groups)
        needed = {*columns, *numbers, *groups, *runs.OF_WHOLE_CLAUSE, "document"}
        return rows.select(pl.selectors.by_name(*needed, require_all=False))

    selections = clause_tables.ask(selections, keep_needed, columns)
    clauses = selections["clause"].n_unique()
    if clauses < selections.height:
        runs.refuse_merged(selections, is_scattered=clauses < len(selections["clause"].rle()))
    if not soft and clauses < selections.height:
        clause = selections.filter(pl.col("clause").is_duplicated())["clause"][0]
        cure = "use --soft, or emselect without --all" if "prob" in selections else "pipe it through emselect first"
        raise InputError(f"clause {clause} has several parses; {cure}")
    count = (pl.col("count") if "count" in selections else pl.lit(1.0)) * (pl.col("prob") if soft else 1)
    if groups:
        return _count_groups(selections.with_columns(count=count), groups, np_pp)
    counted = selections.select("verb", "frame", count=count)
    if signs.COLUMN in selections:
        once = selections.unique("clause", keep="first") if soft else selections
        counted, sums = signs.set_speech_apart(table.dictionary(counted), signs.count(once))
        sums = pl.concat([sums, signs.count_confident(selections)])
    dictionary = table.dictionary(frames.only_np_pp(counted) if np_pp else counted)
    dictionary = _add_documents(dictionary, frames.only_np_pp(selections) if np_pp else selections, table.DICTIONARY)
    if signs.COLUMN in selections:
        dictionary = signs.attach(dictionary, sums)
    log.info(f"{clauses:,} clauses give {dictionary.height:,} frames of {dictionary['verb'].n_unique():,} verbs")
    return dictionary


def main(given: options.Options) -> None:
    table.write(prelim(given["FILE"], soft=given["--soft"], np_pp=given["--np-pp"], by=given["--by"] or ()))
