"""The readings of each verb in Universal Dependencies trees, in any language. A rule acts on all words at once."""

from collections import Counter

import numpy as np
import polars as pl

from valence_jit.languages import gaps, labels, mending
from valence_jit.languages.labels import Habits, either
from valence_jit.languages.language import Language
from valence_jit.languages.words import Column, Words
from valence_jit.tables import formulas, numbering, signs, spans
from valence_jit.tables.frames import EMPTY, SUBJECT

MOST_OPTIONAL = 5  # obliques of one verb that may be left out; any further ones always stay
MOST_INFINITIVES = 8  # in a chain that negation reaches down
_MODIFIERS = ("mod", "tmod", "lmod", "npmod", "unmarked", "adv")  # subtypes of obl

_label = pl.col("label")


def _find_forms(w: Words, language: Language) -> Column:
    """The form of each verb as far as it bears on the subject; empty for a participle that is no predicate."""
    helper, kind, subject = w.relation("aux"), w.feature("VerbForm"), w.has(w.relation("nsubj"))

    def feature(name: str) -> Column:  # that of the last auxiliary that has it, or else the verb's own
        own = w.feature(name)
        return Column(own.codes[either(w.child(helper & ~own(""), last=True), np.arange(len(helper)))], own.names)

    alone, person, gender = ~w.has(helper), feature("Person"), feature("Gender")
    singular = person("3", "") & feature("Number").where(lambda name: "Sing" in name) & ~feature("Mood")("Imp")
    is_impersonal = w.relation("expl") & w.subtype("impers") & (not language.impersonal_reflexive)  # se vive bien
    is_clitic = w.feature("Reflex")("Yes") | w.subtype("pv", "pass", "impers") | w.feature("Case")("Dat", "Acc")
    is_dummy = w.relation("expl") & ~is_clitic  # it rains
    rules = [
        ("impersonal", person("0") | w.has(is_impersonal)),
        ("predicative", feature("VerbType")("Quasi") | w.has(is_dummy)),
        ("infinitive", kind("Inf") & alone),
        ("participle", kind("Conv", "Ger") & alone),
        ("", kind("Part") & alone & w.relation("amod", "acl") & ~subject & w.subtype("")),
        ("predicative", w.has(w.relation("csubj") & ~w.subtype("outer"))),
        ("personal", (w.relation("conj") & subject[w.head]) | ~singular),
        ("third", gender("")),
        ("neuter", gender("Neut")),
    ]
    return Column(
        np.select([holds for _, holds in rules], list(range(len(rules))), len(rules)),
        [name for name, _ in rules] + ["personal"],
    )


def _find_negated(w: Words) -> np.ndarray:
    """Negation reaches down a chain of infinitives."""
    negative, controlled = w.feature("Polarity")("Neg"), np.flatnonzero(w.relation("xcomp"))
    negated = negative | w.has(negative & w.relation("advmod", "aux"))
    for _ in range(MOST_INFINITIVES):
        negated[controlled] |= negated[w.head[controlled]]
    return negated


def _spell_verbs(w: Words, verbs: np.ndarray, language: Language) -> pl.Series:
    lemmas = w.lemmas.gather(verbs).str.strip_chars().str.replace(language.lemma_tail, "")
    if language.middle_ending:
        lacks_ending = w.feature("Voice")("Mid")[verbs] & ~lemmas.str.ends_with(language.middle_ending).to_numpy()
        lemmas += pl.Series(["", language.middle_ending]).gather(lacks_ending.astype(np.uint32))
    return pl.select(formulas.inert(pl.lit(lemmas))).to_series()


def _undo_passives(
    w: Words, phrases: pl.DataFrame, passive: np.ndarray, habits: Habits
) -> tuple[pl.DataFrame, np.ndarray]:
    """The phrases with each agent as a subject, and without the subjects that were objects; and each verb's one."""
    words, verbs = phrases["word"].to_numpy(), phrases["verb"].to_numpy()
    is_promoted = passive[verbs] & w.relation("nsubj")[words] & (phrases["label"] == habits.subject).to_numpy()
    promoted = np.full(len(passive), -1)
    promoted[verbs[is_promoted]] = words[is_promoted]
    agents = np.flatnonzero(passive[verbs] & w.subtype("agent")[words])
    return phrases.with_columns(label=phrases["label"].scatter(agents, habits.agent)).filter(~is_promoted), promoted


def _supply_subjects(
    w: Words, phrases: pl.DataFrame, verbs: np.ndarray, passive: np.ndarray, forms: Column, habits: Habits
) -> tuple[pl.DataFrame, Column]:
    """`reduce` adds np(nom) where the form implies a subject. So any other subject needs the form `predicative`."""
    words, owners = phrases["word"].to_numpy(), phrases["verb"].to_numpy()
    is_subject = np.where(passive[owners], w.subtype("agent")[words], w.relation("nsubj")[words])
    has_subject = np.bincount(owners[is_subject], minlength=len(verbs)) > 0
    has_other = np.bincount(owners[is_subject & (phrases["label"] != SUBJECT).to_numpy()], minlength=len(verbs)) > 0
    codes = np.where(passive, forms.names.index("impersonal"), forms.codes)
    if habits.agent != SUBJECT:  # a dropped subject is what this language's spoken ones are
        dropped = np.flatnonzero(verbs & ~has_subject & (passive | ~forms("predicative")))
        is_agent = (passive | w.has(w.relation("obj")))[dropped]
        label = pl.Series([habits.subject, habits.agent]).gather(is_agent.astype(np.uint32))
        added = pl.DataFrame({"word": dropped, "label": label, "verb": dropped}).with_columns(head=pl.lit(""))
        phrases, has_other = pl.concat([phrases, added]), verbs
    return phrases, Column(np.where(has_other, forms.names.index("predicative"), codes), forms.names)


def _spell_signs(w: Words, phrases: pl.DataFrame, passive: np.ndarray) -> pl.DataFrame:
    """`verb signs`: the tree's own relation of each phrase, and whether it is a pronoun or follows its verb at once."""
    words, verbs = phrases["word"].to_numpy(), phrases["verb"].to_numpy()
    is_oblique = w.relation("obl")[words]
    first = np.minimum(either(w.child(w.relation("case"))[words], words), words)
    kinds = {
        "governed": is_oblique & w.subtype("arg")[words],
        "modifier": is_oblique & w.subtype(*_MODIFIERS)[words],
        "core": ~is_oblique & ~w.relation("nsubj")[words],
        "subject": w.relation("nsubj")[words] & ~passive[verbs] & (phrases["label"] != SUBJECT).to_numpy(),
        "personal": w.pos("PRON")[words] & ~w.relation("nsubj")[words],
        "adjacent": is_oblique & ((first == verbs + 1) | (words == verbs - 1)),
    }
    rows, kind = np.nonzero(np.column_stack(list(kinds.values())))
    order = np.lexsort((kind, verbs[rows]))
    rows, kind = rows[order], kind[order]
    names = pl.Series([f"{name}:" for name in kinds]).gather(kind) + phrases["label"].gather(rows)
    return _join_by_verb(names, verbs[rows], "signs")


def _join_by_verb(texts: pl.Series, verbs: np.ndarray, column: str) -> pl.DataFrame:
    """`verbs` is sorted."""
    cells = numbering.join_words(*numbering.codes(texts), verbs)
    return pl.DataFrame({"verb": verbs[numbering.starts(verbs)[:-1]], column: cells})


def _list_readings(w: Words, phrases: pl.DataFrame, tokens: np.ndarray, optional: bool) -> pl.DataFrame:
    """`verb phrases`: a row for each verb or, if obliques are `optional`, for each choice of them."""
    phrases = phrases.sort("verb", maintain_order=True).select("word", "verb", phrase=_label + ":" + pl.col("head"))
    owners = phrases["verb"].to_numpy()
    if not optional:
        spelled = _join_by_verb(phrases["phrase"], owners, "phrases")
        return pl.DataFrame({"verb": tokens}).join(spelled, on="verb", how="left", maintain_order="left")
    loose = (w.relation("obl") & ~w.subtype("agent"))[phrases["word"].to_numpy()]
    before = np.cumsum(loose) - loose
    turn = before - before[np.searchsorted(owners, owners)]
    bits = np.where(loose & (turn < MOST_OPTIONAL), 1 << np.minimum(turn, MOST_OPTIONAL), 0)
    choices = 1 + np.bincount(owners, bits, len(w.head))[tokens].astype(np.int64)
    rows = pl.DataFrame({"verb": np.repeat(tokens, choices), "out": numbering.spans(tokens * 0, choices)})
    kept = rows.join(phrases.with_columns(bit=bits), on="verb", maintain_order="left_right")
    kept = kept.filter(pl.col("out") & pl.col("bit") == 0)
    spelled = kept.group_by("verb", "out").agg(phrases=pl.col("phrase").str.join(" "))
    return rows.join(spelled, on=["verb", "out"], how="left", maintain_order="left").drop("out")


def _find_spans(w: Words, phrases: pl.DataFrame, promoted: np.ndarray, habits: Habits) -> pl.Series:
    """For each word, where its phrases stand in the sentence, counted from its own start."""
    passives = np.flatnonzero(promoted >= 0)
    objects = pl.DataFrame({"word": promoted[passives], "verb": passives}).with_columns(label=pl.lit(habits.object))
    rows = pl.concat([phrases.select("word", "verb", "label"), objects]).sort("verb", maintain_order=True)
    words, verbs = rows["word"].to_numpy(), rows["verb"].to_numpy()
    starts, ends = w.extents
    origin = w.bounds[0][verbs]
    is_found = (starts[words] >= 0) & (words != verbs)
    first, last = (starts[words] - origin)[is_found], (ends[words] - origin)[is_found]
    return spans.spell(verbs[is_found], rows["label"].filter(is_found), first, last, len(promoted))


def readings(
    w: Words, language: Language, habits: Habits, optional: bool, counts: Counter[str], with_spans: bool = False
) -> pl.DataFrame:
    """`token` (the verb's place among the words), `verb`, `form`, `negated`, `phrases`, `weight` and `signs`."""
    w = mending.mend(w, language)
    verbs, forms = w.pos("VERB") & ~w.relation("fixed"), _find_forms(w, language)
    is_passive, is_doubtful = gaps.find_passives(w, language)
    is_attributive = np.where(is_passive, w.relation("amod"), forms(""))
    is_attributive |= w.relation("amod", "compound") & w.pos("NOUN", "PROPN")[w.head] & ~w.has(w.relation("obj", "obl"))
    is_function_word = verbs & w.relation("aux", "cop", "case", "mark") & ~w.has(~w.relation("fixed", "punct"))
    verbs &= ~is_function_word  # according to
    skipped = {
        "used as function words": is_function_word,
        "without a lemma": verbs & ~w.has_lemma,
        "attributive": verbs & w.has_lemma & is_attributive,
        "passives tagged as adjectives": w.pos("ADJ") & w.has(w.relation("aux") & w.subtype("pass")),
    }
    counts.update({why: int(wanted.sum()) for why, wanted in skipped.items()})
    verbs &= w.has_lemma & ~is_attributive
    passive = verbs & (is_passive | is_doubtful)

    phrases, promoted = _undo_passives(w, labels.list_phrases(w, verbs, language, habits.is_cased), passive, habits)
    cells = _spell_signs(w, phrases, passive)
    phrases, forms = _supply_subjects(w, phrases, verbs, passive, forms, habits)
    rows = _list_readings(w, phrases, np.flatnonzero(verbs), optional)
    for more in (gaps.list_choices(w, verbs, passive, is_doubtful, promoted, language, habits), cells):
        rows = rows.join(more, on="verb", how="left", maintain_order="left_right")
    tokens = rows["verb"].to_numpy()
    located = {"spans": _find_spans(w, phrases, promoted, habits).gather(tokens)} if with_spans else {}
    return rows.select(
        token=tokens,
        verb=_spell_verbs(w, tokens, language),
        form=forms.at(tokens),
        negated=_find_negated(w)[tokens],
        phrases=pl.concat_str("phrases", "phrase", separator=" ", ignore_nulls=True).replace("", EMPTY),
        weight=pl.col("weight").fill_null(1.0),
        signs=pl.col("signs").fill_null(signs.NONE),
        **located,
    )
