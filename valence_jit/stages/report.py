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
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.entries import likeness, page_examples, pages, queue, schemata
from valence_jit.entries.comparison import find_differences
from valence_jit.filters import cooccurrence
from valence_jit.runtime import forks
from valence_jit.tables import decisions, frames, governors, table
from valence_jit.tables.table import Table

SIMILAR = 6  # verbs that an entry links to
FEWEST_FOR_SIMILAR = 10  # clauses of a verb that is compared with others
SCRIPTS = ["elements", "data", "storage", "decisions", "saving", "merging", "undoing", "examples"]
SCRIPTS += ["frames", "schemata", "matrix", "entry", "filters", "search", "queue", "keys", "page"]
_PACKED_APART = r"^((word|source|line|marks|work)_(\d+|speech)|sentence_([2-9]|\d\d+)|struck)$"


def _group(rows: pl.DataFrame, column: str) -> dict[str, list[str]]:
    return dict(entries.unguard(rows).group_by("verb").agg(pl.col(column).drop_nulls()).iter_rows())


def _pack_frame(frame: entries.Entry, new: list[str]) -> list[Any]:
    """Its slots are left out where they are just its arguments."""
    count = frame["count"]
    slots = None if frame["slots"] == dict.fromkeys(frame["arguments"], count) else frame["slots"]
    origin = frame["examples"][0]["frame"] if frame["examples"] else None
    basis = None if count else frame["basis"]
    packed = [
        frame["frame"],
        count,
        frame["score"],
        frame["documents"],
        slots,
        basis,
        origin,
        frame["frame"] in new or None,
    ]
    while packed[-1] is None:
        packed.pop()
    return packed


def _pack_schema(schema: entries.Entry, entry: entries.Entry, places: dict[str, int]) -> list[Any]:
    """Its frames, and the one whose first example it shows, are given by their `places` in the entry."""
    own = [places[name] for name in schema["frames"]]
    examples = ((place, entry["frames"][place]["examples"]) for place in own)
    shown = next((place for place, listed in examples if listed and listed[0] is schema["example"]), None)
    slots = [[slot["argument"], slot["count"], int(slot["optional"]), int(slot["leads"])] for slot in schema["slots"]]
    words = [
        [slot["argument"], slot["heads"], slot["fixed"], [list(phrase.values()) for phrase in slot["phrases"]]]
        for slot in schemata.list_new_slots(schema, entry["schemata"])
    ]
    return [schema["lemma"], schema["gloss"], schema["count"], slots, words, own, shown]


def _write_entry(new: dict[str, list[str]], entry: entries.Entry) -> str:
    """In the order in which `static/data.js` unpacks it. `new` has the frames that the gold lacks."""
    key, places = entries.make_key(entry), {frame["frame"]: place for place, frame in enumerate(entry["frames"])}
    packed = [
        [_pack_frame(frame, new.get(key, [])) for frame in entry["frames"]],
        [_pack_schema(schema, entry, places) for schema in entry["schemata"]],
        [list(adjunct.values()) for adjunct in entry["adjuncts"]],
        list(map(entries.make_key, entry["relatives"])),
    ]
    return pages.encode([key, *packed])


def _find_similar(found: pl.DataFrame) -> dict[str, list[str]]:
    """Within each part of speech."""
    similar: dict[str, list[str]] = {}
    for rows in entries.unguard(found.select(pl.col("^(verb|frame|count|heads)$"))).group_by(governors.POS):
        common = rows[1].filter(pl.sum("count").over("verb") >= FEWEST_FOR_SIMILAR)["verb"].unique()
        similar |= likeness.list_nearest(likeness.estimate_features(rows[1]), common, SIMILAR)
    return similar


def _list_forms(found: pl.DataFrame) -> dict[str, list[str]]:
    """A table of an earlier release has only those of its examples."""
    cells = pl.concat_str(pl.col(r"^(forms|word_[123])$"), pl.lit(""), separator=" ", ignore_nulls=True)
    rows = found.select("verb", "frame", form=cells.str.to_lowercase().str.split(" ")).explode("form")
    return _group(rows.filter(pl.col("form") != "").unique(["verb", "form"]).sort("form"), "form")


def _list_glosses(found: pl.DataFrame) -> dict[str, str | None]:
    """Of every argument and kind of place, for persons and things alike."""
    language = entries.find_language(found)
    arguments = frames.by_argument(entries.unguard(found.select(table.DICTIONARY).unique("frame")))["argument"]
    others = [schemata.SPEECH, *(f"{schemata.PLACE}({kind})" for kind in language.places)] if "places" in found else []
    return {name: language.gloss(name, None) for name in sorted({*arguments, *others})}


def _identify(rows: pl.DataFrame, held: pl.DataFrame) -> str:
    """The browser keeps decisions under this. A page's name, its title and its examples make no difference to it."""
    counts = rows.select("verb", "frame", pl.col("count").cast(pl.Float64))
    text = "".join(each.sort(table.DICTIONARY).write_csv() for each in (counts, decisions.drop_unused(held)))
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
    new, unseen = {}, {}
    if gold is not None:
        differences = find_differences(found, gold, counts=counts)
        new, unseen = (
            _group(differences.filter(test), "frame")
            for test in (pl.col("status") != "unseen", pl.col("status") == "unseen")
        )
    with ThreadPoolExecutor(1) as beside:  # the entries are mostly written by other processes
        written = beside.submit(entries.write_all, found.select(pl.exclude(_PACKED_APART)), partial(_write_entry, new))
        examples, similar, forms = page_examples.pack(found), _find_similar(found), _list_forms(found)
        rows = written.result()
    keys = entries.unguard(found.select(table.DICTIONARY))["verb"].unique(maintain_order=True).to_list()
    rows += [pages.encode([verb, [], [], [], []]) for verb in sorted(set(unseen) - set(keys))]
    held = entries.list_decisions(decisions.list_held(found))
    data = {
        "id": _identify(found, held),
        "decisions": [row | {"struck": decisions.read_struck(row["struck"])} for row in held.fill_null("").to_dicts()],
        "unseen": sorted(unseen.items()),
        "queue": queue.order(found.select(pl.col("^(verb|frame|count|score|decision)$")).with_row_index())[
            "index"
        ].to_list(),
        "more": [[similar.get(key, []), " ".join(forms.get(key, ())), examples.block_of_verb.get(key)] for key in keys],
        "sources": examples.sources,
        "glosses": _list_glosses(found),
        "reflexive": entries.find_language(found).reflexive,
        "gold": gold is not None,
        "hasAllCounts": counts is not None or "score" not in found,
        "symbols": cooccurrence.SYMBOLS,
    }
    return pages.write("page", SCRIPTS, title, rows, data, examples.blocks)


def main(given: options.Options) -> None:
    gold, counts = (table.read_dictionary(given[name]) if given[name] else None for name in ("--gold", "--counts"))
    sys.stdout.write(
        report(
            table.read(given["FILE"], table.DICTIONARY, ["count", "score"]),
            gold=gold,
            counts=counts,
            title=given["--title"],
        )
    )
