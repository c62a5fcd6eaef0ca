"""The work on one batch of a corpus: text, trees or packed forests go in, and parses come out. Each runs in a thread.

A clause is a number here: its sentence's in the high bits, and its own within the sentence in the low ones.
"""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from valence_jit.corpus.formats import swigra
from valence_jit.languages import dependencies, polish
from valence_jit.languages.labels import Habits
from valence_jit.languages.language import Language
from valence_jit.languages.words import Words
from valence_jit.parser import tokens
from valence_jit.tables import formulas, numbering, spans

if TYPE_CHECKING:
    from valence_jit.parser.parsing import Parser

SENTENCE = 1 << 32  # what a clause's number gains with each sentence
Quote = Callable[[np.ndarray], pl.DataFrame]  # gives the evidence of some tokens


@dataclass
class Batch:
    """What a job reports besides its parses. It is written."""

    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)


Job = Callable[[Batch], pl.DataFrame]


def name_clauses(rows: pl.DataFrame) -> pl.DataFrame:
    """Clause numbers as names: `s12.3` is the third clause of the twelfth sentence."""
    numbers = rows["clause"].to_numpy()
    starts = numbering.starts(numbers)
    sentences, places = np.divmod(numbers[starts[:-1]], SENTENCE)
    names = "s" + pl.Series(sentences).cast(pl.String) + "." + pl.Series(places).cast(pl.String)
    return rows.with_columns(clause=names.gather(np.repeat(np.arange(len(names)), np.diff(starts))))


def _add_evidence(rows: pl.DataFrame, evidence: pl.DataFrame, clause_of_row: np.ndarray) -> pl.DataFrame:
    """`evidence` has a row for each clause."""
    missing = [name for name in ("work", "at") if name not in evidence]
    evidence = evidence.with_columns(pl.lit(None, pl.String).alias(name) for name in missing)
    evidence = evidence.with_columns(formulas.inert(pl.col("source", "word", "sentence", "work")))
    phrases = pl.col("spans") if "spans" in rows else pl.lit("")
    return rows.hstack(evidence[clause_of_row]).with_columns(spans=spans.anchor(pl.col("at"), phrases))


def _number_clauses(
    rows: pl.DataFrame, sentences: np.ndarray, lengths: np.ndarray, quote: Quote | None, batch: Batch
) -> pl.DataFrame:
    """Give readings their clauses, by `token`. `sentences` has each token's, and `lengths` each sentence's words."""
    verb_of_row = rows["token"].to_numpy()
    starts = numbering.starts(verb_of_row)
    verbs = verb_of_row[starts[:-1]]  # each has a clause, and so has an infinitive
    batch.counts.update(sentences=len(lengths), words=int(lengths.sum()))
    batch.counts["parsed"] = len(verbs)

    sentence = sentences[verbs].astype(np.int64)
    place_in_sentence = np.arange(len(verbs)) - np.searchsorted(sentence, sentence)
    numbers = (sentence + 1) * SENTENCE + place_in_sentence + 1
    clause_of_row = np.repeat(np.arange(len(verbs)), np.diff(starts))
    rows = rows.with_columns(clause=numbers[clause_of_row], words=lengths[sentence][clause_of_row])
    if quote and len(verbs):
        return _add_evidence(rows, quote(verbs), clause_of_row)
    return rows


def parse_text(
    parser: "Parser",
    paragraphs: pl.DataFrame,
    batch: Batch,
    *,
    lines: bool,
    heads: Collection[str] | None,
    evidence: bool,
) -> pl.DataFrame:
    text = tokens.tokenise(paragraphs["text"], lines)
    rows = parser.parse(text, batch.counts, heads, with_spans=evidence)
    rows = rows.with_columns(language=pl.lit(polish.LANGUAGE.code))
    quote = partial(text.evidence, paragraphs) if evidence else None
    return _number_clauses(rows, text.sentence, text.words, quote, batch)


def _quote_trees(words: Words, name: str, verbs: np.ndarray) -> pl.DataFrame:
    starts, _ = words.bounds
    return words.rows[verbs].select(
        "line",
        word="form",
        source=pl.lit(name),
        sentence=words.sentences.gather(words.sentence[verbs]),
        at=pl.Series(starts[verbs]).replace(-1, None),
    )


def read_trees(
    read: Callable[[], Words],
    batch: Batch,
    *,
    name: str,
    language: Language,
    habits: Habits,
    optional_obliques: bool,
    evidence: bool,
) -> pl.DataFrame:
    words = read()
    batch.faults = [f"{name}, line {number}: {cause}" for number, cause in words.faults]
    rows = dependencies.readings(words, language, habits, optional_obliques, batch.counts, with_spans=evidence)
    rows = rows.with_columns(language=pl.lit(language.code))
    quote = partial(_quote_trees, words, name) if evidence else None
    return _number_clauses(rows, words.sentence, words.lengths, quote, batch)


def read_packed_forests(sentences: list[swigra.Sentence], batch: Batch, *, evidence: bool) -> pl.DataFrame:
    rows, verbs = swigra.readings(sentences, batch.counts, batch.faults)
    rows = rows.with_columns(language=pl.lit(polish.LANGUAGE.code))
    lengths = np.array([sentence.length for sentence in sentences], np.int64)
    quote = (lambda wanted: verbs.drop("number")[wanted]) if evidence else None
    return _number_clauses(rows, verbs["number"].to_numpy(), lengths, quote, batch)
