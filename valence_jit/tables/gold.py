"""A gold dictionary as a lexicographer types it."""

import logging
import re

import polars as pl

from valence_jit.tables import frames, table

log = logging.getLogger(__name__)

NAMED = 10  # arguments in a warning
_REFLEXIVE = r"\s+si[ęe]$"


def _mend_label(label: str) -> str:
    """`na + np (acc)` is `na+np(acc)`, and `się` is `sie`."""
    return "sie" if label == "się" else re.sub(r"\s*([+()])\s*", r"\1", label)


def _respell_verbs(gold: pl.DataFrame) -> pl.DataFrame:
    """Śmiać się is the verb śmiać with the argument `sie`."""
    is_reflexive = pl.col("verb").str.contains(_REFLEXIVE)
    return gold.with_columns(
        pl.col("verb").str.replace(_REFLEXIVE, ""),
        frame=pl.when(is_reflexive).then(pl.col("frame") + ",sie").otherwise("frame"),
    )


def _respell_labels(gold: pl.DataFrame) -> pl.DataFrame:
    return frames.rewrite(gold, lambda labels: map(_mend_label, labels))


def respell(gold: pl.DataFrame) -> pl.DataFrame:
    return _respell_labels(_respell_verbs(gold))


def mend(gold: pl.DataFrame) -> pl.DataFrame:
    return table.dictionary(respell(table.dictionary(gold)))


def _list_arguments(rows: pl.DataFrame) -> set[str]:
    return set(frames.by_argument(rows.select("frame").unique())["argument"])


def match(gold: pl.DataFrame, found: pl.DataFrame, warn: bool = True) -> pl.DataFrame:
    """The gold in the notation of the dictionary that it is to meet. Labels that then match nothing get a warning."""
    met = _list_arguments(found)
    gold = table.dictionary(gold)
    if not found["verb"].str.contains(_REFLEXIVE).any():
        gold = _respell_verbs(gold)
    if all(_mend_label(name) == name for name in met):
        gold = _respell_labels(gold)
    gold = table.dictionary(gold)
    unmet = sorted(_list_arguments(gold.join(found, on="verb", how="semi")) - met)
    if unmet and warn:
        names = ", ".join(unmet[:NAMED]) + (f" and {len(unmet) - NAMED} more" if len(unmet) > NAMED else "")
        log.warning(f"warning: the gold has {names}, which the input never has; check their spelling")
    return gold
