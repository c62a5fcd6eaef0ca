"""Walenty, in its own text notation and as Prolog facts for Świgra."""

import logging
import re
from collections.abc import Sequence
from functools import partial

import polars as pl

from valence_jit.errors import InputError
from valence_jit.lexicons import expansion
from valence_jit.lexicons.expansion import Schema
from valence_jit.parsers.swigra.terms import MAX_DEPTH, Term, list_arguments, term
from valence_jit.tables import governors
from valence_jit.tables.frames import SUBJECT

log = logging.getLogger(__name__)

# The lemma; from 2014 the opinion, the negativity and the predicativity; the aspect; and the positions.
LINE = re.compile(
    r"^([^%:\t\n]+):(?: *(\w*):[^:\n]*:[^:\n]*:|(?= *(?:imperf|perf|_) *:)) *([^:\n]*?) *:(.*)", re.MULTILINE
)
_SURE_AND_OWN = re.compile(r"[^:]+: *(pewny|potoczny|wulgarny):[^:]*: *:")
_OPINIONS = ("pewny", "wątpliwy", "zły", "archaiczny", "potoczny", "wulgarny")
_LEXICAL = ("lex", "fixed", "lexnp", "preplexnp")
_KINDS = {"cp": "sentp", "ncp": "sentnp", "prepncp": "sentnp"}


def _is_idiom(schema: Schema) -> bool:
    """Bić pianę: some position admits only particular words. It says nothing of what the verb takes otherwise."""
    return not all(schema)


def _label_position(position: Term) -> list[str | None]:
    if position.name == "subj" and position.parts:
        position = position.parts[0]
    phrases = [position] if position.name else position.parts
    return [label for phrase in phrases if phrase.name not in _LEXICAL for label in list_arguments(phrase)]


def prolog(line: str) -> tuple[str, list[Schema]]:
    """`slowczas(lemma, [schema, ...]).` A position is a list of phrases, or subj(that list)."""
    fact = term(line.removesuffix("."))
    if fact.name != "slowczas" or len(fact.parts) != 2:
        raise ValueError("expected slowczas(lemma, [schemata]).")
    lemma, listed = fact.parts
    found = [[_label_position(position) for position in schema.parts] for schema in listed.parts]
    return lemma.name, [schema for schema in found if not _is_idiom(schema)]


def _split_outside_brackets(text: str, separator: str) -> list[str]:
    """Cut at each separator that is outside all brackets and quotes."""
    pieces, start, closers = [], 0, []
    for match in re.finditer(r"""'[^']*'|"[^"]*"|[][(){}+;,]""", text):
        if (mark := match[0]) in "([{":
            closers.append(")]}"["([{".index(mark)])
        if len(closers) > MAX_DEPTH or (mark in ")]}" and (not closers or closers.pop() != mark)):
            raise ValueError("its brackets do not match")
        if mark == separator and not closers:
            pieces.append(text[start : match.start()].strip())
            start = match.end()
    if closers:
        raise ValueError("its brackets do not match")
    return [*pieces, text[start:].strip()]


def label_phrase(text: str, subject: bool, has_object: bool = False) -> list[str | None]:
    """What a phrase may be. One that must have particular words is nothing."""
    if not (match := re.fullmatch(r"(\w+) *(?:\((.*)\))?", text)):
        raise ValueError(f"{text[:40]!r} is not a phrase")
    kind, words = match[1], [word.partition("[")[0].strip("'") for word in _split_outside_brackets(match[2] or "", ",")]
    if kind in _LEXICAL:
        return []
    if kind == "arg":  # our own export of an argument that Walenty has no name for
        return [re.sub("%(25|27)", lambda code: chr(int(code[1], 16)), (match[2] or "")[1:-1])]
    if kind in ("np", "ncp") and words[0] == "str" and not subject:
        words[0] = "acc"
    if kind in ("prepnp", "prepadjp") and words[-1] == "str" and has_object:  # wynająć kogoś jako kogoś
        words[-1] = "acc"
    found = list_arguments(Term(_KINDS.get(kind, kind), [Term(word, []) for word in words]))
    if not any(found) and kind in ("np", "prepnp") and "agr" not in words:
        raise ValueError(f"{text[:40]!r} has no known case")
    return found


def text(line: str) -> tuple[str, list[Schema]]:
    """`lemma: opinion: negativity: predicativity: aspect: label{phrase;phrase} + ...`. A wrong schema is left out."""
    if not (match := LINE.match(line)) or match[2] not in (None, *_OPINIONS):
        raise ValueError("expected lemma: opinion: negativity: predicativity: aspect: positions, with a known opinion")
    schema: Schema = []
    has_object = bool(re.search(r"\bobj[\w, ]*\{", match[4]))
    for position in _split_outside_brackets(match[4], "+") if match[4].strip() else []:
        if not (parts := re.fullmatch(r"([\w, ]*)\{(.*)\}", position)):
            raise ValueError(f"{position[:40]!r} is not a position")
        is_subject = "subj" in re.findall(r"\w+", parts[1])
        phrases = _split_outside_brackets(parts[2], ";")
        if is_subject and phrases == ["E"] and "infp" in match[4]:  # zacząć has the subject of its infinitive
            phrases = ["np(str)"]
        schema.append([label for phrase in phrases for label in label_phrase(phrase, is_subject, has_object)])
    return match[1].strip(), [] if match[2] == "zły" or _is_idiom(schema) else [schema]


def _read_nominal(pos: str, line: str) -> tuple[str, list[Schema]]:
    """Any position may stay empty. A genitive, which any noun may have, is no argument; nor is a subject or adverb.

    A predicative schema is left out: the clause in ciekawe, czy wróci is the subject. So is a doubtful or archaic one.
    """
    lemma, schemata = text(line)
    if not _SURE_AND_OWN.match(line):
        schemata = []
    ignored = {SUBJECT, "np(acc)", "adv", *(["np(gen)"] if pos == governors.NOUN else [])}
    kept: list[Schema] = [[[None, *(set(position) - ignored)] for position in schema] for schema in schemata]
    return governors.make_key(lemma, pos), [[], *kept]


def _find_part_of_speech(name: str, wanted: Sequence[str]) -> str | None:
    """Of the lemmas that have no aspect. Only the name of their file tells nouns from adjectives and adverbs."""
    if named := re.findall(r"(?<![a-z])(noun|adj|adv)", name.lower()):
        return {"noun": governors.NOUN, "adj": governors.ADJECTIVE}.get(named[-1])
    nominal = [pos for pos in wanted if pos != governors.VERB]
    if len(nominal) > 1:
        raise InputError(f"{name}: the name does not say whether these are nouns or adjectives; give --pos one of them")
    return nominal[0] if nominal else None


def read(whole: str, name: str, wanted: Sequence[str] = (governors.VERB,)) -> pl.DataFrame:
    """The lemmas of a text release, of some parts of speech."""
    lines = whole.split("\n")
    is_other = [match is not None and not match[3] for match in map(LINE.match, lines)]
    verbs, others = (
        "\n".join(line * (own == side) for line, own in zip(lines, is_other, strict=True)) for side in (False, True)
    )
    pos = _find_part_of_speech(name, wanted) if any(is_other) else None
    if pos and pos in wanted:
        nominals = expansion.read(others, name, partial(_read_nominal, pos), skip=True)
        return pl.concat([nominals, expansion.read(verbs, name, text, skip=True)] if LINE.search(verbs) else [nominals])
    if any(is_other):
        log.info(
            f"{name}: {sum(is_other):,} schemata are not of verbs, and are left out; --pos reads nouns and adjectives"
        )
    return expansion.read(verbs, name, text, skip=True)


def is_side_file(whole: str) -> bool:
    """A release says in a file of its own what its types of phrase stand for."""
    return bool(re.search(r"^\S+-->$", whole, re.MULTILINE))
