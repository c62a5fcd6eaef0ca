"""What an entry needs to know of a verb besides its frames. It stands on each row, so that rows can be cut out."""

import polars as pl

from valence_jit.ranking import places
from valence_jit.tables import frames, signs

SPEECH_SHARE = 0.05  # of a lemma's clauses; any verb follows a dash now and then
FEWEST_SPOKEN = 2

_count = pl.col("count")


def _count_sign(sums: pl.DataFrame, sign: str) -> pl.DataFrame:
    return sums.filter(sign=sign).group_by("verb").agg(_count.sum().alias(sign))


def add(dictionary: pl.DataFrame, counts: signs.Counts) -> pl.DataFrame:
    """`places speech passives`, if the counts have the signs of Polish text. The verb with `sie` has its own."""
    if not counts.signs["sign"].str.starts_with("sure:").any():
        return dictionary
    is_reflexive = frames.has("sie").alias("is_reflexive")
    lemmas = counts.frames.group_by("verb", is_reflexive).agg(clauses=_count.sum())
    rows = dictionary.with_columns(is_reflexive)
    for more in (lemmas, places.find(counts)):
        rows = rows.join(more, on=["verb", "is_reflexive"], how="left", maintain_order="left")
    for sign in (signs.SPEECH, signs.REFLEXIVE_SPEECH, "passive"):
        rows = rows.join(_count_sign(counts.signs, sign), on="verb", how="left", maintain_order="left")
    reflexive = pl.col(signs.REFLEXIVE_SPEECH).fill_null(0)
    spoken = pl.when("is_reflexive").then(reflexive).otherwise(pl.col(signs.SPEECH) - reflexive)
    is_usual = (spoken >= FEWEST_SPOKEN) & (spoken >= SPEECH_SHARE * pl.col("clauses").fill_null(0))
    return rows.select(
        *dictionary.columns, "places", speech=pl.when(is_usual).then(spoken), passives=pl.col("passive").fill_null(0)
    )
