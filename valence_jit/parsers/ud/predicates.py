"""The verbs of trees: which of them head a clause, and their lemmas, forms and negation."""

from collections import Counter

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.tables import formulas
from valence_jit.tables.trees import Column, Words, either

MOST_INFINITIVES = 8  # in a chain that negation reaches down
ATTRIBUTIVE = ""  # in place of the form of a participle that is no predicate


def _read_feature(w: Words, name: str) -> Column:
    """That of the last auxiliary that has it, or else the verb's own: będę czytał is of the first person."""
    own = w.feature(name)
    auxiliary = w.child(w.relation("aux") & ~own(""), last=True)
    return Column(own.codes[either(auxiliary, np.arange(len(w.head)))], own.names)


def _find_dummy_subjects(w: Words) -> np.ndarray:
    """It rains. But treebanks call reflexive and doubling pronouns expletives too."""
    is_clitic = w.feature("Reflex")("Yes") | w.subtype("pv", "pass", "impers") | w.feature("Case")("Dat", "Acc")
    return w.relation("expl") & ~is_clitic


def find_forms(w: Words, language: Language) -> Column:
    """The form of each verb as far as it bears on the subject, by the first rule that holds."""
    kind = w.feature("VerbForm")
    person = _read_feature(w, "Person")
    gender = _read_feature(w, "Gender")
    is_singular = _read_feature(w, "Number").where(lambda name: "Sing" in name)
    is_third_singular = person("3", "") & is_singular & ~_read_feature(w, "Mood")("Imp")
    is_alone = ~w.has(w.relation("aux"))
    has_subject = w.has(w.relation("nsubj"))
    is_impersonal_marker = w.relation("expl") & w.subtype("impers") & (not language.impersonal_reflexive)
    is_on_noun = w.relation("amod", "acl") & w.subtype("") & ~has_subject
    rules = [
        ("impersonal", person("0")),  # czytano
        ("impersonal", w.has(is_impersonal_marker)),  # se vive bien
        ("predicative", _read_feature(w, "VerbType")("Quasi")),  # trzeba
        ("predicative", w.has(_find_dummy_subjects(w))),
        ("infinitive", kind("Inf") & is_alone),  # czytać
        ("participle", kind("Conv", "Ger") & is_alone),  # czytając
        (ATTRIBUTIVE, kind("Part") & is_alone & is_on_noun),  # a sleeping child
        ("predicative", w.has(w.relation("csubj") & ~w.subtype("outer"))),  # okazało się, że wrócił
        ("personal", w.relation("conj") & has_subject[w.head]),  # dziecko wstało i wyszło
        ("personal", ~is_third_singular),  # czytam, czytają
        ("third", gender("")),  # czyta
        ("neuter", gender("Neut")),  # czytało
    ]
    names = [name for name, _ in rules] + ["personal"]  # czytał
    return Column(np.select([holds for _, holds in rules], list(range(len(rules))), len(rules)), names)


def choose(w: Words, forms: Column, is_passive: np.ndarray, counts: Counter[str]) -> np.ndarray:
    """The verbs that head a clause. The others are added to `counts`, by why they are skipped."""
    verbs = w.pos("VERB") & ~w.relation("fixed")
    is_bare = ~w.has(~w.relation("fixed", "punct"))
    is_function_word = verbs & w.relation("aux", "cop", "case", "mark") & is_bare  # according to
    verbs &= ~is_function_word

    is_attributive = np.where(is_passive, w.relation("amod"), forms(ATTRIBUTIVE))  # a broken vase
    is_before_noun = w.relation("amod", "compound") & w.pos("NOUN", "PROPN")[w.head]  # a dining room
    is_attributive |= is_before_noun & ~w.has(w.relation("obj", "obl"))
    skipped = {
        "used as function words": is_function_word,
        "without a lemma": verbs & ~w.has_lemma,
        "attributive": verbs & w.has_lemma & is_attributive,
        "passives tagged as adjectives": w.pos("ADJ") & w.has(w.relation("aux") & w.subtype("pass")),
    }
    counts.update({why: int(wanted.sum()) for why, wanted in skipped.items()})
    return verbs & w.has_lemma & ~is_attributive


def find_negated(w: Words) -> np.ndarray:
    """Negation reaches down a chain of infinitives: nie chcę zacząć pić wody."""
    is_negative = w.feature("Polarity")("Neg")
    negated = is_negative | w.has(is_negative & w.relation("advmod", "aux"))
    infinitives = np.flatnonzero(w.relation("xcomp"))
    for _ in range(MOST_INFINITIVES):
        negated[infinitives] |= negated[w.head[infinitives]]
    return negated


def spell_lemmas(w: Words, verbs: np.ndarray, language: Language) -> pl.Series:
    """As a dictionary has them: podlać for a tagger's podlać być, and komast for koma in the middle voice."""
    lemmas = w.lemmas.gather(verbs).str.strip_chars().str.replace(language.lemma_tail, "")
    if language.middle_ending:
        lacks_ending = w.feature("Voice")("Mid")[verbs] & ~lemmas.str.ends_with(language.middle_ending).to_numpy()
        lemmas += pl.Series(["", language.middle_ending]).gather(lacks_ending.astype(np.uint32))
    return pl.select(formulas.inert(pl.lit(lemmas))).to_series()
