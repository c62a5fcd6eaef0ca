"""The labels of noun phrases, adjective phrases and prepositional phrases in trees: np(dat), na+np(acc), adj(nom)."""

import re

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.parsers.ud.habits import Habits
from valence_jit.tables.trees import Column, Words, either

_BY_RELATION = {"nsubj": "nom", "obj": "acc", "iobj": "dat", "xcomp": "pred"}  # for a phrase that shows no case


def read_case(w: Words) -> Column:
    """Each word's own case, as labels spell it."""
    case = w.feature("Case").map(lambda name: re.sub(r"\W", "", name.partition(",")[0].lower()))
    return case.map(lambda name: "inst" if name == "ins" else name)


def _find_governing_numerals(w: Words) -> np.ndarray:
    """Pięć domów: the numeral has the case of the phrase, and puts its noun in the genitive."""
    is_marked = w.subtype("gov", "numgov") | w.tag.where(lambda tag: ":rec" in tag)
    counts_subject = w.feature("NumForm")("Digit") & w.relation("nsubj")[w.head]  # przyszło 5 osób
    return w.relation("nummod", "det") & (is_marked | counts_subject)


def _find_cases(w: Words, words: np.ndarray) -> pl.Series:
    """The case of a phrase: that of its head, or else of a dependent that shows one."""
    case = read_case(w)
    has_case = ~case("")
    numerals = _find_governing_numerals(w)
    is_counted = w.has(numerals)[words]

    # The word that shows the case. In dem Hund it may be the article, and in przez pięć lat it is the preposition.
    plain = np.where(has_case[words], words, w.child(w.relation("det", "amod", "case") & has_case)[words])
    counted = either(w.child(w.relation("case") & has_case)[words], w.child(numerals & has_case)[words])
    found = case.at(np.where(is_counted, counted, plain))

    is_unshown = is_counted & (counted < 0)  # kupił 5 domów
    is_numeral_subject = w.relation("nsubj")[words] & (is_counted | w.pos("NUM")[words])  # przyszło pięciu
    return found.scatter(np.flatnonzero(is_unshown), "acc").scatter(np.flatnonzero(is_numeral_subject), "nom")


def _find_clitic_cases(w: Words, words: np.ndarray) -> pl.Series:
    """Where nouns have no case, an oblique pronoun may: Juan le habla. French y and en are plain `obl`."""
    is_clitic = (w.pos("PRON") & w.relation("obl") & ~w.has(w.relation("case")))[words]
    is_dative = is_clitic & w.feature("Case").where(lambda name: "Dat" in name)[words]
    is_argument = is_clitic & w.subtype("arg")[words]
    return pl.Series(["dat", "obl", ""]).gather(np.select([is_dative, is_argument], [0, 1], 2))


def _spell_markers(w: Words, words: np.ndarray, language: Language) -> pl.Series:
    """The adpositions of each phrase, or null. Two that are stacked are one: out_of."""
    is_adposition = w.relation("case")
    is_like_one = w.with_lemma(w.relation("mark"), *language.marks_like_prepositions)
    first = either(w.child(is_adposition), w.child(is_like_one))[words]
    last = w.child(is_adposition & w.pos("ADP"), last=True)[words]
    is_stacked = (last == first + 1) & (first >= 0) & w.pos("ADP")[first]
    second = w.spell_labels(np.where(is_stacked, last, -1))
    return w.spell_labels(first) + ("_" + second).fill_null("")


def _add_case(kind: pl.Expr, case: pl.Expr) -> pl.Expr:
    return pl.when(case == "").then(kind).otherwise(kind + "(" + case + ")")


def label(w: Words, words: np.ndarray, language: Language, habits: Habits) -> pl.Series:
    is_adjective = w.pos("ADJ")[words]
    is_caseless = w.feature("Case")("")[words] & bool(language.caseless_adjective_case)
    facts = {
        "marker": _spell_markers(w, words, language),
        "case": _find_cases(w, words) if habits.is_cased else _find_clitic_cases(w, words),
        "position": w.relation.map(lambda name: _BY_RELATION.get(name, "")).at(words),
        "predicative": is_adjective & w.relation("xcomp", "advmod", "advcl")[words],  # wydaje się zdrowy
        "manner": is_adjective & is_caseless,  # po polsku, z daleka
    }
    marker = pl.col("marker").replace(dict(language.preposition_variants or habits.long_prepositions))
    case = pl.col("case")
    kind = pl.when("predicative").then(pl.lit("adj")).otherwise(pl.lit("np"))
    manner_case = marker.replace_strict(
        language.caseless_adjective_cases, default=language.caseless_adjective_case, return_dtype=pl.String
    )
    bare = _add_case(kind, pl.when(case == "").then("position").otherwise(case))
    manner = marker + "+adj(" + manner_case + ")"
    prepositional = marker + "+" + _add_case(kind, case)
    found = pl.when(marker.is_null()).then(bare).when("manner").then(manner).otherwise(prepositional)
    return pl.DataFrame(facts).select(found).to_series()
