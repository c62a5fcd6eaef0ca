"""Things that are no words, and so no phrases: addresses, mentions, emoji, fillers, note marks, numbers of items."""

from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.parsers.polish.token_stream import Stream

_REST = r"""(?:[^\s"”»)]*[^\s"”»).,;:!?…])?"""  # of an address; the sentence's own marks are no part of it
_END = r"(?-u:\b)"
_SITE = rf"(?:https?://|www\.){_REST}|[a-zA-Z0-9][a-zA-Z0-9.-]*\.(?:pl|com|org|net|eu|info|edu|gov){_END}(?:/{_REST})?"
_NAME = rf"{_SITE}|[a-zA-Z0-9._+-]+@[a-zA-Z0-9.-]*[a-z]|[@#][\p{{L}}\d_]+"  # they may stand where a phrase would
_SMILE = (
    rf"[:;=]-?(?:[()*]+|[DPp]+{_END}|/+)|<3+{_END}|\^_*\^|[\p{{Extended_Pictographic}}\p{{Regional_Indicator}}--©®™]"
)
_NOTE = r"\[(?:\d{1,3}(?:[,–-]\d{1,3})*|[a-z])\]"  # [12]
NONWORD = f"{_NAME}|{_SMILE}|{_NOTE}"  # none has a space in it
_FILLER = "^(?i)(y{2,}m*|e{2,}m*|ym+|em{2,}|m{3,}|h+m+|mhm+|x+d+)$"

_token = pl.col("token")
_is_smile = _token.str.contains(f"^(?:{_SMILE})$")
_is_name = _token.str.contains(f"^(?:{_NAME})$")
_is_filler = _token.str.contains(_FILLER)
_FACTS = {
    "nonword": _is_smile | _is_name | _is_filler | _token.str.contains(f"^{_NOTE}$"),
    "name": _is_name,
    "may_end": _is_smile | _is_name | _is_filler,
    "filler": _is_filler,
    "ellipsis": _token.is_in(["...", "..", "…"]),
    "label": _token.str.contains(r"^(\d{1,3}|[a-z])$"),
    "bracket": _token == ")",
    "lists": _token.is_in([":", ";"]),
}


def find_facts(spellings: pl.Series) -> dict[str, np.ndarray]:
    """Of each distinct match. Most are plain words, which one quick test passes over."""
    odd = spellings.str.contains("[^a-zA-ZąćęłńóśźżŁŚŻ]|^.$|^[yemhxdYEMHXD]+$").arg_true().to_numpy()
    facts = {name: np.zeros(len(spellings), bool) for name in _FACTS}
    for column in spellings[odd].to_frame("token").select(**_FACTS):
        facts[column.name][odd] = column.to_numpy()
    return facts


class Gaps(NamedTuple):
    """Where some were dropped. Both are places among the matches, of the word that follows."""

    sentence_starts: np.ndarray  # Podlała róże 😀 Dziadek tęsknił
    holes: np.ndarray  # Dziękuję @sowa za pomoc


def _find_item_labels(stream: Stream) -> np.ndarray:
    """Both tokens of 2) or b), where an item of a list starts."""
    brackets = np.flatnonzero(stream.fact("bracket"))
    starts_item = ~stream.has_neighbour(brackets, -2) | stream.near(brackets, "lists", -2)
    brackets = brackets[starts_item & stream.near(brackets, "label", -1)]
    return np.append(brackets - 1, brackets)


def _find_pauses(stream: Stream, fillers: np.ndarray) -> np.ndarray:
    """The marks that belong to fillers: Czekam... yy... na list. Czekam, yy, na list."""
    has_commas = stream.near(fillers, "comma", -1) & stream.near(fillers, "comma", 1)
    return np.concatenate([fillers[has_commas | stream.near(fillers, "ellipsis", side)] + side for side in (-1, 1)])


def drop(stream: Stream) -> Gaps:
    """Take them out of the stream."""
    found = np.flatnonzero(stream.fact("nonword"))
    labels = _find_item_labels(stream)
    if not len(found) and not len(labels):
        return Gaps(found, found)
    pauses = _find_pauses(stream, found[stream.near(found, "filler")])
    enders, names = (stream.places[found[stream.near(found, kind)]] for kind in ("may_end", "name"))
    stream.keep(~stream.mark(np.concatenate([found, labels, pauses])))

    def find_next(places: np.ndarray) -> np.ndarray:
        """The token after each of some places, if a word or a comma of its paragraph stood before."""
        tokens = np.searchsorted(stream.places, places)
        tokens = tokens[tokens < len(stream.places)]
        return tokens[stream.near(tokens, "word", -1) | stream.near(tokens, "comma", -1)]

    starts, holes = find_next(enders), find_next(names)
    starts = starts[stream.near(starts, "capital") & stream.near(starts, "word", -1)]
    goes_on = (stream.near(holes, "word") & ~stream.near(holes, "capital")) | stream.near(holes, "comma")
    return Gaps(stream.places[starts], stream.places[holes[goes_on]])
