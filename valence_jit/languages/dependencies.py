"""The reading of each verb in Universal Dependencies trees, in any language. A rule acts on all words at once."""

import re
from collections import Counter

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.languages.words import Column, Words
from valence_jit.tables import numbering, table

MOST_OPTIONAL = 5  # obliques of one verb that may be left out; any further ones always stay
_BY_RELATION = {"nsubj": "nom", "obj": "acc", "iobj": "dat", "xcomp": "pred"}
MOST_INFINITIVES = 8  # in a chain that negation reaches down


def nouns_have_case(words: Words) -> bool:
    """Whether most nouns do. English has case on pronouns alone."""
    nouns = words.pos("NOUN", "PROPN")
    return bool((nouns & ~words.feature("Case")("")).sum() * 2 >= nouns.sum())


def _either(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.where(first >= 0, first, second)


def _cased(kind: pl.Expr, case: pl.Expr) -> pl.Expr:
    return pl.when(case == "").then(kind).otherwise(kind + "(" + case + ")")


def _names(w: Words, words: np.ndarray) -> pl.Series:
    """Function words with the rest of their fixed expressions, fit to be parts of labels. No word gives null."""
    fixed = (
        w.rows.select("head", "form")
        .filter(w.relation("fixed"))
        .group_by("head")
        .agg(rest=pl.col("form").str.join(" "))
    )
    given = np.flatnonzero(words >= 0)
    found = pl.DataFrame({"head": words[given].astype(np.int64), "lemma": w.lemmas.gather(words[given])}).join(
        fixed, on="head", how="left", maintain_order="left"
    )
    names = Column.of(found.select(pl.concat_str("lemma", "rest", separator=" ", ignore_nulls=True)).to_series())
    safe = pl.Series([re.sub(r"[\s,:+]+", "_", name.lower()) for name in names.names], dtype=pl.String)
    return safe.clear(len(words)).scatter(given, pl.select(table.inert(pl.lit(safe))).to_series().gather(names.codes))


def _cases(w: Words, words: np.ndarray) -> pl.Series:
    """The case of a phrase. A numeral that governs the genitive has the case itself, or else the position shows it."""
    case = (
        w.feature("Case")
        .map(lambda name: re.sub(r"\W", "", name.partition(",")[0].lower()))
        .map(lambda name: "inst" if name == "ins" else name)
    )
    marked, subject = ~case(""), w.relation("nsubj")
    governs = (
        w.subtype("gov", "numgov")
        | w.tag.where(lambda tag: ":rec" in tag)
        | (w.feature("NumForm")("Digit") & subject[w.head])
    )
    governs &= w.relation("nummod", "det")
    counted = w.has(governs)[words]
    shown = _either(w.child(w.relation("case") & marked)[words], w.child(governs & marked)[words])
    own = np.where(marked[words], words, w.child(w.relation("det", "amod", "case") & marked)[words])
    found = case.at(np.where(counted, shown, own)).scatter(np.flatnonzero(counted & (shown < 0)), "acc")
    return found.scatter(np.flatnonzero(subject[words] & (counted | w.pos("NUM")[words])), "nom")


def _nominals(w: Words, words: np.ndarray, language: Language, cased: bool) -> pl.Series:
    markers = _either(
        w.child(w.relation("case")), w.child(w.relation("mark") & w.lemma(*language.marks_like_prepositions))
    )[words]
    adjective = w.pos("ADJ")[words]
    facts = pl.DataFrame(
        {
            "marker": _names(w, markers),
            "case": _cases(w, words) if cased else pl.repeat("", len(words), eager=True),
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
        .then(_cased(kind, pl.when(case == "").then("position").otherwise(case)))
        .when("manner")
        .then(marker + "+adj(" + manner_case + ")")
        .otherwise(marker + "+" + _cased(kind, case))
    ).to_series()


def _clauses(w: Words, words: np.ndarray, language: Language) -> pl.Series:
    """A clause is named by its marker. Where the language lists its complementisers, direct speech is no complement."""
    form, helper, mark = w.feature("VerbForm"), w.relation("cop", "aux"), w.relation("mark")
    asking = w.feature("PronType").where(lambda name: "Int" in name or "Rel" in name)
    if language.complementisers:
        mark = _either(
            w.child(mark & w.lemma(*language.complementisers) & ~w.has(w.relation("fixed"))),
            w.child(w.lemma(*language.question_particles)),
        )
    facts = pl.DataFrame(
        {
            "marker": _names(w, (mark if language.complementisers else w.child(mark))[words]),
            "infinitive": ((form("Inf") | w.has(helper & form("Inf"))) & ~w.has(helper & form("Fin")))[words],
            "asks": (asking | w.has(asking | w.has(asking & w.relation("det", "advmod", "nummod"))))[words],
            "open": w.relation("xcomp")[words],
        }
    )
    marker, asks = pl.col("marker"), pl.col("asks") & ~pl.col("open")
    if language.complementisers:
        label = pl.coalesce(
            marker.replace(language.complementisers),
            pl.when(asks).then(pl.lit("PZ")).when("infinitive").then(pl.lit("inf")),
        )
    else:
        finite = pl.coalesce("cp(" + marker + ")", pl.when(asks).then(pl.lit("cp(int)")).otherwise(pl.lit("cp")))
        label = pl.when("infinitive").then(pl.lit("inf")).when("open").then(pl.lit("part")).otherwise(finite)
    return facts.select(label).to_series()


def _phrases(w: Words, verbs: np.ndarray, language: Language, cased: bool) -> pl.DataFrame:
    """The dependents of the verbs that are phrases: `word`, its `verb`, and `phrase`, a label with a head lemma."""
    marked, this = w.has(w.relation("case")), w.lemma(*language.correlates)
    reflexive = w.relation("expl") & ((w.feature("Reflex")("Yes") & ~marked) | w.subtype("pv", "pass", "impers"))
    clausal = w.relation("ccomp", "csubj", "xcomp")
    argument = w.relation("nsubj", "obj", "iobj", "obl") & ~w.subtype("cmp")
    noun = w.pos("NOUN", "PROPN", "PRON", "NUM", "ADJ", "DET") & ~w.has(w.relation("cop", "aux"))
    adverb = (w.relation("obl") & w.pos("ADV") & ~marked) | (w.relation("advmod") & w.subtype("arg"))
    kinds = [  # a word is of the first kind that fits it
        (reflexive | w.lemma(*language.reflexives), lambda words: pl.repeat("sie", len(words), eager=True)),
        (w.relation("compound") & w.subtype("prt"), lambda words: "prt(" + _names(w, words) + ")"),
        (w.relation("advmod") & w.pos("ADJ") & marked, lambda words: _nominals(w, words, language, cased)),
        (adverb, lambda words: pl.repeat("adv", len(words), eager=True)),
        (
            argument | (clausal & noun & (w.relation("xcomp") | this)),
            lambda words: _nominals(w, words, language, cased),
        ),
        (clausal, lambda words: _clauses(w, words, language)),
    ]
    free, parts = verbs[w.head], []
    for fits, labels in kinds:
        words = np.flatnonzero(free & fits)
        free &= ~fits
        parts += [pl.DataFrame({"word": words, "label": labels(words)})] if len(words) else []
    found = pl.concat([pl.DataFrame(schema={"word": pl.Int64, "label": pl.String}), *parts]).sort("word")
    found = found.filter(pl.col("label") != "np")  # a bare caseless oblique is a time or a measure
    words = found["word"].to_numpy()
    correlates = np.flatnonzero((this & w.has(w.relation("acl", "ccomp", "advcl")))[words])
    heads = w.lemmas.gather(words).scatter(correlates, language.correlate_head).str.replace_all(r"\s+", "_")
    return found.select("word", verb=w.head[words], phrase=pl.col("label") + ":" + heads)


def _forms(w: Words) -> Column:
    """The form of each verb as far as it bears on the subject; empty for a participle that is no predicate."""
    helper, kind, subject = w.relation("aux"), w.feature("VerbForm"), w.has(w.relation("nsubj"))

    def feature(name: str) -> Column:  # that of the last auxiliary that has it, or else the verb's own
        own = w.feature(name)
        return Column(own.codes[_either(w.child(helper & ~own(""), last=True), np.arange(len(helper)))], own.names)

    alone, person, gender = ~w.has(helper), feature("Person"), feature("Gender")
    singular = person("3", "") & feature("Number").where(lambda name: "Sing" in name) & ~feature("Mood")("Imp")
    rules = [
        ("impersonal", person("0")),
        ("predicative", feature("VerbType")("Quasi") | w.has(w.relation("expl") & ~w.feature("Reflex")("Yes"))),
        ("infinitive", kind("Inf") & alone),
        ("participle", kind("Conv", "Ger") & alone),
        ("", kind("Part") & alone & w.relation("amod", "acl") & ~subject & w.subtype("")),
        ("predicative", w.has(w.relation("csubj"))),
        ("personal", (w.relation("conj") & subject[w.head]) | ~singular),
        ("third", gender("")),
        ("neuter", gender("Neut")),
    ]
    return Column(
        np.select([holds for _, holds in rules], list(range(len(rules))), len(rules)),
        [name for name, _ in rules] + ["personal"],
    )


def _negated(w: Words) -> np.ndarray:
    """Negation reaches down a chain of infinitives."""
    negative, controlled = w.feature("Polarity")("Neg"), np.flatnonzero(w.relation("xcomp"))
    negated = negative | w.has(negative & w.relation("advmod", "aux"))
    for _ in range(MOST_INFINITIVES):
        negated[controlled] |= negated[w.head[controlled]]
    return negated


def readings(w: Words, language: Language, cased: bool, optional: bool, counts: Counter[str]) -> pl.DataFrame:
    """`token` (the verb's place among the words), `verb`, `form`, `negated` and `phrases`.

    A verb has one row or, if obliques are `optional`, one for each choice of them.
    """
    verbs, forms = w.pos("VERB") & ~w.relation("fixed"), _forms(w)
    counts["without a lemma"] += int((verbs & ~w.has_lemma).sum())
    verbs &= w.has_lemma
    passive = verbs & (w.feature("Voice")("Pass") | w.has(w.relation("aux") & w.subtype("pass")))
    attributive = verbs & ~passive & forms("")
    verbs &= ~passive & ~attributive
    counts.update(parsed=int(verbs.sum()), passive=int(passive.sum()), attributive=int(attributive.sum()))
    phrases = _phrases(w, verbs, language, cased).sort("verb", maintain_order=True)
    owners, loose = phrases["verb"].to_numpy(), w.relation("obl")[phrases["word"].to_numpy()] & optional
    before = np.cumsum(loose) - loose
    turn = before - before[np.searchsorted(owners, owners)]
    bits = np.where(loose & (turn < MOST_OPTIONAL), 1 << np.minimum(turn, MOST_OPTIONAL), 0)
    tokens = np.flatnonzero(verbs)
    choices = 1 + np.bincount(owners, bits, len(verbs))[tokens].astype(np.int64)
    rows = pl.DataFrame({"verb": np.repeat(tokens, choices), "out": numbering.spans(tokens * 0, choices)})
    kept = rows.join(phrases.with_columns(bit=bits), on="verb", maintain_order="left_right").filter(
        pl.col("out") & pl.col("bit") == 0
    )
    rows = rows.join(
        kept.group_by("verb", "out").agg(pl.col("phrase").str.join(" ")),
        on=["verb", "out"],
        how="left",
        maintain_order="left",
    )
    tokens = rows["verb"].to_numpy()
    return rows.select(
        token=tokens,
        verb=table.inert(pl.lit(w.lemmas.gather(tokens).str.strip_chars().str.replace(language.lemma_tail, ""))),
        form=forms.at(tokens),
        negated=_negated(w)[tokens],
        phrases=pl.col("phrase").fill_null("-"),
    )
