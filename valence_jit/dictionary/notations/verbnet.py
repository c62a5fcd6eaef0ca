"""VerbNet's classes. A member has the frames of its class and of those above it."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from valence_jit.corpus import xml
from valence_jit.tables import frames

MOST_PHRASES = 8  # of one frame
PARTICLES = "about across along apart around aside away back by down forth in off on out over through together up"
_PREDICATES = ("Attribute", "Result")  # roles; VerbNet writes even an adjective in one of them as NP
_COMPOUNDS = ("out of", "off of", "in between")
# The labels of a phrase that must be a clause, by the name of that restriction.
_CLAUSES = {
    r"that_comp|sentential": [["cp(that)"]],
    r"quotation": [["cp"]],
    r"wh_comp": [["cp(whether)"], ["cp(if)"]],
    r"(wh|what|how)_extract": [["cp(int)"]],
    r"for_comp": [["for+np", "inf"]],
    r"np_to_inf": [["np(acc)", "inf"]],
    r"\w+_inf|to_be": [["inf"]],
    r"np_ing|np_p_ing": [["np(acc)", "part"]],
    r"\w+_ing": [["part"]],
}
_REPORTS = ([["cp(that)"]], [["cp"]], [["cp(int)"]], [["cp(whether)"], ["cp(if)"]])  # tell him that
Choices = list[list[str]]  # the labels that one place of a frame can have


class Phrase(NamedTuple):
    kind: str  # NP, VERB, PREP, ADJ, ADV or LEX
    value: str
    restrictions: list[str]


def _list_prepositions(value: str) -> list[str]:
    for compound in _COMPOUNDS:
        value = re.sub(rf"\b{compound}\b", compound.replace(" ", "_"), value)
    return re.findall(r"\w+", re.sub(r"as (if|though)", "", value))


def _find_clause(phrase: Phrase) -> Choices | None:
    return next(
        (labels for name, labels in _CLAUSES.items() if any(re.fullmatch(name, each) for each in phrase.restrictions)),
        None,
    )


def _label_complements(phrases: list[Phrase]) -> Iterator[Choices]:
    preposition: Phrase | None = None
    bare = 0  # noun phrases so far that have no preposition
    for phrase in phrases:
        clause = _find_clause(phrase)
        if phrase.kind == "PREP" or (phrase.kind == "LEX" and phrase.value in ("at", "as", "of", "to", "like")):
            preposition = phrase
            continue
        if preposition:
            choices = [[f"{word}+np"] for word in _list_prepositions(preposition.value)]
            if "?" in preposition.value:
                choices.append([])
            yield choices if choices and not clause and phrase.kind == "NP" else [[]]
        elif clause:
            yield clause
        elif phrase.kind == "ADJ" or "np_ppart" in phrase.restrictions:
            yield [["adj(pred)"]]
        elif phrase.kind == "LEX" and phrase.value in PARTICLES.split() and phrase.value not in ("together", "apart"):
            yield [[f"prt({phrase.value})"]]
        elif phrase.kind == "NP" and "adv_loc" not in phrase.restrictions:
            is_predicate = phrase.value in _PREDICATES and bare
            is_addressee = bare or (phrase.value == "Recipient" and _find_clause(phrases[-1]) in _REPORTS)
            yield [["np(pred)" if is_predicate else "np(dat)" if is_addressee else "np(acc)"]]
            bare += 1
        preposition = None


def _list_frames(phrases: list[Phrase]) -> Iterator[list[str]]:
    kinds = [phrase.kind for phrase in phrases]
    if "VERB" not in kinds or len(phrases) > MOST_PHRASES:
        return
    before, after = phrases[: kinds.index("VERB")], phrases[kinds.index("VERB") + 1 :]
    if not before or before[0].kind not in ("NP", "LEX") or before[0].value == "there":
        return  # an inversion shows no frame of its own
    subject = [frames.SUBJECT] if before[0].kind == "NP" else []
    for choice in itertools.product(*_label_complements(after)):
        yield [*subject, *itertools.chain(*choice)]


class _Classes(xml.Reader):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.rows: list[tuple[str, str]] = []
        self._members: list[list[str]] = []  # of each open class
        self._frames: list[list[list[str]]] = []
        self._phrases: list[Phrase] | None = None  # of the open <SYNTAX>
        self._is_middle = self._has_adjective = self._has_quote = False

    def start(self, element: str, attributes: dict[str, str]) -> None:
        if element in ("VNCLASS", "VNSUBCLASS"):
            self._members.append([])
            self._frames.append([])
        elif element == "MEMBER":
            self._members[-1].append(attributes.get("name", ""))
        elif element == "DESCRIPTION":
            self._has_quote = "Quote" in attributes.get("primary", "")
            self._has_adjective = "ADJ" in attributes.get("primary", "")
            self._is_middle = "middle" in f"{attributes.get('primary')} {attributes.get('secondary')}".lower()
        elif element == "SYNTAX":
            self._phrases = []
        elif self._phrases and element == "SYNRESTR" and attributes.get("Value") == "+":
            self._phrases[-1].restrictions.append(attributes.get("type", ""))
        elif self._phrases is not None and element in ("NP", "VERB", "PREP", "ADJ", "ADV", "LEX"):
            self._phrases.append(Phrase(element, attributes.get("value", ""), []))

    def end(self, element: str) -> None:
        if element == "SYNTAX":
            if self._has_adjective and self._phrases and "ADJ" not in [phrase.kind for phrase in self._phrases]:
                self._phrases = [
                    each._replace(kind="ADJ") if each.value in _PREDICATES and i > 1 else each
                    for i, each in enumerate(self._phrases)
                ]
            if self._has_quote and self._phrases:
                self._phrases[-1].restrictions.append("quotation")
            self._frames[-1] += [] if self._is_middle else _list_frames(self._phrases or [])
            self._phrases = None
        elif element in ("VNCLASS", "VNSUBCLASS"):
            for member in self._members.pop():
                verb, *rest = re.split("_|-(?=(?:up|out|off|away|down)$)", member.strip("?"))
                if verb and set(rest) <= set(PARTICLES.split()):  # any other is an idiom
                    particles = [f"prt({word})" for word in rest]
                    self.rows += [(verb, frames.join(frame + particles)) for frame in itertools.chain(*self._frames)]
            self._frames.pop()

    def data(self, text: str) -> None:
        """All that matters is in attributes."""


def is_class(start: bytes) -> bool:
    return xml.find_root(start.lstrip()) == "VNCLASS"


def read(data: bytes, name: str) -> pl.DataFrame:
    reader = _Classes(name)
    for _ in reader.steps([data]):
        pass
    return pl.DataFrame(reader.rows, {"verb": pl.String, "frame": pl.String}, orient="row")
