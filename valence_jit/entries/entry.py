"""A dictionary as people read it: with its scores and evidence, verb by verb."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.disk import files
from valence_jit.entries import schemata
from valence_jit.languages.language import Language
from valence_jit.runtime import workers
from valence_jit.runtime.pool import Pool, Stopped
from valence_jit.tables import decisions, formulas, frames, governors, signs, spans, table

EXAMPLE_COLUMNS = ("sentence", "word", "source", "line", "marks", "work")
_OF_EXAMPLE = rf"({'|'.join(EXAMPLE_COLUMNS)})_(\d+|speech)|example_frame"
EVIDENCE_COLUMNS = rf"^(documents|forms|heads|fixed|persons|adjuncts|adjunct_uses|{_OF_EXAMPLE})$"
RELATIVES = 6  # that an entry links to
MANY_ROWS = 8000  # for which other processes are worth starting
ROWS_AT_A_TIME = 2500
_OF_LEMMA = ("places", "speech", "adjuncts")  # columns that are the same in all its rows
_COUNT, _SHARE = re.compile(r"(\d{1,18})(\.0)?"), re.compile(r"[01](\.\d+)?")
_PLACE = re.compile(r"(\S+) (\d{1,18})")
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


def attach_forms(dictionary: pl.DataFrame, forms: pl.DataFrame) -> pl.DataFrame:
    """Each verb's cell of `forms` goes on its first row."""
    cells = dictionary.select("verb").join(forms.select("verb", "forms"), on="verb", how="left", maintain_order="left")
    return dictionary.with_columns(cells.select(pl.when(pl.col("verb").is_first_distinct()).then("forms")))


def _unguard_cell(cell: Any) -> str:
    """A cell without the apostrophe that kept a spreadsheet from running it."""
    text = "" if cell is None else str(cell)
    return re.sub(r"(^|; )'([=+@-])", r"\1\2", text) if "'" in text else text


def unguard(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(formulas.unguard(pl.col("verb", "frame")))


def _read_list(cell: Any) -> dict[str, str]:
    """`np(acc): wino; adv: dużo`."""
    return dict([part.partition(": ")[::2] for part in _unguard_cell(cell).split("; ")]) if cell else {}


def _read_count(cell: Any) -> int | None:
    return int(found[1]) if cell is not None and (found := _COUNT.fullmatch(str(cell))) else None


def _read_counts(cell: Any) -> dict[str, int]:
    if not cell:
        return {}
    return {name: count for name, text in _read_list(cell).items() if (count := _read_count(text)) is not None}


def _read_shares(cell: Any) -> dict[str, float]:
    return {name: float(text) for name, text in _read_list(cell).items() if _SHARE.fullmatch(text)}


@lru_cache
def _name_columns(suffix: int | str) -> list[str]:
    return [f"{name}_{suffix}" for name in EXAMPLE_COLUMNS]


def read_example(row: dict[str, Any], suffix: int | str) -> Entry | None:
    sentence, word, source, line, marks, work = map(row.get, _name_columns(suffix))
    if not (sentence := _unguard_cell(sentence)):
        return None
    return {
        "sentence": sentence,
        "word": _unguard_cell(word),
        "source": _unguard_cell(source),
        "line": _read_count(line),
        "work": _unguard_cell(work) or None,
        "frame": _unguard_cell(row.get("example_frame")) or None if suffix == 1 else None,
        "marks": [
            {"start": start, "end": end, "label": label} for start, end, label in spans.read_marks(str(marks), sentence)
        ],
    }


def _read_examples(row: dict[str, Any]) -> list[Entry]:
    found: list[Entry] = []
    while example := read_example(row, len(found) + 1):
        found.append(example)
    if cell := row.get(decisions.STRUCK):
        return [example for example in found if not decisions.is_struck(example["sentence"], cell)]
    return found


def read_frame(row: dict[str, Any]) -> Entry:
    return {
        "frame": row["frame"],
        "arguments": frames.split(row["frame"]),
        "count": row["count"],
        "documents": _read_count(row.get("documents")),
        "score": row.get("score"),
        "heads": {argument: lemmas.split(", ") for argument, lemmas in _read_list(row.get("heads")).items()},
        "examples": _read_examples(row),
        "basis": row.get("basis"),
        "fixed": _read_list(row.get("fixed")),
        "persons": _read_shares(row.get("persons")),
        "adjunct_uses": _read_counts(row.get("adjunct_uses")),
        "decision": row.get("decision"),
        "note": _unguard_cell(row.get("note")) or None,
    }


def _read_places(cell: Any, rejected: set[str]) -> dict[str, dict[str, int]]:
    return {
        f"{schemata.PLACE}({kind})": {name: int(count) for name, count in _PLACE.findall(text) if name not in rejected}
        for kind, text in _read_list(cell).items()
    }


def _read_lemma(name: str, rows: list[dict[str, Any]], listed: list[Entry], rejected: set[str]) -> schemata.Lemma:
    """A row that a reader has added lacks the cells of its lemma. Its phrases are no adjuncts, and nor are places.

    A phrase whose frames are all `rejected` is no place either.
    """
    row = next((row for row in rows if any(map(row.get, _OF_LEMMA))), {})
    places = _read_places(row.get("places"), rejected.difference(*(frame["arguments"] for frame in listed)))
    kept = {argument for frame in listed if frame["decision"] for argument in frame["arguments"]}.union(
        *places.values()
    )
    adjuncts = {
        argument: count for argument, count in _read_counts(row.get("adjuncts")).items() if argument not in kept
    }
    return schemata.Lemma(
        name, listed, places, adjuncts, _read_count(row.get("speech")) or 0, read_example(row, "speech")
    )


def _part_lemmas(
    verb: str, rows: list[dict[str, Any]], listed: list[Entry], language: Language, left_out: Sequence[Entry]
) -> list[schemata.Lemma]:
    """The plain verb and the verb with `sie`, as far as there are any."""
    found = []
    for is_reflexive, name in ((False, verb), (True, f"{verb} {language.reflexive}")):
        is_own = [("sie" in frame["arguments"]) == is_reflexive for frame in listed]
        if any(is_own):
            own_rows, own = (list(itertools.compress(each, is_own)) for each in (rows, listed))
            others = (frames.split(row["frame"]) for row in left_out if row["decision"] == decisions.REJECT)
            rejected = {argument for frame in others if ("sie" in frame) == is_reflexive for argument in frame}
            found.append(_read_lemma(name, own_rows, own, rejected))
    return found


def make_entry(key: str, rows: list[dict[str, Any]], language: Language, left_out: Sequence[Entry] = ()) -> Entry:
    verb, pos = governors.split_key(key)
    listed = list(map(read_frame, rows))
    sets = [set(frame["arguments"]) for frame in listed]
    lemmas = _part_lemmas(verb, rows, listed, language, left_out)
    return {
        "verb": verb,
        "pos": pos,
        "count": round(sum(frame["count"] for frame in listed), 6),
        "passives": next((count for row in rows if (count := _read_count(row.get("passives"))) is not None), None),
        "possible": sorted(set.union(*sets)),
        "required": sorted(set.intersection(*sets)),
        "frames": listed,
        "schemata": schemata.fold(lemmas, language, pos == governors.VERB),
        "adjuncts": [
            {"lemma": lemma.name, "argument": argument, "gloss": language.gloss(argument, 0), "count": count}
            for lemma in lemmas
            for argument, count in lemma.adjuncts.items()
        ],
    }


def find_language(rows: pl.DataFrame) -> Language:
    if "language" in rows and (code := rows["language"].drop_nulls().first()):
        return languages.by_code(str(code))
    return languages.guess_from_verbs(rows["verb"].unique(maintain_order=True).to_list())


def list_decisions(rows: pl.DataFrame) -> pl.DataFrame:
    """A table of decisions for a format that is no table."""
    return unguard(rows).with_columns(formulas.unguard_text(pl.col("note")))


def make_key(entry: Entry) -> str:
    return governors.make_key(entry["verb"], entry["pos"])


def _find_relatives(dictionary: pl.DataFrame, language: Language) -> dict[str, list[str]]:
    """The commonest first."""
    if not governors.has_nominals(dictionary):
        return {}
    totals = (
        unguard(table.dictionary(dictionary.select(pl.col("^(verb|frame|count)$"))))
        .group_by("verb")
        .agg(pl.sum("count"))
    )
    pairs = languages.pair_relatives(totals["verb"], language).join(totals, left_on="relative", right_on="verb")
    pairs = (
        pairs.sort("count", "relative", descending=[True, False])
        .group_by("verb")
        .agg(pl.col("relative").head(RELATIVES))
    )
    return dict(pairs.iter_rows())


class _Context(NamedTuple):
    """What an entry needs from the rest of its dictionary."""

    language: str
    relatives: dict[str, list[str]]
    left_out: dict[str, list[Entry]]

    @classmethod
    def of(cls, rows: pl.DataFrame, whole: pl.DataFrame) -> "_Context":
        language = find_language(whole)
        left_out = list_decisions(decisions.list_left_out(rows).drop(decisions.STRUCK))
        return cls(language.code, _find_relatives(whole, language), dict(left_out.rows_by_key("verb", named=True)))

    def narrow(self, rows: pl.DataFrame) -> "_Context":
        verbs = unguard(rows.select(table.DICTIONARY))["verb"].unique()
        relatives = {verb: self.relatives[verb] for verb in verbs if verb in self.relatives}
        return _Context(
            self.language, relatives, {verb: self.left_out[verb] for verb in verbs if verb in self.left_out}
        )


def _make_entries(rows: pl.DataFrame, context: _Context) -> Iterator[Entry]:
    language = languages.by_code(context.language)
    for verb, group in itertools.groupby(unguard(rows).iter_rows(named=True), lambda row: row["verb"]):
        keys, left_out = context.relatives.get(verb, []), context.left_out.get(verb, [])
        relatives = [dict(zip(("verb", "pos"), governors.split_key(key), strict=True)) for key in keys]
        yield make_entry(verb, list(group), language, left_out) | {"relatives": relatives, "left_out": left_out}


def by_verb(rows: pl.DataFrame, whole: pl.DataFrame | None = None) -> Iterator[Entry]:
    """The entries of a checked dictionary, which may be cut from a `whole` one."""
    return _make_entries(rows, _Context.of(rows, rows if whole is None else whole))


def _write_part(write: Callable[[Entry], str], rows: pl.DataFrame, context: _Context) -> list[str]:
    return list(map(write, _make_entries(rows, context)))


def write_all(rows: pl.DataFrame, write: Callable[[Entry], str]) -> list[str]:
    """The text of each entry of a checked dictionary. A large one is shared out among the cores."""
    context = _Context.of(rows, rows)
    if rows.height < MANY_ROWS or pl.thread_pool_size() == 1:
        return _write_part(write, rows, context)
    pool = Pool()

    def write_part(part: pl.DataFrame) -> list[str]:
        try:
            return pool.call(_write_part, write, part, context.narrow(part))
        except Stopped:
            return _write_part(write, part, context)

    starts = np.flatnonzero(rows["verb"].is_first_distinct().to_numpy())
    firsts = starts[np.unique(starts // ROWS_AT_A_TIME, return_index=True)[1]]
    parts = (rows[first:last] for first, last in itertools.pairwise([*firsts, rows.height]))
    return [text for texts in workers.in_order(partial(write_part, part) for part in parts) for text in texts]
