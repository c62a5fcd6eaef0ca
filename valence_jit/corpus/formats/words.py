"""The words of a Polish file in CoNLL's columns whose trees cannot be used. They are parsed as text."""

import logging
from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus import conll, prose
from valence_jit.corpus.format import Format, Gives
from valence_jit.languages import polish, schemes
from valence_jit.tables import files

log = logging.getLogger(__name__)


def _find_lack(start: bytes) -> str | None:
    rows = conll.read_sample(start)
    lack = schemes.find_lack(rows)
    if not lack and not schemes.shows_case(rows):
        return "FEATS"
    return lack


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    found, number, column, covered = prose.Prose(), 0, 1, 0
    for block in blocks:
        if not number:
            column = conll.find_columns(block).index("form")
            if lack := _find_lack(block[: conll.SAMPLE]):
                log.info(f"{name}: its {lack} column is empty or not UD's, so its words are parsed as text")
        for line in files.decode(block, name, number + 1).removesuffix("\n").split("\n"):
            number += 1
            cells = line.split("\t")
            first, _, last = cells[0].partition("-")
            if len(cells) <= column or line.startswith("#"):
                found.end_paragraph(apart=True)
                covered = 0
            elif not first.isdecimal() or len(first) > 9 or int(first) > covered:  # else part of a multiword token
                if "." not in first or not column:
                    found.add_word(cells[column], number)
                    covered = int(last) if last.isdecimal() and len(last) < 9 else 0
                if "SpaceAfter=No" in cells[-1]:
                    found.glue()
        yield found.take()
    found.end_paragraph()
    yield found.take()


def _is_polish_without_trees(start: bytes) -> bool:
    if not conll.has_word_lines(start):
        return False
    rows = conll.read_sample(start)
    is_polish = polish.is_polish(rows["form"], pl.concat([rows["pos"], rows["tag"]]))
    return is_polish and schemes.name_foreign(rows) != "SUD" and _find_lack(start) is not None


FORMAT = Format(matches=_is_polish_without_trees, gives=Gives.PARAGRAPHS, read=lines)
