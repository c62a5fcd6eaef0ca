"""The verbs of a clause: its finite verb, with what auxiliaries and negation add to it, and its infinitives."""

import numpy as np

from valence_jit.parsers.polish.kernels.records import Lexicon
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.runtime.jit import record, step

MOST_VERBS = 5  # in a clause
NOWHERE = -1

VERB = record(
    mask="i8",  # what its subject must agree with
    traits="i8",
    more_traits="i8",
    place="i4",  # in the clause
    lemma="i4",  # 0 for a verb that the analyser does not know
    cost="f4",
    row="u2",  # of its lemma in the table of affinities
)


@step
def _traits_at(clause: np.ndarray, lexicon: Lexicon, place: int) -> int:
    return lexicon.words[clause[place].word].traits


@step
def _cheapest_item(clause: np.ndarray, lexicon: Lexicon, place: int) -> np.record:
    return lexicon.items[lexicon.words[clause[place].word].first]


@step
def find_finite(clause: np.ndarray) -> int:
    """The place of the finite verb, or NOWHERE."""
    for place in range(len(clause) - 1, -1, -1):
        if clause[place].is_verb:
            return place
    return NOWHERE


@step
def has_infinitive(clause: np.ndarray, lexicon: Lexicon) -> bool:
    for place in range(len(clause)):  # noqa: SIM110  (Numba cannot compile any())
        if _cheapest_item(clause, lexicon, place).traits & t.INFINITIVE:
            return True
    return False


@step
def has_reflexive_marker(clause: np.ndarray, lexicon: Lexicon) -> bool:
    traits = 0
    for place in range(len(clause)):
        traits |= _traits_at(clause, lexicon, place)
    return traits & t.REFLEXIVE_MARKER != 0


@step
def _follows_negation(clause: np.ndarray, lexicon: Lexicon, place: int) -> bool:
    return place > 0 and _traits_at(clause, lexicon, place - 1) & t.NEGATION != 0


@step
def _follows_quantifier(clause: np.ndarray, lexicon: Lexicon, place: int) -> bool:
    """Only particles and się may come between: Ile już się zebrało pieniędzy?"""
    for before in range(place - 1, -1, -1):
        traits = _traits_at(clause, lexicon, before)
        if traits & t.QUANTIFIER:
            return True
        if not traits & (t.PARTICLE | t.REFLEXIVE_MARKER):
            break
    return False


@step
def _has_lone_counter(clause: np.ndarray, lexicon: Lexicon) -> bool:
    """What it counts must then stand elsewhere: Poprawek jest siedem. Wody było dużo."""
    last = len(clause) - 1
    for place in range(len(clause)):
        if not _traits_at(clause, lexicon, place) & t.COUNTER:
            continue
        if place == last or not _traits_at(clause, lexicon, place + 1) & (t.NOUN | t.ADJECTIVE):
            return True
    return False


@step
def _copy_item(verb: np.record, item: np.record, place: int) -> None:
    verb.mask = item.mask
    verb.traits = item.traits
    verb.more_traits = item.more_traits
    verb.place = place
    verb.lemma = item.lemma
    verb.cost = item.cost
    verb.row = item.row


@step
def _add_person_and_negation(verb: np.record, clause: np.ndarray, lexicon: Lexicon) -> None:
    """A finite verb may have its person and its negation on other words."""
    is_personal = False
    is_negated = _follows_negation(clause, lexicon, verb.place)
    auxiliary = NOWHERE
    for place in range(len(clause)):
        traits = _traits_at(clause, lexicon, place)
        if traits & t.ENDING:  # żebym umył
            is_personal = True
            verb.traits |= traits & t.SECOND
        if traits & t.AUXILIARY and not clause[place].is_verb:
            auxiliary = place
    if auxiliary != NOWHERE:
        traits = _traits_at(clause, lexicon, auxiliary)
        if traits & t.PERSONAL:  # będę czytał
            is_personal = True
            verb.traits |= traits & t.SECOND
        if traits & t.NEGATED or _follows_negation(clause, lexicon, auxiliary):  # nie będzie czytał
            is_negated = True
    if is_personal and verb.traits & t.PAST:
        verb.traits |= t.PERSONAL
    if is_negated:
        verb.traits |= t.NEGATED


@step
def _make_future(auxiliary: np.record, infinitive: np.record, place: int) -> None:
    """Będzie robić is one verb, with the person of the first word and the lemma of the second."""
    auxiliary.traits &= t.FINITE | t.PERSONAL | t.SECOND | t.THIRD | t.NEGATED
    auxiliary.more_traits = 0
    auxiliary.place = place
    auxiliary.lemma = infinitive.lemma
    auxiliary.row = infinitive.row


@step
def list_verbs(clause: np.ndarray, lexicon: Lexicon, finite: int, finite_item: np.record, verbs: np.ndarray) -> int:
    """Write the verbs of a clause to `verbs`, and return their count; one over MOST_VERBS if they do not fit.

    The first is the word at the place `finite`, taken as `finite_item`, unless that place is NOWHERE.
    """
    count = 0
    first = verbs[0]
    if finite != NOWHERE:
        _copy_item(first, finite_item, finite)
        first.traits |= clause[finite].traits
        _add_person_and_negation(first, clause, lexicon)
        count = 1
    for place in range(len(clause)):
        item = _cheapest_item(clause, lexicon, place)
        if place == finite or not item.traits & t.INFINITIVE:
            continue
        if count == MOST_VERBS:
            return MOST_VERBS + 1
        if count == 1 and first.traits & t.FUTURE and item.traits & t.IMPERFECTIVE:
            _make_future(first, item, place)
            continue
        _copy_item(verbs[count], item, place)
        under_negation = count > 0 and first.traits & t.NEGATED  # nie chcę pić wody
        if under_negation or _follows_negation(clause, lexicon, place):
            verbs[count].traits |= t.NEGATED
        count += 1
    if count and _follows_quantifier(clause, lexicon, finite):
        first.traits |= t.QUANTIFIED
    if _has_lone_counter(clause, lexicon):
        for owner in range(count):
            verbs[owner].traits |= t.COUNTED
    return count


@step
def governs_next(clause: np.ndarray, lexicon: Lexicon, verbs: np.ndarray, owner: int) -> bool:
    """Whether the next verb is this one's complement, as in zacząć czytać, and not its equal: czytać i pisać."""
    if owner + 1 == len(verbs):
        return False
    is_infinitive = _cheapest_item(clause, lexicon, verbs[owner].place).traits & t.INFINITIVE  # będzie czytać i pisać
    if verbs[owner].traits & t.FINITE and not is_infinitive:
        return True
    for place in range(verbs[owner].place, verbs[owner + 1].place):
        if _traits_at(clause, lexicon, place) & (t.COMMA | t.COORDINATOR) or clause[place].is_verb:
            return False
    return True
