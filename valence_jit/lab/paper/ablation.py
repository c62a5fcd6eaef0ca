"""What each group of features is worth to `rank`: frame F in cross-validation on the training verbs.

Usage:
  ablation [--seed=N] DICTIONARY GOLD

Options:
  --seed=N  Seed of the training [default: 0].
"""

import sys

import polars as pl

from valence_jit import cli, options
from valence_jit.ranking.learners import training
from valence_jit.stages import rank
from valence_jit.tables import table

GROUPS = [[], ["signs"], ["partners"], ["arguments"], ["analogy"], ["votes"], ["votes", "analogy"]]


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    counts = table.read_counts(given["DICTIONARY"])
    gold = table.read_dictionary(given["GOLD"]).join(counts.frames, on="verb", how="semi")
    aids = rank.gather_aids(counts.frames, gold)
    training_set = training.TrainingSet.of(counts, gold, options.number(given, "--seed"), aids)
    rows = [(" ".join(without) or "nothing", max(training_set.validate(without)[0]["f1"])) for without in GROUPS]
    table.write(pl.DataFrame(rows, ["without", "f1"], orient="row"))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("ablation", main))
