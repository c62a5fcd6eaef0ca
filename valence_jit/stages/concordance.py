"""List the clauses of a verb, a frame or a word, with their context: clauses -> concordance.

The clauses are those that `extract --clauses` saves, or the output of `parse --evidence | reduce | emselect`.
It writes `left word right` and their other columns; on a terminal, aligned lines with the arguments underlined.

Usage:
  valence concordance [options] [--takes=ARGUMENT]... [--head=LEMMA]... [--where=TEST]... [VERB] [FILE...]

Options:
  --frame=FRAME     Only clauses with just this frame.
  --takes=ARGUMENT  Only those whose frame has this argument, such as np(dat), o+np(acc), or o in any case.
  --head=LEMMA      Only those with a phrase of this word; with --takes, as that argument.
  --where=TEST      Only those that pass a test of any column, such as confidence>=0.9, year<1900 or author~Prus.
                    The signs are = != < <= > >=, and ~ for a regular expression.
  --sort=COLUMNS    Sort by these, joined by commas; downwards after a minus, as in -confidence. `left` is read
                    from the verb outwards.
  --sample=N        Draw N lines at random.
  --seed=N          Seed of that draw [default: 0].
  --html=FILE       Write the lines as a page too.
"""

import logging
import os
import shutil
import sys
from collections.abc import Sequence

import polars as pl

from valence_jit import options
from valence_jit.disk import files
from valence_jit.entries import kwic, lookup
from valence_jit.tables import clause_tables, governors, table
from valence_jit.tables.clause_tables import Condition
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


class Concordance(pl.DataFrame):
    """A notebook displays its lines aligned and marked."""

    def _repr_html_(self, *, _from_series: bool = False) -> str:
        from valence_jit.entries import notebooks

        is_whole = {"left", "word", "right", "sentence"} <= set(self.columns)
        return notebooks.write_concordance(self) if is_whole else super()._repr_html_()


def _list(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


@table.public
def concordance(
    clauses: Table,
    verb: str | None = None,
    *,
    frame: str | None = None,
    takes: str | Sequence[str] = (),
    head: str | Sequence[str] = (),
    where: Condition | Sequence[Condition] = (),
    sort: str | Sequence[str] = (),
    sample: int | None = None,
    seed: int = 0,
) -> pl.DataFrame:
    """`left word right` and the other columns of the clauses that match. `where` also takes expressions of polars."""
    lemma, is_reflexive = lookup.read_verb(verb or "")
    arguments = [name for typed in _list(takes) for name in kwic.read_arguments(typed)] + ["sie"] * is_reflexive
    conditions = kwic.find_frames(frame, arguments, _list(head))

    def query(rows: pl.LazyFrame) -> pl.LazyFrame:
        clause_tables.require(rows, ["sentence", "word"])
        rows = rows.filter(pl.col("verb").is_in(governors.list_keys(lemma))) if verb else rows
        return clause_tables.keep_where(clause_tables.keep_where(rows, conditions), where)

    rows = clause_tables.ask(clauses, query)
    can_be_read_again = not files.are_paths(clauses) or all(map(os.path.isfile, files.sources(clauses)))
    if verb and rows.is_empty() and can_be_read_again:
        verbs = clause_tables.ask(clauses, lambda rows: rows.select("verb"))["verb"]
        if not verbs.is_in(governors.list_keys(lemma)).any():
            raise lookup.report_unknown(verb, verbs)
    clause_tables.refuse_forests(rows)
    log.info(f"{rows.height:,} clauses match")
    rows = kwic.add_context(rows if sample is None else kwic.sample(rows, sample, seed))
    return Concordance(kwic.sort(rows, sort.split(",") if isinstance(sort, str) else sort) if sort else rows)


def main(given: options.Options) -> None:
    verb, paths = given["VERB"], given["FILE"]
    if verb and (verb == "-" or os.path.isfile(verb) or "/" in verb or verb.endswith((".tsv", ".parquet"))):
        verb, paths = None, [verb] if paths == ["-"] else [verb, *paths]
    keywords = {name: given[f"--{name}"] for name in ("frame", "takes", "head", "where")}
    keywords |= {name: options.number(given, f"--{name}") for name in ("sample", "seed")}
    rows = concordance(paths, verb, sort=given["--sort"] or (), **keywords)
    if given["--html"]:
        from valence_jit.entries import pages

        files.write_whole(given["--html"], pages.write_concordance(rows, verb or "Concordance"))
    if sys.stdout.isatty():
        sys.stdout.writelines(line + "\n" for line in kwic.align(rows, shutil.get_terminal_size().columns))
    else:
        table.write(rows)
