"""Equal forests as one with a count, so that memory goes to the distinct forests and not to the corpus."""

from collections.abc import Callable, Iterable, Sized
from typing import TypeVar

import numpy as np
import polars as pl

from valence_jit.forests.selection import ITERATIONS, Forests
from valence_jit.tables import frames, numbering, signs, table

MANY = 6_000_000  # rows that are gathered before any are collapsed
Part = TypeVar("Part", bound=Sized)


def _gathered(batches: Iterable[Part], collapse: Callable[[list[Part]], Part]) -> list[Part]:
    """The batches, collapsed often enough to stay within about twice their least size."""
    parts: list[Part] = []
    for batch in batches:
        parts.append(batch)
        if sum(map(len, parts[1:])) > max(len(parts[0]), MANY):
            parts = [collapse(parts)]
    return parts


def _add_signs(cells: pl.Series, classes: np.ndarray) -> pl.Series:
    """The signs of each class of forests, from each forest's."""
    sums = signs.spell(signs.split(cells.to_frame().with_columns(number=classes), "number"), "number")
    numbers = pl.DataFrame({"number": np.arange(classes.max() + 1, dtype=classes.dtype)})
    return numbers.join(sums, on="number", how="left", maintain_order="left")[signs.COLUMN].fill_null(signs.NONE)


def _first_of_each(parts: list[pl.DataFrame]) -> pl.DataFrame:
    rows = table.joined(parts, ["count"])
    if rows.is_empty():
        return table.put_late_last(rows.with_columns(count=pl.lit(0, pl.Int64)))
    forests = Forests.of(rows)
    classes, distinct = forests.collapsed()
    leaders, sizes = numbering.starts(np.maximum.accumulate(classes))[:-1], np.diff(distinct.starts)
    counts = np.repeat(distinct.counts.astype(np.int64), sizes)
    found = rows[numbering.spans(forests.starts[leaders], sizes)].with_columns(count=counts)
    if signs.COLUMN in rows:
        cells = _add_signs(rows[signs.COLUMN].gather(forests.starts[:-1]), classes)
        found = found.with_columns(cells.gather(np.repeat(np.arange(len(sizes)), sizes)))
    return table.put_late_last(found)


def collapsed(batches: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Batches of forests with adjacent rows as one table: the first of each set of equal ones, with their `count`."""
    return _first_of_each(_gathered(batches, _first_of_each))


def tally(batches: Iterable[pl.DataFrame], seed: int) -> signs.Counts:
    """The counts that `emselect | prelim` make of the reducer's batches, with the forests held as numbers alone."""
    verbs, names = numbering.Register(), numbering.Register()
    sums = [signs.SUMS.to_frame()]

    def numbered(rows: pl.DataFrame) -> Forests:
        verb, frame = verbs.add(*numbering.groups(rows["verb"])), names.add(*numbering.codes(rows["frame"]))
        starts = numbering.starts(rows["clause"].to_numpy())
        sums.append(signs.count(rows.select(pl.col(f"^(verb|{signs.COLUMN})$"))[starts[:-1]]))
        if sum(map(len, sums)) > MANY // 4:
            sums[:] = [signs.add(sums)]
        weights, counts = (
            rows.get_column(name, default=pl.ones(rows.height, eager=True)) for name in ("weight", "count")
        )
        return Forests(starts, verb << 32 | frame, weights.to_numpy(), counts.to_numpy()[starts[:-1]].astype(float))

    parts = _gathered(
        (numbered(rows) for rows in batches if rows.height), lambda parts: Forests.joined(parts).collapsed()[1]
    )
    if not parts:
        return signs.Counts(pl.DataFrame(schema={"verb": pl.String, "frame": pl.String, "count": pl.Float64}), sums[0])
    forests = Forests.joined(parts)
    forests.lengths = frames.lengths(names.values)[forests.items.astype(np.uint32)]
    chosen, counts = forests.pick(*forests.posteriors(ITERATIONS), "paper", seed)
    picks = pl.DataFrame({"item": forests.items[chosen], "count": counts}).group_by("item").sum()
    verb, frame = np.divmod(picks["item"].to_numpy(), 1 << 32)
    picks = picks.select("count", verb=verbs.values.gather(verb), frame=names.values.gather(frame))
    return signs.set_speech_apart(picks, signs.add(sums))
