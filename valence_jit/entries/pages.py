"""Pages that are one file and work offline. A page's policy lets nothing load, and no script run but its own."""

import base64
import hashlib
import html
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import orjson
import polars as pl

from valence_jit import __version__, languages
from valence_jit.entries import entry as entries
from valence_jit.entries import kwic

STATIC = Path(__file__).parent / "static"


def encode(value: Any) -> str:
    """As JSON in which nothing can end a script."""
    return orjson.dumps(value).decode().replace("<", "\\u003c")


def write(
    template: str, scripts: list[str], title: str, rows: list[str], data: dict[str, Any], blocks: Sequence[str] = ()
) -> str:
    """The script gets `rows` and `data`. The rows come encoded, since as objects they take far more memory."""
    script = '"use strict";\n' + "\n".join((STATIC / f"{name}.js").read_text("utf-8") for name in scripts)
    parts = {
        "title": html.escape(title),
        "version": __version__,
        "style": (STATIC / "page.css").read_text("utf-8"),
        "script": script,
        "hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "rows": ",".join(rows),
        "data": encode(data),
        "blocks": "\n".join(f'<script class="block" type="text/plain">{block}</script>' for block in blocks),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], (STATIC / f"{template}.html").read_text("utf-8"))


def _pack_example(example: entries.Entry, sources: dict[tuple[str, str], int]) -> list[Any]:
    """Lists stand for objects, and numbers for sources, to keep the page small."""
    source = sources.setdefault((example["source"], example["work"] or ""), len(sources))
    marks = [part for mark in example["marks"] for part in mark.values()]
    return [example["sentence"], example["word"], source, example["line"], marks]


def _pack_side(row: dict[str, Any], side: str, sources: dict[tuple[str, str], int]) -> list[Any]:
    example = entries.read_example(row, side)
    packed = _pack_example(example, sources) if example else None
    return [row[f"count_{side}"], row[f"total_{side}"], packed]


def write_contrast(rows: pl.DataFrame, first: str, second: str) -> str:
    language = languages.guess_from_verbs(rows["verb"].to_list())
    sources: dict[tuple[str, str], int] = {}
    listed = []
    for row in entries.unguard(rows).iter_rows(named=True):
        sides = [_pack_side(row, side, sources) for side in "ab"]
        gloss = entries.make_entry(row["verb"], [{"frame": row["frame"], "count": 1}], language)["schemata"][0]["gloss"]
        listed.append(encode([row["verb"], row["frame"], gloss, row["p"], sides]))
    data = {"names": [first, second], "sources": list(sources)}
    return write("cards", ["elements", "contrast", "cards"], f"{first} against {second}", listed, data)


def write_trends(plots: list[list[Any]], column: str, groups: list[str]) -> str:
    data = {"column": column, "groups": groups}
    return write("cards", ["elements", "trends", "cards"], f"Frames by {column}", list(map(encode, plots)), data)


def write_concordance(rows: pl.DataFrame, title: str) -> str:
    sources: dict[str, int] = {}
    listed = []
    for left, word, right, frame, cited in kwic.list_lines(rows):
        before, after = ([text, [part for mark in marks for part in mark]] for text, marks in (left, right))
        listed.append(encode([*before, word, *after, frame, sources.setdefault(cited, len(sources))]))
    return write("cards", ["elements", "concordance", "cards"], title, listed, {"sources": list(sources)})
