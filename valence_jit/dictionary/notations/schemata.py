"""What SDPV and Walenty share: phrases written as Prolog terms, and maximal schemata that stand for many frames."""

import itertools
import logging
import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import polars as pl

from valence_jit.errors import InputError
from valence_jit.languages import polish
from valence_jit.tables import frames

log = logging.getLogger(__name__)

OBLIGATORY = {"np(nom)", "sie", "np(acc)", "inf"}
MAX_FRAMES = 100_000  # of one schema
MAX_DEPTH = 50

_CASES = {"mian": "nom", "dop": "gen", "cel": "dat", "bier": "acc", "narz": "inst", "miej": "loc"}
_CASES |= {case: case for case in _CASES.values()} | {
    "part": "gen",
    "pop": "dat",
    "postp": "dat",
    "pred": "nom",
    "str": "nom",
}
_CLAUSES = polish.COMPLEMENTISERS | {"żeby2": "BY", "pz": "PZ", "int": "PZ"}
_PLAIN = {"refl": "sie", "sie": "sie", "advp": "adv", "xp": "adv", "infp": "inf"}
_TOKEN = re.compile(r"'[^']*'|[^\s()\[\],']+|\S")
_COMMENT = re.compile(r"('[^']*')|%.*")

Schema = list[list[str | None]]  # positions, each with its alternative arguments; None is left out of the frame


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
    kind, words = phrase.name, [part.name for part in phrase.parts]
    if kind in ("sentp", "sentnp"):
        if len(words) == 1:
            return _CLAUSES.get(words[0])
        kind, words = "np" if len(words) == 2 else "prepnp", words[:-1]  # the correlate stands for the clause
    head = {"np": "np", "prepnp": "np", "adjp": "adj", "prepadjp": "adj"}.get(kind)
    if not head or len(words) != 1 + kind.startswith("prep") or words[-1] not in _CASES:
        return _PLAIN.get(kind)
    prepositions = [polish.LANGUAGE.preposition_variants.get(word, word).replace(" ", "_") for word in words[:-1]]
    return "+".join([*prepositions, f"{head}({_CASES[words[-1]]})"])


def _frames(schema: Schema) -> set[str]:
    choices = [{*position, *(None for a in position if a not in OBLIGATORY)} for position in schema if position]
    if math.prod(map(len, choices)) > MAX_FRAMES:
        raise OverflowError(f"a schema stands for more than {MAX_FRAMES:,} frames")
    return {frames.join(filter(None, choice)) for choice in itertools.product(*choices)}


def read(
    text: str, name: str, schemata: Callable[[str], tuple[str, Iterable[Schema]]], skip: bool = False
) -> pl.DataFrame:
    """`verb frame` rows from a dictionary's lines. `schemata` gives the lemma and schemata of one line.

    A line that cannot be read is an error or, with `skip`, a warning if some other line can be read.
    """
    rows, skipped = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if line := _COMMENT.sub(r"\1", line).strip():
            try:
                lemma, listed = schemata(line)
                verb = lemma.removesuffix(" się").strip()
                if not verb:
                    raise ValueError("the lemma is missing")
                reflexive: Schema = [["sie"]] if lemma.endswith(" się") else []
                rows += [(verb, frame) for schema in listed for frame in _frames(schema + reflexive)]
            except (ValueError, OverflowError) as error:
                skipped.append(f"{name}, line {number}: {error}")
                if not skip or isinstance(error, OverflowError):
                    raise InputError(f"{skipped[-1]}; mend the line, or start it with %") from None
    for fault in skipped:
        if not rows:
            raise InputError(f"{fault}; mend the line, or start it with %")
        log.warning(f"warning: {fault}; the line is skipped")
    return pl.DataFrame(rows, schema={"verb": pl.String, "frame": pl.String}, orient="row")
