"""Write the phrases of readings as lines of bytes: joining millions of short strings is slow anywhere else.

A phrase is three strings, by their numbers: its marker, its slot and its lemma. The strings are the lemmas, of which
the first is empty, and then the slots. Reading i has the phrases from starts[i] to starts[i + 1].
"""

import numpy as np

from valence_jit.runtime.jit import as_int64, kernel, step
from valence_jit.tables.kernels.hashes import mix

MARKER, SLOT, LEMMA = range(3)
PARTS = 3
SPACE, DASH, LINE_FEED = b" -\n"
EMPTY = 0  # the number of the empty string


@kernel
def choose_strings(
    starts: np.ndarray, phrases: np.ndarray, slot_has_marker: np.ndarray, lemma_is_shown: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The three strings of each phrase, whether each string is among those, and a hash of each reading's."""
    parts = np.empty((len(phrases), PARTS), np.int32)
    is_used = np.zeros(len(lemma_is_shown) + len(slot_has_marker), np.bool_)
    hashes = np.empty(len(starts) - 1, np.uint64)
    for reading in range(len(hashes)):
        code = mix(np.uint64(1), 0)
        for row in range(starts[reading], starts[reading + 1]):
            phrase = phrases[row]
            slot = as_int64(phrase.slot)
            marker = as_int64(phrase.marker) if slot_has_marker[slot] else EMPTY
            lemma = phrase.lemma if lemma_is_shown[phrase.lemma] else EMPTY
            parts[row, MARKER] = marker
            parts[row, SLOT] = len(lemma_is_shown) + slot
            parts[row, LEMMA] = lemma
            for k in range(PARTS):
                is_used[parts[row, k]] = True
            code = mix(mix(code, (marker << 32) | (slot + 1)), lemma)
        hashes[reading] = code
    return parts, is_used, hashes


@step
def _count_bytes(readings: np.ndarray, starts: np.ndarray, parts: np.ndarray, offsets: np.ndarray) -> int:
    """Room enough for the lines."""
    length = 0
    for reading in readings:
        length += 2  # for - and the line feed
        for row in range(starts[reading], starts[reading + 1]):
            length += 1  # for a space
            for k in range(PARTS):
                length += offsets[parts[row, k] + 1] - offsets[parts[row, k]]
    return length


@step
def _sort_by_slot(parts: np.ndarray, first: int, last: int) -> None:
    """Phrases come from the end of the clause, so of two in one slot the later row goes first."""
    for unsorted in range(first + 1, last):
        row = unsorted
        while row > first and parts[row - 1, SLOT] >= parts[row, SLOT]:
            for k in range(PARTS):
                parts[row - 1, k], parts[row, k] = parts[row, k], parts[row - 1, k]
            row -= 1


@kernel
def write_lines(
    readings: np.ndarray, starts: np.ndarray, parts: np.ndarray, pool: np.ndarray, offsets: np.ndarray
) -> np.ndarray:
    """A line for each of these readings: its phrases in order of slot, or else `-`. `parts` is sorted in place.

    String s is the pool's bytes from offsets[s] to offsets[s + 1].
    """
    text = np.empty(_count_bytes(readings, starts, parts, offsets), np.uint8)
    size = 0
    for reading in readings:
        first = starts[reading]
        last = starts[reading + 1]
        _sort_by_slot(parts, first, last)
        for row in range(first, last):
            for k in range(PARTS):
                for byte in range(offsets[parts[row, k]], offsets[parts[row, k] + 1]):
                    text[size] = pool[byte]
                    size += 1
            text[size] = SPACE
            size += 1
        if first == last:
            text[size] = DASH
            size += 2
        text[size - 1] = LINE_FEED  # in place of the last space
    return text[:size]
