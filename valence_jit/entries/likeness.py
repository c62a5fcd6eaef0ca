"""Which verbs are used alike: the cosine of their positive PMI with slots, and with slots filled by a word."""

import numpy as np
import polars as pl

from valence_jit.tables import frames, numbering, wordlists

SMOOTHING = 0.75  # the power of a feature's count in PMI; rare features would otherwise count for too much
SHARED = 5  # features that are named


def count_features(rows: pl.DataFrame) -> pl.DataFrame:
    """`verb feature count`, from clauses. A feature is an argument, alone or with its head. A name is no feature."""
    verb, verbs = numbering.codes(rows["verb"])
    found = []
    for cells in (rows["heads"].cast(pl.String).fill_null(""), rows["frame"].str.replace_all(",", " ")):
        words, features, sizes = wordlists.split(cells)
        pair, (owners, used) = numbering.combinations([np.repeat(verb, sizes), words], [len(verbs), len(features)])
        found.append(pl.DataFrame({"verb": verbs[owners], "feature": features[used], "count": np.bincount(pair)}))
    is_telling = ~pl.col("feature").str.contains(r"^-?$|:$|:\p{Lu}|^sie:")
    return pl.concat(found).filter(is_telling, pl.col("feature") != frames.SUBJECT)


def find_similar(counts: pl.DataFrame, verb: str) -> pl.DataFrame:
    """`verb similarity shared` for the other verbs that share anything with it, the most alike first."""
    count, weight = pl.col("count"), pl.col("weight")
    spread = counts.group_by("feature").agg(share=count.sum() ** SMOOTHING)
    spread = spread.with_columns(pl.col("share") / pl.sum("share"))
    rows = counts.join(spread, on="feature")
    # A pair that was seen once is half believed.
    rows = rows.with_columns(weight=(count / count.sum().over("verb") / pl.col("share")).log() * count / (count + 1))
    rows = rows.filter(weight > 0).with_columns(weight / weight.pow(2).sum().sqrt().over("verb"))
    own = rows.filter(verb=verb).select("feature", own="weight")
    products = rows.filter(pl.col("verb") != verb).join(own, on="feature").with_columns(weight * pl.col("own"))
    products = products.sort(weight.round(9), "feature", descending=[True, False])
    found = products.group_by("verb").agg(
        similarity=weight.sum().round(4), shared=pl.col("feature").head(SHARED).str.join(" ")
    )
    return found.sort("similarity", "verb", descending=[True, False])
