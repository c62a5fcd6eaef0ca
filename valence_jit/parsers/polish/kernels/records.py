"""The records that the chart and the search work on. `parser/` fills them in and gives them their meaning."""

from typing import NamedTuple

import numpy as np

from valence_jit.runtime.jit import prefetch, record, step

NEVER = 1000.0  # the cost of what cannot be
AHEAD = 16  # words whose items are fetched from memory before they are needed
TRAIT_BITS = 64  # traits take two numbers: `traits` has the low bits, and `more_traits` the rest

# An interpretation of a word, or a phrase.
ITEM = record(
    mask="i8",  # the cases and classes of agreement that it can have; see masks.py
    traits="i8",
    more_traits="i8",
    category="i4",
    lemma="i4",  # of its head
    marker="i4",  # the lemma of its preposition, or 0
    cost="f4",
    entry="i4",  # in the ledger; see prices.py
    row="u2",  # of its head's lemma in the table of affinities, or 0
    keyword="i2",  # its preposition with its case, or else its head if that is a keyword, or 0
)

# A distinct token. Its items are items[first:last], the cheapest first.
WORD = record(
    traits="i8",  # of its likely items
    other_mask="i8",  # of its likely items but for finite verbs
    first="i4",
    last="i4",
    doubt="f4",  # by how much its best item as a finite verb costs more than its best other one
    lemma="i4",  # of its cheapest item, as the analyser has it: czytać for czytanie
    keyword="i2",  # of its item that can open a clause, or else of any
    category="i1",  # of its cheapest item
    other_category="i1",  # of its cheapest item but for finite verbs
)

# What an item must be like.
PATTERN = record(
    mask="i8",  # it has one of these bits
    has="i8",  # it has all of these traits
    lacks="i8",  # and none of these
    has_more="i8",  # the same for `more_traits`
    lacks_more="i8",
    category="i8",
)

# A line of the grammar. In a rule of one part, `right` has category 0.
RULE = record(
    left=PATTERN,
    right=PATTERN,
    result=PATTERN,  # its category, and the traits that it gains and loses against the head
    classes="i8",  # the mask that the checks ADD_CLASSES and SET_CLASSES use
    check="i4",  # one of those in masks.py
    number="i2",  # by which cues know it
    case="i2",  # the keyword of the case that its right part must have, or 0
    head_is_left="?",
    cost="f4",
)

# What a phrase can be to a verb: a line of complements.txt.
SLOT = record(
    phrase=PATTERN,
    verb=PATTERN,
    key="i8",  # slots that write the same label share a key; 0 is no complement
    once="i8",  # the bit of a group of which a verb takes one phrase only, or 0
    kind="i2",  # slots of one kind share their learned costs
    case="i2",  # the keyword of the case by which its head lemma is judged, or 0
    agrees="?",  # the masks of the phrase and the verb must meet
    before="f4",
    after="f4",
    kept="f4",
    climb="f4",
    chance="f4",
)

# A word in a clause.
MEMBER = record(
    traits="i8",  # they are added to those of the word's items
    mask="i8",  # it narrows the masks of those that share a bit with it
    word="i4",
    token="i4",  # its place in the text
    clause="i4",  # the token that starts its clause
    piece_size="i4",  # in words, from here to the end of its piece
    keyword="i2",  # it overrules that of the word's items, unless it is 0
    looseness="i1",  # why that piece may be left out of the clause, or 0
    is_verb="?",  # it is taken for the finite verb
)

# A phrase in a reading.
PHRASE = record(
    marker="i4",
    lemma="i4",
    cost="f4",  # its own and its slot's
    slot="i2",
    start="i1",  # its first word in the clause
    end="i1",  # the word after its last
)


class Lexicon(NamedTuple):
    words: np.ndarray  # of WORD
    items: np.ndarray  # of ITEM


class Grammar(NamedTuple):
    rules: np.ndarray  # of RULE; those that start with category a run from left_index[a] to left_index[a + 1]
    left_index: np.ndarray
    pair_index: np.ndarray  # among those, the rules of one part come first, and end at pair_index[a]
    by_right: np.ndarray  # the rules' places; those that end with a run from right_index[a] to right_index[a + 1]
    right_index: np.ndarray
    slots: np.ndarray  # of SLOT; those for category a run from slot_index[a] to slot_index[a + 1]
    slot_index: np.ndarray
    marker_trait: int  # a left part that has it becomes the marker of the whole phrase
    infinitive_keyword: int  # by which the affinities for an infinitive are found
    reflexive_keyword: int  # and those for się


@step
def fetch_ahead(members: np.ndarray, start: int, end: int, lexicon: Lexicon) -> None:
    """A large vocabulary is not in the processor's cache, and waiting for it would take longer than parsing."""
    for i in range(start, min(end, len(members) - 2 * AHEAD)):
        prefetch(lexicon.words, members[i + 2 * AHEAD].word)
        first = lexicon.words[members[i + AHEAD].word].first
        prefetch(lexicon.items, first)
        prefetch(lexicon.items, first + 1)
