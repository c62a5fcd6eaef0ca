"""An entry and a concordance as HTML for a notebook, which may run no script."""

from html import escape
from typing import Any

import polars as pl

from valence_jit.entries import kwic, schemata
from valence_jit.tables import spans

SHOWN_LINES = 50


def _mark(text: str, marks: list[spans.Mark]) -> str:
    parts = []
    for words, label in spans.cut(text, marks):
        if label == spans.VERB:
            parts.append(f"<b>{escape(words)}</b>")
        else:
            parts.append(f"<u>{escape(words)}</u><sub>{escape(label)}</sub>" if label else escape(words))
    return "".join(parts).replace("$", "<span>$</span>")  # or a notebook takes it for mathematics


def _write_schema(schema: dict[str, Any], entry: dict[str, Any]) -> str:
    gloss = escape(schema["gloss"] or schema["lemma"])
    lines = [f"<b>{gloss}</b> <code>{escape(schema['notation'])}</code> ({schemata.write_count(schema)})"]
    for slot in schemata.list_new_slots(schema, entry["schemata"]):
        lines.append(f"<code>{escape(slot['argument'])}</code> {escape(schemata.write_words(slot))}")
    if example := schema["example"]:
        marked = _mark(example["sentence"], [tuple(mark.values()) for mark in example["marks"]])
        lines.append(f"<i>{marked}</i> <small>{escape(example['work'] or example['source'])}</small>")
    return f"<li>{'<br>'.join(lines)}</li>"


def write_entry(entry: dict[str, Any]) -> str:
    listed = "".join(_write_schema(schema, entry) for schema in entry["schemata"])
    return f"<h3>{escape(entry['verb'])}</h3><ol>{listed}</ol>"


def write_concordance(rows: pl.DataFrame) -> str:
    listed = []
    for line in kwic.list_lines(rows[:SHOWN_LINES]):
        cells = [(_mark(*line.left), "right"), (f"<b>{escape(line.word)}</b>", "center"), (_mark(*line.right), "left")]
        cells += [(f"<code>{escape(line.frame)}</code>", "left"), (f"<small>{escape(line.cited)}</small>", "left")]
        listed.append("<tr>" + "".join(f'<td style="text-align:{side}">{cell}</td>' for cell, side in cells) + "</tr>")
    return f"<table><caption>{len(listed):,} of {rows.height:,} lines</caption>{''.join(listed)}</table>"
