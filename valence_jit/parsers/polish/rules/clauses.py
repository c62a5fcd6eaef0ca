"""Deal the pieces of a sentence out to clauses.

The clauses that can still go on are a stack, with the main clause at level 0 and the innermost on top. A piece
continues one of them, which closes those above it, or starts a new one.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels import masks
from valence_jit.parsers.polish.kernels.records import MEMBER
from valence_jit.parsers.polish.rules import cues, pieces
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.pieces import Piece
from valence_jit.runtime.jit import kernel, record, step

# The first words of every vocabulary stand in for a comma, for the clauses that were cut out of a clause, and for
# the się of the clause before.
STAND_INS = (",", "<ZE>", "<BY>", "<PZ>", "<się>")
PAUSE, THAT_CLAUSE, PURPOSE_CLAUSE, QUESTION_CLAUSE, SHARED_MARKER = range(len(STAND_INS))

DEEPEST = 12  # clauses that can wait to be resumed
MEMBERS_PER_TOKEN = 5  # at most: itself, a pause, two stand-ins and a shared copy
NO_CLAUSE = -1
ANTECEDENT_REACH = 12  # words before a relative pronoun, among which its noun stands

OPEN_CLAUSE = record(
    name="i8",  # the token that starts it
    opener="i8",  # as in Piece
    last_piece="i8",  # the member that starts its latest piece
    traits="i8",  # of the words of its latest piece
    has_predicate="?",
)
PROGRESS = record(
    depth="i8",  # how many clauses are open
    floor="i8",  # how many of them lie outside a bracket, out of reach
    last_piece="i8",  # the member that starts the latest piece of any clause
    member_count="i8",
)


class Deal(NamedTuple):
    """All three are written."""

    stack: np.ndarray  # of OPEN_CLAUSE
    now: np.record  # a PROGRESS
    members: np.ndarray  # of MEMBER


@step
def _add_member(deal: Deal, level: int, word: int, token: int, looseness: int, piece_size: int) -> np.record:
    member = deal.members[deal.now.member_count]
    member.word = word
    member.token = token
    member.clause = deal.stack[level].name
    member.looseness = looseness
    member.keyword = 0
    member.traits = 0
    member.mask = 0
    member.piece_size = piece_size
    member.is_verb = False
    deal.now.member_count += 1
    return member


@step
def _pass_bracket(now: np.record, traits: int) -> None:
    """What stands in brackets is a sentence of its own: Siostra (wszyscy ją znają) kupiła łódkę."""
    if traits & t.OPEN:
        now.floor = now.depth
    elif traits & t.CLOSE:
        if now.floor:
            now.depth = now.floor
        now.floor = 0


@step
def _can_lean_on_clause(deal: Deal, piece: Piece) -> bool:
    """Whether a clause is open, and no dash or colon parts the piece from it."""
    return deal.now.depth > deal.now.floor and not piece.marks & t.BREAK


@step
def _may_be_complement(deal: Deal, piece: Piece) -> bool:
    """Wiem, że wrócisz. Chcę, żeby wrócił. Zapytała, gdzie mieszkam."""
    if not piece.opener or not _can_lean_on_clause(deal, piece):
        return False
    if piece.is_joined and deal.stack[deal.now.depth - 1].opener == piece.opener:  # że wróci | i że zostanie
        return False
    if piece.opener & (t.THAT | t.PURPOSE):
        return True
    if piece.opener & t.COORDINATOR:  # Zapytał, | czy wrócisz; but not: Chcesz kawy | czy herbaty?
        return piece.is_predicate or piece.marks & t.COMMA != 0
    may_lack_verb = not piece.opener & t.COMPARISON  # Nie wiem, | dlaczego; but not: Wrócił, | jak zwykle.
    return piece.opener & t.QUESTION != 0 and (piece.is_predicate or may_lack_verb) and not piece.is_joined


@step
def _describe_stand_in(member: np.record, piece: Piece, host: np.record) -> None:
    """A purpose mostly has an infinitive, and a wish a finite verb: Wstał, żeby wyjść. Chcę, żebyś wyszedł."""
    member.keyword = piece.keyword
    member.traits = host.traits & t.POINTER
    if piece.has_finite:
        member.traits |= t.FINITE
    elif piece.has_verb:
        member.traits |= t.INFINITIVE
    if piece.marks & t.COMMA:
        member.traits |= t.COMMA
    if piece.opener & t.TEMPORAL and piece.traits & t.PERFECTIVE:
        member.traits |= t.TEMPORAL


@step
def _add_stand_in(deal: Deal, piece: Piece, token: int) -> None:
    """Leave a word for a subordinate clause in the clause that may govern it."""
    stand_in = QUESTION_CLAUSE
    if piece.opener & t.THAT:
        stand_in = THAT_CLAUSE
    elif piece.opener & t.PURPOSE:
        stand_in = PURPOSE_CLAUSE
    inner = deal.now.depth - 1
    member = _add_member(deal, inner, stand_in, token, cues.FIXED, 1)
    _describe_stand_in(member, piece, deal.stack[inner])
    for level in range(deal.now.floor, deal.now.depth):
        if deal.stack[level].opener == piece.opener:
            member.traits |= t.ECHO
    # Rzekł, wstając, | że wraca: the clause around an aside may govern it instead.
    if inner > deal.now.floor and deal.stack[inner].opener & t.ASIDE:
        member = _add_member(deal, inner - 1, stand_in, token, cues.SHARED_CLAUSE, 1)
        _describe_stand_in(member, piece, deal.stack[inner - 1])


@step
def _find_clause_lacking_verb(deal: Deal, piece: Piece) -> int:
    """The open clause that a piece with a finite verb completes: Ojciec, gdy wrócił, | zamknął bramę."""
    if piece.is_joined:  # Cisza, | i nagle ktoś krzyknął.
        return NO_CLAUSE
    if piece.marks & t.BREAK and piece.starts_with_verb:  # — Wody! — | krzyknęła.
        return NO_CLAUSE
    for level in range(deal.now.depth - 1, deal.now.floor - 1, -1):
        if not deal.stack[level].has_predicate:
            return level
    return NO_CLAUSE


@step
def _find_host(deal: Deal, piece: Piece) -> int:
    """The open clause that a piece with no finite verb continues: Kupił chleb, | masło i ser."""
    if piece.contrasts or not _can_lean_on_clause(deal, piece):
        return NO_CLAUSE
    inner = deal.now.depth - 1
    aside_is_whole = deal.stack[inner].opener & t.ASIDE and deal.stack[inner].has_predicate
    if inner == deal.now.floor or not aside_is_whole:
        return inner
    # Dałem chłopcu, który płakał, | czekoladę: the aside is over.
    outer_lacks_verb = not deal.stack[inner - 1].has_predicate
    lists_infinitives = piece.traits & deal.stack[inner].traits & t.INFINITIVE  # który chciał czytać, | pisać
    is_set_off = piece.marks & t.COMMA and not lists_infinitives
    return inner - 1 if outer_lacks_verb or is_set_off else inner


@step
def _find_level_for_new_clause(deal: Deal, piece: Piece) -> int:
    now = deal.now
    if piece.opener:  # Wiem, | że wrócisz: it goes inside the clause before it
        return now.depth
    if piece.is_joined and not piece.marks:  # Wiem, że wstał | i wyszedł: it takes that clause's place
        return max(now.depth - 1, now.floor)
    main_lacks_verb = now.floor < now.depth and not deal.stack[now.floor].has_predicate
    if main_lacks_verb and piece.is_predicate and not piece.is_joined:  # Ojciec — | rzekła — wrócił.
        return now.floor + 1
    return now.floor  # Wstał, | wyszedł: it is the next main clause


@step
def _open_clause(deal: Deal, piece: Piece, token: int) -> int:
    """Start a clause with a piece. Returns its level."""
    level = min(_find_level_for_new_clause(deal, piece), DEEPEST - 1)
    clause = deal.stack[level]
    shares_opener = not piece.opener and level != deal.now.floor and level < deal.now.depth  # że wstał | i wyszedł
    if not shares_opener:
        clause.opener = piece.opener
    clause.name = token
    clause.has_predicate = False
    return level


@step
def _continue_clause(deal: Deal, piece: Piece, level: int, token: int) -> bool:
    """Join a piece to an open clause. Returns whether another clause came in between."""
    clause = deal.stack[level]
    is_resumed = clause.last_piece != deal.now.last_piece
    if is_resumed and not clause.has_predicate:  # Ojciec, gdy wrócił, | zamknął: ojciec is hardly a loose piece
        deal.members[clause.last_piece].looseness = cues.RESUMED
    if piece.marks & (t.COMMA | t.BREAK):
        _add_member(deal, level, PAUSE, token, cues.FIXED, 1)
    return is_resumed


@step
def _describe_verb(piece: Piece) -> int:
    """The traits that a finite verb gets from the way its piece starts."""
    if piece.opener:
        return t.SUBORDINATE
    if piece.is_joined:
        return t.JOINED
    return t.REPORTING if piece.marks & t.BREAK and piece.starts_with_verb else 0


@step
def _is_after_condition(deal: Deal) -> bool:
    """Jeśli chcesz, | to idź. Jak wróci, | to zadzwoni."""
    for level in range(deal.now.floor, deal.now.depth):
        opener = deal.stack[level].opener
        if opener & (t.SUBORDINATOR | t.QUESTION) and not opener & t.THAT:
            return True
    return False


@step
def _add_words(deal: Deal, tokens: np.ndarray, level: int, looseness: int, verb_traits: int) -> None:
    deal.stack[level].last_piece = deal.now.member_count
    deal.now.last_piece = deal.now.member_count
    for i in range(len(tokens)):
        token = tokens[i]
        member = _add_member(deal, level, token.word, token.place, looseness if i == 0 else cues.FIXED, len(tokens) - i)
        member.is_verb = token.is_verb
        member.traits = verb_traits if token.is_verb else 0
        if token.traits & t.CONJUNCTION_AT_TIMES:
            member.traits = token.traits & t.SUBORDINATOR


@step
def _find_antecedents(sentence: np.ndarray, start: int) -> int:
    """The classes of the nouns and pronouns before a piece, in every case; or 0 if a verb stands just before it."""
    last = start - 2  # before the comma
    if last < 0 or sentence[last].is_verb or sentence[last].traits & t.INFINITIVE:  # Nie wiem, który
        return 0
    mask = sentence[last].other_mask
    for token in sentence[max(start - ANTECEDENT_REACH, 0) : last]:
        if token.traits & t.COORDINATOR:  # Jan i Maria, których
            mask |= masks.PLURALS
        has_case = masks.whole_classes(token.other_mask) != token.other_mask and not token.traits & t.PREPOSITION
        if has_case or token.traits & t.NOUN:
            mask |= token.other_mask
    return masks.whole_classes(mask)


@step
def _agree_with_antecedents(deal: Deal, sentence: np.ndarray, piece: Piece) -> None:
    """Leki, których potrzebuje: only after men could których be an accusative."""
    for i in range(piece.start, piece.end):
        if sentence[i].traits & t.RELATIVE:
            deal.members[deal.now.last_piece + i - piece.start].mask = _find_antecedents(sentence, piece.start)
            return


@step
def _find_end_of_verb(sentence: np.ndarray, piece: Piece) -> int:
    """The word after a piece's verb, if only a coordinator, nie and się precede that: i nie je | ryb."""
    for i in range(piece.start + 1, piece.end):
        if sentence[i].is_verb:
            return i + 1
        if not sentence[i].traits & (t.NEGATION | t.REFLEXIVE_MARKER):
            break
    return piece.end


@step
def _share_phrases(deal: Deal, sentence: np.ndarray, piece: Piece) -> None:
    """What follows two coordinated verbs may belong to the first too: Kupił | i zjadł jabłko."""
    before = piece.start - 1
    if before > 0 and sentence[before].traits & t.REFLEXIVE_MARKER:
        before -= 1
    start = _find_end_of_verb(sentence, piece)
    if start < piece.end and sentence[start].traits & t.REFLEXIVE_MARKER:
        start += 1
    has_infinitive = piece.traits & t.INFINITIVE != 0  # Wstał | i chciał wyjść.
    if not sentence[before].is_verb or has_infinitive:
        return
    for i in range(start, piece.end):
        looseness = cues.SHARED_PHRASES if i == start else cues.FIXED
        _add_member(deal, deal.now.depth - 1, sentence[i].word, sentence[i].place, looseness, piece.end - i)


@step
def _deal_piece(deal: Deal, sentence: np.ndarray, piece: Piece) -> None:
    token = sentence[piece.start].place
    if _may_be_complement(deal, piece):
        _add_stand_in(deal, piece, token)

    is_coordinated = piece.is_joined and piece.has_finite and not (piece.marks or piece.opener)
    is_coordinated = is_coordinated and deal.now.depth > deal.now.floor
    shares_marker = is_coordinated and deal.stack[deal.now.depth - 1].traits & ~piece.traits & t.REFLEXIVE_MARKER != 0
    if is_coordinated:
        _share_phrases(deal, sentence, piece)

    is_resumptive = sentence[piece.start].traits & t.CORRELATE != 0 and _is_after_condition(deal)
    level = NO_CLAUSE
    if not piece.opener:
        level = _find_clause_lacking_verb(deal, piece) if piece.is_predicate else _find_host(deal, piece)
    looseness = cues.LOOSE
    if level == NO_CLAUSE:
        level = _open_clause(deal, piece, token)
    elif _continue_clause(deal, piece, level, token):
        looseness = cues.RESUMED
    looseness = cues.FIXED if piece.has_verb else looseness
    _add_words(deal, sentence[piece.start : piece.end], level, looseness, _describe_verb(piece))
    if piece.opener & t.RELATIVE:
        _agree_with_antecedents(deal, sentence, piece)
    if is_resumptive:
        deal.members[deal.now.last_piece].traits |= t.RESUMPTIVE

    if shares_marker:  # Śmiał się | i cieszył.
        _add_member(deal, level, SHARED_MARKER, token, cues.FIXED, 1)

    deal.stack[level].traits = piece.traits
    deal.stack[level].has_predicate |= piece.is_predicate
    deal.now.depth = level + 1
    if piece.opener & t.COMPARISON and not piece.is_predicate:  # jak zwykle, niż ojciec: no verb will follow
        deal.now.depth -= 1


@step
def _deal_sentence(deal: Deal, sentence: np.ndarray, costs: np.record) -> None:
    pieces.cut(sentence, costs)
    deal.now.depth = 0
    deal.now.floor = 0
    marks = 0
    start = 0
    while start < len(sentence):
        end = pieces.find_end(sentence, start)
        traits = sentence[start].traits
        if traits & t.PUNCTUATION:
            _pass_bracket(deal.now, traits)
            marks |= traits
        else:
            _deal_piece(deal, sentence, pieces.describe(sentence, start, end, marks))
            marks = 0
        start = end


@step
def _gather(members: np.ndarray, spare: np.ndarray) -> None:
    """Bring each clause's members together, by insertion: in most sentences they are so already."""
    for i in range(1, len(members)):
        place = i
        while place and members[place - 1].clause > members[i].clause:
            place -= 1
        if place < i:
            spare[0] = members[i]
            for later in range(i, place, -1):
                members[later] = members[later - 1]
            members[place] = spare[0]


@kernel
def _deal_sentences(members: np.ndarray, tokens: np.ndarray, starts: np.ndarray, costs: np.record) -> int:
    """Returns how many members it has written."""
    progress = np.zeros(1, PROGRESS)
    deal = Deal(np.zeros(DEEPEST, OPEN_CLAUSE), progress[0], members)
    spare = np.empty(1, MEMBER)
    for sentence in range(len(starts) - 1):
        first = deal.now.member_count
        _deal_sentence(deal, tokens[starts[sentence] : starts[sentence + 1]], costs)
        _gather(deal.members[first : deal.now.member_count], spare)
    return progress[0].member_count  # naming `progress` here keeps it alive for `deal.now`


def split(tokens: np.ndarray, starts: np.ndarray, costs: np.record) -> np.ndarray:
    """The members of all the clauses, clause by clause. Sentence i is the tokens from starts[i] to starts[i + 1]."""
    members = np.empty(MEMBERS_PER_TOKEN * len(tokens), MEMBER)
    return members[: _deal_sentences(members, tokens, starts, costs)]
