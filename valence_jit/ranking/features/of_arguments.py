"""What speaks for one argument of a verb. Arguments are judged before frames, as in the paper."""

import numpy as np
import polars as pl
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
from valence_jit.ranking.statistics import ARGUMENTS, HEAD_KINDS, TINY, CorpusStatistics
from valence_jit.tables import signs

PROFILED_ARGUMENTS = 24  # commonest arguments whose shares with the verb are features
RIVALS = {"np(acc)": "np(gen)", "np(gen)": "np(acc)"}  # cases that share many forms


class Pairs:
    """Pairs of a verb and an argument, by their numbers in the corpus. A feature has a value for each."""

    def __init__(self, corpus: CorpusStatistics, found: Candidates) -> None:
        """The arguments that some candidates have."""
        masks = np.zeros(len(corpus.verbs), np.int64)
        np.bitwise_or.at(masks, found.verb, corpus.masks[found.frame])
        verb, argument = np.nonzero(masks[:, None] >> np.arange(ARGUMENTS) & 1)
        self.corpus = corpus
        self.verbs, self.place = np.unique(verb, return_inverse=True)  # the rows of the tables below
        self.verb = verb
        self.argument = argument
        self.voters = found.voters
        self.odds = found.odds
        self.total = corpus.totals[verb]
        self.clauses = corpus.counts[self.verbs]  # by frames
        self.table = corpus.argument_counts[self.verbs]
        self.count = self.pick(self.table)
        self.typical = corpus.usual_arguments + LEAST_ARGUMENT_SHARE  # each argument's share with a typical verb

    def name(self) -> pl.DataFrame:
        verbs, names = pl.Series(self.corpus.verbs), pl.Series(self.corpus.arguments)
        return pl.DataFrame({"verb": verbs.gather(self.verb), "argument": names.gather(self.argument)})

    def pick(self, table: np.ndarray) -> np.ndarray:
        return table[self.place, self.argument]

    def count_in(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Among the verb's clauses with some frames: those with the argument, and all of them."""
        return self.pick(self.corpus.count_within(self.clauses, frames)), (self.clauses @ frames)[self.place]


@feature(Pairs)
def count_clauses(pairs: Pairs) -> Named:
    yield "counts:verb", pairs.total
    yield "counts:argument", pairs.count
    yield "counts:share", pairs.count / (pairs.total + TINY)
    for argument in range(PROFILED_ARGUMENTS):
        yield f"counts:share of argument {argument}", pairs.table[pairs.place, argument] / (pairs.total + TINY)


@feature(Pairs)
def count_beside_core(pairs: Pairs) -> Named:
    """Dziwić takes an accusative and dziwić się a dative, so each is counted alone."""
    corpus = pairs.corpus
    core = [argument for argument in range(1, ARGUMENTS) if corpus.core >> argument & 1]
    for number, other in enumerate([*core, ARGUMENTS, ARGUMENTS][:2]):
        for side, frames in (("with", corpus.members[:, other]), ("without", ~corpus.members[:, other])):
            count, total = pairs.count_in(frames)
            yield f"counts:{side} core {number}", count
            yield f"counts:share {side} core {number}", count / (total + 1)


@feature(Pairs)
def count_alone(pairs: Pairs) -> Named:
    """An adjunct comes beside the verb's arguments, and an argument often without company."""
    outside = np.bitwise_count(pairs.corpus.masks & ~pairs.corpus.core)
    count, _ = pairs.count_in(outside <= 1)
    yield "counts:share alone", count / (pairs.count + TINY)
    _, bare = pairs.count_in(outside == 0)
    yield "counts:share of bare clauses", bare / (pairs.total + TINY)


@feature(Pairs)
def lift_share(pairs: Pairs) -> Named:
    totals = pairs.corpus.totals[pairs.verbs, None]
    lifts = (pairs.table + PRIOR_CLAUSES * pairs.typical) / (totals + PRIOR_CLAUSES) / pairs.typical
    excess = (pairs.table - totals * pairs.typical) / np.sqrt(totals * pairs.typical + 1)
    yield "lift:argument", pairs.pick(lifts)
    yield "lift:excess", pairs.pick(excess)
    yield "lift:place by excess", (excess[pairs.place] > pairs.pick(excess)[:, None]).sum(1)


@feature(Pairs)
def describe_argument(pairs: Pairs) -> Named:
    yield "frame:typical share", pairs.typical[pairs.argument]
    yield "frame:argument", pairs.argument
    for argument in range(NAMED):
        yield f"frame:argument {argument}", pairs.argument == argument


@feature(Pairs)
def read_signs(pairs: Pairs) -> Named:
    """A passive participle shows an accusative. Heads that go with any verb show an adjunct: w tej chwili."""
    found = pairs.corpus.signs

    def count(kind: str) -> np.ndarray:
        return found[kind][pairs.verb, pairs.argument]

    headed = sum(count(kind) for kind in HEAD_KINDS)
    values = {kind: count(kind) / (headed + 1) for kind in HEAD_KINDS}
    values["bound heads"] = count("tight") + count("fixed")
    values["share of bound heads"] = values["bound heads"] / (pairs.total + 1)
    values["share of pronouns"] = count("pronoun") / (pairs.total + 1)
    values["sure"] = count("sure")
    values["share of sure"] = count("sure") / (pairs.total + 1)
    values["sure against picked"] = count("sure") / (pairs.count + 1)
    values["heads against picked"] = headed / (pairs.count + 1)
    for kind in (*signs.FORMS, signs.SPEECH):
        values[kind] = count(kind) / (pairs.total + 1)
    for name, column in values.items():
        yield f"signs:{name}", np.where(pairs.corpus.has_signs[pairs.verb], column, NO_SIGNS)


@feature(Pairs)
def weigh_rival_case(pairs: Pairs) -> Named:
    """Go is both an accusative and a genitive, so szukać gets a few accusatives beside its many genitives."""
    corpus = pairs.corpus
    places = {name: place for place, name in enumerate(corpus.arguments)}
    rival = np.array([places.get(RIVALS.get(name, name), own) for own, name in enumerate(corpus.arguments)])
    for name, table in (("counts:picked", corpus.argument_counts), ("signs:sure", corpus.signs["sure"])):
        own, other = table[pairs.verb, pairs.argument], table[pairs.verb, rival[pairs.argument]]
        yield f"{name} against the rival case", np.log((own + 1) / (other + 1))


@feature(Pairs)
def pool_partners(pairs: Pairs) -> Named:
    """The corpus's other verbs: zapraszać for zaprosić, przeprosić for zaprosić, or all those in za-."""
    corpus = pairs.corpus
    shares = corpus.argument_counts / (corpus.totals[:, None] + TINY) * corpus.trust[:, None]
    for name, weights in corpus.partners.items():
        turnout = (weights @ corpus.trust)[pairs.verb]
        share = pairs.pick(weights[pairs.verbs] @ shares) / (turnout + TINY)
        yield f"partners:{name} turnout", turnout
        yield f"partners:{name} share", share
        yield f"partners:{name} lift", share / pairs.typical[pairs.argument]
    pooled = pairs.count + pairs.pick(corpus.partners["aspect"][pairs.verbs] @ corpus.argument_counts)
    yield "partners:pooled count", pooled
    yield "partners:pooled share", pooled / (pairs.total + (corpus.partners["aspect"] @ corpus.totals)[pairs.verb] + 1)
    for name, affix in (("prefix", slice(2)), ("ending", slice(-3, None))):
        affixes = np.unique([verb[affix] for verb in corpus.verbs], return_inverse=True)[1]
        by_affix = csr_array((np.ones(len(affixes)), (affixes, np.arange(len(affixes)))))
        share = (by_affix @ shares + pairs.typical) / (by_affix @ corpus.trust + 1)[:, None]
        yield f"partners:{name} lift", (share / pairs.typical)[affixes[pairs.verb], pairs.argument]
    yield "partners:share of the ending", np.bincount(affixes)[affixes[pairs.verb]] / len(affixes)


@feature(Pairs)
def poll_relatives(pairs: Pairs) -> Named:
    corpus = pairs.corpus
    if corpus.entries is None:
        return
    listed = ((corpus.entries @ corpus.membership).toarray() > 0) * 1.0
    for name, weights in pairs.voters.items():
        turnout = weights.sum(1)[pairs.verb]
        yield f"votes:{name} turnout", turnout
        yield (
            f"votes:{name} for",
            (pairs.pick(weights[pairs.verbs] @ listed) + PRIOR_VOTES / 4) / (turnout + PRIOR_VOTES),
        )


@feature(Pairs)
def read_relations(pairs: Pairs) -> Named:
    """What a treebank itself says of the phrases."""
    for kind in signs.OF_TREES:
        yield f"signs:{kind}", pairs.corpus.signs[kind][pairs.verb, pairs.argument] / (pairs.count + 1)


@feature(Pairs)
def draw_analogy(pairs: Pairs) -> Named:
    if pairs.odds:
        yield from pairs.odds.describe_arguments(pairs.verb, pairs.argument)


@feature(Pairs)
def read_forms(pairs: Pairs) -> Named:
    """A participle or a gerund keeps its verb's phrases: przekazany do sądu, czekanie na pociąg."""
    for voice, forms in signs.VOICES.items():
        phrases, count = pairs.corpus.count_after_forms(forms, pairs.verbs)
        values = {"after": pairs.pick(phrases), "share after": pairs.pick(phrases / (count[:, None] + 1))}
        for name, column in values.items():
            yield f"signs:{name} {voice} forms", np.where(pairs.corpus.has_signs[pairs.verb], column, NO_SIGNS)


@feature(Pairs)
def count_confident(pairs: Pairs) -> Named:
    """Zależeć has a few accusatives, but none in a clause that was surely read rightly."""
    corpus = pairs.corpus
    clauses = corpus.confident[pairs.verbs]
    count, total = pairs.pick((clauses @ corpus.membership).toarray()), clauses.sum(1)[pairs.place]
    values = {"argument": count, "share": count / (total + 1), "against picked": count / (pairs.count + 1)}
    for name, column in values.items():
        yield f"confident:{name}", np.where(corpus.has_signs[pairs.verb], column, NO_SIGNS)


@feature(Pairs)
def read_places(pairs: Pairs) -> Named:
    """A dictionary may write any phrase of place as `adv`: mieszkać w mieście, but polegać na ojcu."""
    corpus = pairs.corpus
    values = {
        f"{name} heads": corpus.signs[name][pairs.verb, pairs.argument] / (pairs.count + 1) for name in signs.CLASSES
    }
    values |= {name: shares[pairs.verb] for name, shares in corpus.place_shares.items()}
    for name, column in values.items():
        yield f"places:{name}", np.where(corpus.has_signs[pairs.verb], column, NO_SIGNS)


@feature(Pairs)
def ask_related_verb(pairs: Pairs) -> Named:
    """Tęsknota takes what tęsknić does."""
    count, total = (
        pairs.corpus.signs[kind][pairs.verb, pairs.argument] for kind in (signs.RELATED, signs.RELATED_CLAUSES)
    )
    yield "related:clauses", total
    yield "related:argument", count
    yield "related:share", count / (total + 5)
