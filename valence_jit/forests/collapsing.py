"""Equal forests as one with a count, so that memory goes to the distinct forests and not to the corpus."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from valence_jit.forests.selection import Forests
from valence_jit.tables import numbering, signs, table

MANY = 6_000_000  # rows that are gathered before any are collapsed
# Forests that differ in any other column, such as `year` or the parser's confidence, stay apart.
# The evidence is that of the first.
_MERGED = (*table.FORESTS, "weight", "count", signs.COLUMN, "heads", *table.EVIDENCE, *table.MORE_EVIDENCE)


def _add_signs(cells: pl.Series, classes: np.ndarray) -> pl.Series:
    """The signs of each class of forests, from each forest's."""
    sums = signs.spell(signs.split(cells.to_frame().with_columns(number=classes), "number"), "number")
    numbers = pl.DataFrame({"number": np.arange(classes.max() + 1, dtype=classes.dtype)})
    return numbers.join(sums, on="number", how="left", maintain_order="left")[signs.COLUMN].fill_null(signs.NONE)


def _keep_first_of_each(parts: list[pl.DataFrame]) -> pl.DataFrame:
    rows = table.join(parts, ["count"])
    if rows.is_empty():
        return rows.with_columns(count=pl.lit(0, pl.Int64))
    riding = rows.select(pl.selectors.exclude(_MERGED).cast(pl.String).fill_null(""))
    forests = Forests.of(rows.with_columns(riding), item=["verb", "frame", *riding.columns])
    classes, distinct = forests.collapse_equals()
    leaders, sizes = numbering.starts(np.maximum.accumulate(classes))[:-1], np.diff(distinct.starts)
    counts = np.repeat(distinct.counts.astype(np.int64), sizes)
    found = rows[numbering.spans(forests.starts[leaders], sizes)].with_columns(count=counts)
    if signs.COLUMN in rows:
        cells = _add_signs(rows[signs.COLUMN].gather(forests.starts[:-1]), classes)
        found = found.with_columns(cells.gather(np.repeat(np.arange(len(sizes)), sizes)))
    return found


def collapse(batches: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Batches of forests with adjacent rows as one table: the first of each set of equal ones, with their `count`."""
    parts: list[pl.DataFrame] = []
    for batch in batches:
        parts.append(batch)
        if sum(map(len, parts[1:])) > max(len(parts[0]), MANY):  # so they stay within about twice their least size
            parts = [_keep_first_of_each(parts)]
    return _keep_first_of_each(parts)
