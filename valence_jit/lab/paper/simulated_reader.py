"""What a reader's decisions are worth to the verbs that got none. They are simulated from a gold."""

import polars as pl

from valence_jit.entries import queue
from valence_jit.learning import Section
from valence_jit.ranking.learners import adaptation, universal
from valence_jit.tables import decisions, signs, table

DECISIONS = 500


def simulate(counts: signs.Counts, gold: pl.DataFrame, base: Section, seed: int) -> dict[str, tuple[pl.DataFrame, ...]]:
    """For each order of deciding: the dictionary before and after, and the gold of the verbs that had no decision."""
    scored = universal.score(counts, base)
    is_kept = pl.col("score") >= base["threshold"]
    offered = scored.filter(is_kept)
    orders = {"queue": queue.order(offered), "random": offered.sample(fraction=1, shuffle=True, seed=seed)}
    found: dict[str, tuple[pl.DataFrame, ...]] = {}
    for name, rows in orders.items():
        rows = rows.join(gold, on="verb", how="semi", maintain_order="left")[:DECISIONS]
        right = gold.select(*table.DICTIONARY, decision=pl.lit(decisions.ACCEPT))
        decided = rows.join(right, on=table.DICTIONARY, how="left").with_columns(
            pl.col("decision").fill_null(decisions.REJECT)
        )
        corrected = adaptation.correct(scored, {"corrections": adaptation.learn(scored, decided)})
        found[name] = offered, corrected.filter(is_kept), gold.join(decided, on="verb", how="anti")
    return found
