"""The `phrases` of a table of parses, as numbers. Each distinct reading, and each distinct phrase, is read once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.languages.language import Language
from valence_jit.tables import frames, numbering, wordlists

# The only arguments that the rules of reduction add, remove or look for. A set of them has a bit for each.
RULED = ("np(acc)", "np(gen)", "np(inst)", frames.SUBJECT, "sie")
# The only head lemmas that make a difference.
HEADS = frozenset(lemma for each in languages.KNOWN for lemma in (*each.adjunct_nouns, *each.vague_pronouns))
_OTHER_SPACE = r"[^\S ]"


class Facts(NamedTuple):
    """For each row."""

    ruled: np.ndarray  # its RULED arguments, but for phrases of time
    times: np.ndarray  # those of its phrases of time
    has_vague_pronoun: np.ndarray


def split(cells: pl.Series) -> wordlists.Lists:
    """The phrases of each cell. Any space parts them, a no-break one too."""
    listed = wordlists.split(cells)
    if listed.words.str.contains(_OTHER_SPACE).any():  # the distinct phrases are far less to search
        return wordlists.split(cells.str.replace_all(_OTHER_SPACE, " "))
    return listed


class Phrases:
    def __init__(self, readings: pl.Series, reading_of_row: np.ndarray) -> None:
        """Each row is one of the distinct `readings`, and each member of a reading is one of the distinct phrases."""
        self._reading = reading_of_row
        self._members, self._phrases, sizes = split(readings)
        self._first_members = np.cumsum(sizes) - sizes

        # Labels are numbered in alphabetical order. A phrase's label is one of RULED, or else some other.
        labels = self._phrases.str.replace(":.*", "")
        self._labels = pl.concat([labels, pl.Series([*RULED, frames.EMPTY])]).unique().sort()
        label_of_phrase = self._labels.search_sorted(labels).to_numpy()
        self._ruled = self._labels.search_sorted(pl.Series(RULED)).to_numpy()
        self._bits = (label_of_phrase[:, None] == self._ruled) @ (1 << np.arange(len(RULED)))  # of each phrase

        # The other labels, reading after reading, and how many each reading has.
        is_blank = labels.is_in(["", frames.EMPTY]).to_numpy()
        is_other = ((self._bits == 0) & ~is_blank)[self._members]
        self._others = label_of_phrase[self._members[is_other]]
        self._other_counts = np.add.reduceat(is_other, self._first_members, dtype=np.int64)

        # Readings of one kind have the same other labels, so one of them can stand for all.
        hashes = np.add.reduceat(labels.hash().to_numpy()[self._members] * is_other, self._first_members)
        self._kind, kinds = numbering.codes(pl.Series(hashes))
        self._reading_of_kind = np.empty(len(kinds), np.int64)
        self._reading_of_kind[self._kind] = np.arange(len(readings))

    def _gather(self, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """For some rows, the union of a value of each distinct phrase."""
        by_reading = np.bitwise_or.reduceat(values.astype(np.uint8)[self._members], self._first_members)
        return by_reading[self._reading[rows]]

    def _has_head(self, labels: str, lemmas: Sequence[str]) -> np.ndarray:
        heads = self._phrases.str.extract(rf"^np\((?:{labels})\):(.*)$")
        return heads.is_in(list(lemmas)).fill_null(False).to_numpy()

    def describe(self, known: Sequence[Language], language_numbers: np.ndarray) -> Facts:
        """Each row is looked at by the rules of its own language, which it has by its number in `known`."""
        facts = Facts(*np.zeros((len(Facts._fields), len(language_numbers)), np.uint8))
        for number, language in enumerate(known):
            rows = np.flatnonzero(language_numbers == number)
            is_time = self._has_head("acc|gen|inst", language.adjunct_nouns)
            facts.ruled[rows] = self._gather(np.where(is_time, 0, self._bits), rows)
            facts.times[rows] = self._gather(np.where(is_time, self._bits, 0), rows)
            facts.has_vague_pronoun[rows] = self._gather(self._has_head(r"\w+", language.vague_pronouns), rows)
        return facts

    def _list_arguments(self, readings: np.ndarray, ruled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The arguments of readings that get new RULED ones: pairs of a place in `readings` and a label, sorted."""
        other_owners = np.repeat(np.arange(len(readings)), self._other_counts[readings])
        other_labels = self._others[numbering.find_members(self._other_counts, readings)]
        ruled_owners, bits = np.nonzero((ruled[:, None] >> np.arange(len(RULED))) & 1)
        width = len(self._labels)  # a pair is one number, which sorts faster
        pairs = np.concatenate([other_owners * width + other_labels, ruled_owners * width + self._ruled[bits]])
        pairs.sort()
        return np.divmod(pairs[numbering.starts(pairs)[:-1]], width)

    def make_frames(self, rows: np.ndarray, ruled: np.ndarray) -> tuple[np.ndarray, pl.Series]:
        """The frames of rows that get new RULED arguments: as numbers in alphabetical order, and each number's name."""
        distinct, numbers = numbering.compact((self._kind[self._reading[rows]] << len(RULED)) | ruled)
        owners, labels = self._list_arguments(self._reading_of_kind[distinct >> len(RULED)], distinct)
        cells = wordlists.join(labels, self._labels, owners, ",")
        cells = wordlists.fill_cells(cells, owners, len(distinct), frames.EMPTY)
        ranks, names = numbering.ranks(*numbering.codes(cells))
        return ranks[numbers], names
