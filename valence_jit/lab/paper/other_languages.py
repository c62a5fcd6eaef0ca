"""Frame F in other languages, over the gold's verbs that have ten clauses or more.

Usage:
  languages [--seed=N] --polish-gold=FILE --polish=COUNTS... (NAME GOLD COUNTS)...

Options:
  --seed=N            Seed of the training [default: 0].
  --polish-gold=FILE  The training verbs of a Polish dictionary.
  --polish=COUNTS     A Polish corpus. The universal model learns from these, and from each language but the one tested.
"""

import sys

import polars as pl

from valence_jit import cli, options
from valence_jit.filters.scores import f_score
from valence_jit.lab.paper import simulated_reader
from valence_jit.learning import Section
from valence_jit.model import Model
from valence_jit.ranking.learners import universal
from valence_jit.stages import rank
from valence_jit.stages.lexicon import keep_part
from valence_jit.tables import signs, table

FEWEST = 10  # clauses
COMMONEST = 3  # frames that the baseline gives every verb


def score(found: pl.DataFrame, counts: pl.DataFrame, gold: pl.DataFrame) -> float:
    gold = gold.join(counts.filter(pl.sum("count").over("verb") >= FEWEST), on="verb", how="semi")
    found = found.join(gold, on="verb", how="semi")
    return float(f_score(found.join(gold, on=table.DICTIONARY).height, found.height, gold.height))


def _measure_gains(counts: signs.Counts, gold: pl.DataFrame, base: Section, seed: int) -> dict[str, float]:
    """What decisions in each order add to the F of a model."""
    return {
        order: score(after, counts.frames, rest) - score(before, counts.frames, rest)
        for order, (before, after, rest) in simulated_reader.simulate(counts, gold, base, seed).items()
    }


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    seed, polish_gold = options.number(given, "--seed"), table.read_dictionary(given["--polish-gold"])
    polish = [(table.read_counts(path), polish_gold) for path in given["--polish"]]
    golds = dict(zip(given["NAME"], map(table.read_dictionary, given["GOLD"]), strict=True))
    corpora = dict(zip(given["NAME"], map(table.read_counts, given["COUNTS"]), strict=True))
    rows = []
    for name, counts in corpora.items():
        gold, train = golds[name], keep_part(golds[name], "train")
        others = [[(corpora[other], keep_part(golds[other], "train"))] for other in corpora if other != name]
        commonest = train["frame"].value_counts().sort("count", "frame", descending=True)[:COMMONEST]
        base = universal.learn([polish, *others], seed)
        found = {
            "three commonest frames": gold.select("verb").unique().join(commonest, how="cross"),
            "untrained": rank.choose(counts, Model.untrained(), rank.Settings()),
            "universal, language left out": rank.choose(counts, Model({"rank": base}), rank.Settings()),
        }
        gains = {
            "decisions, left out": _measure_gains(counts, gold, base, seed),
            "decisions, bundled": _measure_gains(counts, gold, Model.universal().ranking(), seed),
        }
        scores = {label: score(each, counts.frames, gold) for label, each in found.items()}
        for label, vectors in {"--train, test verbs": None, "the same, --vectors=none": rank.NO_VECTORS}.items():
            trained = rank.choose(counts, Model.train(train), rank.Settings(vectors=vectors), seed)
            scores[label] = score(trained, counts.frames, keep_part(gold, "test"))
        scores |= {f"{start}, {order}": gain for start, each in gains.items() for order, gain in each.items()}
        rows.append({"language": name} | scores)
    table.write(pl.DataFrame(rows))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("languages", main))
