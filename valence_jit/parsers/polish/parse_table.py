"""What the search found, as the cells of a table of parses. Each function gives a value for each reading."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.parsers.polish import grammar
from valence_jit.parsers.polish.kernels import spell
from valence_jit.parsers.polish.rules.clauses import STAND_INS
from valence_jit.parsers.polish.tokens import Tokens
from valence_jit.tables import numbering, spans, wordlists
from valence_jit.tables.frames import EMPTY, SPEECH
from valence_jit.tables.kernels import hashes

WEIGHT_DIGITS = 4
LEAST_WEIGHT = 1e-4
# The form of a verb, as far as it bears on the subject, by the first of these traits that it has.
_FORMS = {
    "infinitive": "infinitive",  # czytać
    "adverbial": "participle",  # czytając
    "impersonal": "impersonal",  # czytano
    "subjectless": "predicative",  # trzeba
    "personal": "personal",  # czytam
    "third": "third",  # czyta
    "neuter": "neuter",  # czytało
}
_OTHER_FORM = "personal"  # czytał, czytają


class Places(NamedTuple):
    """For each phrase: its reading; and the tokens of its verb, and of its own first and last word."""

    reading: np.ndarray
    verb: np.ndarray
    first: np.ndarray
    last: np.ndarray


def name_forms(readings: np.ndarray, order: np.ndarray) -> pl.Series:
    """In this order of the readings."""
    numbers = grammar.find_first_trait(readings, list(_FORMS))
    return pl.Series([*_FORMS.values(), _OTHER_FORM])[numbers[order]]


def weigh(costs: np.ndarray, verbs: np.ndarray) -> np.ndarray:
    """The cheapest reading of each verb weighs 1, and each bit more halves that."""
    least_costs = -numbering.find_greatest(verbs, -costs)
    weights = np.exp2(least_costs.astype(float) - costs)
    return weights.round(WEIGHT_DIGITS).clip(LEAST_WEIGHT)


def spell_phrases(
    readings: np.ndarray, phrases: np.ndarray, labels: list[str], lemmas: pl.Series, heads: Collection[str] | None
) -> tuple[np.ndarray, pl.Series]:
    """Each reading's number among the distinct cells, and those.

    A phrase is a marker, a label and a lemma: `na+np(acc):pociąg`. Given `heads`, no other lemma is written.
    """
    starts = np.append(0, np.cumsum(readings["phrase_count"]))
    is_shown = np.ones(len(lemmas), bool) if heads is None else lemmas.is_in(list(heads)).to_numpy()
    parts, is_used, codes = spell.choose_strings(starts, phrases, grammar.have_markers(labels), is_shown)
    numbers, distinct = hashes.number_hashes(codes)

    # A large corpus has millions of lemmas, so the pool holds only those that the batch uses.
    strings = pl.concat([lemmas, pl.Series(labels) + ":"])
    pool = np.frombuffer(bytearray(strings.filter(is_used).str.join().item().encode()), np.uint8)
    offsets = np.append(0, np.cumsum(strings.str.len_bytes().to_numpy() * is_used, dtype=np.int64))
    return numbers, wordlists.read_lines(spell.write_lines(distinct, starts, parts, pool, offsets))


def add_speech(cells: pl.Series, is_reporting: np.ndarray) -> pl.Series:
    """Direct speech is one phrase more of the verb that reports it: — Idę — rzekł Jan."""
    rows = np.flatnonzero(is_reporting)
    longer = cells[rows] + f" {SPEECH}:"
    return cells.scatter(rows, longer.str.strip_prefix(f"{EMPTY} "))


def locate(readings: np.ndarray, phrases: np.ndarray, members: np.ndarray, starts: np.ndarray) -> Places:
    """`starts` are those of the clauses. In o tym, co the phrase ends before the word that stands in for a clause."""
    reading = np.repeat(np.arange(len(readings)), readings["phrase_count"])
    clause_start = starts[readings["clause"]][reading]
    first, last = clause_start + phrases["start"], clause_start + phrases["end"] - 1
    last -= (members["word"][last] < len(STAND_INS)) & (last > first)
    return Places(reading, readings["token"][reading], members["token"][first], members["token"][last])


def spell_spans(
    readings: np.ndarray, phrases: np.ndarray, labels: list[str], lemmas: pl.Series, places: Places, tokens: Tokens
) -> pl.Series:
    """Where the phrases stand in the text, counted from the start of their verb."""
    reading, verb, first_token, last_token = places
    markers = phrases["marker"] * grammar.have_markers(labels)[phrases["slot"]]
    arguments = lemmas.gather(markers) + pl.Series(labels).gather(phrases["slot"])
    starts, ends = tokens.quoter.bounds
    origin = starts[verb]
    return spans.spell(reading, arguments, starts[first_token] - origin, ends[last_token] - origin, len(readings))
