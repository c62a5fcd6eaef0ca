"""Each part of speech is ranked by itself. A noun or an adjective gets the clauses of its related verbs as signs."""

import polars as pl

from valence_jit import languages
from valence_jit.tables import frames, governors, signs


def name_stage(pos: str) -> str:
    """Of its part in a model."""
    return "rank" if pos == governors.VERB else f"rank-{pos}"


def list_present(dictionary: pl.DataFrame) -> list[str]:
    present = set(dictionary.select(governors.POS.unique()).to_series())
    return [pos for pos in governors.ALL if pos in present]


def _count_related(dictionary: pl.DataFrame, pos: str) -> pl.DataFrame:
    """Tęsknota gets `related:za+np(inst)` for each clause of tęsknić za, and `related_clauses` for them all."""
    keys = governors.keep(dictionary, [governors.VERB, pos])["verb"].unique(maintain_order=True).to_list()
    pairs = languages.pair_relatives(keys, languages.guess_from_verbs(keys))
    clauses = dictionary.join(governors.keep(pairs, [pos]).select(verb="relative"), on="verb", how="semi")
    arguments = frames.by_argument(clauses).select("verb", "count", sign=f"{signs.RELATED}:" + pl.col("argument"))
    counted = pl.concat([arguments, clauses.select("verb", "count", sign=pl.lit(signs.RELATED_CLAUSES))])
    counted = counted.group_by("verb", "sign").agg(pl.col("count").sum().round().cast(pl.Int64))
    found = governors.take(pairs, pos).join(counted, left_on="relative", right_on="verb")
    return signs.add([found.select("verb", "sign", "count")])


def take(counts: signs.Counts, pos: str) -> signs.Counts:
    """Those of one part of speech, with bare lemmas."""
    own = signs.Counts(governors.take(counts.frames, pos), governors.take(counts.signs, pos))
    if pos == governors.VERB:
        return own
    return own._replace(signs=pl.concat([own.signs, _count_related(counts.frames, pos)]))
