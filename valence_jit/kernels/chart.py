"""The phrases of one clause: a CKY chart over bitmasks of case, number and gender."""

import numpy as np

from valence_jit.kernels import records as r
from valence_jit.kernels.jit import step

LONGEST = 48  # words in a clause
CELL = 32  # phrases over one span
WIDTH = 10.0  # a phrase that costs this much more than the best over its span is dropped


@step
def matches(pattern: np.record, category: int, mask: int, traits: int) -> bool:
    return (
        pattern.category == category
        and pattern.mask & mask != 0
        and traits & pattern.has == pattern.has
        and traits & pattern.lacks == 0
    )


@step
def _cases(mask: int) -> int:
    """Every class of agreement, in the cases that the mask has."""
    return ((mask | mask >> 1 | mask >> 2 | mask >> 3 | mask >> 4 | mask >> 5 | mask >> 6) & r.EACH_CASE) * 127


@step
def _joined(check: int, left: int, right: int, head: int) -> int:
    if check == r.AGREE:
        return left & right
    if check == r.CASE:
        return head & _cases(left) & _cases(right)
    if check == r.COORDINATE:
        return (left | right | r.PLURAL) & _cases(left) & _cases(right)
    if check == r.COUNT:
        return _cases(left) & r.NEUTER
    return left if check == r.LEFT else head


@step
def _offer(
    chart: np.ndarray, sizes: np.ndarray, span: int, rule: np.record, head: np.record, mask: int, cost: float
) -> int:
    """Put a phrase into a cell unless a cheaper one there can do all that it can. Returns its place, or -1."""
    category, traits = rule.result.category, (head.traits | rule.result.has) & ~rule.result.lacks
    place = sizes[span]
    for k in range(sizes[span]):
        other = chart[span, k]
        if other.cost + WIDTH < cost:
            return -1
        if other.category == category and other.traits == traits:
            if other.cost <= cost and other.mask & mask == mask:
                return -1
            if other.cost >= cost and other.mask & mask == other.mask:
                place = k
    if place == CELL:
        return -1
    sizes[span] = max(sizes[span], place + 1)
    chart[span, place] = head
    item = chart[span, place]
    item.category, item.traits, item.mask, item.cost = category, traits, mask, cost
    return place


@step
def fill(
    members: np.ndarray,
    head: int,
    words: np.ndarray,
    items: np.ndarray,
    rules: np.ndarray,
    index: np.ndarray,
    chart: np.ndarray,
    sizes: np.ndarray,
) -> bool:
    """Fill the cell `start * (LONGEST + 1) + end` of every span beside the verb `head`. False if a cell ran over.

    The rules for categories a and b run from index[a, b] to index[a, b + 1]; b is 0 in a rule with one part.
    """
    fits = True
    for length in range(1, len(members) + 1):
        for start in range(len(members) - length + 1):
            end = start + length
            span = start * (LONGEST + 1) + end
            sizes[span] = 0
            if start <= head < end:
                continue
            if length == 1:
                word = words[members[start].word]
                for k in range(word.first, min(word.last, word.first + CELL // 2)):
                    chart[span, sizes[span]] = items[k]
                    sizes[span] += 1
            for middle in range(start + 1, end):
                first, second = start * (LONGEST + 1) + middle, middle * (LONGEST + 1) + end
                for a in range(sizes[first] if sizes[second] else 0):
                    left = chart[first, a]
                    for b in range(sizes[second]):
                        right = chart[second, b]
                        for n in range(index[left.category, right.category], index[left.category, right.category + 1]):
                            rule = rules[n]
                            if not matches(rule.left, left.category, left.mask, left.traits):
                                continue
                            if not matches(rule.right, right.category, right.mask, right.traits):
                                continue
                            masks = left.mask & rule.left.mask, right.mask & rule.right.mask
                            mask = _joined(rule.check, masks[0], masks[1], masks[0] if rule.head_left else masks[1])
                            if not mask:
                                continue
                            cost = left.cost + right.cost + rule.cost + (right.attach if rule.check == r.ATTACH else 0)
                            place = _offer(chart, sizes, span, rule, left if rule.head_left else right, mask, cost)
                            if place >= 0 and left.traits & r.PREPOSITION:
                                chart[span, place].marker, chart[span, place].attach = left.lemma, left.attach
            for a in range(sizes[span]):
                only = chart[span, a]
                for n in range(index[only.category, 0], index[only.category, 1]):
                    if matches(rules[n].left, only.category, only.mask, only.traits):
                        _offer(
                            chart,
                            sizes,
                            span,
                            rules[n],
                            only,
                            only.mask & rules[n].left.mask,
                            only.cost + rules[n].cost,
                        )
            fits &= sizes[span] < CELL
    return fits
