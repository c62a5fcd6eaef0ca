"""A dictionary as people read it: with its scores and evidence, verb by verb."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import polars as pl

from valence_jit import languages
from valence_jit.disk import files
from valence_jit.entries import schemata
from valence_jit.languages.language import Language
from valence_jit.tables import decisions, formulas, frames, signs, spans, table

EVIDENCE_COLUMNS = r"^(documents|heads|fixed|adjuncts|(sentence|word|source|line|marks|work)_\d+)$"
Entry = dict[str, Any]


def check(rows: pl.DataFrame) -> pl.DataFrame:
    """Like `table.dictionary`, but other columns stay, and frames with a score are in order of it."""
    rows = table.check(rows, table.DICTIONARY, ["count", "score"])
    others = rows.drop("count", signs.COLUMN, strict=False).unique(table.DICTIONARY, keep="first")
    others = others.with_columns(pl.col(pl.String).replace("", None))
    merged = table.dictionary(rows).join(others, on=table.DICTIONARY, maintain_order="left")
    if "score" not in rows:
        return merged
    return merged.sort("verb", "score", descending=[False, True], nulls_last=True, maintain_order=True)


def read(paths: files.Sources) -> pl.DataFrame:
    return check(table.read(paths, table.DICTIONARY, ["count", "score"]))


def _unguard_cell(cell: Any) -> str:
    """A cell without the apostrophe that kept a spreadsheet from running it."""
    text = "" if cell is None else str(cell)
    return re.sub(r"(^|; )'([=+@-])", r"\1\2", text) if "'" in text else text


def unguard(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(formulas.unguard(pl.col("verb", "frame")))


def _read_list(cell: Any) -> dict[str, str]:
    """`np(acc): wino; adv: dużo`."""
    return dict(part.partition(": ")[::2] for part in _unguard_cell(cell).split("; ")) if cell else {}


def read_example(row: dict[str, Any], suffix: int | str) -> Entry | None:
    sentence = _unguard_cell(row.get(f"sentence_{suffix}"))
    if not sentence:
        return None
    line = str(row.get(f"line_{suffix}"))
    marks = spans.read_marks(str(row.get(f"marks_{suffix}")), sentence)
    return {
        "sentence": sentence,
        "word": _unguard_cell(row.get(f"word_{suffix}")),
        "source": _unguard_cell(row.get(f"source_{suffix}")),
        "line": int(line) if re.fullmatch(r"\d{1,18}", line) else None,
        "work": _unguard_cell(row.get(f"work_{suffix}")) or None,
        "marks": [{"start": start, "end": end, "label": label} for start, end, label in marks],
    }


def read_frame(row: dict[str, Any]) -> Entry:
    return {
        "frame": row["frame"],
        "arguments": frames.split(row["frame"]),
        "count": row["count"],
        "documents": int(documents) if re.fullmatch(r"\d{1,18}", documents := str(row.get("documents"))) else None,
        "score": row.get("score"),
        "heads": {argument: lemmas.split(", ") for argument, lemmas in _read_list(row.get("heads")).items()},
        "examples": list(itertools.takewhile(bool, (read_example(row, n) for n in itertools.count(1)))),
        "basis": row.get("basis"),
        "fixed": _read_list(row.get("fixed")),
        "decision": row.get("decision"),
        "note": _unguard_cell(row.get("note")) or None,
    }


def _read_adjuncts(verb: str, rows: list[dict[str, Any]], language: Language) -> list[Entry]:
    """Those of the verb and of the verb with `sie`, unless a reader has made one an argument."""
    found = []
    for is_reflexive in (False, True):
        own = [row for row in rows if ("sie" in frames.split(row["frame"])) == is_reflexive]
        arguments = {argument for row in own for argument in frames.split(row["frame"])}
        listed = _read_list(next((row["adjuncts"] for row in own if row.get("adjuncts")), None))
        lemma = f"{verb} {language.reflexive}" if is_reflexive else verb
        found += [
            {"lemma": lemma, "argument": argument, "gloss": language.gloss(argument), "count": int(count)}
            for argument, count in listed.items()
            if argument not in arguments and re.fullmatch(r"\d{1,18}", count)
        ]
    return found


def find_language(rows: pl.DataFrame) -> Language:
    return languages.guess_from_verbs(rows["verb"].unique(maintain_order=True).to_list())


def list_decisions(rows: pl.DataFrame) -> pl.DataFrame:
    """A table of decisions for a format that is no table."""
    return unguard(rows).with_columns(formulas.unguard_text(pl.col("note")))


def by_verb(rows: pl.DataFrame, language: Language | None = None) -> Iterator[Entry]:
    """The entries of a checked dictionary."""
    language = language or find_language(rows)
    left_out = list_decisions(decisions.list_left_out(rows)).rows_by_key("verb", named=True)
    for verb, group in itertools.groupby(unguard(rows).iter_rows(named=True), lambda row: row["verb"]):
        own = list(group)
        listed = list(map(read_frame, own))
        sets = [set(frame["arguments"]) for frame in listed]
        yield {
            "verb": verb,
            "count": round(sum(frame["count"] for frame in listed), 6),
            "possible": sorted(set.union(*sets)),
            "required": sorted(set.intersection(*sets)),
            "frames": listed,
            "schemata": schemata.fold(verb, listed, language),
            "adjuncts": _read_adjuncts(verb, own, language) if "adjuncts" in rows else [],
            "left_out": left_out.get(verb, []),
        }
