"""Which frames have another share of their verb's clauses in one corpus than in another."""

import numpy as np
import polars as pl

from valence_jit.tables import table

SMOOTHING = 0.5  # clauses added to each count in a log ratio


def _find_g2(a: np.ndarray, b: np.ndarray, total_a: np.ndarray, total_b: np.ndarray) -> np.ndarray:
    """The log-likelihood ratio statistic of two shares."""
    from scipy.special import rel_entr

    share = (a + b) / (total_a + total_b)
    cells = [
        (a, total_a * share),
        (b, total_b * share),
        (total_a - a, total_a * (1 - share)),
        (total_b - b, total_b * (1 - share)),
    ]
    return 2 * np.sum([rel_entr(seen.clip(0), expected.clip(1e-12)) for seen, expected in cells], axis=0).clip(0)


def _adjust(p: np.ndarray) -> np.ndarray:
    """Holm's: the chance that any of so many comparisons comes out as strong where nothing differs."""
    order = np.argsort(p, kind="stable")
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted


def compare(first: pl.DataFrame, second: pl.DataFrame) -> pl.DataFrame:
    """Every frame of the verbs that both dictionaries have, the strongest difference first."""
    from scipy.special import chdtrc

    a, b, total_a, total_b = map(pl.col, ("count_a", "count_b", "total_a", "total_b"))
    rows = first.rename({"count": "count_a"}).join(
        second.rename({"count": "count_b"}), table.DICTIONARY, "full", coalesce=True
    )
    rows = rows.fill_null(0).with_columns(total_a=a.sum().over("verb"), total_b=b.sum().over("verb"))
    rows = rows.filter(total_a > 0, total_b > 0, a + b > 0).sort(table.DICTIONARY)
    g2 = _find_g2(*(rows[name].cast(pl.Float64).to_numpy() for name in ("count_a", "count_b", "total_a", "total_b")))
    ratio = ((b + SMOOTHING) / (total_b + 2 * SMOOTHING)) / ((a + SMOOTHING) / (total_a + 2 * SMOOTHING))
    rows = rows.with_columns(log_ratio=ratio.log(2).round(2), g2=g2.round(2), p=_adjust(chdtrc(1, g2)))
    rows = rows.with_columns(pl.col("p").round_sig_figs(2).fill_nan(0), pl.col("total_a", "total_b").round(6))
    return rows.sort("g2", descending=True, maintain_order=True)
