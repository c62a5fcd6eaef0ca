"""A verb's frames folded into a few schemata, as a dictionary gives them: szukać kogoś/czegoś (w kimś/czymś)."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from valence_jit.languages.language import Language
from valence_jit.tables.frames import SUBJECT

Frame = dict[str, Any]  # as in an entry
OBJECTS = frozenset({"np(acc)", "inf", "np(abs)"})
CORE = OBJECTS | {SUBJECT, "np(erg)", "sie"}  # frames that differ in these never fold together
MANNER = "adv"  # it goes with any schema, and leads none
CLAUSES = frozenset({"inf", "ZE", "BY", "PZ"})  # a gloss ends with these: kazać komuś coś robić
MINOR_SHARE = 0.25  # of the leading complement's clauses; a slot with fewer gets no schema of its own
REFLEXIVE_SHARE = 0.9  # of a verb's clauses; with more, the verb with `sie` comes first
GLOSSED_SHARE = 0.1  # of a schema's clauses, for an optional slot to be in its gloss
LEADING_SHARE = 0.2  # of a schema's clauses, for its first complement to be cited without brackets


def _count_arguments(frames: list[Frame]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for frame in frames:
        counts.update(dict.fromkeys(frame["arguments"], frame["count"]))
    return counts


def _part_by_complement(frames: list[Frame]) -> Iterator[list[Frame]]:
    """Mówić o czymś and mówić, że are two schemata. Each also takes the frames that have only its minor slots.

    A slot is minor if it is rare, or a phrase that mostly comes with the leader: dziękować komuś za coś is one schema.
    """
    while frames:
        counts = _count_arguments(frames)
        leader = min(set(counts) - CORE - {MANNER}, key=lambda name: (-counts[name], name), default=None)
        beside_leader = _count_arguments([frame for frame in frames if leader in frame["arguments"]])
        rare = {name for name in beside_leader if counts[name] < MINOR_SHARE * counts[leader or ""]}
        companions = {name for name, count in beside_leader.items() if 2 * count > counts[name]}
        minor = rare | (companions - CLAUSES)
        taken = [
            frame
            for frame in frames
            if leader in frame["arguments"] or set(frame["arguments"]) <= CORE | minor | {MANNER}
        ]
        yield taken
        names = {frame["frame"] for frame in taken}
        frames = [frame for frame in frames if frame["frame"] not in names]


def _write_gloss(lemma: str, slots: list[dict[str, Any]], total: float, language: Language) -> str | None:
    if language.gloss(SUBJECT) is None:
        return None
    phrases: list[str] = []
    clauses: list[str] = []
    for place, slot in enumerate(slot for slot in slots if slot["argument"] != SUBJECT):
        text = slot["gloss"] or slot["argument"]
        words = clauses if slot["argument"] in CLAUSES else phrases
        is_leading = place == 0 and slot["argument"] != MANNER and slot["count"] >= LEADING_SHARE * total
        if is_leading or not slot["optional"]:
            words.append(text)
        elif slot["count"] >= GLOSSED_SHARE * total:
            words.append(f"({text})")
    has_subject = any(slot["argument"] == SUBJECT for slot in slots)
    text = " ".join([lemma, *phrases, *clauses])
    return re.sub(r" (?=\S*…)(?!\()", ", ", text) + ("" if has_subject else " [bez podmiotu]")


def _describe(verb: str, frames: list[Frame], language: Language) -> dict[str, Any]:
    counts = _count_arguments(frames)
    lemma = f"{verb} {language.reflexive}" if "sie" in counts else verb
    total = round(sum(frame["count"] for frame in frames), 6)

    def find_place(name: str) -> tuple[bool, bool, bool, float, str]:
        """The subject, the object, the other slots from the commonest, and the adverb."""
        return name != SUBJECT, name not in OBJECTS, name == MANNER, -counts[name], name

    slots: list[dict[str, Any]] = []
    for name in sorted(set(counts) - {"sie"}, key=find_place):
        having = [frame for frame in frames if name in frame["arguments"]]
        slots.append(
            {
                "argument": name,
                "optional": len(having) < len(frames),
                "count": round(counts[name], 6),
                "gloss": language.gloss(name),
                "heads": [head.replace("_", " ") for head in having[0]["heads"].get(name, [])],  # na próżno
                "fixed": f"{lemma} {form}" if (form := having[0]["fixed"].get(name)) else None,
            }
        )
    notation = " + ".join(f"[{slot['argument']}]" if slot["optional"] else slot["argument"] for slot in slots)
    return {
        "lemma": lemma,
        "notation": notation or "-",
        "gloss": _write_gloss(lemma, slots, total, language),
        "count": total,
        "slots": slots,
        "frames": [frame["frame"] for frame in sorted(frames, key=lambda frame: -frame["count"])],
    }


def _is_mostly_reflexive(frames: list[Frame]) -> bool:
    """Śmiać się opens its entry. The few clauses of a bare śmiać are mostly misread."""
    total = sum(frame["count"] for frame in frames)
    return _count_arguments(frames)["sie"] > REFLEXIVE_SHARE * total


def fold(verb: str, frames: list[Frame], language: Language) -> list[dict[str, Any]]:
    """The schemata of one lemma and then those of the other, the commonest first. Each frame is in just one."""
    by_core: dict[frozenset[str], list[Frame]] = {}
    for frame in frames:
        by_core.setdefault(CORE.intersection(frame["arguments"]), []).append(frame)
    groups = [
        group
        for core, alike in by_core.items()
        for group in ([alike] if core & OBJECTS else _part_by_complement(alike))
    ]
    found = [_describe(verb, group, language) for group in groups]
    first_lemma = f"{verb} {language.reflexive}" if _is_mostly_reflexive(frames) else verb
    return sorted(found, key=lambda schema: (schema["lemma"] != first_lemma, -schema["count"], schema["notation"]))


def list_new_slots(schema: dict[str, Any], schemata: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The slots with typical words that no earlier schema of the same lemma has shown."""
    earlier = itertools.takewhile(lambda other: other is not schema, schemata)
    shown = {slot["argument"] for other in earlier if other["lemma"] == schema["lemma"] for slot in other["slots"]}
    return [slot for slot in schema["slots"] if slot["heads"] and slot["argument"] not in shown]


def choose_example(schema: dict[str, Any], frames: list[Frame]) -> dict[str, Any] | None:
    """The first example of the commonest frame that shows the schema's first complement."""
    first = next((slot["argument"] for slot in schema["slots"] if slot["argument"] != SUBJECT), None)
    own = [frame for frame in frames if frame["frame"] in schema["frames"] and frame["examples"]]
    best = max(own, key=lambda frame: (first in frame["arguments"], frame["count"]), default=None)
    return best["examples"][0] if best else None
