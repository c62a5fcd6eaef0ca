"""Rows that a cluster's workers exchange through a folder that they all see.

A task writes one file for each old part. It has the rows of each new part in turn, and before them where each starts.
"""

import os
import uuid
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit.runtime import packing
from valence_jit.runtime.spilling import Deal

_OFFSET = np.dtype("<i8")


def write(folder: str, number: int, count: int, deal: Deal) -> None:
    """Whole or not at all, since a task may be run twice."""
    shares = [packing.pack_table(deal[part]) if part in deal else b"" for part in range(count)]
    starts = np.cumsum([(count + 1) * _OFFSET.itemsize, *map(len, shares)], dtype=_OFFSET)
    unfinished = Path(folder, uuid.uuid4().hex)
    with open(unfinished, "wb") as file:
        file.writelines([starts.tobytes(), *shares])
    os.replace(unfinished, Path(folder, str(number)))


def read(folder: str, files: int, part: int) -> list[pl.DataFrame]:
    """A new part's rows from each of the old ones, in order."""
    found = []
    for number in range(files):
        with open(Path(folder, str(number)), "rb") as file:
            file.seek(part * _OFFSET.itemsize)
            start, end = np.frombuffer(file.read(2 * _OFFSET.itemsize), _OFFSET).tolist()
            if start < end:
                file.seek(start)
                found.append(packing.unpack_table(file.read(end - start)))
    return found
