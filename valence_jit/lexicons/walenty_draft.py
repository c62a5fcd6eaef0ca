"""An entry in Walenty's text notation, as a draft for its editors."""

import itertools
import re
from functools import cache
from typing import Any

from valence_jit.errors import InputError
from valence_jit.lexicons import walenty
from valence_jit.lexicons.expansion import OBLIGATORY
from valence_jit.parsers.polish import morfeusz
from valence_jit.tables.frames import SUBJECT

CERTAIN = 0.5  # a frame that scores less is written as doubtful
CLAUSES_PER_PASSIVE = 100  # a verb with more clauses for each passive participle hardly has a passive: kosztować
_PHRASES = {SUBJECT: "np(str)", "np(acc)": "np(str)", "adv": "advp(misc)", "inf": "infp(_)", "or": "or"}
_PHRASES |= {"ZE": "cp(że)", "BY": "cp(żeby)", "PZ": "cp(int)"}
_CONTENTS = {"np(acc)", "np(gen)", "o+np(acc)", "o+np(loc)", "ZE", "BY", "PZ", "or"}
_NO_SUBJECT = "subj{E}"  # a schema needs some position: błyska

Entry = dict[str, Any]
Frame = frozenset[str]
Positions = frozenset[frozenset[str]]  # each with its alternatives


@cache
def _write_phrase(label: str) -> str:
    """The phrase that `walenty.text` reads back as this argument."""
    if label in _PHRASES or re.fullmatch(r"xp\(\w+\)", label):
        return _PHRASES.get(label, label)
    if match := re.fullmatch(r"(?:(\w+)\+)?(np|adj)\((nom|gen|dat|acc|inst|loc)\)", label):
        marker, kind, case = (match[1] or "").replace("_", " "), match[2].replace("adj", "adjp"), match[3]
        if not marker:
            phrase = f"{kind}({case})"
        elif " " in marker and walenty.label_phrase(f"comprepnp({marker})", False) == [label]:  # na temat
            phrase = f"comprepnp({marker})"
        else:
            phrase = f"prep{kind}({marker},{case})"
        if walenty.label_phrase(phrase, False) == [label]:
            return phrase
    return "arg('" + label.replace("%", "%25").replace("'", "%27") + "')"


def _list_frames(schema: Entry, frames: dict[str, Entry]) -> dict[Frame, bool]:
    """The schema's sets of slots, each with whether it is certain. A slot that no frame has, such as `or`, is."""
    found: dict[Frame, bool] = {}
    for frame in map(frames.__getitem__, schema["frames"]):
        slots = frozenset(frame["slots"]) - {"sie"}
        is_certain = frame["score"] is None or frame["score"] >= CERTAIN or bool(frame["decision"])
        found[slots] = found.get(slots, False) or is_certain
    required = frozenset(slot["argument"] for slot in schema["slots"] if not slot["optional"])
    lacking = {slot["argument"] for slot in schema["slots"]}.difference(*found)
    return found | {required | {name}: True for name in lacking}


def _keep_maximal(frames: list[Frame], covering: list[Frame]) -> list[Frame]:
    """Those that are not another one with some optional arguments left out."""
    kept: list[Frame] = []
    for frame in sorted(frames, key=lambda frame: (-len(frame), sorted(frame))):
        if not any(frame <= other and not (other - frame) & OBLIGATORY for other in [*covering, *kept]):
            kept.append(frame)
    return kept


def _list_rivals(frames: list[Frame], heads: dict[str, list[str]]) -> set[tuple[str, str]]:
    """Pairs of phrases that can share a position. No frame has both, and they say the same kind of thing.

    Either both give the content, as in wiedzieć coś and wiedzieć, że; or they have a typical word in common.
    """
    together = {pair for frame in frames for pair in itertools.permutations(frame, 2)}
    return {
        (one, other)
        for one, other in itertools.permutations(frozenset().union(*frames) - {SUBJECT}, 2)
        if (one, other) not in together
        and ({one, other} <= _CONTENTS or set(heads.get(one, ())) & set(heads.get(other, ())) - {"(name)"})
    }


def _merge_alternatives(maximal: list[Frame], rivals: set[tuple[str, str]]) -> list[Positions]:
    """Two schemata that differ in one position are one, if the phrases there are rivals: {np(str);cp(że)}."""
    merged: list[Positions] = []
    for frame in maximal:
        positions = frozenset(frozenset([name]) for name in frame)
        for place, other in enumerate(merged):
            own, theirs = positions - other, other - positions
            if len(own) == len(theirs) == 1 and rivals.issuperset(itertools.product(*own, *theirs)):
                merged[place] = (positions & other) | {frozenset().union(*own, *theirs)}
                break
        else:
            merged.append(positions)
    return merged


def _write_positions(positions: Positions, has_passive: bool) -> list[str]:
    """Walenty's `obj` is what a passive makes the subject, so czytać książkę has one and boleć kogoś has none."""
    has_object = has_passive and {SUBJECT} in positions
    found = []
    for names in positions:
        role = "subj" if SUBJECT in names else "obj" if has_object and "np(acc)" in names else ""
        found.append(
            role
            + "{"
            + ";".join(sorted(map(_write_phrase, names), key=lambda phrase: (phrase[0] != "n", phrase)))
            + "}"
        )
    return sorted(found, key=lambda position: (position[0] != "s", position))


def _write_idioms(schema: Entry, has_passive: bool) -> list[list[str]]:
    """Each fixed expression, with the slots that its schema requires."""
    required = {slot["argument"] for slot in schema["slots"] if not slot["optional"]}
    found = []
    for slot in schema["slots"]:
        words = (slot["fixed"] or "").removeprefix(schema["lemma"]).strip()
        if re.fullmatch(r"[\w ]+", words) and (slot["leads"] or not slot["optional"]):
            others = frozenset(frozenset([name]) for name in required - {slot["argument"]})
            found.append(
                [*_write_positions(others, has_passive), f"{{fixed({_write_phrase(slot['argument'])},'{words}')}}"]
            )
    return found


def _is_passive_likely(entry: Entry) -> bool:
    is_rare = entry["passives"] is not None and CLAUSES_PER_PASSIVE * (entry["passives"] + 1) < entry["count"]
    return "np(acc)" in entry["possible"] and not is_rare and morfeusz.has_passive(entry["verb"])


def write_lines(entry: Entry) -> list[str]:
    """First the certain frames are folded into maximal schemata, and then the doubtful ones that those leave."""
    verb = entry["verb"]
    if re.search(r"[%:\t\n]", verb):
        raise InputError(f"the verb {verb!r} cannot be written in Walenty's notation; remove it, or use --to=jsonl")
    by_name = {frame["frame"]: frame for frame in entry["frames"]}
    is_verb = entry["pos"] == "verb"
    aspect, nothing = (morfeusz.find_aspect(verb), _NO_SUBJECT) if is_verb else ("", "")
    lines = set()
    for name, own in itertools.groupby(entry["schemata"], lambda schema: schema["lemma"]):
        schemata, is_plain = list(own), name == verb
        has_passive = is_plain and _is_passive_likely(entry)
        frames = {
            slots: is_certain for schema in schemata for slots, is_certain in _list_frames(schema, by_name).items()
        }
        heads = {slot["argument"]: slot["heads"] for schema in schemata for slot in schema["slots"]}
        rivals = _list_rivals(list(frames), heads)
        certain = _keep_maximal([frame for frame in frames if frames[frame]], [])
        doubtful = _keep_maximal([frame for frame in frames if not frames[frame]], certain)
        written = [("pewny", idiom) for schema in schemata for idiom in _write_idioms(schema, has_passive)]
        for opinion, maximal in (("pewny", certain), ("wątpliwy", doubtful)):
            written += [(opinion, _write_positions(each, has_passive)) for each in _merge_alternatives(maximal, rivals)]
        lemma = verb if is_plain else f"{verb} się"
        lines |= {
            f"{lemma}: {opinion}: _: : {aspect}: {' + '.join(positions) or nothing}"
            for opinion, positions in written
            if positions or nothing
        }
    return sorted(lines)
