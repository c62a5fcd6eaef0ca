"""The label of each of a verb's dependents in Universal Dependencies trees. A rule acts on all words at once."""

import re
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.languages import mending
from valence_jit.languages.language import Language
from valence_jit.languages.words import Column, Words
from valence_jit.tables import formulas
from valence_jit.tables.frames import SUBJECT

OBJECT = "np(acc)"
FEWEST_FOR_HABIT = 2  # phrases that show how a language marks a role
_QUOTES = ('"', "''", "``", "'", "“", "”", ":", ",")  # they set direct speech off
_BY_RELATION = {"nsubj": "nom", "obj": "acc", "iobj": "dat", "xcomp": "pred"}


class Habits(NamedTuple):
    """What the start of a treebank shows about its language."""

    is_cased: bool  # most nouns have a case; English has it on pronouns alone
    agent: str = SUBJECT  # the commonest label of a subject beside an object: np(erg) in Basque
    subject: str = SUBJECT  # and of any other subject
    object: str = OBJECT


def find_habits(w: Words, language: Language) -> Habits:
    w = mending.mend(w, language)
    nouns = w.pos("NOUN", "PROPN")
    is_cased = bool((nouns & ~_read_case(w)("")).sum() * 2 >= nouns.sum())
    phrases = list_phrases(w, w.pos("VERB"), language, is_cased)
    words = phrases["word"].to_numpy()
    is_subject, has_object = w.relation("nsubj")[words], w.has(w.relation("obj"))[w.head[words]]

    def find_commonest(wanted: np.ndarray, usual: str) -> str:
        """Only a language that hardly ever has the usual label has another habit."""
        found = phrases["label"].filter(wanted)
        if len(found) < FEWEST_FOR_HABIT or (found == usual).sum() * 5 > len(found):
            return usual
        return found.mode().sort()[0]

    agent, subject = (find_commonest(is_subject & has, SUBJECT) for has in (has_object, ~has_object))
    if SUBJECT in (agent, subject) and "erg" not in agent:  # a few dative subjects are no habit
        return Habits(is_cased)
    return Habits(is_cased, agent, subject, find_commonest(w.relation("obj")[words], OBJECT))


def either(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.where(first >= 0, first, second)


def _add_case(kind: pl.Expr, case: pl.Expr) -> pl.Expr:
    return pl.when(case == "").then(kind).otherwise(kind + "(" + case + ")")


def spell_words(w: Words, words: np.ndarray) -> pl.Series:
    """Function words with the rest of their fixed expressions, fit to be parts of labels. No word gives null."""
    given = np.flatnonzero(words >= 0)
    if not len(given):
        return pl.Series(dtype=pl.String).clear(len(words))
    is_participle = pl.Series((w.pos("VERB") & w.relation("case", "mark"))[words[given]])  # according to, including
    spelled = w.rows["form"].gather(words[given]).zip_with(is_participle, w.lemmas.gather(words[given]))
    names = Column.of(spelled + w.fixed_tails.gather(words[given]))
    safe = pl.Series([re.sub(r"[\s,:+]+", "_", name.lower()) for name in names.names], dtype=pl.String)
    return safe.clear(len(words)).scatter(
        given, pl.select(formulas.inert(pl.lit(safe))).to_series().gather(names.codes)
    )


def _read_case(w: Words) -> Column:
    """Each word's own case, as labels spell it."""
    case = w.feature("Case").map(lambda name: re.sub(r"\W", "", name.partition(",")[0].lower()))
    return case.map(lambda name: "inst" if name == "ins" else name)


def _find_cases(w: Words, words: np.ndarray) -> pl.Series:
    """The case of a phrase. A numeral that governs the genitive has the case itself, or else the position shows it."""
    case = _read_case(w)
    marked, subject = ~case(""), w.relation("nsubj")
    governs = (
        w.subtype("gov", "numgov")
        | w.tag.where(lambda tag: ":rec" in tag)
        | (w.feature("NumForm")("Digit") & subject[w.head])
    )
    governs &= w.relation("nummod", "det")
    counted = w.has(governs)[words]
    shown = either(w.child(w.relation("case") & marked)[words], w.child(governs & marked)[words])
    own = np.where(marked[words], words, w.child(w.relation("det", "amod", "case") & marked)[words])
    found = case.at(np.where(counted, shown, own)).scatter(np.flatnonzero(counted & (shown < 0)), "acc")
    return found.scatter(np.flatnonzero(subject[words] & (counted | w.pos("NUM")[words])), "nom")


def _spell_markers(w: Words, words: np.ndarray, language: Language) -> pl.Series:
    """The adpositions of each phrase, or null. Two that are stacked are one: out_of."""
    is_adposition = w.relation("case")
    is_like_one = w.with_lemma(w.relation("mark"), *language.marks_like_prepositions)
    first = either(w.child(is_adposition), w.child(is_like_one))[words]
    last = w.child(is_adposition & w.pos("ADP"), last=True)[words]
    is_stacked = (last == first + 1) & (first >= 0) & w.pos("ADP")[first]
    second = spell_words(w, np.where(is_stacked, last, -1))
    return spell_words(w, first) + ("_" + second).fill_null("")


def _find_clitic_cases(w: Words, words: np.ndarray) -> pl.Series:
    """Where nouns have no case, an oblique pronoun may: Juan le habla. French y and en are plain `obl`."""
    is_clitic = (w.pos("PRON") & w.relation("obl") & ~w.has(w.relation("case")))[words]
    is_dative = is_clitic & w.feature("Case").where(lambda name: "Dat" in name)[words]
    return pl.Series(["dat", "obl", ""]).gather(np.select([is_dative, is_clitic & w.subtype("arg")[words]], [0, 1], 2))


def _label_nominals(w: Words, words: np.ndarray, language: Language, cased: bool) -> pl.Series:
    adjective = w.pos("ADJ")[words]
    facts = pl.DataFrame(
        {
            "marker": _spell_markers(w, words, language),
            "case": _find_cases(w, words) if cased else _find_clitic_cases(w, words),
            "position": w.relation.map(lambda name: _BY_RELATION.get(name, "")).at(words),
            "predicative": adjective & w.relation("xcomp", "advmod", "advcl")[words],
            "manner": adjective
            & w.feature("Case")("")[words]
            & bool(language.caseless_adjective_case),  # po polsku, z daleka
        }
    )
    marker = pl.col("marker").replace(language.preposition_variants)
    manner_case = marker.replace_strict(
        language.caseless_adjective_cases, default=language.caseless_adjective_case, return_dtype=pl.String
    )
    case = pl.col("case")
    kind = pl.when("predicative").then(pl.lit("adj")).otherwise(pl.lit("np"))
    return facts.select(
        pl.when(marker.is_null())
        .then(_add_case(kind, pl.when(case == "").then("position").otherwise(case)))
        .when("manner")
        .then(marker + "+adj(" + manner_case + ")")
        .otherwise(marker + "+" + _add_case(kind, case))
    ).to_series()


def _label_clauses(w: Words, words: np.ndarray, language: Language) -> pl.Series:
    """A clause is named by its marker. Where the language lists its complementisers, direct speech is no complement."""
    is_question_word = w.relation("mark") & w.pos("ADV")  # spurði hvar hann væri
    mark = w.relation("mark") & ~is_question_word
    asking = w.feature("PronType").where(lambda name: "Int" in name or "Rel" in name)
    asking |= is_question_word
    if language.complementisers:
        mark = either(
            w.child(w.with_lemma(mark, *language.complementisers) & ~w.has(w.relation("fixed"))),
            w.child(w.lemma(*language.question_particles)),
        )
    facts = pl.DataFrame(
        {
            "marker": spell_words(w, (mark if language.complementisers else w.child(mark))[words]),
            "infinitive": mending.find_infinitives(w)[words],
            "asks": (asking | w.has(asking | w.has(asking & w.relation("det", "advmod", "nummod"))))[words],
            "open": w.relation("xcomp")[words],
            "quoted": w.has(w.lemma(*_QUOTES))[words] | (words < w.head[words]),
        }
    )
    marker, asks = pl.col("marker"), pl.col("asks") & ~pl.col("open")
    if language.complementisers:
        label = pl.coalesce(
            marker.replace(language.complementisers),
            pl.when(asks).then(pl.lit("PZ")).when("infinitive").then(pl.lit("inf")),
        )
    else:
        reported = f"cp({language.silent_complementiser})" if language.silent_complementiser else "cp"
        unmarked = pl.when("quoted").then(pl.lit("cp")).otherwise(pl.lit(reported))
        finite = pl.coalesce("cp(" + marker + ")", pl.when(asks).then(pl.lit("cp(int)")).otherwise(unmarked))
        label = pl.when("infinitive").then(pl.lit("inf")).when("open").then(pl.lit("part")).otherwise(finite)
    return facts.select(label).to_series()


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


def list_phrases(w: Words, verbs: np.ndarray, language: Language, cased: bool) -> pl.DataFrame:
    """The dependents of the verbs that are phrases: `word`, its `verb`, its `label` and its `head` lemma."""
    marked, this = w.has(w.relation("case")), w.lemma(*language.correlates)
    reflexive = w.relation("expl") & ((w.feature("Reflex")("Yes") & ~marked) | w.subtype("pv"))
    reflexive = (reflexive & ~w.subtype("impers")) | w.lemma(*language.reflexives)
    clausal = w.relation("ccomp", "csubj", "xcomp")
    argument = w.relation("nsubj", "obj", "iobj", "obl") & ~w.subtype("cmp") & ~_find_adverbial_clauses(w)
    noun = w.pos("NOUN", "PROPN", "PRON", "NUM", "ADJ", "DET") & ~w.has(w.relation("cop", "aux"))
    # Í burtu: where nouns have a case, a preposition with an adverb is no prepositional object.
    adverb = (w.relation("obl") & w.pos("ADV") & (~marked | cased)) | (w.relation("advmod") & w.subtype("arg"))
    is_nominal = argument | (clausal & noun & (w.relation("xcomp") | this))
    kinds = [  # a word is of the first kind that fits it
        (reflexive, lambda words: pl.repeat("sie", len(words), eager=True)),
        (w.relation("compound") & w.subtype("prt"), lambda words: "prt(" + spell_words(w, words) + ")"),
        (w.relation("compound") & w.subtype("lvc"), lambda words: "lvc(" + spell_words(w, words) + ")"),
        (w.relation("advmod") & w.pos("ADJ") & marked, lambda words: _label_nominals(w, words, language, cased)),
        (adverb, lambda words: pl.repeat("adv", len(words), eager=True)),
        (is_nominal, lambda words: _label_nominals(w, words, language, cased)),
        (clausal, lambda words: _label_clauses(w, words, language)),
    ]
    # The problem is that it snows: problem is the subject of is. Dům se staví: se only marks the passive.
    is_foreign = w.subtype("outer") | (w.relation("expl") & w.subtype("pass")) | find_stranded(w)
    free, parts = verbs[w.head] & ~is_foreign, []
    for fits, labels in kinds:
        words = np.flatnonzero(free & fits)
        free &= ~fits
        parts += [pl.DataFrame({"word": words, "label": labels(words)})] if len(words) else []
    found = pl.concat([pl.DataFrame(schema={"word": pl.Int64, "label": pl.String}), *parts]).sort("word")
    found = found.filter(pl.col("label") != "np")  # a bare caseless oblique is a time or a measure
    words = found["word"].to_numpy()
    correlates = np.flatnonzero((this & w.has(w.relation("acl", "ccomp", "advcl")))[words])
    heads = w.lemmas.gather(words).scatter(correlates, language.correlate_head).str.replace_all(r"\s+", "_")
    return _keep_objects_apart(w, found.with_columns(verb=w.head[words].astype(np.int64), head=heads), language)


def _keep_objects_apart(w: Words, phrases: pl.DataFrame, language: Language) -> pl.DataFrame:
    """Ota kirja: an object in the nominative is written as an accusative, or it would pass for the subject.

    Beside a subject in another case it needs no such help: mér líkar bókin.
    """
    words, verbs = phrases["word"].to_numpy(), phrases["verb"].to_numpy()
    is_oblique_subject = w.relation("nsubj")[words] & phrases["label"].is_in(["np(dat)", "np(acc)"]).to_numpy()
    is_hidden = w.relation("obj")[words] & (phrases["label"] == SUBJECT).to_numpy()
    is_hidden &= ~np.isin(verbs, verbs[is_oblique_subject])
    if language.has_no_dative:  # paid him
        is_hidden |= (
            (phrases["label"] == "np(dat)").to_numpy()
            & ~w.has(w.relation("obj", "ccomp"))[verbs]
            & ~w.feature("Voice")("Pass")[verbs]
        )
    return phrases.with_columns(label=phrases["label"].scatter(np.flatnonzero(is_hidden), OBJECT))
