"""The analyser's tags in the grammar's terms."""

from functools import cache

from valence_jit.parsers.polish.grammar import CASES, CLASSES, Pattern, agreement, pattern, trait
from valence_jit.parsers.polish.rules import traits as t

_CLASSES = {
    "subst depr": "NP[noun]",
    "brev frag": "NP",
    "ger": "NP[gerund]",
    "ppron12": "NP[pronoun,personal]",
    "ppron3 siebie": "NP[pronoun]",
    "adj": "Adj[adjective]",
    "adjc": "Adj[nom,m1,m2,m3]",
    "romandig": "Adj[ordinal]",
    "ppas": "Adj[participle]",
    "pact": "Adj[participle,active]",
    "adjp": "Manner",
    "num": "Num[counter]",
    "prep": "Prep[preposition]",
    "adv adja pacta numcomp": "Adv",
    "conj": "Conj[coordinator]",
    "comp": "Comp",
    "fin": "Verb[finite]",
    "impt": "Verb[finite]",
    "praet cond": "Verb[finite,past]",
    "bedzie": "Verb[finite,future,auxiliary]",
    "winien": "Verb[finite,predicative,past]",
    "imps": "Verb[finite,subjectless,impersonal]",
    "pred": "Verb[finite,subjectless,predicative]",
    "pcon pant": "Verb[finite,subjectless,adverbial]",
    "inf": "Verb[infinitive,subjectless]",
}
_PATTERNS = {name: text for names, text in _CLASSES.items() for name in names.split()}


def word_class(tag: str) -> str:
    return tag.partition(":")[0]


@cache
def make_pattern(tag: str) -> Pattern:
    name, *values = tag.replace(".", ":").split(":")
    base = pattern(_PATTERNS.get(name, "Part[particle]"))
    genders = [value for value in values if value in CLASSES] or CLASSES[:5]
    singular = genders if "sg" in values or "pl" not in values else []
    plural = ["virile" if gender == "m1" else "nonvirile" for gender in genders if "pl" in values or "sg" not in values]
    conditions = {
        "counting": "rec" in values,
        "comparative": "com" in values,
        "bound": "praep" in values and "npraep" not in values,
        "unbound": "npraep" in values and "praep" not in values,
        "imperfective": "imperf" in values and name in ("inf", "praet"),
        "perfective": "perf" in values and "imperf" not in values and base.has & t.FINITE,
        "personal": base.has & t.FINITE and ("pri" in values or "sec" in values),
        "second": base.has & t.FINITE and "sec" in values,
        "third": name in ("fin", "bedzie") and "sg" in values and "ter" in values,
        "neuter": base.has & t.PAST and "sg" in values and genders == ["n"],
    }
    mask = base.mask & agreement([*set(values) & set(CASES), *singular, *plural])
    return base._replace(mask=mask, has=base.has | sum(trait(name) for name, holds in conditions.items() if holds))
