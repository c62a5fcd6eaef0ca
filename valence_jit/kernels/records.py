"""The records and flags that the parser's kernels share with the code that fills them in."""

from typing import NamedTuple

import numpy as np

# The traits that the kernels act on. The grammar may name more, and those get the bits that are left.
TRAITS = (
    *("finite", "infinitive", "past", "imperfective", "future", "auxiliary", "predicative", "adverbial"),
    *("personal", "third", "subjectless", "ending", "negation", "negated"),
    *("comma", "break", "open", "close", "coordinator", "contrast", "preposition", "particle"),
    *("subordinator", "that", "purpose", "question", "relative", "comparison"),
)
FINITE, INFINITIVE, PAST, IMPERFECTIVE, FUTURE, AUXILIARY, PREDICATIVE, ADVERBIAL = (1 << i for i in range(8))
PERSONAL, THIRD, SUBJECTLESS, ENDING, NEGATION, NEGATED = (1 << i for i in range(8, 14))
COMMA, BREAK, OPEN, CLOSE, COORDINATOR, CONTRAST, PREPOSITION, PARTICLE = (1 << i for i in range(14, 22))
SUBORDINATOR, THAT, PURPOSE, QUESTION, RELATIVE, COMPARISON = (1 << i for i in range(22, 28))

# A mask has a bit for each case and class of agreement: seven bits a case, in this order.
CASES = ("nom", "gen", "dat", "acc", "inst", "loc", "voc")
CLASSES = ("m1", "m2", "m3", "f", "n", "virile", "nonvirile")
EACH_CASE = sum(1 << 7 * case for case in range(7))
NEUTER, PLURAL = EACH_CASE << 4, EACH_CASE * 0b1100000

# How a rule gets the mask of a phrase from the masks of its two parts.
CHECKS = ("head", "agree", "case", "left", "plural", "neuter", "attach")
HEAD, AGREE, CASE, LEFT, COORDINATE, COUNT, ATTACH = range(len(CHECKS))

# The first word types stand in for a comma and for the clauses that were cut out of a clause.
STAND_INS = (",", "<ZE>", "<BY>", "<PZ>")
PAUSE, THAT_CLAUSE, PURPOSE_CLAUSE, QUESTION_CLAUSE = range(len(STAND_INS))

OUTCOMES = ("parsed", "no reading", "too long", "too ambiguous", "unknown verb")
PARSED, NO_READING, TOO_LONG, TOO_AMBIGUOUS, UNKNOWN_VERB = range(len(OUTCOMES))
NEVER = 1000.0  # the cost of what cannot be


def record(**fields: object) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


# An interpretation of a word, or a phrase. `marker` is its preposition, and `attach` the cost of hanging it on a noun.
ITEM = record(mask="i8", traits="i8", category="i4", lemma="i4", marker="i4", cost="f4", attach="f4")
# A word type: its items, the traits of its likely ones, and by how much its best finite reading costs more than others.
WORD = record(traits="i8", first="i4", last="i4", doubt="f4")
PATTERN = record(mask="i8", has="i8", lacks="i8", category="i8")
RULE = record(left=PATTERN, right=PATTERN, result=PATTERN, check="i4", head_left="?", cost="f4")
SLOT = record(
    phrase=PATTERN,
    verb=PATTERN,
    key="i8",
    once="i8",
    agrees="?",
    before="f4",
    after="f4",
    kept="f4",
    climb="f4",
    chance="f4",
)
# A word of a clause. `leave` is the cost of leaving out the piece that it starts, which ends before `end`.
MEMBER = record(word="i4", token="i4", clause="i4", end="i4", leave="f4", verb="?")
# One reading of one verb. Its phrases are the next `size` rows of PHRASE.
READING = record(traits="i8", token="i4", lemma="i4", size="i4", cost="f4")
PHRASE = record(slot="i4", marker="i4", lemma="i4")


class Grammar(NamedTuple):
    """The rules for categories a and b run from rule_index[a, b] to rule_index[a, b + 1]; b is 0 in a rule of one part.

    The slots for category a run from slot_index[a] to slot_index[a + 1]. The other arrays repeat their patterns.
    """

    rules: np.ndarray
    rule_index: np.ndarray
    lefts: np.ndarray
    rights: np.ndarray
    slots: np.ndarray
    slot_index: np.ndarray
    phrases: np.ndarray
    verbs: np.ndarray
