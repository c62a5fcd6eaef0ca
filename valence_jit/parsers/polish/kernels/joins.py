"""What the chart pays for a word's item and for each use of a rule, beyond the costs that are set by hand."""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels import masks
from valence_jit.parsers.polish.kernels import prices as p
from valence_jit.parsers.polish.kernels.prices import LONGEST, Prices, charge, charge_by, charge_each_bit, declare
from valence_jit.runtime.jit import step

ITEM_COST = declare("item by its own cost", "category")
ITEM_PREVIOUS = declare("item after word", "category", "category")
ITEM_NEXT = declare("item before word", "category", "category")
ITEM_KEYWORD = declare("item of keyword", "category", "keyword")
RULE = declare("rule", "rule")
RULE_SIDE = declare("rule on side", "rule", "side")
RULE_PREVIOUS = declare("rule after word", "rule", "category")
RULE_NEXT = declare("rule before word", "rule", "category")
LEFT_SIZE = declare("rule with left size", "rule", "size")
RIGHT_SIZE = declare("rule with right size", "rule", "size")
LEFT_TRAIT = declare("rule with left trait", "rule", "grammar trait")
RIGHT_TRAIT = declare("rule with right trait", "rule", "grammar trait")
LEFT_KEYWORD = declare("rule with left keyword", "rule", "keyword")
RIGHT_KEYWORD = declare("rule with right keyword", "rule", "keyword")
HEAD_CLASS = declare("rule with head of class", "rule", "class")
DEPENDENT = declare("dependent", "category", "keyword")
DEPENDENT_SIDE = declare("dependent on side", "keyword", "side")
DEPENDENT_TRAIT = declare("dependent of head with trait", "keyword", "grammar trait")
GOVERNS = declare("dependent by left affinity", "category", "category")
MODIFIES = declare("dependent by right affinity", "category", "category")

SIDES = ("before", "after", "no verb")
BEFORE, AFTER, NO_VERB = range(len(SIDES))


class Place(NamedTuple):
    """Where in its clause a phrase stands."""

    left_size: int
    right_size: int
    side: int  # of the finite verb
    previous: int  # the category of the word before it, or 0
    next: int


@step
def price_item(prices: Prices, item: np.record, place: Place) -> float:
    """For a word that has several items."""
    cost = charge_by(prices, ITEM_COST, item.category, 0, item.cost)
    cost += charge(prices, ITEM_PREVIOUS, item.category, place.previous)
    cost += charge(prices, ITEM_NEXT, item.category, place.next)
    return cost + charge(prices, ITEM_KEYWORD, item.category, item.keyword)


@step
def price_single(prices: Prices, rule: np.record, only: np.record, place: Place) -> float:
    cost = charge(prices, RULE, rule.number, 0)
    cost += charge(prices, RULE_PREVIOUS, rule.number, place.previous)
    cost += charge(prices, RULE_NEXT, rule.number, place.next)
    cost += charge(prices, LEFT_KEYWORD, rule.number, only.keyword)
    return cost + charge_each_bit(prices, LEFT_TRAIT, rule.number, only.more_traits)


@step
def _price_dependent(prices: Prices, rule: np.record, left: np.record, right: np.record, place: Place) -> float:
    """The right part hangs on the left one by a case or by a keyword. All such rules share these costs.

    An affinity is in bits, so it comes off the cost as it is, and training only corrects that. The treebanks have too
    few clauses on nouns to teach it from nothing: obawa, że.
    """
    keyword = rule.case if rule.case else right.keyword
    governs = p.find_affinity(prices, left, p.GOVERNS, keyword)
    modifies = p.find_affinity(prices, right, p.MODIFIES, keyword)
    cost = charge(prices, DEPENDENT, left.category, keyword) - governs
    cost += charge(prices, DEPENDENT_SIDE, keyword, place.side)
    cost += charge_each_bit(prices, DEPENDENT_TRAIT, keyword, left.more_traits)
    cost += charge_by(prices, GOVERNS, left.category, right.category, governs)
    return cost + charge_by(prices, MODIFIES, left.category, right.category, modifies)


@step
def price_pair(prices: Prices, rule: np.record, left: np.record, right: np.record, mask: int, place: Place) -> float:
    cost = price_single(prices, rule, left, place)
    cost += charge(prices, RULE_SIDE, rule.number, place.side)
    cost += charge(prices, LEFT_SIZE, rule.number, min(place.left_size, LONGEST))
    cost += charge(prices, RIGHT_SIZE, rule.number, min(place.right_size, LONGEST))
    cost += charge(prices, RIGHT_KEYWORD, rule.number, right.keyword)
    cost += charge(prices, HEAD_CLASS, rule.number, masks.find_class(mask))
    cost += charge_each_bit(prices, RIGHT_TRAIT, rule.number, right.more_traits)
    if rule.check == masks.ATTACH:
        cost += _price_dependent(prices, rule, left, right, place)
    return cost
