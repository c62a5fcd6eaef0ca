"""The words of a Polish file in CoNLL's columns whose trees cannot be used. They are parsed as text."""

import logging
from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus import conll, prose, schemes
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files
from valence_jit.languages import polish

log = logging.getLogger(__name__)

MOST_DIGITS = 8  # in the number of a word


def _find_lack(start: bytes) -> str | None:
    rows = conll.read_sample(start)
    lack = schemes.find_lack(rows)
    if not lack and not schemes.shows_case(rows):
        return "FEATS"
    return lack


def _read_number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) <= MOST_DIGITS else None


class _Words:
    """Puts the forms of a file together as they were written."""

    def __init__(self, column: int) -> None:
        self.prose = prose.Prose()
        self._column = column
        self._last_covered = 0  # the last word of the latest multiword token: 2 after `1-2 zrobiłem`

    def read_line(self, line: str, number: int) -> None:
        cells = line.split("\t")
        if len(cells) <= self._column or line.startswith("#"):
            self.prose.end_paragraph(apart=True)
            self._last_covered = 0
            return
        first, _, last = cells[0].partition("-")
        place = _read_number(first)
        if place is not None and place <= self._last_covered:
            return
        is_empty_node = self._column > 0 and "." in first  # 5.1
        if not is_empty_node:
            self.prose.add_word(cells[self._column], number)
            self._last_covered = _read_number(last) or 0
        if "SpaceAfter=No" in cells[-1]:
            self.prose.glue()


def _begin(start: bytes, name: str) -> _Words:
    column = conll.find_columns(start).index("form")
    if lack := _find_lack(start[: conll.SAMPLE]):
        log.info(f"{name}: its {lack} column is empty or not UD's, so its words are parsed as text")
    return _Words(column)


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    words = None
    number = 0
    for block in blocks:
        words = words or _begin(block, name)
        for line in files.decode(block, name, number + 1).removesuffix("\n").split("\n"):
            number += 1
            words.read_line(line, number)
        yield words.prose.take()
    if words:
        words.prose.end_paragraph()
        yield words.prose.take()


def _is_polish_without_trees(start: bytes) -> bool:
    if not conll.has_word_lines(start) or schemes.is_plainly_ud(start, needs_case=True):
        return False
    rows = conll.read_sample(start)
    is_polish = polish.is_polish(rows["form"], pl.concat([rows["pos"], rows["tag"]]))
    return is_polish and schemes.name_foreign(rows) != "SUD" and _find_lack(start) is not None


FORMAT = Format(matches=_is_polish_without_trees, gives=Gives.PARAGRAPHS, read=lines)
