"""Whether a word is a finite verb, in its context: Może przyjdę, but Może przyjść. Ktoś kopie ławkę, but dwie kopie.

A word's doubt is its cost as a verb less its cost as anything else. The costs of these cues are added to it; they are
learned from a tagged corpus.
"""

import numpy as np

from valence_jit.parsers.polish.kernels import masks
from valence_jit.parsers.polish.kernels import prices as p
from valence_jit.parsers.polish.kernels.prices import Prices, charge, charge_by, declare
from valence_jit.parsers.polish.kernels.records import NEVER
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.runtime.jit import kernel, prefetch, record, step

OWN_DOUBT = declare("doubt by its own size", "nothing")
PREVIOUS = declare("doubt after word", "category", "category")  # what else the word can be, and the word before it
NEXT = declare("doubt before word", "category", "category")
PREVIOUS_KEYWORD = declare("doubt after keyword", "keyword")  # nie
# If it were no verb, it could have the case and class of a neighbour: swych myśli, były premier.
AGREES_WITH_PREVIOUS = declare("doubt after word that agrees", "category", "category")
AGREES_WITH_NEXT = declare("doubt before word that agrees", "category", "category")
NEXT_CASE = declare("doubt before word in case", "category", "keyword")  # a noun often has a genitive: potrzeba rozwoju
COMPANY = declare("doubt in company", "category", "company")
KEYWORD_COMPANY = declare("doubt of keyword in company", "keyword", "company")
WIDER_COMPANY = declare("doubt in piece and sentence", "company", "company")
KEYWORD_WIDER_COMPANY = declare("doubt of keyword in sentence", "keyword", "company")
# Żal and czas are nouns more often than kopie is: Jaki żal! But: Żal mi go.
PREDICATIVE_PREVIOUS = declare("doubt of predicative after word", "category")
PREDICATIVE_NEXT = declare("doubt of predicative before word", "category")
PREDICATIVE_COMPANY = declare("doubt of predicative in company", "company")

MOST_WEIGHED = 500  # words of a sentence; each looks at all the others
AHEAD = 32  # tokens whose words are fetched from memory before they are needed

# What else stands between the same two marks of punctuation, or in the same sentence.
COMPANIES = ("nothing", "infinitive", "verb", "verb and conjunction", "auxiliary", "się", "opener")
NOTHING, INFINITIVE, VERB, JOINED_VERB, AUXILIARY, REFLEXIVE, OPENER = range(len(COMPANIES))

# A word at its place in the text. A sentence is an array of these.
TOKEN = record(
    traits="i8",  # as in WORD, and so are the next four
    other_mask="i8",
    doubt="f4",
    keyword="i2",
    category="i1",
    other_category="i1",
    word="i4",
    place="i4",  # in the text
    entry="i4",  # of its doubt, in the ledger
    is_verb="?",  # it is taken for a finite verb
    starts_piece="?",
)


@step
def _find_company(sentence: np.ndarray, i: int, bounds: int, costs: np.record) -> int:
    """Of a word, among those around it up to any that has one of the traits `bounds`."""
    start = i
    while start > 0 and not sentence[start - 1].traits & bounds:
        start -= 1
    traits = 0
    verb_traits = 0
    for other in range(start, len(sentence)):
        token = sentence[other]
        if token.traits & bounds:
            break
        if other != i:
            traits |= token.traits
            if token.doubt < costs.verb_beside_another:
                verb_traits |= token.traits
    if verb_traits & t.AUXILIARY:
        return AUXILIARY
    if verb_traits:
        return JOINED_VERB if traits & (t.COORDINATOR | t.OPENER) else VERB
    if traits & t.INFINITIVE:
        return INFINITIVE
    if traits & t.REFLEXIVE_MARKER:
        return REFLEXIVE
    return OPENER if traits & (t.SUBORDINATOR | t.RELATIVE) else NOTHING


@step
def _price_agreement(sentence: np.ndarray, i: int, words: np.ndarray, prices: Prices) -> float:
    """What the cases and classes of its neighbours say of a word."""
    word = words[sentence[i].word]
    cost = 0.0
    if i > 0:
        previous = words[sentence[i - 1].word]
        if previous.other_mask & word.other_mask:
            cost += charge(prices, AGREES_WITH_PREVIOUS, word.other_category, previous.category)
    if i + 1 < len(sentence):
        following = words[sentence[i + 1].word]
        if following.other_mask & word.other_mask:
            cost += charge(prices, AGREES_WITH_NEXT, word.other_category, following.category)
        if following.other_mask:
            cost += charge(prices, NEXT_CASE, word.other_category, masks.find_case(following.other_mask))
    return cost


@step
def _weigh_doubt(sentence: np.ndarray, i: int, words: np.ndarray, costs: np.record, prices: Prices) -> None:
    token = sentence[i]
    near = _find_company(sentence, i, t.PUNCTUATION, costs)
    far = _find_company(sentence, i, 0, costs)
    previous = sentence[i - 1].category if i else 0
    following = sentence[i + 1].category if i + 1 < len(sentence) else 0
    p.begin(prices, p.NO_ENTRY, p.NO_ENTRY)
    change = charge_by(prices, OWN_DOUBT, 0, 0, token.doubt)
    change += charge(prices, COMPANY, token.other_category, near)
    change += charge(prices, KEYWORD_COMPANY, token.keyword, near)
    change += charge(prices, WIDER_COMPANY, near, far)
    change += charge(prices, KEYWORD_WIDER_COMPANY, token.keyword, far)
    change += charge(prices, PREVIOUS, token.other_category, previous)
    change += charge(prices, PREVIOUS_KEYWORD, sentence[i - 1].keyword if i else 0, 0)
    change += charge(prices, NEXT, token.other_category, following)
    change += _price_agreement(sentence, i, words, prices)
    if token.traits & t.PREDICATIVE and token.traits & t.NOUN:
        change += charge(prices, PREDICATIVE_PREVIOUS, previous, 0)
        change += charge(prices, PREDICATIVE_NEXT, following, 0)
        change += charge(prices, PREDICATIVE_COMPANY, near, 0)
    token.doubt += change
    token.entry = p.last_entry(prices)


@kernel
def _fill_tokens(
    tokens: np.ndarray, words: np.ndarray, text: np.ndarray, starts: np.ndarray, costs: np.record, prices: Prices
) -> None:
    for place in range(len(text)):
        token = tokens[place]
        prefetch(words, text[min(place + AHEAD, len(text) - 1)])
        word = words[text[place]]
        token.word = text[place]
        token.place = place
        token.traits = word.traits
        token.other_mask = word.other_mask
        token.doubt = word.doubt
        token.keyword = word.keyword
        token.category = word.category
        token.other_category = word.other_category
    for number in range(len(starts) - 1):
        sentence = tokens[starts[number] : starts[number + 1]]
        for i in range(min(len(sentence), MOST_WEIGHED)):
            if abs(sentence[i].doubt) < NEVER / 2:
                _weigh_doubt(sentence[:MOST_WEIGHED], i, words, costs, prices)


def make_tokens(
    words: np.ndarray, text: np.ndarray, starts: np.ndarray, costs: np.record, prices: Prices
) -> np.ndarray:
    """`text` has the number in `words` of each token. Sentence i is the tokens from starts[i] to starts[i + 1]."""
    tokens = np.zeros(len(text), TOKEN)
    _fill_tokens(tokens, words, text, starts, costs, prices)
    return tokens
