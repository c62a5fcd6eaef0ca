"""What the search pays for giving a phrase to a verb, or for leaving it out, beyond the costs that are set by hand.

To add a cue, declare it here and charge it below; `make model` learns its costs. No cue names a verb.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels import masks
from valence_jit.parsers.polish.kernels import prices as p
from valence_jit.parsers.polish.kernels.joins import AFTER, BEFORE
from valence_jit.parsers.polish.kernels.prices import LONGEST, Prices, charge, charge_by, charge_each_bit, declare
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.runtime.jit import step

# The phrase itself
SLOT = declare("slot", "slot")
SIZE = declare("slot with size", "slot", "size")
KEYWORD = declare("slot with keyword", "slot", "keyword")  # w+loc, co, żeby
TRAIT = declare("slot with trait", "slot", "grammar trait")  # a name, a pronoun
CLAUSE = declare("slot with clause", "slot", "rule trait")  # one that has an infinitive, or follows tak
CLASS = declare("slot with class", "slot", "class")  # men are subjects more often than things are
FILLS = declare("slot by affinity", "slot")  # wiatr is mostly a subject, and list an object
PREVIOUS = declare("slot after word", "slot", "category")  # a genitive after a noun is seldom the verb's
NEXT = declare("slot before word", "slot", "category")

# Its place and its verb
SIDE = declare("slot on side", "slot", "side")
GAP_BEFORE = declare("slot so far before the verb", "slot", "size")
GAP_AFTER = declare("slot so far after the verb", "slot", "size")
PREVIOUS_BEFORE = declare("slot before the verb and after word", "slot", "category")  # dziewczyna | w sukience czyta
TRAIT_BEFORE = declare("slot before the verb with trait", "slot", "grammar trait")
KEYWORD_PREVIOUS = declare("phrase of keyword after word", "keyword", "category")  # wziął książkę | z półki
KEYWORD_TRAIT = declare("phrase of keyword with trait", "keyword", "grammar trait")  # w maju, w Polsce
KEYWORD_BEFORE = declare("slot before the verb with keyword", "slot", "keyword")
VERB_TRAIT = declare("slot of verb with trait", "slot", "rule trait")
VERB_GRAMMAR_TRAIT = declare("slot of verb with grammar trait", "slot", "grammar trait")
AMONG_VERBS = declare("slot among verbs", "slot", "position")
DATIVE_AFFINITY = declare("dative of infinitive by affinity", "nothing")  # of the verb above it: kazać, but not chcieć
AMONG_VERBS_KEYWORD = declare("phrase of keyword among verbs", "keyword", "position")  # Kazał sobie podać.
UNDER_VERB = declare("slot of infinitive under verb with trait", "slot", "rule trait")  # Julię trzeba oddalić
ORDER = declare("slot before slot", "slot", "slot")  # of one verb: a subject mostly precedes an object
OF_OTHER_VERB = declare("slot of the other verb", "slot", "owner")  # how likely that verb is to take it

# Words that are no verb's phrase
PIECE_SIZE = declare("piece with size", "piece", "size")
PIECE_START = declare("piece that starts with", "piece", "category")
PIECE_PREVIOUS = declare("piece after word", "piece", "category")
PIECE_SIDE = declare("piece on side", "piece", "side")
STRAY = declare("stray phrase", "piece", "category")
STRAY_CASE = declare("stray phrase in case", "category", "keyword")
STRAY_TRAIT = declare("stray phrase with trait", "category", "grammar trait")
SPLIT_PHRASE = declare("split phrase", "keyword")

# An infinitive that is not the complement of the verb before it
LOOSE_PREVIOUS = declare("loose infinitive after word", "category")
LOOSE_GAP = declare("loose infinitive so far after the verb", "size")
LOOSE_VERB = declare("loose infinitive of verb with trait", "nothing", "grammar trait")
LOOSE_TRAIT = declare("loose infinitive after word with trait", "nothing", "grammar trait")  # mogący spojrzeć
LOOSE_AFFINITY = declare("loose infinitive by affinity", "nothing")
GOVERNOR_REACH = 3  # words before an infinitive that may govern it

# In a clause with an infinitive: whose the phrase is, and where it stands.
POSITIONS = ("kept", "kept, beyond an infinitive", "beside its infinitive", "climbed", "beyond another infinitive")
KEPT, KEPT_BEYOND, BESIDE, CLIMBED, BEYOND = range(len(POSITIONS))
OWNERS = ("first verb", "infinitive")
# Why some words may be left out of a clause.
PIECES = ("none", "loose", "resumed", "shared clause", "shared phrases")
FIXED, LOOSE, RESUMED, SHARED_CLAUSE, SHARED_PHRASES = range(len(PIECES))

_CLAUSE_TRAITS = t.FINITE | t.INFINITIVE | t.COMMA | t.POINTER | t.RESUMPTIVE | t.ECHO | t.TEMPORAL
TELLING_TRAITS = t.PERSONAL | t.THIRD | t.SUBJECTLESS | t.PREDICATIVE | t.NEGATED | t.INFINITIVE
_VERB_TRAITS = TELLING_TRAITS | t.PAST | t.REPORTING | t.JOINED | t.SUBORDINATE


class Span(NamedTuple):
    start: int
    end: int
    previous: int  # the category of the word before it, or 0
    next: int


@step
def price_phrase(prices: Prices, slot: np.record, item: np.record, span: Span) -> float:
    mask = item.mask & slot.phrase.mask
    cost = charge(prices, SLOT, slot.kind, 0)
    cost += charge(prices, SIZE, slot.kind, min(span.end - span.start, LONGEST))
    cost += charge(prices, KEYWORD, slot.kind, item.keyword)
    cost += charge_each_bit(prices, TRAIT, slot.kind, item.more_traits)
    cost += charge(prices, PREVIOUS, slot.kind, span.previous)
    cost += charge(prices, NEXT, slot.kind, span.next)
    if item.marker:
        cost += charge(prices, KEYWORD_PREVIOUS, item.keyword, span.previous)
        cost += charge_each_bit(prices, KEYWORD_TRAIT, item.keyword, item.more_traits)
    cost += charge_each_bit(prices, CLAUSE, slot.kind, item.traits & _CLAUSE_TRAITS)
    if slot.case:
        cost += charge(prices, CLASS, slot.kind, masks.find_class(mask))
        cost += charge_by(prices, FILLS, slot.kind, 0, p.find_affinity(prices, item, p.FILLS, slot.case))
    return cost


@step
def price_place(prices: Prices, slot: np.record, item: np.record, span: Span, verb: np.record) -> float:
    cost = charge_each_bit(prices, VERB_TRAIT, slot.kind, verb.traits & _VERB_TRAITS)
    cost += charge_each_bit(prices, VERB_GRAMMAR_TRAIT, slot.kind, verb.more_traits)
    if span.start > verb.place:
        cost += charge(prices, SIDE, slot.kind, AFTER)
        return cost + charge(prices, GAP_AFTER, slot.kind, min(span.start - verb.place - 1, LONGEST))
    cost += charge(prices, SIDE, slot.kind, BEFORE)
    cost += charge(prices, GAP_BEFORE, slot.kind, min(verb.place - span.end, LONGEST))
    cost += charge(prices, PREVIOUS_BEFORE, slot.kind, span.previous)
    cost += charge(prices, KEYWORD_BEFORE, slot.kind, item.keyword)
    return cost + charge_each_bit(prices, TRAIT_BEFORE, slot.kind, item.more_traits)


@step
def price_piece(prices: Prices, kind: int, span: Span, first_category: int, verb: np.record) -> float:
    cost = charge(prices, PIECE_SIZE, kind, min(span.end - span.start, LONGEST))
    cost += charge(prices, PIECE_START, kind, first_category)
    cost += charge(prices, PIECE_PREVIOUS, kind, span.previous)
    return cost + charge(prices, PIECE_SIDE, kind, AFTER if span.start > verb.place else BEFORE)


@step
def price_stray(prices: Prices, kind: int, item: np.record) -> float:
    cost = charge(prices, STRAY, kind, item.category)
    cost += charge(prices, STRAY_CASE, item.category, masks.find_case(item.mask))
    return cost + charge_each_bit(prices, STRAY_TRAIT, item.category, item.more_traits)


@step
def price_loose_infinitive(
    prices: Prices, verb: np.record, place: int, previous: int, traits: int, affinity: float
) -> float:
    """The words just before it have these `traits` of the grammar, and at most this `affinity` for an infinitive."""
    cost = charge(prices, LOOSE_PREVIOUS, previous, 0)
    cost += charge(prices, LOOSE_GAP, min(max(place - verb.place, 0), LONGEST), 0)
    cost += charge_each_bit(prices, LOOSE_VERB, 0, verb.more_traits)
    cost += charge_each_bit(prices, LOOSE_TRAIT, 0, traits)
    return cost + charge_by(prices, LOOSE_AFFINITY, 0, 0, affinity) - affinity  # as in joins.py
