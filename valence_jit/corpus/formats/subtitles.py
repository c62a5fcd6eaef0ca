"""Subtitles: SRT, WebVTT, and the MicroDVD, MPL2 and TMP that Polish films mostly have. A sentence may span cues."""

import html
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

from valence_jit.corpus import prose
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files

_TIMES = r"[\d:]+[.,]\d+[ \t]*-->[ \t]*[\d:]+[.,]\d+"
_LINE_CUE = r"\{\d+\}\{\d*\}|\[\d+\]\[\d*\]|\d\d:\d\d:\d\d:"
_STOPPED = re.compile(r"[.!?…:][\"”»)]*$")
_EXTRAS = re.compile(rf"^({_LINE_CUE})|<[^<>]*>|\{{[^{{}}]*\}}|\[[^\[\]]*\]|[♪♫]")  # styles, and [sounds]


class _Line(NamedTuple):
    cue: int  # the line of its times
    number: int
    words: str


def _list_spoken(blocks: Iterable[bytes], name: str) -> Iterator[list[_Line]]:
    """A cue's text runs from its times to a blank line. What stands above the times is its number.

    YouTube starts a cue with a line of one space, which does not end it.
    """
    number, is_in_cue, times_line = 0, False, 0
    for block in blocks:
        spoken: list[_Line] = []
        for whole in files.decode(block, name, number + 1).removesuffix("\n").split("\n"):
            line = whole.strip()
            number += 1
            if re.match(_TIMES, line):
                if is_in_cue and spoken and spoken[-1].words.isdigit():  # no blank line came before this cue
                    spoken.pop()
                is_in_cue, times_line = True, number
            elif not line:
                is_in_cue = is_in_cue and bool(whole) and number == times_line + 1
            elif is_in_cue or re.match(_LINE_CUE, line):
                parts = html.unescape(_EXTRAS.sub("", line)).split("|")
                spoken += [_Line(times_line if is_in_cue else number, number, part.strip(" /")) for part in parts]
        yield spoken


def _count_repeated(shown: list[str], words: list[str]) -> int:
    """Captions that roll or grow begin with what the cue before has shown. `shown` has the lines of that cue."""
    for first in range(len(shown)):
        kept = " ".join(shown[first:]).split()
        if kept and words[: len(kept)] == kept:
            return len(kept)
    return 0


def _unroll(parts: Iterable[list[_Line]]) -> Iterator[list[_Line]]:
    """Each caption's words once."""
    shown: list[str] = []
    for spoken in parts:
        fresh = []
        for _, group in itertools.groupby(spoken, lambda line: line.cue):
            cue = list(group)
            repeated = _count_repeated(shown, " ".join(line.words for line in cue).split())
            shown = [line.words for line in cue]
            for line in cue:
                words = line.words.split()
                if repeated < len(words) or not words:
                    fresh.append(line._replace(words=" ".join(words[repeated:])))
                repeated = max(repeated - len(words), 0)
        yield fresh


def _goes_on(before: str, words: str, is_new_cue: bool) -> bool:
    """A capital starts a sentence, except in the middle of one: Tęskni za | Marią. A caption has no stop: ROK 1920."""
    if is_new_cue and _STOPPED.search(before):
        return False
    if not words:
        return True
    last = before[-1:]
    is_all_in_capitals = before.isupper() and words.isupper() and last.isalpha()
    return words[0].islower() or last.islower() or last == "," or is_all_in_capitals


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    found, last = prose.Prose(), 0
    for spoken in _unroll(_list_spoken(blocks, name)):
        for _, number, words in spoken:
            has_ended = found.pieces and not _goes_on(found.pieces[-1], words, is_new_cue=number - last > 1)
            if has_ended or words.startswith(("-", "–", "—")):
                found.end_paragraph(apart=True)
            found.space(prose.JOINT + "\n" * (number - last))
            found.add(words, number)
            last = number
        yield found.take()
    found.end_paragraph()
    yield found.take()


def _has_cues(start: bytes) -> bool:
    return bool(re.match(rf"WEBVTT|(\d+ *\n)?{_TIMES}|{_LINE_CUE}".encode(), start))


FORMAT = Format(_has_cues, Gives.PARAGRAPHS, lines, suffixes=(".srt", ".vtt"), trusts_name=_has_cues)
