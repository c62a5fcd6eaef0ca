"""What makes a clause hard to read rightly, as far as the parser can tell before EM has chosen."""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels.records import Lexicon, fetch_ahead
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.clauses import SHARED_MARKER, THAT_CLAUSE
from valence_jit.runtime.jit import kernel, record, step

NO_RIVAL = 9.0  # bits, for a verb with one reading, or a form that can only be a verb

# The names are keys in models/confidence.json.
FEATURES = record(
    # The clause, counted in words
    words="f4",
    infinitives="f4",
    prepositions="f4",
    commas="f4",
    coordinators="f4",
    subordinate_clauses="f4",
    reflexive_markers="f4",
    unknown_words="f4",
    numbers="f4",
    times="f4",
    # The verb
    doubt="f4",  # its cost as a verb, less its cost as anything else
    is_infinitive="f4",
    is_negated="f4",
    is_copula="f4",
    may_lack_subject="f4",
    has_rival_lemma="f4",
    # Its readings
    readings="f4",
    margin="f4",  # of the best over the next
    cost="f4",  # of the best
    # The phrases of the best
    phrases="f4",
    longest_phrase="f4",
    dearest_phrase="f4",
    words_left_out="f4",
)


class Kinds(NamedTuple):
    """The bits of these traits of the grammar."""

    foreign: int
    digits: int
    time: int
    copula: int
    neuter: int


class Parsed(NamedTuple):
    readings: np.ndarray
    order: np.ndarray  # of the readings that are described, by their verbs' tokens
    phrases: np.ndarray
    members: np.ndarray
    starts: np.ndarray  # of each clause among the members


@step
def _count_words(found: np.record, clause: np.ndarray, verb: int, lexicon: Lexicon, kinds: Kinds) -> None:
    found.words = len(clause)
    for member in clause:
        word = lexicon.words[member.word]
        more_traits = lexicon.items[word.first].more_traits
        found.infinitives += word.traits & t.INFINITIVE != 0
        found.prepositions += word.traits & t.PREPOSITION != 0
        found.commas += word.traits & t.COMMA != 0
        found.coordinators += word.traits & t.COORDINATOR != 0
        found.subordinate_clauses += THAT_CLAUSE <= member.word < SHARED_MARKER
        found.reflexive_markers += word.traits & t.REFLEXIVE_MARKER != 0
        found.unknown_words += more_traits & kinds.foreign != 0
        found.numbers += more_traits & kinds.digits != 0
        found.times += more_traits & kinds.time != 0
        if member.token == verb and member.is_verb:
            found.doubt = max(word.doubt, -NO_RIVAL)


@step
def _describe_verb(found: np.record, best: np.record, kinds: Kinds) -> None:
    found.is_infinitive = best.traits & t.INFINITIVE != 0
    found.is_negated = best.traits & t.NEGATED != 0
    found.is_copula = best.more_traits & kinds.copula != 0
    found.may_lack_subject = (best.traits & t.THIRD) | (best.more_traits & kinds.neuter) != 0


@step
def _compare_readings(found: np.record, readings: np.ndarray, own: np.ndarray) -> int:
    """Returns the number of the best among a verb's `own`."""
    best = own[0]
    found.readings = len(own)
    found.margin = NO_RIVAL
    for number in own[1:]:
        margin = readings[number].cost - readings[best].cost
        found.margin = min(found.margin, margin) if margin >= 0 else -margin
        found.has_rival_lemma = max(found.has_rival_lemma, readings[number].lemma != readings[best].lemma)
        best = best if margin >= 0 else number
    found.cost = readings[best].cost
    return best


@step
def _measure_phrases(found: np.record, phrases: np.ndarray) -> None:
    found.phrases = len(phrases)
    found.words_left_out = found.words - 1
    for phrase in phrases:
        found.longest_phrase = max(found.longest_phrase, phrase.end - phrase.start)
        found.dearest_phrase = max(found.dearest_phrase, phrase.cost)
        found.words_left_out -= phrase.end - phrase.start


@kernel
def describe(features: np.ndarray, parsed: Parsed, lexicon: Lexicon, kinds: Kinds) -> None:
    """Write the FEATURES of each verb, in order."""
    readings, order = parsed.readings, parsed.order
    first_phrases = np.zeros(len(readings) + 1, np.int64)
    for number in range(len(readings)):
        first_phrases[number + 1] = first_phrases[number] + readings[number].phrase_count
    start = 0
    for found in features:
        first = readings[order[start]]
        end = start + 1
        while end < len(order) and readings[order[end]].token == first.token:
            end += 1
        clause = parsed.members[parsed.starts[first.clause] : parsed.starts[first.clause + 1]]
        fetch_ahead(parsed.members, parsed.starts[first.clause], parsed.starts[first.clause + 1], lexicon)
        _count_words(found, clause, first.token, lexicon, kinds)
        best = _compare_readings(found, readings, order[start:end])
        _describe_verb(found, readings[best], kinds)
        _measure_phrases(found, parsed.phrases[first_phrases[best] : first_phrases[best + 1]])
        start = end
