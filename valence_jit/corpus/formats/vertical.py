"""A word to a line, in its first column, among lines of structure such as <s>: CWB, Sketch Engine, ParlaMint."""

import html
import re
from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus import prose, unread
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files
from valence_jit.tables import metadata

_STRUCTURE = re.compile(r"<(/?)([A-Za-z][\w:-]*)(\s.*?)?(/?)>$|<[?!].*")
_APART = {"doc", "text", "speech", "u", "sp", "head", "file"}
_OMITTED = {"note", "desc"}
_DOCUMENTS = ("file", "doc", "text")
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


def read_attributes(tag: str) -> dict[str, str]:
    return {name: html.unescape(one or other) for name, one, other in _ATTRIBUTE.findall(tag)}


def _note_structure(found: prose.Prose, opened: dict[str, dict[str, str]], tag: re.Match[str], line: int) -> None:
    """The attributes of a structure describe the text until it is closed. `opened` is written."""
    is_closing, element = tag[1], tag[2]
    if element not in _APART:
        return
    opened.pop(element, None)
    if not is_closing:
        opened[element] = read_attributes(tag.string)
        if element in _DOCUMENTS:
            found.document = line
    found.about = metadata.pack({name: value for own in opened.values() for name, value in own.items()})


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    found, number, is_omitted = prose.Prose(), 0, False
    opened: dict[str, dict[str, str]] = {}  # the attributes of each structure above the paragraph
    for block in blocks:
        for line in files.decode(block, name, number + 1).removesuffix("\n").split("\n"):
            number += 1
            word = line.partition("\t")[0].strip()
            tag = _STRUCTURE.match(word) if word.startswith("<") else None
            if not word or (tag and tag[2] == "s") or (word.startswith("#") and "\t" not in line):
                found.end_sentence()
            elif not tag:
                if not is_omitted:
                    found.add_word(html.unescape(word), number)
            elif tag[2] == "g":
                found.glue()
            elif tag[2] in _OMITTED:
                is_omitted = not tag[1] and not tag[4]
            elif tag[2] == "p" or tag[2] in _APART:
                found.end_paragraph(apart=tag[2] in _APART)
                is_omitted = False
                _note_structure(found, opened, tag, number)
        yield found.take()
    found.end_paragraph()
    yield found.take()


def _has_word_to_a_line(start: bytes) -> bool:
    """Without structure, only punctuation shows that the words are a text and not a list."""
    found = [line for line in unread.list_lines(start) if not line.startswith("#")]
    words = [line.partition("\t")[0] for line in found if not _STRUCTURE.match(line[:2000])]
    is_tagged = len(words) < len(found)
    is_single = sum(" " not in word and (len(word) == 1 or "<" not in word) for word in words) > 0.95 * len(words)
    is_numbered = sum(word.isdigit() for word in words) * 2 > len(words)
    has_stops = any(word in ".,?!" for word in words)
    has_columns = sum("\t" in line for line in found) * 2 > len(words)
    has_sentences = is_tagged and b"<s" in start and b"</s>" in start
    is_text = has_sentences or (is_tagged and has_columns) or (has_stops and len(words) > 3)
    return is_single and not is_numbered and is_text


FORMAT = Format(matches=_has_word_to_a_line, gives=Gives.PARAGRAPHS, read=lines)
