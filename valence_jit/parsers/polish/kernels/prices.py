"""Learned costs, and a ledger that shows training which of them a reading has paid.

A cue is a question with two answers, such as "which rule, and how long is its right part?". There is a cost for each
cue and pair of answers. `declare` names a cue and the kinds of its answers; `../learned.py` names the answers.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.runtime.jit import as_int64, kernel, lowest_bit, record, step, without_lowest_bit

ANSWERS = 193  # room for so many of each kind; odd, so that the cues do not compete for one line of the cache
LONGEST = 6  # sizes and distances in words are told apart up to this
AFFINITY_STEPS = 4  # to a bit, so that an affinity fits a byte
FEW_BITS = 2
NO_ENTRY = 0
NO_CUE = -1

# What a head lemma has an affinity for. Each is a plane of the table, with a number for each keyword and lemma.
AFFINITIES = ("governs", "modifies", "fills")
GOVERNS, MODIFIES, FILLS = range(len(AFFINITIES))


class Cue(NamedTuple):
    name: str
    first: str  # the kind of its first answer
    second: str


CUES: list[Cue] = []


def declare(name: str, first: str, second: str = "nothing") -> int:
    CUES.append(Cue(name, first, second))
    return len(CUES) - 1


# One charge. What a phrase has paid is its entry and all those that can be reached from it.
ENTRY = record(
    cell="i4",  # in the flattened table of costs, or NO_CUE where two chains of entries are joined
    amount="f4",
    previous="i4",
    other="i4",
)


class Prices(NamedTuple):
    """The axes are in the order that puts the most used numbers side by side, so that they stay in the cache."""

    costs: np.ndarray  # by cue, second answer and first answer
    affinities: np.ndarray  # by plane, keyword and lemma's row
    ledger: np.ndarray | None  # of ENTRY; None unless the parser is being trained
    last: np.ndarray  # one number, the latest entry; past the ledger's end if it was too small

    def with_ledger(self, size: int) -> "Prices":
        """The same costs, not a copy of them."""
        return self._replace(ledger=np.zeros(size, ENTRY), last=np.zeros(1, np.int64))


@step
def _note(ledger: np.ndarray | None, last: np.ndarray, cell: int, amount: float, previous: int, other: int) -> None:
    """With no ledger, Numba compiles this to nothing."""
    if ledger is not None:
        last[0] += 1
        if last[0] < len(ledger):
            entry = ledger[last[0]]
            entry.cell = cell
            entry.amount = amount
            entry.previous = previous
            entry.other = other


@step
def begin(prices: Prices, first_entry: int, second_entry: int) -> None:
    """Start the account of something that is made of two parts."""
    _note(prices.ledger, prices.last, NO_CUE, 0.0, first_entry, second_entry)


@step
def last_entry(prices: Prices) -> int:
    return prices.last[0]


@step
def _find_cell(cue: int, first: int, second: int) -> int:
    return (cue * ANSWERS + as_int64(second)) * ANSWERS + as_int64(first)


@step
def charge_by(prices: Prices, cue: int, first: int, second: int, amount: float) -> float:
    cell = _find_cell(cue, first, second)
    _note(prices.ledger, prices.last, cell, amount, prices.last[0], NO_ENTRY)
    return np.float64(prices.costs.flat[cell]) * amount


@step
def charge(prices: Prices, cue: int, first: int, second: int) -> float:
    return charge_by(prices, cue, first, second, 1.0)


@step
def charge_each_bit(prices: Prices, cue: int, first: int, bits: int) -> float:
    """Most items have few traits, so FEW_BITS are looked up whatever their count: a branch would be mispredicted."""
    cost = 0.0
    for _ in range(FEW_BITS):
        cell = _find_cell(cue, first, lowest_bit(bits))  # with no bit left that is 64, whose cost counts 0 times
        cost += np.float64(prices.costs.flat[cell]) * (bits != 0)
        if bits:
            _note(prices.ledger, prices.last, cell, 1.0, prices.last[0], NO_ENTRY)
        bits = without_lowest_bit(bits)
    while bits:
        cost += charge(prices, cue, first, lowest_bit(bits))
        bits = without_lowest_bit(bits)
    return cost


@step
def find_affinity(prices: Prices, item: np.record, plane: int, keyword: int) -> float:
    """In bits: how much more often than other lemmas this one is seen so."""
    return as_int64(prices.affinities[plane, keyword, item.row]) / AFFINITY_STEPS


@kernel
def list_charges(ledger: np.ndarray, entries: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The charges that each of some entries reaches, by their places in the ledger; and where each one's start."""
    found = []
    starts = np.zeros(len(entries) + 1, np.int64)
    for i in range(len(entries)):
        waiting = [as_int64(entries[i])]
        while waiting:
            place = waiting.pop()
            while place != NO_ENTRY:
                entry = ledger[place]
                if entry.cell == NO_CUE:
                    waiting.append(as_int64(entry.other))
                elif entry.amount:
                    found.append(place)
                place = as_int64(entry.previous)
        starts[i + 1] = len(found)
    return np.array(found, np.int64), starts
