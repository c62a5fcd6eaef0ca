"""A gold dictionary as a lexicographer types it."""

import logging
import re
from collections.abc import Collection

import polars as pl

from valence_jit.tables import frames, table

log = logging.getLogger(__name__)

NAMED = 10  # arguments in a warning
_REFLEXIVE = r"\s+si[ęe]$"
# A plus after one of these starts the next label. Any other ends a preposition.
_PLUS_AFTER_LABEL = re.compile(r"(\)|(?<![^+])(?:si[eę]|adv|inf|ZE|BY|PZ|np|adj|cp|part))\+")


def _mend_labels(typed: str) -> list[str]:
    """`na + np (acc)` is `na+np(acc)`, `się` is `sie`, and `np(nom) + [np(dat)]`, as it is printed, is two labels."""
    tight = re.sub(r"\s*([+()])\s*", r"\1", re.sub(r"\[(.*?)\]", r"\1", typed))
    return ["sie" if label == "się" else label for label in frames.split(_PLUS_AFTER_LABEL.sub(r"\1,", tight))]


def _respell_verbs(gold: pl.DataFrame) -> pl.DataFrame:
    """Śmiać się is the verb śmiać with the argument `sie`."""
    is_reflexive = pl.col("verb").str.contains(_REFLEXIVE)
    return gold.with_columns(
        pl.col("verb").str.replace(_REFLEXIVE, ""),
        frame=pl.when(is_reflexive).then(pl.col("frame") + ",sie").otherwise("frame"),
    )


def _respell_labels(gold: pl.DataFrame, known: Collection[str] = ()) -> pl.DataFrame:
    def mend(labels: list[str]) -> list[str]:
        return [label for typed in labels for label in ([typed] if typed in known else _mend_labels(typed))]

    return frames.rewrite(gold, mend)


def respell(gold: pl.DataFrame, found: pl.DataFrame | None = None) -> pl.DataFrame:
    """In our notation, but for what the dictionary that it is to meet has just as it is typed."""
    if found is None:
        return _respell_labels(_respell_verbs(gold))
    has_reflexive_lemmas = found["verb"].str.contains(_REFLEXIVE).any()
    return _respell_labels(gold if has_reflexive_lemmas else _respell_verbs(gold), list_arguments(found))


def mend(gold: pl.DataFrame) -> pl.DataFrame:
    return table.dictionary(respell(table.dictionary(gold)))


def list_arguments(rows: pl.DataFrame) -> set[str]:
    return set(frames.by_argument(rows.select("frame").unique())["argument"])


def match(gold: pl.DataFrame, found: pl.DataFrame, warn: bool = True) -> pl.DataFrame:
    """The gold in the notation of the dictionary that it is to meet. Labels that then match nothing get a warning."""
    gold = table.dictionary(respell(table.dictionary(gold), found))
    unmet = sorted(list_arguments(gold.join(found, on="verb", how="semi")) - list_arguments(found))
    if unmet and warn:
        names = ", ".join(unmet[:NAMED]) + (f" and {len(unmet) - NAMED} more" if len(unmet) > NAMED else "")
        log.warning(f"warning: the gold has {names}, which the input never has; check their spelling")
    return gold
