"""Read the grammar's files, and turn its rules into the arrays that the kernels take."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from valence_jit.kernels import records

FOLDER = Path(__file__).parent
_MOST_CATEGORIES = 32
_MOST_USES = 63  # of a category: the kernels give each a bit


class Pattern(NamedTuple):
    mask: int
    has: int
    lacks: int
    category: int


def _number(name: str, known: list[str], most: int) -> int:
    if name not in known:
        known.append(name)
    if len(known) > most:
        raise ValueError(f"the grammar has no room for the name {name}")
    return known.index(name)


@cache
def _names() -> tuple[list[str], list[str]]:
    """The traits and categories, numbered alike in every process: those that code or a rule looks for."""
    traits, categories = [*records.TRAITS, "impersonal", "neuter", "contracted"], ["nothing", "Break"]
    patterns = [part for row in _lines("grammar.txt") for part in (row[0], *row[2:-2])]
    for text in patterns + [part for row in _lines("complements.txt") for part in row[1:3]]:
        category, *features = re.findall(r"\w+", text)
        _number(category, categories, _MOST_CATEGORIES)
        for name in features:
            if name not in records.CASES + records.CLASSES:
                _number(name, traits, 63)
    return traits, categories


@cache
def trait(name: str) -> int:
    """The bit of a trait, or 0 for one that nothing looks for."""
    return 1 << _names()[0].index(name) if name in _names()[0] else 0


def agreement(features: Iterable[str]) -> int:
    """The mask of the cases and classes among the features; of all of them where none is named."""
    named = set(features)
    cases = [i for i, case in enumerate(records.CASES) if case in named] or range(7)
    classes = [i for i, name in enumerate(records.CLASSES) if name in named] or range(7)
    return sum(1 << 7 * case + i for case in cases for i in classes)


@cache
def pattern(text: str) -> Pattern:
    """`NP[gen,f,name,-pronoun]`: a category, the cases and classes allowed, traits it has, and traits it lacks."""
    category, *features = re.findall(r"-?\w+", text)
    traits = [name for name in features if name not in records.CASES + records.CLASSES]
    has = sum(trait(name) for name in set(traits) if name[0] != "-")
    lacks = sum(trait(name[1:]) for name in set(traits) if name[0] == "-")
    return Pattern(agreement(features), has, lacks, _names()[1].index(category))


def _lines(name: str) -> Iterator[list[str]]:
    for line in (FOLDER / name).read_text("utf-8").splitlines():
        if fields := line.partition("#")[0].split():
            yield fields


def pack(rules: np.ndarray, slots: np.ndarray) -> records.Grammar:
    """Index RULE and SLOT records, which come sorted by the categories they take."""
    lefts, rights, phrases, verbs = (
        part.copy() for part in (rules["left"], rules["right"], slots["phrase"], slots["verb"])
    )
    if max(np.bincount(part["category"], minlength=1).max() for part in (lefts, phrases)) > _MOST_USES:
        raise ValueError(f"more than {_MOST_USES} rules start with one category, or slots take it")
    side = _MOST_CATEGORIES + 1
    rule_index = np.searchsorted(lefts["category"] * side + rights["category"], np.arange(_MOST_CATEGORIES * side))
    slot_index = np.searchsorted(phrases["category"], np.arange(side))
    return records.Grammar(rules, rule_index.reshape(-1, side), lefts, rights, slots, slot_index, phrases, verbs)


@cache
def load() -> tuple[records.Grammar, list[str]]:
    """The arrays, and the label of each slot."""
    rules = []
    for result, _, *parts, check, cost in _lines("grammar.txt"):
        left, right = pattern(parts[0]), pattern(parts[1] if parts[1:] else "nothing")
        rules.append((left, right, pattern(result), records.CHECKS.index(check), "*" in parts[0], float(cost)))
    rules.sort(key=lambda rule: (rule[0].category, rule[1].category))

    rows = sorted(_lines("complements.txt"), key=lambda row: pattern(row[1]).category)
    kinds, groups, slots = ["- -"], ["-"], []
    for label, phrase, verb, once, *costs in rows:
        key, group = _number(f"{label} {once}", kinds, 99), _number(once, groups, 13)
        slots.append((pattern(phrase), pattern(verb), key, 1 << group >> 1, phrase.endswith("="), *map(float, costs)))
    return pack(np.array(rules, records.RULE), np.array(slots, records.SLOT)), [row[0] for row in rows]
