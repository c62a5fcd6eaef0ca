"""EM selection on arrays: collapse identical forests, iterate, and pick from each forest."""

import itertools
import logging
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.runtime import workers
from valence_jit.tables import frames, numbering

log = logging.getLogger(__name__)

RULES = ("paper", "likeliest", "shortest", "blind")
TINY = 1e-100  # a weight below this is 0
PARTS = 32  # into which the components are dealt, whatever the number of threads
SET_UP = 8  # forests that take as long to solve as one more component takes to set up
SMALL = 2000  # forests that are best solved together, if their components are smaller
MOST_STRETCHES = 4  # each needs room for all the families
MIXER = 0xBF58476D1CE4E5B9  # an odd number, as in SplitMix64; multiplying by it spreads each bit over the higher ones
ITERATIONS, MOST_ITERATIONS = 10, 10_000_000


class _Frames(NamedTuple):
    numbers: np.ndarray
    names: pl.Series  # by those numbers
    lengths: np.ndarray
    are_tidy: bool


def _number_frames(typed: pl.Series) -> _Frames:
    """Frames that differ only in how they are typed are one."""
    numbers, distinct = numbering.codes(typed)
    tidy = frames.tidy(distinct.to_frame("frame"))["frame"]
    lengths = frames.lengths(tidy)[numbers]
    if tidy.equals(distinct):
        return _Frames(numbers, distinct, lengths, True)
    tidy_numbers, names = numbering.codes(tidy)
    return _Frames(tidy_numbers[numbers], names, lengths, False)


def _measure_forests(rows: pl.DataFrame, group: str) -> "Forests":
    """The forests of a table, as yet without their items."""
    numbers, names, sizes = numbering.runs(rows[group])
    order = None
    if len(names) < len(numbers):
        order = np.argsort(np.repeat(numbers, sizes), kind="stable")
        rows, sizes = rows[order], np.bincount(numbers, sizes)
    starts = np.append(0, np.cumsum(sizes, dtype=np.int64))

    def given(column: str, size: int) -> np.ndarray:
        if column not in rows or column == group:
            return np.ones(size)
        values = rows[column].cast(pl.Float64).to_numpy(writable=True)
        return np.abs(values, out=values)  # -0 is the kernel's own mark

    def refuse(faulty: np.ndarray, cause: str) -> None:
        if faulty.any():
            raise InputError(f"{group} {names[int(faulty.argmax())]} {cause}")

    weights, counts = given("weight", rows.height), given("count", len(names))
    if weights.min() < TINY:
        refuse(np.maximum.reduceat(weights, starts[:-1]) < TINY, "has only weights of 0; give one row a weight")
    if len(counts) > len(names):
        least, counts = (ends.reduceat(counts, starts[:-1]) for ends in (np.minimum, np.maximum))
        refuse(least != counts, "has rows with different counts; give each row the count of the whole forest")
    return Forests(starts, np.empty(0, np.int64), weights, counts, order=order)


def _find_components(starts: np.ndarray, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The forests in order of component, and the bounds between the components. Threads share the table's stretches."""
    from valence_jit.forests.kernels import components

    def link(first: int, last: int) -> components.Links:
        return components.link_families(starts[first : last + 1], items, items[starts[first] : starts[last]].max())

    forest_count = len(starts) - 1
    stretch_count = min(pl.thread_pool_size(), MOST_STRETCHES, forest_count)
    cuts = [number * forest_count // stretch_count for number in range(stretch_count + 1)]
    stretches = list(workers.in_order(partial(link, *ends) for ends in itertools.pairwise(cuts)))
    roots = np.arange(max(len(links.parents) for links in stretches))
    for links in stretches:
        components.add_links(roots, links.parents)

    sizes = np.array([np.bincount(roots[: len(links.sizes)], links.sizes, len(roots)) for links in stretches], np.int64)
    totals = sizes.sum(axis=0)
    ends = np.cumsum(totals)
    places = (ends - totals) + (np.cumsum(sizes, axis=0) - sizes)  # of each stretch's forests in each component
    order = np.empty(forest_count, np.uint32)
    jobs = (
        partial(components.deal_forests, cuts[i], links.families, roots, places[i], order)
        for i, links in enumerate(stretches)
    )
    list(workers.in_order(jobs))
    return order, np.append(0, ends[totals > 0])


def _join_small_components(bounds: np.ndarray) -> np.ndarray:
    """Keep only the first bound in each SMALL forests. Components that stop at one iteration can be solved as one."""
    marks = np.append(np.arange(0, bounds[-1], SMALL), bounds[-1])
    return np.unique(bounds[np.searchsorted(bounds, marks)])


@dataclass
class Forests:
    """Forests in CSR form. `order` gives the table's row for each row here, unless they are the same."""

    starts: np.ndarray
    items: np.ndarray
    weights: np.ndarray
    counts: np.ndarray
    lengths: np.ndarray | None = None
    order: np.ndarray | None = None
    is_tidy: bool = True  # every frame was typed in the usual notation
    frames: pl.Series | None = None  # by their numbers

    def __len__(self) -> int:
        return len(self.items)

    @classmethod
    def of(cls, rows: pl.DataFrame, group: str = "clause", item: Sequence[str] = ("verb", "frame")) -> "Forests":
        """The forests of a checked table that has rows."""
        measures = rows.select(c for c in rows.columns if c in (group, "weight", "count") and c not in item)
        ways = {"frame": _number_frames, "verb": numbering.groups}
        jobs: list[Callable[[], Any]] = [partial(ways.get(column, numbering.codes), rows[column]) for column in item]
        jobs.append(partial(_measure_forests, measures, group))
        results = list(workers.in_order(jobs))
        forests: Forests = results.pop()
        items, *rest = (result[0] for result in results)
        items <<= 32  # the first column is the item's family
        if rest:
            items |= rest[0] if len(rest) == 1 else np.unique(rest, axis=1, return_inverse=True)[1].ravel()
        order = slice(None) if forests.order is None else forests.order
        forests.items = items[order]
        if "frame" in item:
            found = results[item.index("frame")]
            forests.lengths, forests.is_tidy, forests.frames = found.lengths[order], found.are_tidy, found.names
        return forests

    def collapse_equals(self) -> tuple[np.ndarray, "Forests"]:
        """The class of each forest, and one forest for each class, with the count of them all."""
        from valence_jit.forests.kernels.classes import collapse

        classes, starts, items, weights = collapse(self.starts[:-1], np.diff(self.starts), self.items, self.weights)
        return classes, Forests(starts, items, weights, np.bincount(classes, self.counts))

    def posteriors(
        self,
        iterations: int,
        tolerance: float | None = None,
        trace: Callable[[int, float], None] | None = None,
        total: float | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """p_ji at n = `iterations`, or once no p_j moves by more than `tolerance`; and each forest's first equal.

        A repeated row gets a negative number. `trace` gets each n from 2, and the log-likelihood of p(n).
        `total` is the count of all the forests, if these are only some.
        """
        from valence_jit.forests.kernels import solve

        order, bounds = _find_components(self.starts, self.items)
        if tolerance is None:
            bounds = _join_small_components(bounds)
        probs, firsts = np.empty(len(self.items)), np.empty_like(order)
        work = bounds + SET_UP * np.arange(len(bounds))  # that comes before each component
        cuts = np.unique(np.searchsorted(work, np.linspace(0, work[-1], PARTS + 1)))
        rises = np.zeros((len(cuts) - 1, iterations + 1 if trace else 0))
        problem = solve.Problem(
            self.starts,
            self.items,
            self.weights,
            counts=self.counts if (self.counts != 1).any() else self.counts[:0],
            total_count=float(total or self.counts.sum()) or 1.0,
            last_iteration=iterations,
            tolerance=-1.0 if tolerance is None else float(tolerance),
        )
        jobs = (
            partial(solve.solve, problem, order, bounds[cuts[i] : cuts[i + 1] + 1], solve.Solution(probs, firsts, rise))
            for i, rise in enumerate(rises)
        )
        reached = max(workers.progress(workers.in_order(jobs, ahead=PARTS, spare=0), f"of {len(rises)} parts"))
        if tolerance is not None and reached < iterations:
            log.log(logging.INFO if total is None else logging.DEBUG, f"converged by iteration {reached:,}")
        elif tolerance is not None:
            log.warning(f"warning: not converged in {iterations:,} iterations; raise --iterations or --tolerance")
        if trace:
            for n, likelihood in enumerate(rises[:, 2 : reached + 1].sum(0).cumsum().tolist(), 2):
                trace(n, likelihood)
        return probs, firsts

    def find_open_rows(self, probs: np.ndarray, share: float) -> tuple[np.ndarray, np.ndarray]:
        """Which rows have this share of their forest's greatest probability, and the `starts` of those rows alone."""
        from valence_jit.forests.kernels.pick import find_open_rows

        return find_open_rows(self.starts, probs, share)

    def hash_contents(self, items: pl.DataFrame, wanted: np.ndarray, probs: np.ndarray) -> np.ndarray:
        """For each wanted forest a hash of its items and weights, and 0 for the others.

        Draws between ties start from it, so they do not depend on where a forest stands in the corpus.
        Polars' own hashes would change with its releases.
        """
        sizes = np.diff(self.starts)[wanted]
        places, owners = numbering.spans(self.starts[wanted], sizes), np.repeat(wanted, sizes)
        is_new = probs[places] >= 0  # a repeated row counts once
        places, owners = places[is_new], owners[is_new]
        items = items[places if self.order is None else self.order[places]]
        codes = self.weights[places].view(np.uint64)
        for column in items if self.is_tidy else frames.tidy(items):
            numbers, distinct = numbering.codes(column)
            codes ^= np.array([zlib.crc32(value.encode()) for value in distinct], np.uint64)[numbers]
            codes *= np.uint64(MIXER)
            codes ^= codes >> np.uint64(32)
        keys = np.zeros(len(self.counts), np.uint64)
        np.add.at(keys, owners, codes)
        return keys

    def pick(
        self, probs: np.ndarray, firsts: np.ndarray, rule: str, seed: int, keys: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """The rows that a rule draws, and the count of each. Only a forest with a count can draw several."""
        from valence_jit.forests.kernels.pick import choose

        likelihoods = probs if rule in ("paper", "likeliest") else np.where(probs < 0, probs, 1.0)
        lengths = self.lengths if rule in ("paper", "shortest") else None
        lengths = np.zeros(len(self), np.int8) if lengths is None else lengths
        keys = np.arange(len(firsts), dtype=np.uint64) if keys is None else keys
        return choose(self.starts, likelihoods, lengths, self.counts, firsts, keys, seed)


def warm_up() -> None:
    """Load Numba, which takes a second that can pass while a table is read."""
    from valence_jit.forests.kernels.components import link_families

    link_families(np.array([0, 1]), np.array([0]), 0)
