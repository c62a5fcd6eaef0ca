"""Each run of `parse` names its clauses from s1.1, so the tables of two runs must not simply be put together."""

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables import numbering, signs

PARSED_NAME = r"^s(\d{1,9})\.(\d{1,9})$"
OF_WHOLE_CLAUSE = (signs.COLUMN, "source", "line", "word")  # all the rows of a clause have the same cell
FINGERPRINT = "\0clause"  # a column that stands for those
SHORTEST_RUN = 4  # clauses, on average; in a shuffled table the numbers go down at every other row


def make_fingerprint(rows: pl.DataFrame) -> pl.Series:
    shared = rows.select(pl.selectors.by_name(*OF_WHOLE_CLAUSE, require_all=False))
    return (shared.hash_rows() if shared.width else pl.zeros(rows.height, pl.UInt64, eager=True)).alias(FINGERPRINT)


def _find_disagreement(rows: pl.DataFrame, is_scattered: bool) -> str | None:
    """A name whose rows differ in what belongs to the whole clause."""
    columns = [column for column in (*OF_WHOLE_CLAUSE, FINGERPRINT) if column in rows]
    if not columns:
        return None
    rows = rows.select("clause", *columns)
    if is_scattered:
        rows = rows.sort("clause")
    earlier, later = rows[:-1], rows[1:]
    differs = np.any([later[column].ne_missing(earlier[column]).to_numpy() for column in columns], axis=0)
    names = later["clause"].filter(differs & (later["clause"] == earlier["clause"]).to_numpy())
    return next(iter(names.filter(names.str.contains(PARSED_NAME))), None)


def _is_sorted_by(column: pl.Series) -> bool:
    return 1 < column.n_unique() == len(column.rle())


def _find_second_numbering(rows: pl.DataFrame) -> str | None:
    """A name that comes again, where whole forests follow one another in long stretches of rising numbers."""
    if any(_is_sorted_by(rows[column]) for column in ("verb", "frame") if column in rows):
        return None
    starts = numbering.starts(rows["clause"].rle_id().to_numpy())[:-1]
    if "weight" in rows and (np.maximum.reduceat(rows["weight"].to_numpy(), starts) != 1).any():
        return None  # the best row of a whole forest weighs 1
    names = rows["clause"].gather(starts)
    sentences = names.str.extract(PARSED_NAME).cast(pl.Int64)
    stretches = int((sentences.diff() < 0).sum()) + 1
    if sentences.has_nulls() or stretches == 1 or stretches * SHORTEST_RUN > len(names):
        return None
    return next(iter(names.filter(names.is_duplicated())), None)


def refuse_merged(rows: pl.DataFrame, is_scattered: bool) -> None:
    """Refuse a table in which two runs' clauses share names. It `is_scattered` if some name's rows are not adjacent."""
    name = _find_disagreement(rows, is_scattered) or (is_scattered and _find_second_numbering(rows))
    if name:
        raise InputError(
            f"{name} names two clauses, so the table holds several runs; join their files with cat, "
            "each with its header, or their frames with valence_jit.join_runs"
        )
