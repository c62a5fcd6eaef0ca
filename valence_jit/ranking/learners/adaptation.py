"""Learn from a few decided frames: corrections to the log odds that a bundled model gives.

A few hundred decisions are too few for trees. They do show which arguments and frames the model overrates.
"""

from collections import Counter

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.learning import Section
from valence_jit.tables import decisions, frames

KIND = "adapted"  # the `kind` of its section in a model
STIFFNESS = 1.0  # how hard each correction is pulled towards 0
SLOPE_STIFFNESS = 10.0  # and each slope, which bears on all frames
USUAL_CLAUSES = 20  # of a verb
SLOPES = _ODDS, _CLAUSES = "log odds", "log clauses"


def _list_cues(frame: str, is_seen: bool) -> list[str]:
    arguments = frames.split(frame)
    cues = ["any", f"frame {frame}", f"length {len(arguments)}", *(f"argument {name}" for name in arguments)]
    return cues if is_seen else [*cues, "not seen alone"]


def _add_slopes(scored: pl.DataFrame) -> pl.DataFrame:
    """Add the columns of SLOPES. A model may trust its own scores too much, or a common verb's counts."""
    score = pl.col("score").clip(1e-3, 1 - 1e-3)
    clauses = pl.sum("count").over("verb")
    return scored.with_columns(
        (score / (1 - score)).log().alias(_ODDS), ((clauses + 1) / USUAL_CLAUSES).log().alias(_CLAUSES)
    )


def learn(scored: pl.DataFrame, decided: pl.DataFrame) -> dict[str, float]:
    """Logistic regression on the decided frames alone. A frame that was no candidate teaches nothing."""
    from scipy import optimize, sparse, special

    rows = _add_slopes(scored).join(decided.select(decisions.COLUMNS), on=["verb", "frame"]).sort("verb", "frame")
    if rows.is_empty():
        raise InputError("no decided frame is in the input; check that the decisions are about this corpus")
    cues = [_list_cues(frame, count > 0) for frame, count in rows.select("frame", "count").iter_rows()]
    numbers = {name: i for i, name in enumerate(Counter(cue for each in cues for cue in each))}
    places = [(row, numbers[cue]) for row, each in enumerate(cues) for cue in each]
    odds, truth = rows[_ODDS].to_numpy(), (rows["decision"] == decisions.ACCEPT).to_numpy()
    has_cue = sparse.csr_array((np.ones(len(places)), np.transpose(places)))
    design = sparse.hstack([has_cue, rows.select(SLOPES).to_numpy()]).tocsr()
    stiffness = np.repeat([STIFFNESS, SLOPE_STIFFNESS], [len(numbers), len(SLOPES)])

    def find_loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        corrected = odds + design @ weights
        loss = np.logaddexp(0, np.where(truth, -corrected, corrected)).sum() + stiffness * weights @ weights / 2
        return loss, design.T @ (special.expit(corrected) - truth) + stiffness * weights

    weights = optimize.minimize(find_loss, np.zeros(design.shape[1]), jac=True, method="L-BFGS-B").x
    return dict(zip([*numbers, *SLOPES], weights.round(3).tolist(), strict=True))


def correct(scored: pl.DataFrame, learned: Section) -> pl.DataFrame:
    weights = learned["corrections"]
    rows = _add_slopes(scored).with_columns(is_seen=pl.col("count") > 0)
    kinds = rows.select("frame", "is_seen").unique()
    shifts = [sum(weights.get(cue, 0.0) for cue in _list_cues(*kind)) for kind in kinds.iter_rows()]
    rows = rows.join(
        kinds.with_columns(shift=pl.Series(shifts, dtype=pl.Float64)), on=kinds.columns, maintain_order="left"
    )
    odds = pl.sum_horizontal(_ODDS, "shift", *(pl.col(name) * weights.get(name, 0.0) for name in SLOPES))
    return rows.with_columns(score=(1 / (1 + (-odds).exp())).round(4)).drop("is_seen", "shift", *SLOPES)


def enforce(kept: pl.DataFrame, scored: pl.DataFrame, learned: Section) -> pl.DataFrame:
    """The frames that were decided stand as they were decided, whatever they score."""
    decided = pl.DataFrame(learned["decided"], dict.fromkeys(decisions.COLUMNS, pl.String), orient="row")
    keys = ["verb", "frame"]
    accepted = decided.filter(decision=decisions.ACCEPT).select(keys).join(scored, on="verb", how="semi")
    added = accepted.join(kept, on=keys, how="anti").join(scored, on=keys, how="left")
    added = added.with_columns(pl.col("count").fill_null(0))
    added = added.with_columns(basis=pl.when(pl.col("count") > 0).then("basis").otherwise(pl.lit(decisions.ACCEPTED)))
    return pl.concat([kept.join(decided.filter(decision=decisions.REJECT), on=keys, how="anti"), added])
