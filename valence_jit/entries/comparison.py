"""What a gold dictionary lacks, and what it has that the corpus never showed."""

import logging

import polars as pl

from valence_jit.entries import entry as entries
from valence_jit.errors import InputError
from valence_jit.tables import decisions, table
from valence_jit.tables.gold import match

log = logging.getLogger(__name__)


def find_differences(
    dictionary: pl.DataFrame, gold: pl.DataFrame, *, counts: pl.DataFrame | None = None
) -> pl.DataFrame:
    """A frame is new if the corpus shows it, the dictionary has it and the gold does not."""
    found = entries.check(dictionary).drop("status", decisions.LEFT_OUT, strict=False)
    gold = match(gold, found)
    if found.height and found.join(gold, on="verb", how="semi").is_empty():
        raise InputError("the gold shares no verb with the input; check its language and lemmas")
    shown = pl.col("count") > 0
    status = (
        pl.when(pl.col("verb").is_in(gold["verb"].implode())).then(pl.lit("new frame")).otherwise(pl.lit("new verb"))
    )
    new = found.filter(shown).join(gold, on=table.DICTIONARY, how="anti").select(status.alias("status"), pl.all())
    strengths = [column for column in ("score", "count") if column in new]
    new = new.sort("status", *strengths, "verb", "frame", descending=[False, *(True for _ in strengths), False, False])
    seen = (found if counts is None else table.dictionary(counts)).filter(shown)
    unseen = gold.join(seen, on=table.DICTIONARY, how="anti", maintain_order="left").select(
        pl.lit("unseen").alias("status"), "verb", "frame", count=0
    )
    log.info(f"{new.height:,} frames are not in the gold; {unseen.height:,} of its {gold.height:,} are unseen")
    return pl.concat([new, unseen], how="diagonal_relaxed")
