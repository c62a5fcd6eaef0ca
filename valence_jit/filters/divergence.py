"""Which frames have another share of their verb's clauses in one corpus than in another."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from valence_jit.tables import frames, signs, table

SMOOTHING = 0.5  # clauses added to each count in a log ratio
# EM can settle these either way for a whole verb. Each is given with what it then passes for.
CONFUSED = {"np(gen)": "np(acc)", "np(acc)": "np(acc)", "adv": None, frames.SUBJECT: None}
Z = 1.96  # standard deviations on each side of an interval
CONFIRMING_G2 = 15  # p is then 0.0001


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


def _round_p(p: np.ndarray) -> pl.Series:
    """To two digits. Rounding by arithmetic would leave 4.499999999999999e-94."""
    return pl.Series(np.char.mod("%.1e", p).astype(float), dtype=pl.Float64).fill_nan(0)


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
    margin = 2 * SMOOTHING / (total_a + total_b)  # the same for both shares, so that the greater stays the greater
    ratio = (b / total_b + margin) / (a / total_a + margin)
    rows = rows.with_columns(log_ratio=ratio.log(2).round(2), g2=g2.round(2), p=_round_p(_adjust(chdtrc(1, g2))))
    rows = rows.with_columns(pl.col("total_a", "total_b").round(6))
    return rows.sort("g2", descending=True, maintain_order=True)


def estimate_share(count: pl.Expr, total: pl.Expr) -> list[pl.Expr]:
    """`share`, and Wilson's interval of 95% from `low` to `high`."""
    count, total = count.cast(pl.Float64), total.cast(pl.Float64)  # a product of small integers would overflow
    middle = (count + Z**2 / 2) / (total + Z**2)
    reach = Z * (count * (total - count) / total + Z**2 / 4).sqrt() / (total + Z**2)
    named = {"share": count / total, "low": middle - reach, "high": middle + reach}
    return [value.clip(0, 1).round(4).alias(name) for name, value in named.items()]


def compare_groups(rows: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """For each key: in how many `groups` it could occur, and `g2` and `p` for its having one share in them all.

    `rows` has a `count` and a `total` for each key in each group.
    """
    from scipy.special import chdtrc, rel_entr

    rows = rows.with_columns(share=pl.sum("count").over(keys) / pl.sum("total").over(keys))
    count, total, share = (rows[name].cast(pl.Float64).to_numpy() for name in ("count", "total", "share"))
    terms = rel_entr(count, total * share) + rel_entr((total - count).clip(0), (total * (1 - share)).clip(1e-12))
    found = rows.with_columns(g2=2 * terms).group_by(keys).agg(groups=pl.len(), g2=pl.sum("g2").clip(0).round(2))
    found = found.sort("g2", *keys, descending=[True] + [False] * len(keys))
    p = chdtrc((found["groups"].to_numpy() - 1).clip(1), found["g2"].to_numpy())
    return found.with_columns(p=_round_p(_adjust(p)))


def _merge_confused(counts: pl.DataFrame) -> pl.DataFrame:
    return frames.rewrite(counts, lambda frame: filter(None, (CONFUSED.get(name, name) for name in frame)))


def keep_confirmed(rows: pl.DataFrame, first: signs.Counts, second: signs.Counts) -> pl.DataFrame:
    """Without the differences that EM alone may have made, where the signs of raw text can tell.

    A difference stays if it is still there with the CONFUSED arguments merged, or if the verb's sure phrases of one of
    the frame's own CONFUSED arguments differ the same way. The subject is mostly not spoken, so it confirms nothing.
    """
    sure = [side.signs.filter(pl.col("sign").str.starts_with("sure:")) for side in (first, second)]
    if any(each.is_empty() for each in sure):
        return rows
    merged = compare(*(table.dictionary(_merge_confused(side.frames)) for side in (first, second)))
    merged = merged.filter(pl.col("g2") >= CONFIRMING_G2).select("verb", "frame", rises=pl.col("log_ratio") > 0)
    rows = rows.with_row_index("row").with_columns(rises=pl.col("log_ratio") > 0)
    by_frame = _merge_confused(rows).join(merged, on=["verb", "frame", "rises"], how="semi")

    shown = [each.select("verb", "count", frame=pl.col("sign").str.strip_prefix("sure:")) for each in sure]
    phrases = compare(*(each.select("verb", "frame", "count") for each in shown))
    phrases = phrases.filter(
        pl.col("g2") >= CONFIRMING_G2, pl.col("frame").is_in(list(set(CONFUSED) - {frames.SUBJECT}))
    )
    phrases = phrases.select("verb", argument="frame", rises=pl.col("log_ratio") > 0)
    by_phrase = frames.by_argument(rows).join(phrases, on=["verb", "argument", "rises"], how="semi")
    confirmed = pl.concat([by_frame["row"], by_phrase["row"]])
    return rows.filter(pl.col("row").is_in(confirmed.implode())).drop("row", "rises")
