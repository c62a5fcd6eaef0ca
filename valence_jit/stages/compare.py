"""List what a gold dictionary lacks, best first, and what it has that the corpus never showed: dictionary -> table.

The `status` column is `new frame`, `new verb` or `unseen`. Scores and examples are kept.

Usage:
  valence compare --gold=FILE [options] [FILE...]

Options:
  --gold=FILE    Your dictionary.
  --counts=FILE  The output of `prelim`. Without it, a frame that was filtered out of FILE counts as unseen too.
"""

import logging

import polars as pl

from valence_jit import entries, options, table
from valence_jit.errors import InputError

log = logging.getLogger(__name__)


def compare(dictionary: pl.DataFrame, gold: pl.DataFrame, *, counts: pl.DataFrame | None = None) -> pl.DataFrame:
    """A frame is new if the corpus shows it, the dictionary has it and the gold does not."""
    found, gold = entries.checked(dictionary).drop("status", strict=False), table.dictionary(gold)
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


def main(given: options.Options) -> None:
    counts = table.read_dictionary(given["--counts"]) if given["--counts"] else None
    table.write(compare(entries.read(given["FILE"]), table.read_dictionary(given["--gold"]), counts=counts))
