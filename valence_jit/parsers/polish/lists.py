"""The items of lists, as statutes have them. `speech.py` tells a list from speech."""

import numpy as np

from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.tokens import Tokens
from valence_jit.parsers.polish.vocabulary import Text
from valence_jit.tables import numbering

LABEL = 2  # matches in the label of an item, which are no tokens: a and )


def join_first_items(tokens: Tokens, text: Text) -> Tokens:
    """Wniosek zawiera: a) nazwę firmy. The first item is read as the complement of a verb just before the colon.

    So the colon goes, unless the item has a verb of its own. `text` has the word of each type.
    """
    colons = tokens.find(tokens.types == ":")
    colons = colons[(colons > 0) & (colons + 1 < tokens.starts[tokens.sentence[colons] + 1])]
    colons = colons[tokens.places[colons + 1] - tokens.places[colons] > LABEL]
    if not len(colons):
        return tokens
    words = text.words.take(text.numbers)
    is_verb = words["traits"] & t.FINITE != 0
    before = tokens.numbers[colons - 1 - (words["traits"][tokens.numbers[colons - 1]] & t.REFLEXIVE_MARKER != 0)]
    is_lower = tokens.fit(colons + 1, r"^\p{Ll}")
    colons = colons[is_verb[before] & is_lower]
    sizes = tokens.starts[tokens.sentence[colons] + 1] - colons - 1
    is_telling = (is_verb & (words["other_mask"] == 0)) | (tokens.types == ":").to_numpy()
    in_items = is_telling[tokens.numbers[numbering.spans(colons + 1, sizes)]]
    return tokens.without(colons[np.bincount(np.repeat(np.arange(len(colons)), sizes), in_items, len(colons)) == 0])


def find_false_verbs(tokens: Tokens, verbs: np.ndarray, text: Text) -> np.ndarray:
    """An item is no sentence and needs no verb. So a word that starts one, and can be a noun, is: b) nazwę firmy."""
    verbs = verbs[(verbs > 1) & (text.words["other_mask"][text.numbers[verbs]] != 0)]
    mark = verbs - 1 - tokens.fit(verbs - 1, "^[—–-]")
    is_after_mark = tokens.fit(mark, "^[:;,]")
    verbs, mark = verbs[is_after_mark], mark[is_after_mark]
    is_set_off = (tokens.sentence[mark] != tokens.sentence[verbs]) | (
        tokens.places[verbs] - tokens.places[mark] > LABEL
    )
    return verbs[is_set_off & tokens.fit(verbs, r"^\p{Ll}")]
