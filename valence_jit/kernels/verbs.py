"""The verbs of a clause: its finite verb, with what auxiliaries and negation add to it, and its infinitives."""

import numpy as np

from valence_jit.kernels import records as r
from valence_jit.kernels.jit import step

OWNERS = 5  # verbs in a clause
VERB = r.record(mask="i8", traits="i8", place="i4", lemma="i4", cost="f4")


@step
def listed(members: np.ndarray, words: np.ndarray, items: np.ndarray, head: int, item: int, verbs: np.ndarray) -> int:
    """List the verbs of a clause, the finite one (an item at the word `head`) first. Returns how many there are."""
    count, ending, helper = 0, False, -1
    for i in range(len(members)):
        traits = words[members[i].word].traits
        ending |= traits & r.ENDING != 0
        if traits & r.AUXILIARY and not members[i].verb:
            helper = i
    for i in range(-1 if head >= 0 else 0, len(members)):
        place, k = (head, item) if i < 0 else (i, words[members[i].word].first)
        if i >= 0 and (i == head or not items[k].traits & r.INFINITIVE):
            continue
        if count == OWNERS:
            return OWNERS + 1
        negated = place > 0 and words[members[place - 1].word].traits & r.NEGATION != 0
        first = verbs[0]
        if count == 1 and head >= 0 and first.traits & r.FUTURE and items[k].traits & r.IMPERFECTIVE:  # będzie robić
            first.traits = first.traits & (r.FINITE | r.PERSONAL | r.THIRD | r.NEGATED)
            first.place, first.lemma = place, items[k].lemma
            continue
        verb = verbs[count]
        verb.mask, verb.traits, verb.place = items[k].mask, items[k].traits, place
        verb.lemma, verb.cost = items[k].lemma, items[k].cost
        if i < 0 and helper >= 0:
            traits = words[members[helper].word].traits
            ending |= traits & r.PERSONAL != 0
            negated |= traits & r.NEGATED != 0 or (
                helper > 0 and words[members[helper - 1].word].traits & r.NEGATION != 0
            )
        if ending and verb.traits & r.PAST:
            verb.traits |= r.PERSONAL
        if negated or (count > 0 and first.traits & r.NEGATED):
            verb.traits |= r.NEGATED
        count += 1
    return count


@step
def governs(members: np.ndarray, words: np.ndarray, verbs: np.ndarray, owner: int) -> bool:
    """Whether a verb has an infinitive for a complement. Infinitives with a comma or `i` between them are equals."""
    if owner + 1 == len(verbs) or verbs[owner].traits & r.FINITE:
        return owner + 1 < len(verbs)
    for i in range(verbs[owner].place, verbs[owner + 1].place):
        if words[members[i].word].traits & (r.COMMA | r.COORDINATOR) or members[i].verb:
            return False
    return True
