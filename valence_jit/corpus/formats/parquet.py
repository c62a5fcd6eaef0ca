"""Parquet. A record is cited by the number of its row."""

from collections.abc import Iterator

import polars as pl

from valence_jit.corpus import documents, text_columns
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import columnar, streams

SAMPLE = 200  # rows by which the column is chosen


def _list_texts(column: pl.Expr, name: str, kind: pl.DataType) -> Iterator[pl.Expr]:
    """The text in a column. As in JSON Lines, a list of strings is its paragraphs, and an inner field has a dot."""
    if isinstance(kind, pl.Struct):
        for field in kind.fields:
            yield from _list_texts(column.struct.field(field.name), f"{name}.{field.name}", field.dtype)  # type: ignore[arg-type]
    elif isinstance(kind, pl.List) and kind.inner == pl.String:
        are_paragraphs = column.list.join("").str.contains(" ")
        yield pl.when(are_paragraphs).then(column.list.join("\n\n")).otherwise(column.list.join(" ")).alias(name)
    elif isinstance(kind, pl.String | pl.Categorical | pl.Enum):
        yield column.cast(pl.String).alias(name)
    elif kind.is_numeric() or kind.is_temporal() or kind == pl.Boolean:  # metadata
        yield column.alias(name)
    elif kind == pl.Binary:  # some programs do not mark their strings as such
        yield column.map_batches(_decode, pl.String, is_elementwise=True).alias(name)


def _decode(cells: pl.Series) -> pl.Series:
    """Pictures and sounds are no text."""
    try:
        return cells.cast(pl.String)
    except pl.exceptions.PolarsError:
        texts = (cell and cell.decode("utf-8", "replace") for cell in cells)
        return pl.Series([text if text and "\0" not in text else None for text in texts], dtype=pl.String)


def lines(document: documents.Document, name: str, asked: str | None, describes: bool) -> Iterator[pl.DataFrame]:
    with documents.open_seekable(document) as file, columnar.reporting_damage(name):
        table = pl.scan_parquet(file)
        if not table.select(pl.len()).collect().item():
            return
        columns = enumerate(table.collect_schema().items())
        table = table.select(text for place, column in columns for text in _list_texts(pl.nth(place), *column))
        sample = table.head(SAMPLE).collect()
        column = text_columns.choose_column(sample.to_dicts(), asked, name)
        size = max(SAMPLE, streams.CHUNK * sample.height // int(sample[column].estimated_size() + 1))
        first = 1
        table = table if describes else table.select(pl.selectors.by_name(column))
        for rows in table.collect_batches(chunk_size=size):
            about = text_columns.describe(rows.iter_rows(named=True), column) if describes else None
            yield text_columns.split_lines(rows[column], range(first, first + rows.height), name, about)
            first += rows.height


def _has_magic(start: bytes) -> bool:
    return start.startswith(columnar.MAGIC)


FORMAT = Format(matches=_has_magic, gives=Gives.PARAGRAPHS, read=lines, has_columns=True, is_binary=True)
