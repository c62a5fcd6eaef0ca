"""Print a verb's entry: its frames with examples, its possible and required arguments, and its matrix.

Usage:
  valence show [options] VERB [FILE]
  valence show --top=N [options] [FILE]

Options:
  --top=N  Print the entries of the N commonest verbs.
"""

import re
import unicodedata
from difflib import get_close_matches

import polars as pl

from valence_jit import options
from valence_jit.dictionary import cooccurrence
from valence_jit.entries import entry as entries
from valence_jit.errors import InputError, printable

WIDEST = 20  # arguments in the printed matrix


def _plain(word: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word.lower())).replace("ł", "l")


def _unknown(verb: str, verbs: list[str]) -> InputError:
    bare = {known: _plain(known) for known in verbs}
    near = [
        known
        for spelling in get_close_matches(_plain(verb), set(bare.values()), 5)
        for known in verbs
        if bare[known] == spelling
    ]
    return InputError(
        f"the dictionary has no verb {verb!r}; "
        + (f"did you mean {', '.join(near)}?" if near else "give an infinitive")
    )


def _matrix(rows: pl.DataFrame) -> list[str]:
    possible = cooccurrence.arguments(rows).sort("count", "argument", descending=[True, False])["argument"].to_list()
    names, width = possible[:WIDEST], max(map(len, possible[:WIDEST]), default=0)
    cells = {(a, b): cooccurrence.SYMBOLS[relation] for _, a, _, b, relation in cooccurrence.cells(rows).iter_rows()}
    lines = [" " * (width + 5) + "".join(f"{i:>3}" for i in range(1, len(names) + 1))]
    lines += [f"  {i:>2} {a:<{width}}" + "".join(f"{cells[a, b]:>3}" for b in names) for i, a in enumerate(names, 1)]
    if len(possible) > WIDEST:
        lines.append(
            f"  (and {len(possible) - WIDEST} rarer arguments; `filter-matrix --method=A --matrix` lists them all)"
        )
    return (
        [
            *lines,
            "  a row's argument: → implies, ← is implied by, ↔ goes with, × excludes, ⊥ is independent of a column's",
        ]
        if names
        else []
    )


def show(dictionary: pl.DataFrame, verb: str) -> str:
    """The entry as text."""
    dictionary, verb = entries.checked(dictionary), unicodedata.normalize("NFC", verb)
    rows = dictionary.filter(verb=verb).sort("count", descending=True, maintain_order=True)
    if rows.is_empty():
        raise _unknown(verb, dictionary["verb"].unique(maintain_order=True).to_list())
    (entry,) = entries.by_verb(rows)
    lines = [verb, "", f"{'count':>8}  {'score' if 'score' in rows else '':5}  frame"]
    for frame in entry["frames"]:
        score = "" if frame["score"] is None else f"{frame['score']:.2f}"
        basis = f"  ({frame['basis']})" if frame["basis"] and not frame["count"] else ""
        lines.append(f"{round(frame['count'], 1):>8,}  {score:>5}  {frame['frame']}{basis}")
        lines += [
            f"{'':19}{e['sentence']}  ({e['source'].rpartition('/')[2]}:{e['line']})" for e in frame["examples"][:1]
        ]
    lines += [
        "",
        *(f"  {kind}: {', '.join(entry[kind]) or 'none'}" for kind in ("possible", "required")),
        "",
        *_matrix(rows),
    ]
    return "".join(printable(line).rstrip() + "\n" for line in lines)


def main(given: options.Options) -> None:
    top, dictionary = options.number(given, "--top"), entries.read(given["FILE"] or "-")
    totals = dictionary.group_by("verb").agg(pl.sum("count")).sort("count", "verb", descending=[True, False])
    for verb in [given["VERB"]] if top is None else totals["verb"][:top]:
        print(show(dictionary, verb))
