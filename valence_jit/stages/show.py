"""Print a verb's entry: its schemata with their typical words and examples, and then its frames and its matrix.

Usage:
  valence show [options] VERB [FILE]
  valence show --top=N [options] [FILE]

Options:
  --top=N  Print the entries of the N commonest verbs.
  --brief  Leave out the frames and the matrix.
"""

import unicodedata

import polars as pl

from valence_jit import options
from valence_jit.entries import choosing, lookup, notebooks, schemata
from valence_jit.entries import entry as entries
from valence_jit.errors import printable
from valence_jit.filters import cooccurrence
from valence_jit.languages.language import Language
from valence_jit.runtime import forks
from valence_jit.tables import formulas, spans, table
from valence_jit.tables.table import Table

WIDEST = 20  # arguments in the printed matrix
LEGEND = "a row's argument: → implies, ← is implied by, ↔ goes with, × excludes, ⊥ is independent of a column's"


def _write_matrix(rows: pl.DataFrame) -> list[str]:
    possible = cooccurrence.arguments(rows).sort("count", "argument", descending=[True, False])["argument"].to_list()
    if not possible:
        return []
    names = possible[:WIDEST]
    width = max(map(len, names))
    cells = {(a, b): cooccurrence.SYMBOLS[relation] for _, a, _, b, relation in cooccurrence.cells(rows).iter_rows()}
    lines = [" " * (width + 5) + "".join(f"{i:>3}" for i in range(1, len(names) + 1))]
    for number, name in enumerate(names, 1):
        symbols = "".join(f"{cells[name, other]:>3}" for other in names)
        lines.append(f"  {number:>2} {name:<{width}}{symbols}")
    if len(possible) > WIDEST:
        rest = len(possible) - WIDEST
        lines.append(f"  (and {rest} rarer arguments; `filter-matrix --method=A --matrix` lists them all)")
    return [*lines, f"  {LEGEND}"]


def _name_line(example: entries.Entry) -> str:
    """`sample.txt:12`"""
    _, _, file = example["source"].rpartition("/")
    return f"{file}:{example['line']}"


def _name_origin(example: entries.Entry) -> str:
    """Of an example that a frame with no clause has borrowed."""
    if example["frame"] == choosing.PASSIVE:
        return "; a passive"
    return f"; of the longer frame {example['frame']}" if example["frame"] else ""


def _cite(example: entries.Entry) -> str:
    """`[Ona]np(nom) *czeka* [na list]na+np(acc).  (source)`"""
    pieces = spans.cut(example["sentence"], [tuple(mark.values()) for mark in example["marks"]])
    marked = (
        f"*{words}*" if label == spans.VERB else f"[{words}]{label}" if label else words for words, label in pieces
    )
    return f"{''.join(marked)}  ({example['work'] or _name_line(example)}{_name_origin(example)})"


def _write_schema(schema: entries.Entry, entry: entries.Entry) -> list[str]:
    lines = [f"  {schema['gloss'] or schema['notation']}  ({schemata.write_count(schema)})"]
    if schema["gloss"]:
        lines.append(f"      {schema['notation']}")
    slots = schemata.list_new_slots(schema, entry["schemata"])
    lines += [f"      {slot['argument']}: {schemata.write_words(slot)}" for slot in slots]
    lines += [f"      fixed: {slot['fixed']}" for slot in slots if slot["fixed"]]
    if example := schema["example"]:
        lines.append(f"      {_cite(example)}")
    return lines


def _write_lemmas(entry: entries.Entry) -> list[str]:
    lines = []
    for lemma in dict.fromkeys(schema["lemma"] for schema in entry["schemata"]):
        lines.append(lemma)
        for schema in entry["schemata"]:
            if schema["lemma"] == lemma:
                lines += _write_schema(schema, entry)
        adjuncts = [f"{each['argument']} ({each['count']:,})" for each in entry["adjuncts"] if each["lemma"] == lemma]
        if adjuncts:
            lines.append(f"  frequent, but no argument: {', '.join(adjuncts)}")
        lines.append("")
    return lines


def _write_frames(entry: entries.Entry, rows: pl.DataFrame) -> list[str]:
    lines = [f"{'count':>8}  {'score' if 'score' in rows else '':5}  frame"]
    for frame in entry["frames"]:
        score = "" if frame["score"] is None else f"{frame['score']:.2f}"
        documents = frame["documents"] and f"in {frame['documents']:,} document{'s' * (frame['documents'] > 1)}"
        remarks = [documents if frame["count"] else frame["basis"], frame["decision"] and "accepted", frame["note"]]
        remark = f"  ({'; '.join(filter(None, remarks))})" if any(remarks) else ""
        lines.append(f"{round(frame['count'], 1):>8,}  {score:>5}  {frame['frame']}{remark}")
        if frame["examples"]:
            example = frame["examples"][0]
            lines.append(f"{'':19}{example['sentence']}  ({_name_line(example)}{_name_origin(example)})")
    for frame in entry["left_out"]:
        remarks = ["rejected" if frame["decision"] else "not in the dictionary", frame["note"]]
        lines.append(f"{'':17}{frame['frame']}  ({'; '.join(filter(None, remarks))})")
    arguments = [f"  {kind}: {', '.join(entry[kind]) or 'none'}" for kind in ("possible", "required")]
    return [*lines, "", *arguments, "", *_write_matrix(rows)]


class Shown(str):
    """An entry as text, which a notebook displays as HTML."""

    entry: entries.Entry

    def _repr_html_(self) -> str:
        return notebooks.write_entry(self.entry)


def _write_entry(rows: pl.DataFrame, language: Language, brief: bool) -> Shown:
    rows = rows.sort("count", descending=True, maintain_order=True)
    (entry,) = entries.by_verb(rows, language)
    lines = _write_lemmas(entry)[:-1] if brief else _write_lemmas(entry) + _write_frames(entry, entries.unguard(rows))
    shown = Shown("".join(printable(line).rstrip() + "\n" for line in lines))
    shown.entry = entry
    return shown


@forks.safe
def show(dictionary: Table, verb: str, *, brief: bool = False) -> str:
    """The entry as text, or in a notebook as HTML. Asked for śmiać się, it gives that of śmiać."""
    dictionary, verb = entries.check(table.take(dictionary)), unicodedata.normalize("NFC", verb)
    verb = verb if verb in dictionary["verb"] else verb.removesuffix(" się")
    rows = dictionary.filter((pl.col("verb") == verb) | (formulas.unguard(pl.col("verb")) == verb))
    if rows.is_empty():
        raise lookup.report_unknown(verb, dictionary["verb"], "the dictionary")
    return _write_entry(rows.with_columns(verb=pl.lit(verb)), entries.find_language(dictionary), brief)


def main(given: options.Options) -> None:
    top, dictionary = options.number(given, "--top"), entries.read(given["FILE"] or "-")
    if top is None:
        print(show(dictionary, given["VERB"], brief=given["--brief"]))
        return
    totals = dictionary.group_by("verb").agg(pl.sum("count")).sort("count", "verb", descending=[True, False])[:top]
    language = entries.find_language(dictionary)
    by_verb = dictionary.join(totals, on="verb", how="semi", maintain_order="left").partition_by("verb", as_dict=True)
    for verb in totals["verb"]:
        print(_write_entry(by_verb[verb,], language, given["--brief"]))
