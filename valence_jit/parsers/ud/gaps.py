"""What a tree leaves open: the object behind a passive, and the noun that a relative clause lacks.

Each rule gives choices: rows of a `verb`, one more `phrase` for it or null, and a `weight`. EM decides among them.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.parsers.ud import labels
from valence_jit.parsers.ud.habits import Habits
from valence_jit.tables.trees import Words, either

OTHER_CASE = 0.1  # the weight of an object that is no accusative
NO_OBJECT = 0.3  # of a gap that is no object: the day I left
ACTIVE = 0.5  # of reading a participle with a copula as active: hann er kominn


class Passives(NamedTuple):
    """For each word."""

    is_passive: np.ndarray  # it is a verb that is read as a passive
    is_doubtful: np.ndarray  # it may be active too
    promoted: np.ndarray  # its subject, if that was its object and has lost its own case; or else -1


def find_passives(w: Words, language: Language) -> tuple[np.ndarray, np.ndarray]:
    """The words that the tree marks as passive; and the past participles with a copula, which may be."""
    is_marked = w.feature("Voice").where(lambda name: "Pass" in name)  # Turkish has CauPass too
    is_marked |= w.has(w.relation("aux", "expl", "nsubj", "csubj") & w.subtype("pass"))
    is_participle = w.feature("VerbForm")("Part") & ~w.feature("Tense")("Pres")
    is_copula = w.relation("cop") & ~w.has_outer_subject[w.head]
    has_copula = w.has(is_copula | w.with_lemma(w.relation("aux"), *language.passive_auxiliaries))
    return is_marked, is_participle & has_copula & ~is_marked & ~w.has(w.relation("obj"))


def _offer(wanted: np.ndarray, label: str | pl.Series | None, lost: np.ndarray, weight: float) -> pl.DataFrame:
    """One choice for each verb that is wanted. `lost` has the word that each verb lacks, or -1."""
    verbs = np.flatnonzero(wanted)
    cells = {"verb": verbs, "label": label, "lost": lost[verbs].astype(np.int64), "weight": np.full(len(verbs), weight)}
    if not isinstance(label, pl.Series):
        cells["label"] = pl.Series([label], dtype=pl.String).new_from_index(0, len(verbs))
    return pl.DataFrame(cells)


def _offer_objects(wanted: np.ndarray, lost: np.ndarray, habits: Habits) -> list[pl.DataFrame]:
    cases = ("gen", "dat", "inst") if habits.is_cased else ()
    return [
        _offer(wanted, habits.object, lost, 1.0),
        *(_offer(wanted, f"np({case})", lost, OTHER_CASE) for case in cases),
    ]


def _offer_prepositions(w: Words, stranded: np.ndarray, lost: np.ndarray, habits: Habits) -> list[pl.DataFrame]:
    """`stranded` has each verb's stranded preposition, or -1."""
    wanted = stranded >= 0
    prepositions = w.spell_labels(stranded[wanted])
    kinds = ["np(acc)", "np(dat)", "np(gen)"] if habits.is_cased else ["np"]
    return [_offer(wanted, prepositions + f"+{kind}", lost, 1.0) for kind in kinds if wanted.any()]


def _find_adnominal(w: Words) -> np.ndarray:
    """Clauses that hang on a noun."""
    return w.relation("acl") & ~w.pos("VERB")[w.head]


def _may_share_object(w: Words) -> np.ndarray:
    """They buy and sell books: the tree gives the object to one of the verbs, and it stands after both."""
    place, own_object = np.arange(len(w.head)), w.child(w.relation("obj"))
    second = w.child(w.relation("conj") & w.pos("VERB"))
    is_first = (second == place + 2) & (own_object[second] > second)
    return is_first | (w.relation("conj") & (own_object[w.head] > place))


def _find_relative_gaps(w: Words) -> np.ndarray:
    """The book I read: a relative clause with a subject, and with no object and no relative pronoun."""
    is_relative = w.feature("PronType").where(lambda name: "Rel" in name or "Int" in name) | w.tag("WDT", "WP", "WRB")
    is_in_phrase = is_relative & ~w.pos("VERB")[w.head]  # whose book
    has_pronoun = w.has(is_relative | w.has(is_in_phrase))
    has_subject = w.has(w.relation("nsubj", "csubj"))
    return _find_adnominal(w) & w.subtype("relcl") & has_subject & ~w.has(w.relation("obj")) & ~has_pronoun


def _offer_to_actives(
    w: Words, verbs: np.ndarray, lost: np.ndarray, language: Language, habits: Habits
) -> list[pl.DataFrame]:
    has_gap = verbs & _find_relative_gaps(w)
    is_bare = verbs & ~has_gap & ~w.has(w.relation("obj", "ccomp", "xcomp"))
    is_infinitive_on_noun = _find_adnominal(w) & w.feature("VerbForm")("Inf") & ~w.subtype("relcl")  # a book to read
    is_below_gap = w.relation("xcomp") & has_gap[w.head]  # the book I want to read
    may_have_gap = is_bare & (is_infinitive_on_noun | is_below_gap | _may_share_object(w))
    is_inserted = w.relation("parataxis") & w.has(w.relation("nsubj", "csubj"))  # it snows, she said
    is_speech_a_clause = not language.complementisers
    may_report = is_bare & is_inserted & ~may_have_gap & is_speech_a_clause
    return [
        *_offer_objects(has_gap, lost, habits),
        _offer(has_gap, None, lost, NO_OBJECT),
        _offer(may_have_gap | may_report, None, lost, 1.0),
        _offer(may_report, "cp", lost, 1.0),
        _offer(may_have_gap, habits.object, lost, 1.0),
    ]


def _offer_to_passives(
    w: Words, verbs: np.ndarray, passives: Passives, lost: np.ndarray, language: Language, habits: Habits
) -> list[pl.DataFrame]:
    has_object = w.has(w.relation("obj"))
    is_promoted = verbs & (passives.promoted >= 0)  # the book was read
    is_unspoken = verbs & ~w.has(w.relation("nsubj", "csubj"))  # the book written
    may_be_impersonal = is_unspoken & ~_find_adnominal(w)  # það var dansað
    is_told = is_promoted & w.has(w.relation("ccomp")) & language.has_no_dative  # she was told that it snows
    is_given = is_promoted & has_object  # she was given a book
    return [
        *_offer_objects((is_promoted | is_unspoken) & ~has_object & ~is_told, lost, habits),
        _offer(is_given | is_told, "np(dat)", lost, 1.0),
        _offer(may_be_impersonal & ~has_object, None, lost, NO_OBJECT),
        _offer(is_promoted & passives.is_doubtful, habits.subject, lost, ACTIVE),
    ]


def list_choices(w: Words, verbs: np.ndarray, passives: Passives, language: Language, habits: Habits) -> pl.DataFrame:
    """`verb phrase weight`. A verb with a stranded preposition lacks only its noun: she was laughed at."""
    lost = either(passives.promoted, np.where(_find_adnominal(w), w.head, -1))  # the word that each verb lacks
    stranded = np.where(verbs, w.child(labels.find_stranded(w)), -1)
    others = verbs & (stranded < 0)
    choices = [
        *_offer_prepositions(w, stranded, lost, habits),
        *_offer_to_actives(w, others & ~passives.is_passive, lost, language, habits),
        *_offer_to_passives(w, others & passives.is_passive, passives, lost, language, habits),
    ]
    rows = pl.concat(choices)
    words = rows["lost"].to_numpy()
    lemmas = w.lemmas.gather(words.clip(0)).scatter(np.flatnonzero(words < 0), "")
    return rows.select("verb", phrase=rows["label"] + ":" + lemmas.str.replace_all(r"\s+", "_"), weight="weight")
