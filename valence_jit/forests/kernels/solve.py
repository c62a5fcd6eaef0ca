"""EM selection, as in the paper's appendix C. p[j] is the probability of item j.

Each component is collapsed and iterated alone, in the processor's cache, until it has converged itself.
Where the number of iterations is fixed, the caller may pass several small components as one.
"""

from typing import NamedTuple

import numpy as np

from valence_jit.forests.kernels.classes import (
    AHEAD,
    Classes,
    Members,
    collapse,
    fetch_rows,
    number_items,
    sort_by_size,
)
from valence_jit.forests.kernels.components import rows_of
from valence_jit.runtime.jit import kernel, prefetch, step

FLOOR = 1e-150  # keeps p out of the slow denormal range, and a forest with count 0 from dividing by 0
REPEATED = -1.0  # in place of the probability of a row whose forest has its item already


class Problem(NamedTuple):
    """The forests of a whole table in CSR form, and when to stop."""

    starts: np.ndarray
    items: np.ndarray
    weights: np.ndarray
    counts: np.ndarray  # of each forest; empty if all are 1
    total_count: float
    last_iteration: int
    tolerance: float  # stop sooner if no p moves by more; negative for never


class Solution(NamedTuple):
    """Written by `solve`."""

    probs: np.ndarray  # of each row within its forest
    first_equals: np.ndarray  # for each forest, the first that equals it
    rises: np.ndarray  # what iteration n adds to the log-likelihood; empty if that is not wanted


class Component(NamedTuple):
    """The distinct forests of a component in CSR form, with its items numbered from 0."""

    starts: np.ndarray
    items: np.ndarray
    weights: np.ndarray
    shares: np.ndarray  # of each forest in the whole corpus


@step
def _weigh_forest(component: Component, p: np.ndarray, forest: int) -> float:
    total = 0.0
    for row in rows_of(component.starts, forest):
        total += component.weights[row] * p[component.items[row]]
    return total


@step
def _expect(component: Component, p: np.ndarray, gains: np.ndarray) -> None:
    """Add up in `gains` the factor by which each p grows in this iteration."""
    for forest in range(len(component.shares)):
        share = component.shares[forest] / _weigh_forest(component, p, forest)
        for row in rows_of(component.starts, forest):
            gains[component.items[row]] += share * component.weights[row]


@step
def _maximise(p: np.ndarray, gains: np.ndarray, tolerance: float) -> int:
    """Apply the gains to p, and clear them. Returns how many p moved by more than the tolerance."""
    moved = 0
    for j in range(len(p)):
        following = max(p[j] * gains[j], FLOOR)
        if abs(following - p[j]) > tolerance:
            moved += 1
        p[j] = following
        gains[j] = 0.0
    return moved


@step
def _mean_log_likelihood(component: Component, p: np.ndarray) -> float:
    total = 0.0
    for forest in range(len(component.shares)):
        total += component.shares[forest] * np.log(_weigh_forest(component, p, forest))
    return total


@step
def _iterate(problem: Problem, component: Component, p: np.ndarray, gains: np.ndarray, rises: np.ndarray) -> int:
    """Update p, which is that of iteration 1, until it is time to stop. Returns the iteration reached."""
    iteration = 1
    likelihood = 0.0
    moved = len(p)
    while iteration < problem.last_iteration and moved:
        _expect(component, p, gains)
        moved = _maximise(p, gains, problem.tolerance)
        iteration += 1
        if len(rises):
            rise = problem.total_count * _mean_log_likelihood(component, p) - likelihood
            rises[iteration] += rise
            likelihood += rise
    return iteration


@step
def _turn_weights_into_probs(component: Component, p: np.ndarray) -> None:
    weights = component.weights
    for forest in range(len(component.shares)):
        total = _weigh_forest(component, p, forest)
        for row in rows_of(component.starts, forest):
            mass = weights[row] * p[component.items[row]]
            weights[row] = REPEATED if np.signbit(mass) else mass / total


@kernel
def _add_up_classes(problem: Problem, members: Members, classes: Classes) -> tuple[np.ndarray, np.ndarray]:
    """Each class's share of the corpus, and its first forest."""
    totals = np.zeros(len(classes.starts) - 1)
    leaders = np.empty(len(totals), np.int64)
    for i in range(len(members.forests) - 1, -1, -1):
        totals[classes.of_member[i]] += problem.counts[members.forests[i]] if len(problem.counts) else 1.0
        leaders[classes.of_member[i]] = members.forests[i]
    for number in range(len(totals)):
        totals[number] /= problem.total_count
    return totals, leaders


@step
def _copy_to_members(solution: Solution, members: Members, classes: Classes, leaders: np.ndarray) -> None:
    """Give each forest the probabilities of its class, which stand in place of the class's weights."""
    for i in range(len(members.forests)):
        fetch_rows(solution.probs, members.first_rows, members.sizes, i)
        if i + AHEAD < len(members.forests):
            prefetch(solution.first_equals, members.forests[i + AHEAD])
        own_class = classes.of_member[i]
        solution.first_equals[members.forests[i]] = leaders[own_class]
        target = members.first_rows[i]
        for row in rows_of(classes.starts, own_class):
            solution.probs[target] = classes.weights[row]
            target += 1


@kernel
def solve(problem: Problem, order: np.ndarray, bounds: np.ndarray, solution: Solution) -> int:
    """Solve some components: the forests in `order` between each two `bounds`. Returns the last iteration of any."""
    reached = 1
    for number in range(len(bounds) - 1):
        members = sort_by_size(order[bounds[number] : bounds[number + 1]], problem.starts)
        classes = collapse(members.first_rows, members.sizes, problem.items, problem.weights)
        items, item_count = number_items(classes)
        shares, leaders = _add_up_classes(problem, members, classes)
        component = Component(classes.starts, items, classes.weights, shares)
        p = np.ones(item_count)
        reached = max(reached, _iterate(problem, component, p, np.zeros(item_count), solution.rises))
        _turn_weights_into_probs(component, p)
        _copy_to_members(solution, members, classes, leaders)
    return reached
