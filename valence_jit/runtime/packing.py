"""Tables as bytes, for a disk or for another machine; and the room that they take in memory.

Polars keeps a table's strings in large buffers, and a few of its rows keep all those buffers. Its own format often
writes them out too, so forests that are cut into 500 parts can take 20 times the room. Arrow's oldest format holds
only the strings that the rows have.
"""

import io
import pickle
from typing import Any, Literal

import numpy as np
import polars as pl

VIEW = 16  # bytes that polars needs for a string, beside its letters


def measure(value: Any) -> int:
    """Roughly the bytes that a value takes in memory."""
    if isinstance(value, pl.DataFrame):
        return int(value.estimated_size()) + VIEW * value.height * value.dtypes.count(pl.String())
    if isinstance(value, tuple | list):
        return sum(map(measure, value))
    return value.nbytes if isinstance(value, np.ndarray) else 0


def pack_table(rows: pl.DataFrame, compression: Literal["lz4", "uncompressed"] = "lz4") -> bytes:
    rows = rows.rechunk()  # each chunk would be compressed apart
    return rows.write_ipc_stream(None, compression=compression, compat_level=pl.CompatLevel.oldest()).getvalue()


def unpack_table(data: bytes) -> pl.DataFrame:
    return pl.read_ipc_stream(data)


def detach(rows: pl.DataFrame) -> pl.DataFrame:
    """A copy that keeps no buffer of the table that the rows came from."""
    return unpack_table(pack_table(rows, "uncompressed"))


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, pl.DataFrame) or not value.width:
            return NotImplemented
        return unpack_table, (pack_table(value),)


def pack_value(value: Any) -> bytes:
    """Any value, with the tables in it packed. `pickle.loads` reads it."""
    _Pickler(data := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
    return data.getvalue()
