"""The readings of clauses: for each verb, every distinct set of phrases that it gets in some cover of its clause."""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels import beam as beams
from valence_jit.parsers.polish.kernels import chart as charts
from valence_jit.parsers.polish.kernels import prices as p
from valence_jit.parsers.polish.kernels.beam import STATES
from valence_jit.parsers.polish.kernels.chart import MOST_WORDS
from valence_jit.parsers.polish.kernels.offers import make_offers
from valence_jit.parsers.polish.kernels.records import PHRASE, Grammar, Lexicon, fetch_ahead
from valence_jit.parsers.polish.rules import cues, nouns, slots
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.results import READING, WRITTEN, Output, write_phrase
from valence_jit.parsers.polish.rules.slots import FIRST_VERB, Search
from valence_jit.parsers.polish.rules.verbs import (
    MOST_VERBS,
    NOWHERE,
    VERB,
    find_finite,
    governs_next,
    has_infinitive,
    has_reflexive_marker,
    list_verbs,
)
from valence_jit.runtime.jit import WORD_BITS, as_int64, kernel, step

# What can become of a clause.
OUTCOMES = ("parsed", "no reading", "too long", "too ambiguous", "unknown verb")
PARSED, NO_READING, TOO_LONG, TOO_AMBIGUOUS, UNKNOWN_VERB = range(len(OUTCOMES))
VERBLESS = -1  # it is not counted

MOST_READINGS = 4 * STATES * MOST_VERBS  # of one clause
ROOM = MOST_READINGS + nouns.MOST_READINGS
MOST_PHRASES = ROOM * MOST_WORDS
# First guesses at the room needed. They are close, since the C library reuses no array over 32 MB.
READINGS_PER_WORD, PHRASES_PER_WORD = 0.65, 1.5
# What a part of a reading's key stands for. Otherwise lemma 6 in slot 7 would be lemma 7 in slot 6.
OF_VERB, OF_LINKED_VERB, OF_TRAITS, OF_PHRASE = range(4)


class Link(NamedTuple):
    """Whether a verb governs the infinitive after it, and what that costs."""

    takes_infinitive: bool
    cost: float
    entry: int


@step
def _write_infinitive(phrase: np.record, infinitive: np.record, grammar: Grammar) -> None:
    phrase.slot = len(grammar.slots)
    phrase.marker = 0
    phrase.lemma = infinitive.lemma
    phrase.cost = 0
    phrase.start = infinitive.place
    phrase.end = infinitive.place + 1


@step
def _is_new(output: Output, key: int) -> bool:
    """Whether no reading of this clause has the key yet. The key is noted for the next reading."""
    count = output.written.readings - output.written.earlier_readings
    output.keys[count] = key
    place = 0
    while output.keys[place] != key:
        place += 1
    return place == count


@step
def _price_length(arguments: int, costs: np.record) -> float:
    """A long frame is mostly seen once, so EM cannot learn how rare it is, and would give it every doubtful phrase.

    Przeniósł się do garaży | pod blokami.
    """
    return costs.further_argument * max(arguments - costs.free_arguments, 0)


@step
def _write_reading(
    output: Output, search: Search, verbs: np.ndarray, owner: int, token: int, link: Link, cover: int
) -> None:
    """Write one verb's share of the cover that ends in a state, unless a cheaper cover gave it the same."""
    states = search.beam.states
    verb = verbs[owner]
    end = output.written.phrases
    if link.takes_infinitive:
        _write_infinitive(output.phrases[end], verbs[owner + 1], search.grammar)
        end += 1
    cost = states[cover].cost + link.cost
    key = beams.make_key(verb.lemma, verb.place, OF_LINKED_VERB if link.takes_infinitive else OF_VERB)
    key += beams.make_key(verb.traits, verb.more_traits, OF_TRAITS)
    prices = search.chart.prices
    p.begin(prices, link.entry, p.NO_ENTRY)
    arguments = 1 if link.takes_infinitive else 0  # but for the subject
    later_kinds = 0  # a bit for each kind of slot that the verb fills further on
    while cover:
        state = states[cover]
        p.begin(prices, p.last_entry(prices), state.entry)
        if state.owner == owner:
            slot = search.grammar.slots[state.slot]
            write_phrase(output.phrases[end], states, cover)
            end += 1
            cost += p.charge_each_bit(prices, cues.ORDER, slot.kind, later_kinds) - slot.chance
            arguments += slot.chance > 0
            later_kinds |= 1 << (as_int64(slot.kind) % WORD_BITS)
            key += beams.make_key(slot.key, state.marker, OF_PHRASE)
        elif state.owner != beams.NOBODY:
            cost += p.charge(prices, cues.OF_OTHER_VERB, search.grammar.slots[state.slot].kind, min(state.owner, 1))
        cover = state.back
    if _is_new(output, key):
        reading = output.readings[output.written.readings]
        reading.token = token
        reading.lemma = verb.lemma
        reading.traits = verb.traits
        reading.more_traits = verb.more_traits
        reading.phrase_count = end - output.written.phrases
        reading.cost = cost + _price_length(arguments, search.costs)
        reading.entry = p.last_entry(prices)
        output.written.readings += 1
        output.written.phrases = end


@step
def _loosen_infinitive(search: Search, clause: np.ndarray, lexicon: Lexicon, verbs: np.ndarray, owner: int) -> Link:
    """The infinitive may belong to a noun or an adjective, or to nothing: Ma prawo wyjść. Był gotów wyjść."""
    prices = search.chart.prices
    infinitive = as_int64(verbs[owner + 1].place)
    affinity = 0.0
    traits = 0
    for place in range(max(infinitive - cues.GOVERNOR_REACH, 0), infinitive):
        item = lexicon.items[lexicon.words[clause[place].word].first]
        follows_verb = place > verbs[owner].place  # not: Przy okazji chcę podziękować.
        if follows_verb and item.traits & t.TAKES_INFINITIVE:  # nothing is learned here, since the treebanks disagree
            return Link(False, search.costs.claimed_infinitive, p.NO_ENTRY)
        traits |= item.more_traits
        affinity = max(affinity, p.find_affinity(prices, item, p.GOVERNS, search.grammar.infinitive_keyword))
    p.begin(prices, p.NO_ENTRY, p.NO_ENTRY)
    previous = search.chart.categories[infinitive]
    cost = cues.price_loose_infinitive(prices, verbs[owner], infinitive, previous, traits, affinity)
    return Link(False, search.costs.loose_infinitive + cost, p.last_entry(prices))


@step
def _write_covers(
    output: Output, search: Search, verbs: np.ndarray, owner: int, token: int, link: Link, cover_count: int
) -> None:
    states = search.beam.states
    first = output.written.readings
    for k in range(cover_count):
        if output.written.readings - first >= search.costs.most_readings:
            break
        cost = states[output.covers[k]].cost - states[output.covers[0]].cost + link.cost
        if cost <= search.beam.width and output.written.readings - output.written.earlier_readings < MOST_READINGS:
            _write_reading(output, search, verbs, owner, token, link, output.covers[k])


@step
def _write_readings(output: Output, search: Search, clause: np.ndarray, lexicon: Lexicon, verbs: np.ndarray) -> None:
    """Write the covers that are in the beam, verb by verb."""
    cover_count = beams.sort_cheapest(search.beam, len(clause), output.covers)
    for owner in range(len(verbs)):
        if not verbs[owner].lemma:
            continue
        token = clause[verbs[owner].place].token
        takes_infinitive = governs_next(clause, lexicon, verbs, owner)
        _write_covers(output, search, verbs, owner, token, Link(takes_infinitive, 0.0, p.NO_ENTRY), cover_count)
        if takes_infinitive:
            link = _loosen_infinitive(search, clause, lexicon, verbs, owner)
            _write_covers(output, search, verbs, owner, token, link, cover_count)


@step
def _price_lemma(search: Search, clause: np.ndarray, lexicon: Lexicon, verb: np.record) -> float:
    """Śmiał się, but nie śmiał. A lemma's readings all pay the same, so this only parts verbs that share a form."""
    affinity = p.find_affinity(search.chart.prices, verb, p.GOVERNS, search.grammar.reflexive_keyword)
    if not affinity:
        return 0.0
    return search.costs.rival_verb * (-affinity if has_reflexive_marker(clause, lexicon) else affinity)


@step
def _parse_verbs(output: Output, search: Search, clause: np.ndarray, lexicon: Lexicon, finite: int) -> int:
    """Write the readings of a clause, for each finite form that its verb can be. Returns its outcome."""
    output.written.earlier_readings = output.written.readings
    failure = NO_READING
    word = lexicon.words[clause[max(finite, 0)].word]
    tries = 1 if finite == NOWHERE else word.last - word.first  # with infinitives alone, the item is not looked at
    for k in range(tries):
        item = lexicon.items[word.first + k]
        if finite != NOWHERE and not item.traits & t.FINITE:
            continue
        count = list_verbs(clause, lexicon, finite, item, output.verbs)
        if count > MOST_VERBS:
            failure = TOO_LONG
        elif not output.verbs[FIRST_VERB].lemma:
            failure = UNKNOWN_VERB
        else:
            output.verbs[FIRST_VERB].cost += _price_lemma(search, clause, lexicon, output.verbs[FIRST_VERB])
            slots.cover(search, clause, output.verbs[:count], finite)
            _write_readings(output, search, clause, lexicon, output.verbs[:count])
    return PARSED if output.written.readings > output.written.earlier_readings else failure


@step
def _parse_clause(
    output: Output, search: Search, clause: np.ndarray, lexicon: Lexicon, nominals: nouns.Nominals | None
) -> int:
    """Write the readings of a clause's verbs, and of its nouns and adjectives if wanted. Returns its outcome."""
    finite = find_finite(clause)
    has_verb = finite != NOWHERE or has_infinitive(clause, lexicon)
    if not has_verb and nominals is None:
        return VERBLESS
    if len(clause) > MOST_WORDS:
        return TOO_LONG if has_verb else VERBLESS
    if not charts.fill(search.chart, clause, finite, lexicon, search.grammar):
        return TOO_AMBIGUOUS if has_verb else VERBLESS
    outcome = _parse_verbs(output, search, clause, lexicon, finite) if has_verb else VERBLESS
    if nominals is not None:  # Numba compiles this only for those who ask
        nouns.write_readings(output, search, clause, nominals, outcome == PARSED)
    return outcome


@kernel
def parse(
    members: np.ndarray,
    starts: np.ndarray,
    lexicon: Lexicon,
    grammar: Grammar,
    costs: np.record,
    prices: p.Prices,
    nominals: nouns.Nominals | None,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The readings of all the clauses, their phrases, and each clause's outcome.

    Clause i is the members from starts[i] to starts[i + 1].
    """
    chart = charts.make_chart(prices, costs)
    beam = beams.make_beam(costs.beam_width, costs.beam_slack)
    least_costs = np.zeros(MOST_WORDS + 1)
    least_entries = np.zeros(MOST_WORDS + 1, np.int64)
    search = Search(grammar, costs, chart, beam, make_offers(grammar), least_costs, least_entries)
    readings = np.empty(int(READINGS_PER_WORD * len(members)) + ROOM, READING)
    phrases = np.empty(int(PHRASES_PER_WORD * len(members)) + MOST_PHRASES, PHRASE)
    written = np.zeros(1, WRITTEN)
    keys = np.empty(MOST_READINGS, np.int64)
    verbs = np.zeros(MOST_VERBS, VERB)
    covers = np.zeros(STATES, np.int64)
    outcomes = np.empty(len(starts) - 1, np.int8)
    for number in range(len(outcomes)):
        if written[0].readings + ROOM > len(readings):
            readings = np.concatenate((readings, readings))
        if written[0].phrases + MOST_PHRASES > len(phrases):
            phrases = np.concatenate((phrases, phrases))
        output = Output(readings, phrases, written[0], keys, verbs, covers)
        fetch_ahead(members, starts[number], starts[number + 1], lexicon)
        first_reading = written[0].readings
        outcomes[number] = _parse_clause(
            output, search, members[starts[number] : starts[number + 1]], lexicon, nominals
        )
        for reading in range(first_reading, written[0].readings):
            readings[reading].clause = number
    return readings[: written[0].readings], phrases[: written[0].phrases], outcomes
