"""Which of the grammar's patterns a phrase fits. Phrases are of a few thousand kinds, so answers are remembered."""

import numpy as np

from valence_jit.kernels import records as r
from valence_jit.kernels.jit import step

MEMO = r.record(mask="i8", traits="i8", among="i8", answer="i8")
BITS = 12  # of a place in the memo


@step
def fits(pattern: np.record, phrase: np.record) -> bool:
    """The category is not looked at: patterns are indexed by it."""
    return (pattern.mask & phrase.mask != 0) & (phrase.traits & (pattern.has | pattern.lacks) == pattern.has)


@step
def fitting(memo: np.ndarray, patterns: np.ndarray, low: int, high: int, phrase: np.record) -> int:
    """Bit i says whether the phrase fits pattern low + i. Each array of patterns needs a memo of its own."""
    among = low << 16 | high
    code = (phrase.mask * 0x2545F4914F6CDD1D + phrase.traits + (among << 36)) * 0x1B03738712FAD5C9
    entry = memo[np.uint64(code) >> np.uint64(64 - BITS)]
    if (entry.mask != phrase.mask) | (entry.traits != phrase.traits) | (entry.among != among):
        entry.mask, entry.traits, entry.among, entry.answer = phrase.mask, phrase.traits, among, 0
        for n in range(low, high):
            entry.answer |= fits(patterns[n], phrase) << n - low
    return entry.answer
