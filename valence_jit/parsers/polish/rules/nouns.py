"""The readings of nouns and adjectives: a phrase beside one may be its own, or else belongs to some other word.

Zapadła decyzja | o budowie. Jestem | z ciebie | dumny.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels import beam as beams
from valence_jit.parsers.polish.kernels import masks
from valence_jit.parsers.polish.kernels.beam import STATES
from valence_jit.parsers.polish.kernels.chart import MOST_WORDS, Chart
from valence_jit.parsers.polish.rules import cues
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.results import Output, write_phrase
from valence_jit.parsers.polish.rules.slots import FIRST_VERB, Search
from valence_jit.runtime.jit import has_bit, lowest_bit, step, without_lowest_bit

MOST_APART = 3  # phrases of a copula that its adjective may have
MOST_READINGS = (3 + MOST_APART) * MOST_WORDS  # in one clause
MOST_MODIFIERS = 3  # words between a noun and its phrase: decyzja polskiego rządu o budowie
LONGEST = 5  # words of a phrase that are looked at
GENITIVE = masks.ONE_CASE << masks.CLASSES
NOT_FOUND = -1


class Nominals(NamedTuple):
    wanted: int  # the traits NOUN and ADJECTIVE, as far as their readings are wanted
    slots: np.ndarray  # for each slot, those of the two traits whose words can have it
    excluded: int  # the traits of the grammar that no governor has: a name, a pronoun
    derived: int  # those of a gerund and a participle
    copula: int
    shares: (
        np.ndarray
    )  # is written: for each word, the share of the clause's weight in which a verb's phrase starts there
    found: np.ndarray  # is written: room for two of PHRASE


@step
def _count_items(chart: Chart, start: int, end: int) -> int:
    return chart.sizes[start, end] if has_bit(chart.ends[start], end) else 0


@step
def _find_cheapest(chart: Chart, place: int, traits: int) -> int:
    """The number of a word's cheapest item, among those that have one of some traits if any are given."""
    best = NOT_FOUND
    for k in range(_count_items(chart, place, place + 1)):
        item = chart.cells[place, place + 1, k]
        is_wanted = not traits or item.traits & traits != 0
        if is_wanted and (best == NOT_FOUND or item.cost < chart.cells[place, place + 1, best].cost):
            best = k
    return best


@step
def _find_governor(chart: Chart, place: int, nominals: Nominals) -> int:
    """The number of the item by which a word is a noun or an adjective. Pytanie is a noun, even beside its gerund."""
    best = _find_cheapest(chart, place, 0)
    if best != NOT_FOUND and chart.cells[place, place + 1, best].more_traits & nominals.derived:
        best = _find_cheapest(chart, place, t.NOUN | t.ADJECTIVE)
    if best == NOT_FOUND:
        return best
    item = chart.cells[place, place + 1, best]
    return best if item.traits & nominals.wanted and not item.more_traits & nominals.excluded else NOT_FOUND


@step
def _skip_modifiers(chart: Chart, noun: np.record, start: int, size: int) -> int:
    """The first word after a noun's adjectives and genitives."""
    for place in range(start, min(start + MOST_MODIFIERS, size)):
        best = _find_cheapest(chart, place, 0)
        if best == NOT_FOUND:
            return place
        item = chart.cells[place, place + 1, best]
        agrees = item.traits & t.ADJECTIVE and item.mask & noun.mask
        if not agrees and not (item.traits & (t.NOUN | t.ADJECTIVE) and item.mask & GENITIVE):
            return place
    return min(start + MOST_MODIFIERS, size)


@step
def _find_phrase(search: Search, nominals: Nominals, governor: np.record, start: int, phrase: np.record) -> bool:
    """Write the likeliest phrase that starts at a word and that the governor could have. A preposition ends it."""
    chart, grammar = search.chart, search.grammar
    least = np.inf
    for end in range(start + 1, min(start + LONGEST, MOST_WORDS) + 1):
        if end > start + 2 and _find_cheapest(chart, end - 1, t.PREPOSITION) != NOT_FOUND:
            break
        for k in range(_count_items(chart, start, end)):
            item = chart.cells[start, end, k]
            cost = item.cost - search.costs.phrase_in_row * (end - start)
            if cost >= least:
                continue
            least = cost
            phrase.slot = NOT_FOUND
            if item.traits & t.INFINITIVE:  # gotowy wyjechać
                phrase.slot = len(grammar.slots)
            agrees = item.mask & governor.mask != 0 and not item.marker and masks.whole_classes(item.mask) != item.mask
            fitting = 0 if agrees else chart.uses[start, end, k].slots  # starego domu has no genitive of stary
            while fitting and phrase.slot == NOT_FOUND:
                number = grammar.slot_index[item.category] + lowest_bit(fitting)
                fitting = without_lowest_bit(fitting)
                phrase.slot = number if nominals.slots[number] & governor.traits else NOT_FOUND
            phrase.marker = item.marker
            phrase.lemma = item.lemma
            phrase.start = start
            phrase.end = end
    return least < np.inf and phrase.slot != NOT_FOUND


@step
def _write_reading(output: Output, governor: np.record, token: int, phrases: np.ndarray, cost: float) -> None:
    reading = output.readings[output.written.readings]
    reading.token = token
    reading.lemma = governor.lemma
    reading.traits = t.SUBJECTLESS | (governor.traits & (t.NOUN | t.ADJECTIVE))
    reading.more_traits = 0
    reading.phrase_count = len(phrases)
    reading.cost = cost
    for k in range(len(phrases)):
        output.phrases[output.written.phrases + k] = phrases[k]
    output.written.readings += 1
    output.written.phrases += len(phrases)


@step
def _share_out(output: Output, search: Search, shares: np.ndarray, size: int) -> None:
    """Set the `shares` from the beam of a clause that has been parsed. Its best cover is then the first."""
    states = search.beam.states
    total = 0.0
    for k in range(beams.sort_cheapest(search.beam, size, output.covers)):
        cover = output.covers[k]
        weight = 2.0 ** (states[output.covers[0]].cost - states[cover].cost)
        total += weight
        while cover:
            shares[states[cover].back // STATES] += weight * (states[cover].owner != beams.NOBODY)
            cover = states[cover].back
    for place in range(size):
        shares[place] /= max(total, 1.0)


@step
def _write_following(
    output: Output, search: Search, clause: np.ndarray, nominals: Nominals, governor: np.record, place: int, cost: float
) -> None:
    """Rozmowa | z ojcem | o pracy: the phrase after the word, and both that and the next."""
    start = place + 1
    if governor.traits & t.NOUN:
        start = _skip_modifiers(search.chart, governor, start, len(clause))
    cost += search.costs.phrase_apart * (start > place + 1)
    for number in range(len(nominals.found)):
        phrase = nominals.found[number]
        if start >= len(clause) or not _find_phrase(search, nominals, governor, start, phrase):
            return
        cost += search.costs.own_phrase + search.costs.phrase_of_verb * nominals.shares[start]
        _write_reading(output, governor, clause[place].token, nominals.found[: number + 1], cost)
        cost += search.costs.phrase_apart
        start = phrase.end


@step
def _write_preceding(
    output: Output, search: Search, token: int, nominals: Nominals, adjective: np.record, place: int
) -> None:
    """Jestem z ciebie dumny: what the best cover gives to a copula before its adjective may be the adjective's."""
    states = search.beam.states
    cover = output.covers[0]
    count = 0
    is_predicate = False
    while cover and count < MOST_APART:
        state = states[cover]
        start, end = state.back // STATES, cover // STATES
        if start <= place < end:
            is_predicate = state.owner != beams.NOBODY and state.lemma == adjective.lemma
        elif is_predicate and state.owner != beams.NOBODY and nominals.slots[state.slot] & t.ADJECTIVE:
            write_phrase(nominals.found[0], states, cover)
            _write_reading(
                output, adjective, token, nominals.found[:1], search.costs.own_phrase + search.costs.phrase_apart
            )
            count += 1
        cover = state.back


@step
def write_readings(output: Output, search: Search, clause: np.ndarray, nominals: Nominals, is_parsed: bool) -> None:
    """For each noun and adjective of a clause with a filled chart. A copula owns no phrase that an adjective wants."""
    for place in range(len(clause)):
        nominals.shares[place] = 0
    has_copula = is_parsed and output.verbs[FIRST_VERB].more_traits & nominals.copula != 0
    if is_parsed:
        _share_out(output, search, nominals.shares, len(clause))
    follows_verb = False
    for place in range(len(clause)):
        follows_verb |= clause[place].is_verb or (is_parsed and place == output.verbs[FIRST_VERB].place)
        number = _find_governor(search.chart, place, nominals)
        if clause[place].looseness == cues.SHARED_PHRASES:  # the rest is in the next clause too, and is read there
            return
        if number == NOT_FOUND:
            continue
        governor = search.chart.cells[place, place + 1, number]
        _write_reading(output, governor, clause[place].token, nominals.found[:0], 0.0)
        cost = search.costs.phrase_after_verb * follows_verb
        if has_copula and governor.traits & t.ADJECTIVE:
            cost = -search.costs.phrase_of_verb * nominals.shares[min(place + 1, len(clause) - 1)]
            _write_preceding(output, search, clause[place].token, nominals, governor, place)
        _write_following(output, search, clause, nominals, governor, place, cost)
