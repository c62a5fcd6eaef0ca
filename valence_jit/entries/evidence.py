"""What the clauses of a corpus add to a dictionary. It can be gathered for a part of the verbs at a time."""

import logging
from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from valence_jit.entries import collocates, examples
from valence_jit.entries import entry as entries
from valence_jit.errors import UsageError
from valence_jit.tables import table

log = logging.getLogger(__name__)

MOST = 100  # examples of a frame
PARTS = 8  # that are held before they are added up


class Evidence(NamedTuple):
    examples: pl.DataFrame
    words: collocates.Words


def check_most(most: int) -> None:
    if not 0 <= most <= MOST:
        raise UsageError(f"a frame can have from 0 to {MOST} examples")


def gather(selections: pl.DataFrame, dictionary: pl.DataFrame, most: int) -> Evidence:
    """From all the clauses of some verbs, in the order of the corpus."""
    texts = ["heads", *table.EVIDENCE, *table.LATE]
    selections = selections.with_columns(pl.lit("").alias(column) for column in texts if column not in selections)
    selections = selections.select(*table.DICTIONARY, "prob", pl.col(texts).cast(pl.String).fill_null(""))
    dictionary = dictionary.select(table.DICTIONARY).join(selections.select("verb").unique(), on="verb", how="semi")
    listed = selections.join(dictionary, on=table.DICTIONARY, how="semi", maintain_order="left")
    return Evidence(examples.choose(listed, most), collocates.count(selections, dictionary))


def _add(parts: list[Evidence]) -> Evidence:
    return Evidence(pl.concat(part.examples for part in parts), collocates.add([part.words for part in parts]))


def attach(dictionary: pl.DataFrame, parts: Iterable[Evidence], most: int) -> pl.DataFrame:
    """The columns that the first release had come first."""
    held: list[Evidence] = []
    for part in parts:
        held = [*held, part] if len(held) < PARTS else [_add([*held, part])]
    found = _add(held)
    rows = dictionary.drop(pl.selectors.matches(entries.EVIDENCE_COLUMNS))
    cells = collocates.spell(rows, found.words)
    rows = examples.attach(
        rows.with_columns(cells["heads"]), found.examples, most, ["sentence", "word", "source", "line"]
    )
    rows = entries.put_late_last(rows).hstack(cells.drop("heads"))
    log.info(f"{found.examples.filter(turn=0).height:,} of {rows.height:,} frames have examples")
    return examples.attach(rows, found.examples, most, ["marks", "work"])
