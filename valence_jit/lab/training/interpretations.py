"""The costs of the interpretations of words: the paper's stop list, and how rare each noun's plural is."""

from collections import Counter
from itertools import product

import polars as pl

from valence_jit.parsers.polish import analyser
from valence_jit.parsers.polish.grammar import CASES
from valence_jit.parsers.polish.interpreter import COSTS
from valence_jit.parsers.polish.tags import word_class
from valence_jit.stages.emselect import emselect

LEAST = 4  # uses of a form in the corpus that earn it a place in the table
_VERBAL = {"fin", "praet", "impt", "imps", "inf", "pcon", "pant", "cond", "bedzie", "ger", "pact", "ppas"}
_INFLECTED = {
    "subst": "noun",
    "depr": "noun",
    "adj": "adjective",
    "adjc": "adjective",
    "adja": "adjective",
    "adjp": "adjective",
}
_INFLECTED |= dict.fromkeys(_VERBAL, "verb")
_UNINFLECTED = {"qub", "part", "adv", "conj", "comp", "interj"}  # the corpus and the analyser divide these differently
_NO_PARADIGM = ("brev", "frag", "pacta", "numcomp", "romandig")
MOST_CELLS = 6  # a noun whose form covers more does not inflect
UNINFLECTED_SHARE = 0.01  # such a word would otherwise explain any count
RARE_FORM = 0.1  # conditionals, and past forms with an ending of person, against plain past forms
UNUSUAL = 16  # how much rarer an interpretation is if it is labelled archaic, rare or dialectal
ITERATIONS = 6
TINY = 1e-9
TYPICAL_NOUNS = 1.5  # uses of an average noun, added to each noun's own
MOST_NUMBER_BITS = 5  # so that neither number is ruled out
FEWEST_USES = 5  # in the tagged corpus, of a verb that is in use
RIVAL_BITS = 4  # by which a form is at most rarer for one such verb than for its rival
LEAST_CHANGE = 1  # bits from the usual cost of a plural that earn a noun a place in the table


def _cells(tag: str) -> set[tuple[str, ...]]:
    """The cells of a paradigm that a tag covers, by class, number, case and person."""
    name, *fields = tag.replace("cond", "praet").split(":")
    kept = [f.split(".") for f in fields if set(f.split(".")) <= {"sg", "pl", "pri", "sec", "ter", *CASES}]
    return set(product([name], *kept[: 1 if name == "praet" else None]))


def _name_kind(name: str) -> str:
    return "uninflected" if name in _UNINFLECTED else name.replace("cond", "praet")


def _share_tags(tags: pl.Series, tagged: pl.DataFrame) -> list[float]:
    """For each of the analyser's tags, the share of a lemma's uses that it has, by the tags of a corpus."""
    cells: Counter[tuple[str, ...]] = Counter()
    totals: Counter[str | None] = Counter()
    for tag, count in tagged["tag"].value_counts().iter_rows():
        cells.update(dict.fromkeys(_cells(tag), count))
        totals[_INFLECTED.get(word_class(tag))] += count

    def share(tag: str) -> float:
        name = word_class(tag)
        part = _INFLECTED.get(name)
        if name in _NO_PARADIGM or (part == "noun" and len(_cells(tag)) > MOST_CELLS):
            return UNINFLECTED_SHARE
        if not part:
            return 1.0
        is_rare = name == "cond" or (name == "praet" and ":ter" not in tag)
        return (RARE_FORM if is_rare else 1) * (sum(cells[cell] for cell in _cells(tag)) + 0.5) / max(totals[part], 1)

    return list(map(share, tags))


def _estimate(forms: Counter[str], tagged: pl.DataFrame) -> pl.DataFrame:
    """`form count lemma class estimate`. EM selection finds how common each lemma is, from all its forms."""
    words = pl.DataFrame(sorted(forms.items()), ["word", "count"], orient="row").with_columns(id=pl.int_range(pl.len()))
    found = analyser.interpretations(words.select("id", "word")).join(words, on="id", maintain_order="right_left")
    tags = found["tag"].unique()
    share = pl.col("tag").replace_strict(tags, _share_tags(tags, tagged))
    found = found.rename({"word": "form"}).with_columns(
        pl.col("tag").replace_strict(tags, list(map(word_class, tags))).alias("class"),
        share=pl.when("unusual").then(share / UNUSUAL).otherwise(share),
    )
    found = found.with_columns(part=pl.col("class").replace(_INFLECTED))
    found = found.group_by("form", "count", "lemma", "part", "class", maintain_order=True).agg(pl.max("share"))
    lemmas = found.group_by("form", "count", "lemma", "part", maintain_order=True).agg(weight=pl.sum("share"))
    chosen = emselect(lemmas, group="form", item=("lemma", "part"), keep_all=True, iterations=ITERATIONS).drop("count")
    found = found.join(chosen, on=["form", "lemma", "part"], maintain_order="left")
    estimate = pl.col("prob") * pl.col("share") / pl.col("share").sum().over("form", "lemma", "part")
    return found.select("form", "count", "lemma", "class", estimate=estimate)


def _level_rival_verbs(costs: pl.DataFrame, tagged: pl.DataFrame) -> pl.DataFrame:
    """Śmiał is of śmiać and of śmieć. Where both verbs are in use, they cost the same, and EM chooses by the frame.

    EM knows how common each is. If the costs said so again, the commoner verb would get the other's frames too.
    """
    cost = pl.col("cost")
    in_use = tagged.filter(pl.len().over("lemma") >= FEWEST_USES)["lemma"].unique()
    is_rival = pl.col("class").is_in(_VERBAL) & pl.col("lemma").is_in(in_use.implode())
    least = cost.filter(is_rival).min().over("form", "class")
    return costs.with_columns(cost=pl.when(is_rival, cost <= least + RIVAL_BITS).then(least).otherwise(cost))


def learn(forms: Counter[str], tagged: pl.DataFrame) -> pl.DataFrame:
    """`form lemma class cost`: -log2 P(interpretation | form), from the best one.

    It is the tagged corpus's counts for the form, with the estimate from the raw corpus's `forms` as one use more.
    """
    found = _estimate(forms, tagged).filter(pl.col("count") >= LEAST)
    uses = Counter(
        (form.lower(), lemma.lower(), _name_kind(name))
        for form, lemma, name in tagged.select("form", "lemma", "class").iter_rows()
    )
    rows = found.select("form", "lemma", "class").iter_rows()
    seen = pl.Series([uses[form, lemma.lower(), _name_kind(name)] for form, lemma, name in rows])
    found = found.with_columns(mass=seen + pl.col("estimate") + TINY)
    cost = (pl.col("mass").max().over("form") / pl.col("mass")).log(2).round().clip(0, COSTS.stopped).cast(pl.Int64)
    found = _level_rival_verbs(found.select("form", "lemma", "class", cost=cost), tagged)
    return found.filter(pl.col("cost") > 0).sort("form", "lemma", "class")


def learn_plurals(tagged: pl.DataFrame) -> pl.DataFrame:
    """`lemma cost`: log2 of the odds of a noun's singular against its plural, where those are not the usual ones."""
    is_plural = pl.col("tag").str.contains(":pl:")
    nouns = (
        tagged.filter(pl.col("class") == "subst")
        .group_by("lemma")
        .agg(plural=is_plural.sum(), singular=(~is_plural).sum())
    )
    usual = 1 / (1 + 2**COSTS.plural)
    odds = (pl.col("singular") + TYPICAL_NOUNS * (1 - usual)) / (pl.col("plural") + TYPICAL_NOUNS * usual)
    costs = nouns.select("lemma", cost=odds.log(2).clip(-MOST_NUMBER_BITS, MOST_NUMBER_BITS).round(1))
    return costs.filter((pl.col("cost") - COSTS.plural).abs() >= LEAST_CHANGE).sort("lemma")
