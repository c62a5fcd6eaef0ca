"""A treebank's habits are found from its own counts, and so in a language that nobody has described to us too."""

import re
import unicodedata

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.parsers.ud import labels, mending, nominals
from valence_jit.parsers.ud.habits import OBJECT, Habits
from valence_jit.tables.frames import SUBJECT
from valence_jit.tables.trees import Words

FEWEST_FOR_HABIT = 2  # phrases that show how a language marks a role
FEWEST_DEPONENTS = 3  # lemmas with one ending
RARE = 0.2  # a share below which something is no habit
NEARLY_ALL = 1 - RARE
SLIPS = 0.01  # a share of phrases that may be slips of the annotation
_VOWELS = "aeiouyаеиоуыэюяіє"


def _share(part: np.ndarray, whole: np.ndarray) -> float:
    return float((part & whole).sum() / max(whole.sum(), 1))


def _find_deponent_endings(w: Words) -> tuple[str, ...]:
    """Senex moritur: lemmas in -or are passive in nearly every finite form, so that is no passive of anything."""
    words = np.flatnonzero(w.pos("VERB") & w.feature("VerbForm")("Fin"))
    rows = pl.DataFrame({"lemma": w.lemmas.gather(words), "passive": w.feature("Voice")("Pass")[words]})
    endings = rows.group_by(ending=pl.col("lemma").str.tail(2)).agg(pl.n_unique("lemma"), pl.mean("passive"))
    found = endings.filter(pl.col("lemma") >= FEWEST_DEPONENTS, pl.col("passive") >= NEARLY_ALL)
    return tuple(sorted(found["ending"]))


def _join_particles(w: Words) -> tuple[np.ndarray, pl.Series]:
    """The first particle of each verb that has one, and the two as one lemma."""
    particles = w.child(w.relation("compound") & w.subtype("prt") & w.pos("VERB")[w.head])
    verbs = np.flatnonzero(particles >= 0)
    return particles[verbs], w.rows["form"].gather(particles[verbs]).str.to_lowercase() + w.lemmas.gather(verbs)


def _joins_particles(w: Words) -> bool:
    """Ruft ihn an, hat ihn angerufen: many verbs with a particle occur as one word too. Upset is an exception."""
    joined = _join_particles(w)[1].unique()
    return bool(joined.is_in(w.lemmas.filter(w.pos("VERB")).implode()).sum() > RARE * len(joined))


def _has_total_objects(w: Words) -> bool:
    """Ostaa talon, ostaa talot: no noun is called an accusative, but objects are genitives and nominatives."""
    case, objects = w.feature("Case"), w.relation("obj") & w.pos("NOUN", "PROPN")
    has_both = (case("Gen") & objects).any() and _share(case("Nom"), objects & ~case("Par", "")) > RARE
    return bool(has_both and not (case("Acc") & objects).any())


def _find_marker(w: Words, role: np.ndarray) -> str | None:
    """Visita a Pedro: the one adposition that nearly all the marked phrases in a role have."""
    markers = w.lemmas.filter(w.relation("case") & role[w.head]).str.to_lowercase()
    commonest = markers.mode().sort().first()
    is_habit = (
        (markers == commonest).sum() >= max(NEARLY_ALL * len(markers), SLIPS * role.sum()) if commonest else False
    )
    return str(commonest) if is_habit else None


def _find_objects(w: Words) -> np.ndarray:
    return w.relation("obj") & w.feature("Case")("", "Acc")


def _find_indirect_objects(w: Words) -> np.ndarray:
    return w.relation("iobj") | (w.relation("obl") & w.subtype("arg"))


def _starts_with_cluster(word: str | None) -> bool:
    letters = [letter for letter in unicodedata.normalize("NFD", (word or "").lower()) if letter.isalpha()]
    return len(letters) > 1 and not set(letters[:2]) & set(_VOWELS)


def _find_long_prepositions(w: Words) -> dict[str, str]:
    """Во Франции, ve škole: a preposition with one more vowel, which nearly always stands before two consonants."""
    words = np.flatnonzero(w.relation("case") & w.pos("ADP"))
    lemmas = w.lemmas.gather(words).str.to_lowercase()
    cases = w.feature("Case").at(w.head[words])
    known, found = set(lemmas), {}
    for long in sorted(known):
        if long[:-1] in known and re.search(f"[^{_VOWELS}][{_VOWELS}]$", long):
            following = w.rows["form"].gather(words[(lemmas == long).to_numpy()] + 1)
            has_same_cases = cases.filter(lemmas == long).is_in(cases.filter(lemmas == long[:-1]).implode()).all()
            if has_same_cases and sum(map(_starts_with_cluster, following)) >= NEARLY_ALL * len(following):
                found[long] = long[:-1]
    return found


def _find_alignment(w: Words, language: Language, habits: Habits) -> Habits:
    """Basque has np(erg) beside an object, and np(abs) for other subjects and for objects."""
    phrases = labels.list_phrases(w, w.pos("VERB"), language, habits)
    words = phrases["word"].to_numpy()
    is_subject = w.relation("nsubj")[words]
    has_object = w.has(w.relation("obj"))[w.head[words]]

    def find_commonest(wanted: np.ndarray, usual: str) -> str:
        """Only a language that hardly ever has the usual label has another habit."""
        found = phrases["label"].filter(wanted)
        if len(found) < FEWEST_FOR_HABIT or (found == usual).sum() > RARE * len(found):
            return usual
        return found.mode().sort()[0]

    agent = find_commonest(is_subject & has_object, SUBJECT)
    subject = find_commonest(is_subject & ~has_object, SUBJECT)
    if SUBJECT in (agent, subject) and "erg" not in agent:  # a few dative subjects are no habit
        return habits
    return habits._replace(agent=agent, subject=subject, object=find_commonest(w.relation("obj")[words], OBJECT))


def find_habits(w: Words, language: Language) -> Habits:
    """From the words as they were read. A language's record overrules the counts, which a small file may get wrong."""
    w = mending.mend(w, language)
    nouns = w.pos("NOUN", "PROPN")
    habits = Habits(is_cased=bool((nouns & ~nominals.read_case(w)("")).sum() * 2 >= nouns.sum()))
    if language.is_described:
        habits = habits._replace(joins_particles=language.joins_particles)
    else:
        habits = habits._replace(
            deponent_endings=_find_deponent_endings(w),
            joins_particles=_joins_particles(w),
            has_total_objects=_has_total_objects(w),
            object_marker=_find_marker(w, _find_objects(w)),
            dative_marker=None if habits.is_cased else _find_marker(w, _find_indirect_objects(w)),
            long_prepositions=_find_long_prepositions(w),
        )
    return _find_alignment(apply(w, habits), language, habits)


def _unmark(w: Words, role: np.ndarray, marker: str | None, relation: str) -> Words:
    """The adposition stays a word of its phrase, but no longer names it."""
    if marker is None:
        return w
    is_marker = w.with_lemma(w.relation("case") & role[w.head], marker, marker.capitalize())
    return w.with_relation(w.has(is_marker), relation).with_relation(is_marker, "dep")


def _make_active(w: Words, endings: tuple[str, ...]) -> Words:
    is_deponent = w.pos("VERB") & w.lemmas.str.tail(2).is_in(endings).fill_null(False).to_numpy()
    w = w.with_feature("Voice", w.feature("Voice").put(is_deponent, "Act"))
    for relation in ("nsubj", "csubj", "aux"):
        w = w.with_relation(w.relation(relation) & w.subtype("pass") & is_deponent[w.head], relation)
    return w


def apply(w: Words, habits: Habits) -> Words:
    """Mended trees, with what the habits say is one verb or one argument written as one."""
    if habits.deponent_endings:
        w = _make_active(w, habits.deponent_endings)
    if habits.joins_particles:
        particles, lemmas = _join_particles(w)
        w = w.respell(w.head[particles], lemmas).with_relation(np.isin(np.arange(len(w.head)), particles), "dep")
    if habits.has_total_objects:
        case = w.feature("Case")
        w = w.with_feature("Case", case.put(w.relation("obj") & case("Gen", "Nom"), "Acc"))
    w = _unmark(w, _find_objects(w), habits.object_marker, "obj")
    return _unmark(w, _find_indirect_objects(w), habits.dative_marker, "iobj")
