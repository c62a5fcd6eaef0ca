"""The readings of a clause: every way to cover it with phrases, each given to its finite verb or to an infinitive."""

import numpy as np

from valence_jit.kernels import records as r
from valence_jit.kernels.chart import CELL, LONGEST, fill, matches
from valence_jit.kernels.jit import kernel, step

BEAM = 5.5  # a reading that costs this much more than the best one is dropped
STATES = 64  # partial readings kept at each word
OWNERS = 5  # verbs in a clause
APART = 4.0  # the cost of giving a phrase to a verb from which an infinitive divides it
STRAY = 3.0  # the cost of each phrase in a piece that is left out
ROOM = 4 * STATES * OWNERS  # readings that one clause can write

VERB = np.dtype([("mask", "i8"), ("traits", "i8"), ("place", "i4"), ("lemma", "i4"), ("cost", "f4")], align=True)
# A partial reading: the one that it extends, and the phrase that it adds. `used` has 12 bits for each verb.
STATE = np.dtype(
    [("key", "i8"), ("used", "i8"), ("cost", "f4"), ("back", "i4"), ("owner", "i4"), ("phrase", r.PHRASE)], align=True
)


@step
def _hashed(key: int, marker: int, owner: int) -> int:
    code = (key + marker * 1_000_003 + owner * 7919) * 0x2545F4914F6CDD1D
    return (code ^ code >> 29) * 0x1B03738712FAD5C9


@step
def _verbs(members: np.ndarray, words: np.ndarray, items: np.ndarray, head: int, item: int, verbs: np.ndarray) -> int:
    """List the verbs of a clause, the finite one (an item at the word `head`) first. Returns how many there are."""
    count, ending, helper = 0, False, -1
    for i in range(len(members)):
        traits = words[members[i].word].traits
        ending |= traits & r.ENDING != 0
        if traits & r.AUXILIARY and not members[i].verb:
            helper = i
    for i in range(-1 if head >= 0 else 0, len(members)):
        place, k = (head, item) if i < 0 else (i, words[members[i].word].first)
        if i >= 0 and (i == head or not items[k].traits & r.INFINITIVE):
            continue
        if count == OWNERS:
            return OWNERS + 1
        negated = place > 0 and words[members[place - 1].word].traits & r.NEGATION != 0
        first = verbs[0]
        if count == 1 and head >= 0 and first.traits & r.FUTURE and items[k].traits & r.IMPERFECTIVE:  # będzie robić
            first.traits = first.traits & (r.FINITE | r.PERSONAL | r.THIRD | r.NEGATED)
            first.place, first.lemma = place, items[k].lemma
            continue
        verb = verbs[count]
        verb.mask, verb.traits, verb.place = items[k].mask, items[k].traits, place
        verb.lemma, verb.cost = items[k].lemma, items[k].cost
        if i < 0 and helper >= 0:
            traits = words[members[helper].word].traits
            ending |= traits & r.PERSONAL != 0
            negated |= traits & r.NEGATED != 0 or (
                helper > 0 and words[members[helper - 1].word].traits & r.NEGATION != 0
            )
        if ending and verb.traits & r.PAST:
            verb.traits |= r.PERSONAL
        if negated or (count > 0 and first.traits & r.NEGATED):
            verb.traits |= r.NEGATED
        count += 1
    return count


@step
def _extend(
    beam: tuple[np.ndarray, np.ndarray, np.ndarray],
    start: int,
    end: int,
    cost: float,
    key: int,
    once: int,
    owner: int,
    slot: int,
    item: np.record,
) -> None:
    """Add one phrase to each partial reading at `start`. Of readings with the same phrases, the cheapest stays.

    `beam` is the partial readings, and at each word how many there are and the least cost among them.
    """
    states, counts, least = beam
    if least[start] + cost > least[end] + BEAM + 2.01:
        return
    for back in range(start * STATES, start * STATES + counts[start]):
        total, joint = states[back].cost + cost, states[back].key + key
        if states[back].used & once or total > least[end] + BEAM + 2:
            continue
        place = end * STATES
        while place < end * STATES + counts[end] and states[place].key != joint:
            place += 1
        if place == (end + 1) * STATES:  # there is no room, so the worst may have to go
            place = end * STATES
            for k in range(end * STATES, (end + 1) * STATES):
                place = k if states[k].cost > states[place].cost else place
        if place == end * STATES + counts[end]:
            counts[end] += 1
        elif states[place].cost <= total:
            continue
        state, least[end] = states[place], min(least[end], total)
        state.key, state.used, state.cost, state.back = joint, states[back].used | once, total, back
        state.owner, state.phrase.slot, state.phrase.marker, state.phrase.lemma = owner, slot, item.marker, item.lemma


@step
def _left_out(chart: np.ndarray, sizes: np.ndarray, start: int, end: int, best: np.ndarray) -> float:
    """The cost of the cheapest phrases that cover a piece."""
    for i in range(start, end + 1):
        best[i] = r.NEVER * (i > start)
    for i in range(start, end):
        for j in range(i + 1, end + 1):
            for k in range(sizes[i * (LONGEST + 1) + j]):
                item = chart[i * (LONGEST + 1) + j, k]
                best[j] = min(best[j], best[i] + item.cost + STRAY * (not item.traits & (r.PARTICLE | r.COORDINATOR)))
    return best[end]


@step
def _placed(slot: np.record, verbs: np.ndarray, owner: int, start: int) -> float:
    """What it costs to give a phrase at `start` to one of the verbs."""
    verb = verbs[owner]
    cost = slot.before if start < verb.place else slot.after
    if owner == 0 and len(verbs) > 1:
        cost += slot.kept
    for other in range(len(verbs)):
        if min(start, verb.place) < verbs[other].place < max(start, verb.place):
            cost += slot.climb if other == 0 else 0 if slot.agrees else APART
    return cost


@step
def _cover(
    members: np.ndarray,
    chart: np.ndarray,
    sizes: np.ndarray,
    slots: np.ndarray,
    index: np.ndarray,
    verbs: np.ndarray,
    head: int,
    beam: tuple[np.ndarray, np.ndarray, np.ndarray],
    scratch: np.ndarray,
) -> None:
    """Find the readings for one choice of verbs, from left to right."""
    states, counts, least = beam
    for i in range(len(members) + 1):
        counts[i], least[i] = i == 0, np.inf if i else verbs[0].cost
    states[0].key, states[0].used, states[0].cost = 0, 0, verbs[0].cost
    for start in range(len(members)):
        stop = len(members)  # no phrase crosses a verb
        for owner in range(-1, len(verbs)):
            place = head if owner < 0 else verbs[owner].place
            stop = place if start <= place < stop else stop
        nothing = chart[0, 0]
        if stop == start:
            _extend(beam, start, start + 1, 0.0, 0, 0, -1, -1, nothing)
        elif members[start].leave < r.NEVER and start + members[start].end <= stop:
            end = start + members[start].end
            _extend(
                beam,
                start,
                end,
                members[start].leave + _left_out(chart, sizes, start, end, scratch),
                0,
                0,
                -1,
                -1,
                nothing,
            )
        for end in range(start + 1, stop + 1 if counts[start] else 0):
            for k in range(sizes[start * (LONGEST + 1) + end]):
                item = chart[start * (LONGEST + 1) + end, k]
                for n in range(index[item.category], index[item.category + 1]):
                    slot = slots[n]
                    if not matches(slot.phrase, item.category, item.mask, item.traits):
                        continue
                    for owner in range(len(verbs) if slot.key else 1):
                        verb = verbs[owner]
                        if not matches(slot.verb, slot.verb.category, verb.mask, verb.traits):
                            continue
                        if slot.agrees and not item.mask & slot.phrase.mask & verb.mask:
                            continue
                        if slot.key:
                            cost, key = _placed(slot, verbs, owner, start), _hashed(slot.key, item.marker, owner)
                            _extend(
                                beam,
                                start,
                                end,
                                item.cost + cost,
                                key,
                                slot.once << 12 * owner,
                                owner,
                                n,
                                item,
                            )
                        else:
                            cost = slot.before if start < verb.place else slot.after
                            _extend(beam, start, end, item.cost + cost, 0, 0, -1, -1, item)


@step
def _cheapest(states: np.ndarray, first: int, count: int, most: float, order: np.ndarray) -> int:
    """Put those of some states that cost no more than `most` in `order` of cost. Returns how many there are."""
    size = 0
    for state in range(first, first + count):
        if states[state].cost <= most:
            at = size
            while at and states[order[at - 1]].cost > states[state].cost:
                order[at] = order[at - 1]
                at -= 1
            order[at] = state
            size += 1
    return size


@step
def _governs(members: np.ndarray, words: np.ndarray, verbs: np.ndarray, owner: int) -> bool:
    """Whether a verb has an infinitive for a complement. Infinitives with a comma or `i` between them are equals."""
    if owner + 1 == len(verbs) or verbs[owner].traits & r.FINITE:
        return owner + 1 < len(verbs)
    for i in range(verbs[owner].place, verbs[owner + 1].place):
        if words[members[i].word].traits & (r.COMMA | r.COORDINATOR) or members[i].verb:
            return False
    return True


@kernel
def parse(
    members: np.ndarray,
    starts: np.ndarray,
    words: np.ndarray,
    items: np.ndarray,
    rules: np.ndarray,
    rule_index: np.ndarray,
    slots: np.ndarray,
    slot_index: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The readings of all the clauses, their phrases, and how many clauses had each outcome.

    A reading's cost leaves out the `chance` of its own phrases: how likely a verb is to take them is for EM to say.
    An infinitive that is a complement is a phrase with the slot -1.
    """
    chart, sizes = np.zeros(((LONGEST + 1) ** 2, CELL), r.ITEM), np.zeros((LONGEST + 1) ** 2, np.int64)
    states, counts = np.zeros((LONGEST + 1) * STATES, STATE), np.zeros(LONGEST + 1, np.int64)
    readings, phrases = np.empty(ROOM, r.READING), np.empty(ROOM * LONGEST, r.PHRASE)
    least, scratch, order = np.zeros(LONGEST + 1), np.zeros(LONGEST + 1), np.zeros(STATES, np.int64)
    verbs, keys = np.zeros(OWNERS, VERB), np.empty(ROOM, np.int64)
    outcomes = np.zeros(len(r.OUTCOMES), np.int64)
    written = listed = 0
    for number in range(len(starts) - 1):
        clause = members[starts[number] : starts[number + 1]]
        head, infinitive = -1, False
        for i in range(len(clause)):
            head = i if clause[i].verb else head
            infinitive |= items[words[clause[i].word].first].traits & r.INFINITIVE != 0
        if head < 0 and not infinitive:
            continue
        if len(clause) > LONGEST or not fill(clause, head, words, items, rules, rule_index, chart, sizes):
            outcomes[r.TOO_LONG if len(clause) > LONGEST else r.TOO_AMBIGUOUS] += 1
            continue
        if written + ROOM > len(readings):
            readings = np.concatenate((readings, readings))
        if listed + ROOM * LONGEST > len(phrases):
            phrases = np.concatenate((phrases, phrases))
        outcome, first = r.NO_READING, written
        word = words[clause[head].word]
        for item in range(word.first, word.last if head >= 0 else word.first + 1):
            if head >= 0 and not items[item].traits & r.FINITE:
                continue
            count = _verbs(clause, words, items, head, item, verbs)
            if count > OWNERS or not verbs[0].lemma:
                outcome = r.TOO_LONG if count > OWNERS else r.UNKNOWN_VERB
                continue
            _cover(clause, chart, sizes, slots, slot_index, verbs[:count], head, (states, counts, least), scratch)
            finals = _cheapest(states, len(clause) * STATES, counts[len(clause)], least[len(clause)] + BEAM, order)
            for owner in range(count):
                verb = verbs[owner]
                for k in range(finals):
                    if written == first + ROOM or not verb.lemma:
                        break
                    size, cost, key = (
                        0,
                        np.float64(states[order[k]].cost),
                        _hashed(verb.lemma, verb.place, 0) + verb.traits,
                    )
                    if _governs(clause, words, verbs[:count], owner):
                        phrases[listed].slot, phrases[listed].marker, phrases[listed].lemma = (
                            -1,
                            0,
                            verbs[owner + 1].lemma,
                        )
                        size = 1
                    at = order[k]
                    while at:
                        state = states[at]
                        if state.owner == owner:
                            phrases[listed + size] = state.phrase
                            size += 1
                            cost -= slots[state.phrase.slot].chance
                            key += _hashed(slots[state.phrase.slot].key, state.phrase.marker, 0)
                        at = state.back
                    keys[written - first], seen = key, 0
                    while keys[seen] != key:
                        seen += 1
                    if seen == written - first:
                        reading = readings[written]
                        reading.token, reading.lemma, reading.traits = clause[verb.place].token, verb.lemma, verb.traits
                        reading.size, reading.cost = size, cost
                        written, listed = written + 1, listed + size
        outcomes[r.PARSED if written > first else outcome] += 1
    return readings[:written], phrases[:listed], outcomes
