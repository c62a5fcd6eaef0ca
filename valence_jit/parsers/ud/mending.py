"""Put into a tree what the rules for labels expect of it, where a treebank or a tagger has something else.

Each rule takes the words and gives them back changed. They run in the order of RULES.
"""

import numpy as np

from valence_jit.languages.language import Language
from valence_jit.tables.trees import Column, Words

TAGGED_FEATURES = ("Case", "VerbForm", "PronType")  # those that a language's tags may overrule


def find_infinitives(w: Words) -> np.ndarray:
    """To go and to have gone, but not will go."""
    form, helper = w.feature("VerbForm"), w.relation("cop", "aux")
    return (form("Inf") | w.has(helper & form("Inf"))) & ~w.has(helper & form("Fin"))


def find_gerunds(w: Words) -> np.ndarray:
    """English treebanks call the same paying now a gerund, and now a present participle."""
    form = w.feature("VerbForm")
    return (form("Ger") | (form("Part") & w.feature("Tense")("Pres"))) & ~w.has(w.relation("aux", "nsubj"))


def _trust_tags(w: Words, language: Language) -> Words:
    """A word that people tagged N-D is a dative, whatever features a tagger gave it later."""
    if language.features_of_tag is None:
        return w
    shown = {tag: language.features_of_tag(tag) for tag in w.tag.names}
    for name in TAGGED_FEATURES:
        by_tag = w.tag.map({tag: features.get(name, "") for tag, features in shown.items()}.__getitem__)
        w = w.with_feature(name, Column.choose(by_tag(""), w.feature(name), by_tag))
    return w


# Clauses


def _rename_clauses_on_verbs(w: Words, _: Language) -> Words:
    """Hann reyndi að fara: `acl` cannot hang on a verb, so such an infinitive is its complement."""
    is_misnamed = w.relation("acl") & w.subtype("") & w.pos("VERB")[w.head] & find_infinitives(w)
    return w.with_relation(is_misnamed, "xcomp")


def _rename_finite_clauses(w: Words, _: Language) -> Words:
    """Spurði hvort hann kæmi: an `xcomp` has no tense of its own, so one that has is a `ccomp`."""
    is_finite = w.feature("VerbForm")("Fin")
    has_tense = is_finite | w.has(w.relation("cop", "aux") & is_finite)
    is_clause = w.has(~w.relation("punct"))  # and no lone modal
    return w.with_relation(w.relation("xcomp") & has_tense & is_clause, "ccomp")


def _rename_conjuncts(w: Words, _: Language) -> Words:
    """Að bíða og syngja: an infinitive that has a conjunction of its own is no complement of the one before."""
    is_joined = w.relation("xcomp", "ccomp") & find_infinitives(w) & w.has(w.relation("cc"))
    return w.with_relation(is_joined, "conj")


def _rename_small_clauses(w: Words, _: Language) -> Words:
    """Hann kallaði landið Grænland: a noun or adjective with an accusative subject and no verb is a predicative."""
    is_verbless = w.pos("NOUN", "PROPN", "ADJ") & ~w.has(w.relation("cop", "aux", "mark"))
    has_accusative = w.has(w.relation("nsubj") & w.feature("Case")("Acc"))
    return w.with_relation(w.relation("ccomp") & is_verbless & has_accusative, "xcomp")


def _rename_gerunds(w: Words, language: Language) -> Words:
    """Insist on paying: a gerund after a preposition stands where a noun could, though UD makes it adverbial."""
    is_clause = w.relation("advcl") & find_gerunds(w) & w.pos("VERB")[w.head]
    is_preposition = w.with_lemma(w.relation("mark") & is_clause[w.head], *language.gerund_prepositions)
    return w.with_relation(w.has(is_preposition), "obl").with_relation(is_preposition, "case")


# Subjects and objects


def _raise_accusatives(w: Words, _: Language) -> Words:
    """Ég sá hana koma: the accusative subject of an infinitive owes its case to the verb above, and is its object."""
    lacks_object = w.pos("VERB") & ~w.has(w.relation("obj"))
    is_tenseless = w.relation("xcomp") | (w.relation("ccomp") & find_infinitives(w))
    is_complement = is_tenseless & lacks_object[w.head]
    is_raised = w.relation("nsubj") & w.feature("Case")("Acc") & is_complement[w.head]
    return w.with_relation(is_raised, "obj").with_head(is_raised, w.head[w.head])


def _rename_nominatives(w: Words, language: Language) -> Words:
    """Þá kom skipið: a nominative object of a verb that has no subject is the subject."""
    if not language.lone_nominative_is_subject:
        return w
    is_lone = w.relation("obj") & w.feature("Case")("Nom") & ~w.has(w.relation("nsubj"))[w.head]
    return w.with_relation(is_lone, "nsubj")


# Obliques


def _lower_prepositions(w: Words, language: Language) -> Words:
    """Á eftir honum, á móti honum: a preposition of two words hangs on its noun, and not the noun on it."""
    noun = w.child(w.relation("obl", "nmod") & w.pos("NOUN", "PROPN", "PRON"))
    has_noun = w.relation("obl") & (noun >= 0)
    is_above = (has_noun & w.pos("ADP")) | w.with_lemma(has_noun, *language.prepositional_nouns)
    is_below = is_above[w.head] & (noun[w.head] == np.arange(len(noun)))
    is_first_part = is_above[w.head] & w.relation("case")
    moved = w.with_head(is_below, w.head[w.head]).with_head(is_above, noun).with_head(is_first_part, noun[w.head])
    return moved.with_relation(is_below, "obl").with_relation(is_above, "case").with_pos(is_above, "ADP")


def _strand_prepositions(w: Words, language: Language) -> Words:
    """Hann talaði þar um, as in thereof: the adverb stands for a noun, but hides its case as a gap does."""
    is_adverb = w.with_lemma(w.relation("obl") & w.has(w.relation("case")), *language.pronominal_adverbs)
    is_preposition = w.relation("case") & is_adverb[w.head]
    renamed = w.with_relation(is_adverb, "advmod").with_relation(is_preposition, "obl")
    return renamed.with_head(is_preposition, w.head[w.head])


def _rename_particles(w: Words, language: Language) -> Words:
    """Koma saman, go away: treebanks make an adverb of what dictionaries list as the verb's particle."""
    is_adverb = w.relation("advmod", "obl") & w.pos("ADV") & w.pos("VERB")[w.head]
    is_alone = ~w.has(w.relation("obl", "fixed"))  # but: away from home
    return w.with_relation(w.with_lemma(is_adverb & is_alone, *language.particles), "compound:prt")


def _rename_adverbial_nouns(w: Words, language: Language) -> Words:
    """Spal celou noc: a bare oblique in the case of subjects or objects is neither, and says when or how far."""
    is_bare = w.relation("obl") & ~w.subtype("arg", "agent") & ~w.has(w.relation("case")) & ~w.pos("ADV", "ADP")
    return w.with_relation(is_bare & w.feature("Case")(*language.adverbial_cases), "advmod")


RULES = [
    _trust_tags,
    _rename_clauses_on_verbs,
    _rename_finite_clauses,
    _rename_conjuncts,
    _rename_small_clauses,
    _rename_gerunds,
    _raise_accusatives,
    _rename_nominatives,
    _lower_prepositions,
    _strand_prepositions,
    _rename_particles,
    _rename_adverbial_nouns,
]


def mend(w: Words, language: Language) -> Words:
    for rule in RULES:
        w = rule(w, language)
    return w
