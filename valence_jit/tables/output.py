"""Tables on standard output, written so that an interrupted one cannot pass for a whole one."""

import io
import os
import stat
import sys
from collections.abc import Iterable

import polars as pl

from valence_jit.tables import governors
from valence_jit.tables.delimited import PIPE_STEP

FIRST_CELL = 100  # bytes left for it in one step of writing to a pipe


def _write_in_steps(data: bytes, end: int) -> None:
    """A pipe takes a write of up to PIPE_STEP bytes whole or not at all. Each ends with the first cell of a row."""
    view, pipe, start = memoryview(data), sys.stdout.fileno(), 0
    while start < end:
        cut = data.find(b"\t", data.rfind(b"\n", start, start + PIPE_STEP - FIRST_CELL) + 1 or start + 1, end)
        if cut <= start or end - start <= PIPE_STEP:
            cut = end
        start += os.write(pipe, view[start:cut])


def _is_pipe() -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    except (OSError, ValueError):
        return False


def write_batches(batches: Iterable[pl.DataFrame]) -> None:
    """Write a table to standard output as its parts are made. Nothing is written until the first is ready.

    What has been written so far always ends in a short row, so no stage takes an interrupted table for a whole one.
    """
    held, is_pipe = b"", _is_pipe()
    sys.stdout.flush()
    for number, batch in enumerate(batches):
        buffer = io.BytesIO()
        buffer.write(held)
        governors.unpack(batch).write_csv(buffer, separator="\t", include_header=not number)
        data = buffer.getvalue()
        cut = max(data.find(b"\t", data.rfind(b"\n", 0, -1) + 1), 0)
        if is_pipe:
            _write_in_steps(data, cut)
        else:
            sys.stdout.buffer.write(memoryview(data)[:cut])
            sys.stdout.buffer.flush()
        held = data[cut:]
    sys.stdout.buffer.write(held)
