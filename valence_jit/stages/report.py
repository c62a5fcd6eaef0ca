"""Write one page that works offline, to search and read a dictionary in: dictionary -> HTML.

Usage:
  valence report [options] [FILE...]

Options:
  --gold=FILE    Mark the frames that this dictionary lacks, and list those of its frames that the corpus never showed.
  --counts=FILE  With --gold: the output of `prelim`, as for `compare`.
  --title=TEXT   The heading of the page [default: Valence dictionary].
"""

import base64
import hashlib
import html
import json
import re
import sys
from pathlib import Path

import polars as pl

from valence_jit import __version__, options
from valence_jit.dictionary import cooccurrence
from valence_jit.entries import entry as entries
from valence_jit.entries.comparison import find_differences
from valence_jit.tables import table
from valence_jit.tables.gold import match

PAGE = Path(__file__).parents[1] / "entries" / "static"


def _data(found: pl.DataFrame, gold: pl.DataFrame | None, counts: pl.DataFrame | None) -> str:
    """JSON in which nothing can end a script. Lists stand for objects, and numbers for sources, to keep it small."""
    sources: dict[str, int] = {}
    listed: dict[str, set[str]] = {}
    unseen: dict[str, list[str]] = {}
    if gold is not None:
        unseen_rows = find_differences(found, gold, counts=counts).filter(status="unseen")
        gold = match(gold, found, warn=False)
        listed = {verb: set(entry) for verb, entry in gold.group_by("verb").agg("frame").iter_rows()}
        unseen = dict(unseen_rows.group_by("verb").agg("frame").iter_rows())

    def frame(verb: str, f: entries.Entry) -> list:
        examples = [
            [e["sentence"], e["word"], sources.setdefault(e["source"], len(sources)), e["line"]] for e in f["examples"]
        ]
        return [
            f["frame"],
            f["count"],
            f["score"],
            int(gold is not None and f["frame"] not in listed.get(verb, ())),
            f["heads"],
            examples,
            None if f["count"] else f["basis"],
        ]

    verbs = [
        [e["verb"], [frame(e["verb"], f) for f in e["frames"]], unseen.get(e["verb"], [])]
        for e in entries.by_verb(found)
    ]
    verbs += [[verb, [], unseen[verb]] for verb in sorted(set(unseen) - set(found["verb"]))]
    data = {"verbs": verbs, "sources": list(sources), "gold": gold is not None, "symbols": cooccurrence.SYMBOLS}
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def report(
    dictionary: pl.DataFrame,
    *,
    gold: pl.DataFrame | None = None,
    counts: pl.DataFrame | None = None,
    title: str = "Valence dictionary",
) -> str:
    """The page. Its policy lets nothing load, and no script run but its own."""
    page, style, script = ((PAGE / f"page.{kind}").read_text("utf-8") for kind in ("html", "css", "js"))
    parts = {
        "title": html.escape(title),
        "version": __version__,
        "style": style,
        "script": script,
        "hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "data": _data(entries.checked(dictionary), gold, counts),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], page)


def main(given: options.Options) -> None:
    gold, counts = (table.read_dictionary(given[name]) if given[name] else None for name in ("--gold", "--counts"))
    sys.stdout.write(report(entries.read(given["FILE"]), gold=gold, counts=counts, title=given["--title"]))
