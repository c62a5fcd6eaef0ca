"""What speaks for a candidate frame."""

import numpy as np
from scipy.sparse import csr_array

from valence_jit.ranking.candidates import Candidates
from valence_jit.ranking.features.registry import (
    LEAST_ARGUMENT_SHARE,
    NAMED,
    NO_SIGNS,
    PRIOR_CLAUSES,
    PRIOR_VOTES,
    Named,
    feature,
)
from valence_jit.ranking.kernels.support import Support, find_support
from valence_jit.ranking.statistics import ARGUMENTS, FOLDS, TINY, CorpusStatistics
from valence_jit.tables import frames, signs

PASSIVES = "signs:passives that show it"
PROFILED = 8  # commonest arguments whose shares with the verb are features
NO_LEAST_LIFT = 1e3  # for a frame with nothing outside its core
LEAST_SHARE, LEAST_SUPERSET_SHARE = 1e-7, 1e-6  # added to divisors


def _list_shares(support: Support) -> dict[str, np.ndarray]:
    total = support.total + TINY
    core = support.core + TINY
    return {
        "frame": support.same / total,
        "core": support.core / total,
        "supersets": support.core_supersets / total,
        "weakest": support.weakest / total,
        "frame in core": support.same / core,
        "supersets in core": support.core_supersets / core,
        "weakest in core": support.weakest_in_core / core,
    }


class Rows:
    """Pairs of a verb and a candidate frame, by their numbers in the corpus. A feature has a value for each."""

    def __init__(self, corpus: CorpusStatistics, found: Candidates) -> None:
        self.corpus = corpus
        self.verb = verb = found.verb
        self.frame = frame = found.frame
        self.voters = found.voters
        self.odds = found.odds
        self.own = self.find_support(corpus.counts, verb, frame)  # among the verb's own clauses
        self.prior = corpus.priors[corpus.folds[verb], frame]  # the share of gold verbs that have the frame
        distinct, places = np.unique(frame, return_inverse=True)
        typical = self.find_support(csr_array(corpus.usual[None]), np.zeros_like(distinct), distinct)
        self.typical_shares = {name: shares[places] for name, shares in _list_shares(typical).items()}
        self.outside_core = corpus.members[frame] & ~corpus.is_core  # rows by arguments

    def find_support(self, weights: csr_array, sets: np.ndarray, wanted: np.ndarray, toggled: int = 0) -> Support:
        """The support for each frame in its own row of a matrix, whose columns are frames.

        The arguments of the mask `toggled` are first added to the frame, or taken from it.
        """
        masks = self.corpus.masks
        starts = weights.indptr.astype(np.int64)
        return find_support(
            starts, masks[weights.indices], weights.data, sets, masks[wanted] ^ toggled, self.corpus.core
        )


@feature(Rows)
def share_clauses(rows: Rows) -> Named:
    for name, shares in _list_shares(rows.own).items():
        yield f"counts:share of {name}", shares


@feature(Rows)
def count_clauses(rows: Rows) -> Named:
    yield "counts:verb", rows.own.total
    yield "counts:frame", rows.own.same
    yield "counts:core", rows.own.core
    yield "counts:supersets", rows.own.core_supersets
    yield "counts:weakest in core", rows.own.weakest_in_core


@feature(Rows)
def relate_arguments(rows: Rows) -> Named:
    """Whether the frame's arguments go together more often than their own counts would have it."""
    own = rows.own
    yield "counts:share of any supersets", own.supersets / (own.total + TINY)
    yield "counts:share of strongest in core", own.strongest_in_core / (own.core + TINY)
    yield "counts:association", own.core_supersets * own.core / (own.weakest_in_core * own.strongest_in_core + TINY)


@feature(Rows)
def profile_verb(rows: Rows) -> Named:
    for argument in range(PROFILED):
        yield f"counts:share of argument {argument}", rows.corpus.argument_shares[rows.verb, argument]


@feature(Rows)
def lift_shares(rows: Rows) -> Named:
    for name, shares in _list_shares(rows.own).items():
        yield f"lift:{name}", shares / (rows.typical_shares[name] + LEAST_SHARE)


@feature(Rows)
def lift_arguments(rows: Rows) -> Named:
    """An adjunct is about as common with this verb as with any."""
    typical = rows.corpus.usual_arguments
    smoothed = rows.corpus.argument_shares + PRIOR_CLAUSES * typical / (rows.corpus.totals[:, None] + 1)
    lifts = (smoothed / (typical + LEAST_ARGUMENT_SHARE)).astype(np.float32)[rows.verb]
    yield "lift:least argument", np.min(lifts, 1, where=rows.outside_core, initial=NO_LEAST_LIFT)
    yield "lift:greatest argument", np.max(lifts, 1, where=rows.outside_core, initial=0)


@feature(Rows)
def describe_frame(rows: Rows) -> Named:
    yield "frame:in the gold", rows.prior
    yield "frame:gold against corpus", rows.prior / (rows.typical_shares["supersets"] + LEAST_SUPERSET_SHARE)
    yield "frame:length", np.bitwise_count(rows.corpus.masks[rows.frame])
    yield "frame:length outside the core", rows.outside_core.sum(1)
    for argument in range(NAMED):
        yield f"frame:argument {argument}", rows.corpus.members[rows.frame, argument]


def _count_votes(rows: Rows, name: str, weights: csr_array, sets: np.ndarray) -> Named:
    """`weights` says how much each verb counts in each set of voters, and `sets` gives each row's set."""
    votes = rows.find_support(weights @ rows.corpus.entries, sets, rows.frame)
    turnout = weights.sum(1)[sets]
    yield f"votes:{name} turnout", turnout
    yield f"votes:{name} for the frame", (votes.same + PRIOR_VOTES * rows.prior) / (turnout + PRIOR_VOTES)
    yield f"votes:{name} for the core", votes.core / (turnout + TINY)
    yield f"votes:{name} for the weakest", votes.weakest / (votes.total + TINY)
    yield f"votes:{name} for the weakest in core", votes.weakest_in_core / (votes.core + TINY)


@feature(Rows)
def poll_relatives(rows: Rows) -> Named:
    for name, weights in rows.voters.items():
        yield from _count_votes(rows, name, weights, rows.verb)


@feature(Rows)
def poll_prefix(rows: Rows) -> Named:
    """The voters are the gold verbs of the other folds that have the same first two letters: wy-, za-."""
    if not rows.voters:
        return
    corpus = rows.corpus
    prefixes = np.unique([verb[:2] for verb in corpus.verbs], return_inverse=True)[1]
    places, other_folds = np.nonzero(corpus.folds[corpus.listed, None] != np.arange(FOLDS))
    voters = corpus.listed[places]
    shape = (prefixes.max() + 1) * FOLDS, len(corpus.verbs)
    weights = csr_array((np.ones(len(voters)), (prefixes[voters] * FOLDS + other_folds, voters)), shape)
    yield from _count_votes(rows, "prefix", weights, (prefixes * FOLDS + corpus.folds)[rows.verb])


@feature(Rows)
def pool_partners(rows: Rows) -> Named:
    """The clauses of the aspect partner, and of the verbs with the same root: przeprosić for zaprosić."""
    corpus = rows.corpus
    trusted = csr_array(corpus.shares * corpus.trust[:, None])
    is_wanted = np.bincount(rows.verb, minlength=len(corpus.verbs)) > 0
    for name, weights in corpus.partners.items():
        support = rows.find_support(csr_array(weights * is_wanted[:, None]) @ trusted, rows.verb, rows.frame)
        shares = _list_shares(support)
        yield f"partners:{name} turnout", support.total
        for kind in ("core", "supersets", "supersets in core"):
            yield f"partners:{name} share of {kind}", shares[kind]


@feature(Rows)
def draw_analogy(rows: Rows) -> Named:
    if rows.odds:
        yield from rows.odds.describe_frames(rows.verb, rows.frame)


@feature(Rows)
def measure_variety(rows: Rows) -> Named:
    """A verb that keeps showing new frames has more that the corpus has not shown yet. One in a formula has not."""
    counts, clauses = rows.corpus.counts, rows.own.total + TINY
    yield "counts:distinct frames", (counts > 0).sum(1)[rows.verb]
    yield "counts:share of frames seen once", (counts == 1).sum(1)[rows.verb] / clauses
    yield "counts:share of the commonest frame", counts.max(1).toarray().ravel()[rows.verb] / clauses


@feature(Rows)
def read_passives(rows: Rows) -> Named:
    """Przekazany do sądu shows a subject, an object, and do+np(gen) beside them."""
    corpus = rows.corpus
    is_implied = np.isin(corpus.arguments, [frames.SUBJECT, "np(acc)"])
    passives = corpus.signs["passive"][:, :1]
    shown = np.where(is_implied, passives, corpus.signs["passive" + signs.BEFORE])
    shown[:, np.isin(corpus.arguments, ["sie", ""])] = 0  # the rare arguments, which share a bit, have no name
    members = corpus.members[rows.frame]
    is_transitive = members[:, is_implied].sum(1) == 2
    yield PASSIVES, is_transitive * shown[rows.verb].min(1, where=members, initial=passives.max())


@feature(Rows)
def ask_regular_partner(rows: Rows) -> Named:
    """Zaprosić takes what zapraszać does. Only a regular pair counts, unlike in `pool_partners`."""
    support = rows.find_support(rows.corpus.regular_partners @ rows.corpus.counts, rows.verb, rows.frame)
    yield "partners:regular count", support.same
    yield "partners:regular share of supersets", support.core_supersets / (support.total + 1)


@feature(Rows)
def doubt_subject(rows: Rows) -> Named:
    """Należało to zjawisko utrwalić: a use that is nearly always subjectless has a subject only where it is misread."""
    corpus = rows.corpus
    subject = sum(1 << place for place, name in enumerate(corpus.arguments) if name == frames.SUBJECT)
    twin = rows.find_support(corpus.counts, rows.verb, rows.frame, toggled=subject)
    yield "counts:against the other use of the subject", np.log((rows.own.same + 1) / (twin.same + 1))


@feature(Rows)
def count_confident(rows: Rows) -> Named:
    """The clauses that were surely read rightly. A frame that has only doubtful ones is often a misreading."""
    sure = rows.find_support(rows.corpus.confident, rows.verb, rows.frame)
    values = {
        "frame": sure.same,
        "supersets": sure.core_supersets,
        "share of supersets": sure.core_supersets / (sure.total + 1),
        "share of core": sure.core / (sure.total + 1),
        "supersets against picked": sure.core_supersets / (rows.own.core_supersets + 1),
    }
    for name, column in values.items():
        yield f"confident:{name}", np.where(rows.corpus.has_signs[rows.verb], column, NO_SIGNS)


@feature(Rows)
def read_places(rows: Rows) -> Named:
    for kind, shares in rows.corpus.place_shares.items():
        yield f"places:{kind}", np.where(rows.corpus.has_signs, shares, NO_SIGNS)[rows.verb]


def find_evidence(corpus: CorpusStatistics, found: Candidates, values: dict[str, np.ndarray]) -> np.ndarray:
    """Whether the corpus shows each frame, alone or inside a longer one with the same core."""
    is_listed = ~corpus.members[found.frame, ARGUMENTS]  # rare arguments share a bit, and so seem to be each other
    return (found.count_clauses(corpus) > 0) | ((values["counts:supersets"] > 0) & is_listed)


def weigh_arguments(
    corpus: CorpusStatistics, chances: np.ndarray, verb: np.ndarray, frame: np.ndarray
) -> dict[str, np.ndarray]:
    """The features that come from the first stage. `chances` is verbs by arguments."""
    row, argument = corpus.membership[frame].nonzero()
    own, is_core = chances[verb[row], argument], corpus.is_core[argument]

    def gather(operation: np.ufunc, initial: float, wanted: np.ndarray | slice) -> np.ndarray:
        found = np.full(len(verb), initial, np.float32)
        operation.at(found, row[wanted], own[wanted])
        return found

    missing = chances.T.take(verb, 1)  # arguments by rows
    missing[argument, row] = 0
    return {
        "arguments:all": gather(np.multiply, 1, slice(None)),
        "arguments:least": gather(np.minimum, 1, slice(None)),
        "arguments:least in the core": gather(np.minimum, 1, is_core),
        "arguments:least outside the core": gather(np.minimum, 1, ~is_core),
        "arguments:greatest outside the core": gather(np.maximum, 0, ~is_core),
        "arguments:greatest missing from the core": missing[corpus.is_core].max(0, initial=0),
        "arguments:greatest missing": missing[~corpus.is_core].max(0, initial=0),
        "arguments:expected number": chances.sum(1)[verb],
        # Stwierdzić, że and stwierdzić, czy: a verb that takes a statement often takes a question too.
        "arguments:statement": (chances @ np.isin(corpus.arguments, ["ZE"]))[verb],
    }
