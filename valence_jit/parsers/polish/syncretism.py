"""Which noun phrases could be in another case, by their form alone: psa is a genitive and an accusative."""

import numpy as np

from valence_jit.parsers.polish import grammar
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.vocabulary import Text
from valence_jit.parsers.protocol import OBJECTS
from valence_jit.tables import numbering


def _find_head_masks(text: Text, words: np.ndarray, lemmas: np.ndarray) -> np.ndarray:
    """The cases that each word can have as a form of its lemma; 0 if it is none."""
    pair, (words, lemmas) = numbering.combinations([words, lemmas], [len(text.words), len(text.lemmas)])
    first, last = text.words["first"][words], text.words["last"][words]
    items = numbering.spans(first, last - first)
    is_own = (text.items["lemma"][items] == np.repeat(lemmas, last - first)) & (
        text.items["traits"][items] & t.FINITE == 0
    )
    return np.bitwise_or.reduceat(text.items["mask"][items] * is_own, np.cumsum(last - first) - (last - first))[pair]


def find_unclear(text: Text, phrases: np.ndarray, labels: list[str], first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """For each phrase, the bit of its label among OBJECTS, unless its form rules the others out.

    Its tokens are `first` to `last`. The form is that of its head and the adjectives before: te możliwości is clear.
    """
    kinds = np.array([OBJECTS.index(label) if label in OBJECTS else -1 for label in labels])[phrases["slot"]]
    found = np.zeros(len(phrases), np.uint8)
    objects = np.flatnonzero(kinds >= 0)
    if not len(objects):
        return found
    sizes = (last[objects] - first[objects] + 1).clip(1)
    starts = np.cumsum(sizes) - sizes
    words = text.numbers[numbering.spans(first[objects], sizes)]
    as_head = _find_head_masks(text, words, np.repeat(phrases["lemma"][objects], sizes))
    place = np.arange(len(words))
    head = np.repeat(np.minimum.reduceat(np.where(as_head != 0, place, len(words)), starts), sizes)
    agrees = (place < head) & (text.words["traits"][words] & t.ADJECTIVE != 0)
    likely = text.words["other_mask"][words]  # in any lemma: zajęcia is a plural noun, and a genitive of zajęcie
    masks = np.select([place == head, agrees], [as_head | likely, likely], -1)
    mask = np.bitwise_and.reduceat(masks, starts)
    cases = sum((mask & grammar.agreement([label[3:-1]]) != 0) << i for i, label in enumerate(OBJECTS))
    own = 1 << kinds[objects]
    found[objects] = own * (cases != own)
    return found
