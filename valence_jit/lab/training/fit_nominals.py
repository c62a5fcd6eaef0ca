"""Learn the bundled Polish ranking of nouns or of adjectives.

Usage:
  nominals [--seed=N] --pos=POS --gold=FILE --save=FILE COUNTS...

Options:
  --seed=N     Seed of the training [default: 0].
  --pos=POS    noun or adjective.
  --gold=FILE  Walenty's training lemmas, as `lexicon --pos` writes them.
  --save=FILE  Where the model goes. Its thresholds are chosen on the first COUNTS.
"""

import sys
from collections.abc import Sequence

import numpy as np
import polars as pl

from valence_jit import cli, options
from valence_jit.learning import Section
from valence_jit.model import Model
from valence_jit.ranking import parts_of_speech
from valence_jit.ranking.learners.training import TrainingCorpus, TrainingSet, vary
from valence_jit.stages.lexicon import keep_part
from valence_jit.tables import frames, governors, signs, table

# Uses. Walenty has left out a word that is so common because it takes nothing: stół. It has far fewer adjectives.
COMMON = {governors.NOUN: 300, governors.ADJECTIVE: 1500}


def learn(corpora: Sequence[signs.Counts], gold: pl.DataFrame, pos: str, seed: int) -> Section:
    """The first corpus teaches at several sizes, and also without its verbs, since a table may come without them."""
    first, *others = (parts_of_speech.take(counts, pos) for counts in corpora)
    totals = first.frames.group_by("verb").agg(pl.sum("count")).sort("verb")
    bare = keep_part(totals.filter(pl.col("count") >= COMMON[pos]).join(gold, on="verb", how="anti"), "train")
    gold = table.dictionary(pl.concat([gold.select("verb", "frame"), bare.select("verb", frame=pl.lit(frames.EMPTY))]))
    gold = gold.join(totals, on="verb", how="semi", maintain_order="left")
    without_verbs = first._replace(signs=first.signs.filter(~pl.col("sign").str.starts_with(signs.RELATED)))
    sources = list(vary(TrainingCorpus(*first, gold, is_validated=True), np.random.default_rng(seed)))
    sources += [TrainingCorpus(*counts, gold) for counts in (without_verbs, *others)]
    return TrainingSet(sources, seed).learn(without=["votes"])


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    pos, corpora = given["--pos"], list(map(table.read_counts, given["COUNTS"]))
    learned = learn(
        corpora, governors.take(table.read_dictionary(given["--gold"]), pos), pos, options.number(given, "--seed")
    )
    Model({parts_of_speech.name_stage(pos): learned}).save(given["--save"])


if __name__ == "__main__":
    sys.exit(cli.run_guarded("nominals", main))
