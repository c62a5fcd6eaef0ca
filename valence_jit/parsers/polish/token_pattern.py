"""What may be a token: the pattern, and its matches in some paragraphs."""

from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.parsers.polish import nonwords, repairs
from valence_jit.tables import wordlists

_NUMBER = r"\d+(?:[.,:/–-]\d+)*(?:-\p{L}+)?"  # 3,5 and 1986–1990 and 5-letni
_WORD = r"\p{L}[\p{L}\d]*(?:[-'’]\p{L}+|-\d+)*"  # biało-czerwony, Kennedy’ego, COVID-19
DOTTED = r"(?:[a-z](?:\.[a-z]){1,3}|S\.A)(?-u:\b)"  # k.c, o.o and p.n.e, each without its last stop
_MARK = r"[.!?…]+|[—–-]+|[,;:()\[\]%„“\"«»]"
# A word with a letter that is lost or is no letter: cz(cid:281)sto, cz?sto, cz±sto.
GARBLE = r"\(cid:\d+\)|[\p{Ll}--\p{Greek}][?±¶¿³¹¼˛˙¤¨¸~^]+\p{Ll}|\p{L}[\ufffd\p{Co}˛˙]|\ufffd\p{L}|\?+\p{Ll}"
_TOKEN = rf"{nonwords.NONWORD}|\p{{L}}*(?:{GARBLE})\p{{L}}*|m\.in|{DOTTED}|{_NUMBER}|{_WORD}|{_MARK}"
# Most stretches are a word between marks. For those a small pattern finds the same sooner.
_LETTERS = "[a-zA-ZąćęłńóśźżéĆŁŚŹŻ]+"
_PLAIN = f'^[„"«(]?{_LETTERS}[.,;:!?…”"»]*$'
_PLAIN_TOKEN = f'{_LETTERS}|[.!?…]+|[,;:(„"«»]'


class Matches(NamedTuple):
    """All that the pattern of a token found, with the quotes and the stops of abbreviations, which are no tokens."""

    text: pl.Series  # the paragraphs
    distinct: pl.Series
    codes: np.ndarray  # of each match among those
    paragraph: np.ndarray  # of each match
    lone_stops: np.ndarray  # the places of the full stops that have a space before them

    def spell(self, places: np.ndarray) -> pl.Series:
        return self.distinct[self.codes[places]]


def _match_stretches(stretches: pl.Series) -> wordlists.Lists:
    is_plain = stretches.str.contains(_PLAIN) & ~stretches.str.contains("www", literal=True)
    plain, others = is_plain.arg_true(), (~is_plain).arg_true()
    found = [stretches[plain].str.extract_all(_PLAIN_TOKEN), stretches[others].str.extract_all(_TOKEN)]
    return wordlists.Lists.of(pl.concat(found)).take(pl.concat([plain, others]).arg_sort().to_numpy().astype(np.int64))


def find(paragraphs: pl.Series) -> Matches:
    """No token has a space in it. So the pattern is tried only once on each distinct stretch between two spaces."""
    text = repairs.repair(paragraphs)
    stretches = wordlists.split(text)
    found = _match_stretches(stretches.words).take(stretches.numbers)
    match_counts = np.add.reduceat(found.sizes, stretches.firsts)
    paragraph = np.repeat(np.arange(len(text), dtype=np.int32), match_counts)
    is_stop = stretches.words.str.contains(r"^\.(\s|$)").to_numpy()
    lone_stops = found.firsts[is_stop[stretches.numbers]] if is_stop.any() else np.empty(0, np.int64)
    return Matches(text, found.words, found.numbers, paragraph, lone_stops)
