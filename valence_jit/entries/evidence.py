"""What the clauses of a corpus add to a dictionary.

It takes three steps, so that a corpus need not be in memory: any clauses are described without their sentences; from
those of some verbs the best are chosen; and only their sentences are then looked up.
"""

import logging
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.entries import choosing, collocates, fillers
from valence_jit.entries import entry as entries
from valence_jit.errors import UsageError
from valence_jit.forests.batching import Batches, Evidence
from valence_jit.forests.partitions import Plan
from valence_jit.runtime import packing, spilling
from valence_jit.tables import clause_tables, frames, signs, table

log = logging.getLogger(__name__)

MOST = 100  # examples of a frame
PARTS = 4  # that are held before they are added up
_QUOTED = [*table.EVIDENCE, *table.MORE_EVIDENCE]
_TEXTS = ["heads", "document", *_QUOTED, signs.COLUMN]


class Chosen(NamedTuple):
    examples: pl.DataFrame  # `verb frame turn row example_frame`
    words: collocates.Words
    documents: pl.DataFrame  # `verb frame documents`
    forms: pl.DataFrame  # `verb forms`


def check_most(most: int) -> None:
    if not 0 <= most <= MOST:
        raise UsageError(f"a frame can have from 0 to {MOST} examples")


def _fill(rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows if "document" in rows or "source" not in rows else rows.with_columns(document="source")
    rows = rows.with_columns(pl.lit("").alias(column) for column in _TEXTS if column not in rows)
    return rows.with_columns(pl.col(_TEXTS).cast(pl.String).fill_null(""))


def _describe(selections: pl.DataFrame, verbs: pl.Series) -> pl.DataFrame:
    """The clauses, and the passives of some verbs. A table that has no confidence has only EM's word for it."""
    rows = _fill(selections).with_columns(confidence=pl.coalesce(pl.col("^confidence$"), pl.col("prob")))
    passives = choosing.describe_passives(rows).filter(pl.col("verb").is_in(verbs.implode()))
    return pl.concat([choosing.describe(rows), passives], how="diagonal")


def _list_verbs_with_unseen(dictionary: pl.DataFrame) -> pl.Series:
    return dictionary.filter(count=0)["verb"].unique()


def _list_forms(clauses: pl.DataFrame) -> pl.DataFrame:
    """Each verb as the corpus spells it, so that a search for szukał finds szukać."""
    forms = clauses.select("verb", "word").unique().with_columns(pl.col("word").str.to_lowercase())
    return forms.group_by("verb").agg(forms=pl.col("word").unique().sort().str.join(" "))


def _choose(most: int, language: str, described: pl.DataFrame, dictionary: pl.DataFrame) -> Chosen:
    """From all the clauses of some verbs, in the order of the corpus."""
    clauses = described.filter(~pl.col("is_passive"))
    dictionary = dictionary.join(described.select("verb").unique(), on="verb", how="semi")
    filled = fillers.find(clauses, languages.by_code(language))
    with_adjunct = filled.uses.filter("is_adjunct")["clause"].unique().sort()
    quotable = clauses.with_columns(clauses["is_misleading"].clone().scatter(with_adjunct, True)).drop_nulls("cost")
    spoken = quotable.filter(frames.has(frames.SPEECH))
    spoken = spoken.with_columns(choosing.name_speech(), cost=pl.col("cost") + frames.length())
    listed = quotable.join(dictionary, on=table.DICTIONARY, how="semi", maintain_order="left")
    examples = choosing.choose(listed, most)
    unseen = dictionary.join(examples, on=table.DICTIONARY, how="anti")
    borrowed = choosing.borrow(
        pl.concat([quotable.filter(~frames.has(frames.SPEECH)), described.filter("is_passive")]), unseen
    )
    examples = pl.concat([examples, borrowed, choosing.choose(spoken, 1)])
    words = collocates.count(clauses, filled, dictionary)
    return Chosen(examples, words, clause_tables.count_documents(clauses), _list_forms(clauses))


def _add(parts: list[Chosen]) -> Chosen:
    examples, words, documents, forms = zip(*parts, strict=True)
    return Chosen(pl.concat(examples), collocates.add(list(words)), pl.concat(documents), pl.concat(forms))


def _attach(
    dictionary: pl.DataFrame, parts: Iterable[Chosen], most: int, look_up: Callable[[pl.Series], pl.DataFrame]
) -> pl.DataFrame:
    """`look_up` gives the evidence of some rows, which are sorted."""
    held: list[Chosen] = []
    for part in parts:
        held.append(part)
        if len(held) > PARTS:
            held = [_add(held)]
    found = _add(held)
    wanted = pl.concat([found.examples["row"], found.words.uses["row"]]).unique().sort()
    quotes = look_up(wanted).with_columns(row=wanted)
    quoted = choosing.quote(found.examples.join(quotes, on="row"))
    rows = clause_tables.add_documents(dictionary.drop(pl.selectors.matches(entries.EVIDENCE_COLUMNS)), found.documents)
    shown = rows.join(quoted, on=table.DICTIONARY, how="semi")
    log.info(f"{shown.height:,} of {rows.height:,} frames have examples")
    rows = entries.attach_forms(rows.hstack(collocates.spell(rows, found.words, quotes)), found.forms)
    return choosing.attach(rows, quoted, most)


def add_from_table(dictionary: pl.DataFrame, selections: pl.DataFrame, most: int) -> pl.DataFrame:
    rows = _fill(selections).with_columns(row=pl.int_range(pl.len()))
    described = _describe(rows, _list_verbs_with_unseen(dictionary))
    chosen = _choose(most, entries.find_language(dictionary).code, described, dictionary.select(table.DICTIONARY))
    return _attach(dictionary, [chosen], most, lambda wanted: rows.select(_QUOTED)[wanted])


def _describe_batch(plan: Plan, verbs: pl.Series, rows: pl.DataFrame) -> spilling.Deal:
    return plan.deal(_describe(rows, verbs), "verb")


def _choose_in_part(most: int, language: str, shares: list[pl.DataFrame], dictionary: pl.DataFrame) -> Chosen | None:
    if not shares:
        return None
    chosen = _choose(most, language, pl.concat(shares), dictionary)
    words = collocates.Words(*map(packing.detach, chosen.words))
    return Chosen(
        packing.detach(chosen.examples), words, packing.detach(chosen.documents), packing.detach(chosen.forms)
    )


def _quote_rows(evidence: Evidence, rows: np.ndarray) -> pl.DataFrame:
    return packing.detach(_fill(evidence.take(rows)).select(_QUOTED))


def add_from_batches(
    dictionary: pl.DataFrame, batches: Batches, plan: Plan, picks: list[Any], most: int
) -> pl.DataFrame:
    """`picks` has a handle for the selections of each part of the plan."""
    if not picks:
        no_selections = pl.DataFrame(schema={"verb": pl.String, "frame": pl.String, "prob": pl.Float64})
        return add_from_table(dictionary, no_selections, most)
    backend, starts = batches.backend, np.array(batches.starts)
    by_verb = batches.deal_picks(picks, partial(_describe_batch, plan, _list_verbs_with_unseen(dictionary)), plan.size)
    listed = backend.put(dictionary.select(table.DICTIONARY))
    choose = partial(_choose_in_part, most, entries.find_language(dictionary).code)
    chosen = filter(None, backend.fetch(choose, by_verb, [listed] * plan.size))

    def look_up(wanted: pl.Series) -> pl.DataFrame:
        rows = np.split(wanted.to_numpy(), np.searchsorted(wanted.to_numpy(), starts[1:-1]))
        own = [backend.put(each - start) for each, start in zip(rows, batches.starts, strict=False)]
        return pl.concat(backend.fetch(_quote_rows, batches.evidence, own, are_small=True))

    return _attach(dictionary, chosen, most, look_up)
