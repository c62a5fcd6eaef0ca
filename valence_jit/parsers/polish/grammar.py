"""Read the grammar's files, and turn its rules into the arrays that the kernels take."""

import re
import tomllib
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from valence_jit.errors import InputError
from valence_jit.parsers.polish.kernels import masks, patterns, records
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.slots import MOST_GROUPS
from valence_jit.runtime.jit import WORD_BITS

FOLDER = Path(__file__).parent
CASES = ("nom", "gen", "dat", "acc", "inst", "loc", "voc")
CLASSES = ("m1", "m2", "m3", "f", "n", "virile", "nonvirile")
CHECKS = ("head", "agree", "case", "left", "plural", "neuter", "attach")  # in the order of masks.py
_CLASSES_OF_CHECK = {"plural": ["virile", "nonvirile"], "neuter": ["n"]}
_MOST_RULES = patterns.RULE_SETS * WORD_BITS  # the kernels give each a bit
_MOST_SLOTS = WORD_BITS - 1  # of one category
MORE = 1 << records.TRAIT_BITS  # the traits from this bit on are the kernels' `more_traits`

_NAMES = tomllib.loads((FOLDER / "names.toml").read_text("utf-8"))
CATEGORIES = ["nothing", *_NAMES["categories"]]
GRAMMAR_TRAITS = list(_NAMES["traits"])
KEYWORDS = ["-", *CASES, "infinitive", *" ".join(_NAMES["keywords"].values()).split()]  # as in masks.py
_TRAITS = {name: 1 << i for i, name in enumerate(t.NAMES)}
_TRAITS |= {name: MORE << i for i, name in enumerate(_NAMES["traits"])}
if max(len(t.NAMES), len(_NAMES["traits"])) >= records.TRAIT_BITS:
    raise InputError(f"names.toml and rules/traits.py each have room for {records.TRAIT_BITS - 1} traits")


class Pattern(NamedTuple):
    mask: int
    has: int
    lacks: int
    category: int

    def pack(self) -> tuple[int, ...]:
        """The fields of a PATTERN record."""
        return self.mask, self.has % MORE, self.lacks % MORE, self.has // MORE, self.lacks // MORE, self.category


class Rules(NamedTuple):
    arrays: records.Grammar
    labels: list[str]  # of each slot
    rule_names: list[str]  # by the rules' numbers
    slot_kinds: list[str]


def _check_name(kind: str, name: str, known: Iterable[str]) -> str:
    if name not in known:
        near = get_close_matches(name, list(known), 1)
        cure = f"did you mean {near[0]}?" if near else "names.toml declares categories and traits"
        raise InputError(f"there is no {kind} {name}; {cure}")
    return name


def trait(name: str) -> int:
    """The bit of a trait."""
    return _TRAITS[_check_name("trait", name, _TRAITS)]


def has_trait(records: np.ndarray | dict[str, np.ndarray], name: str) -> np.ndarray:
    """Which of some items or readings have a trait."""
    more, bit = divmod(trait(name), MORE)
    return (records["more_traits"] & more if more else records["traits"] & bit) != 0


def find_first_trait(records: np.ndarray, names: Sequence[str]) -> np.ndarray:
    """For some items or readings, the place of the first of these traits that each has; or else their count."""
    columns = {field: records[field].copy() for field in ("traits", "more_traits")}  # these are faster to test
    places = np.zeros(len(records), np.uint8)
    has_none = np.ones(len(records), bool)
    for name in names:
        has_none &= ~has_trait(columns, name)
        places += has_none
    return places


def have_markers(labels: list[str]) -> np.ndarray:
    """Which slots are written after their preposition: +np(acc)."""
    return np.array([label.startswith("+") for label in labels])


def agreement(features: Iterable[str]) -> int:
    """The mask of the cases and classes among the features; of all of them where none is named."""
    named = set(features)
    cases = [i for i, case in enumerate(CASES) if case in named] or range(len(CASES))
    classes = [i for i, name in enumerate(CLASSES) if name in named] or range(len(CLASSES))
    return sum(1 << (masks.CLASSES * case + i) for case in cases for i in classes)


@cache
def pattern(text: str) -> Pattern:
    """`NP[gen,f,name,-pronoun]`: a category, the cases and classes allowed, traits it has, and traits it lacks."""
    category, *features = re.findall(r"-?\w+", text)
    traits = set(features) - {*CASES, *CLASSES}
    has = sum(trait(name) for name in traits if name[0] != "-")
    lacks = sum(trait(name[1:]) for name in traits if name[0] == "-")
    return Pattern(agreement(features), has, lacks, CATEGORIES.index(_check_name("category", category, CATEGORIES)))


def _read_lines(path: Path, read: Callable[[list[str]], np.ndarray]) -> np.ndarray:
    """The record that `read` makes of each line's fields. A fault is reported with its line."""
    found = []
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        if fields := line.partition("#")[0].split():
            try:
                found.append(read(fields))
            except ValueError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
    return np.array(found, found[0].dtype)


def _find_case(phrase: Pattern) -> int:
    """The keyword of the first case that a pattern allows a noun phrase, or 0 for any other pattern."""
    cases = [case for case in CASES if phrase.mask & agreement([case])]
    is_restricted = CATEGORIES[phrase.category] == "NP" and len(cases) < len(CASES)
    return KEYWORDS.index(cases[0]) if is_restricted else 0


def make_rule(fields: list[str], number: int = 0) -> np.ndarray:
    """A RULE record, from a line of grammar.txt."""
    result, arrow, *parts, check, cost = fields
    if arrow != "->" or len(parts) not in (1, 2):
        raise InputError("a rule is a phrase, ->, one or two parts, a check and a cost")
    left, right = [*parts, "nothing"][:2]
    patterns = [pattern(text).pack() for text in (left, right, result)]
    classes = agreement(_CLASSES_OF_CHECK.get(check, []))
    check_number = CHECKS.index(_check_name("check", check, CHECKS))
    case = _find_case(pattern(right))
    return np.array((*patterns, classes, check_number, number, case, "*" in left, float(cost)), records.RULE)


def pack(rules: np.ndarray, slots: np.ndarray) -> records.Grammar:
    """Index RULE and SLOT records, which come sorted by the categories they take."""
    lefts, rights, phrases = rules["left"], rules["right"], slots["phrase"]
    if len(rules) > _MOST_RULES:
        raise InputError(f"there is room for {_MOST_RULES} rules")
    if np.bincount(phrases["category"], minlength=1).max() > _MOST_SLOTS:
        raise InputError(f"there is room for {_MOST_SLOTS} slots that take one category")
    categories = np.arange(len(CATEGORIES) + 1)
    left_index = np.searchsorted(lefts["category"], categories)
    single_counts = np.bincount(lefts["category"][rights["category"] == 0], minlength=len(categories))
    by_right = np.argsort(rights["category"], kind="stable")
    return records.Grammar(
        rules=rules,
        left_index=left_index,
        pair_index=left_index + single_counts,
        by_right=by_right,
        right_index=np.searchsorted(rights["category"][by_right], categories),
        slots=slots,
        slot_index=np.searchsorted(phrases["category"], categories),
        marker_trait=t.PREPOSITION,
        infinitive_keyword=KEYWORDS.index("infinitive"),
        reflexive_keyword=KEYWORDS.index("się"),
    )


@cache
def load(folder: Path = FOLDER) -> Rules:
    labels = []
    rule_numbers: dict[str, int] = {}
    kinds: dict[str, int] = {}
    keys = {("-", "-"): 0}
    groups = {"-": 0}

    def name_rule(fields: list[str]) -> np.ndarray:
        return make_rule(fields, rule_numbers.setdefault(" ".join(fields[:-1]), len(rule_numbers)))

    def make_slot(fields: list[str]) -> np.ndarray:
        label, phrase, verb, once, kind, *costs = fields
        labels.append(label)
        key = keys.setdefault((label, once), len(keys))
        group = groups.setdefault(once, 1 << (len(groups) - 1))
        if group >> MOST_GROUPS:
            raise InputError(f"there is room for {MOST_GROUPS} groups of slots")
        patterns = pattern(phrase).pack(), pattern(verb).pack()
        case = _find_case(pattern(phrase))
        if case == KEYWORDS.index("gen"):  # a lemma is as good an object in the genitive as in the accusative
            case = KEYWORDS.index("acc")
        numbers = key, group, kinds.setdefault(kind, len(kinds)), case
        if len(kinds) > records.TRAIT_BITS:  # the cue of their order has a bit for each
            raise InputError(f"there is room for {records.TRAIT_BITS} kinds of slots")
        return np.array((*patterns, *numbers, phrase.endswith("="), *map(float, costs)), records.SLOT)

    rules = _read_lines(folder / "grammar.txt", name_rule)
    rules = rules[np.lexsort((rules["right"]["category"], rules["left"]["category"]))]
    slots = _read_lines(folder / "complements.txt", make_slot)
    order = np.argsort(slots["phrase"]["category"], kind="stable")
    return Rules(pack(rules, slots[order]), [labels[i] for i in order], list(rule_numbers), list(kinds))
