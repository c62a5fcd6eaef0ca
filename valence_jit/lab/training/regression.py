"""Move the costs of cues so that, in each set of candidates, the right ones get more of the weight."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array, vstack

from valence_jit.errors import InputError
from valence_jit.parsers.polish.kernels import prices

log = logging.getLogger(__name__)


class Candidates(NamedTuple):
    """Each set has a right one."""

    sizes: np.ndarray  # of the sets, whose members are adjacent
    folds: np.ndarray  # of each set
    charges: csr_array  # by candidate and cell of the table of costs
    bits: np.ndarray  # what each costs now, all told
    is_right: np.ndarray

    def keep(self, sets: np.ndarray) -> "Candidates":
        rows = np.flatnonzero(np.repeat(sets, self.sizes))
        return Candidates(self.sizes[sets], self.folds[sets], self.charges[rows], self.bits[rows], self.is_right[rows])


def list_charges(noted: prices.Prices, entries: np.ndarray) -> csr_array:
    """How much of each cell of the table of costs each of some entries of a ledger has paid."""
    if noted.ledger is None or noted.last[0] >= len(noted.ledger):
        raise InputError(
            "the ledger is too small for these sentences; raise ENTRIES_PER_TOKEN in lab/training/fitting.py"
        )
    places, starts = prices.list_charges(noted.ledger, entries.astype(np.int64))
    found = noted.ledger[places]
    charges = csr_array((found["amount"].astype(float), found["cell"].copy(), starts), (len(entries), noted.costs.size))
    charges.sum_duplicates()
    return charges


def join(parts: Sequence[Candidates]) -> Candidates:
    """What the first of a set pays is taken off the whole set, which changes no share and leaves far less to add up."""
    charges = []
    for part in parts:
        firsts = np.repeat(np.cumsum(part.sizes) - part.sizes, part.sizes)
        charges.append(part.charges - part.charges[firsts])
    sizes, folds, bits, is_right = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("sizes", "folds", "bits", "is_right")
    )
    return Candidates(sizes, folds, vstack(charges, "csr"), bits, is_right)


def _share_out(bits: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, float]:
    """Each candidate's share of its set's weight, and the sum of the logarithms of the sets' weights."""
    firsts = np.cumsum(sizes) - sizes
    least = np.minimum.reduceat(bits, firsts)
    weights = np.exp2(np.repeat(least, sizes) - bits)
    totals = np.add.reduceat(weights, firsts)
    return weights / np.repeat(totals, sizes), float((np.log2(totals) - least).sum())


def improve(
    costs: np.ndarray, candidates: Candidates, shrinkage: float, caution: float = 0, iterations: int = 50
) -> Candidates:
    """The flattened costs are written. `shrinkage` is the penalty on a cost's square, and `caution` on its step's."""
    cells = np.flatnonzero(np.bincount(candidates.charges.indices, minlength=1))
    charges = candidates.charges[:, cells]
    before = costs[cells].astype(float)

    def measure_loss(step: np.ndarray) -> tuple[float, np.ndarray]:
        bits = candidates.bits + charges @ step
        shares, everything = _share_out(bits, candidates.sizes)
        right_shares, right = _share_out(np.where(candidates.is_right, bits, np.inf), candidates.sizes)
        after = before + step
        penalty = (shrinkage * after @ after + caution * step @ step) / 2
        return everything - right + penalty, (right_shares - shares) @ charges + shrinkage * after + caution * step

    start = np.zeros(len(cells))
    best = minimize(measure_loss, start, jac=True, method="L-BFGS-B", options={"maxiter": iterations})
    count = len(candidates.sizes)
    log.info(f"{count:,} choices: {measure_loss(start)[0] / count:.3f} bits lost on each, then {best.fun / count:.3f}")
    costs[cells] = before + best.x
    return candidates._replace(bits=candidates.bits + charges @ best.x)
