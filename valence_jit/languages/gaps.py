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
CHOICES = pl.Schema({"verb": pl.Int64, "phrase": pl.String, "weight": pl.Float64})


def find_passives(w: Words, language: Language) -> tuple[np.ndarray, np.ndarray]:
    """The words that the tree marks as passive; and the past participles with a copula, which may be."""
    is_marked = w.feature("Voice")("Pass") | w.has(w.relation("aux", "expl", "nsubj", "csubj") & w.subtype("pass"))
    is_participle = w.feature("VerbForm")("Part") & ~w.feature("Tense")("Pres")
    has_copula = w.has(
        (w.relation("cop") & ~w.has_outer_subject[w.head])
        | (w.relation("aux") & w.lemma(*language.passive_auxiliaries))
    )
    return is_marked, is_participle & has_copula & ~is_marked & ~w.has(w.relation("obj"))


def _offer(wanted: np.ndarray, label: str | pl.Series | None, heads: pl.Series, weight: float) -> pl.DataFrame:
    """One choice for each verb that is wanted. `heads` has a lemma for every word."""
    verbs = np.flatnonzero(wanted)
    phrase = pl.lit(None, pl.String) if label is None else pl.lit(label) + ":" + pl.col("head")
    rows = pl.DataFrame({"verb": verbs, "head": heads.gather(verbs).str.replace_all(r"\s+", "_")})
    return rows.select("verb", phrase=phrase, weight=weight).cast(CHOICES)


def _offer_objects(wanted: np.ndarray, heads: pl.Series, habits: Habits) -> list[pl.DataFrame]:
    cases = ("gen", "dat", "inst") if habits.is_cased else ()
    return [
        _offer(wanted, habits.object, heads, 1.0),
        *(_offer(wanted, f"np({case})", heads, OTHER_CASE) for case in cases),
    ]


def _offer_prepositions(w: Words, stranded: np.ndarray, heads: pl.Series, habits: Habits) -> list[pl.DataFrame]:
    """`stranded` has each verb's stranded preposition, or -1."""
    wanted = stranded >= 0
    prepositions = labels.spell_words(w, stranded[wanted])
    kinds = ["np(acc)", "np(dat)", "np(gen)"] if habits.is_cased else ["np"]
    return [_offer(wanted, prepositions + f"+{kind}", heads, 1.0) for kind in kinds if wanted.any()]


def _may_share_object(w: Words) -> np.ndarray:
    """They buy and sell books: the tree gives the object to one of the verbs, and it stands after both."""
    place, own_object = np.arange(len(w.head)), w.child(w.relation("obj"))
    second = w.child(w.relation("conj") & w.pos("VERB"))
    is_first = (second == place + 2) & (own_object[second] > second)
    return is_first | (w.relation("conj") & (own_object[w.head] > place))


def list_choices(
    w: Words, verbs: np.ndarray, passive: np.ndarray, doubtful: np.ndarray, promoted: np.ndarray, habits: Habits
) -> pl.DataFrame:
    """`promoted` has each passive's subject if that has lost its own case, or else -1."""
    has_object, has_subject = w.has(w.relation("obj")), w.has(w.relation("nsubj", "csubj"))
    is_adnominal = w.relation("acl") & ~w.pos("VERB")[w.head]
    lost = labels.either(promoted, np.where(is_adnominal, w.head, -1))  # the word that the verb lacks
    heads = w.lemmas.gather(lost % len(lost)).scatter(np.flatnonzero(lost < 0), "")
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
    choices = [
        *_offer_prepositions(w, stranded, heads, habits),  # she was laughed at
        *_offer_objects((has_gap | is_promoted | is_unspoken) & ~has_object, heads, habits),  # the book I read
        _offer(is_promoted & has_object, "np(dat)", heads, 1.0),  # she was given a book
        _offer((has_gap | (is_unspoken & ~is_adnominal)) & ~has_object, None, heads, NO_OBJECT),
        _offer(may_have_gap, None, heads, 1.0),
        _offer(may_have_gap, habits.object, heads, 1.0),
        _offer(is_promoted & doubtful, habits.subject, heads, ACTIVE),
    ]
    return pl.concat(choices)
