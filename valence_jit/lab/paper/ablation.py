"""What each group of features is worth to `rank`, in cross-validation on the training verbs.

Usage:
  ablation [--seed=N] [--second=FILE] DICTIONARY GOLD

Options:
  --seed=N       Seed of the training [default: 0].
  --second=FILE  Another dictionary. What either has is not false.
"""

import sys

import polars as pl

from valence_jit import cli, options
from valence_jit.lab.paper import entry_measures
from valence_jit.ranking.learners import training
from valence_jit.stages import rank
from valence_jit.tables import table

GROUPS = [
    [],
    ["signs"],
    ["confident"],
    ["places"],
    ["partners"],
    ["arguments"],
    ["analogy"],
    ["votes"],
    ["votes", "analogy"],
]


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    counts = table.read_counts(given["DICTIONARY"])
    gold = table.read_dictionary(given["GOLD"]).join(counts.frames, on="verb", how="semi")
    aids = rank.gather_aids(counts.frames, gold)
    training_set = training.TrainingSet.of(counts, gold, options.number(given, "--seed"), aids)
    either = table.read_dictionary([given["GOLD"], *filter(None, [given["--second"]])]).join(
        gold, on="verb", how="semi"
    )
    rows = []
    for without in GROUPS:
        held_out, rule, _ = training_set.validate(without)
        measures = entry_measures.measure(rule.keep(held_out), counts.frames, gold, either)
        rows.append({"without": " ".join(without) or "nothing"} | measures)
    table.write(pl.DataFrame(rows))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("ablation", main))
