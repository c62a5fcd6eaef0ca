"""Which verbs are used alike: the cosine of their positive PMI with slots, and with slots filled by a word."""

import numpy as np
import polars as pl

from valence_jit.tables import frames, numbering, wordlists

SMOOTHING = 0.75  # the power of a feature's count in PMI; rare features would otherwise count for too much
HEAD_SHARE = 0.1  # of a slot's phrases, which a typical word is taken to head
TRUSTED = 100  # phrases with which a verb counts by half as a neighbour; a rare one is often alike by chance
AT_ONCE = 1000  # verbs that are compared with all the others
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


def _weigh(counts: pl.DataFrame) -> pl.DataFrame:
    """`verb feature weight`. The squares of a verb's weights add up to 1."""
    count, weight = pl.col("count"), pl.col("weight")
    spread = counts.group_by("feature").agg(share=count.sum() ** SMOOTHING)
    spread = spread.with_columns(pl.col("share") / pl.sum("share"))
    rows = counts.join(spread, on="feature")
    # A pair that was seen once is half believed.
    rows = rows.with_columns(weight=(count / count.sum().over("verb") / pl.col("share")).log() * count / (count + 1))
    return rows.filter(weight > 0).with_columns(weight / weight.pow(2).sum().sqrt().over("verb"))


def estimate_features(dictionary: pl.DataFrame) -> pl.DataFrame:
    """The same from a dictionary, in which a slot's typical words must stand for all its heads."""
    arguments = frames.by_argument(dictionary.select("verb", "frame", "count")).select(
        "verb", "count", feature="argument"
    )
    cells = pl.coalesce(pl.col("^heads$").cast(pl.String), pl.lit(""))
    slots = (
        dictionary.select("verb", "count", slot=cells.str.split("; ")).explode("slot").group_by("verb", "slot").sum()
    )
    parts = pl.col("slot").str.splitn(": ", 2).struct
    heads = slots.with_columns(argument=parts[0], head=parts[1].str.split(", ")).explode("head").drop_nulls("head")
    heads = heads.select("verb", count=HEAD_SHARE * pl.col("count"), feature=pl.format("{}:{}", "argument", "head"))
    rows = pl.concat([arguments, heads], how="vertical_relaxed").filter(pl.col("count") > 0)
    rows = rows.filter(pl.col("feature") != frames.SUBJECT, ~pl.col("feature").str.ends_with(":(name)"))
    return rows.group_by("verb", "feature").agg(pl.sum("count").round(6))


def list_nearest(counts: pl.DataFrame, verbs: pl.Series, most: int) -> dict[str, list[str]]:
    """For each of some verbs, those of them that are most like it. A rare one's cosine is discounted."""
    from scipy.sparse import csr_array

    rows = _weigh(counts).filter(pl.col("verb").is_in(verbs.implode())).sort("verb", "feature")
    (verb, names), (feature, features) = numbering.codes(rows["verb"]), numbering.codes(rows["feature"])
    weights = csr_array((rows["weight"].to_numpy().astype(np.float32), (verb, feature)), (len(names), len(features)))
    totals = counts.group_by("verb").agg(pl.sum("count"))
    own_totals = names.replace_strict(totals["verb"], totals["count"]).cast(pl.Float64)
    neighbours = weights.T * (own_totals / (own_totals + TRUSTED)).to_numpy().astype(np.float32)
    listed, found, most = names.to_list(), {}, min(most, len(names) - 1)
    for first in range(0, len(names) if most > 0 else 0, AT_ONCE):
        cosines = (weights[first : first + AT_ONCE] @ neighbours).toarray().round(5)
        np.fill_diagonal(cosines[:, first:], 0)
        for place, best in enumerate(np.argpartition(-cosines, most - 1)[:, :most]):
            ranked = sorted((-cosines[place, other], listed[other]) for other in best if cosines[place, other] > 0)
            found[listed[first + place]] = [name for _, name in ranked]
    return found


def find_similar(counts: pl.DataFrame, verb: str) -> pl.DataFrame:
    """`verb similarity shared` for the other verbs that share anything with it, the most alike first."""
    rows, weight = _weigh(counts), pl.col("weight")
    own = rows.filter(verb=verb).select("feature", own="weight")
    products = rows.filter(pl.col("verb") != verb).join(own, on="feature").with_columns(weight * pl.col("own"))
    products = products.sort(weight.round(9), "feature", descending=[True, False])
    found = products.group_by("verb").agg(
        similarity=weight.sum().round(4), shared=pl.col("feature").head(SHARED).str.join(" ")
    )
    return found.sort("similarity", "verb", descending=[True, False])
