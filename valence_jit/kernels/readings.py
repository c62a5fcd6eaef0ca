"""The readings of a clause: every way to cover it with phrases, each given to its finite verb or to an infinitive."""

import numpy as np

from valence_jit.kernels import beam as beams
from valence_jit.kernels import chart as charts
from valence_jit.kernels import records as r
from valence_jit.kernels.beam import STATES, Beam, extend
from valence_jit.kernels.chart import LONGEST, Chart
from valence_jit.kernels.jit import kernel, lowest, prefetch, step
from valence_jit.kernels.patterns import fits, fitting
from valence_jit.kernels.verbs import OWNERS, VERB, governs, listed

APART = 4.0  # the cost of giving a phrase to a verb from which an infinitive divides it
STRAY = 3.0  # the cost of each phrase in a piece that is left out
AHEAD = 16  # words whose items are asked for before they are needed
ROOM = 4 * STATES * OWNERS  # readings that one clause can write


@step
def _hashed(key: int, marker: int, owner: int) -> int:
    code = (key + marker * 1_000_003 + owner * 7919) * 0x2545F4914F6CDD1D
    return (code ^ code >> 29) * 0x1B03738712FAD5C9


@step
def _left_out(chart: Chart, start: int, end: int, best: np.ndarray) -> float:
    """The cost of the cheapest phrases that cover a piece."""
    for i in range(start, end + 1):
        best[i] = r.NEVER * (i > start)
    for i in range(start, end):
        ends = chart.ends[i] & (2 << end) - 1
        while ends:
            j, ends = lowest(ends), ends & ends - 1
            for k in range(chart.sizes[i, j]):
                item = chart.cells[i, j, k]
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
def _give(
    beam: Beam, chart: Chart, grammar: r.Grammar, verbs: np.ndarray, start: int, end: int, item: np.record
) -> None:
    """Extend the partial readings by one phrase, in each slot of each verb that can take it."""
    low, high, slots = grammar.slot_index[item.category], grammar.slot_index[item.category + 1], 0
    for owner in range(len(verbs)):
        slots |= fitting(chart.memos[3], grammar.verbs, low, high, verbs[owner])
    slots &= fitting(chart.memos[2], grammar.phrases, low, high, item)
    while slots:
        n, slots = low + lowest(slots), slots & slots - 1
        slot = grammar.slots[n]
        for owner in range(len(verbs) if slot.key else 1):
            agreed = (not slot.agrees) | (item.mask & slot.phrase.mask & verbs[owner].mask != 0)
            if not agreed & fits(slot.verb, verbs[owner]):
                continue
            if slot.key:
                cost, key = item.cost + _placed(slot, verbs, owner, start), _hashed(slot.key, item.marker, owner)
                extend(beam, start, end, cost, key, slot.once << 12 * owner, owner, n, item)
            else:
                price = item.cost + (slot.before if start < verbs[0].place else slot.after)
                extend(beam, start, end, price, 0, 0, -1, -1, item)


@step
def _cover(
    beam: Beam, chart: Chart, grammar: r.Grammar, members: np.ndarray, verbs: np.ndarray, head: int, scratch: np.ndarray
) -> None:
    """Find the readings for one choice of verbs, from left to right."""
    beams.begin(beam, len(members), verbs[0].cost)
    walls, nothing = 1 << len(members) | (1 << head if head >= 0 else 0), chart.cells[0, 0, 0]
    for owner in range(len(verbs)):
        walls |= 1 << verbs[owner].place
    for start in range(len(members)):
        if not beam[1][start].count:
            continue
        stop, member = start + lowest(walls >> start), members[start]  # no phrase crosses a verb
        if stop == start:
            extend(beam, start, start + 1, 0.0, 0, 0, -1, -1, nothing)
        elif member.leave < r.NEVER and start + member.end <= stop:
            cost = member.leave + _left_out(chart, start, start + member.end, scratch)
            extend(beam, start, start + member.end, cost, 0, 0, -1, -1, nothing)
        ends = chart.ends[start] & (2 << stop) - 1
        while ends:
            end, ends = lowest(ends), ends & ends - 1
            for k in range(chart.sizes[start, end]):
                _give(beam, chart, grammar, verbs, start, end, chart.cells[start, end, k])


@step
def _phrases(
    states: np.ndarray, last: int, owner: int, slots: np.ndarray, phrases: np.ndarray, size: int
) -> tuple[int, float, int]:
    """Append one verb's share of the reading that ends in a state. Returns the new size, its cost and its key."""
    cost, key = np.float64(states[last].cost), 0
    while last:
        state = states[last]
        phrases[size], own = state.phrase, state.owner == owner
        cost -= slots[state.phrase.slot].chance * own
        key += _hashed(slots[state.phrase.slot].key, state.phrase.marker, 0) * own
        size, last = size + own, state.back
    return size, cost, key


@kernel
def parse(
    members: np.ndarray, starts: np.ndarray, words: np.ndarray, items: np.ndarray, grammar: r.Grammar
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The readings of all the clauses, their phrases, and how many clauses had each outcome.

    A reading's cost leaves out the `chance` of its own phrases: how likely a verb is to take them is for EM to say.
    An infinitive that is a complement is a phrase with the slot -1.
    """
    chart, beam = charts.empty(), beams.empty()
    readings, phrases = np.empty(len(members) + ROOM, r.READING), np.empty(3 * len(members) + ROOM * LONGEST, r.PHRASE)
    scratch, order = np.zeros(LONGEST + 1), np.zeros(STATES, np.int64)
    verbs, keys = np.zeros(OWNERS, VERB), np.empty(ROOM, np.int64)
    outcomes = np.zeros(len(r.OUTCOMES), np.int64)
    written = filled = 0
    for number in range(len(starts) - 1):
        clause = members[starts[number] : starts[number + 1]]
        for i in range(starts[number], min(starts[number + 1], len(members) - 2 * AHEAD)):
            prefetch(words, members[i + 2 * AHEAD].word)
            prefetch(items, words[members[i + AHEAD].word].first)
            prefetch(items, words[members[i + AHEAD].word].first + 1)
        head, infinitive = -1, False
        for i in range(len(clause)):
            head = i if clause[i].verb else head
            infinitive |= items[words[clause[i].word].first].traits & r.INFINITIVE != 0
        if head < 0 and not infinitive:
            continue
        if len(clause) > LONGEST or not charts.fill(chart, clause, head, words, items, grammar):
            outcomes[r.TOO_LONG if len(clause) > LONGEST else r.TOO_AMBIGUOUS] += 1
            continue
        if written + ROOM > len(readings):
            readings = np.concatenate((readings, readings))
        if filled + ROOM * LONGEST > len(phrases):
            phrases = np.concatenate((phrases, phrases))
        outcome, first = r.NO_READING, written
        word = words[clause[head].word]
        for item in range(word.first, word.last if head >= 0 else word.first + 1):
            if head >= 0 and not items[item].traits & r.FINITE:
                continue
            count = listed(clause, words, items, head, item, verbs)
            if count > OWNERS or not verbs[0].lemma:
                outcome = r.TOO_LONG if count > OWNERS else r.UNKNOWN_VERB
                continue
            _cover(beam, chart, grammar, clause, verbs[:count], head, scratch)
            finals = beams.cheapest(beam, len(clause), order)
            for owner in range(count):
                verb, chained = verbs[owner], governs(clause, words, verbs[:count], owner)
                for k in range(finals if verb.lemma else 0):
                    if written == first + ROOM:
                        break
                    if chained:
                        chain = phrases[filled]
                        chain.slot, chain.marker, chain.lemma = -1, 0, verbs[owner + 1].lemma
                    end, cost, key = _phrases(beam[0], order[k], owner, grammar.slots, phrases, filled + chained)
                    key += _hashed(verb.lemma, verb.place, 0) + verb.traits
                    keys[written - first], seen = key, 0
                    while keys[seen] != key:
                        seen += 1
                    if seen == written - first:
                        reading = readings[written]
                        reading.token, reading.lemma, reading.traits = clause[verb.place].token, verb.lemma, verb.traits
                        reading.size, reading.cost = end - filled, cost
                        written, filled = written + 1, end
        outcomes[r.PARSED if written > first else outcome] += 1
    return readings[:written], phrases[:filled], outcomes
