"""What a token can be in the grammar's terms, and at what cost."""

import contextlib
import csv
import gc
import pickle
import sys
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from operator import itemgetter
from pathlib import Path

import numpy as np

from valence_jit.kernels import records
from valence_jit.polish import analyser
from valence_jit.polish.analyser import Interpretation
from valence_jit.polish.grammar import Pattern, agreement, pattern, trait
from valence_jit.polish.words import INITIAL, WORDS

MODELS = Path(__file__).parents[1] / "models"
STOPPED = 9  # an interpretation that costs this many bits is on the stop list
UNUSUAL = 4  # the cost of an archaic or rare interpretation, of a form that the stop list does not know
LIKELY = 2.5  # clauses are split by the interpretations that cost no more than this

# The analyser's classes of words, in the grammar's terms.
_CLASSES = {
    "subst depr brev frag": "NP",
    "ger": "NP[gerund]",
    "ppron12": "NP[pronoun,personal]",
    "ppron3 siebie": "NP[pronoun]",
    "adj": "Adj",
    "adjc": "Adj[nom,m1,m2,m3]",
    "romandig": "Adj[ordinal]",
    "ppas": "Adj[participle]",
    "pact": "Adj[participle,active]",
    "adjp": "Manner",
    "num": "Num",
    "prep": "Prep[preposition]",
    "adv adja pacta numcomp": "Adv",
    "conj": "Conj[coordinator]",
    "comp": "Comp",
    "fin": "Verb[finite]",
    "impt": "Verb[finite,imperative]",
    "praet cond": "Verb[finite,past]",
    "bedzie": "Verb[finite,future,auxiliary]",
    "winien": "Verb[finite,predicative,past]",
    "imps": "Verb[finite,subjectless,impersonal]",
    "pred": "Verb[finite,subjectless,predicative]",
    "pcon pant": "Verb[finite,subjectless,adverbial]",
    "inf": "Verb[infinitive,subjectless]",
}
_PATTERNS = {name: text for names, text in _CLASSES.items() for name in names.split()}
_RARE_CLASSES = {
    "impt": 3,
    "depr": 4,
    "brev": 6,
    "frag": 4,
    "interj": 3,
    "adja": 6,
    "pacta": 9,
    "numcomp": 6,
    "romandig": 3,
}
_DIGITS = ("Num[digits,counting,nom,acc]", "Num[digits]", "Adj[digits,ordinal]")

Analyses = tuple[np.ndarray, np.ndarray, list[str]]
Item = tuple[int, int, int, str, float, float]  # mask, traits, category, lemma, cost, attach


@cache
def word_class(tag: str) -> str:
    return tag.partition(":")[0]


@cache
def _tagged(tag: str) -> Pattern:
    name, *values = tag.replace(".", ":").split(":")
    base = pattern(_PATTERNS.get(name, "Part[particle]"))
    genders = [value for value in values if value in records.CLASSES] or records.CLASSES[:5]
    singular = genders if "sg" in values or "pl" not in values else []
    plural = ["virile" if gender == "m1" else "nonvirile" for gender in genders if "pl" in values or "sg" not in values]
    conditions = {
        "counting": "rec" in values,
        "bound": "praep" in values and "npraep" not in values,
        "unbound": "npraep" in values and "praep" not in values,
        "imperfective": "imperf" in values and name in ("inf", "praet"),
        "personal": base.has & records.FINITE and ("pri" in values or "sec" in values),
        "third": name in ("fin", "bedzie") and "sg" in values and "ter" in values,
        "neuter": base.has & records.PAST and "sg" in values and genders == ["n"],
    }
    mask = base.mask & agreement([*set(values) & set(records.CASES), *singular, *plural])
    return base._replace(mask=mask, has=base.has | sum(trait(name) for name, holds in conditions.items() if holds))


@cache
def _listed(section: str) -> dict[str, list[Item]]:
    found = defaultdict(list)
    for key, words in WORDS[section].items():
        text, _, cost = key.partition(" ")
        mask, traits, _, category = pattern(text)
        for word in words.split():
            form, _, lemma = word.partition("=")
            found[form].append((mask, traits, category, lemma or form, float(cost or 0), 0.0))
    return dict(found)


@cache
def _lemma_traits() -> dict[str, int]:
    found: dict[str, int] = defaultdict(int)
    for name, lemmas in WORDS["lemmas"].items():
        for lemma in lemmas.split():
            found[lemma] |= trait(name)
    return dict(found)


def _learned(name: str) -> list[list[str]]:
    with (MODELS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter="\t"))[1:]


@cache
def _costs() -> dict[str, dict[tuple[str, str], float]]:
    found: dict[str, dict[tuple[str, str], float]] = defaultdict(dict)
    for form, lemma, name, cost in _learned("interpretations.tsv"):
        found[form][lemma, name] = float(cost)
    return found


@cache
def _prepositions() -> dict[tuple[str, int], tuple[float, float]]:
    return {
        (lemma, agreement([case])): (float(cost), float(attach))
        for lemma, case, cost, attach in _learned("prepositions.tsv")
    }


def _item(reading: Interpretation, form: str, named: bool) -> Item:
    mask, traits, _, category = _tagged(reading.tag)
    lemma, name = reading.lemma, word_class(reading.tag)
    traits |= _lemma_traits().get(lemma, 0) | (trait(reading.trait) if reading.trait else 0)
    if form in _costs():
        cost = _costs()[form].get((lemma, name), 0)
    else:
        cost = UNUSUAL * reading.unusual + _RARE_CLASSES.get(name, 0)
    if name == "subst" and (lemma[:1].isupper() or (named and not traits)):
        traits |= trait("name")
        cost = cost if named else 3 + UNUSUAL * reading.unusual
    elif named and name not in ("subst", "adj", "ppron12", "ger", "ppas"):
        cost += 4
    if lemma == "być" and name == "praet":
        traits |= records.AUXILIARY
    attach = 0.0
    if name == "prep":
        extra, attach = _prepositions().get((lemma, mask), (3, 1))
        cost += extra
        if reading.trait == "contracted":  # doń
            category, traits = pattern("PP").category, trait("contracted")
    return mask, traits, category, lemma, cost, attach


def _interpret(token: str) -> list[Item]:
    word = token.removeprefix(INITIAL)
    form = word if word in records.STAND_INS else word.lower()
    named = word != form and word == token and not (word.isupper() and len(word) > 4)
    if form in _listed("only") and not (named and len(word) == 2 and word[1] == "."):
        return _listed("only")[form]
    if word[0].isdigit():
        return [(p.mask, p.has, p.category, word, 0, 0) for p in map(pattern, _DIGITS)]
    if not word[0].isalpha():
        return [(p.mask, p.has, p.category, word, 0, 0) for p in [pattern("Break[break]")]]
    readings = [] if word.endswith(".") else analyser.interpretations(word)
    if named and not any(
        reading.tag.startswith(("subst", "adj", "ppron", "ger", "ppas", "roman")) for reading in readings
    ):
        readings += analyser.guesses(word)
    found = list(_listed("also").get(form, []))
    for reading in readings or analyser.guesses(word):
        if reading.stem in _listed("only"):  # żebym, jakżeś
            added = trait(reading.trait) if reading.trait else 0
            found += [(m, t | added, c, lemma, cost, a) for m, t, c, lemma, cost, a in _listed("only")[reading.stem]]
        else:
            found.append(_item(reading, form, named))
    if word != form and not any(item[1] & records.FINITE for item in found):  # anything can be someone's name
        name = pattern("NP[nom,m1,f,name]")
        found.append((name.mask, name.has, name.category, word, min(item[4] for item in found) + 7, 0))
    return found


def analyse(tokens: Sequence[str]) -> Analyses:
    """The words, their items with the cheapest of each word first, and the lemmas that the items number."""
    words: list[tuple] = []
    items: list[tuple] = []
    lemmas, contracted = {"": 0}, trait("contracted")
    for token in tokens:
        merged: dict[tuple[float, int, int, str, float], int] = {}
        with analyser.LOCK:
            for mask, traits, category, lemma, cost, attach in _interpret(token):
                key = cost, traits, category, lemma, attach
                merged[key] = merged.get(key, 0) | mask
        first, keys = len(items), sorted(merged, key=itemgetter(0))
        likely, verb, other = 0, records.NEVER, records.NEVER
        for key in keys:
            cost, traits, category, lemma, attach = key
            if (cost := cost - keys[0][0]) >= STOPPED:
                break
            number = lemmas.setdefault(lemma, len(lemmas))
            items.append((merged[key], traits, category, number, number if traits & contracted else 0, cost, attach))
            if not traits & records.FINITE:
                likely |= traits & ~records.PERSONAL if cost <= LIKELY else 0
                other = min(other, cost)
            elif cost <= verb:
                likely, verb = likely | traits, cost
        words.append((likely, first, len(items), verb - other))
    return np.array(words, records.WORD), np.array(items, records.ITEM), list(lemmas)


def serve() -> None:
    """Answer the process that started this one, until its pipe closes."""
    gc.disable()
    with contextlib.suppress(EOFError):
        while True:
            pickle.dump(analyse(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
            sys.stdout.buffer.flush()
