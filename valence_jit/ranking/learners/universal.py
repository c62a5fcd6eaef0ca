"""A ranking that knows no language: shares, lifts, the kinds of phrases, and what the treebank says of them.

A verb's candidates are the frames that it was seen with, and their shorter forms, which lack some obliques.
No feature names an argument.
"""

import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from valence_jit.learning import Section, boosting
from valence_jit.ranking import decision
from valence_jit.ranking.statistics import TRUSTED
from valence_jit.tables import frames, signs

KIND = "universal"  # the `kind` of its section in a model
SUBJECTS = (frames.SUBJECT, "np(erg)")
OBJECTS = ("np(acc)", "np(abs)")
SUBJECT_SHARE = 0.2  # of all clauses, in which any other label must be the subject to count as one
MOST_OPTIONAL = 3  # arguments outside the core in a shorter form
LONGEST = 8  # a frame with more arguments outside the core has no shorter forms
ROUNDS = 150
DEPTH = 3  # deeper trees learn the habits of one dictionary
DAMPING = 0.01  # for each row, of the leaves' values: a small leaf holds the quirks of one language
FEATURES_PER_TREE = 0.6
THRESHOLD = 0.3
SMALL = 1e-4  # added to shares that divide
_PHRASES = {"prepositional": r"\+", "nominal": r"^np\(", "clausal": r"^(cp|ZE|BY|PZ|part)", "particle": r"^(prt|lvc)\("}
_OBLIQUE = r"\+|^adv$"  # only these may be left out of a frame
TrainingCorpus = tuple[signs.Counts, pl.DataFrame]  # a corpus and its gold
_PAIR = ["verb", "frame"]

_count, _total, _argument = pl.col("count"), pl.col("total"), pl.col("argument")


def _find_subjects(counts: signs.Counts) -> set[str]:
    """The labels of subjects: the usual two, and any that a treebank gives to many of its subjects."""
    marked = counts.signs.filter(pl.col("sign").str.starts_with("subject:")).group_by("sign").agg(pl.sum("count"))
    clauses = float(counts.frames["count"].sum())
    common = marked.filter(_count > SUBJECT_SHARE * clauses)["sign"]
    return {*SUBJECTS, *common.str.strip_prefix("subject:")}


def _shorten(frame: str, core: set[str]) -> Iterator[tuple[str, str, str]]:
    """The frame with each of its forms, and with its core."""
    arguments = frames.split(frame)
    optional = [argument for argument in arguments if re.search(_OBLIQUE, argument) and argument not in core]
    kept = [argument for argument in arguments if argument not in optional]
    sizes = range(min(len(optional), MOST_OPTIONAL + 1) if len(optional) <= LONGEST else 1)
    for some in [optional, *(some for size in sizes for some in itertools.combinations(optional, size))]:
        yield frame, frames.join([*kept, *some]), frames.join(kept)


def _compare(rows: pl.DataFrame, key: str, verbs: pl.DataFrame, column: str) -> pl.DataFrame:
    """Add the `share` of the verb's clauses, that of a `typical` verb, their `lift`, and the `spread` over verbs."""
    trust, share = pl.col("trust"), pl.col(column) / _total
    rows = rows.join(verbs, on="verb", maintain_order="left").with_columns(
        share=share,
        typical=((share * trust).sum().over(key) / verbs["trust"].sum()).round(9),
        spread=(trust.sum().over(key) / verbs["trust"].sum()).round(9),
    )
    return rows.with_columns(lift=(pl.col(column) + pl.col("typical")) / (_total + 1) / (pl.col("typical") + SMALL))


def _describe_arguments(counts: signs.Counts, verbs: pl.DataFrame) -> pl.DataFrame:
    rows = frames.by_argument(counts.frames).group_by("verb", "argument").agg(pl.sum("count"))
    rows = _compare(rows, "argument", verbs, "count")
    expected = _total * pl.col("typical")
    rows = rows.with_columns(
        excess=(_count - expected) / (expected + 1).sqrt(),
        # An argument keeps to its verbs, while an adjunct goes with any: depend on, but sleep in.
        selectivity=((_count * pl.col("lift").log()).sum().over("argument") / _count.sum().over("argument")).round(9),
    )
    for kind in signs.OF_TREES:
        own = counts.signs.filter(pl.col("sign").str.starts_with(f"{kind}:"))
        own = own.select("verb", _count.alias(kind), argument=pl.col("sign").str.strip_prefix(f"{kind}:"))
        rows = rows.join(own, on=["verb", "argument"], how="left").with_columns(
            pl.col(kind).fill_null(0) / (_count + 1)
        )
    return rows.drop("total", "trust")


def _measure_transitivity(counts: signs.Counts) -> pl.DataFrame:
    """The share of each verb's plain clauses that have an object, with one of each kind added."""
    plain = counts.signs.filter(pl.col("sign").str.starts_with("plain:"))
    is_object = pl.col("sign").str.strip_prefix("plain:").is_in(OBJECTS)
    share = (_count.filter(is_object).sum() + 1) / (_count.filter(~is_object).sum() + 2)
    return plain.group_by("verb").agg(transitivity=share)


def describe(counts: signs.Counts) -> tuple[pl.DataFrame, dict[str, np.ndarray]]:
    """The candidates as `verb frame count`, and their features."""
    seen = counts.frames.with_columns(_count.cast(pl.Float64))
    counts = counts._replace(frames=seen)
    subjects = _find_subjects(counts)
    core = {*subjects, *OBJECTS, "sie", "inf"}
    verbs = seen.group_by("verb").agg(total=_count.sum() + SMALL).with_columns(trust=_total / (_total + TRUSTED))
    forms = [form for frame in seen["frame"].unique() for form in _shorten(frame, core)]
    rows = seen.join(pl.DataFrame(forms, ["frame", "form", "core"], orient="row"), on="frame")
    rows = rows.group_by("verb", "form", "core").agg(
        _count.filter(pl.col("frame") == pl.col("form")).sum(), inside=_count.sum(), longer=pl.len()
    )
    rows = _compare(rows.rename({"form": "frame"}), "frame", verbs, "inside")
    inside = pl.col("inside")
    rows = rows.with_columns(
        exact_share=_count / _total,
        exact_in_longer=_count / (inside + SMALL),
        share_of_core=inside.max().over("verb", "core") / _total,
        share_in_core=inside / (inside.max().over("verb", "core") + SMALL),
        place=inside.rank("min", descending=True).over("verb"),
        exact_place=_count.rank("min", descending=True).over("verb"),
        length=frames.length(),
    )

    members = frames.by_argument(rows.select(_PAIR))
    kinds = {name: _argument.str.contains(pattern).sum() for name, pattern in _PHRASES.items()}
    kinds |= {"subject": _argument.is_in(subjects).sum(), "object": _argument.is_in(OBJECTS).sum()}
    by_kind = members.group_by(_PAIR).agg(count.alias(f"{name} phrases") for name, count in kinds.items())
    outside = members.filter(~_argument.is_in(core)).join(_describe_arguments(counts, verbs), on=["verb", "argument"])
    values = pl.exclude(*_PAIR, "argument")
    extremes = outside.group_by(_PAIR).agg(
        values.min().name.prefix("least "), pl.len().alias("outside the core"), pl.max("lift").alias("greatest lift")
    )
    rows = rows.join(by_kind, on=_PAIR, how="left").join(extremes, on=_PAIR, how="left").sort(_PAIR)
    # A verb that has an object in most of its plain clauses has mostly just left it out in the others.
    rows = rows.join(_measure_transitivity(counts), on="verb", how="left", maintain_order="left")
    has_complement = pl.sum_horizontal("object phrases", "clausal phrases") > 0
    transitivity = pl.col("transitivity")
    rows = rows.with_columns(transitivity=pl.when(has_complement).then(-1).otherwise(transitivity.fill_null(0.5)))
    features = rows.drop(*_PAIR, "core", "trust").cast(pl.Float32).fill_null(-1)
    return rows.select(*_PAIR, "count"), {f"universal:{column.name}": column.to_numpy() for column in features}


def _find_direction(feature: str) -> int:
    """More evidence never counts against a frame, in whatever language the trees learn."""
    if re.search("share|lift|excess|selectivity|inside|count|governed|least core|adjacent", feature):
        return 1
    return -1 if re.search("place|modifier|fronted", feature) else 0


def learn(languages: Sequence[Sequence[TrainingCorpus]], seed: int) -> Section:
    """Each language counts the same, however many corpora and verbs it has."""
    columns, truths, weights = [], [], []
    for sources in languages:
        for counts, gold in sources:
            rows, features = describe(counts)
            is_listed = rows["verb"].is_in(gold["verb"].implode()).to_numpy()
            right = rows.join(gold.select(*_PAIR, truth=True), on=_PAIR, how="left", maintain_order="left")["truth"]
            columns.append(np.array(list(features.values()))[:, is_listed])
            truths.append(right.is_not_null().to_numpy()[is_listed])
            weights.append(np.full(is_listed.sum(), 1 / max(truths[-1].sum(), 1) / len(sources)))
    truth, weight = np.concatenate(truths), np.concatenate(weights)
    settings = {
        "max_depth": DEPTH,
        "monotone_constraints": list(map(_find_direction, features)),
        "lambda_l2": DAMPING * len(truth),
        "feature_fraction": FEATURES_PER_TREE,
    }
    grown = boosting.grow(np.hstack(columns), truth, weight / weight.mean(), ROUNDS, seed, **settings)
    return {"kind": KIND} | boosting.write(grown, features) | decision.Rule(THRESHOLD, THRESHOLD, {}).write()


def score(counts: signs.Counts, learned: Section) -> pl.DataFrame:
    """`verb frame count score` for every candidate."""
    rows, features = describe(counts)
    return rows.with_columns(score=boosting.Ensemble(learned).score(features).round(4))
