"""The signs that raw text gives, as in `tables/signs.py`: verb forms outside clauses, and kinds of heads."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.languages import polish
from valence_jit.parsers.polish import grammar, head_classes
from valence_jit.parsers.polish.kernels.best_readings import weigh_best_phrases
from valence_jit.tables import numbering, wordlists
from valence_jit.tables.frames import SUBJECT
from valence_jit.tables.signs import BEFORE, CLASSES, NONE

SURE = 0.95  # of a clause's weight; a phrase that has so much is in the clause whatever EM picks
PRONOUNS = ("ja", "ty", "on", "my", "wy", "siebie", "który", "kto", "co", "to", "nic", "coś", "ten")
HEADLESS = ("sie", "ZE", "BY", "PZ", "inf")  # their heads say nothing

_argument = pl.col("argument")


class Signs(NamedTuple):
    tokens: np.ndarray  # for each sign, the verb in whose cell it goes
    numbers: np.ndarray
    names: pl.Series  # by those numbers


def list_phrases(readings: np.ndarray, order: np.ndarray, phrases: np.ndarray, labels: list[str]) -> pl.DataFrame:
    """The phrases of each clause's best reading: its `token`, the `label`, `marker` and `lemma`, and if it `is_sure`.

    `order` sorts the readings by token. A clause whose readings differ in their verb is left out, since its signs
    could belong to either.
    """
    sizes = readings["phrase_count"].astype(np.int64)
    label = np.array([labels.index(each) for each in labels])
    has_marker = grammar.have_markers(labels)
    numbers, tokens, shares = weigh_best_phrases(readings, order, np.cumsum(sizes) - sizes, phrases, label, has_marker)
    slot, marker, lemma = (phrases[name][numbers] for name in ("slot", "marker", "lemma"))
    found = {"token": tokens, "label": slot, "marker": marker * has_marker[slot], "lemma": lemma}
    return pl.DataFrame(found | {"is_sure": shares >= SURE})


def spell_phrases(phrases: pl.DataFrame, labels: list[str], lemmas: pl.Series) -> pl.DataFrame:
    """`argument head` of each of those phrases, as text."""
    argument = lemmas.gather(phrases["marker"]) + pl.Series(labels).gather(phrases["label"])
    return pl.DataFrame({"argument": argument, "head": lemmas.gather(phrases["lemma"])})


def _name_signs(spelled: pl.DataFrame, models: Path) -> tuple[np.ndarray, pl.DataFrame]:
    """Each phrase's row in a table of its signs `if_sure`, `by_head` and `by_class`, and whether it `is_genitive`."""
    kind, own_class = pl.col("kind"), pl.col("class")
    is_manner = (_argument == "np(inst)") & pl.col("head").is_in(polish.MANNER_NOUNS.split())
    listed_kind = pl.when(is_manner).then(pl.lit("free")).otherwise(kind.fill_null("rare"))
    may_be_place = _argument.is_in([argument for own in polish.PLACES.values() for argument in own])
    is_telling = (may_be_place | ((_argument == "adv") & (own_class == "place"))) & own_class.is_in(CLASSES)
    described = head_classes.describe(spelled, models).select(
        "argument",
        pl.when(is_telling).then(own_class).fill_null(""),
        kind=pl.when(pl.col("head").is_in(PRONOUNS)).then(pl.lit("pronoun")).otherwise(listed_kind),
    )
    rows, distinct = numbering.distinct_rows(described)
    return rows, distinct.select(
        if_sure=pl.when(kind != "pronoun", _argument != "sie").then("sure:" + _argument),
        by_head=pl.when(~_argument.is_in([SUBJECT, *HEADLESS])).then(kind + ":" + _argument),
        by_class=pl.when(own_class != "").then(own_class + ":" + _argument),
        is_genitive=_argument == "np(gen)",
    )


def describe_phrases(
    phrases: pl.DataFrame, labels: list[str], lemmas: pl.Series, models: Path, negated: np.ndarray
) -> list[Signs]:
    """Under negation a genitive may be an accusative, so it is a sign of neither."""
    fields = {"label": len(labels), "marker": len(lemmas), "lemma": len(lemmas)}
    phrase, distinct = numbering.combinations([phrases[name].to_numpy() for name in fields], list(fields.values()))
    spelled = spell_phrases(pl.DataFrame(distinct, list(fields), orient="col"), labels, lemmas)
    rows, named = _name_signs(spelled, models)
    rows = rows[phrase]
    tokens = phrases["token"].to_numpy()
    is_shown = ~(named["is_genitive"].to_numpy()[rows] & np.isin(tokens, negated, kind="table"))
    found = []
    is_sure = is_shown & phrases["is_sure"].to_numpy()
    for column, is_wanted in (("if_sure", is_sure), ("by_head", is_shown), ("by_class", is_shown)):
        wanted = np.flatnonzero(is_wanted & named[column].is_not_null().to_numpy()[rows])
        found.append(Signs(tokens[wanted], rows[wanted], named[column].fill_null("")))
    return found


def describe_forms(forms: pl.DataFrame, sentences: np.ndarray, verbs: np.ndarray) -> Signs:
    """For what `forms.find` gives. A form's signs go with the first verb of its sentence."""
    sentence = sentences[forms["token"].to_numpy()]
    first = np.searchsorted(sentences[verbs], sentence).clip(max=len(verbs) - 1)
    forms = forms.with_columns(token=pl.Series(verbs[first], dtype=pl.Int32))
    forms = forms.filter(sentences[verbs[first]] == sentence)
    kind = pl.col("kind")
    kinds = [kind, kind + BEFORE + pl.col("phrase"), kind + BEFORE + pl.col("second")]
    found = pl.concat(forms.select("token", sign=each + ":" + pl.col("lemma")) for each in kinds).drop_nulls()
    return Signs(found["token"].to_numpy(), *numbering.codes(found["sign"]))


def make_cells(signs: list[Signs], verbs: np.ndarray) -> pl.Series:
    """The cell of each of the verbs, which are tokens in order."""
    offsets = np.cumsum([0, *(len(each.names) for each in signs[:-1])])
    numbers = np.concatenate([each.numbers + offset for each, offset in zip(signs, offsets, strict=True)])
    place_of_token = np.empty(verbs[-1] + 1, np.int64)
    place_of_token[verbs] = np.arange(len(verbs))
    owners = place_of_token[np.concatenate([each.tokens for each in signs])]
    order = np.argsort(owners, kind="stable")
    owners = owners[order]
    cells = wordlists.join(numbers[order], pl.concat(each.names for each in signs), owners)
    return wordlists.fill_cells(cells, owners, len(verbs), NONE)
