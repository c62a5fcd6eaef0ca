"""Millions of short strings, as bytes that follow one another. String n runs from starts[n] to starts[n + 1]."""

import numpy as np

from valence_jit.runtime.jit import kernel
from valence_jit.tables.kernels.hashes import mix

SPACE = ord(" ")


@kernel
def hash_words(text: np.ndarray, cell_ends: np.ndarray, hashes: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Write the hash and the start of each word, which ends with a space. Returns the count of words in each cell."""
    sizes = np.empty(len(cell_ends), np.int64)
    count = 0
    starts[0] = 0
    code = np.uint64(1)
    for cell in range(len(cell_ends)):
        earlier_count = count
        for place in range(starts[count], cell_ends[cell]):
            byte = text[place]
            code = mix(code, byte)
            hashes[count] = code  # these two are overwritten until the word ends, which spares a branch
            starts[count + 1] = place + 1
            count += byte == SPACE
            code = np.uint64(1) if byte == SPACE else code
        sizes[cell] = count - earlier_count
    return sizes


@kernel
def copy_strings(text: np.ndarray, starts: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """The strings that have these numbers, one after another. They may be strings of numbers in place of bytes."""
    size = 0
    for number in numbers:
        size += starts[number + 1] - starts[number]
    copy = np.empty(size, text.dtype)
    size = 0
    for number in numbers:
        for place in range(starts[number], starts[number + 1]):
            copy[size] = text[place]
            size += 1
    return copy
