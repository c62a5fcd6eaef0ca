"""The phrases of one clause: a CKY chart over masks of agreement.

A row is a run of phrases that covers some words. A phrase that costs far more than a row over its words is not built.
That spares most in long lists, whose members could otherwise be nested in every way.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels import joins, masks
from valence_jit.parsers.polish.kernels import prices as p
from valence_jit.parsers.polish.kernels.joins import Place
from valence_jit.parsers.polish.kernels.patterns import RULE_SETS, USES, find_uses, fits, make_memo, share_rule
from valence_jit.parsers.polish.kernels.records import ITEM, Grammar, Lexicon
from valence_jit.runtime.jit import WORD_BITS, as_int64, has_bit, kernel, lowest_bit, step, without_lowest_bit

MOST_WORDS = 48  # in a clause
CELL_SIZE = 32  # phrases over one span
MOST_ITEMS = CELL_SIZE // 2  # of one word
NOT_ADDED = -1


class Widths(NamedTuple):
    """How far the chart looks. Each is explained among the parser's named costs."""

    chart_width: float
    category_width: float
    row_width: float
    phrase_in_row: float
    rule_discount: float


class Chart(NamedTuple):
    """A span runs from word i to before word j."""

    cells: np.ndarray  # cells[i, j, : sizes[i, j]] are its phrases
    uses: np.ndarray  # of each of those
    sizes: np.ndarray
    ends: np.ndarray  # bit j of ends[i] is set if it has any; without that bit, its size is stale
    starts: np.ndarray  # and so is bit i of starts[j]
    categories: np.ndarray  # of word i - 1; 0 on each side of the clause
    row_costs: np.ndarray  # of the cheapest row so far that ends before word j; rows start anew after a wall
    prices: p.Prices
    memo: np.ndarray
    widths: Widths


@kernel
def make_chart(prices: p.Prices, costs: np.record) -> Chart:
    side = MOST_WORDS + 1
    return Chart(
        np.zeros((side, side, CELL_SIZE), ITEM),
        np.zeros((side, side, CELL_SIZE), USES),
        np.zeros((side, side), np.int32),
        np.zeros(side, np.int64),
        np.zeros(side, np.int64),
        np.zeros(side + 1, np.int64),
        np.zeros(side),
        prices,
        make_memo(),
        Widths(costs.chart_width, costs.category_width, costs.row_width, costs.phrase_in_row, costs.rule_discount),
    )


@step
def _offer(chart: Chart, cell: np.ndarray, size: int, rule: np.record, head: np.record, mask: int, cost: float) -> int:
    """Put a phrase into a cell, unless a cheaper one there can do all that it can. Returns its place, or NOT_ADDED."""
    category = rule.result.category
    traits = (head.traits | rule.result.has) & ~rule.result.lacks
    more_traits = (head.more_traits | rule.result.has_more) & ~rule.result.lacks_more
    place = size
    needless = False
    for k in range(size):
        other = cell[k]
        same_category = other.category == category
        alike = same_category & (other.traits == traits) & (other.more_traits == more_traits)
        needless |= other.cost + (chart.widths.category_width if same_category else chart.widths.chart_width) < cost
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
    phrase.entry = p.last_entry(chart.prices)
    return place


@step
def _apply_rule(
    chart: Chart,
    grammar: Grammar,
    cell: np.ndarray,
    size: int,
    rule: np.record,
    left: np.record,
    right: np.record,
    where: Place,
    limit: float,
) -> int:
    """Takes and returns the size of the cell. A phrase may cost up to the `limit`."""
    cost = left.cost + right.cost + rule.cost
    if cost - chart.widths.rule_discount > limit:
        return size
    mask = masks.join(rule, left.mask, right.mask)
    if not mask:
        return size
    p.begin(chart.prices, left.entry, right.entry)
    cost += joins.price_pair(chart.prices, rule, left, right, mask, where)
    if cost > limit:
        return size
    place = _offer(chart, cell, size, rule, left if rule.head_is_left else right, mask, cost)
    if place != NOT_ADDED and left.traits & grammar.marker_trait:
        cell[place].marker = left.lemma
        cell[place].keyword = left.keyword
    return max(size, place + 1)


@step
def _join_pairs(chart: Chart, grammar: Grammar, start: int, end: int, where: Place, size: int) -> int:
    """Apply the rules of two parts to the phrases that meet in one place. Takes and returns the size of their cell."""
    middle = start + where.left_size
    cell = chart.cells[start, end]
    limit = chart.row_costs[end] - chart.row_costs[start] + chart.widths.row_width
    for a in range(chart.sizes[start, middle]):
        left = chart.cells[start, middle, a]
        as_left = chart.uses[start, middle, a].as_left
        for b in range(chart.sizes[middle, end]):
            right = chart.cells[middle, end, b]
            as_right = chart.uses[middle, end, b].as_right
            if not share_rule(as_left, as_right):  # as most pairs do not
                continue
            for place in range(RULE_SETS):
                rules = as_left[place] & as_right[place]
                while rules:
                    rule = grammar.rules[place * WORD_BITS + lowest_bit(rules)]
                    rules = without_lowest_bit(rules)
                    size = _apply_rule(chart, grammar, cell, size, rule, left, right, where, limit)
    return size


@step
def _raise_singles(chart: Chart, grammar: Grammar, cell: np.ndarray, size: int, where: Place) -> int:
    """Apply the rules of one part. Takes and returns the size of the cell."""
    for k in range(size):
        only = cell[k]
        for number in range(grammar.left_index[only.category], grammar.pair_index[only.category]):
            rule = grammar.rules[number]
            if rule.left.category == only.category and fits(rule.left, only):
                p.begin(chart.prices, only.entry, p.NO_ENTRY)
                cost = only.cost + rule.cost + joins.price_single(chart.prices, rule, only, where)
                place = _offer(chart, cell, size, rule, only, only.mask & rule.left.mask, cost)
                size = max(size, place + 1)
    return size


@step
def _enter_word(chart: Chart, cell: np.ndarray, member: np.record, lexicon: Lexicon, where: Place) -> int:
    word = lexicon.words[member.word]
    size = min(as_int64(word.last - word.first), MOST_ITEMS)
    for k in range(size):
        cell[k] = lexicon.items[word.first + k]
        item = cell[k]
        item.traits |= member.traits
        if item.mask & member.mask:
            item.mask &= member.mask
        if member.keyword:
            item.keyword = member.keyword
        if size > 1:
            p.begin(chart.prices, p.NO_ENTRY, p.NO_ENTRY)
            item.cost += joins.price_item(chart.prices, item, where)
            item.entry = p.last_entry(chart.prices)
    return size


@step
def _locate(chart: Chart, start: int, middle: int, end: int, wall: int) -> Place:
    side = joins.BEFORE if start < wall else joins.AFTER
    if wall < 0:
        side = joins.NO_VERB
    return Place(middle - start, end - middle, side, chart.categories[start], chart.categories[end + 1])


@step
def _close_cell(chart: Chart, grammar: Grammar, start: int, end: int, size: int) -> None:
    """Note what a cell's phrases can be, and the rows that they end."""
    chart.sizes[start, end] = size
    chart.ends[start] |= 1 << end
    chart.starts[end] |= 1 << start
    row_cost = chart.row_costs[end]
    for k in range(size):
        phrase = chart.cells[start, end, k]
        chart.uses[start, end, k] = find_uses(chart.memo, grammar, phrase)
        row_cost = min(row_cost, chart.row_costs[start] + phrase.cost + chart.widths.phrase_in_row)
    chart.row_costs[end] = row_cost


@step
def fill(chart: Chart, clause: np.ndarray, wall: int, lexicon: Lexicon, grammar: Grammar) -> bool:
    """Find the phrases of a clause's members. None holds the word `wall`, which may be -1. False if a cell ran over."""
    for i in range(len(clause)):
        chart.categories[i + 1] = lexicon.words[clause[i].word].category
    chart.categories[len(clause) + 1] = 0
    for end in range(1, len(clause) + 1):
        last = end - 1
        chart.ends[last] = 0
        chart.starts[end] = 0
        chart.row_costs[end] = 0 if last == wall else np.inf
        if last == wall:
            continue
        size = _enter_word(chart, chart.cells[last, end], clause[last], lexicon, _locate(chart, last, end, end, wall))
        worth_trying = 1 << last  # a bit for each start from which some phrase leads up to one that ends here
        for start in range(last, wall if wall < end else -1, -1):
            if not has_bit(worth_trying, start):
                continue
            middles = chart.ends[start] & chart.starts[end]
            while middles:
                where = _locate(chart, start, lowest_bit(middles), end, wall)
                size = _join_pairs(chart, grammar, start, end, where, size)
                middles = without_lowest_bit(middles)
            if size:
                where = _locate(chart, start, end, end, wall)
                size = _raise_singles(chart, grammar, chart.cells[start, end], size, where)
                _close_cell(chart, grammar, start, end, size)
                worth_trying |= chart.starts[start]
                if size == CELL_SIZE:
                    return False
            size = 0
    return True


@kernel
def fill_alone(chart: Chart, clause: np.ndarray, wall: int, lexicon: Lexicon, grammar: Grammar) -> bool:
    """`fill`, for a caller in Python."""
    return fill(chart, clause, wall, lexicon, grammar)
