"""The readings of each verb in Universal Dependencies trees, in any language. A rule acts on all words at once."""

from collections import Counter

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.parsers.ud import gaps, labels, predicates
from valence_jit.parsers.ud.habits import Habits
from valence_jit.tables import formulas, governors, numbering, signs, spans, wordlists
from valence_jit.tables.frames import EMPTY, SUBJECT
from valence_jit.tables.trees import Column, Words, either

MOST_OPTIONAL = 5  # obliques of one verb that may be left out; any further ones always stay
_MODIFIERS = ("mod", "tmod", "lmod", "npmod", "unmarked", "adv")  # subtypes of obl

_label = pl.col("label")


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
    if habits.agent == SUBJECT:
        is_oblique = is_subject & (phrases["label"] != SUBJECT).to_numpy()  # mér líkar
        needs_no_nominative = np.bincount(owners[is_oblique], minlength=len(verbs)) > 0
    else:  # a dropped subject is what this language's spoken ones are: np(erg) or np(abs) in Basque
        has_subject = np.bincount(owners[is_subject], minlength=len(verbs)) > 0
        dropping = np.flatnonzero(verbs & ~has_subject & (passive | ~forms("predicative")))
        agrees = ~w.feature("Person[erg]")("")
        is_agent = (passive | agrees | w.has(w.relation("obj", "ccomp") | (w.relation("aux") & agrees)))[dropping]
        label = pl.Series([habits.subject, habits.agent]).gather(is_agent.astype(np.uint32))
        added = pl.DataFrame({"word": dropping, "label": label, "verb": dropping}).with_columns(head=pl.lit(""))
        phrases = pl.concat([phrases, added])
        needs_no_nominative = verbs
    return phrases, forms.put(passive, "impersonal").put(needs_no_nominative, "predicative")


def _find_plain_clauses(w: Words) -> np.ndarray:
    """Those that have a subject of their own, and are not relative or coordinated. They seldom leave an object out."""
    return w.has(w.relation("nsubj")) & ~w.relation("acl", "conj", "parataxis") & ~w.has(w.relation("conj"))


def _spell_signs(w: Words, phrases: pl.DataFrame, passive: np.ndarray) -> pl.DataFrame:
    """`verb signs`: the tree's own relation of each phrase, whether it is a pronoun, and where it stands."""
    words, verbs = phrases["word"].to_numpy(), phrases["verb"].to_numpy()
    is_oblique = w.relation("obl", "nmod")[words]
    first = np.minimum(either(w.child(w.relation("case"))[words], words), words)
    kinds = {
        "governed": is_oblique & w.subtype("arg")[words],
        "modifier": is_oblique & w.subtype(*_MODIFIERS)[words],
        "core": ~is_oblique & ~w.relation("nsubj")[words],
        "subject": w.relation("nsubj")[words] & ~passive[verbs] & (phrases["label"] != SUBJECT).to_numpy(),
        "personal": w.pos("PRON")[words] & ~w.relation("nsubj")[words],
        "adjacent": is_oblique & ((first == verbs + 1) | (words == verbs - 1)),
        "fronted": is_oblique & (words < np.minimum(w.child(w.relation("nsubj"))[verbs], verbs)),
        "plain": w.relation("nsubj", "obj")[words] & (_find_plain_clauses(w) & ~passive)[verbs],
    }
    rows, kind = np.nonzero(np.column_stack(list(kinds.values())))
    order = np.lexsort((kind, verbs[rows]))
    rows, kind = rows[order], kind[order]
    names = pl.Series([f"{name}:" for name in kinds]).gather(kind) + phrases["label"].gather(rows)
    return _join_by_verb(names, verbs[rows], "signs")


def _join_by_verb(texts: pl.Series, verbs: np.ndarray, column: str) -> pl.DataFrame:
    """`verbs` is sorted."""
    cells = wordlists.join(*numbering.codes(texts), verbs)
    return pl.DataFrame({"verb": verbs[numbering.starts(verbs)[:-1]], column: cells})


def _give_bits(w: Words, phrases: pl.DataFrame) -> np.ndarray:
    """Each verb's first obliques get the bits 1, 2, 4 and so on. A phrase that always stays gets 0."""
    owners = phrases["verb"].to_numpy()
    is_oblique = (w.relation("obl", "nmod") & ~w.subtype("agent"))[phrases["word"].to_numpy()]
    obliques_before = np.cumsum(is_oblique) - is_oblique
    turn = obliques_before - obliques_before[np.searchsorted(owners, owners)]  # among its own verb's
    return np.where(is_oblique & (turn < MOST_OPTIONAL), 1 << np.minimum(turn, MOST_OPTIONAL), 0)


def _list_readings(w: Words, phrases: pl.DataFrame, tokens: np.ndarray, optional: bool) -> pl.DataFrame:
    """`verb phrases`: a row for each verb or, if obliques are `optional`, for each choice of them."""
    phrases = phrases.sort("verb", maintain_order=True).select("word", "verb", phrase=_label + ":" + pl.col("head"))
    owners = phrases["verb"].to_numpy()
    if not optional:
        spelled = _join_by_verb(phrases["phrase"], owners, "phrases")
        return pl.DataFrame({"verb": tokens}).join(spelled, on="verb", how="left", maintain_order="left")
    # A choice is a number, with the bits of the phrases that are left out.
    bits = _give_bits(w, phrases)
    choice_counts = 1 + np.bincount(owners, bits, len(w.head))[tokens].astype(np.int64)
    choices = numbering.spans(np.zeros_like(tokens), choice_counts)
    rows = pl.DataFrame({"verb": np.repeat(tokens, choice_counts), "choice": choices})
    kept = rows.join(phrases.with_columns(bit=bits), on="verb", maintain_order="left_right")
    kept = kept.filter(pl.col("choice") & pl.col("bit") == 0)
    spelled = kept.group_by("verb", "choice").agg(phrases=pl.col("phrase").str.join(" "))
    return rows.join(spelled, on=["verb", "choice"], how="left", maintain_order="left").drop("choice")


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
    forms = predicates.find_forms(w, language)
    is_passive, is_doubtful = gaps.find_passives(w, language)
    verbs = predicates.choose(w, forms, is_passive, counts)
    passive = verbs & (is_passive | is_doubtful)

    phrases, promoted = _undo_passives(w, labels.list_phrases(w, verbs, language, habits), passive, habits)
    cells = _spell_signs(w, phrases, passive)
    phrases, forms = _supply_subjects(w, phrases, verbs, passive, forms, habits)
    rows = _list_readings(w, phrases, np.flatnonzero(verbs), optional)
    choices = gaps.list_choices(w, verbs, gaps.Passives(passive, is_doubtful, promoted), language, habits)
    rows = rows.join(choices, on="verb", how="left", maintain_order="left_right")
    rows = rows.join(cells, on="verb", how="left", maintain_order="left_right")
    tokens = rows["verb"].to_numpy()
    located = {"spans": _find_spans(w, phrases, promoted, habits).gather(tokens)} if with_spans else {}
    return rows.select(
        token=tokens,
        verb=predicates.spell_lemmas(w, tokens, language),
        form=forms.at(tokens),
        negated=predicates.find_negated(w)[tokens],
        phrases=pl.concat_str("phrases", "phrase", separator=" ", ignore_nulls=True).replace("", EMPTY),
        weight=pl.col("weight").fill_null(1.0),
        signs=pl.col("signs").fill_null(signs.NONE),
        **located,
    )


def nominal_readings(w: Words, language: Language, habits: Habits, optional: bool, with_spans: bool) -> pl.DataFrame:
    """The same for nouns and adjectives, with their `pos`."""
    is_governor = w.pos("NOUN", "ADJ") & w.has_lemma & ~w.relation("fixed", "case")
    phrases, nothing = (
        labels.list_nominal_phrases(w, is_governor, language, habits),
        np.zeros_like(is_governor),
    )
    rows = _list_readings(w, phrases, np.flatnonzero(is_governor), optional)
    rows = rows.join(_spell_signs(w, phrases, nothing), on="verb", how="left", maintain_order="left_right")
    tokens = rows["verb"].to_numpy()
    located = {"spans": _find_spans(w, phrases, nothing - 1, habits).gather(tokens)} if with_spans else {}
    return rows.select(
        token=tokens,
        verb=formulas.inert(pl.lit(w.lemmas.gather(tokens).str.strip_chars())),
        form=pl.lit("predicative"),  # it implies no subject
        negated=False,
        phrases=pl.col("phrases").fill_null(EMPTY),
        weight=1.0,
        signs=pl.col("signs").fill_null(signs.NONE),
        pos=w.pos.map(lambda name: governors.NOUN if name == "NOUN" else governors.ADJECTIVE).at(tokens),
        **located,
    )
