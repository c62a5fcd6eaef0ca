"""The partial readings of a clause: at each word, the cheapest ways to cover the words before it."""

import numpy as np

from valence_jit.kernels import records as r
from valence_jit.kernels.chart import LONGEST
from valence_jit.kernels.jit import kernel, step

BEAM = 5.5  # a reading that costs this much more than the best one is dropped
SLACK = 2.0  # a partial reading may cost this much more still
STATES = 64  # partial readings kept at each word
HINTS = 512

# A partial reading: the one that it extends, and the phrase that it adds.
# `key` is the sum of its phrases' hashes, and `used` has 12 bits for each verb.
STATE = r.record(key="i8", used="i8", cost="f4", back="i4", owner="i4", phrase=r.PHRASE)
# How many partial readings end at a word, the least cost among them, and the dearest once there is no more room.
STOP = r.record(least="f8", count="i4", worst="i4")
Beam = tuple[np.ndarray, np.ndarray, np.ndarray]


@kernel
def empty() -> Beam:
    """The states, STATES for each word; the words' stops; and for each word, where a key's low bits were last put."""
    words = LONGEST + 1
    return np.zeros(words * STATES, STATE), np.zeros(words, STOP), np.zeros((words, HINTS), np.uint8)


@step
def begin(beam: Beam, words: int, cost: float) -> None:
    states, stops, _ = beam
    for i in range(words + 1):
        stops[i].count, stops[i].least = i == 0, np.inf if i else cost
    states[0].key, states[0].used, states[0].cost = 0, 0, cost


@step
def _find(beam: Beam, end: int, key: int) -> int:
    """The place of a key among the states at a word, or their count. Until one is evicted, no hint means no key."""
    states, stops, hints = beam
    first, count, hint = end * STATES, stops[end].count, hints[end, key & HINTS - 1]
    there = states[first + hint].key
    if (hint >= count) | ((there ^ key) & HINTS - 1 != 0) and count < STATES:
        return count
    if there == key:
        return hint
    for place in range(count):
        if states[first + place].key == key:
            return place
    return count


@step
def _worst(states: np.ndarray, first: int) -> int:
    worst, most = 0, states[first].cost
    for place in range(STATES):
        worst, most = place if states[first + place].cost > most else worst, max(most, states[first + place].cost)
    return worst


@step
def extend(
    beam: Beam, start: int, end: int, cost: float, key: int, once: int, owner: int, slot: int, item: np.record
) -> None:
    """Add one phrase to each partial reading at `start`. Of readings with the same phrases, the cheapest stays."""
    states, stops, hints = beam
    stop, first = stops[end], end * STATES
    if stops[start].least + cost > stop.least + BEAM + SLACK + 0.01:
        return
    for back in range(start * STATES, start * STATES + stops[start].count):
        total, joint = states[back].cost + cost, states[back].key + key
        if (states[back].used & once != 0) | (total > stop.least + BEAM + SLACK):
            continue
        if stop.count == STATES and states[first + stop.worst].cost <= total:
            continue
        place = _find(beam, end, joint)
        if place == STATES:
            place = stop.worst
        elif place == stop.count:
            stop.count += 1
        elif states[first + place].cost <= total:
            continue
        state, stop.least = states[first + place], min(stop.least, total)
        state.key, state.used, state.cost, state.back = joint, states[back].used | once, total, back
        state.owner, state.phrase.slot, state.phrase.marker, state.phrase.lemma = owner, slot, item.marker, item.lemma
        hints[end, joint & HINTS - 1] = place
        if stop.count == STATES:
            stop.worst = _worst(states, first)


@step
def cheapest(beam: Beam, end: int, order: np.ndarray) -> int:
    """Put the states at a word that are within the beam in `order` of cost. Returns how many there are."""
    states, stops, _ = beam
    size = 0
    for state in range(end * STATES, end * STATES + stops[end].count):
        if states[state].cost <= stops[end].least + BEAM:
            at = size
            while at and states[order[at - 1]].cost > states[state].cost:
                order[at] = order[at - 1]
                at -= 1
            order[at] = state
            size += 1
    return size
