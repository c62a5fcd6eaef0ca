"""What a tree leaves open: the object behind a passive, and the noun that a relative clause lacks.

Each rule gives choices: rows of a `verb`, one more `phrase` for it or null, and a `weight`. EM decides among them.
"""

import numpy as np
import polars as pl

from valence_jit.languages import labels
from valence_jit.languages.labels import Habits
from valence_jit.languages.language import Language
from valence_jit.languages.words import Words

OTHER_CASE = 0.1  # the weight of an object that is no accusative
NO_OBJECT = 0.3  # of a gap that is no object: the day I left
ACTIVE = 0.5  # of reading a participle with a copula as active: hann er kominn


def find_passives(w: Words, language: Language) -> tuple[np.ndarray, np.ndarray]:
    """The words that the tree marks as passive; and the past participles with a copula, which may be."""
    is_marked = w.feature("Voice")("Pass") | w.has(w.relation("aux", "expl", "nsubj", "csubj") & w.subtype("pass"))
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
    prepositions = labels.spell_words(w, stranded[wanted])
    kinds = ["np(acc)", "np(dat)", "np(gen)"] if habits.is_cased else ["np"]
    return [_offer(wanted, prepositions + f"+{kind}", lost, 1.0) for kind in kinds if wanted.any()]


def _may_share_object(w: Words) -> np.ndarray:
    """They buy and sell books: the tree gives the object to one of the verbs, and it stands after both."""
    place, own_object = np.arange(len(w.head)), w.child(w.relation("obj"))
    second = w.child(w.relation("conj") & w.pos("VERB"))
    is_first = (second == place + 2) & (own_object[second] > second)
    return is_first | (w.relation("conj") & (own_object[w.head] > place))


def list_choices(
    w: Words,
    verbs: np.ndarray,
    passive: np.ndarray,
    doubtful: np.ndarray,
    promoted: np.ndarray,
    language: Language,
    habits: Habits,
) -> pl.DataFrame:
    """`promoted` has each passive's subject if that has lost its own case, or else -1."""
    has_object, has_subject = w.has(w.relation("obj")), w.has(w.relation("nsubj", "csubj"))
    is_adnominal = w.relation("acl") & ~w.pos("VERB")[w.head]
    lost = labels.either(promoted, np.where(is_adnominal, w.head, -1))  # the word that the verb lacks
    stranded = np.where(verbs, w.child(labels.find_stranded(w)), -1)
    is_open = verbs & (stranded < 0)

    is_relative = w.feature("PronType").where(lambda name: "Rel" in name or "Int" in name) | w.tag("WDT", "WP", "WRB")
    has_pronoun = w.has(is_relative | w.has(is_relative & ~w.pos("VERB")[w.head]))
    has_gap = is_open & ~passive & is_adnominal & w.subtype("relcl") & has_subject & ~has_object & ~has_pronoun
    is_bare = is_open & ~passive & ~has_object & ~w.has(w.relation("ccomp", "xcomp"))
    may_have_gap = is_bare & is_adnominal & w.feature("VerbForm")("Inf") & ~w.subtype("relcl")  # a book to read
    may_have_gap |= is_bare & w.relation("xcomp") & has_gap[w.head]  # the book I want to read
    may_have_gap |= is_bare & _may_share_object(w)
    may_have_gap &= ~has_gap
    is_unspoken = is_open & passive & ~has_subject  # the book written, or an impersonal passive
    is_promoted = is_open & passive & (promoted >= 0)
    is_told = is_promoted & w.has(w.relation("ccomp")) & language.has_no_dative  # as in: told her that it snows
    lacks_object = (has_gap | is_promoted | is_unspoken) & ~has_object & ~is_told
    is_speech_a_clause = not language.complementisers
    may_report = is_bare & w.relation("parataxis") & has_subject & ~may_have_gap & is_speech_a_clause
    choices = [
        *_offer_prepositions(w, stranded, lost, habits),  # she was laughed at
        *_offer_objects(lacks_object, lost, habits),  # the book I read
        _offer((is_promoted & has_object) | is_told, "np(dat)", lost, 1.0),  # she was given a book
        _offer((has_gap | (is_unspoken & ~is_adnominal)) & ~has_object, None, lost, NO_OBJECT),
        _offer(may_have_gap | may_report, None, lost, 1.0),
        _offer(may_report, "cp", lost, 1.0),  # it snows, she said
        _offer(may_have_gap, habits.object, lost, 1.0),
        _offer(is_promoted & doubtful, habits.subject, lost, ACTIVE),
    ]
    rows = pl.concat(choices)
    words = rows["lost"].to_numpy()
    heads = w.lemmas.gather(words % len(lost)).scatter(np.flatnonzero(words < 0), "").str.replace_all(r"\s+", "_")
    return rows.select("verb", phrase=rows["label"] + ":" + heads, weight="weight")
