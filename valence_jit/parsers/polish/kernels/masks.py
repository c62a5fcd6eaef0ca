"""Masks of agreement. A mask has a bit for each case and class: CLASSES bits for each of CASES cases."""

import numpy as np

from valence_jit.runtime.jit import lowest_bit, step

CASES = 7
CLASSES = 7
FIRST_CLASS = sum(1 << (CLASSES * case) for case in range(CASES))  # in every case
ONE_CASE = (1 << CLASSES) - 1  # every class in the first case
PLURALS = 0b1100000  # the last two classes, in the first case
FIRST_CASE = 1  # among the keywords

# The checks: how a rule gets the mask of a phrase from those of its two parts.
HEAD = 0  # the head's
AGREE = 1  # what both have
CASE = 2  # the head's, in the cases that both have
LEFT = 3  # the left part's
ADD_CLASSES = 4  # either part's or the rule's classes, in the cases that both have
SET_CLASSES = 5  # the rule's classes, in the left part's cases
ATTACH = 6  # the head's; the affinities of both parts bear on the cost


@step
def _whole_cases(mask: int) -> int:
    """Every class, in the cases that the mask has."""
    folded = mask
    for shift in range(1, CLASSES):
        folded |= mask >> shift
    return (folded & FIRST_CLASS) * ONE_CASE


@step
def whole_classes(mask: int) -> int:
    """Every case, in the classes that the mask has."""
    folded = 0
    for case in range(CASES):
        folded |= mask >> (CLASSES * case)
    return (folded & ONE_CASE) * FIRST_CLASS


@step
def find_class(mask: int) -> int:
    """The first class of its first case."""
    return lowest_bit(mask) % CLASSES


@step
def find_case(mask: int) -> int:
    """The keyword of its first case."""
    return FIRST_CASE + lowest_bit(mask) // CLASSES


@step
def join(rule: np.record, left: int, right: int) -> int:
    """The mask of a phrase, from those of its parts. It is 0 if they do not pass the rule's check."""
    left &= rule.left.mask
    right &= rule.right.mask
    head = left if rule.head_is_left else right
    if rule.check == AGREE:
        return left & right
    if rule.check == CASE:
        return head & _whole_cases(left) & _whole_cases(right)
    if rule.check == ADD_CLASSES:
        return (left | right | rule.classes) & _whole_cases(left) & _whole_cases(right)
    if rule.check == SET_CLASSES:
        return rule.classes & _whole_cases(left)
    if rule.check == LEFT:
        return left
    return head
