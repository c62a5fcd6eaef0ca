"""Cut a sentence into pieces that have one finite verb at most, and decide which words those verbs are.

Dałem chłopcu | , | który płakał | , | czekoladę | .
"""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels.records import NEVER
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.runtime.jit import as_int64, step

NO_TOKEN = -1
OPENER_REACH = 5  # an opener stands among so many first words of its piece: i to właśnie dlaczego
RELATIVE_REACH = 4  # and a relative pronoun among so many, whatever they are: na skraju którego
ADDRESS_REACH = 3  # words of a title after proszę: proszę jaśnie wielmożnego pana
INFINITIVE_REACH = 3  # words after zamiast, among which its infinitive stands: zamiast się tym zająć


class Piece(NamedTuple):
    start: int
    end: int
    opener: int  # the traits of the word that makes it a subordinate clause, or 0
    keyword: int  # of that word
    traits: int  # of all its words together
    has_finite: bool
    has_verb: bool  # finite or infinitive
    is_predicate: bool  # it has a finite verb, or an opener and an infinitive: żeby zdążyć
    is_joined: bool  # it starts with a coordinator
    contrasts: bool  # it starts with a or ale
    starts_with_verb: bool  # or with nie
    marks: int  # the traits of the punctuation since the piece before


@step
def _can_be_other(token: np.record) -> bool:
    """Whether a word has any interpretation but as a finite verb."""
    return token.doubt > -NEVER / 2


@step
def _traits_before(sentence: np.ndarray, i: int) -> int:
    """The start of a sentence is like punctuation."""
    return sentence[i - 1].traits if i > 0 else t.PUNCTUATION


@step
def _is_auxiliary_of(helper: int, verb: int) -> bool:
    """Whether two finite forms are one verb: będzie robił, trzeba było, zrobił był, byłby zrobił."""
    if helper & t.FUTURE and verb & t.PAST:
        return verb & t.IMPERFECTIVE != 0
    takes_auxiliary = verb & (t.PAST | t.PREDICATIVE) != 0 and verb & t.AUXILIARY == 0
    return helper & t.AUXILIARY != 0 and takes_auxiliary


@step
def _is_conjunction_here(sentence: np.ndarray, i: int) -> bool:
    """Zamiast is one before an infinitive, but not in zamiast chleba. Nim is one where a piece starts: Nim wrócił."""
    if not sentence[i].traits & t.PREPOSITION:
        before = i - 1 if _traits_before(sentence, i) & t.CONTRAST else i  # ale nim wrócił
        return _traits_before(sentence, before) & t.PUNCTUATION != 0
    for later in sentence[i + 1 : i + 1 + INFINITIVE_REACH]:
        if later.traits & t.INFINITIVE:
            return True
        if later.traits & (t.PUNCTUATION | t.FINITE | t.NOUN):
            break
    return False


@step
def _starts_address(sentence: np.ndarray, i: int) -> bool:
    """Proszę with only a short noun phrase after it is no clause: Nie wiem, proszę pana. But: Proszę pana o głos."""
    if not sentence[i].traits & t.PLEA:
        return False
    end = i + 1
    while end < len(sentence) and not sentence[end].traits & t.PUNCTUATION:
        if end > i + ADDRESS_REACH or sentence[end].traits & (t.PREPOSITION | t.INFINITIVE):
            return False
        end += 1
    return sentence[end - 1].traits & t.NOUN != 0


@step
def _is_filler(sentence: np.ndarray, i: int) -> bool:
    """Wiesz, byłem tam. Byłem tam, widzisz, sam. But: Wiesz, że byłem. Wiesz?"""
    if not sentence[i].traits & t.FILLER or i + 2 >= len(sentence):
        return False
    is_set_off = _traits_before(sentence, i) & t.PUNCTUATION != 0 and sentence[i + 1].traits & t.COMMA != 0
    return is_set_off and not sentence[i + 2].traits & (t.OPENER | t.PREPOSITION)


@step
def _cut_before_opener(sentence: np.ndarray, i: int, after_verb: bool) -> bool:
    """A conjunction or a relative pronoun starts a piece, with or without a comma. Returns whether one starts there."""
    traits = sentence[i].traits
    before = _traits_before(sentence, i)
    start = i
    if traits & t.RELATIVE and before & t.PREPOSITION:  # dom | w którym mieszkam
        start = i - 1
    is_coordinated = before & t.COORDINATOR != 0  # in `i że wróci` the piece starts at i
    if not is_coordinated and (after_verb or traits & t.SUBORDINATOR):
        sentence[start].starts_piece = True
    return sentence[start].starts_piece


@step
def _is_conditional_predicative(sentence: np.ndarray, first: int, second: int) -> bool:
    """Trzeba by było iść: by between a predicative and its auxiliary opens no clause."""
    is_by = sentence[first + 1].traits & t.PURPOSE != 0 and sentence[first + 1].traits & t.PARTICLE != 0
    return is_by and sentence[first].traits & t.PREDICATIVE != 0 and sentence[second].traits & t.AUXILIARY != 0


@step
def _find_joint(sentence: np.ndarray, first: int, second: int) -> int:
    """The word that links two verbs: the last coordinator, or else the first opener. Wstał | i wyszedł."""
    joint = NO_TOKEN
    if _is_conditional_predicative(sentence, first, second):
        return joint
    for i in range(first + 1, second):
        traits = sentence[i].traits
        if traits & t.COORDINATOR or (joint == NO_TOKEN and traits & (t.OPENER | t.COMPARISON)):
            joint = i
    return joint


@step
def _part_verbs(sentence: np.ndarray, first: int, second: int, costs: np.record) -> None:
    """Two finite verbs cannot share a piece: one of them is no verb, or a new piece starts between them."""
    earlier = sentence[first]
    later = sentence[second]
    joint = _find_joint(sentence, first, second)
    doubtful = earlier if earlier.doubt > later.doubt else later
    if joint != NO_TOKEN:
        if doubtful.doubt > costs.verb_beside_another:  # Kupił chleb i piec.
            doubtful.is_verb = False
        else:  # Wstał | i wyszedł.
            sentence[joint].starts_piece = True
    elif _is_auxiliary_of(earlier.traits, later.traits):  # będzie robił
        earlier.is_verb = False
    elif _is_auxiliary_of(later.traits, earlier.traits):  # trzeba było
        later.is_verb = False
    elif _can_be_other(doubtful):  # Zabrakło mu tchu i sił: one of two bare verbs is some other word
        doubtful.is_verb = False
    elif _traits_before(sentence, second) & t.NEGATION:  # Idąc ulicą | nie patrzył.
        sentence[second - 1].starts_piece = True
    else:  # Idąc ulicą | śpiewał.
        later.starts_piece = True


@step
def _cut_after_purpose(sentence: np.ndarray, verb: int) -> None:
    """Schylił się, żeby to podnieść | i wtedy upadł: a finite verb governs no infinitive across a coordinator."""
    joint = NO_TOKEN
    for i in range(verb - 1, -1, -1):
        if sentence[i].traits & t.INFINITIVE:
            if joint != NO_TOKEN:
                sentence[joint].starts_piece = True
            return
        if sentence[i].starts_piece:
            return
        if sentence[i].traits & t.COORDINATOR:
            joint = i


@step
def cut(sentence: np.ndarray, costs: np.record) -> None:
    """Set `is_verb` and `starts_piece` of each token, and mark those that are subordinators by their place."""
    verb = NO_TOKEN  # of the piece so far
    for i in range(len(sentence)):
        token = sentence[i]
        token.is_verb = token.doubt <= costs.verb and not (_starts_address(sentence, i) or _is_filler(sentence, i))
        token.starts_piece = (token.traits | _traits_before(sentence, i)) & t.PUNCTUATION != 0
        if token.traits & t.CONJUNCTION_AT_TIMES and _is_conjunction_here(sentence, i):
            token.traits |= t.SUBORDINATOR
        always_opens = token.traits & (t.SUBORDINATOR | t.RELATIVE) and not token.traits & (t.PARTICLE | t.PUNCTUATION)
        if always_opens and _cut_before_opener(sentence, i, verb != NO_TOKEN):
            verb = NO_TOKEN
        if token.starts_piece:
            verb = NO_TOKEN
        if token.is_verb and verb != NO_TOKEN:
            _part_verbs(sentence, verb, i, costs)
        elif token.is_verb and not token.starts_piece:
            _cut_after_purpose(sentence, i)
        if token.is_verb:
            verb = i


@step
def find_end(sentence: np.ndarray, start: int) -> int:
    end = start + 1
    while end < len(sentence) and not sentence[end].starts_piece:
        end += 1
    return end


@step
def _find_opener(tokens: np.ndarray) -> int:
    """The word that makes a piece a subordinate clause, or NO_TOKEN."""
    for i in range(min(len(tokens), OPENER_REACH)):  # i że, o czym, tylko gdy
        if tokens[i].traits & t.OPENER:
            return i
        if not tokens[i].traits & (t.COORDINATOR | t.PREPOSITION | t.PARTICLE):
            break
    for i in range(min(len(tokens), RELATIVE_REACH)):  # ojca którego znam
        if tokens[i].traits & t.RELATIVE:
            return i
    return NO_TOKEN


@step
def describe(sentence: np.ndarray, start: int, end: int, marks: int) -> Piece:
    """What matters about a piece for dealing it to a clause."""
    tokens = sentence[start:end]
    opening_word = _find_opener(tokens)
    opener = 0 if opening_word == NO_TOKEN else tokens[opening_word].traits
    has_finite = False
    has_infinitive = False
    traits = 0
    for token in tokens:
        traits |= token.traits
        if token.is_verb:
            has_finite = True
            if token.traits & t.ADVERBIAL and not opener:  # czytając gazetę is subordinate by its form
                opener = t.ADVERBIAL
        elif token.traits & t.INFINITIVE:
            has_infinitive = True
    first = tokens[0]
    return Piece(
        start=start,
        end=end,
        opener=opener,
        keyword=0 if opening_word == NO_TOKEN else as_int64(tokens[opening_word].keyword),
        traits=traits,
        has_finite=has_finite,
        has_verb=has_finite or has_infinitive,
        is_predicate=has_finite or (has_infinitive and opener != 0),
        is_joined=first.traits & t.COORDINATOR != 0,
        contrasts=first.traits & t.CONTRAST != 0,
        starts_with_verb=first.is_verb or first.traits & t.NEGATION != 0,
        marks=marks,
    )
