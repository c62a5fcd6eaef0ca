"""Markdown, without its code, addresses, pictures and front matter."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import polars as pl

from valence_jit.corpus import prose
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files

_FENCE = re.compile(r"^ {0,3}```", re.MULTILINE)
# Fenced code; or else a line that only looks like a fence. Tildes that name no language part the scenes of a story.
_CODE_OR_BREAK = re.compile(
    r"(^ {0,3}(?:(`{3,})[^`\n]*|(~{3,}) ?[a-z{.][^\s~]* *)\n(?s:.*?)^ {0,3}(?:\2`*|\3~*) *$)"
    r"|^ {0,3}(?:~~~.*|`{3,}[^`\n]*$)",
    re.MULTILINE,
)
_FRONT_MATTER = re.compile(r"\A---\n\w[\w-]*:.*?\n---\n", re.DOTALL)
_NOTES = re.compile(r"^\[\^[^\]\n]+\]:.*|\[\^[^\]\n]+\]", re.MULTILINE)


def _spell(inline: Any) -> str:
    words = {"softbreak": prose.JOINT + "\n", "hardbreak": prose.JOINT + "\n"}
    return "".join(part.content if part.type == "text" else words.get(part.type, "") for part in inline.children or ())


def _convert(source: str, first: int) -> pl.DataFrame:
    from markdown_it import MarkdownIt

    source = _CODE_OR_BREAK.sub(lambda found: found[1] or "***", source)
    # An indented paragraph is prose far more often than code, and HTML is only ever inline.
    tokens = MarkdownIt("commonmark").enable("table").disable(["code", "html_block"]).parse(source)
    found, line, mark = prose.Prose(), first, ""
    for token in tokens:
        line = first + token.map[0] if token.map else line
        if token.type == "inline":
            found.add(mark + _spell(token), line)
            mark = ""
        elif token.type == "list_item_open" and token.markup == "-":
            mark = "- "  # it may be a dash of dialogue
        else:
            found.end_paragraph(apart=token.tag in ("td", "th") or token.type.startswith("heading"))
    return found.take()


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    """Each part ends at a blank line outside any fenced code."""
    held, first = "", 1
    for number, block in enumerate(blocks):
        held += _NOTES.sub("", files.decode(block, name, first + held.count("\n")))
        if not number:
            held = _FRONT_MATTER.sub(lambda matter: "\n" * matter[0].count("\n"), held)
        end = held.rfind("\n\n") + 1
        if len(_FENCE.findall(held, 0, end)) % 2 == 0 or len(held) > files.LONGEST_LINE:
            end = end or len(held)
            yield _convert(held[:end], first)
            held, first = held[end:], first + held.count("\n", 0, end)
    yield _convert(held, first)


def _has_markdown(start: bytes) -> bool:
    return bool(re.search(rb"(?m)\A#{1,6} \S.*\n\n|\]\([^\s()]*[./#][^\s()]*\)|^```|\A---\n\w[\w-]*:", start))


FORMAT = Format(
    matches=_has_markdown, gives=Gives.PARAGRAPHS, read=lines, suffixes=(".md", ".markdown"), is_guessed=True
)
