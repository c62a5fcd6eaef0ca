"""Learn the bundled Polish ranking from several corpora. It gets no votes, and so holds no entry of any dictionary.

Usage:
  ranking [--seed=N] --gold=FILE [--second=FILE] --save=FILE COUNTS...

Options:
  --seed=N       Seed of the training [default: 0].
  --gold=FILE    The dictionary whose conventions the model follows.
  --second=FILE  Another, which teaches about more verbs.
  --save=FILE    Where the model goes. Its thresholds are chosen on the first two COUNTS together.
"""

import sys
from collections.abc import Sequence

import numpy as np
import polars as pl

from valence_jit import cli, options
from valence_jit.lab.training import fit_networks as networks
from valence_jit.learning import Section
from valence_jit.model import Model
from valence_jit.ranking.learners.training import TrainingCorpus, TrainingSet, vary, vocabulary
from valence_jit.ranking.neighbours import analogy
from valence_jit.ranking.statistics import CorpusStatistics
from valence_jit.tables import signs, table

RUNS = 3  # that are averaged


def list_sources(
    corpora: Sequence[signs.Counts], gold: pl.DataFrame, second: pl.DataFrame | None, seed: int
) -> list[TrainingCorpus]:
    """The first corpus at several sizes, and each other one as it is. The first two meet both golds."""
    first, *others = (
        TrainingCorpus(counts.frames, counts.signs, gold, is_validated=place < 2)
        for place, counts in enumerate(corpora)
    )
    first = first._replace(gold=gold.join(first.counts, on="verb", how="semi"))
    sources = [*vary(first, np.random.default_rng(seed)), *others]
    if second is not None:
        sources += [TrainingCorpus(each.counts, each.signs, second, is_second=True) for each in (first, *others[:1])]
    return sources


def learn_analogy(corpora: Sequence[signs.Counts], gold: pl.DataFrame, second: pl.DataFrame, seed: int) -> Section:
    """The last corpus is given without its signs too, since a table of counts may come without them."""
    plain = corpora[-1]._replace(signs=signs.SUMS.to_frame())
    known = vocabulary(corpora[0].frames, gold)
    studied = [CorpusStatistics(counts.frames, known, None, counts.signs) for counts in (*corpora, plain)]
    return networks.learn(studied, [gold, second], seed)


def learn(corpora: Sequence[signs.Counts], gold: pl.DataFrame, second: pl.DataFrame | None, seed: int) -> Section:
    aids = {analogy.KEY: learn_analogy(corpora, gold, gold if second is None else second, seed)}
    return TrainingSet(list_sources(corpora, gold, second, seed), seed, RUNS, aids).learn(without=["votes"])


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    corpora = list(map(table.read_counts, given["COUNTS"]))
    second = table.read_dictionary(given["--second"]) if given["--second"] else None
    learned = learn(corpora, table.read_dictionary(given["--gold"]), second, options.number(given, "--seed"))
    Model({"rank": learned}).save(given["--save"])


if __name__ == "__main__":
    sys.exit(cli.run_guarded("ranking", main))
