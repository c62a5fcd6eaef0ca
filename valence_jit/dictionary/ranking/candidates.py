"""The candidate frames of each verb, and the statistics from which their features are made."""

import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from valence_jit import languages
from valence_jit.dictionary import Section
from valence_jit.dictionary.ranking import analogy, arguments, features, meanings, relatives
from valence_jit.dictionary.ranking.features import ARGUMENTS, FOLDS, TINY, TRUSTED
from valence_jit.dictionary.ranking.synonyms import Synonyms
from valence_jit.kernels.dictionary.support import MOST_CORE_ARGUMENTS
from valence_jit.tables import frames, numbering, signs

COMMONEST = 20  # gold frames that are candidates for every verb
PROFILE = 40  # commonest arguments by which verbs are compared
PROFILE_BESIDE = 30  # and beside a core argument
PROPOSED_BY_SPELLING = 0.1  # of a vote makes a frame a candidate
PROPOSED_BY_MEANING = 0.2
SHARED_START, SHARED_END = 2, 4  # letters that make two verbs relatives
UNJUDGED = 0.5  # the chance of an argument that is too rare to be judged alone
Proposed = tuple[np.ndarray, np.ndarray]  # places among some target verbs, and a frame for each


def fold(verb: str) -> int:
    return zlib.crc32(verb.encode() + b"x") % FOLDS


def _pack(listed: list[str], bits: dict[str, int]) -> np.ndarray:
    """The mask of each frame."""
    members = frames.by_argument(pl.DataFrame({"frame": listed}, {"frame": pl.String}).with_row_index("row"))
    bit = members["argument"].replace_strict(bits, default=1 << ARGUMENTS, return_dtype=pl.Int64)
    masks = np.zeros(len(listed), np.int64)
    np.bitwise_or.at(masks, members["row"].to_numpy(), bit.to_numpy())
    return masks


def _unpack(masks: np.ndarray) -> np.ndarray:
    """Frames by arguments."""
    octets = masks.astype("<i8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=ARGUMENTS + 1, bitorder="little").view(bool)


class Found(NamedTuple):
    """Candidates by their numbers."""

    verb: np.ndarray
    frame: np.ndarray
    voters: dict[str, csr_array]  # for each kind of relative, how much each verb counts for each other
    odds: analogy.Odds | None  # None if the model has no networks

    def keep(self, wanted: np.ndarray) -> "Found":
        return self._replace(verb=self.verb[wanted], frame=self.frame[wanted])


class Candidates:
    """A corpus and maybe gold entries, as matrices of verbs by frames."""

    def __init__(
        self, dictionary: pl.DataFrame, learned: Section, entries: pl.DataFrame | None, sums: pl.DataFrame
    ) -> None:
        """`sums` has the signs, as `signs.count` gives them."""
        self.verbs = dictionary["verb"].unique().sort().to_list()
        if entries is not None:
            self.verbs += sorted(set(entries["verb"]) - set(self.verbs))
        self.folds = np.array([fold(verb) for verb in self.verbs], np.int64)
        gold_frames = learned["frames"] if entries is None else entries["frame"]
        self.frames = sorted({*dictionary["frame"].unique().to_list(), *gold_frames})

        # A frame is a mask, with a bit for each of the commonest arguments and one more for all the rest.
        bits = {argument: 1 << i for i, argument in enumerate(learned["arguments"][:ARGUMENTS])}
        self.arguments = [*bits, *[""] * (ARGUMENTS + 1 - len(bits))]
        self.masks = _pack(self.frames, bits)
        self.core = sum(bits.get(argument, 0) for argument in set(learned["core"][:MOST_CORE_ARGUMENTS]))
        self.is_core = (self.core >> np.arange(ARGUMENTS + 1)) & 1 == 1
        self.members = _unpack(self.masks)
        self.membership = csr_array(self.members).astype(float)  # for products: there may be a million frames

        # The clauses of each verb: by frames, in all, and by arguments.
        self.counts = self.matrix(dictionary)
        self.totals = self.counts.sum(1)
        self.argument_counts = (self.counts @ self.membership).toarray()
        self.shares = csr_array(self.counts / (self.totals[:, None] + TINY))
        self.argument_shares = (self.shares @ self.membership).toarray()

        # The same shares for a typical verb.
        self.trust = self.totals / (self.totals + TRUSTED)
        self.usual = self.trust @ self.shares / (self.trust.sum() + TINY)
        self.usual_arguments = self.usual @ self.membership

        self.signs, self.has_signs = self._tabulate_signs(sums)

        # The gold, and the numbers of its verbs.
        self.entries = None if entries is None else self.matrix(entries.with_columns(count=1))
        self.listed = np.empty(0, np.int64) if self.entries is None else np.flatnonzero(self.entries.sum(1))
        self.priors = self._find_priors(learned)

        self._synonyms = None
        if self.entries is not None and meanings.KEY in learned:
            vectors = meanings.tabulate(learned[meanings.KEY], self.verbs)
            self._synonyms = Synonyms(vectors, self._profiles, self.listed, self.totals)
        self._analogy = analogy.Analogy(self, learned[analogy.KEY]) if analogy.KEY in learned else None

    def _find_priors(self, learned: Section) -> np.ndarray:
        """Folds by frames: the share of the gold verbs in the other folds that have the frame."""
        if self.entries is None:
            shares = [learned["frames"].get(frame, 0.0) for frame in self.frames]
            return np.broadcast_to(shares, (FOLDS, len(self.frames)))
        others = [self.listed[self.folds[self.listed] != own] for own in range(FOLDS)]
        return np.array([self.entries[verbs].sum(0) / max(len(verbs), 1) for verbs in others])

    def _tabulate_signs(self, sums: pl.DataFrame) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """For each kind of sign, verbs by arguments; and which verbs have any sign of raw text.

        A sign that is about the whole verb is the same for all arguments.
        """
        with_colon = pl.col("sign").str.replace(rf"^(\w+{signs.BEFORE})", "${1}:")  # passive>adv has the kind passive>
        parts = with_colon.str.splitn(":", 2).struct
        numbers = {name: number for number, name in enumerate(self.arguments)}
        place = parts[1].replace_strict(numbers, default=ARGUMENTS, return_dtype=pl.Int64)
        rows = sums.join(pl.DataFrame({"verb": self.verbs}).with_row_index("row"), on="verb")
        sign, distinct = numbering.codes(rows["sign"])
        kinds, columns = distinct.to_frame().select(kind=parts[0], column=place)
        row, count = rows["row"].to_numpy(), rows["count"].to_numpy().astype(np.float32)
        cell = row * np.int64(ARGUMENTS + 1) + columns.to_numpy()[sign]
        tables = {}
        for kind in ("sure", *arguments.HEAD_KINDS, *signs.FORMS, *signs.OF_FORMS, signs.SPEECH, *signs.OF_TREES):
            own = np.flatnonzero((kinds == kind).to_numpy()[sign])
            tables[kind] = np.zeros((len(self.verbs), ARGUMENTS + 1), np.float32)
            if kind in (*signs.FORMS, signs.SPEECH):
                tables[kind][row[own]] = count[own, None]
            else:
                np.add.at(tables[kind].reshape(-1), cell[own], count[own])
        is_of_text = ~distinct.str.contains(f"^({'|'.join(signs.OF_TREES)}):").to_numpy()
        return tables, np.bincount(row[is_of_text[sign]], minlength=len(self.verbs)) > 0

    def count_after_forms(self, forms: Sequence[str], verbs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How often each argument follows these forms of some verbs, and how many such forms each verb has."""
        phrases = np.sum([self.signs[form + signs.BEFORE][verbs] for form in forms], 0, float)
        return phrases, np.sum([self.signs[form][verbs, 0] for form in forms], 0, float)

    def count_within(self, clauses: csr_array, wanted: np.ndarray) -> np.ndarray:
        """From verbs by frames, verbs by arguments. Only the frames that are wanted count."""
        kept = clauses.copy()
        kept.data *= wanted[kept.indices]
        kept.eliminate_zeros()
        return (kept @ self.membership).toarray()

    def matrix(self, rows: pl.DataFrame) -> csr_array:
        places = [
            rows[c].cast(pl.Enum(names)).to_physical().to_numpy()
            for c, names in (("verb", self.verbs), ("frame", self.frames))
        ]
        return csr_array((rows["count"].cast(pl.Float64).to_numpy(), places), (len(self.verbs), len(self.frames)))

    @cached_property
    def _profiles(self) -> np.ndarray:
        """The shares of a verb's arguments, overall and beside two core arguments, as a unit vector."""
        core = [i for i in range(1, ARGUMENTS) if self.core >> i & 1]
        besides = [self.count_within(self.shares, self.members[:, i])[:, :PROFILE_BESIDE] for i in core[:2]]
        roots = np.sqrt(np.hstack([self.argument_shares[:, :PROFILE], *besides]))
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

    def _weigh(self, pairs: relatives.Pairs) -> csr_array:
        """A verb is never its own relative."""
        verbs, others, weights = pairs
        counts = (verbs != others) & (weights > 0)
        a, b, weight = verbs[counts], others[counts], weights[counts]
        return csr_array((weight * relatives.closeness(self._profiles, a, b), (a, b)), (len(self.verbs),) * 2)

    @cached_property
    def partners(self) -> dict[str, csr_array]:
        """How much each of the corpus's verbs counts for each other, by their spelling and their use."""
        shown = np.flatnonzero(self.totals > 0)
        roots = [verb[::-1] for verb in self.verbs]
        return {
            "aspect": self._weigh(relatives.same_key(self._stems, shown, shown)),
            "root": self._weigh(relatives.same_start(roots, shown, shown, SHARED_END)),
        }

    def _find_voters(self, targets: np.ndarray) -> dict[str, csr_array]:
        if self.entries is None:
            return {}
        pairs = {
            "aspect": relatives.same_key(self._stems, targets, self.listed),
            "start": relatives.same_start(self.verbs, targets, self.listed, SHARED_START),
            "end": relatives.same_start([verb[::-1] for verb in self.verbs], targets, self.listed, SHARED_END),
            "use": relatives.similar_use(self._profiles, targets, self.listed),
        }
        if self._analogy:  # the language is Polish, the only one that has rules for them
            pairs["partner"] = relatives.regular_partners(self.verbs, targets, self.listed)
        voters = {name: self._weigh(found) for name, found in pairs.items()}
        return voters | ({"meaning": self._synonyms.weigh(targets)} if self._synonyms else {})

    def _propose_from_corpus(self, targets: np.ndarray) -> Iterator[Proposed]:
        """A verb's own frames, and the gold frames inside them."""
        seen = self.counts[targets]
        seen.data += 1  # a row with count 0 is a candidate too
        yield seen.nonzero()
        gold_frames, inside = self._inside
        rows, places = (seen @ inside.T).nonzero()
        shorter = gold_frames[places]
        is_in_other_folds = self.priors[self.folds[targets[rows]], shorter] > 0
        yield rows[is_in_other_folds], shorter[is_in_other_folds]

    def _propose_commonest(self, targets: np.ndarray) -> Proposed:
        """The commonest gold frames, as the other folds have them."""
        gold_frames = np.flatnonzero(self.priors.any(0))
        commonest = gold_frames[np.argsort(-self.priors[:, gold_frames], axis=1, kind="stable")[:, :COMMONEST]]
        folds = self.folds[targets]
        rows, places = np.take_along_axis(self.priors, commonest, 1)[folds].nonzero()
        return rows, commonest[folds[rows], places]

    def _propose_from_relatives(self, targets: np.ndarray, voters: dict[str, csr_array]) -> Iterator[Proposed]:
        """The entries of the verbs that are most like each in spelling and in meaning."""
        if voters:
            by_spelling = (voters["aspect"] + voters["start"])[targets] @ self.entries
            yield (by_spelling > PROPOSED_BY_SPELLING).nonzero()
        if "meaning" in voters:
            by_meaning = voters["meaning"][targets] @ self.entries
            yield (by_meaning > PROPOSED_BY_MEANING).nonzero()

    def _list_candidates(self, targets: np.ndarray, voters: dict[str, csr_array]) -> tuple[np.ndarray, np.ndarray]:
        """The distinct pairs of a verb and a frame that are proposed, in order."""
        proposed = [
            *self._propose_from_corpus(targets),
            self._propose_commonest(targets),
            *self._propose_from_relatives(targets, voters),
        ]
        codes = np.concatenate([targets[rows] * len(self.frames) + frame for rows, frame in proposed])
        codes.sort()
        return np.divmod(codes[numbering.starts(codes)[:-1]], len(self.frames))

    def find(self, verbs: Sequence[str]) -> Found:
        """The candidates of these verbs."""
        targets = np.flatnonzero(np.isin(self.verbs, verbs))
        voters = self._find_voters(targets)
        odds = self._analogy.judge(targets) if self._analogy else None
        return Found(*self._list_candidates(targets, voters), voters, odds)

    def name_frames(self, found: Found) -> pl.DataFrame:
        """`verb frame count`."""
        names = {"verb": pl.Series(self.verbs).gather(found.verb), "frame": pl.Series(self.frames).gather(found.frame)}
        counts = self.counts[found.verb, found.frame] if len(found.verb) else np.empty(0)
        return pl.DataFrame(names).with_columns(count=counts)

    def is_shown_by_passive(self, found: Found) -> np.ndarray:
        """Przekazany do sądu shows a subject, an object, and do+np(gen) beside them."""
        is_implied = np.isin(self.arguments, [frames.SUBJECT, "np(acc)"])
        follows = self.signs["passive" + signs.BEFORE] > 0
        follows[:, np.isin(self.arguments, ["sie", ""])] = False  # the rare arguments, which share a bit, have no name
        members = self.members[found.frame]
        is_transitive = members[:, is_implied].sum(1) == 2
        has_passive = self.signs["passive"][found.verb, 0] > 0
        return has_passive & is_transitive & (follows[found.verb] | is_implied).all(1, where=members)

    def name_synonyms(self, found: Found, wanted: np.ndarray) -> pl.Series:
        """For the candidates that are wanted, a training verb that is near in meaning and has the frame; else null."""
        names = pl.repeat(None, len(found.verb), dtype=pl.String, eager=True)
        if self._synonyms is None or self.entries is None:
            return names
        verbs_by_frame, rows = self.entries.T.tocsr(), np.flatnonzero(wanted)
        nearest = [
            self._synonyms.find_nearest(found.verb[row], verbs_by_frame[[found.frame[row]]].indices) for row in rows
        ]
        return names.scatter(rows, pl.Series(self.verbs).gather(pl.Series(nearest, dtype=pl.Int64)))

    def describe_frames(self, found: Found) -> dict[str, np.ndarray]:
        return features.compute(features.Rows(self, found))

    def describe_arguments(self, found: Found) -> tuple[arguments.Pairs, dict[str, np.ndarray]]:
        """The arguments that some candidates have, and their features."""
        masks = np.zeros(len(self.verbs), np.int64)
        np.bitwise_or.at(masks, found.verb, self.masks[found.frame])
        verb, argument = np.nonzero(masks[:, None] >> np.arange(ARGUMENTS) & 1)
        pairs = arguments.Pairs(self, found, verb, argument)
        return pairs, arguments.compute(pairs)

    def name_arguments(self, pairs: arguments.Pairs) -> pl.DataFrame:
        verbs, names = pl.Series(self.verbs), pl.Series(self.arguments)
        return pl.DataFrame({"verb": verbs.gather(pairs.verb), "argument": names.gather(pairs.argument)})

    def tabulate(self, verb: np.ndarray, argument: np.ndarray, chances: np.ndarray) -> np.ndarray:
        """Verbs by arguments. The rare arguments, which share a bit, are left to the trees for frames."""
        table = np.zeros((len(self.verbs), ARGUMENTS + 1), np.float32)
        table[:, ARGUMENTS] = UNJUDGED
        table[verb, argument] = chances
        return table
