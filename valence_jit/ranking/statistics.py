"""A corpus's counts and signs, and a gold's entries, as the matrices from which features are made."""

import zlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from valence_jit import languages
from valence_jit.languages import polish
from valence_jit.learning import Section
from valence_jit.ranking.kernels.support import MOST_CORE_ARGUMENTS
from valence_jit.ranking.neighbours import relatives
from valence_jit.tables import frames, numbering, signs

ARGUMENTS = 62  # that get a bit of their own; all others share the next
FOLDS = 10  # statistics of the gold leave out a verb's whole fold: trees would notice a single entry missing
TRUSTED = 30  # clauses with which a verb counts by half towards what is typical
TINY = 1e-9  # added to divisors, so that none is 0
PROFILE = 40  # commonest arguments by which verbs are compared
PROFILE_BESIDE = 30  # and beside a core argument
SHARED_START, SHARED_END = 2, 4  # letters that make two verbs relatives
UNJUDGED = 0.5  # the chance of an argument that is too rare to be judged alone
HEAD_KINDS = ("pronoun", "rare", "free", "loose", "tight", "fixed")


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


class CorpusStatistics:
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

        is_confident = sums["sign"].str.starts_with(f"{signs.CONFIDENT}:")
        self.signs, self.has_signs = self._tabulate_signs(sums.filter(~is_confident))
        confident = sums.filter(is_confident).select(
            "verb", "count", frame=pl.col("sign").str.slice(len(signs.CONFIDENT) + 1)
        )
        self.confident = self.matrix(confident.join(dictionary, on=["verb", "frame"], how="semi"))  # the sure clauses

        # The gold, and the numbers of its verbs.
        self.entries = None if entries is None else self.matrix(entries.with_columns(count=1))
        self.listed = np.empty(0, np.int64) if self.entries is None else np.flatnonzero(self.entries.sum(1))
        self.priors = self._find_priors(learned)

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
        of_verbs = (*signs.FORMS, signs.SPEECH, signs.RELATED_CLAUSES)
        for kind in ("sure", *HEAD_KINDS, *signs.CLASSES, *signs.OF_FORMS, *signs.OF_TREES, signs.RELATED, *of_verbs):
            own = np.flatnonzero((kinds == kind).to_numpy()[sign])
            tables[kind] = np.zeros((len(self.verbs), ARGUMENTS + 1), np.float32)
            if kind in of_verbs:
                tables[kind][row[own]] = count[own, None]
            else:
                np.add.at(tables[kind].reshape(-1), cell[own], count[own])
        is_of_text = ~signs.are_of_trees(distinct.to_frame()).to_numpy()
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
    def profiles(self) -> np.ndarray:
        """The shares of a verb's arguments, overall and beside two core arguments, as a unit vector."""
        core = [i for i in range(1, ARGUMENTS) if self.core >> i & 1]
        besides = [self.count_within(self.shares, self.members[:, i])[:, :PROFILE_BESIDE] for i in core[:2]]
        roots = np.sqrt(np.hstack([self.argument_shares[:, :PROFILE], *besides]))
        roots -= self.trust @ roots / (self.trust.sum() + TINY)
        return roots / (np.linalg.norm(roots, axis=1, keepdims=True) + TINY)

    @cached_property
    def place_shares(self) -> dict[str, np.ndarray]:
        """For each kind of place, the share of each verb's clauses that have such a phrase with a noun of place."""
        kinds = polish.PLACES | {"adverbs": ("adv",)}
        return {
            kind: self.signs["place"] @ np.isin(self.arguments, own) / (self.totals + 1) for kind, own in kinds.items()
        }

    @cached_property
    def stems(self) -> list[str]:
        return [languages.aspect_stem(verb) for verb in self.verbs]

    def weigh(self, pairs: relatives.Pairs) -> csr_array:
        """A verb is never its own relative."""
        verbs, others, weights = pairs
        counts = (verbs != others) & (weights > 0)
        a, b, weight = verbs[counts], others[counts], weights[counts]
        return csr_array((weight * relatives.closeness(self.profiles, a, b), (a, b)), (len(self.verbs),) * 2)

    @cached_property
    def partners(self) -> dict[str, csr_array]:
        """How much each of the corpus's verbs counts for each other, by their spelling and their use."""
        shown = np.flatnonzero(self.totals > 0)
        roots = [verb[::-1] for verb in self.verbs]
        return {
            "aspect": self.weigh(relatives.same_key(self.stems, shown, shown)),
            "root": self.weigh(relatives.same_start(roots, shown, shown, SHARED_END)),
        }

    @cached_property
    def regular_partners(self) -> csr_array:
        """Verbs by verbs: 1 for a regular aspect pair, such as zaprosić and zapraszać."""
        numbers = {verb: number for number, verb in enumerate(self.verbs)}
        pairs = [(numbers[verb], numbers[partner]) for verb, partner in languages.pair_partners(self.verbs)]
        return csr_array((np.ones(len(pairs)), np.array(pairs, np.int64).reshape(-1, 2).T), (len(self.verbs),) * 2)

    def tabulate(self, verb: np.ndarray, argument: np.ndarray, chances: np.ndarray) -> np.ndarray:
        """Verbs by arguments. The rare arguments, which share a bit, are left to the trees for frames."""
        table = np.zeros((len(self.verbs), ARGUMENTS + 1), np.float32)
        table[:, ARGUMENTS] = UNJUDGED
        table[verb, argument] = chances
        return table
