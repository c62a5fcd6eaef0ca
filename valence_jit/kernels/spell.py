"""Write the phrases of readings as lines of bytes: joining millions of short strings is slow anywhere else."""

import numpy as np

from valence_jit.kernels.jit import kernel


@kernel
def lines(sizes: np.ndarray, parts: np.ndarray, pool: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Line i has sizes[i] rows of `parts`, last row first, or else `-`. A part p is the bytes from offsets[p] on."""
    text = np.empty((offsets[parts.ravel() + 1] - offsets[parts.ravel()]).sum() + len(parts) + 2 * len(sizes), np.uint8)
    at = first = 0
    for size in sizes:
        for row in range(first + size - 1, first - 1, -1):
            for part in parts[row]:
                for byte in range(offsets[part], offsets[part + 1]):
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
