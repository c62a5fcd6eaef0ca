"""EM selection on a part of the verbs at a time, with just the result that it has on all of them at once.

Verbs that share no forest do not affect each other. So the verbs that do share one go into the same part.
"""

import heapq
import logging
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit.forests import solving
from valence_jit.forests.solving import FIRST, ROW, Settings, Solved
from valence_jit.runtime import spilling
from valence_jit.runtime.spilling import Backend
from valence_jit.tables import numbering

log = logging.getLogger(__name__)

WORKING_ROOM = 4  # times its own size that a part needs while it is worked on
MOST_PARTS = 2000
FEWEST_ROWS = 20  # for each part
Trace = Callable[[int, float], None]


class Outline(NamedTuple):
    """What planning needs to know of some forests. A family is a verb, or whatever the first column of an item is."""

    sizes: Counter[str]  # the rows of each family
    links: set[tuple[str, str]]  # families that share a forest
    total: float  # the count of the forests

    @classmethod
    def empty(cls) -> "Outline":
        return cls(Counter(), set(), 0)

    @classmethod
    def of(cls, families: pl.Series, starts: np.ndarray, total: float) -> "Outline":
        """`starts` are those of the forests."""
        family_of_run, names, sizes = numbering.runs(families)
        is_inner = np.ones(len(families) + 1, bool)
        is_inner[starts] = False
        linked = np.flatnonzero(is_inner[np.cumsum(sizes)])  # the runs that end inside a forest
        _, (ones, others) = numbering.combinations([family_of_run[linked], family_of_run[linked + 1]], [len(names)] * 2)
        links = set(zip(names[ones], names[others], strict=True))
        sums = np.bincount(family_of_run, sizes).astype(np.int64)
        return cls(Counter(dict(zip(names.to_list(), sums.tolist(), strict=True))), links, total)

    def add(self, other: "Outline") -> "Outline":
        self.sizes.update(other.sizes)
        self.links.update(other.links)
        return self._replace(total=self.total + other.total)


class Plan(NamedTuple):
    parts: pl.DataFrame  # `family part`
    size: int  # the number of parts

    def deal(self, rows: pl.DataFrame, column: str) -> spilling.Deal:
        if self.size == 1:
            return {0: rows}
        numbers, families = numbering.groups(rows[column])
        parts = families.replace_strict(self.parts["family"], self.parts["part"], return_dtype=pl.UInt16)
        return spilling.deal(rows, parts[numbers])


def deal_by_row(starts: np.ndarray, picks: pl.DataFrame) -> spilling.Deal:
    """Back to the batches that they came from, which start at these rows."""
    return spilling.deal(picks, pl.Series(np.searchsorted(starts, picks[ROW].to_numpy(), "right") - 1))


def count_parts(size: int, memory: int) -> int:
    return min(WORKING_ROOM * size // max(memory, 1) + 1, MOST_PARTS)


def make_plan(outline: Outline, wanted: int) -> Plan:
    """Linked families stay together. The largest group goes first, each into the part that is then the smallest.

    Equal groups go by name, so that the parts, and the rounding of their likelihoods, are the same in every run.
    """
    leaders = {family: family for family in outline.sizes}

    def find_leader(family: str) -> str:
        while leaders[family] != family:
            leaders[family] = leaders[leaders[family]]
            family = leaders[family]
        return family

    for one, other in sorted(outline.links):
        leaders[find_leader(one)] = find_leader(other)
    sizes: Counter[str] = Counter()
    for family, size in outline.sizes.items():
        sizes[find_leader(family)] += size
    loads = [(0, number) for number in range(max(min(wanted, len(sizes)), 1))]
    parts = {}
    for leader, size in sorted(sizes.items(), key=lambda group: (-group[1], group[0])):
        load, parts[leader] = loads[0]
        heapq.heapreplace(loads, (load + size, parts[leader]))
    rows = [(family, parts[find_leader(family)]) for family in outline.sizes]
    return Plan(pl.DataFrame(rows, {"family": pl.String, "part": pl.Int64}, orient="row"), len(loads))


def _solve(asked: Settings, total: float, is_traced: bool, shares: list[pl.DataFrame]) -> tuple[Solved, list[float]]:
    rows = pl.concat(shares)
    if not rows[FIRST].is_sorted():
        rows = rows.sort(FIRST, maintain_order=True)
    likelihoods: list[float] = []
    trace = (lambda _, likelihood: likelihoods.append(likelihood)) if is_traced else None
    return solving.solve(rows, asked, trace, total), likelihoods


def _pick(asked: Settings, part: tuple[Solved, list[float]]) -> pl.DataFrame:
    return solving.pick(part[0], asked)


def _report(part: tuple[Solved, list[float]]) -> tuple[tuple[int, int, int], list[float]]:
    solved, likelihoods = part
    return (len(solved.counts), solved.parses, solved.repeated), likelihoods


def _trace_sums(likelihoods: Sequence[list[float]], trace: Trace) -> None:
    """Each part has its own, from the second iteration. One that has stopped early stays at its last."""
    for place in range(max(map(len, likelihoods))):
        reached = [own[min(place, len(own) - 1)] for own in likelihoods if own]
        trace(place + 2, sum(reached))


def select(
    backend: Backend,
    parts: list[Any],
    outline: Outline,
    asked: Settings,
    trace: Trace | None = None,
    are_small: bool = False,
) -> list[Any]:
    """Handles for the selections of each part. A part is a list of tables that have ROW and FIRST.

    `parts` is emptied, so that each one's room is free once it is solved.
    """
    solve = partial(_solve, asked, outline.total, trace is not None)
    solved = backend.map(solve, spilling.use_up(parts), are_small=are_small)
    picks = backend.map(partial(_pick, asked), solved, are_small=are_small)
    sizes, likelihoods = zip(*backend.fetch(_report, solved), strict=True)
    log.info(solving.summarise(*np.sum(sizes, axis=0).tolist()))
    if trace:
        _trace_sums(likelihoods, trace)
    return picks
