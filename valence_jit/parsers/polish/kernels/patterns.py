"""Which of the grammar's patterns an item fits. Items are of a few thousand kinds, so answers are remembered.

Here and in the other hot loops, conditions are joined with & and |. Unlike `and` and `or`, those do not branch.
"""

import numpy as np

from valence_jit.parsers.polish.kernels.records import Grammar
from valence_jit.runtime.jit import WORD_BITS, as_int64, kernel, record, step

RULE_SETS = 3  # a set of rules takes so many numbers, with a bit for each rule
# What a phrase can be. Rule r is bit r % WORD_BITS of number r // WORD_BITS.
USES = record(
    as_left=("i8", RULE_SETS),  # the rules of two parts that it can start
    as_right=("i8", RULE_SETS),  # and end
    slots="i8",  # those that it can fill, counted from the first for its category
)
MEMO_BITS = 15  # of a place in the memo
MEMO = record(
    mask="i8",
    traits="i8",
    more_traits="i8",
    category="i8",
    uses=USES,
)
ODD_FACTOR = 0x2545F4914F6CDD1D  # two large odd numbers, to hash with
OTHER_ODD_FACTOR = 0x1B03738712FAD5C9


@kernel
def make_memo() -> np.ndarray:
    return np.zeros(1 << MEMO_BITS, MEMO)


@step
def fits(pattern: np.record, item: np.record) -> bool:
    """The category is not looked at: patterns are indexed by it."""
    mask_fits = (pattern.mask & item.mask) != 0
    traits_fit = (item.traits & (pattern.has | pattern.lacks)) == pattern.has
    more_traits_fit = (item.more_traits & (pattern.has_more | pattern.lacks_more)) == pattern.has_more
    return mask_fits & traits_fit & more_traits_fit


@step
def share_rule(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether two sets of rules have one in common."""
    shared = 0
    for place in range(RULE_SETS):
        shared |= one[place] & other[place]
    return shared != 0


@step
def _put_rule(rules: np.ndarray, number: int, belongs: bool) -> None:
    """Add a rule to a set, if it belongs there."""
    rules[number // WORD_BITS] |= as_int64(belongs) << (number % WORD_BITS)


@step
def _work_out_uses(uses: np.record, grammar: Grammar, item: np.record) -> None:
    for place in range(RULE_SETS):
        uses.as_left[place] = 0
        uses.as_right[place] = 0
    for number in range(grammar.pair_index[item.category], grammar.left_index[item.category + 1]):
        _put_rule(uses.as_left, number, fits(grammar.rules[number].left, item))
    for place in range(grammar.right_index[item.category], grammar.right_index[item.category + 1]):
        number = grammar.by_right[place]
        _put_rule(uses.as_right, number, fits(grammar.rules[number].right, item))
    uses.slots = 0
    first = grammar.slot_index[item.category]
    for number in range(first, grammar.slot_index[item.category + 1]):
        if fits(grammar.slots[number].phrase, item):
            uses.slots |= 1 << (number - first)


@step
def find_memo_place(item: np.record, category: int, bits: int) -> int:
    """A hash of so many bits of an item's kind."""
    code = (item.mask + item.more_traits * 31) * ODD_FACTOR + item.traits + (as_int64(category) << 52)
    return as_int64(np.uint64(code * OTHER_ODD_FACTOR) >> np.uint64(WORD_BITS - bits))


@step
def is_same_kind(one: np.record, other: np.record) -> bool:
    """The category is not looked at."""
    return (one.traits == other.traits) & (one.more_traits == other.more_traits) & (one.mask == other.mask)


@step
def copy_kind(entry: np.record, item: np.record) -> None:
    """Note in a memo which kind of item an entry is about."""
    entry.mask = item.mask
    entry.traits = item.traits
    entry.more_traits = item.more_traits


@step
def find_uses(memo: np.ndarray, grammar: Grammar, item: np.record) -> np.record:
    """A USES record, which holds until the next call. The memo is written."""
    entry = memo[find_memo_place(item, item.category, MEMO_BITS)]
    if not (is_same_kind(entry, item) & (entry.category == item.category)):
        copy_kind(entry, item)
        entry.category = item.category
        _work_out_uses(entry.uses, grammar, item)
    return entry.uses
