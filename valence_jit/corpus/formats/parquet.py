"""Parquet. A record is cited by the number of its row."""

from collections.abc import Iterator

import polars as pl

from valence_jit.corpus import documents, records
from valence_jit.corpus.format import Format, Gives
from valence_jit.errors import InputError
from valence_jit.tables import streams

SAMPLE = 200  # rows by which the column is chosen


def lines(document: documents.Document, name: str, asked: str | None) -> Iterator[pl.DataFrame]:
    with documents.open_seekable(document) as file:
        try:
            table = pl.scan_parquet(file)
            sample = table.select(pl.selectors.string(include_categorical=True)).head(SAMPLE).collect()
            if not table.select(pl.len()).collect().item():
                return
            column = records.choose_column(sample.to_dicts(), asked, name)
            size = max(SAMPLE, streams.CHUNK * sample.height // int(sample[column].estimated_size() + 1))
            first = 1
            for rows in table.select(pl.selectors.by_name(column)).collect_batches(chunk_size=size):
                yield records.split_lines(rows.to_series(), range(first, first + rows.height), name)
                first += rows.height
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise InputError(f"{name}: the Parquet file is truncated or damaged; fetch it again") from None


def _has_magic(start: bytes) -> bool:
    return start.startswith(b"PAR1")


FORMAT = Format(matches=_has_magic, gives=Gives.PARAGRAPHS, read=lines, has_columns=True, is_binary=True)
