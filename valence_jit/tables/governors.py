"""Nouns and adjectives as governors. A table has the lemma in `verb`, and its part of speech in `pos`.

Inside the stages the two are one key, such as `tęsknota (noun)`, and a verb's key is its lemma. So a stage that knows
only of verbs keeps the noun piec apart from the verb. Tables are packed as they are read, and unpacked as they leave.
"""

from collections.abc import Iterable
from typing import TypeVar

import polars as pl

from valence_jit.errors import UsageError

COLUMN = "pos"
VERB, NOUN, ADJECTIVE = ALL = ("verb", "noun", "adjective")
_MARK = rf" \(({NOUN}|{ADJECTIVE})\)$"

Rows = TypeVar("Rows", pl.DataFrame, pl.LazyFrame)
_verb, _pos = pl.col("verb"), pl.col(COLUMN)
LEMMA = _verb.str.replace(_MARK, "")
POS = _verb.str.extract(_MARK).fill_null(VERB).alias(COLUMN)


def read_option(asked: str | Iterable[str]) -> tuple[str, ...]:
    names = [name.strip().lower() for name in (asked.split(",") if isinstance(asked, str) else asked)]
    if not names or not set(names) <= set(ALL):
        raise UsageError(f"--pos takes {', '.join(ALL)}, or several of them joined by commas, not {','.join(names)!r}")
    return tuple(name for name in ALL if name in names)


def make_key(lemma: str, pos: str) -> str:
    return lemma if pos == VERB else f"{lemma} ({pos})"


def split_key(key: str) -> tuple[str, str]:
    return next(
        ((key.removesuffix(f" ({pos})"), pos) for pos in (NOUN, ADJECTIVE) if key.endswith(f" ({pos})")), (key, VERB)
    )


def list_keys(typed: str) -> list[str]:
    """All that a lemma can stand for."""
    return [make_key(typed, pos) for pos in ALL]


def pack(rows: Rows) -> Rows:
    """The column `pos` stays, so that a stream has it from its first part on."""
    schema = rows.collect_schema()
    if schema.get(COLUMN) != pl.String or schema.get("verb") != pl.String:
        return rows
    is_unmarked = _pos.is_in([NOUN, ADJECTIVE]) & ~_verb.str.ends_with(")")
    return rows.with_columns(verb=pl.when(is_unmarked).then(_verb + " (" + _pos + ")").otherwise(_verb))


def has_nominals(rows: pl.DataFrame) -> bool:
    if rows.schema.get("verb") != pl.String or not rows["verb"].str.ends_with(")").any():
        return False
    return bool(rows["verb"].str.contains(_MARK).any())


def unpack(rows: pl.DataFrame) -> pl.DataFrame:
    if not has_nominals(rows):
        return rows
    names = rows.columns
    if COLUMN not in names:
        names.insert(names.index("verb") + 1, COLUMN)
    return rows.with_columns(LEMMA, POS).select(pl.selectors.by_name(names))


def keep(rows: pl.DataFrame, wanted: Iterable[str]) -> pl.DataFrame:
    return rows.filter(POS.is_in(list(wanted)))


def take(rows: pl.DataFrame, pos: str) -> pl.DataFrame:
    """The rows of one part of speech, with bare lemmas."""
    return keep(rows, [pos]).with_columns(LEMMA) if pos != VERB or has_nominals(rows) else rows


def mark(rows: pl.DataFrame, pos: str) -> pl.DataFrame:
    return rows.with_columns(_verb + make_key("", pos))
