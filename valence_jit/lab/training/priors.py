"""How often a verb is expected to have a frame, by the counts of a raw corpus.

Most long frames are seen once or never, so some of a verb's count is spread over all frames, as if it took each of its
arguments independently of the others.
"""

import numpy as np
import polars as pl

from valence_jit.forests.reduction import Reducer

TYPICAL_CLAUSES = 3  # of an average verb, added to each verb's own
NEW_FRAMES = 2  # the count that is spread is the number of the verb's frames, and so many more
OWN_COUNT = 0.05  # added to every frame, since in EM a clause supports its own readings
RAREST = 1e-5  # the share of an argument that the corpus lacks
SUREST = 0.995  # no argument has a greater share

_count = pl.col("count")


class Priors:
    def __init__(self, counts: pl.DataFrame) -> None:
        """From the `count` of each `verb` and `frame`."""
        self._counts = counts
        self._verbs = counts.group_by("verb").agg(clauses=_count.sum(), frames=_count.clip(0, 1).sum())
        self._arguments = self._split(counts).group_by("verb", "argument").agg(uses=_count.sum())
        self._typical = self._arguments.group_by("argument").agg(typical=pl.sum("uses") / counts["count"].sum())
        shares = self._add_shares(self._arguments.select("verb", "argument"))
        self._bare = shares.group_by("verb").agg(bare=(1 - pl.col("share")).log().sum())
        self._typical_bare = float((1 - self._typical["typical"].clip(0, SUREST)).log().sum())

    @staticmethod
    def _split(rows: pl.DataFrame) -> pl.DataFrame:
        return rows.with_columns(argument=pl.col("frame").str.split(",")).explode("argument")

    def _add_shares(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The `share` of each `verb`'s clauses that have each `argument`."""
        rows = rows.join(self._arguments, on=["verb", "argument"], how="left").join(self._verbs, on="verb", how="left")
        rows = rows.join(self._typical, on="argument", how="left")
        uses = pl.col("uses").fill_null(0) + TYPICAL_CLAUSES * pl.col("typical").fill_null(RAREST)
        share = uses / (pl.col("clauses").fill_null(0) + TYPICAL_CLAUSES)
        return rows.with_columns(share=share.clip(RAREST**2, SUREST))

    def _spread(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """The part of the count that is `spread` to each `verb` and `frame`."""
        rows = self._add_shares(self._split(pairs)).join(self._bare, on="verb", how="left")
        odds = pl.col("share") / (1 - pl.col("share"))
        chance = (odds.log().sum() + pl.first("bare").fill_null(self._typical_bare)).exp()
        return rows.group_by("verb", "frame").agg(spread=chance * (pl.first("frames").fill_null(0) + NEW_FRAMES))

    def expect(self, parses: pl.DataFrame) -> np.ndarray:
        """For each reading, the count of the likeliest frame that it stands for, times that frame's share of it."""
        choices = Reducer().list_choices(parses)
        choices = choices.join(self._spread(choices.select("verb", "frame").unique()), on=["verb", "frame"])
        choices = choices.join(self._counts, on=["verb", "frame"], how="left")
        mass = pl.col("share") * (_count.fill_null(0) + pl.col("spread") + OWN_COUNT)
        return choices.group_by("row").agg(mass=mass.max()).sort("row")["mass"].to_numpy()
