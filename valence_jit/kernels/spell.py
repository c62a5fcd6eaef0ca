"""Write the phrases of readings as lines of bytes: joining millions of short strings is slow anywhere else."""

import numpy as np

from valence_jit.kernels.jit import kernel


@kernel
def lines(
    sizes: np.ndarray, phrases: np.ndarray, marked: np.ndarray, shown: np.ndarray, pool: np.ndarray, offsets: np.ndarray
) -> np.ndarray:
    """Line i has the next sizes[i] phrases in order of slot, or else `-`.

    String s is the pool's bytes from offsets[s] on: first the lemmas, then the slots. A phrase is its marker if its
    slot is `marked`, its slot, and its lemma if that is `shown`.
    """
    parts, length = np.empty((len(phrases), 3), np.int32), len(phrases) + 2 * len(sizes)
    for row, phrase in enumerate(phrases):
        parts[row, 0] = phrase.marker * marked[phrase.slot]
        parts[row, 1] = len(shown) + phrase.slot % len(marked)
        parts[row, 2] = phrase.lemma * shown[phrase.lemma]
        for k in range(3):
            length += offsets[parts[row, k] + 1] - offsets[parts[row, k]]
    text = np.empty(length, np.uint8)
    at = first = 0
    for size in sizes:
        for row in range(first + 1, first + size):
            while row > first and parts[row - 1, 1] >= parts[row, 1]:
                for k in range(3):
                    parts[row - 1, k], parts[row, k] = parts[row, k], parts[row - 1, k]
                row -= 1
        for row in range(first, first + size):
            for k in range(3):
                for byte in range(offsets[parts[row, k]], offsets[parts[row, k] + 1]):
                    text[at] = pool[byte]
                    at += 1
            text[at] = ord(" ")
            at += 1
        if not size:
            text[at] = ord("-")
            at += 2
        text[at - 1] = ord("\n")
        first += size
    return text[:at]
