"""List the verbs that are used most like one, with the slots and words that they share: clauses -> table.

Usage:
  valence similar [options] [--where=TEST]... VERB [FILE...]

Options:
  --top=N       How many to list [default: 20].
  --where=TEST  Use only the clauses that pass this, as for `concordance`.
"""

from collections.abc import Sequence

import polars as pl

from valence_jit import options
from valence_jit.entries import likeness, lookup
from valence_jit.tables import clause_tables, formulas, frames, governors, table
from valence_jit.tables.clause_tables import Condition
from valence_jit.tables.table import Table


@table.public
def similar(clauses: Table, verb: str, *, top: int = 20, where: Condition | Sequence[Condition] = ()) -> pl.DataFrame:
    """`verb similarity clauses shared`, the most alike first. Given bać się, it goes by the clauses with się alone."""
    lemma, is_reflexive = lookup.read_verb(verb)

    def query(rows: pl.LazyFrame) -> pl.LazyFrame:
        clause_tables.require(rows, ["heads"])
        rows = rows.filter((pl.col("verb") != lemma) | frames.has("sie")) if is_reflexive else rows
        return clause_tables.keep_where(rows, where).select("verb", "frame", "heads")

    rows = clause_tables.ask(clauses, query)
    key = next((key for key in governors.list_keys(lemma) if key in rows["verb"]), None)
    if key is None:
        raise lookup.report_unknown(verb, rows["verb"])
    rows = governors.keep(rows, governors.split_key(key)[1:]) if governors.has_nominals(rows) else rows
    found = likeness.find_similar(likeness.count_features(rows), key).head(top)
    found = found.join(rows.group_by("verb").len("clauses"), on="verb", maintain_order="left")
    return formulas.guard(found.select("verb", "similarity", "clauses", "shared"))


def main(given: options.Options) -> None:
    table.write(similar(given["FILE"], given["VERB"], top=options.number(given, "--top"), where=given["--where"]))
