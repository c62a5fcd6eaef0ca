"""The phrases of one clause: a CKY chart over masks of agreement."""

from typing import NamedTuple

import numpy as np

from valence_jit.kernels.jit import as_int64, has_bit, kernel, lowest_bit, step, without_lowest_bit
from valence_jit.kernels.parser import masks
from valence_jit.kernels.parser.patterns import find_fitting, fits, make_memo
from valence_jit.kernels.parser.records import ITEM, Grammar, Lexicon

MOST_WORDS = 48  # in a clause
CELL_SIZE = 32  # phrases over one span
MOST_ITEMS = CELL_SIZE // 2  # of one word
NOT_ADDED = -1


class Chart(NamedTuple):
    """A span runs from word i to before word j."""

    cells: np.ndarray  # cells[i, j, : sizes[i, j]] are its phrases
    sizes: np.ndarray
    ends: np.ndarray  # bit j of ends[i] is set if it has any; without that bit, its size is stale
    starts: np.ndarray  # and so is bit i of starts[j]
    left_memo: np.ndarray
    right_memo: np.ndarray
    width: float  # a phrase that costs this much more than another over its span is dropped


@kernel
def make_chart(width: float) -> Chart:
    side = MOST_WORDS + 1
    return Chart(
        np.zeros((side, side, CELL_SIZE), ITEM),
        np.zeros((side, side), np.int32),
        np.zeros(side, np.int64),
        np.zeros(side, np.int64),
        make_memo(),
        make_memo(),
        width,
    )


@step
def _offer(cell: np.ndarray, size: int, width: float, rule: np.record, head: np.record, mask: int, cost: float) -> int:
    """Put a phrase into a cell, unless a cheaper one there can do all that it can. Returns its place, or NOT_ADDED."""
    category = rule.result.category
    traits = (head.traits | rule.result.has) & ~rule.result.lacks
    more_traits = (head.more_traits | rule.result.has_more) & ~rule.result.lacks_more
    place = size
    needless = mask == 0
    for k in range(size):
        other = cell[k]
        alike = (other.category == category) & (other.traits == traits) & (other.more_traits == more_traits)
        needless |= other.cost + width < cost
        needless |= alike & (other.cost <= cost) & ((other.mask & mask) == mask)
        replaces_other = alike & (other.cost >= cost) & ((other.mask & mask) == other.mask)
        place = k if replaces_other else place
    if needless | (place == CELL_SIZE):
        return NOT_ADDED
    cell[place] = head
    phrase = cell[place]
    phrase.category = category
    phrase.traits = traits
    phrase.more_traits = more_traits
    phrase.mask = mask
    phrase.cost = cost
    return place


@step
def _join_pairs(chart: Chart, grammar: Grammar, start: int, middle: int, end: int, size: int) -> int:
    """Apply the rules of two parts to the phrases that meet at `middle`. Takes and returns the size of their cell."""
    cell = chart.cells[start, end]
    index = grammar.rule_index
    for a in range(chart.sizes[start, middle]):
        left = chart.cells[start, middle, a]
        first = index[left.category, 0]
        fit_left = find_fitting(chart.left_memo, grammar.left_patterns, first, index[left.category, -1], left)
        for b in range(chart.sizes[middle, end]):
            right = chart.cells[middle, end, b]
            low = index[left.category, right.category]
            high = index[left.category, right.category + 1]
            fit_right = find_fitting(chart.right_memo, grammar.right_patterns, low, high, right)
            fit_both = (fit_left >> (low - first)) & fit_right
            while fit_both:
                rule = grammar.rules[low + lowest_bit(fit_both)]
                fit_both = without_lowest_bit(fit_both)
                cost = np.float64(left.cost + right.cost + rule.cost)
                if rule.check == masks.ATTACH:
                    cost += right.attach
                head = left if rule.head_is_left else right
                place = _offer(cell, size, chart.width, rule, head, masks.join(rule, left.mask, right.mask), cost)
                size = max(size, place + 1)
                if place != NOT_ADDED and left.traits & grammar.marker_trait:
                    cell[place].marker = left.lemma
                    cell[place].attach = left.attach
    return size


@step
def _raise_singles(cell: np.ndarray, size: int, width: float, grammar: Grammar) -> int:
    """Apply the rules of one part. Takes and returns the size of the cell."""
    for k in range(size):
        only = cell[k]
        for number in range(grammar.rule_index[only.category, 0], grammar.rule_index[only.category, 1]):
            rule = grammar.rules[number]
            if rule.left.category == only.category and fits(rule.left, only):
                place = _offer(cell, size, width, rule, only, only.mask & rule.left.mask, only.cost + rule.cost)
                size = max(size, place + 1)
    return size


@step
def _enter_word(cell: np.ndarray, word: np.record, items: np.ndarray) -> int:
    size = min(as_int64(word.last - word.first), MOST_ITEMS)
    for k in range(size):
        cell[k] = items[word.first + k]
    return size


@step
def fill(chart: Chart, clause: np.ndarray, wall: int, lexicon: Lexicon, grammar: Grammar) -> bool:
    """Find the phrases of a clause's members. None holds the word `wall`, which may be -1. False if a cell ran over."""
    for end in range(1, len(clause) + 1):
        last = end - 1
        chart.ends[last] = 0
        chart.starts[end] = 0
        if last == wall:
            continue
        size = _enter_word(chart.cells[last, end], lexicon.words[clause[last].word], lexicon.items)
        worth_trying = 1 << last  # a bit for each start from which some phrase leads up to one that ends here
        for start in range(last, wall if wall < end else -1, -1):
            if not has_bit(worth_trying, start):
                continue
            middles = chart.ends[start] & chart.starts[end]
            while middles:
                size = _join_pairs(chart, grammar, start, lowest_bit(middles), end, size)
                middles = without_lowest_bit(middles)
            if size:
                size = _raise_singles(chart.cells[start, end], size, chart.width, grammar)
                chart.sizes[start, end] = size
                chart.ends[start] |= 1 << end
                chart.starts[end] |= 1 << start
                worth_trying |= chart.starts[start]
                if size == CELL_SIZE:
                    return False
            size = 0
    return True
