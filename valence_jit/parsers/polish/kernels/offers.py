"""The slots that a verb offers, whatever phrase may fill them. Verbs are of few kinds, so answers are remembered."""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels.patterns import copy_kind, find_memo_place, fits, is_same_kind
from valence_jit.parsers.polish.kernels.records import Grammar
from valence_jit.runtime.jit import kernel, record, step

MEMO_BITS = 12  # of a place in the memo
KIND = record(
    mask="i8",
    traits="i8",
    more_traits="i8",
)


class Offers(NamedTuple):
    """All are written. A set of slots has a bit for each, counted from the first for their category."""

    slots: np.ndarray  # for each category, the set that the verbs of the present clause offer
    kinds: np.ndarray  # of KIND, at each place in the memo
    remembered: np.ndarray  # by that place and by category, the set that such a verb offers


@kernel
def make_offers(grammar: Grammar) -> Offers:
    categories = len(grammar.slot_index) - 1
    places = 1 << MEMO_BITS
    return Offers(np.zeros(categories, np.int64), np.zeros(places, KIND), np.zeros((places, categories), np.int64))


@step
def _remember(offers: Offers, place: int, grammar: Grammar, verb: np.record) -> None:
    copy_kind(offers.kinds[place], verb)
    for category in range(len(offers.slots)):
        first = grammar.slot_index[category]
        offered = 0
        for number in range(first, grammar.slot_index[category + 1]):
            if fits(grammar.slots[number].verb, verb):
                offered |= 1 << (number - first)
        offers.remembered[place, category] = offered


@step
def gather(offers: Offers, grammar: Grammar, verbs: np.ndarray) -> None:
    """Set `offers.slots` to those that any of these verbs offers."""
    for category in range(len(offers.slots)):
        offers.slots[category] = 0
    for verb in verbs:
        place = find_memo_place(verb, 0, MEMO_BITS)
        if not is_same_kind(offers.kinds[place], verb):
            _remember(offers, place, grammar, verb)
        for category in range(len(offers.slots)):
            offers.slots[category] |= offers.remembered[place, category]
