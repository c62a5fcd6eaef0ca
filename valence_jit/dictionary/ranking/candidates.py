"""The candidate frames of each verb, and the statistics from which their features are made."""

import zlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from valence_jit import languages
from valence_jit.dictionary import Section
from valence_jit.dictionary.ranking import features, relatives
from valence_jit.dictionary.ranking.features import ARGUMENTS, FOLDS, TINY
from valence_jit.kernels.dictionary.support import MOST_CORE_ARGUMENTS
from valence_jit.tables import frames

COMMONEST = 20  # gold frames that are candidates for every verb


def fold(verb: str) -> int:
    return zlib.crc32(verb.encode() + b"x") % FOLDS


class Candidates:
    """A corpus and maybe gold entries, as matrices of verbs by frames."""

    def __init__(self, dictionary: pl.DataFrame, learned: Section, entries: pl.DataFrame | None) -> None:
        self.verbs = dictionary["verb"].unique().sort().to_list()
        listed = learned["frames"] if entries is None else entries["frame"]
        if entries is not None:
            self.verbs += sorted(set(entries["verb"]) - set(self.verbs))
        self.frames = sorted({*dictionary["frame"].unique(), *listed})
        bits = {argument: 1 << i for i, argument in enumerate(learned["arguments"][:ARGUMENTS])}
        self.masks = np.array(
            [sum({bits.get(a, 1 << ARGUMENTS) for a in frames.split(f)}) for f in self.frames], np.int64
        )
        self.core = sum(bits.get(argument, 0) for argument in set(learned["core"][:MOST_CORE_ARGUMENTS]))
        self.members = (self.masks[:, None] >> np.arange(ARGUMENTS + 1) & 1).astype(bool)
        self.counts = self.matrix(dictionary)
        self.totals = self.counts.sum(1)
        self.shares = csr_array(self.counts / (self.totals[:, None] + TINY))
        self.trust = self.totals / (self.totals + 30)
        self.usual = self.trust @ self.shares / (self.trust.sum() + TINY)  # the share of each frame for a typical verb
        self.folds = np.array([fold(verb) for verb in self.verbs], np.int64)
        self.entries = None if entries is None else self.matrix(entries.with_columns(count=1))
        if self.entries is None:
            self.priors = np.tile([learned["frames"].get(frame, 0.0) for frame in self.frames], (FOLDS, 1))
        else:
            self.listed = np.flatnonzero(self.entries.sum(1))
            others = [self.listed[self.folds[self.listed] != k] for k in range(FOLDS)]
            self.priors = np.array([self.entries[rows].sum(0) / max(len(rows), 1) for rows in others])

    def matrix(self, rows: pl.DataFrame) -> csr_array:
        places = [
            rows[c].cast(pl.Enum(names)).to_physical().to_numpy()
            for c, names in (("verb", self.verbs), ("frame", self.frames))
        ]
        return csr_array((rows["count"].cast(pl.Float64).to_numpy(), places), (len(self.verbs), len(self.frames)))

    @cached_property
    def _profiles(self) -> np.ndarray:
        """The shares of a verb's arguments, overall and beside two core arguments, as a unit vector."""
        besides = [self.members[:, :30] & self.members[:, [i]] for i in range(1, ARGUMENTS) if self.core >> i & 1]
        roots = np.sqrt(self.shares @ np.hstack([self.members[:, :40], *besides[:2]]).astype(float))
        roots -= self.trust @ roots / (self.trust.sum() + TINY)
        return roots / (np.linalg.norm(roots, axis=1, keepdims=True) + TINY)

    @cached_property
    def _inside(self) -> tuple[np.ndarray, csr_array]:
        """The gold frames, and for each of them the frames with the same core that contain it."""
        known = np.flatnonzero(self.priors.any(0) & (self.masks >> ARGUMENTS == 0))
        outer = [np.flatnonzero((self.masks & m == m) & ((self.masks ^ m) & self.core == 0)) for m in self.masks[known]]
        starts = np.cumsum([0, *map(len, outer)])
        inside = csr_array(
            (np.ones(starts[-1]), np.concatenate([known[:0], *outer]), starts), (len(known), len(self.frames))
        )
        return known, inside

    @cached_property
    def _stems(self) -> list[str]:
        return [languages.aspect_stem(verb) for verb in self.verbs]

    def _weights(self, pairs: relatives.Pairs) -> csr_array:
        """A verb is never its own relative."""
        a, b, weight = (column[(pairs[0] != pairs[1]) & (pairs[2] > 0)] for column in pairs)
        return csr_array((weight * relatives.closeness(self._profiles, a, b), (a, b)), (len(self.verbs),) * 2)

    def _voters(self, targets: np.ndarray) -> dict[str, csr_array]:
        if self.entries is None:
            return {}
        pairs = {
            "aspect": relatives.same_key(self._stems, targets, self.listed),
            "start": relatives.same_start(self.verbs, targets, self.listed, 2),
            "end": relatives.same_start([verb[::-1] for verb in self.verbs], targets, self.listed, 4),
            "use": relatives.similar_use(self._profiles, targets, self.listed),
        }
        return {name: self._weights(found) for name, found in pairs.items()}

    def _candidates(self, targets: np.ndarray, voters: dict[str, csr_array]) -> tuple[np.ndarray, np.ndarray]:
        """A verb's own frames, the gold frames inside them, the commonest gold frames, and its partners' entries."""
        known, inside = self._inside
        seen = self.counts[targets]
        seen.data += 1  # a row with count 0 is a candidate too
        v, k = (seen @ inside.T).nonzero()
        common = self.priors[self.folds[targets[v]], known[k]] > 0
        top = np.argsort(-self.priors, axis=1, kind="stable")[:, :COMMONEST]
        wanted = np.take_along_axis(self.priors, top, 1)[self.folds[targets]].nonzero()
        found = [
            seen.nonzero(),
            (v[common], known[k[common]]),
            (wanted[0], top[self.folds[targets[wanted[0]]], wanted[1]]),
        ]
        if voters:
            found.append(((voters["aspect"] + voters["start"])[targets] @ self.entries > 0.1).nonzero())
        codes = np.unique(np.concatenate([targets[v] * len(self.frames) + f for v, f in found]))
        return codes // len(self.frames), codes % len(self.frames)

    def rows(self, verbs: Sequence[str]) -> tuple[pl.DataFrame, dict[str, np.ndarray]]:
        """The candidates of these verbs as `verb frame count`, and their features."""
        targets = np.flatnonzero(np.isin(self.verbs, verbs))
        voters = self._voters(targets)
        verb, frame = self._candidates(targets, voters)
        rows = pl.DataFrame({"verb": pl.Series(self.verbs).gather(verb), "frame": pl.Series(self.frames).gather(frame)})
        return rows.with_columns(count=self.counts[verb, frame]), features.compute(
            features.Rows(self, verb, frame, voters)
        )
