"""Parquet files as tables."""

import io
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import polars as pl

from valence_jit.errors import InputError

MAGIC = b"PAR1"
ROWS = 50_000  # at a time


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError(f"{name}: the Parquet file is truncated or damaged; fetch it again") from None


def flatten(rows: pl.LazyFrame, name: str) -> pl.LazyFrame:
    """With only such cells as TSV has."""
    if nested := [column for column, kind in rows.collect_schema().items() if kind.is_nested() or kind == pl.Binary]:
        raise InputError(f"{name}: the column {nested[0]} holds neither text nor numbers; drop it, or make it text")
    return rows.with_columns(
        pl.col(pl.Boolean).cast(pl.Int8), pl.selectors.by_dtype(pl.Categorical, pl.Enum).cast(pl.String)
    )


def read_as_tsv(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Parquet has its index at the end, so the bytes are first copied to disk."""
    with tempfile.TemporaryFile() as file:
        file.writelines(chunks)
        file.seek(0)
        with reporting_damage(name):
            rows = flatten(pl.scan_parquet(file), name)
            yield rows.clear().collect().write_csv(separator="\t").encode()
            for part in rows.collect_batches(chunk_size=ROWS):
                part.write_csv(data := io.BytesIO(), separator="\t", include_header=False)
                yield data.getvalue()
