"""EM selection on arrays: collapse identical forests, iterate, and pick from each forest."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from valence_jit import frames, numbering, table, workers
from valence_jit.errors import InputError

log = logging.getLogger(__name__)

RULES = ("paper", "likeliest", "shortest", "blind")
PARTS = 32  # into which the components are dealt, whatever the number of threads
MOST_ITERATIONS = 10_000_000


@dataclass
class Forests:
    """A table's forests in CSR form. `order` gives the table's row for each row here, unless they are the same."""

    starts: np.ndarray
    items: np.ndarray
    weights: np.ndarray
    counts: np.ndarray
    lengths: np.ndarray
    order: np.ndarray | None = None

    @classmethod
    def of(cls, rows: pl.DataFrame, group: str = "clause", item: Sequence[str] = ("verb", "frame")) -> "Forests":
        """The forests of a checked table that has rows."""
        numbers, order = numbering.groups(rows[group]), None
        if (numbers[1:] < numbers[:-1]).any():
            order = np.argsort(numbers, kind="stable")
            rows, numbers = rows[order], numbers[order]
        starts = numbering.starts(numbers)
        coded = list(workers.in_order(partial(numbering.codes, rows[column]) for column in item))
        lengths = np.zeros(rows.height, np.int8)
        if "frame" in item:  # frames that differ only in how they are typed are one
            codes, typed = coded[list(item).index("frame")]
            tidy = frames.tidy(typed.to_frame("frame"))
            lengths = tidy.select(frames.length().clip(0, 127)).to_series().to_numpy().astype(np.int8)[codes]
            if not tidy["frame"].equals(typed):
                coded[list(item).index("frame")] = numbering.codes(tidy["frame"])[0][codes], typed
        items, rest = coded[0][0] << 32, [codes for codes, _ in coded[1:]]
        if rest:
            items |= rest[0] if len(rest) == 1 else np.unique(rest, axis=1, return_inverse=True)[1].ravel()
        given = {
            name: rows[name].cast(pl.Float64).to_numpy() + 0.0  # a writable copy without -0, the kernel's own mark
            for name in ("weight", "count")
            if name in rows and name not in (group, *item)
        }
        faults = {}
        if "weight" in given and given["weight"].min() < 1e-100:
            faults["has only weights of 0; give one row a weight"] = (
                np.maximum.reduceat(given["weight"], starts[:-1]) < 1e-100
            )
        counts = given["count"][starts[:-1]] if "count" in given else np.ones(len(starts) - 1)
        if "count" in given:
            differs = np.maximum.reduceat(given["count"] != np.repeat(counts, np.diff(starts)), starts[:-1])
            faults["has rows with different counts; give each row the count of the whole forest"] = differs
        for cause, faulty in faults.items():
            if faulty.any():
                raise InputError(f"{group} {rows[group][int(starts[faulty.argmax()])]} {cause}")
        return cls(
            starts, items, given["weight"] if "weight" in given else np.ones(rows.height), counts, lengths, order
        )

    def posteriors(
        self, iterations: int, tolerance: float | None = None, trace: Callable[[int, float], None] | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """p_ji at n = `iterations`, or once no p_j moves by more than `tolerance`; and each forest's first equal.

        A repeated row gets a negative number. `trace` gets each n from 2, and the log-likelihood of p(n).
        """
        from valence_jit.kernels import em

        order, bounds = em.components(self.starts, self.items)
        probs, firsts = np.empty(len(self.items)), np.empty(len(order), np.int64)
        cuts = np.unique(np.searchsorted(bounds, np.linspace(0, len(order), PARTS + 1)))
        rises = np.zeros((len(cuts) - 1, iterations + 1 if trace else 0))
        arrays = self.starts, self.items, self.weights, self.counts
        limits = float(self.counts.sum()) or 1.0, iterations, -1.0 if tolerance is None else float(tolerance)
        jobs = (
            partial(em.solve, order, bounds[cuts[i] : cuts[i + 1] + 1], arrays, limits, probs, firsts, rise)
            for i, rise in enumerate(rises)
        )
        reached = max(workers.progress(workers.in_order(jobs, ahead=PARTS), f"of {len(rises)} parts"))
        if tolerance is not None and reached < iterations:
            log.info(f"converged by iteration {reached:,}")
        elif tolerance is not None:
            log.warning(f"warning: not converged in {iterations:,} iterations; raise --iterations or --tolerance")
        if trace:
            for n, likelihood in enumerate(rises[:, 2 : reached + 1].sum(0).cumsum().tolist(), 2):
                trace(n, likelihood)
        return probs, firsts

    def pick(self, probs: np.ndarray, firsts: np.ndarray, rule: str, seed: int) -> tuple[np.ndarray, np.ndarray]:
        """The rows that a rule draws, and the count of each. Only a forest with a count can draw several."""
        from valence_jit.kernels.pick import choose

        likelihoods = probs if rule in ("paper", "likeliest") else np.where(probs < 0, probs, 1.0)
        return choose(
            self.starts, likelihoods, self.lengths * (rule in ("paper", "shortest")), self.counts, firsts, seed
        )


def warm_up() -> None:
    """Load Numba, which takes a second that can pass while a table is read."""
    from valence_jit.kernels import em

    em.components(np.array([0, 1]), np.array([0]))


def collapsed(rows: pl.DataFrame) -> pl.DataFrame:
    """Forests with adjacent rows as the first of each set of equal ones, with the `count` of them all."""
    from valence_jit.kernels import em

    if rows.is_empty():
        return rows.with_columns(count=pl.lit(0, pl.Int64))
    forests = Forests.of(rows)
    classes = em.collapse(np.arange(len(forests.counts)), forests.starts, forests.items, forests.weights)[0]
    leaders = numbering.starts(np.maximum.accumulate(classes))[:-1]
    sizes, counts = np.diff(forests.starts)[leaders], np.bincount(classes, forests.counts).astype(np.int64)
    return rows[numbering.spans(forests.starts[leaders], sizes)].with_columns(count=np.repeat(counts, sizes))


def gathered(batches: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Batches of forests as one table, collapsed often enough to stay within about twice its least size."""
    parts: list[pl.DataFrame] = []
    for rows in batches:
        parts.append(rows)
        if sum(part.height for part in parts[1:]) > max(parts[0].height, 6_000_000):
            parts = [collapsed(table.joined(parts, ["count"]))]
    return table.joined(parts, ["count"])
