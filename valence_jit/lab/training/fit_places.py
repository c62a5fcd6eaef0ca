"""Learn which kinds of place verbs take, from the training verbs of a text release of Walenty.

Usage:
  places [--seed=N] --walenty=FILE --save=FILE COUNTS...

Options:
  --seed=N        Seed of the training [default: 0].
  --walenty=FILE  The release.
  --save=FILE     Where the model goes. Its threshold is chosen on the common verbs of the first COUNTS.
"""

import logging
import re
import sys
from collections.abc import Sequence

import numpy as np
import polars as pl

from valence_jit import cli, options
from valence_jit.disk import files
from valence_jit.filters.scores import f_score
from valence_jit.learning import Section, boosting
from valence_jit.model import write_json
from valence_jit.ranking import decision, places
from valence_jit.ranking.statistics import fold
from valence_jit.stages.lexicon import keep_part
from valence_jit.tables import signs, table

log = logging.getLogger("valence_jit")

COMMON = 30  # clauses of a verb that is judged
FEWEST = 5  # clauses of a verb that teaches
ROUNDS = 200
SETTINGS = {"max_depth": 4, "learning_rate": 0.04, "feature_fraction": 0.4}
FOLDS = 5


def list_kinds(walenty: str) -> pl.DataFrame:
    """`verb kind` for each kind that some schema has, and a row with no kind for every verb."""
    rows = set()
    for lemma, schema in re.findall(r"^([^%:\n]+):(.*)", walenty, re.MULTILINE):
        kinds = re.findall(rf"xp\(({'|'.join(places.KINDS)})\b", schema)
        rows |= {(lemma.removesuffix(" się"), kind) for kind in [None, *kinds]}
    return pl.DataFrame(list(rows), {"verb": pl.String, "kind": pl.String}, orient="row")


def learn(corpora: Sequence[signs.Counts], gold: pl.DataFrame, seed: int) -> Section:
    parts = []
    for number, counts in enumerate(corpora):
        rows, features = places.describe(counts)
        rows = rows.with_columns(**features, is_first=number == 0).join(
            gold, on="verb", how="semi", maintain_order="left"
        )
        rows = rows.join(gold.with_columns(truth=True), on=["verb", "kind"], how="left", maintain_order="left")
        parts.append(rows.filter(pl.col("total") >= FEWEST))
    rows = pl.concat(parts)
    columns, truth = rows.select(list(features)).to_numpy().T.astype(np.float32), rows["truth"].is_not_null().to_numpy()

    def grow(used: np.ndarray) -> Section:
        trees = boosting.grow(columns[:, used], truth[used], np.ones(used.sum()), ROUNDS, seed, **SETTINGS)
        return boosting.write(trees, features)

    folds, scores = np.array([fold(verb) % FOLDS for verb in rows["verb"]]), np.empty(rows.height)
    for own in range(FOLDS):
        scores[folds == own] = boosting.Ensemble(grow(folds != own)).score(
            dict(zip(features, columns[:, folds == own], strict=True))
        )
    is_judged = rows.select(pl.col("is_first") & (pl.col("total") >= COMMON)).to_series().to_numpy()
    kept = scores[is_judged] >= decision.GRID[:, None]
    f_scores = f_score((kept & truth[is_judged]).sum(1), kept.sum(1), truth[is_judged].sum())
    threshold = decision.find_best_cut(f_scores)
    log.info(f"place F {np.max(f_scores):.3f} in cross-validation, with the threshold {threshold}")
    return grow(folds >= 0) | {"threshold": threshold}


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    gold = keep_part(list_kinds(files.read_text(given["--walenty"])), "train")
    learned = learn(list(map(table.read_counts, given["COUNTS"])), gold, options.number(given, "--seed"))
    files.write_whole(given["--save"], write_json(learned) + "\n")


if __name__ == "__main__":
    sys.exit(cli.run_guarded("places", main))
