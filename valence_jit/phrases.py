"""The `phrases` of a table of parses, as numbers. Each distinct reading, and each distinct phrase, is read once."""

import numpy as np
import polars as pl

from valence_jit import frames, numbering
from valence_jit.polish.words import WORDS

# The only arguments that the rules of reduction add, remove or look for. A core is a set of them, a bit for each.
CORE = ("np(acc)", "np(gen)", "np(inst)", frames.SUBJECT, "sie")
_TIMES, _PRONOUNS = WORDS["lemmas"]["time"].split(), ["to", "co", "nic"]
HEADS = frozenset(_TIMES + _PRONOUNS)  # the only head lemmas that make a difference
_TIME = rf"^np\((acc|gen|inst)\):({'|'.join(_TIMES)})$"
_PRONOUN = rf"^np\(\w+\):({'|'.join(_PRONOUNS)})$"


def parted(cells: pl.Series) -> pl.Series:
    """The list of phrases in each cell. Any space parts them, a no-break one too."""
    return cells.str.replace_all(r"[^\S ]", " ").str.split(" ")


class Phrases:
    """For each row: its `core`, the core of its phrases of time as `times`, and whether it has a `pronoun`."""

    def __init__(self, cells: pl.Series) -> None:
        self._reading, readings = numbering.codes(cells)
        lists = parted(readings)
        sizes = lists.list.len().to_numpy().astype(np.int64)
        phrase, phrases = numbering.codes(lists.explode())
        labels = phrases.str.replace(":.*", "")
        self._labels = pl.concat([labels, pl.Series([*CORE, frames.EMPTY])]).unique().sort()
        label = self._labels.search_sorted(labels).to_numpy()
        self._core = self._labels.search_sorted(pl.Series(CORE)).to_numpy()
        bits = (label[:, None] == self._core) @ (1 << np.arange(len(CORE)))
        time, pronoun = (phrases.str.contains(pattern).to_numpy() for pattern in (_TIME, _PRONOUN))
        self.core, self.times, self.pronoun = (
            np.bitwise_or.reduceat(fact.astype(np.uint8)[phrase], np.cumsum(sizes) - sizes)[self._reading]
            for fact in (bits * ~time, bits * time, pronoun)
        )
        other = ((bits == 0) & ~labels.is_in(["", frames.EMPTY]).to_numpy())[phrase]
        self._others = label[phrase[other]]
        self._starts = np.append(0, np.cumsum(other)[np.cumsum(sizes) - 1])

    def frames(self, rows: np.ndarray, cores: np.ndarray) -> tuple[np.ndarray, pl.Series]:
        """The frames that these rows make with new cores: as numbers in alphabetical order, and each number's name."""
        distinct, number = numbering.compact(self._reading[rows] << len(CORE) | cores)
        reading, width = distinct >> len(CORE), len(self._labels)
        sizes = np.diff(self._starts)[reading]
        others = self._others[numbering.spans(self._starts[reading], sizes)]
        owner, bit = np.nonzero(distinct[:, None] >> np.arange(len(CORE)) & 1)
        pairs = np.concatenate(
            [np.repeat(np.arange(len(sizes)), sizes) * width + others, owner * width + self._core[bit]]
        )
        pairs.sort()
        owner, label = np.divmod(pairs[numbering.starts(pairs)[:-1]], width)
        parts = pl.DataFrame({"owner": owner, "label": self._labels.gather(label)}).set_sorted("owner")
        joined = parts.group_by("owner", maintain_order=True).agg(pl.col("label").str.join(","))
        spelled = pl.Series([frames.EMPTY]).new_from_index(0, len(sizes)).scatter(joined["owner"], joined["label"])
        rank, names = numbering.ranks(*numbering.codes(spelled))
        return rank[number], names
