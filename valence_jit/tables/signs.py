"""The `signs` column: what a corpus shows about its verbs besides their frames. The ranking can use it.

A cell holds signs parted by spaces, or `-`. A sign is `KIND:WHAT`, and `=N` after it stands for N of them. WHAT is an
argument of the row's verb, as in `sure:np(gen)`. For the kinds in FORMS it is a verb, as in `passive:pisać`, and where
that is the row's own it is left out. Such a kind may name the phrase that follows the form: `passive>np(inst):pisać`.
Signs hold whichever parse is picked, so all rows of a clause have the same cell.
"""

import logging
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables import frames, numbering, wordlists

log = logging.getLogger(__name__)

COLUMN = "signs"
NONE = "-"
FORMS = ("passive", "active", "gerund")  # pisany, piszący, pisanie
BEFORE = ">"  # between a form and its phrase
OF_FORMS = tuple(form + BEFORE for form in FORMS)
VOICES = {"passive": ("passive",), "active": ("active", "gerund")}  # forms that take the same phrases
SPEECH = "speech"
REFLEXIVE_SPEECH = "reflexive_speech"  # those of its clauses that have `sie`
CLASSES = ("place", "thing", "person", "abstract")  # of the heads of phrases that may be places
RELATED, RELATED_CLAUSES = "related", "related_clauses"  # the ranking gives these to nouns and adjectives
CONFIDENT = "confident"  # its WHAT is a frame
SURE = 0.8  # the confidence from which a clause counts as confident
OF_TREES = ("governed", "modifier", "core", "subject", "personal", "adjacent", "fronted", "plain")
SUMS = pl.Schema({"verb": pl.String, "sign": pl.String, "count": pl.Int64})
_TIMES = r"=([^=+)]*)$"  # an argument may have the mark too, as with clitics: =ni+np, prt(=go)

_sign = pl.col("sign")


def split(rows: pl.DataFrame, key: str) -> pl.DataFrame:
    """`key sign count`: the signs of all the rows that share a key."""
    cells = rows.select(key, sign=pl.col(COLUMN).cast(pl.String)).filter(_sign != NONE)
    if cells.is_empty():
        return cells.with_columns(count=pl.lit(0, pl.Int64))
    cell, distinct_cells = numbering.codes(cells["sign"])
    listed = wordlists.split(distinct_cells).take(cell)
    owner, keys = numbering.codes(cells[key])
    columns = [np.repeat(owner, listed.sizes), listed.numbers]
    pair, (pair_keys, pair_signs) = numbering.combinations(columns, [len(keys), len(listed.words)])
    found = pl.DataFrame({key: keys[pair_keys], "sign": listed.words[pair_signs], "count": np.bincount(pair)})
    found = found.filter(_sign != "")
    if not listed.words.str.contains("=", literal=True).any():
        return found
    times = _sign.str.extract(_TIMES).fill_null("1").cast(pl.UInt32, strict=False)
    found = found.with_columns(name=_sign.str.replace(_TIMES, ""), times=times)
    if found["times"].has_nulls():
        wrong = found.filter(pl.col("times").is_null())["sign"].min()
        raise InputError(f"the sign {wrong!r} has no whole number after =; mend it, or delete the column {COLUMN}")
    return numbering.add_up(found.select(key, sign="name"), found["count"] * found["times"])


def spell(sums: pl.DataFrame, key: str) -> pl.DataFrame:
    """The cell of each key, from what `split` gives."""
    cells = sums.sort("sign").group_by(key).agg(pl.format("{}={}", "sign", "count").str.join(" "))
    return cells.rename({"sign": COLUMN})


def add(sums: Iterable[pl.DataFrame]) -> pl.DataFrame:
    rows = pl.concat([SUMS.to_frame(), *sums])
    return numbering.add_up(rows.select("verb", "sign"), rows["count"])


def count(rows: pl.DataFrame) -> pl.DataFrame:
    """SUMS: how often each verb has each sign. `rows` is a dictionary, or has one row for each clause."""
    if COLUMN not in rows:
        return SUMS.to_frame()
    found = split(rows, "verb")
    is_form = found["sign"].str.contains(f"^({'|'.join(FORMS)})({BEFORE}|:|$)")
    parts = _sign.str.splitn(":", 2).struct
    forms = found.filter(is_form).with_columns(verb=parts[1].fill_null(pl.col("verb")), sign=parts[0])
    return pl.concat([found.filter(~is_form), add([forms])])


def count_confident(selections: pl.DataFrame) -> pl.DataFrame:
    """SUMS: the clauses of each frame whose confidence is high."""
    if "confidence" not in selections:
        return SUMS.to_frame()
    sure = selections.filter(pl.col("confidence") >= SURE)
    counted = numbering.add_up(sure.select("verb", "frame"), sure["count"].round() if "count" in sure else None)
    return counted.filter(~frames.has(frames.SPEECH)).select(
        "verb", sign=f"{CONFIDENT}:" + pl.col("frame"), count="count"
    )


def are_of_trees(sums: pl.DataFrame) -> pl.Series:
    return sums["sign"].str.contains(f"^({'|'.join(OF_TREES)}):")


class Counts(NamedTuple):
    """A dictionary, and its verbs' signs."""

    frames: pl.DataFrame  # `verb frame count`
    signs: pl.DataFrame  # SUMS


def set_speech_apart(counts: pl.DataFrame, sums: pl.DataFrame) -> Counts:
    """Direct speech takes the place of a complement that is not known, so its clauses are signs and have no frame."""
    is_speech = frames.has(frames.SPEECH)
    spoken = counts.filter(is_speech).with_columns(pl.col("count").round().cast(pl.Int64)).filter(pl.col("count") > 0)
    if spoken.height:
        log.info(f"{spoken['count'].sum():,} clauses report direct speech, and count as signs only")
    kinds = {SPEECH: spoken, REFLEXIVE_SPEECH: spoken.filter(frames.has("sie"))}
    found = [rows.select("verb", sign=pl.lit(kind), count="count") for kind, rows in kinds.items()]
    is_known = _sign.is_in(list(kinds))
    return Counts(counts.filter(~is_speech), pl.concat([sums.filter(~is_known), add([sums.filter(is_known), *found])]))


def attach(dictionary: pl.DataFrame, sums: pl.DataFrame) -> pl.DataFrame:
    """A dictionary with each verb's signs on its first row."""
    rows = dictionary.join(spell(sums, "verb"), on="verb", how="left", maintain_order="left")
    return rows.with_columns(pl.when(pl.col("verb").is_first_distinct()).then(COLUMN).fill_null(NONE).alias(COLUMN))
