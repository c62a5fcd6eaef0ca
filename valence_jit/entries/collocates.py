"""The words that are typical of each slot, and the phrases that come with a verb without being its arguments.

The verb with `sie` is counted apart from the verb without it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from valence_jit import languages
from valence_jit.forests.phrases import split_cells
from valence_jit.tables import formulas, frames, spans

HEADS = 5  # lemmas that are listed for a slot
CANDIDATES = 30  # its commonest, among which they are chosen
FEW_PHRASES = 20  # in a slot with more, a lemma that was seen once is not typical, and is often a misreading
NAME = "(name)"  # stands for all names
FIXED_SHARE = 0.2  # of a slot's phrases, for one lemma to make a fixed expression
FIXED_COUNT = 10
FIXED_USES = 50  # that show how it is written
ADJUNCT_SHARE = 0.05  # of the verb's clauses
ADJUNCT_COUNT = 3
HEADLESS = ("sie", "ZE", "BY", "PZ")
SLICE = 100_000  # clauses whose phrases are listed at a time

_PRONOUNS = [pronoun for language in languages.KNOWN for pronoun in language.pronouns]
VERB = ["verb", "is_reflexive"]
_SLOT = [*VERB, "argument"]
_lemma, _count, _argument = pl.col("lemma"), pl.col("count"), pl.col("argument")
IS_REFLEXIVE = frames.has("sie")


class Words(NamedTuple):
    """What some verbs' clauses show."""

    slots: pl.DataFrame  # _SLOT, the commonest `lemma`s with their `count`, the slot's `total`, and `is_fixed`
    totals: pl.DataFrame  # `argument lemma everywhere`
    adjuncts: pl.DataFrame  # VERB, and the cell `adjuncts`
    uses: pl.DataFrame  # _SLOT, a fixed `lemma`, and the `row` of a clause that has it


def _list_heads(selections: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """_SLOT, `lemma` and `row` for each phrase that is an argument of its clause's frame, a slice at a time."""
    parts = pl.col("phrase").str.splitn(":", 2).struct
    is_argument = pl.col("members").str.contains("," + _argument + ",", literal=True)
    is_name = _lemma.str.contains(r"^\p{Lu}") & ~_lemma.is_in(_PRONOUNS)
    for first in range(0, max(selections.height, 1), SLICE):
        rows = selections[first : first + SLICE]
        rows = rows.select(
            "verb",
            "row",
            is_reflexive=IS_REFLEXIVE,
            members="," + pl.col("frame") + ",",
            phrase=split_cells(rows["heads"]),
        )
        rows = rows.explode("phrase").with_columns(argument=parts[0], lemma=parts[1])
        rows = rows.filter(_lemma != "", ~_argument.is_in(HEADLESS), is_argument)
        yield rows.select(*_SLOT, "row", lemma=pl.when(is_name).then(pl.lit(NAME)).otherwise(_lemma))


def _list_uses(selections: pl.DataFrame, fixed: pl.DataFrame) -> pl.DataFrame:
    """The first clauses of each fixed expression."""
    lemmas = fixed["lemma"].unique().to_list()
    likely = selections.join(fixed, on="verb", how="semi", maintain_order="left")
    likely = likely.filter(pl.col("heads").str.contains_any(lemmas)) if lemmas else likely
    uses = pl.concat(heads.join(fixed, on=[*_SLOT, "lemma"], how="semi") for heads in _list_heads(likely))
    return uses.filter(pl.col("row").rank("ordinal").over(*_SLOT, "lemma") <= FIXED_USES)


def _find_forms(uses: pl.DataFrame) -> pl.DataFrame:
    """How each fixed expression is mostly written: rolę. Phrases with no more words than their label needs count."""
    texts = uses.select("spans", formulas.unguard_text(pl.col("sentence", "word")), "argument")
    forms = []
    for cell, sentence, word, argument in texts.iter_rows():
        marks = [mark for mark in spans.list_marks(cell, sentence, word, [argument]) if mark[2] == argument]
        text = sentence[marks[0][0] : marks[0][1]].lower() if marks else ""
        forms.append(text if text and text.count(" ") <= argument.count("+") + argument.count("_") else None)
    found = uses.with_columns(form=pl.Series(forms, dtype=pl.String)).drop_nulls()
    return found.group_by(*_SLOT, "lemma").agg(pl.col("form").mode().min())


def _list_adjuncts(selections: pl.DataFrame, dictionary: pl.DataFrame) -> pl.DataFrame:
    counts = selections.group_by("verb", "frame").len("count").with_columns(is_reflexive=IS_REFLEXIVE)
    counts = frames.by_argument(counts.with_columns(total=_count.sum().over(VERB)))
    counts = counts.group_by(_SLOT).agg(_count.sum(), pl.first("total"))
    listed = frames.by_argument(dictionary.select("verb", "frame", is_reflexive=IS_REFLEXIVE))
    is_oblique = _argument.str.contains(r"\+|^adv$|^np\((dat|inst)\)$")  # any other is a misreading
    found = counts.filter(is_oblique, _count >= ADJUNCT_COUNT, _count >= ADJUNCT_SHARE * pl.col("total"))
    found = found.join(listed, on=_SLOT, how="anti").sort("count", "argument", descending=[True, False])
    return found.group_by(VERB).agg(adjuncts=pl.format("{}: {}", "argument", "count").str.join("; "))


def count(selections: pl.DataFrame, dictionary: pl.DataFrame) -> Words:
    """`selections` has all the clauses of some verbs, whether their frames are in the dictionary or not."""
    counts = pl.concat(heads.group_by(*_SLOT, "lemma").len("count") for heads in _list_heads(selections))
    counts = counts.group_by(*_SLOT, "lemma").agg(_count.cast(pl.Int64).sum())
    counts = counts.with_columns(total=_count.sum().over(_SLOT)).filter(~_lemma.is_in(_PRONOUNS))
    totals = counts.group_by("argument", "lemma").agg(everywhere=_count.sum())
    listed = frames.by_argument(dictionary.select("verb", "frame", is_reflexive=IS_REFLEXIVE))
    slots = counts.join(listed, on=_SLOT, how="semi").sort("count", "lemma", descending=[True, False])
    slots = slots.filter(pl.int_range(pl.len()).over(_SLOT) < CANDIDATES)
    slots = slots.filter((_count > 1) | (pl.col("total") <= FEW_PHRASES))
    is_phrase = _argument.str.contains("np") & (_argument != frames.SUBJECT) & (_lemma != NAME)
    slots = slots.with_columns(is_fixed=is_phrase & (_count >= FIXED_COUNT) & (_count >= FIXED_SHARE * pl.col("total")))
    uses = _list_uses(selections, slots.filter("is_fixed"))
    return Words(slots, totals, _list_adjuncts(selections, dictionary), uses)


def add(parts: list[Words]) -> Words:
    slots, totals, adjuncts, uses = (pl.concat(tables) for tables in zip(*parts, strict=True))
    return Words(slots, totals.group_by("argument", "lemma").sum(), adjuncts, uses)


def spell(dictionary: pl.DataFrame, words: Words, quotes: pl.DataFrame) -> pl.DataFrame:
    """`heads fixed adjuncts` for each row, such as `np(acc): wino, herbata; np(dat): gość`.

    Heads are in order of logDice, which compares a lemma's count in the slot with the slot's and its own. One that was
    seen once comes after all others. `quotes` has the sentences of the `uses`.
    """
    dice = 2 * _count / (pl.col("total") + pl.col("everywhere"))
    slots = words.slots.join(words.totals, on=["argument", "lemma"])
    slots = slots.join(_find_forms(words.uses.join(quotes, on="row")), on=[*_SLOT, "lemma"], how="left")
    slots = slots.with_columns(form=pl.when("is_fixed").then(pl.coalesce("form", "lemma")))
    slots = slots.sort(_count > 1, dice, "count", "lemma", descending=[True, True, True, False])
    slots = slots.group_by(_SLOT).agg(
        heads=_lemma.head(HEADS).str.join(", "), fixed=pl.col("form").drop_nulls().first()
    )
    rows = dictionary.select("verb", "frame", is_reflexive=IS_REFLEXIVE)
    members = frames.by_argument(rows).join(slots, on=_SLOT).sort("argument")
    cells = members.group_by("verb", "frame").agg(
        (_argument + ": " + pl.col(name)).str.join("; ").alias(name) for name in ("heads", "fixed")
    )
    rows = rows.join(cells, on=["verb", "frame"], how="left", maintain_order="left")
    rows = rows.join(words.adjuncts, on=VERB, how="left", maintain_order="left")
    return rows.select(formulas.inert(pl.col("heads", "fixed", "adjuncts").replace("", None)))
