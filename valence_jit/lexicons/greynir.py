"""Verbs.conf, the Icelandic verbs of Miðeind's parser Greynir. Idioms and listed errors are left out."""

import re
from collections import defaultdict

import polars as pl

from valence_jit.tables import frames

START = re.compile(r"^\[verb_objects\]", re.MULTILINE)
_CASES = {"nf": "nom", "þf": "acc", "þgf": "dat", "ef": "gen", "sig": "acc", "sér": "dat", "sín": "gen"}
_OBJECTS = {word: f"np({case})" for word, case in _CASES.items()} | {"nh": "inf", "nhx": "inf"}
_SUBJECTS = {"þgfnh": ["np(dat)", "inf"], "none": [], **{word: [label] for word, label in _OBJECTS.items()}}
MOST_TOGETHER = 2  # prepositional phrases of one line; a longer list gives alternatives


def _label(word: str) -> str | None:
    """Þf_ft is any accusative plural, but bolti_kk_et_þf is one word of an idiom."""
    return _OBJECTS.get(word.partition("_")[0])


def _read_phrase(text: str) -> list[str] | None:
    """`upp_á þf` is a particle, and a preposition with its case."""
    words = text.split()
    if len(words) != 2 or not (label := _label(words[1])):
        return None
    *particles, preposition = words[0].split("_")
    return [*(f"prt({particle})" for particle in particles), f"{preposition}+{label}" if label != "inf" else label]


def _list_frames(line: str) -> list[list[str]]:
    """The frames of a line's text after its verb, without their subjects."""
    particles = [f"prt({word})" for found in re.findall(r"\*(\S+)", line) for word in found.split("_")]
    start, *rest = re.sub(r"\*\S+", "", line).replace("|", " ").split("/")
    objects = list(map(_label, start.split()))
    if None in objects:
        return []
    base = [*particles, *filter(None, objects)]
    phrases = [phrase for phrase in map(_read_phrase, rest) if phrase]
    together = [[*base, *phrases[0], *phrases[1]]] if len(phrases) == len(rest) == MOST_TOGETHER else []
    return [base, *([*base, *phrase] for phrase in phrases), *together]


def read(text: str) -> pl.DataFrame:
    listed: dict[str, list[list[str]]] = defaultdict(list)
    subjects: dict[str, list[list[str]]] = defaultdict(list)
    section, subject = "", None
    for whole in text.split("\n"):
        line = re.sub(r"#.*|\$score\(.*?\)", "", whole).strip()
        if line.startswith("["):
            section = line
        elif not line or "$error" in line:
            continue
        elif section == "[verb_objects]":
            verb, _, rest = line.replace("\t", " ").partition(" ")
            listed[verb] += _list_frames(rest)
        elif section == "[verb_subjects]" and line.startswith("subject"):
            subject = _SUBJECTS.get(line.partition("=")[2].strip())
        elif section == "[verb_subjects]" and subject is not None:
            subjects[line.split()[0]].append(subject)
    rows = [(verb, frames.join([frames.SUBJECT, *frame])) for verb, entry in listed.items() for frame in entry]
    rows += [(verb, frames.join(subject)) for verb, entry in subjects.items() for subject in entry]
    return pl.DataFrame(rows, {"verb": pl.String, "frame": pl.String}, orient="row")
