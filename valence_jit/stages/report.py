"""Write one page that works offline, to search and read a dictionary in: dictionary -> HTML.

Usage:
  valence report [options] [FILE...]

Options:
  --gold=FILE    Mark the frames that this dictionary lacks, and list those of its frames that the corpus never showed.
  --counts=FILE  With --gold: the output of `prelim`, as for `compare`.
  --title=TEXT   The heading of the page [default: Valence dictionary].
"""

import sys
from typing import Any

import polars as pl

from valence_jit import options
from valence_jit.dictionary import cooccurrence
from valence_jit.entries import entry as entries
from valence_jit.entries import pages, queue, schemata
from valence_jit.entries.comparison import find_differences
from valence_jit.tables import table
from valence_jit.tables.gold import match

QUEUE = 5000  # frames
SCRIPTS = ["elements", "data", "decisions", "saving", "frames", "matrix", "entry", "search", "keys", "page"]


def _group_frames(rows: pl.DataFrame) -> dict[str, list[str]]:
    return dict(entries.unguard(rows).group_by("verb").agg("frame").iter_rows())


def _pack_entry(entry: entries.Entry, listed: list[str] | None, sources: dict[tuple[str, str], int]) -> list[Any]:
    """In the order in which `static/data.js` unpacks it. `listed` has the verb's frames in the gold, if any."""
    places = {frame["frame"]: place for place, frame in enumerate(entry["frames"])}
    frames = [
        [
            frame["frame"],
            frame["count"],
            frame["score"],
            int(listed is not None and frame["frame"] not in listed),
            [pages.pack_example(example, sources) for example in frame["examples"]],
            None if frame["count"] else frame["basis"],
            *([frame["decision"], frame["note"] or ""] if frame["decision"] else []),
        ]
        for frame in entry["frames"]
    ]
    folded = []
    for schema in entry["schemata"]:
        example = schemata.choose_example(schema, entry["frames"])
        shown = next((place for place, frame in enumerate(entry["frames"]) if example in frame["examples"][:1]), None)
        words = [
            [slot["argument"], slot["heads"], slot["fixed"]]
            for slot in schemata.list_new_slots(schema, entry["schemata"])
        ]
        folded.append(
            [
                schema["lemma"],
                schema["gloss"],
                schema["notation"],
                words,
                [places[name] for name in schema["frames"]],
                shown,
            ]
        )
    return [entry["verb"], frames, folded, [list(adjunct.values()) for adjunct in entry["adjuncts"]]]


def report(
    dictionary: pl.DataFrame,
    *,
    gold: pl.DataFrame | None = None,
    counts: pl.DataFrame | None = None,
    title: str = "Valence dictionary",
) -> str:
    """The page, on which a reader can also decide frames."""
    found = entries.check(dictionary)
    listed, unseen = {}, {}
    if gold is not None:
        unseen = _group_frames(find_differences(found, gold, counts=counts).filter(status="unseen"))
        listed = _group_frames(match(gold, found, warn=False))
    sources: dict[tuple[str, str], int] = {}
    rows, verbs = [], set()
    for entry in entries.by_verb(found):
        verbs.add(entry["verb"])
        in_gold = None if gold is None else listed.get(entry["verb"], [])
        rows.append(pages.encode(_pack_entry(entry, in_gold, sources)))
    rows += [pages.encode([verb, [], [], []]) for verb in sorted(set(unseen) - verbs)]
    data = {
        "unseen": sorted(unseen.items()),
        "queue": entries.unguard(queue.order(found).select(table.DICTIONARY)[:QUEUE]).rows(),
        "sources": list(sources),
        "gold": gold is not None,
        "symbols": cooccurrence.SYMBOLS,
    }
    return pages.write("page", SCRIPTS, title, rows, data)


def main(given: options.Options) -> None:
    gold, counts = (table.read_dictionary(given[name]) if given[name] else None for name in ("--gold", "--counts"))
    sys.stdout.write(report(entries.read(given["FILE"]), gold=gold, counts=counts, title=given["--title"]))
