"""Keep the frames that are frequent enough with their verb: dictionary -> dictionary (the paper's AE-F).

Usage:
  valence filter-frames [options] [FILE...]

Options:
  --test=TEST    bht (the binomial test), mle (the frame's share of the verb's uses) or llr (the
                 log-likelihood ratio of the verb against all others) [default: bht].
{learning}
"""

import logging

import polars as pl

from valence_jit import model as models
from valence_jit import options
from valence_jit.errors import one_of
from valence_jit.filters import thresholds
from valence_jit.filters.frame_tests import UNTRAINED, scores
from valence_jit.model import Model, Section
from valence_jit.tables import frames, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)

OTHER = "*"  # frames that no training verb has share one threshold


def _learn(dictionary: pl.DataFrame, gold: pl.DataFrame) -> Section:
    rows = (
        dictionary.with_columns(scores(dictionary, test).alias(test) for test in UNTRAINED)
        .join(gold, on="verb", how="semi")
        .join(gold.select("verb", "frame", true=True), on=["verb", "frame"], how="left")
        .with_columns(
            key=pl.when(pl.col("frame").is_in(gold["frame"].implode())).then("frame").otherwise(pl.lit(OTHER))
        )
    )
    learned = {
        test: thresholds.search_each(rows, "key", pl.col(test), pl.col("true").is_not_null()) for test in UNTRAINED
    }
    return learned | {"arguments": frames.by_argument(rows)["argument"].unique().sort().to_list()}


@table.public
def filter_frames(dictionary: Table, *, model: Model | None = None, test: str = "bht") -> pl.DataFrame:
    """The rows that pass the test at their frame's threshold p_f."""
    one_of("--test", test, *UNTRAINED)
    dictionary = table.dictionary(table.take(dictionary))
    learned = (models.take(model) or models.choose_bundled(dictionary)).section("filter-frames", dictionary, _learn)
    threshold = pl.lit(UNTRAINED[test])
    if learned:
        unmet = models.warn_unmet(frames.by_argument(dictionary)["argument"].unique(), learned["arguments"])
        other = learned[test].get(OTHER, UNTRAINED[test])
        threshold = (
            pl.when(pl.col("frame").str.split(",").list.eval(pl.element().is_in(unmet)).list.any())
            .then(threshold)
            .otherwise(pl.col("frame").replace_strict(learned[test], default=other, return_dtype=pl.Float64))
        )
    result = dictionary.filter(thresholds.passes(pl.lit(scores(dictionary, test)), threshold))
    log.info(f"kept {result.height:,} of {dictionary.height:,} frames")
    return result


def main(given: options.Options) -> None:
    models.run(
        given, lambda model: filter_frames(table.read_dictionary(given["FILE"]), model=model, test=given["--test"])
    )
