"""The words that are typical of each slot, and the phrases that come with a verb without being its arguments."""

import re
from typing import NamedTuple

import polars as pl

from valence_jit import languages
from valence_jit.entries.fillers import LEMMA, SLOT, Fillers
from valence_jit.tables import formulas, frames, spans
from valence_jit.tables.frames import IS_REFLEXIVE

HEADS = 5  # lemmas that are listed for a slot
CANDIDATES = 30  # its commonest, among which they are chosen
FEW_PHRASES = 20  # in a slot with more, a lemma that was seen once is not typical, and is often a misreading
NAME = "(name)"  # stands for all names
NAME_SHARE = 0.25  # of a word's uses as a subject; if it is a name so often elsewhere, it is one there too
FIXED_SHARE = 0.2  # of a slot's phrases, for one lemma to make a fixed expression
FIXED_COUNT = 10
FIXED_USES = 50  # that show how it is written
ADJUNCT_SHARE = 0.05  # of the verb's clauses, for a phrase that is no argument to be mentioned
ADJUNCT_COUNT = 3
MOSTLY = 0.6  # of a slot's phrases; if so many are adjuncts by their heads, the slot is no argument
PRIOR_HEADS = 2  # as usual for the argument, added to a slot's own persons and things

_PRONOUNS = [pronoun for language in languages.KNOWN for pronoun in language.pronouns]
_head, _count, _argument = pl.col("head"), pl.col("count"), pl.col("argument")
_is_name = _head.str.contains(r"^\p{Lu}") & ~_head.is_in(_PRONOUNS)


class Words(NamedTuple):
    """What some verbs' clauses show."""

    slots: pl.DataFrame  # SLOT, the commonest `head`s with their `count`, the slot's `total`, and `is_fixed`
    totals: pl.DataFrame  # `argument head everywhere`; a name has the argument NAME, and is in lower case
    persons: pl.DataFrame  # SLOT, its heads that are `persons`, and all that are `classed`
    adjuncts: pl.DataFrame  # LEMMA, and the cell `adjuncts`
    adjunct_uses: pl.DataFrame  # `verb frame`, and the cell `adjunct_uses`
    uses: pl.DataFrame  # SLOT, a fixed `head`, and the `row` of a clause that has it


def _list_slots(dictionary: pl.DataFrame) -> pl.DataFrame:
    return frames.by_argument(dictionary.select("verb", "frame", is_reflexive=IS_REFLEXIVE))


def _write_cells(rows: pl.DataFrame, keys: list[str], value: str, name: str) -> pl.DataFrame:
    """Such as `np(acc): wino; np(dat): gość`, in the order of the rows."""
    cell = pl.format("{}: {}", "argument", value).str.join("; ")
    return rows.drop_nulls(value).group_by(keys).agg(cell.alias(name))


def _find_forms(uses: pl.DataFrame) -> pl.DataFrame:
    """How each fixed expression is said: z rąk. Most of its uses must start so, or it is not fixed."""
    texts = uses.select("spans", formulas.unguard_text(pl.col("sentence", "word")), "head", frame="argument")
    forms = []
    for cell, (sentence, argument, head) in zip(
        spans.make_marks(texts), texts.select("sentence", "frame", "head").rows(), strict=True
    ):
        marks = [mark for mark in spans.read_marks(cell, sentence) if mark[2] == argument]
        words = re.findall(r"\w+", sentence[marks[0][0] : marks[0][1]].lower()) if marks else []
        words = words[: 1 + argument.count("+") + argument.count("_")]
        forms.append(" ".join(words) if words and words[-1][0] == head[0] else None)
    found = uses.with_columns(form=pl.Series(forms, dtype=pl.String), total=pl.len().over(*SLOT, "head")).drop_nulls(
        "form"
    )
    found = found.group_by(*SLOT, "head", "form", "total").len()
    return found.filter(2 * pl.col("len") > pl.col("total")).select(*SLOT, "head", "form")


def _list_adjuncts(clauses: pl.DataFrame, fillers: Fillers, dictionary: pl.DataFrame) -> pl.DataFrame:
    """Frequent phrases that are in no frame, and those of a frame that are adjuncts by their heads."""
    counts = clauses.group_by("verb", "frame").len("count").with_columns(is_reflexive=IS_REFLEXIVE)
    counts = frames.by_argument(counts.with_columns(total=_count.sum().over(LEMMA)))
    counts = counts.group_by(SLOT).agg(_count.sum(), pl.first("total"))
    is_oblique = _argument.str.contains(r"\+|^adv$|^np\((dat|inst)\)$")  # any other is a misreading
    frequent = counts.filter(is_oblique, _count >= ADJUNCT_COUNT, _count >= ADJUNCT_SHARE * pl.col("total"))
    false = fillers.uses.group_by("slot").agg(pl.mean("is_adjunct")).filter(pl.col("is_adjunct") >= MOSTLY)
    listed = _list_slots(dictionary)
    false_slots = counts.join(fillers.slots[false["slot"]].join(listed, on=SLOT, how="semi"), on=SLOT, how="semi")
    found = pl.concat([frequent.join(listed, on=SLOT, how="anti"), false_slots])
    return _write_cells(found.sort("count", "argument", descending=[True, False]), LEMMA, "count", "adjuncts")


def _count_adjunct_uses(clauses: pl.DataFrame, fillers: Fillers, dictionary: pl.DataFrame) -> pl.DataFrame:
    """The clauses of each frame in which an argument is filled by nothing but an adjunct."""
    uses = fillers.uses.filter(pl.col("clause").is_in(pl.col("clause").filter("is_adjunct").implode()))
    uses = uses.group_by("clause", "slot").agg(pl.all("is_adjunct")).filter("is_adjunct")
    rows = clauses.select("verb", "frame")[uses["clause"]].with_columns(fillers.slots["argument"][uses["slot"]])
    rows = rows.group_by(pl.all()).len("count").join(dictionary, on=["verb", "frame"], how="semi")
    return _write_cells(rows.sort("argument"), ["verb", "frame"], "count", "adjunct_uses")


def count(clauses: pl.DataFrame, fillers: Fillers, dictionary: pl.DataFrame) -> Words:
    """`clauses` are all those of some verbs, whether their frames are in the dictionary or not."""
    counts = fillers.count_heads(pl.col("is_sure") & ~pl.col("is_adjunct"))
    persons = (
        counts.drop_nulls("class")
        .group_by(SLOT)
        .agg(persons=(_count * (pl.col("class") == "person")).sum(), classed=_count.sum())
    )
    names = counts.filter(_is_name).group_by(_head.str.to_lowercase()).agg(everywhere=_count.sum())
    counts = counts.with_columns(
        head=pl.when(_is_name).then(pl.lit(NAME)).otherwise(_head), total=_count.sum().over("slot")
    )
    counts = counts.filter(~_head.is_in(_PRONOUNS))
    counts = counts.group_by("slot", "head").agg(_count.sum(), pl.first(*SLOT, "total", "phrase", "class"))
    totals = counts.group_by("argument", "head").agg(everywhere=_count.sum())
    totals = pl.concat([totals, names.select(pl.lit(NAME).alias("argument"), pl.all())])

    slots = counts.join(_list_slots(dictionary), on=SLOT, how="semi").filter(
        (_count > 1) | (pl.col("total") <= FEW_PHRASES)
    )
    slots = slots.sort("count", "head", descending=[True, False]).filter(
        pl.int_range(pl.len()).over("slot") < CANDIDATES
    )
    is_phrase = _argument.str.contains("np") & (_argument != frames.SUBJECT) & pl.col("class").ne_missing("person")
    is_frequent = (_count >= FIXED_COUNT) & (_count >= FIXED_SHARE * pl.col("total"))
    slots = slots.with_columns(is_fixed=is_phrase & is_frequent & (_head != NAME))
    uses = fillers.uses.join(slots.filter("is_fixed"), on=["slot", "phrase"], maintain_order="left")
    uses = uses.filter(pl.int_range(pl.len()).over("slot", "phrase") < FIXED_USES)
    return Words(
        slots.select(*SLOT, "head", "count", "total", "is_fixed"),
        totals,
        persons,
        _list_adjuncts(clauses, fillers, dictionary),
        _count_adjunct_uses(clauses, fillers, dictionary),
        uses.select(*SLOT, "head", row=clauses["row"][uses["clause"]]),
    )


def add(parts: list[Words]) -> Words:
    found = Words(*(pl.concat(tables) for tables in zip(*parts, strict=True)))
    return found._replace(totals=found.totals.group_by("argument", "head").sum())


def _choose_heads(words: Words, quotes: pl.DataFrame) -> pl.DataFrame:
    """SLOT, `heads fixed`. Heads are in order of logDice, and one that was seen once comes after all others."""
    slots = words.slots.join(words.totals, on=["argument", "head"])
    # Marek at the start of a sentence may be read as a common noun. The same word elsewhere shows that it is a name.
    names = words.totals.filter(argument=NAME).select("head", as_name="everywhere")
    slots = slots.join(names, on="head", how="left")
    slots = slots.filter(
        (_argument != frames.SUBJECT) | (pl.col("as_name").fill_null(0) < NAME_SHARE * pl.col("everywhere"))
    )
    slots = slots.join(_find_forms(words.uses.join(quotes, on="row")), on=[*SLOT, "head"], how="left")
    dice = 2 * _count / (pl.col("total") + pl.col("everywhere"))
    slots = slots.sort(_count > 1, dice, "count", "head", descending=[True, True, True, False])
    return slots.group_by(SLOT).agg(heads=_head.head(HEADS).str.join(", "), fixed=pl.col("form").drop_nulls().first())


def spell(dictionary: pl.DataFrame, words: Words, quotes: pl.DataFrame) -> pl.DataFrame:
    """`heads fixed persons adjuncts adjunct_uses` for each row. `quotes` has the sentences of the `uses`."""
    usual = words.persons.group_by("argument").agg(usual=pl.sum("persons") / pl.sum("classed"))
    members = _list_slots(dictionary).join(_choose_heads(words, quotes), on=SLOT, how="left")
    members = members.join(usual, on="argument", how="left").join(words.persons, on=SLOT, how="left")
    share = (pl.col("persons").fill_null(0) + PRIOR_HEADS * pl.col("usual")) / (
        pl.col("classed").fill_null(0) + PRIOR_HEADS
    )
    members = members.with_columns(persons=pl.when(_argument.str.contains("np")).then(share.round(2))).sort("argument")
    rows = dictionary.select("verb", "frame", is_reflexive=IS_REFLEXIVE)
    for name in ("heads", "fixed", "persons"):
        rows = rows.join(
            _write_cells(members, ["verb", "frame"], name, name),
            on=["verb", "frame"],
            how="left",
            maintain_order="left",
        )
    rows = rows.join(words.adjuncts, on=LEMMA, how="left", maintain_order="left")
    rows = rows.join(words.adjunct_uses, on=["verb", "frame"], how="left", maintain_order="left")
    return rows.select(formulas.inert(pl.exclude(*LEMMA, "frame")))
