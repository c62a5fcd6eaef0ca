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


def _is_preposition(phrase: Phrase) -> bool:
    return phrase.kind == "PREP" or (phrase.kind == "LEX" and phrase.value in ("at", "as", "of", "to", "like"))


def _is_particle(phrase: Phrase) -> bool:
    return phrase.kind == "LEX" and phrase.value in PARTICLES.split() and phrase.value not in ("together", "apart")


def _label_prepositional(preposition: Phrase, phrase: Phrase) -> Choices:
    """Each listed preposition is a choice, and `?` makes the phrase optional. One with a clause is left out."""
    choices = [[f"{word}+np"] for word in _list_prepositions(preposition.value)]
    if "?" in preposition.value:
        choices.append([])
    return choices if choices and phrase.kind == "NP" and not _find_clause(phrase) else [[]]


def _label_bare(phrase: Phrase, follows_bare: bool, last: Phrase) -> str:
    """A noun phrase with no preposition: elect him president, give him a book, tell him that."""
    if follows_bare:
        return "np(pred)" if phrase.value in _PREDICATES else "np(dat)"
    return "np(dat)" if phrase.value == "Recipient" and _find_clause(last) in _REPORTS else "np(acc)"


def _label_complements(phrases: list[Phrase]) -> Iterator[Choices]:
    follows_bare = False
    for previous, phrase in zip([None, *phrases], phrases, strict=False):
        if _is_preposition(phrase):
            continue
        if previous and _is_preposition(previous):
            yield _label_prepositional(previous, phrase)
        elif clause := _find_clause(phrase):
            yield clause
        elif phrase.kind == "ADJ" or "np_ppart" in phrase.restrictions:
            yield [["adj(pred)"]]
        elif _is_particle(phrase):
            yield [[f"prt({phrase.value})"]]
        elif phrase.kind == "NP" and "adv_loc" not in phrase.restrictions:
            yield [[_label_bare(phrase, follows_bare, phrases[-1])]]
            follows_bare = True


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

    def _end_frame(self, phrases: list[Phrase]) -> None:
        """A frame's description may name an adjective or a quotation that its syntax lacks."""
        if self._has_adjective and "ADJ" not in [phrase.kind for phrase in phrases]:
            phrases = [
                phrase._replace(kind="ADJ") if phrase.value in _PREDICATES and place > 1 else phrase
                for place, phrase in enumerate(phrases)
            ]
        if self._has_quote and phrases:
            phrases[-1].restrictions.append("quotation")
        if not self._is_middle:
            self._frames[-1] += _list_frames(phrases)

    def _end_class(self) -> None:
        """A member has the frames of its class and of those above it."""
        for member in self._members.pop():
            verb, *rest = re.split("_|-(?=(?:up|out|off|away|down)$)", member.strip("?"))
            if verb and set(rest) <= set(PARTICLES.split()):  # any other is an idiom
                particles = [f"prt({word})" for word in rest]
                self.rows += [(verb, frames.join(frame + particles)) for frame in itertools.chain(*self._frames)]
        self._frames.pop()

    def end(self, element: str) -> None:
        if element == "SYNTAX":
            self._end_frame(self._phrases or [])
            self._phrases = None
        elif element in ("VNCLASS", "VNSUBCLASS"):
            self._end_class()

    def data(self, text: str) -> None:
        """All that matters is in attributes."""


def is_class(start: bytes) -> bool:
    return xml.find_root(start.lstrip()) == "VNCLASS"


def read(data: bytes, name: str) -> pl.DataFrame:
    reader = _Classes(name)
    for _ in reader.steps([data]):
        pass
    return pl.DataFrame(reader.rows, {"verb": pl.String, "frame": pl.String}, orient="row")
