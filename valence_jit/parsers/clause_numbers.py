"""From a parser's readings to a table of parses.

A clause is a number here: its sentence's in the high bits, and its own within the sentence in the low ones.
"""

import numpy as np
import polars as pl

from valence_jit.parsers.protocol import ParsedPart, Tally
from valence_jit.tables import formulas, numbering, signs, spans

SENTENCE = 1 << 32  # what a clause's number gains with each sentence
_TYPES = {"clause": pl.Int64, "verb": pl.String, "form": pl.String, "negated": pl.Int8, "phrases": pl.String}
_TYPES |= {"weight": pl.Float64, "words": pl.Int64, "language": pl.String}
_EVIDENCE = {"source": pl.String, "line": pl.Int64} | dict.fromkeys(["word", "sentence", "work", "spans"], pl.String)


def make_schema(evidence: bool) -> pl.Schema:
    return pl.Schema(_TYPES | (_EVIDENCE if evidence else {}) | {signs.COLUMN: pl.String})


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


def make_table(parsed: ParsedPart, evidence: bool, tally: Tally) -> pl.DataFrame:
    """Give the readings their clauses, and the columns that their parser has left out."""
    rows, sentences, lengths, quote, _ = parsed
    schema = make_schema(evidence)
    verb_of_row = rows["token"].to_numpy()
    starts = numbering.starts(verb_of_row)
    verbs = verb_of_row[starts[:-1]]  # each has a clause, and so has an infinitive
    tally.counts.update(sentences=len(lengths), words=int(lengths.sum()))
    tally.counts["parsed"] = len(verbs)
    if rows.is_empty():
        return schema.to_frame()

    sentence = sentences[verbs].astype(np.int64)
    place_in_sentence = np.arange(len(verbs)) - np.searchsorted(sentence, sentence)
    numbers = (sentence + 1) * SENTENCE + place_in_sentence + 1
    clause_of_row = np.repeat(np.arange(len(verbs)), np.diff(starts))
    rows = rows.with_columns(clause=numbers[clause_of_row], words=lengths[sentence][clause_of_row])
    if evidence:
        rows = _add_evidence(rows, quote(verbs), clause_of_row)
    defaults = {"weight": 1.0, signs.COLUMN: signs.NONE}
    rows = rows.with_columns(pl.lit(value).alias(name) for name, value in defaults.items() if name not in rows)
    return rows.select(schema.names()).cast(schema)
