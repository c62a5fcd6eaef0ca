"""Split sentences into clauses: cut each into pieces with at most one finite verb, and deal the pieces out."""

import numpy as np

from valence_jit.kernels import records as r
from valence_jit.kernels.jit import kernel, step

PUNCTUATION = r.COMMA | r.BREAK | r.OPEN | r.CLOSE
OPENER = r.SUBORDINATOR | r.QUESTION | r.RELATIVE
# What it costs to leave a verbless piece out: one next to the verb's piece, and one across an embedded clause.
LOOSE, RESUMED, SHARED = -1.0, 3.0, -3.0
DEPTH = 12  # clauses that can wait to be resumed


@step
def _helps(helper: int, verb: int) -> bool:
    """Whether two finite forms are one verb: będzie robił, trzeba było, zrobił był."""
    if helper & r.FUTURE and verb & r.PAST:
        return verb & r.IMPERFECTIVE != 0
    return helper & r.AUXILIARY != 0 and verb & (r.PAST | r.PREDICATIVE) != 0 and verb & r.AUXILIARY == 0


@kernel
def _cut(traits: np.ndarray, doubt: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which words are taken for finite verbs, and which words start a piece."""
    verb, cut = doubt <= 0, np.zeros(len(traits) + 1, np.bool_)
    cut[0] = cut[-1] = True
    last = -1  # the verb of the piece so far
    for i in range(len(traits)):
        before = traits[i - 1] if i else PUNCTUATION
        if traits[i] & PUNCTUATION:
            cut[i] = cut[i + 1] = True
        elif traits[i] & (r.SUBORDINATOR | r.RELATIVE) and not traits[i] & r.PARTICLE:
            start = i - 1 if before & r.PREPOSITION and traits[i] & r.RELATIVE else i
            cut[start] |= (last >= 0 or traits[i] & r.SUBORDINATOR != 0) and not before & r.COORDINATOR
            last = -1 if cut[start] else last
        if cut[i]:
            last = -1
        governed = before & r.PREPOSITION or (i > 1 and traits[i - 2] & r.PREPOSITION and doubt[i] > 2)
        if governed and doubt[i] > -r.NEVER / 2:  # na pasie, w jaki sposób
            verb[i], doubt[i] = False, r.NEVER
        if not verb[i]:
            continue
        if last >= 0:
            joint = -1
            for j in range(last + 1, i):
                if traits[j] & r.COORDINATOR or (joint < 0 and traits[j] & (OPENER | r.COMPARISON)):
                    joint = j
            if joint < 0 and (_helps(traits[last], traits[i]) or _helps(traits[i], traits[last])):
                verb[last if _helps(traits[last], traits[i]) else i] = False
            elif max(doubt[last], doubt[i]) > (-r.NEVER / 2 if joint < 0 else -1):
                verb[last if doubt[last] > doubt[i] else i] = False
            elif joint >= 0:
                cut[joint] = True
            else:  # an adverbial participle comes first in its clause, and a finite verb after it may come late
                cut[i - 1 if before & r.NEGATION else i] = True
        if verb[i]:
            last = i
    return verb, cut


@step
def _opener(traits: np.ndarray) -> int:
    """The traits of the word that makes a piece a subordinate clause, or 0."""
    for i in range(min(len(traits), 5)):
        if traits[i] & OPENER:
            return traits[i]
        if not traits[i] & (r.COORDINATOR | r.PREPOSITION | r.PARTICLE):
            break
    for i in range(min(len(traits), 4)):
        if traits[i] & r.RELATIVE:
            return traits[i]
    return 0


@step
def _add(members: np.ndarray, size: int, clause: int, word: int, token: int, leave: float, length: int) -> int:
    member = members[size]
    member.word, member.token, member.clause = word, token, clause
    member.leave, member.end, member.verb = leave, length, False
    return size + 1


@kernel
def _sentence(
    traits: np.ndarray, doubt: np.ndarray, tokens: np.ndarray, low: int, members: np.ndarray, size: int
) -> int:
    """Append the members of the sentence that starts at token `low`. A clause is named by the token that starts it."""
    verb, cut = _cut(traits, doubt)
    if not verb.any() and doubt.min() < 7:
        verb[doubt.argmin()] = True
    # The clauses that are still open: each one's name, opener, whether it has its verb, and its last piece.
    names, openers, latest = np.zeros(DEPTH, np.int64), np.zeros(DEPTH, np.int64), np.zeros(DEPTH, np.int64)
    headed = np.zeros(DEPTH, np.bool_)
    depth = floor = marks = end = 0
    previous = -1
    while end < len(traits):
        start = end
        end += 1
        while not cut[end]:
            end += 1
        if traits[start] & PUNCTUATION:
            if traits[start] & r.OPEN:
                floor = depth
            elif traits[start] & r.CLOSE:
                depth, floor = floor if floor else depth, 0
            marks |= traits[start]
            continue
        opener = _opener(traits[start:end])
        likeliest = start + doubt[start:end].argmin()
        if not verb[start:end].any() and doubt[likeliest] < (5 if opener else 1.5):
            verb[likeliest] = True
        kinds = 0
        for i in range(start, end):
            kinds |= (traits[i] & r.ADVERBIAL | r.FINITE) if verb[i] else traits[i] & r.INFINITIVE
        if kinds & r.ADVERBIAL and not opener:
            opener = r.ADVERBIAL
        finite = kinds & r.FINITE != 0 or (opener != 0 and kinds != 0)
        joined = traits[start] & r.COORDINATOR != 0
        if opener and depth > floor and not marks & r.BREAK and not (joined and openers[depth - 1] == opener):
            stand_in = (
                r.THAT_CLAUSE if opener & r.THAT else r.PURPOSE_CLAUSE if opener & r.PURPOSE else r.QUESTION_CLAUSE
            )
            if opener & (r.THAT | r.PURPOSE) or (opener & r.QUESTION and finite and not joined):
                size = _add(members, size, names[depth - 1], stand_in, low + start, r.NEVER, 1)
                if depth - 1 > floor and openers[depth - 1] & (r.RELATIVE | r.ADVERBIAL):
                    size = _add(members, size, names[depth - 2], stand_in, low + start, SHARED, 1)
        level = -1  # the open clause that the piece continues
        if not opener and finite:
            for candidate in range(floor, depth):
                if not headed[candidate]:
                    level = candidate
            if joined or (marks & r.BREAK and (verb[start] or traits[start] & r.NEGATION)):
                level = -1
        elif not opener and depth > floor and not marks & r.BREAK and not traits[start] & r.CONTRAST:
            level = depth - 1
            if (
                level > floor
                and headed[level]
                and openers[level] & (r.RELATIVE | r.ADVERBIAL)
                and (not headed[level - 1] or (marks & r.COMMA and not kinds))
            ):
                level -= 1
        resumed = level >= 0 and latest[level] != previous
        if level >= 0:
            if resumed and not headed[level]:
                members[latest[level]].leave = RESUMED
            if marks & (r.COMMA | r.BREAK):
                size = _add(members, size, names[level], r.PAUSE, low + start, r.NEVER, 1)
        else:
            level = depth
            if not opener:  # the piece takes the place of the main clause, or of the clause that it is joined to
                level = max(depth - 1, floor) if joined and not marks else floor
                level += level < depth and not headed[level] and finite and not joined
            level = min(level, DEPTH - 1)
            openers[level] = opener if opener or level == floor or level >= depth else openers[level]
            names[level], headed[level] = low + start, False
        headed[level] |= finite
        depth, marks = level + 1, 0
        previous = latest[level] = size
        for i in range(start, end):
            leave = r.NEVER if i > start or kinds else RESUMED if resumed else LOOSE
            size = _add(members, size, names[level], tokens[low + i], low + i, leave, end - i)
            members[size - 1].verb = verb[i]
        if opener & r.COMPARISON and not finite:  # jak zwykle, niż ojciec: no verb will follow
            depth -= 1
    return size


@kernel
def _gather(members: np.ndarray) -> None:
    """Bring each clause's members together. In most sentences they are so already."""
    for i in range(1, len(members)):
        if members[i].clause < members[i - 1].clause:
            clauses = np.array([member.clause for member in members])
            members[:] = members[np.argsort(clauses, kind="mergesort")]
            return


@kernel
def split(words: np.ndarray, tokens: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The members of all the clauses, clause by clause. Sentence i is the tokens from starts[i] to starts[i + 1]."""
    members = np.empty(4 * len(tokens), r.MEMBER)
    traits, doubt = np.empty(len(tokens), np.int64), np.empty(len(tokens), np.float32)
    for i, word in enumerate(tokens):
        traits[i], doubt[i] = words[word].traits, words[word].doubt
    size = 0
    for sentence in range(len(starts) - 1):
        first, low, high = size, starts[sentence], starts[sentence + 1]
        size = _sentence(traits[low:high], doubt[low:high], tokens, low, members, size)
        _gather(members[first:size])
    return members[:size]
