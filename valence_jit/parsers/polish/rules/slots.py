"""Cover a clause with phrases from left to right, giving each to a slot of one of its verbs."""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels import beam as beams
from valence_jit.parsers.polish.kernels import masks, offers
from valence_jit.parsers.polish.kernels import prices as p
from valence_jit.parsers.polish.kernels.beam import Beam, Move
from valence_jit.parsers.polish.kernels.chart import Chart
from valence_jit.parsers.polish.kernels.offers import Offers
from valence_jit.parsers.polish.kernels.patterns import fits
from valence_jit.parsers.polish.kernels.records import NEVER, Grammar
from valence_jit.parsers.polish.rules import cues
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.cues import Span
from valence_jit.parsers.polish.rules.verbs import NOWHERE
from valence_jit.runtime.jit import as_int64, bits_up_to, lowest_bit, step, without_lowest_bit

MOST_GROUPS = 12  # of slots that a verb fills once; each verb has so many bits of a partial reading
FIRST_VERB = 0  # the finite one, if there is one


class Search(NamedTuple):
    """The grammar and the costs, with room to work in that serves one clause after another."""

    grammar: Grammar
    costs: np.record
    chart: Chart
    beam: Beam
    offers: Offers
    least_costs: np.ndarray  # one for each word
    least_entries: np.ndarray  # theirs in the ledger


@step
def _find_span(chart: Chart, start: int, end: int) -> Span:
    return Span(start, end, chart.categories[start], chart.categories[end + 1])


@step
def _cover_with_strays(search: Search, kind: int, start: int, end: int) -> None:
    """Set `least_costs` to those of the cheapest phrases that cover a piece up to each of its words."""
    chart = search.chart
    least = search.least_costs
    least[start] = 0
    search.least_entries[start] = p.NO_ENTRY
    for i in range(start + 1, end + 1):
        least[i] = NEVER
    for i in range(start, end):
        ends = chart.ends[i] & bits_up_to(end)
        while ends:
            j = lowest_bit(ends)
            ends = without_lowest_bit(ends)
            for k in range(chart.sizes[i, j]):
                item = chart.cells[i, j, k]
                p.begin(chart.prices, search.least_entries[i], item.entry)
                cost = least[i] + item.cost + cues.price_stray(chart.prices, kind, item)
                if not item.traits & (t.PARTICLE | t.COORDINATOR):
                    cost += search.costs.stray_phrase
                if cost < least[j]:
                    least[j] = cost
                    search.least_entries[j] = p.last_entry(chart.prices)


@step
def _price_looseness(kind: int, costs: np.record) -> float:
    if kind == cues.LOOSE:
        return costs.loose_piece
    if kind == cues.RESUMED:
        return costs.resumed_piece
    return costs.shared_clause if kind == cues.SHARED_CLAUSE else costs.shared_phrases


@step
def _leave_out_piece(search: Search, verb: np.record, kind: int, start: int, end: int) -> None:
    """Mamo, | kupiłem gazetę."""
    chart = search.chart
    _cover_with_strays(search, kind, start, end)
    p.begin(chart.prices, search.least_entries[end], p.NO_ENTRY)
    cost = search.least_costs[end] + _price_looseness(kind, search.costs)
    cost += cues.price_piece(chart.prices, kind, _find_span(chart, start, end), chart.categories[start + 1], verb)
    beams.pass_over(search.beam, start, end, cost, p.last_entry(chart.prices))


@step
def _price_claim_of_first_verb(search: Search, slot: np.record, verb: np.record) -> float:
    """Kazał mu podać, but chciał mu podać: a verb that often has a dative before its infinitive keeps it."""
    affinity = p.find_affinity(search.chart.prices, verb, p.GOVERNS, slot.case)
    return affinity + p.charge_by(search.chart.prices, cues.DATIVE_AFFINITY, 0, 0, affinity)


@step
def _price_position(
    search: Search, slot: np.record, item: np.record, verbs: np.ndarray, owner: int, start: int
) -> float:
    """What it costs to give a phrase that starts at this word to one of several verbs."""
    place = verbs[owner].place
    cost = 0.0
    position = cues.BESIDE
    if owner == FIRST_VERB:  # Kazał synowi umyć podłogę: kazać keeps the dative
        cost += slot.kept
        position = cues.KEPT
    for other in range(len(verbs)):
        if not min(start, place) < verbs[other].place < max(start, place):
            continue
        if other == FIRST_VERB:  # Gazetę muszę kupić: the object has climbed over muszę
            cost += slot.climb
            position = cues.CLIMBED
        else:
            position = cues.KEPT_BEYOND if owner == FIRST_VERB else cues.BEYOND
            if not slot.agrees:  # a subject may stand anywhere: Zaczął padać deszcz.
                cost += search.costs.across_infinitive
    if position == cues.CLIMBED:
        traits = verbs[FIRST_VERB].traits & cues.TELLING_TRAITS
        cost += p.charge_each_bit(search.chart.prices, cues.UNDER_VERB, slot.kind, traits)
    if owner != FIRST_VERB and start < place and slot.case:
        cost += _price_claim_of_first_verb(search, slot, verbs[FIRST_VERB])
    cost += p.charge(search.chart.prices, cues.AMONG_VERBS_KEYWORD, item.keyword, position)
    return cost + p.charge(search.chart.prices, cues.AMONG_VERBS, slot.kind, position)


@step
def _price_own_governor(search: Search, item: np.record) -> float:
    """A noun that mostly has an infinitive after it is hardly that one's phrase: Miał ochotę | przytulić."""
    if item.traits & t.TAKES_INFINITIVE:
        return search.costs.governor_as_phrase
    return max(p.find_affinity(search.chart.prices, item, p.GOVERNS, search.grammar.infinitive_keyword), 0.0)


@step
def _price_slot(search: Search, slot: np.record, item: np.record, span: Span, verbs: np.ndarray, owner: int) -> float:
    """What it costs to give a phrase to a slot, beyond its own cost and those of the slot's side and chance."""
    prices = search.chart.prices
    p.begin(prices, item.entry, p.NO_ENTRY)
    cost = cues.price_phrase(prices, slot, item, span)
    cost += cues.price_place(prices, slot, item, span, verbs[owner])
    if slot.key and len(verbs) > 1:
        cost += _price_position(search, slot, item, verbs, owner, span.start)
        if verbs[FIRST_VERB].place < span.start < verbs[owner].place:
            cost += _price_own_governor(search, item)
    return cost


@step
def _can_take(verb: np.record, slot: np.record, item: np.record) -> bool:
    agrees = (item.mask & slot.phrase.mask & verb.mask) != 0
    return fits(slot.verb, verb) & (agrees | (not slot.agrees))


@step
def _give_phrase(search: Search, verbs: np.ndarray, span: Span, item: np.record, fitting: int, hope: float) -> float:
    """Extend the partial readings by one phrase, in each of its `fitting` slots of each verb that can take it.

    A slot is tried only if it could stay in the beam, were its learned costs to take off `hope` bits. Where they take
    off more, they may do so for the same words in another case: o których. So the greater hope is returned.
    """
    grammar = search.grammar
    low = grammar.slot_index[item.category]
    while fitting:
        number = low + lowest_bit(fitting)
        fitting = without_lowest_bit(fitting)
        slot = grammar.slots[number]
        owners = len(verbs) if slot.key else 1  # if it is no complement, it does not matter whose it is
        for owner in range(owners):
            if not _can_take(verbs[owner], slot, item):
                continue
            side = slot.before if span.start < verbs[owner].place else slot.after
            cost = np.float64(item.cost + slot.chance + side)
            if beams.is_hopeless(search.beam, span.start, span.end, cost - hope):
                continue
            correction = _price_slot(search, slot, item, span, verbs, owner)
            hope = max(hope, -correction)
            cost += correction
            entry = p.last_entry(search.chart.prices)
            if slot.key:
                key = beams.make_key(slot.key, item.marker, owner)
                once = slot.once << (MOST_GROUPS * owner)
                move = Move(span.start, span.end, cost, entry, key, once, owner, number, item.marker, item.lemma)
                beams.extend(search.beam, move)
            else:
                beams.pass_over(search.beam, span.start, span.end, cost, entry)
    return hope


@step
def _pass_split_adjective(search: Search, clause: np.ndarray, span: Span, adjective: np.record, noun: int) -> None:
    """An adjective before the verb may belong to the noun at a place after it: Piękną masz córkę."""
    chart = search.chart
    if noun >= len(clause) or not chart.ends[noun]:
        return
    for k in range(chart.sizes[noun, noun + 1]):
        item = chart.cells[noun, noun + 1, k]
        if item.traits & t.NOUN and item.mask & adjective.mask:
            p.begin(chart.prices, adjective.entry, p.NO_ENTRY)
            cost = adjective.cost + search.costs.split_phrase
            cost += p.charge(chart.prices, cues.SPLIT_PHRASE, masks.find_case(item.mask & adjective.mask), 0)
            beams.pass_over(search.beam, span.start, span.end, cost, p.last_entry(chart.prices))
            return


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
    offers.gather(search.offers, search.grammar, verbs)
    walls = _find_walls(clause, verbs, finite)
    for start in range(len(clause)):
        if not search.beam.stops[start].count:
            continue
        wall = start + lowest_bit(walls >> start)
        member = clause[start]
        piece_end = start + member.piece_size
        if wall == start:
            beams.pass_over(search.beam, start, start + 1, 0.0, p.NO_ENTRY)
        elif member.looseness and piece_end <= wall:
            _leave_out_piece(search, verbs[FIRST_VERB], member.looseness, start, as_int64(piece_end))
        ends = chart.ends[start] & bits_up_to(wall)
        while ends:
            end = lowest_bit(ends)
            ends = without_lowest_bit(ends)
            span = _find_span(chart, start, end)
            hope = float(search.costs.most_discount)
            for k in range(chart.sizes[start, end]):
                item = chart.cells[start, end, k]
                fitting = chart.uses[start, end, k].slots & search.offers.slots[item.category]
                hope = _give_phrase(search, verbs, span, item, fitting, hope)
                if end == finite and item.traits & t.ADJECTIVE:
                    _pass_split_adjective(search, clause, span, item, finite + 1)
