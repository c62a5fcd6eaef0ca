"""Lines of text, each after its identifier and a tab: the Leipzig corpora, and ParlaMint's plain text."""

import re
from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus import unread
from valence_jit.corpus.format import Format, Gives
from valence_jit.corpus.formats import text

_IDENTIFIER = r"^[^\s]*\d[^\s]*(\t|$)"
_REMARK = r"\s*\[\[.*?\]\]"  # ParlaMint's: [[Oklaski]]


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    bare = pl.col("text").str.replace(_IDENTIFIER, "").str.replace_all(_REMARK, "").str.strip_chars()
    about = pl.struct(id=pl.col("text").str.extract(_IDENTIFIER, 0).str.strip_chars()).struct.json_encode()
    about = about.str.replace('{"id":null}', "{}", literal=True)
    return (rows.with_columns(bare, apart=True, about=about) for rows in text.lines(blocks, name))


def _has_identifiers(start: bytes) -> bool:
    found = unread.list_lines(start)
    numbered = [line for line in found if re.match(_IDENTIFIER, line[:200]) and line.count("\t") == 1]
    return len(numbered) > 0.9 * len(found) and sum(" " in line for line in numbered) * 2 >= len(numbered)


FORMAT = Format(matches=_has_identifiers, gives=Gives.PARAGRAPHS, read=lines)
