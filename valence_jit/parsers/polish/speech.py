"""The verbs that report direct speech. What is said is their complement, though it lies outside their clause."""

import numpy as np
import polars as pl

from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.tokens import Matches, Tokens
from valence_jit.parsers.polish.vocabulary import Text
from valence_jit.tables import numbering

REACH = 12  # tokens from a verb to the colon with which it announces speech, at most
_DASH = "^[—–-]"
_QUOTE = '^[„“"«»]'


def _fit(distinct: pl.Series, numbers: np.ndarray, pattern: str) -> np.ndarray:
    used, places = numbering.compact(numbers)
    return distinct[used].str.contains(pattern).to_numpy()[places]


def _is_written(matches: Matches, places: np.ndarray, pattern: str) -> np.ndarray:
    return _fit(matches.distinct, matches.codes.take(places, mode="clip"), pattern)


def _follow_speech(tokens: Tokens, verbs: np.ndarray) -> np.ndarray:
    """— Idę — rzekł Jan. „Kto tam?” — spytała. But in Kto ma — płaci, nothing shows that anyone speaks."""
    verbs = verbs[(verbs > 0) & _fit(tokens.types, tokens.numbers[verbs - 1], _DASH)]
    verbs = verbs[_fit(tokens.types, tokens.numbers[verbs], r"^\p{Ll}")]
    matches, paragraph = tokens.matches, tokens.matches.paragraph
    places = tokens.places[verbs]
    first = np.searchsorted(paragraph, paragraph[places])
    is_dialogue = _is_written(matches, first, f"{_DASH}|{_QUOTE}") | _is_written(
        matches, places - 2, f"^[!?…]|{_QUOTE}"
    )
    return verbs[is_dialogue & (places - first > 1)]


def _announce_speech(tokens: Tokens, verbs: np.ndarray, text: Text) -> np.ndarray:
    """Jan rzekł: „Idę”. A list goes on in lower case: Kupił: chleb i ser."""
    matches, paragraph = tokens.matches, tokens.matches.paragraph
    colons = np.flatnonzero((tokens.types == ":").to_numpy()[tokens.numbers])
    places = tokens.places[colons]
    ends_paragraph = np.append(paragraph, -1)[places + 1] != paragraph[places]
    colons = colons[ends_paragraph | _is_written(matches, places + 1, rf"{_DASH}|{_QUOTE}|^\p{{Lu}}")]
    colons = colons[colons > verbs[0]]
    last_verbs = verbs[np.searchsorted(verbs, colons) - 1]
    between = np.minimum(last_verbs[:, None] + np.arange(REACH), colons[:, None] - 1)
    has_break = (text.words["traits"][text.numbers[between]] & t.BREAK).any(axis=1)
    is_near = (colons - last_verbs <= REACH) & ~has_break
    return last_verbs[is_near & (tokens.sentence[colons] == tokens.sentence[last_verbs])]


def find_reporting_verbs(tokens: Tokens, verbs: np.ndarray, text: Text) -> np.ndarray:
    """Some of the `verbs`, which are places in the text, in order."""
    if not len(verbs):
        return verbs
    return np.union1d(_follow_speech(tokens, verbs), _announce_speech(tokens, verbs, text))
