"""The phrases of one clause: a CKY chart over bitmasks of case, number and gender."""

from typing import NamedTuple

import numpy as np

from valence_jit.kernels import records as r
from valence_jit.kernels.jit import kernel, lowest, step
from valence_jit.kernels.patterns import BITS, MEMO, fits, fitting

LONGEST = 48  # words in a clause
CELL = 32  # phrases over one span
WIDTH = 10.0  # a phrase that costs this much more than the best over its span is dropped


class Chart(NamedTuple):
    """The phrases from word i to before word j are cells[i, j, : sizes[i, j]].

    If there are any, bit j of ends[i] and bit i of starts[j] are set.
    """

    cells: np.ndarray
    sizes: np.ndarray
    ends: np.ndarray
    starts: np.ndarray
    memos: np.ndarray


@kernel
def empty() -> Chart:
    side = LONGEST + 1
    cells, sizes = np.zeros((side, side, CELL), r.ITEM), np.zeros((side, side), np.int32)
    return Chart(cells, sizes, np.zeros(side, np.int64), np.zeros(side, np.int64), np.zeros((4, 1 << BITS), MEMO))


@step
def _cases(mask: int) -> int:
    """Every class of agreement, in the cases that the mask has."""
    return ((mask | mask >> 1 | mask >> 2 | mask >> 3 | mask >> 4 | mask >> 5 | mask >> 6) & r.EACH_CASE) * 127


@step
def _joined(rule: np.record, left: int, right: int) -> int:
    """The mask of a phrase, from those of its parts."""
    left, right = left & rule.left.mask, right & rule.right.mask
    head = left if rule.head_left else right
    if rule.check == r.AGREE:
        return left & right
    if rule.check == r.CASE:
        return head & _cases(left) & _cases(right)
    if rule.check == r.COORDINATE:
        return (left | right | r.PLURAL) & _cases(left) & _cases(right)
    if rule.check == r.COUNT:
        return _cases(left) & r.NEUTER
    return left if rule.check == r.LEFT else head


@step
def _offer(cell: np.ndarray, size: int, rule: np.record, head: np.record, mask: int, cost: float) -> int:
    """Put a phrase into a cell unless a cheaper one there can do all that it can. Returns its place, or -1."""
    category, traits = rule.result.category, (head.traits | rule.result.has) & ~rule.result.lacks
    place, needless = size, not mask
    for k in range(size):
        other = cell[k]
        alike = (other.category == category) & (other.traits == traits)
        needless |= (other.cost + WIDTH < cost) | (alike & (other.cost <= cost) & (other.mask & mask == mask))
        place = k if alike & (other.cost >= cost) & (other.mask & mask == other.mask) else place
    if needless | (place == CELL):
        return -1
    cell[place] = head
    item = cell[place]
    item.category, item.traits, item.mask, item.cost = category, traits, mask, cost
    return place


@step
def _pairs(chart: Chart, grammar: r.Grammar, start: int, middle: int, end: int, size: int) -> int:
    """Join the phrases on the two sides of `middle`. Takes and returns the size of their cell."""
    cell, index = chart.cells[start, end], grammar.rule_index
    for a in range(chart.sizes[start, middle]):
        left = chart.cells[start, middle, a]
        first = index[left.category, 0]
        lefts = fitting(chart.memos[0], grammar.lefts, first, index[left.category, -1], left)
        for b in range(chart.sizes[middle, end]):
            right = chart.cells[middle, end, b]
            low, high = index[left.category, right.category], index[left.category, right.category + 1]
            both = lefts >> low - first & fitting(chart.memos[1], grammar.rights, low, high, right)
            while both:
                rule, both = grammar.rules[low + lowest(both)], both & both - 1
                cost = left.cost + right.cost + rule.cost + (right.attach if rule.check == r.ATTACH else 0)
                head = left if rule.head_left else right
                place = _offer(cell, size, rule, head, _joined(rule, left.mask, right.mask), cost)
                size = max(size, place + 1)
                if place >= 0 and left.traits & r.PREPOSITION:
                    cell[place].marker, cell[place].attach = left.lemma, left.attach
    return size


@step
def _singles(cell: np.ndarray, size: int, grammar: r.Grammar) -> int:
    """Apply the rules with one part. Returns the new size of the cell."""
    for k in range(size):
        only = cell[k]
        for n in range(grammar.rule_index[only.category, 0], grammar.rule_index[only.category, 1]):
            rule = grammar.rules[n]
            if rule.left.category == only.category and fits(rule.left, only):
                size = max(size, _offer(cell, size, rule, only, only.mask & rule.left.mask, only.cost + rule.cost) + 1)
    return size


@step
def fill(
    chart: Chart, members: np.ndarray, head: int, words: np.ndarray, items: np.ndarray, grammar: r.Grammar
) -> bool:
    """Find the phrases on both sides of the verb `head`. False if a cell ran over."""
    for end in range(1, len(members) + 1):
        chart.ends[end - 1] = chart.starts[end] = 0
        if end - 1 == head:
            continue
        word, waiting = words[members[end - 1].word], 1 << end - 1
        size = min(word.last - word.first, CELL // 2)
        for k in range(size):
            chart.cells[end - 1, end, k] = items[word.first + k]
        for start in range(end - 1, head if head < end else -1, -1):
            if not waiting >> start & 1:
                continue
            middles = chart.ends[start] & chart.starts[end]
            while middles:
                size, middles = _pairs(chart, grammar, start, lowest(middles), end, size), middles & middles - 1
            if size:
                chart.sizes[start, end] = size = _singles(chart.cells[start, end], size, grammar)
                chart.ends[start] |= 1 << end
                chart.starts[end] |= 1 << start
                waiting |= chart.starts[start]
                if size == CELL:
                    return False
            size = 0
    return True
