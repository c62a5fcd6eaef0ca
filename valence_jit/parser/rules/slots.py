"""Cover a clause with phrases from left to right, giving each to a slot of one of its verbs."""

from typing import NamedTuple

import numpy as np

from valence_jit.kernels.jit import as_int64, bits_up_to, lowest_bit, step, without_lowest_bit
from valence_jit.kernels.parser import beam as beams
from valence_jit.kernels.parser.beam import Beam, Move
from valence_jit.kernels.parser.chart import Chart
from valence_jit.kernels.parser.patterns import find_fitting, fits
from valence_jit.kernels.parser.records import NEVER, Grammar
from valence_jit.parser.rules import traits as t
from valence_jit.parser.rules.verbs import NOWHERE

MOST_GROUPS = 12  # of slots that a verb fills once; each verb has so many bits of a partial reading
FIRST_VERB = 0  # the finite one, if there is one


class Search(NamedTuple):
    """The grammar and the costs, with room to work in that serves one clause after another."""

    grammar: Grammar
    costs: np.record
    chart: Chart
    beam: Beam
    phrase_memo: np.ndarray
    verb_memo: np.ndarray
    least_costs: np.ndarray  # one for each word


@step
def _price_stray_piece(search: Search, start: int, end: int) -> float:
    """The cost of the cheapest phrases that cover a piece which is left out: Mamo, | kupiłem gazetę."""
    chart = search.chart
    least = search.least_costs
    least[start] = 0
    for i in range(start + 1, end + 1):
        least[i] = NEVER
    for i in range(start, end):
        ends = chart.ends[i] & bits_up_to(end)
        while ends:
            j = lowest_bit(ends)
            ends = without_lowest_bit(ends)
            for k in range(chart.sizes[i, j]):
                item = chart.cells[i, j, k]
                cost = least[i] + item.cost
                if not item.traits & (t.PARTICLE | t.COORDINATOR):
                    cost += search.costs.stray_phrase
                least[j] = min(least[j], cost)
    return least[end]


@step
def _price_side(slot: np.record, verb: np.record, start: int) -> float:
    return slot.before if start < verb.place else slot.after


@step
def _price_position(slot: np.record, verbs: np.ndarray, owner: int, start: int, costs: np.record) -> float:
    """What it costs to give a phrase that starts at this word to one of the verbs."""
    place = verbs[owner].place
    cost = np.float64(_price_side(slot, verbs[owner], start))
    if owner == FIRST_VERB and len(verbs) > 1:  # Kazał synowi umyć podłogę: kazać keeps the dative
        cost += slot.kept
    for other in range(len(verbs)):
        if not min(start, place) < verbs[other].place < max(start, place):
            continue
        if other == FIRST_VERB:  # Gazetę muszę kupić: the object has climbed over muszę
            cost += slot.climb
        elif not slot.agrees:  # a subject may stand anywhere: Zaczął padać deszcz.
            cost += costs.across_infinitive
    return cost


@step
def _can_take(verb: np.record, slot: np.record, item: np.record) -> bool:
    agrees = (item.mask & slot.phrase.mask & verb.mask) != 0
    return fits(slot.verb, verb) & (agrees | (not slot.agrees))


@step
def _give_phrase(search: Search, verbs: np.ndarray, start: int, end: int, item: np.record) -> None:
    """Extend the partial readings by one phrase, in each slot of each verb that can take it."""
    grammar = search.grammar
    low = grammar.slot_index[item.category]
    high = grammar.slot_index[item.category + 1]
    fitting = 0
    for owner in range(len(verbs)):
        fitting |= find_fitting(search.verb_memo, grammar.verb_patterns, low, high, verbs[owner])
    fitting &= find_fitting(search.phrase_memo, grammar.phrase_patterns, low, high, item)
    while fitting:
        number = low + lowest_bit(fitting)
        fitting = without_lowest_bit(fitting)
        slot = grammar.slots[number]
        if not slot.key:  # no complement, so it does not matter whose it is
            if _can_take(verbs[FIRST_VERB], slot, item):
                beams.pass_over(search.beam, start, end, item.cost + _price_side(slot, verbs[FIRST_VERB], start))
            continue
        for owner in range(len(verbs)):
            if _can_take(verbs[owner], slot, item):
                cost = item.cost + _price_position(slot, verbs, owner, start, search.costs)
                key = beams.make_key(slot.key, item.marker, owner)
                once = slot.once << (MOST_GROUPS * owner)
                beams.extend(search.beam, Move(start, end, cost, key, once, owner, number, item.marker, item.lemma))


@step
def _find_walls(clause: np.ndarray, verbs: np.ndarray, finite: int) -> int:
    """A bit for each place that no phrase crosses: the verbs, and the end of the clause."""
    walls = 1 << len(clause)
    if finite != NOWHERE:
        walls |= 1 << finite
    for owner in range(len(verbs)):
        walls |= 1 << as_int64(verbs[owner].place)
    return walls


@step
def cover(search: Search, clause: np.ndarray, verbs: np.ndarray, finite: int) -> None:
    """Fill the beam with the readings of a clause, whose phrases are in the chart, for one choice of its verbs."""
    chart = search.chart
    beams.begin(search.beam, len(clause), verbs[FIRST_VERB].cost)
    walls = _find_walls(clause, verbs, finite)
    for start in range(len(clause)):
        if not search.beam.stops[start].count:
            continue
        wall = start + lowest_bit(walls >> start)
        member = clause[start]
        piece_end = start + member.piece_size
        if wall == start:
            beams.pass_over(search.beam, start, start + 1, 0.0)
        elif member.leave_out < NEVER and piece_end <= wall:
            cost = member.leave_out + _price_stray_piece(search, start, as_int64(piece_end))
            beams.pass_over(search.beam, start, piece_end, cost)
        ends = chart.ends[start] & bits_up_to(wall)
        while ends:
            end = lowest_bit(ends)
            ends = without_lowest_bit(ends)
            for k in range(chart.sizes[start, end]):
                _give_phrase(search, verbs, start, end, chart.cells[start, end, k])
