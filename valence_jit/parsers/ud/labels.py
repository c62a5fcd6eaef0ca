"""The label of each of a verb's dependents in Universal Dependencies trees. A rule acts on all words at once."""

from collections.abc import Callable

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.parsers.ud import clause_labels, mending, nominals
from valence_jit.parsers.ud.habits import OBJECT, Habits
from valence_jit.tables.frames import SUBJECT
from valence_jit.tables.trees import Words

Labeller = Callable[[np.ndarray], pl.Series]


def find_stranded(w: Words) -> np.ndarray:
    """Prepositions that have lost their noun: the man I spoke to. One that marks the verb's clause has lost none."""
    is_alone = ~w.has(~w.relation("fixed", "punct"))
    follows_verb = np.arange(len(w.head)) > w.head
    marks_clause = w.relation("case") & (~follows_verb | w.relation("obl", "obj", "nmod", "nsubj")[w.head])
    return w.pos("ADP") & w.relation("obl", "case") & w.pos("VERB")[w.head] & is_alone & ~marks_clause


def _find_adverbial_clauses(w: Words) -> np.ndarray:
    """Ef hann kemur: some treebanks make a clause an oblique, and its conjunction a preposition."""
    is_verbal = w.pos("VERB", "AUX") & w.feature("Case")("") & ~mending.find_gerunds(w)
    return w.relation("obl") & w.has(w.relation("case")) & (is_verbal | w.has(w.relation("cop", "aux", "nsubj")))


def _find_reflexives(w: Words, language: Language) -> np.ndarray:
    """Se queja. But in se vive bien the pronoun only makes the verb impersonal."""
    is_bare_reflexive = w.feature("Reflex")("Yes") & ~w.has(w.relation("case"))
    is_marker = w.relation("expl") & (is_bare_reflexive | w.subtype("pv")) & ~w.subtype("impers")
    return is_marker | w.lemma(*language.reflexives)


def _find_adverbs(w: Words, is_cased: bool) -> np.ndarray:
    """Í burtu: where nouns have a case, a preposition with an adverb is no prepositional object."""
    is_oblique = w.relation("obl") & w.pos("ADV") & (~w.has(w.relation("case")) | is_cased)
    return is_oblique | (w.relation("advmod") & w.subtype("arg"))


def _find_nominals(w: Words, language: Language) -> np.ndarray:
    """Subjects, objects and obliques; and a predicative or a correlate that stands for a clause: został królem."""
    is_comparison = w.subtype("cmp")  # biegł jak wiatr
    is_argument = w.relation("nsubj", "obj", "iobj", "obl") & ~is_comparison & ~_find_adverbial_clauses(w)
    is_noun = w.pos("NOUN", "PROPN", "PRON", "NUM", "ADJ", "DET") & ~w.has(w.relation("cop", "aux"))
    is_correlate = w.with_lemma(w.relation("ccomp", "csubj"), *language.correlates)
    return is_argument | (is_noun & (w.relation("xcomp") | is_correlate))


def _find_outsiders(w: Words) -> np.ndarray:
    """Words that hang on a verb, and are no phrase of it."""
    is_outer = w.subtype("outer")  # The problem is that it snows: problem is the subject of is
    marks_passive = w.relation("expl") & w.subtype("pass")  # Dům se staví
    return is_outer | marks_passive | find_stranded(w)


def _list_kinds(w: Words, language: Language, habits: Habits) -> list[tuple[np.ndarray, Labeller]]:
    """Which words are of each kind of phrase, and how to label some of them. The first kind that fits counts."""

    def label_nominals(words: np.ndarray) -> pl.Series:
        return nominals.label(w, words, language, habits)

    is_compound = w.relation("compound")
    is_manner = w.relation("advmod") & w.pos("ADJ") & w.has(w.relation("case"))  # mówi po polsku
    return [
        (_find_reflexives(w, language), lambda words: pl.repeat("sie", len(words), eager=True)),
        (is_compound & w.subtype("prt"), lambda words: "prt(" + w.spell_labels(words) + ")"),  # give up
        (is_compound & w.subtype("lvc"), lambda words: "lvc(" + w.spell_labels(words) + ")"),  # yardım etmek
        (is_manner, label_nominals),
        (_find_adverbs(w, habits.is_cased), lambda words: pl.repeat("adv", len(words), eager=True)),
        (_find_nominals(w, language), label_nominals),
        (w.relation("ccomp", "csubj", "xcomp"), lambda words: clause_labels.label(w, words, language)),
    ]


def _spell_heads(w: Words, words: np.ndarray, language: Language) -> pl.Series:
    """A pronoun that only introduces a clause is not named: o tym, że."""
    is_correlate = w.with_lemma(w.has(w.relation("acl", "ccomp", "advcl")), *language.correlates)
    heads = w.lemmas.gather(words).scatter(np.flatnonzero(is_correlate[words]), language.correlate_head)
    return heads.str.replace_all(r"\s+", "_")


def list_phrases(w: Words, verbs: np.ndarray, language: Language, habits: Habits) -> pl.DataFrame:
    """The dependents of the verbs that are phrases: `word`, its `verb`, its `label` and its `head` lemma."""
    is_unlabelled = verbs[w.head] & ~_find_outsiders(w)
    parts = [pl.DataFrame(schema={"word": pl.Int64, "label": pl.String})]
    for fits, label in _list_kinds(w, language, habits):
        words = np.flatnonzero(is_unlabelled & fits)
        is_unlabelled &= ~fits
        if len(words):
            parts.append(pl.DataFrame({"word": words, "label": label(words)}))
    found = pl.concat(parts).sort("word")
    found = found.filter(pl.col("label") != "np")  # a bare caseless oblique is a time or a measure
    words = found["word"].to_numpy()
    found = found.with_columns(verb=w.head[words].astype(np.int64), head=_spell_heads(w, words, language))
    found = _keep_objects_apart(w, found, language)
    return _name_roles(w, found if habits.is_cased else _drop_doubles(w, found), habits)


def list_nominal_phrases(w: Words, governors: np.ndarray, language: Language, habits: Habits) -> pl.DataFrame:
    """The same for nouns and adjectives: fear of dogs, proud that he won. Any noun may have a possessor."""
    is_own = governors[w.head] & ~w.subtype("poss", "relcl", "cmp", "flat", "tmod", "unmarked")
    is_marked = w.has(w.relation("mark")) | mending.find_infinitives(w)
    words = np.flatnonzero(is_own & w.relation("nmod", "obl", "obj", "iobj"))
    clauses = np.flatnonzero(is_own & (w.relation("ccomp", "xcomp") | (w.relation("acl") & is_marked)))
    labels = pl.concat([nominals.label(w, words, language, habits), clause_labels.label(w, clauses, language)])
    found = pl.DataFrame({"word": np.append(words, clauses), "label": labels}).sort("word")
    is_of_noun = pl.Series(w.pos("NOUN")[w.head[found["word"].to_numpy()]])
    label = pl.col("label")
    found = found.filter(~label.is_in(["np", SUBJECT, "part"]), ~(is_of_noun & label.is_in(["np(gen)", OBJECT])))
    words = found["word"].to_numpy()
    return found.with_columns(verb=w.head[words].astype(np.int64), head=_spell_heads(w, words, language))


def _keep_objects_apart(w: Words, phrases: pl.DataFrame, language: Language) -> pl.DataFrame:
    """Ota kirja: an object in the nominative is written as an accusative, or it would pass for the subject.

    Beside a subject in another case it needs no such help: mér líkar bókin.
    """
    words, verbs = phrases["word"].to_numpy(), phrases["verb"].to_numpy()
    is_oblique_subject = w.relation("nsubj")[words] & phrases["label"].is_in(["np(dat)", "np(acc)"]).to_numpy()
    is_hidden = w.relation("obj")[words] & (phrases["label"] == SUBJECT).to_numpy()
    is_hidden &= ~np.isin(verbs, verbs[is_oblique_subject])
    if language.has_no_dative:  # paid him
        has_other_object = w.has(w.relation("obj", "ccomp")) | w.feature("Voice")("Pass")
        is_hidden |= (phrases["label"] == "np(dat)").to_numpy() & ~has_other_object[verbs]
    return phrases.with_columns(label=phrases["label"].scatter(np.flatnonzero(is_hidden), OBJECT))


def _drop_doubles(w: Words, phrases: pl.DataFrame) -> pl.DataFrame:
    """Le escribe a Pedro: a pronoun that repeats an object is no second one."""
    words = phrases["word"].to_numpy()
    is_object = phrases["label"].is_in([OBJECT, "np(dat)"]).to_numpy()
    is_clitic = (w.pos("PRON") & w.feature("PronType")("Prs") & ~w.has(~w.relation("punct")))[words]
    roles = 2 * phrases["verb"].to_numpy() + (phrases["label"] == OBJECT).to_numpy()
    return phrases.filter(~(is_object & is_clitic & np.isin(roles, roles[is_object & ~is_clitic])))


def _name_roles(w: Words, phrases: pl.DataFrame, habits: Habits) -> pl.DataFrame:
    """In an ergative language, a subject or object that shows no case has the case of those that do."""
    if habits.agent == SUBJECT:
        return phrases
    has_object = pl.Series(w.has(w.relation("obj", "ccomp"))[phrases["verb"].to_numpy()])
    subject = pl.when(has_object).then(pl.lit(habits.agent)).otherwise(pl.lit(habits.subject))
    label = pl.col("label")
    return phrases.with_columns(
        label=pl.when(label == SUBJECT).then(subject).otherwise(label.replace(OBJECT, habits.object))
    )
