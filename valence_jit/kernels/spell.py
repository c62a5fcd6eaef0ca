"""Write the phrases of readings as lines of bytes: joining millions of short strings is slow anywhere else.

A phrase is three strings, by their numbers: its marker, its slot and its lemma. The strings are the lemmas, of which
the first is empty, and then the slots.
"""

import numpy as np

from valence_jit.kernels.hashes import mixed
from valence_jit.kernels.jit import kernel


@kernel
def strings(
    starts: np.ndarray, phrases: np.ndarray, marked: np.ndarray, shown: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The strings of each phrase, and a hash of each reading's. Reading i has the phrases from starts[i] on.

    A marker is written only if its slot is `marked`, and a lemma only if it is `shown`.
    """
    parts, hashes = np.empty((len(phrases), 3), np.int32), np.empty(len(starts) - 1, np.uint64)
    for i in range(len(hashes)):
        code = mixed(np.uint64(1), 0)
        for row in range(starts[i], starts[i + 1]):
            slot = phrases[row].slot + len(marked) * (phrases[row].slot < 0)
            marker, lemma = phrases[row].marker * marked[slot], phrases[row].lemma * shown[phrases[row].lemma]
            parts[row, 0], parts[row, 1], parts[row, 2] = marker, len(shown) + slot, lemma
            code = mixed(mixed(code, marker << 32 | slot + 1), lemma)
        hashes[i] = code
    return parts, hashes


@kernel
def lines(
    readings: np.ndarray, starts: np.ndarray, parts: np.ndarray, pool: np.ndarray, offsets: np.ndarray
) -> np.ndarray:
    """A line for each of these readings: its phrases in order of slot, or else `-`.

    String s is the pool's bytes from offsets[s] to offsets[s + 1].
    """
    length = 0
    for i in readings:
        length += 2
        for row in range(starts[i], starts[i + 1]):
            length += 1
            for k in range(3):
                length += offsets[parts[row, k] + 1] - offsets[parts[row, k]]
    text, at = np.empty(length, np.uint8), 0
    for i in readings:
        first, last = starts[i], starts[i + 1]
        for row in range(first + 1, last):
            while row > first and parts[row - 1, 1] >= parts[row, 1]:
                for k in range(3):
                    parts[row - 1, k], parts[row, k] = parts[row, k], parts[row - 1, k]
                row -= 1
        for row in range(first, last):
            for k in range(3):
                for byte in range(offsets[parts[row, k]], offsets[parts[row, k] + 1]):
                    text[at] = pool[byte]
                    at += 1
            text[at] = ord(" ")
            at += 1
        if first == last:
            text[at] = ord("-")
            at += 2
        text[at - 1] = ord("\n")
    return text[:at]
