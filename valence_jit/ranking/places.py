"""Which kinds of place a Polish verb takes, as Walenty has them: where (locat), where to (adl), where from (abl), and
which way (perl). Small trees decide, from the shares of the verb's phrases and the classes of their heads.
"""

import json
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.languages import polish
from valence_jit.learning import boosting
from valence_jit.tables import frames, signs

BUNDLED = Path(__file__).parents[1] / "models" / "places.json"
KINDS = list(polish.PLACES)
PREFIXES = ("wy", "od", "przy", "prze", "do", "po", "za", "na", "roz", "u", "w", "z", "s", "o")
ROOT = 5  # last letters that verbs with one root share: wybiec, przybiec
PRIOR_CLAUSES = 5  # with no phrase of place, added to each verb's own
LEAST_SHARE = 0.03  # of the places of one kind, for a preposition to be listed among them
WELL_SEEN = 30  # clauses; a lemma with fewer must show a place in two ways, since tęsknić za domem looks like one
LEMMA_SHARE = 0.5  # of the verb's share of such phrases, for the verb with or without się to take them

_KIND_OF = {argument: kind for kind, arguments in polish.PLACES.items() for argument in arguments}
_LEMMA = ["verb", "is_reflexive"]
_argument, _count, _located = pl.col("argument"), pl.col("count"), pl.col("located")


def _count_heads(sums: pl.DataFrame) -> pl.DataFrame:
    """For each `verb` and `argument`: its heads of each class, and how many of them can say where, as `located`."""
    rows = sums.filter(pl.col("sign").str.contains(f"^({'|'.join(signs.CLASSES)}):"))
    parts = pl.col("sign").str.splitn(":", 2).struct
    rows = rows.select("verb", "count", name=parts[0], argument=parts[1])
    rows = rows.group_by("verb", "argument").agg(
        (_count * (pl.col("name") == name)).sum().alias(name) for name in signs.CLASSES
    )
    things = pl.col("thing") * (_argument != "np(inst)")  # iść drogą, but pisać piórem
    persons = pl.col("person") * _argument.is_in(polish.LANGUAGE.places_of_persons)  # iść do ojca, but czekać na ojca
    return rows.with_columns(located=pl.col("place") + things + persons, headed=pl.sum_horizontal(signs.CLASSES))


def describe(counts: signs.Counts) -> tuple[pl.DataFrame, dict[str, np.ndarray]]:
    """Each `verb` with each `kind`, and their features."""
    heads = _count_heads(counts.signs).with_columns(kind=_argument.replace_strict(_KIND_OF, default="adverb"))
    by_kind = heads.group_by("verb", "kind").agg(
        pl.sum(*signs.CLASSES, "located"),
        variety=(pl.col("place") > 0).sum(),
        beside_commonest=_located.sum()
        - _located.max(),  # a place comes with many prepositions, and an object with one
    )
    shares = {name: (_count * frames.has(name)).sum() / _count.sum() for name in ("np(acc)", "sie", "adv")}
    verbs = counts.frames.group_by("verb").agg(total=_count.sum(), **shares).fill_nan(0)
    spoken = counts.signs.filter(sign=signs.SPEECH).select("verb", spoken="count")  # they have signs, and no frames
    verbs = verbs.join(spoken, on="verb", how="left").fill_null(0).sort("verb")
    verbs = verbs.with_columns(pl.col("total") + pl.col("spoken"), pl.col("spoken") / (pl.col("total") + 1))
    rows = verbs.join(pl.DataFrame({"kind": [*KINDS, "adverb"]}), how="cross", maintain_order="left_right")
    rows = rows.join(by_kind, on=["verb", "kind"], how="left", maintain_order="left").fill_null(0)
    total, verb = pl.col("total") + PRIOR_CLAUSES, pl.col("verb")
    rows = rows.with_columns(
        pl.col(*signs.CLASSES, "located", "beside_commonest") / total, trust=1 - PRIOR_CLAUSES / total
    )
    stems = pl.Series([languages.aspect_stem(each) for each in verbs["verb"]]).gather(rows["verb"].rle_id())
    rows = rows.with_columns(stem=stems, root=verb.str.tail(ROOT), start=verb.str.head(3))
    features = rows.select(
        pl.exclude("verb", "kind", "stem", "root", "start", "trust"),
        *(pl.col("kind").eq(kind).alias(f"is {kind}") for kind in KINDS),
        *(verb.str.starts_with(prefix).alias(f"starts with {prefix}") for prefix in PREFIXES),
        *(
            (pl.col(name).sum().over(group, "kind") / (pl.sum("trust").over(group, "kind") + 0.1)).alias(
                f"{name} of {group}"
            )
            for group in ("stem", "root", "start")
            for name in ("place", "located")
        ),
        any_place_of_root=pl.sum("place").over("root") / (pl.sum("trust").over("root") + 0.1),
    )
    values = {column.name: column.cast(pl.Float64).round(6).to_numpy() for column in features}
    for name in ("place", "located"):
        by_verb = values[name].reshape(verbs.height, len(KINDS) + 1)
        values |= {
            f"{name} of {kind}": by_verb[:, i].repeat(len(KINDS) + 1) for i, kind in enumerate([*KINDS, "adverb"])
        }
    is_kind = (rows["kind"] != "adverb").to_numpy()
    return rows.select("verb", "kind").filter(is_kind), {name: column[is_kind] for name, column in values.items()}


def _list_phrases(counts: signs.Counts, taken: pl.DataFrame) -> pl.DataFrame:
    """`verb kind argument`: the phrases that realise the kinds that are taken. An adverb goes with the commonest."""
    heads = _count_heads(counts.signs)
    phrases = heads.with_columns(kind=_argument.replace_strict(_KIND_OF, default=None)).join(taken, on=["verb", "kind"])
    phrases = phrases.filter(_located > 0, 2 * _located >= pl.col("headed"))  # not: dojść do wniosku
    phrases = phrases.with_columns(of_kind=_located.sum().over("verb", "kind"))
    phrases = phrases.filter(_located >= LEAST_SHARE * pl.col("of_kind"))
    commonest = phrases.sort("of_kind", "kind").unique("verb", keep="last").select("verb", "kind")
    return pl.concat([phrases.select("verb", "kind", "argument"), commonest.with_columns(argument=pl.lit("adv"))])


def find(counts: signs.Counts) -> pl.DataFrame:
    """`verb is_reflexive places`, with cells such as `adl: do+np(gen) 40, na+np(acc) 9; abl: z+np(gen) 12`."""
    learned = json.loads(BUNDLED.read_bytes())
    rows, features = describe(counts)
    taken = rows.filter(boosting.Ensemble(learned).score(features) >= learned["threshold"])
    seen = counts.frames.join(taken, on="verb", how="semi").with_columns(is_reflexive=frames.has("sie"))
    seen = frames.by_argument(seen.with_columns(total=_count.sum().over(_LEMMA), of_verb=_count.sum().over("verb")))
    seen = seen.group_by(*_LEMMA, "argument").agg(_count.sum().round().cast(pl.Int64), pl.first("total", "of_verb"))
    # A dictionary's `adv` may stand for the place, even if the corpus has no such adverb. Only those of place count.
    phrases = seen.select(*_LEMMA, "total", "of_verb").unique().join(_list_phrases(counts, taken), on="verb")
    seen = phrases.join(seen.drop("total", "of_verb"), on=[*_LEMMA, "argument"], how="left")
    adverbs = counts.signs.filter(sign="place:adv").select("verb", adverbs="count")
    seen = seen.join(adverbs, on="verb", how="left").fill_null(0).filter((_count > 0) | (_argument == "adv"))
    seen = seen.with_columns(
        count=pl.when(_argument == "adv").then(pl.min_horizontal("count", "adverbs")).otherwise(_count)
    )
    seen = seen.sort("count", "argument", descending=[True, False])
    uses = (_count * (_argument != "adv")).sum()
    kinds = seen.group_by(*_LEMMA, "kind").agg(
        pl.first("total", "of_verb"),
        uses=uses,
        variety=(_count > 0).sum(),
        cell=pl.format("{} {}", "argument", "count").str.join(", "),
    )
    share_in_verb = pl.sum("uses").over("verb", "kind") / pl.col("of_verb")
    kinds = kinds.filter(pl.col("uses") > 0, pl.col("uses") / pl.col("total") >= LEMMA_SHARE * share_in_verb)
    kinds = kinds.filter((pl.col("total") >= WELL_SEEN) | (pl.col("variety") > 1))
    kinds = kinds.sort("uses", "kind", descending=[True, False])
    return kinds.group_by(_LEMMA).agg(places=pl.format("{}: {}", "kind", "cell").str.join("; "))
