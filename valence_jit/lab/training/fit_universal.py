"""Learn the ranking that knows no language.

Usage:
  universal [--seed=N] --save=FILE (GOLD COUNTS)...

Options:
  --seed=N     Seed of the training [default: 0].
  --save=FILE  Where the model goes.

Corpora that have the same GOLD are one language.
"""

import sys

from valence_jit import cli, options
from valence_jit.model import Model
from valence_jit.ranking.learners import universal
from valence_jit.tables import table


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    languages: dict[str, list[universal.TrainingCorpus]] = {}
    for gold, path in zip(given["GOLD"], given["COUNTS"], strict=True):
        languages.setdefault(gold, []).append((table.read_counts(path), table.read_dictionary(gold)))
    Model({"rank": universal.learn(list(languages.values()), options.number(given, "--seed"))}).save(given["--save"])


if __name__ == "__main__":
    sys.exit(cli.run_guarded("universal", main))
