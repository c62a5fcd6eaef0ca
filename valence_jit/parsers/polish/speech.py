"""Verbs whose complement lies outside their clause: those that report direct speech, and those before a list."""

import numpy as np
import polars as pl

from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.tokens import Tokens
from valence_jit.parsers.polish.vocabulary import Text
from valence_jit.tables import numbering

REACH = 12  # tokens from a verb to the colon with which it announces speech, at most
SHOWN = 5  # matches by which the start of a stretch is judged
_DASH = "[—–-]"
_QUOTE = '[„“"«»]'
# These patterns are for matches with a space after each.
_OPENERS = f"((?:{_DASH}+|{_QUOTE}) )"
_LABEL = r"(\d+ ([a-z] )?[.)]|[a-z] \)|[IVX]+ [.)]|\p{Lu}\p{L}* (\. )?\d)"  # 2. or b) or II. or Art. 5 or Rozdział 2
_ITEM = f"^{_OPENERS}*{_LABEL}"
_SPEECH = rf"^{_OPENERS}+([….]+ |(\( )?\p{{Lu}})"


def _spell_starts(tokens: Tokens, places: np.ndarray) -> pl.Series:
    """The first few matches from each place on."""
    matches = tokens.matches
    columns = {str(i): matches.spell((places + i).clip(max=len(matches.codes) - 1)) for i in range(SHOWN)}
    return pl.DataFrame(columns).select(pl.concat_str(pl.all(), separator=" ") + " ").to_series()


def _follow_speech(tokens: Tokens, verbs: np.ndarray) -> np.ndarray:
    """— Idę — rzekł Jan. „Kto tam?” — spytała. But in Kto ma — płaci, nothing shows that anyone speaks."""
    verbs = verbs[(verbs > 0) & tokens.fit(verbs - 1, f"^{_DASH}")]
    verbs = verbs[tokens.fit(verbs, r"^\p{Ll}")]
    matches, paragraph = tokens.matches, tokens.matches.paragraph
    places = tokens.places[verbs]
    first = np.searchsorted(paragraph, paragraph[places])
    start = _spell_starts(tokens, first)
    is_opened = start.str.contains(f"^{_OPENERS}").to_numpy()
    is_opened = is_opened | tokens.fit(np.searchsorted(tokens.places, first), f"^{_DASH}")  # after a mention
    before_dash = matches.spell((places - 2).clip(0))
    is_item = start.str.contains(_ITEM) | before_dash.is_in([";", ":"])  # - prowadzi ewidencję; - wydaje decyzje
    is_dialogue = (is_opened & ~is_item.to_numpy()) | before_dash.str.contains(f"^[!?…]|^{_QUOTE}").to_numpy()
    return verbs[is_dialogue & (places - first > 1)]


def _read_colons(
    tokens: Tokens, colons: np.ndarray, verbs: np.ndarray, text: Text, leans: pl.Series | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each colon, whether it is followed by speech, by the items of a list, or by phrases with no verb.

    Speech has a dash or a quote, or else a capital and a sign that someone speaks: Rzekł: Idę. Spytał: Kto tam?
    """
    paragraph = np.append(tokens.matches.paragraph, -1)
    places = tokens.places[colons]
    following = paragraph[places + 1]
    is_last = following != paragraph[places]
    has_sequel = ~is_last | ((following >= 0) if leans is None else np.append(leans.to_numpy(), False)[following])
    start = _spell_starts(tokens, places + 1)
    is_item = start.str.contains(_ITEM).to_numpy()
    is_opened = np.where(is_last, start.str.contains(_SPEECH), start.str.contains(rf"^{_OPENERS}+[\p{{L}}….]"))

    ends = tokens.starts[tokens.sentence.take(colons + 1, mode="clip") + 1]  # of the sentence that follows
    sizes = ends - colons - 1
    traits = text.words["traits"][text.numbers[numbering.spans(colons + 1, sizes)]]
    is_personal = np.bincount(np.repeat(np.arange(len(colons)), sizes), traits & t.PERSONAL != 0, len(colons)) > 0
    is_exclaimed = tokens.fit(ends - 1, r"^([!?…]|\.\.)")
    is_spoken = start.str.contains(r"^\p{Lu}").to_numpy() & (is_personal | is_exclaimed)

    is_speech = has_sequel & ~is_item & (is_opened | is_spoken)
    has_verb = np.searchsorted(verbs, ends) > np.searchsorted(verbs, colons)
    may_be_complement = ~has_verb | ~start.str.contains(r"^\p{Ll}").to_numpy()
    return is_speech, ~is_speech & (is_last | is_item), ~is_speech & may_be_complement


def sort_verbs(tokens: Tokens, verbs: np.ndarray, text: Text, leans: pl.Series | None) -> tuple[np.ndarray, np.ndarray]:
    """Of the `verbs`, which are tokens in order: those that report speech, and those that a list may complete.

    Wniosek zawiera: 1) nazwę, 2) adres. Any verb before such items may be the one that takes them.
    Kupił: chleb i ser. Here it is the last.
    """
    if not len(verbs):
        return verbs, verbs
    colons = tokens.find(tokens.types == ":")
    after_last = np.searchsorted(verbs, colons)
    first = np.searchsorted(verbs, tokens.starts[tokens.sentence[colons]])
    colons, first, after_last = (each[first < after_last] for each in (colons, first, after_last))
    is_speech, has_items, has_phrases = _read_colons(tokens, colons, verbs, text, leans)

    last_verbs = verbs[after_last - 1]
    between = np.minimum(last_verbs[:, None] + np.arange(REACH), colons[:, None] - 1)
    has_break = (text.words["traits"][text.numbers[between]] & t.BREAK).any(axis=1)
    is_near = (colons - last_verbs <= REACH) & ~has_break
    reporting = np.union1d(_follow_speech(tokens, verbs), last_verbs[is_near & is_speech])
    before_items = verbs[numbering.spans(first[has_items], (after_last - first)[has_items])]
    return reporting, np.setdiff1d(np.append(before_items, last_verbs[is_near & has_phrases]), reporting)
