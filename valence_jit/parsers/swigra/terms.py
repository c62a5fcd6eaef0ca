"""Polish phrases as the Prolog terms of Świgra, SDPV and Walenty, such as prepnp(na,bier), and their labels."""

import re
from typing import NamedTuple

from valence_jit.languages import polish

MAX_DEPTH = 50

_CASES = {"mian": "nom", "dop": "gen", "cel": "dat", "bier": "acc", "narz": "inst", "miej": "loc"}
_CASES |= {case: case for case in _CASES.values()} | {
    "accgen": "acc",
    "pop": "dat",
    "postp": "dat",
    "pred": "nom",
    "str": "nom",
}
_CLAUSES = polish.COMPLEMENTISERS | {"żeby2": "BY", "pz": "PZ", "int": "PZ"}
_HEADS = {"np": "np", "prepnp": "np", "adjp": "adj", "prepadjp": "adj"}
_PLAIN = {"refl": "sie", "recip": "sie", "sie": "sie", "advp": "adv", "xp": "adv", "infp": "inf"}
# A compound preposition that ends in a simple one takes its case: zgodnie z prawem. Any other takes the genitive.
_COMPOUND_CASES = {"z": "inst", "na": "acc", "o": "acc", "za": "acc"}
_TOKEN = re.compile(r"'[^']*'|[^\s()\[\],']+|\S")


class Term(NamedTuple):
    name: str  # empty for a list
    parts: list["Term"]


def term(text: str) -> Term:
    """Read one Prolog term, or raise ValueError."""
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def next_term(depth: int) -> Term:
        name = "" if tokens[-1] == "[" else tokens[-1]
        if depth > MAX_DEPTH or tokens[-1] in ("", "(", ")", "]", ",", "'"):
            raise ValueError("a phrase is missing or its brackets do not match")
        if name:
            tokens.pop()
        parts = []
        if tokens[-1] == ("(" if name else "["):
            closing = ")" if tokens.pop() == "(" else "]"
            while tokens[-1] != closing:
                parts.append(next_term(depth + 1))
                if tokens[-1] == ",":
                    tokens.pop()
            tokens.pop()
        return Term(name.strip("'"), parts)

    found = next_term(0)
    if tokens != [""]:
        raise ValueError("its brackets do not match")
    return found


def argument(phrase: Term) -> str | None:
    """A phrase in the paper's notation, or None if the notation has nothing for it."""
    kind = phrase.name
    words = [part.name for part in phrase.parts]
    if kind == "comprepnp" and len(words) == 1:
        kind, words = "prepnp", [words[0], _COMPOUND_CASES.get(words[0].rpartition(" ")[2], "gen")]
    if kind in ("sentp", "sentnp"):
        if len(words) == 1:  # sentp(że)
            return _CLAUSES.get(words[0])
        kind = "np" if len(words) == 2 else "prepnp"  # sentnp(o,miej,że): the correlate stands for the clause
        words = words[:-1]
    word_count = 2 if kind.startswith("prep") else 1  # a preposition and a case, or a case alone
    if kind not in _HEADS or len(words) != word_count or words[-1] not in _CASES:
        return _PLAIN.get(kind)
    prepositions = [polish.LANGUAGE.preposition_variants.get(word, word).replace(" ", "_") for word in words[:-1]]
    return "+".join([*prepositions, f"{_HEADS[kind]}({_CASES[words[-1]]})"])


def list_arguments(phrase: Term) -> list[str | None]:
    """What a dictionary's phrase may be. A partitive is in either of two cases: kupić chleb, kupić chleba."""
    if "part" not in [part.name for part in phrase.parts]:
        return [argument(phrase)]
    return [argument(set_partitive(phrase, case)) for case in ("acc", "gen")]


def set_partitive(phrase: Term, case: str) -> Term:
    return phrase._replace(parts=[Term(case, []) if part.name == "part" else part for part in phrase.parts])
