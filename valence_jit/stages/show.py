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
from valence_jit.runtime import forks
from valence_jit.tables import formulas, governors, spans, table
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
        lines.append(governors.make_key(lemma, entry["pos"]))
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

    entries: list[entries.Entry]

    def _repr_html_(self) -> str:
        return "".join(map(notebooks.write_entry, self.entries))


def _write_entries(rows: pl.DataFrame, whole: pl.DataFrame, brief: bool) -> list[Shown]:
    """Of some rows of a dictionary, in the order of their verbs."""
    rows = entries.check(rows).sort("verb", "count", descending=[False, True], maintain_order=True)
    by_verb, found = entries.unguard(rows).partition_by("verb", as_dict=True), []
    for entry in entries.by_verb(rows, whole):
        lines = _write_lemmas(entry)
        if entry["relatives"]:
            lines += [f"see also: {', '.join(map(entries.make_key, entry['relatives']))}", ""]
        lines = lines[:-1] if brief else lines + _write_frames(entry, by_verb[entries.make_key(entry),])
        found.append(Shown("".join(printable(line).rstrip() + "\n" for line in lines)))
        found[-1].entries = [entry]
    return found


@forks.safe
def show(dictionary: Table, verb: str, *, brief: bool = False) -> str:
    """The entry as text, or in a notebook as HTML. Asked for śmiać się, it gives that of śmiać.

    A verb, a noun and an adjective that are spelled alike are shown one after another.
    """
    dictionary = table.take(dictionary, numbers=["count", "score"])
    verbs = table.check(dictionary.select(pl.col("^(clause|verb|frame)$")), table.DICTIONARY)["verb"]
    names, verb = formulas.unguard(pl.lit(verbs)), unicodedata.normalize("NFC", verb)
    for typed in (verb, verb.removesuffix(" się")):
        rows = dictionary.filter(names.is_in(governors.list_keys(typed)) | (verbs == typed))
        if rows.height:
            found = _write_entries(rows, dictionary.with_columns(verbs), brief)
            shown = Shown("\n".join(found))
            shown.entries = [entry for each in found for entry in each.entries]
            return shown
    raise lookup.report_unknown(typed, verbs, "the dictionary")


def main(given: options.Options) -> None:
    top, path = options.number(given, "--top"), given["FILE"] or "-"
    if top is None:
        print(show(path, given["VERB"], brief=given["--brief"]))
        return
    dictionary = entries.read(path)
    totals = dictionary.group_by("verb").agg(pl.sum("count")).sort("count", "verb", descending=[True, False])[:top]
    found = _write_entries(dictionary.join(totals, on="verb", how="semi"), dictionary, given["--brief"])
    by_key = {entries.make_key(shown.entries[0]): shown for shown in found}
    for key in totals.select(formulas.unguard(pl.col("verb"))).to_series():
        print(by_key[key])
