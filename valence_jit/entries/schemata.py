"""A verb's frames folded into a few schemata, as a dictionary gives them: szukać kogoś/czegoś (gdzieś)."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from valence_jit.languages.language import Language
from valence_jit.tables.frames import SUBJECT

Frame = dict[str, Any]  # as in an entry
Schema = dict[str, Any]
OBJECTS = frozenset({"np(acc)", "inf", "np(abs)"})
SPEECH = "or"  # Walenty's name for direct speech
CORE = OBJECTS | {SUBJECT, "np(erg)", "sie", SPEECH}  # frames that differ in these never fold together
PLACE = "xp"  # all kinds of place go together in one schema
MANNER = "adv"  # it goes with any schema, and leads none
CLAUSES = frozenset({"inf", "ZE", "BY", "PZ", SPEECH})  # a gloss ends with these: kazać komuś coś robić
TRUE_SHARE = 0.4  # of a frame's clauses; an argument that is an adjunct in all the others is no slot
FEW = 5  # clauses
MINOR_SHARE = 0.25  # of the leading complement's clauses; a slot with fewer gets no schema of its own
REFLEXIVE_SHARE = 0.9  # of a verb's clauses; with more, the verb with `sie` comes first
GLOSSED_SHARE = 0.1  # of a schema's clauses, for an optional slot to be in its gloss
LEADING_SHARE = 0.2  # of a schema's clauses, for its first complement to be cited without brackets
MANNER_SHARE = 0.5  # and for an adverb to be cited at all: zachowywać się jakoś
_BEFORE_CLAUSE = re.compile(r" (?=[^\s(„]*…)")  # a comma goes there: mówić, że…


@dataclass
class Lemma:
    """A verb with or without `sie`, and what a dictionary says of it besides its frames."""

    name: str
    frames: list[Frame]
    places: dict[str, dict[str, int]] = field(default_factory=dict)  # xp(adl): its phrases, with their clauses
    adjuncts: dict[str, int] = field(default_factory=dict)  # phrases that are no argument, even if a frame has one
    speech: int = 0  # clauses with direct speech
    speech_example: dict[str, Any] | None = None

    def list_slots(self, frame: Frame) -> dict[str, float]:
        """The slots that a frame fills, each with the clauses in which a true argument fills it."""
        slots: dict[str, float] = {}
        for argument in frame["arguments"]:
            name = (self.places and self._find_place(argument, frame["count"])) or argument
            count = frame["count"] - frame["adjunct_uses"].get(argument, 0)
            is_adjunct = name in self.adjuncts or (count < TRUE_SHARE * frame["count"] and not frame["decision"])
            if not is_adjunct:
                slots[name] = max(slots.get(name, 0), count)
        return slots

    def _find_place(self, argument: str, clauses: float) -> str | None:
        """The kind that an argument realises. A frame's adverbs do not if most of them say how: iść śmiało."""
        kind = next((kind for kind, phrases in self.places.items() if argument in phrases), None)
        return None if kind and argument == MANNER and clauses > 2 * self.places[kind][MANNER] + FEW else kind

    def look_up(self, column: str, argument: str) -> Any:
        """What the frames say of an argument: its `heads`, its `fixed` expression, or its share of `persons`."""
        for frame in self.frames:
            if argument in frame[column]:
                return frame[column][argument]
        return None


class _Use:
    def __init__(self, slots: dict[str, float], clauses: float, frame: Frame | None) -> None:
        self.slots, self.clauses = slots, clauses
        self.frame = frame  # None for a place or a speech that no frame has
        self.names = {PLACE if name.startswith(f"{PLACE}(") else name for name in slots}


def _count_names(uses: Iterable[_Use]) -> dict[str, float]:
    counts: dict[str, float] = defaultdict(int)
    for use in uses:
        for name in use.names:
            counts[name] += use.slots.get(name, use.clauses)
    return counts


def _part_by_complement(uses: list[_Use]) -> Iterator[list[_Use]]:
    """Mówić o czymś and mówić, że are two schemata. Each also takes the frames that have only its minor slots.

    A slot is minor if it is rare, or a phrase that mostly comes with the leader: dziękować komuś za coś is one schema.
    """
    while len(uses) > 1:
        counts = _count_names(uses)
        leader = min(set(counts) - CORE - {MANNER}, key=lambda name: (-counts[name], name), default="")
        beside_leader = _count_names(use for use in uses if leader in use.names)
        rare = {name for name in beside_leader if counts[name] < MINOR_SHARE * counts[leader]}
        companions = {name for name, count in beside_leader.items() if 2 * count > counts[name]}
        minor = CORE | rare | (companions - CLAUSES) | {MANNER, PLACE}
        is_taken = [leader in use.names or use.names <= minor for use in uses]
        yield list(itertools.compress(uses, is_taken))
        uses = [use for use, taken in zip(uses, is_taken, strict=True) if not taken]
    if uses:
        yield uses


def _list_uses(lemma: Lemma) -> list[_Use]:
    """The frames; and with the core of the commonest, the phrases of place that they lack, and direct speech."""
    uses = [_Use(frame["slots"], frame["count"], frame) for frame in lemma.frames]
    core = CORE.intersection(max(uses, key=lambda use: use.clauses).slots)
    listed = {argument for frame in lemma.frames for argument in frame["arguments"]}
    for kind, phrases in lemma.places.items():
        if clauses := sum(count for argument, count in phrases.items() if argument not in listed):
            uses.append(_Use(dict.fromkeys([*core, kind], clauses), clauses, None))
    if lemma.speech:
        uses.append(_Use(dict.fromkeys([SUBJECT, SPEECH, *(core & {"sie"})], lemma.speech), lemma.speech, None))
    return uses


def _write_gloss(
    lemma: str, slots: list[dict[str, Any]], total: float, language: Language, is_verb: bool
) -> str | None:
    if language.gloss(SUBJECT, None) is None:
        return None
    phrases: list[str] = []
    clauses: list[str] = []
    for slot in slots:
        name, share = slot["argument"], slot["count"] / total if total else 0
        text, words = slot["gloss"] or name, clauses if name in CLAUSES else phrases
        if name == SUBJECT or (name == MANNER and slot["optional"] and share < MANNER_SHARE):
            continue
        if slot["leads"] or not slot["optional"]:
            words.append(text)
        elif share >= GLOSSED_SHARE:
            words.append(f"({text})")
    has_subject = any(slot["argument"] == SUBJECT for slot in slots)
    text = _BEFORE_CLAUSE.sub(", ", " ".join([lemma, *phrases, *clauses])).replace(" „", ": „")
    return text + ("" if has_subject or not is_verb else " [bez podmiotu]")


def _describe_slot(name: str, uses: list[_Use], lemma: Lemma, language: Language) -> dict[str, Any]:
    def list_heads(argument: str) -> list[str]:
        heads = lemma.look_up("heads", argument) or []
        if argument == MANNER != name:
            heads = [head for head in heads if head in language.place_adverbs]
        return [head.replace("_", " ") for head in heads]  # na próżno

    counts = [use.slots[name] for use in uses if name in use.slots]
    phrases = {argument: count for argument, count in lemma.places.get(name, {}).items() if count}
    form = lemma.look_up("fixed", name)
    return {
        "argument": name,
        "optional": len(counts) < len(uses),
        "leads": False,
        "count": round(sum(counts), 6),
        "gloss": language.gloss(name, lemma.look_up("persons", name)),
        "heads": list_heads(name),
        "fixed": f"{lemma.name} {form}" if form else None,
        "phrases": [{"argument": each, "count": count, "heads": list_heads(each)} for each, count in phrases.items()],
    }


def _choose_example(uses: list[_Use], first: str | None) -> dict[str, Any] | None:
    """The first example of the commonest frame that shows the schema's first complement."""
    shown = [use for use in uses if use.frame and use.frame["examples"]]

    def rate(use: _Use) -> tuple[bool, bool, float]:
        has_adverb = use.frame is not None and MANNER in use.frame["arguments"]  # it may say how, and not where
        return use.slots.get(first or "", 0) > 0, not has_adverb, use.slots.get(first or "", use.clauses)

    best = max(shown, key=rate, default=None)
    return best.frame["examples"][0] if best and best.frame else None


def _describe(lemma: Lemma, uses: list[_Use], language: Language, is_verb: bool) -> Schema:
    total = round(sum(use.clauses for use in uses), 6)
    slots = [
        _describe_slot(name, uses, lemma, language) for name in {name for use in uses for name in use.slots} - {"sie"}
    ]

    def find_place(slot: dict[str, Any]) -> tuple[bool, bool, bool, float, str]:
        """The subject, the object, the other slots from the commonest, and the adverb."""
        name = slot["argument"]
        return name != SUBJECT, name not in OBJECTS, name == MANNER, -slot["count"], name

    slots.sort(key=find_place)
    first = next((slot for slot in slots if slot["argument"] not in (SUBJECT, MANNER)), None)
    if first:
        first["leads"] = first["count"] >= LEADING_SHARE * total
    notation = " + ".join(f"[{slot['argument']}]" if slot["optional"] else slot["argument"] for slot in slots)
    frames = sorted((use.frame for use in uses if use.frame), key=lambda frame: -frame["count"])
    leader = first["argument"] if first and first["leads"] else None
    return {
        "lemma": lemma.name,
        "notation": notation or "-",
        "gloss": _write_gloss(lemma.name, slots, total, language, is_verb),
        "count": total,
        "slots": slots,
        "frames": [frame["frame"] for frame in frames],
        "example": lemma.speech_example if leader == SPEECH else _choose_example(uses, leader),
    }


def _fold_lemma(lemma: Lemma, language: Language, is_verb: bool) -> list[Schema]:
    """A noun or an adjective mostly stands bare, so that use is a schema of its own, and comes last."""
    by_core: dict[frozenset[str], list[_Use]] = {}
    for use in _list_uses(lemma):
        by_core.setdefault(CORE.intersection(use.slots) if is_verb or use.slots else CORE, []).append(use)
    groups = (
        group
        for core, alike in by_core.items()
        for group in ([alike] if core & OBJECTS else _part_by_complement(alike))
    )
    found = [_describe(lemma, group, language, is_verb) for group in groups]
    return sorted(found, key=lambda schema: (not (is_verb or schema["slots"]), -schema["count"], schema["notation"]))


def fold(lemmas: list[Lemma], language: Language, is_verb: bool) -> list[Schema]:
    """The schemata of the plain verb and then of the verb with `sie`, the commonest first. Each frame is in just one.

    Śmiać się opens its entry, since the few clauses of a bare śmiać are mostly misread. The frames get their `slots`.
    """
    for lemma in lemmas:
        for frame in lemma.frames:
            frame["slots"] = lemma.list_slots(frame)
    totals = [lemma.speech + sum(frame["count"] for frame in lemma.frames) for lemma in lemmas]
    if totals[-1] > REFLEXIVE_SHARE * sum(totals):
        lemmas = lemmas[::-1]
    return [schema for lemma in lemmas for schema in _fold_lemma(lemma, language, is_verb)]


def list_new_slots(schema: Schema, schemata: list[Schema]) -> list[dict[str, Any]]:
    """The slots with typical words or phrases that no earlier schema of the same lemma has shown."""
    earlier = itertools.takewhile(lambda other: other is not schema, schemata)
    shown = {slot["argument"] for other in earlier if other["lemma"] == schema["lemma"] for slot in other["slots"]}
    return [slot for slot in schema["slots"] if (slot["heads"] or slot["phrases"]) and slot["argument"] not in shown]


def write_count(schema: Schema) -> str:
    """`10 of 44`, where the complement that the gloss cites is in only some of the schema's clauses."""
    total = f"{round(schema['count'], 1):,}"
    counts = [slot["count"] for slot in schema["slots"] if slot["leads"] and slot["count"] < schema["count"]]
    return f"{round(counts[0], 1):,} of {total}" if counts else total


def write_words(slot: dict[str, Any]) -> str:
    """A slot's typical words; or for a place, its phrases with their clauses and their first words."""
    phrases = (
        f"{each['argument']} ({each['count']:,}) {', '.join(each['heads'][:3])}".strip() for each in slot["phrases"]
    )
    return "; ".join(phrases) or ", ".join(slot["heads"])
