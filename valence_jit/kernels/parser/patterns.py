"""Which of the grammar's patterns an item fits. Items are of a few thousand kinds, so answers are remembered.

Here and in the other hot loops, conditions are joined with & and |. Unlike `and` and `or`, those do not branch.
"""

import numpy as np

from valence_jit.kernels.jit import WORD_BITS, kernel, record, step

MEMO_BITS = 12  # of a place in a memo
MEMO = record(
    mask="i8",
    traits="i8",
    more_traits="i8",
    among="i8",  # the range of patterns that was asked about
    answer="i8",
)
ODD_FACTOR = 0x2545F4914F6CDD1D  # two large odd numbers, to hash with
OTHER_ODD_FACTOR = 0x1B03738712FAD5C9


@kernel
def make_memo() -> np.ndarray:
    """Each array of patterns needs a memo of its own."""
    return np.zeros(1 << MEMO_BITS, MEMO)


@step
def fits(pattern: np.record, item: np.record) -> bool:
    """The category is not looked at: patterns are indexed by it."""
    mask_fits = (pattern.mask & item.mask) != 0
    traits_fit = (item.traits & (pattern.has | pattern.lacks)) == pattern.has
    more_traits_fit = (item.more_traits & (pattern.has_more | pattern.lacks_more)) == pattern.has_more
    return mask_fits & traits_fit & more_traits_fit


@step
def find_fitting(memo: np.ndarray, patterns: np.ndarray, low: int, high: int, item: np.record) -> int:
    """Bit i says whether the item fits patterns[low + i], up to `high`. The memo is written."""
    among = (low << 16) | high
    code = ((item.mask + item.more_traits * 31) * ODD_FACTOR + item.traits + (among << 36)) * OTHER_ODD_FACTOR
    entry = memo[np.uint64(code) >> np.uint64(WORD_BITS - MEMO_BITS)]
    same_traits = (entry.traits == item.traits) & (entry.more_traits == item.more_traits)
    if not (same_traits & (entry.mask == item.mask) & (entry.among == among)):
        entry.mask = item.mask
        entry.traits = item.traits
        entry.more_traits = item.more_traits
        entry.among = among
        entry.answer = 0
        for number in range(low, high):
            if fits(patterns[number], item):
                entry.answer |= 1 << (number - low)
    return entry.answer
