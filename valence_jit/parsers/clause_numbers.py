"""From a parser's readings to a table of parses.

A clause is a number here: its sentence's in the high bits, and its own within the sentence in the low ones.
"""

import numpy as np
import polars as pl

from valence_jit.parsers.protocol import OBJECTS, ParsedPart, Request, Tally
from valence_jit.tables import formulas, frames, governors, metadata, numbering, signs, spans, wordlists
from valence_jit.tables.table import PARSER_CONFIDENCE

SENTENCE = 1 << 32  # what a clause's number gains with each sentence
_TYPES = {"form": pl.String, "negated": pl.Int8, "phrases": pl.String}
_TYPES |= {"weight": pl.Float64, "words": pl.Int64, "language": pl.String, PARSER_CONFIDENCE: pl.Float64}
_EVIDENCE = {"source": pl.String, "line": pl.Int64} | dict.fromkeys(
    ["word", "sentence", "work", "spans", "document"], pl.String
)
_IN_FULL = dict.fromkeys(["visible", metadata.COLUMN], pl.String)


def make_schema(request: Request) -> pl.Schema:
    asked = (_EVIDENCE if request.evidence else {}) | (_IN_FULL if request.in_full else {})
    governor = {"clause": pl.Int64, "verb": pl.String} | ({governors.COLUMN: pl.String} if request.has_nominals else {})
    return pl.Schema(governor | _TYPES | asked | {signs.COLUMN: pl.String})


def name_clauses(rows: pl.DataFrame) -> pl.DataFrame:
    """Clause numbers as names: `s12.3` is the third clause of the twelfth sentence."""
    numbers = rows["clause"].to_numpy()
    starts = numbering.starts(numbers)
    sentences, places = np.divmod(numbers[starts[:-1]], SENTENCE)
    names = "s" + pl.Series(sentences).cast(pl.String) + "." + pl.Series(places).cast(pl.String)
    return rows.with_columns(clause=names.gather(np.repeat(np.arange(len(names)), np.diff(starts))))


def _list_visible(rows: pl.DataFrame, clause_of_row: np.ndarray) -> pl.Series:
    """For each reading, the phrases whose form shows their case. Szuka drogę has one, and szuka psa has none.

    The parser must not call them `unclear`, and no reading of the clause may have them in another case.
    """
    cells = rows["phrases"]
    phrase, phrases, sizes = wordlists.split(cells)
    row = np.repeat(np.arange(len(cells)), sizes)
    caseless, distinct = numbering.codes(phrases.str.replace(r"\(\w+\):", ":"))
    slot, _ = numbering.codes(pl.Series(clause_of_row[row] * len(distinct) + caseless[phrase]))
    one_of_slot = np.empty(slot.max() + 1, phrase.dtype)
    one_of_slot[slot] = phrase
    is_doubtful = np.bincount(slot, phrase != one_of_slot[slot]) > 0
    labels = phrases.str.extract(r"^((?:[^:]*\+)?(?:np|adj)\(\w+\)):")
    is_shown = ~is_doubtful[slot] & labels.is_not_null().to_numpy()[phrase]
    if "unclear" in rows:
        bits = labels.replace_strict({label: 1 << i for i, label in enumerate(OBJECTS)}, default=0).to_numpy()
        is_shown &= rows["unclear"].to_numpy()[row] & bits[phrase] == 0
    shown = np.flatnonzero(is_shown)
    listed = wordlists.join(phrase[shown], labels.fill_null(""), row[shown], ",")
    return wordlists.fill_cells(listed, row[shown], len(cells), frames.EMPTY)


def _fill_evidence(evidence: pl.DataFrame) -> pl.DataFrame:
    """A document is named by its file, and by its first line if the file has several."""
    missing = [name for name in ("work", "at", "document", metadata.COLUMN) if name not in evidence]
    evidence = evidence.with_columns(pl.lit(None, pl.String).alias(name) for name in missing)
    start = pl.col("document").cast(pl.Int64)
    numbers, distinct = numbering.distinct_rows(evidence.select("source", start.fill_null(0)))
    names = distinct.select(pl.when(start > 0).then(pl.format("{}:{}", "source", start)).otherwise("source"))
    return evidence.with_columns(document=names.to_series().gather(numbers))


def _add_evidence(rows: pl.DataFrame, evidence: pl.DataFrame, clause_of_row: np.ndarray) -> pl.DataFrame:
    """`evidence` has a row for each clause."""
    texts = evidence.select("source", "word", "sentence", "work", "document")
    evidence = evidence.with_columns(map(formulas.make_inert, texts))
    phrases = pl.col("spans") if "spans" in rows else pl.lit("")
    return rows.hstack(evidence[clause_of_row]).with_columns(spans=spans.anchor(pl.col("at"), phrases))


def make_table(parsed: ParsedPart, request: Request, folder: str | None, tally: Tally) -> pl.DataFrame:
    """Give the readings their clauses, and the columns that their parser has left out."""
    rows, sentences, lengths, quote, _ = parsed
    schema = make_schema(request)
    if request.has_nominals:
        rows = rows if governors.COLUMN in rows else rows.with_columns(pos=pl.lit(governors.VERB))
        rows = governors.pack(rows.filter(pl.col(governors.COLUMN).is_in(request.pos)))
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
    if request.evidence:
        evidence = _fill_evidence(quote(verbs))
        if request.in_full:
            evidence = request.catalogue.complete(evidence, folder)
            rows = rows.with_columns(visible=_list_visible(rows, clause_of_row))
        rows = _add_evidence(rows, evidence, clause_of_row)
    defaults = {"weight": 1.0, PARSER_CONFIDENCE: 1.0, signs.COLUMN: signs.NONE}
    rows = rows.with_columns(pl.lit(value).alias(name) for name, value in defaults.items() if name not in rows)
    return rows.select(schema.names()).cast(schema)
