"""The partial readings of a clause: at each word, the cheapest ways to cover the words before it."""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels.chart import MOST_WORDS
from valence_jit.parsers.polish.kernels.patterns import ODD_FACTOR, OTHER_ODD_FACTOR
from valence_jit.runtime.jit import as_int64, kernel, record, step

STATES = 64  # partial readings kept at each word
HINTS = 512  # a power of two
ROUNDING = 0.01  # more than single precision can lose on a cost
NOBODY = -1  # the owner, and the slot, of words that are no verb's phrase

# A partial reading: an earlier one, and one phrase more.
STATE = record(
    key="i8",  # the sum of its phrases' keys
    used="i8",  # the groups of slots that are filled
    cost="f4",
    back="i4",  # the earlier state
    entry="i4",  # of the phrase, in the ledger
    owner="i2",  # the verb that gets the phrase
    slot="i2",
    marker="i4",
    lemma="i4",
)

# The partial readings that end before one word.
STOP = record(
    least="f8",  # the least cost among them
    count="i4",
    dearest="i4",  # the place of the dearest, once there is no more room
)


class Beam(NamedTuple):
    states: np.ndarray  # STATES for each word
    stops: np.ndarray  # one for each word
    hints: np.ndarray  # for each word, the place that was last given to a key with these low bits
    width: float  # a reading that costs this much more than the best one is dropped
    slack: float  # a partial reading may cost this much more still


class Move(NamedTuple):
    """Words of a clause, and what becomes of them."""

    start: int
    end: int
    cost: float
    entry: int
    key: int  # 0 if they are no complement
    once: int  # the group of slots that they fill, or 0
    owner: int
    slot: int
    marker: int
    lemma: int


@kernel
def make_beam(width: float, slack: float) -> Beam:
    words = MOST_WORDS + 1
    states = np.zeros(words * STATES, STATE)
    return Beam(states, np.zeros(words, STOP), np.zeros((words, HINTS), np.uint8), width, slack)


@step
def make_key(first: int, second: int, third: int) -> int:
    """A hash of three numbers. Such hashes are added up, so that the order of phrases does not matter.

    It takes two rounds of stirring: after one, keys now and then have equal sums where their numbers do.
    """
    code = (as_int64(first) * ODD_FACTOR + as_int64(second)) * OTHER_ODD_FACTOR + as_int64(third) + 1
    for _ in range(2):
        code *= ODD_FACTOR
        code ^= code >> 29
    return code * OTHER_ODD_FACTOR


@step
def begin(beam: Beam, words: int, cost: float) -> None:
    """Start a clause of so many words with one empty reading."""
    for i in range(1, words + 1):
        beam.stops[i].count = 0
        beam.stops[i].least = np.inf
    beam.stops[0].count = 1
    beam.stops[0].least = cost
    beam.states[0].key = 0
    beam.states[0].used = 0
    beam.states[0].cost = cost


@step
def _find_key(beam: Beam, end: int, key: int) -> int:
    """The place of a key among the states at a word, or their count. Until one is evicted, no hint means no key."""
    first = end * STATES
    count = beam.stops[end].count
    hint = as_int64(beam.hints[end, key & (HINTS - 1)])
    hinted_key = beam.states[first + hint].key
    hint_is_stale = (hint >= count) | ((hinted_key ^ key) & (HINTS - 1) != 0)
    if hint_is_stale and count < STATES:
        return count
    if hinted_key == key:
        return hint
    for place in range(count):
        if beam.states[first + place].key == key:
            return place
    return count


@step
def _find_dearest(states: np.ndarray, first: int) -> int:
    dearest = 0
    most = states[first].cost
    for place in range(STATES):
        cost = states[first + place].cost
        dearest = place if cost > most else dearest
        most = max(most, cost)
    return dearest


@step
def is_hopeless(beam: Beam, start: int, end: int, cost: float) -> bool:
    """Whether a move that costs so much would fall out of the beam, even from the best partial reading."""
    return beam.stops[start].least + cost > beam.stops[end].least + beam.width + beam.slack + ROUNDING


@step
def extend(beam: Beam, move: Move) -> None:
    """Make a move from each partial reading at its start. Of readings with the same phrases, the cheapest stays."""
    states = beam.states
    stop = beam.stops[move.end]
    first = move.end * STATES
    if is_hopeless(beam, move.start, move.end, move.cost):
        return
    for back in range(move.start * STATES, move.start * STATES + beam.stops[move.start].count):
        cost = states[back].cost + move.cost
        key = states[back].key + move.key
        slot_is_taken = (states[back].used & move.once) != 0
        if slot_is_taken | (cost > stop.least + beam.width + beam.slack):
            continue
        if stop.count == STATES and states[first + stop.dearest].cost <= cost:
            continue
        place = _find_key(beam, move.end, key)
        if place == STATES:
            place = stop.dearest
        elif place == stop.count:
            stop.count += 1
        elif states[first + place].cost <= cost:
            continue
        state = states[first + place]
        state.key = key
        state.used = states[back].used | move.once
        state.cost = cost
        state.back = back
        state.entry = move.entry
        state.owner = move.owner
        state.slot = move.slot
        state.marker = move.marker
        state.lemma = move.lemma
        stop.least = min(stop.least, np.float64(cost))
        beam.hints[move.end, key & (HINTS - 1)] = place
        if stop.count == STATES:
            stop.dearest = _find_dearest(states, first)


@step
def pass_over(beam: Beam, start: int, end: int, cost: float, entry: int) -> None:
    """Cover some words with nothing that a verb gets."""
    extend(beam, Move(start, end, cost, entry, 0, 0, NOBODY, NOBODY, 0, 0))


@step
def sort_cheapest(beam: Beam, end: int, order: np.ndarray) -> int:
    """Write to `order` the states at a word that are within the beam, the cheapest first. Returns their count."""
    states = beam.states
    size = 0
    for state in range(end * STATES, end * STATES + beam.stops[end].count):
        if states[state].cost <= beam.stops[end].least + beam.width:
            place = size
            while place and states[order[place - 1]].cost > states[state].cost:
                order[place] = order[place - 1]
                place -= 1
            order[place] = state
            size += 1
    return size
