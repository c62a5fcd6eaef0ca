"""Put into a tree what the rules for labels expect of it, where a treebank or a tagger has something else.

Each rule takes the words and gives them back changed. They run in the order of RULES.
"""

from collections import Counter

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.tables.trees import Column, Words

TAGGED_FEATURES = ("Case", "VerbForm", "PronType")  # those that a language's tags may overrule
CAUSATIVE = "-CAUS"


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


def _choose_cases(w: Words, _: Language) -> Words:
    """Băiatul is tagged Acc,Nom. Its relation says which it is here."""
    case = w.feature("Case")
    if not any("," in name for name in case.names):
        return w
    wanted = {"Nom": w.relation("nsubj", "xcomp"), "Acc": w.relation("obj"), "Dat": w.relation("iobj")}
    wanted["Gen"] = w.relation("nmod") & ~w.has(w.relation("case"))
    chosen = case.map(lambda name: next((one for one in name.split(",") if one != "Nom"), name))
    for one, has_role in wanted.items():
        is_possible = case(*(name for name in case.names if one in name.split(",")))
        is_helper = w.relation("det", "amod", "nummod") & has_role[w.head]
        chosen = chosen.put(is_possible & (has_role | is_helper), one)
    return w.with_feature("Case", chosen)


# Lemmas


def _choose_lemmas(w: Words, _: Language) -> Words:
    """A tagger leaves fallen|gefallen open, and Meldet as it found it. The verbs around show what is meant."""
    words = np.flatnonzero(w.pos("VERB"))
    lemmas = w.lemmas.gather(words)
    is_odd = lemmas.str.contains(r"\w\|\w|^\p{Lu}\p{Ll}+$")
    if not is_odd.any():
        return w
    forms = w.rows["form"].gather(words).str.to_lowercase()
    counts = Counter(lemmas.filter(~is_odd))
    by_form = dict(zip(forms.filter(~is_odd), lemmas.filter(~is_odd), strict=True))
    chosen = [
        by_form.get(form, form) if lemma.lower() == form else max(lemma.lower().split("|"), key=counts.__getitem__)
        for form, lemma in zip(forms.filter(is_odd), lemmas.filter(is_odd), strict=True)
    ]
    return w.respell(words[is_odd.to_numpy()], pl.Series(chosen))


def _name_causatives(w: Words, _: Language) -> Words:
    """Bebeği uyuttu, she put the baby to sleep: the object is not that of uyu, sleep, but of uyu-CAUS."""
    words = np.flatnonzero(w.pos("VERB") & w.feature("Voice").where(lambda name: "Cau" in name))
    return w.respell(words, w.lemmas.gather(words) + CAUSATIVE)


# Clauses


def _assume_infinitives(w: Words, _: Language) -> Words:
    """他开始唱歌: where verbs have no forms, one that has no subject of its own does what an infinitive does.

    So does a verbal noun: gitmek istiyor.
    """
    form = w.feature("VerbForm")
    is_formless = w.relation("xcomp") & w.pos("VERB") & form("") & w.feature("Tense")("") & w.feature("Mood")("")
    return w.with_feature("VerbForm", form.put(is_formless | (w.relation("xcomp") & form("Vnoun")), "Inf"))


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


def _restore_subjects(w: Words, _: Language) -> Words:
    """Çocuğun geldiğini biliyor, urbe capta: such a subject owes its case to the form of its verb, not to the verb."""
    case, form = w.feature("Case"), w.feature("VerbForm")
    is_tenseless = form("Part", "Vnoun", "Inf", "Conv", "Ger") & ~w.has(w.relation("aux", "cop")) & ~w.relation("xcomp")
    is_governed = (case("Gen", "Abl") & is_tenseless[w.head]) | (case("Acc") & (is_tenseless & form("Inf"))[w.head])
    return w.with_feature("Case", case.put(w.relation("nsubj") & is_governed, "Nom"))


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
    """Spal celou noc: a bare oblique in the case of subjects or objects is neither, and says when or how far.

    A date says when in any case: родился пятого мая.
    """
    is_bare = w.relation("obl") & ~w.subtype("arg", "agent") & ~w.has(w.relation("case")) & ~w.pos("ADV", "ADP")
    is_date = w.pos("NUM") | w.feature("NumType")("Ord") | (w.pos("ADJ") & w.has(w.relation("flat", "nmod")))
    return w.with_relation(is_bare & (w.feature("Case")(*language.adverbial_cases) | is_date), "advmod")


RULES = [
    _trust_tags,
    _choose_cases,
    _choose_lemmas,
    _name_causatives,
    _assume_infinitives,
    _rename_clauses_on_verbs,
    _rename_finite_clauses,
    _rename_conjuncts,
    _rename_small_clauses,
    _rename_gerunds,
    _raise_accusatives,
    _restore_subjects,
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
