"""Write one page that works offline, to search and read a dictionary in: dictionary -> HTML.

Usage:
  valence report [options] [FILE...]

Options:
  --gold=FILE    Mark the frames that this dictionary lacks, and list those of its frames that the corpus never showed.
  --counts=FILE  With --gold: the output of `prelim`, as for `compare`.
  --title=TEXT   The heading of the page [default: Valence dictionary].
"""

import hashlib
import sys
from typing import Any

import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.entries import pages, queue, schemata
from valence_jit.entries.comparison import find_differences
from valence_jit.filters import cooccurrence
from valence_jit.runtime import forks
from valence_jit.tables import decisions, table
from valence_jit.tables.gold import match
from valence_jit.tables.table import Table

QUEUE = 5000  # frames
SCRIPTS = ["elements", "data", "storage", "decisions", "saving", "merging"]
SCRIPTS += ["frames", "matrix", "entry", "search", "keys", "page"]


def _group_frames(rows: pl.DataFrame) -> dict[str, list[str]]:
    return dict(entries.unguard(rows).group_by("verb").agg("frame").iter_rows())


def _pack_frame(frame: entries.Entry, listed: list[str] | None, sources: dict[tuple[str, str], int]) -> list[Any]:
    is_new = listed is not None and frame["frame"] not in listed
    examples = [pages.pack_example(example, sources) for example in frame["examples"]]
    basis = None if frame["count"] else frame["basis"]
    return [frame["frame"], frame["count"], frame["score"], int(is_new), examples, basis, frame["documents"]]


def _pack_schema(schema: entries.Entry, entry: entries.Entry, places: dict[str, int]) -> list[Any]:
    """Its frames, and the one whose first example it shows, are given by their `places` in the entry."""
    example = schema["example"]
    shown = next((place for place, frame in enumerate(entry["frames"]) if example in frame["examples"][:1]), None)
    slots = schemata.list_new_slots(schema, entry["schemata"])
    words = [[slot["argument"], slot["heads"], slot["fixed"]] for slot in slots]
    frames = [places[name] for name in schema["frames"]]
    return [schema["lemma"], schema["gloss"], schema["notation"], words, frames, shown]


def _pack_entry(entry: entries.Entry, listed: list[str] | None, sources: dict[tuple[str, str], int]) -> list[Any]:
    """In the order in which `static/data.js` unpacks it. `listed` has the verb's frames in the gold, if any."""
    frames = [_pack_frame(frame, listed, sources) for frame in entry["frames"]]
    places = {frame["frame"]: place for place, frame in enumerate(entry["frames"])}
    folded = [_pack_schema(schema, entry, places) for schema in entry["schemata"]]
    adjuncts = [list(adjunct.values()) for adjunct in entry["adjuncts"]]
    return [entry["verb"], frames, folded, adjuncts]


def _identify(rows: pl.DataFrame, held: pl.DataFrame) -> str:
    """The browser keeps decisions under this. A page's name, its title and its examples make no difference to it."""
    counts = rows.select("verb", "frame", pl.col("count").cast(pl.Float64))
    text = "".join(each.sort(table.DICTIONARY).write_csv() for each in (counts, held))
    return hashlib.sha256(text.encode()).hexdigest()[:20]


@forks.safe
def report(
    dictionary: Table,
    *,
    gold: Table | None = None,
    counts: Table | None = None,
    title: str = "Valence dictionary",
) -> str:
    """The page, on which a reader can also decide frames."""
    found = entries.check(table.take(dictionary))
    gold, counts = (None if each is None else table.take(each) for each in (gold, counts))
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
    held = entries.list_decisions(decisions.list_held(found))
    rows += [pages.encode([verb, [], [], []]) for verb in sorted(set(unseen) - verbs)]
    data = {
        "id": _identify(found, held),
        "decisions": held.fill_null("").to_dicts(),
        "unseen": sorted(unseen.items()),
        "queue": entries.unguard(queue.order(found).select(table.DICTIONARY)[:QUEUE]).rows(),
        "sources": list(sources),
        "gold": gold is not None,
        "hasAllCounts": counts is not None or "score" not in found,
        "symbols": cooccurrence.SYMBOLS,
    }
    return pages.write("page", SCRIPTS, title, rows, data)


def main(given: options.Options) -> None:
    gold, counts = (table.read_dictionary(given[name]) if given[name] else None for name in ("--gold", "--counts"))
    sys.stdout.write(report(entries.read(given["FILE"]), gold=gold, counts=counts, title=given["--title"]))
