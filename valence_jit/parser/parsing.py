"""From paragraphs of Polish to the readings of their verbs."""

import io
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.kernels import hashes, jit
from valence_jit.kernels.aside import compile_aside
from valence_jit.kernels.parser import records, spell
from valence_jit.parser import costs as named_costs
from valence_jit.parser import forms, grammar, learned, signs, speech
from valence_jit.parser.rules import clauses, doubts, readings
from valence_jit.parser.rules import traits as t
from valence_jit.parser.tokens import Tokens
from valence_jit.parser.vocabulary import Vocabulary
from valence_jit.tables import numbering, spans
from valence_jit.tables.frames import EMPTY, SPEECH

# The form of a verb, as far as it bears on the subject, by the first of these traits that it has.
_FORMS = {
    "infinitive": "infinitive",
    "adverbial": "participle",
    "impersonal": "impersonal",
    "subjectless": "predicative",
    "personal": "personal",
    "third": "third",
    "neuter": "neuter",
}


class Readings(NamedTuple):
    """What the kernels found in a batch of text."""

    readings: np.ndarray  # of READING
    phrases: np.ndarray  # of PHRASE
    outcomes: np.ndarray  # of each clause
    lemmas: pl.Series  # by their numbers
    reporting_verbs: np.ndarray  # the tokens of those that have direct speech
    other_forms: pl.DataFrame  # as `forms.find` gives them
    members: np.ndarray  # of the clauses


class Parser:
    """Keeps the analyses of words from batch to batch. Several threads may use it at once."""

    def __init__(self, models: Path = learned.MODELS) -> None:
        self._wait_for_search = compile_aside(readings.parse, compile_search, pl.thread_pool_size())
        self.grammar = grammar.load().arrays
        self.labels = [*grammar.load().labels, "inf"]  # an infinitive has the slot after the grammar's last
        self.prices, affinity_lemmas = learned.load(models)
        self.costs = named_costs.pack(named_costs.read())
        self.vocabulary = Vocabulary(models, affinity_lemmas)
        self.head_kinds = signs.read_head_kinds(models)

    def _spell(
        self, sizes: np.ndarray, phrases: np.ndarray, names: pl.Series, heads: Collection[str] | None
    ) -> pl.Series:
        """Each reading's phrases as text, such as `na+np(acc):pociąg`: a marker, a label and a lemma."""
        labels, starts = pl.Series(self.labels) + ":", np.append(0, np.cumsum(sizes))
        shown = np.ones(len(names), bool) if heads is None else names.is_in(list(heads)).to_numpy()
        parts, codes = spell.choose_strings(starts, phrases, labels.str.starts_with("+").to_numpy(), shown)
        numbers, firsts = hashes.number_hashes(codes)
        strings = pl.concat([names, labels])
        pool = np.frombuffer(bytearray(strings.str.join().item().encode()), np.uint8)
        offsets = np.append(0, strings.str.len_bytes().cum_sum().to_numpy()).astype(np.int64)
        text = io.BytesIO(b"phrases\n" + spell.write_lines(firsts, starts, parts, pool, offsets).data)
        return pl.read_csv(text, separator="\t", quote_char=None, infer_schema=False).to_series().gather(numbers)

    def _compile_writers(self, lemmas: pl.Series) -> None:
        """The kernels that follow the search, on no readings, while another process compiles that."""
        found, phrases = np.empty(0, readings.READING), np.empty(0, records.PHRASE)
        self._spell(found["phrase_count"], phrases, lemmas, None)
        signs.list_phrases(found, phrases, self.labels)

    def split_clauses(self, words: np.ndarray, text: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """The members of the clauses of sentences, which begin at `starts`. `text` has each token's word."""
        return clauses.split(doubts.make_tokens(words, text, starts, self.costs, self.prices), starts, self.costs)

    def find_readings(self, tokens: Tokens) -> Readings:
        numbers, words, items, lemmas = self.vocabulary.look_up(tokens.numbers, tokens.types)
        members = self.split_clauses(words, numbers, numbering.starts(tokens.sentence))
        starts = numbering.starts(members["clause"])
        lexicon = records.Lexicon(words, items)
        if jit.is_awaited(readings.parse):
            self._compile_writers(lemmas)
        self._wait_for_search()
        found, phrases, outcomes = readings.parse(members, starts, lexicon, self.grammar, self.costs, self.prices)
        verbs = numbering.compact(found["token"])[0]
        reporting_verbs = speech.find_reporting_verbs(tokens, verbs, words["traits"][numbers])
        other_forms = forms.find(forms.Text(numbers, words, items, lemmas), tokens.sentence)
        return Readings(found, phrases, outcomes, lemmas, reporting_verbs, other_forms, members)

    def list_best_phrases(self, batch: Readings) -> pl.DataFrame:
        """`token argument head`."""
        phrases = signs.list_phrases(batch.readings, batch.phrases, self.labels)
        return phrases.select("token").hstack(signs.spell_phrases(phrases, self.labels, batch.lemmas))

    def find_signs(self, batch: Readings, sentences: np.ndarray) -> pl.DataFrame:
        """`token sign`. `sentences` has each token's."""
        verbs = batch.readings["token"]
        negated = verbs[batch.readings["traits"] & t.NEGATED != 0]
        phrases = signs.list_phrases(batch.readings, batch.phrases, self.labels)
        found = [
            signs.describe_phrases(phrases, self.labels, batch.lemmas, self.head_kinds, negated),
            signs.describe_forms(batch.other_forms, sentences, numbering.compact(verbs)[0]),
        ]
        return pl.concat(found)

    def make_table(self, batch: Readings, heads: Collection[str] | None, details: Sequence[str] = ()) -> pl.DataFrame:
        """`token verb form negated phrases weight`, and some more fields of the readings, in order of token."""
        found = batch.readings
        order = np.argsort(found["token"], kind="stable")
        token, traits, lemma, cost = (found[name][order] for name in ("token", "traits", "lemma", "cost"))
        starts = numbering.starts(token)
        best = np.repeat(np.minimum.reduceat(cost, starts[:-1]), np.diff(starts))
        form = np.select(
            [grammar.has_trait(found, name)[order] for name in _FORMS], list(range(len(_FORMS))), len(_FORMS)
        )
        phrases = self._spell(found["phrase_count"], batch.phrases, batch.lemmas, heads).gather(order)
        reporting = np.flatnonzero(np.isin(token, batch.reporting_verbs, kind="table"))
        phrases.scatter(reporting, (phrases[reporting] + f" {SPEECH}:").str.strip_prefix(f"{EMPTY} "))
        columns = {
            "token": token,
            "verb": batch.lemmas.gather(lemma),
            "form": pl.Series([*_FORMS.values(), "personal"]).gather(form),
            "negated": traits & t.NEGATED != 0,
            "phrases": phrases,
            "weight": np.exp2(best.astype(float) - cost).round(4).clip(1e-4),
        }
        return pl.DataFrame(columns | {name: found[name][order] for name in details})

    def find_spans(self, batch: Readings, tokens: Tokens) -> pl.Series:
        """For each row of the table, where its phrases stand in the text, counted from the start of its verb."""
        found, members = batch.readings, batch.members
        is_word = members["word"] >= len(clauses.STAND_INS)
        starts = numbering.starts(members["clause"])
        clause_start = np.zeros(len(tokens.numbers), np.int64)
        clause_start[members["token"][is_word]] = np.repeat(starts[:-1], np.diff(starts))[is_word]
        reading = np.repeat(np.arange(len(found)), found["phrase_count"])
        verb = found["token"][reading]
        first, last = (
            members["token"][clause_start[verb] + place] for place in (batch.phrases["start"], batch.phrases["end"] - 1)
        )
        labels = pl.Series(self.labels)
        markers = batch.phrases["marker"] * labels.str.starts_with("+").to_numpy()[batch.phrases["slot"]]
        begins, ends = tokens.bounds
        label = batch.lemmas.gather(markers) + labels.gather(batch.phrases["slot"])
        cells = spans.spell(reading, label, begins[first] - begins[verb], ends[last] - begins[verb], len(found))
        return cells.gather(np.argsort(found["token"], kind="stable"))

    def parse(
        self, tokens: Tokens, counts: Counter[str], heads: Collection[str] | None = None, with_spans: bool = False
    ) -> pl.DataFrame:
        """The table of readings. Only the head lemmas in `heads` are written, if it is given."""
        batch = self.find_readings(tokens)
        counts.update({name: int((batch.outcomes == i).sum()) for i, name in enumerate(readings.OUTCOMES)})
        rows = self.make_table(batch, heads)
        if rows.is_empty():
            return rows
        if with_spans:
            rows = rows.with_columns(spans=self.find_spans(batch, tokens))
        return rows.with_columns(
            signs=signs.make_cells(self.find_signs(batch, tokens.sentence), rows["token"].to_numpy())
        )


def compile_search() -> None:
    """The largest kernel, on no clauses."""
    parser = Parser()
    lexicon = records.Lexicon(np.empty(0, records.WORD), np.empty(0, records.ITEM))
    readings.parse(
        np.empty(0, records.MEMBER), np.zeros(1, np.int64), lexicon, parser.grammar, parser.costs, parser.prices
    )


@cache
def get_shared() -> Parser:
    """The parser of this process, so that a word is analysed once however many corpora it is in."""
    return Parser()
