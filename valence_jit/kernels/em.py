"""EM selection (appendix C) over forests in CSR form: forest i holds the rows starts[i] to starts[i + 1].

Forests that share no item, even through others, do not affect each other. So each such component is collapsed and
iterated alone, in the processor's cache, until it has converged itself.
"""

import numpy as np

from valence_jit.kernels.jit import kernel, prefetch, step

FLOOR = 1e-150  # keeps p_j out of the slow denormal range, and a forest with count 0 from dividing by 0
AHEAD = 12  # forests whose rows are asked for before they are needed: a component lies all over the table
REPEATED = -1.0  # in place of the probability of a row whose forest has its item already


@step
def mixed(code: np.uint64, value: int) -> np.uint64:
    code = (code ^ np.uint64(value)) * np.uint64(0x9E3779B97F4A7C15)
    return code ^ code >> np.uint64(32)


@step
def _rows(starts: np.ndarray, forest: int) -> range:
    """The rows of a forest. They are unsigned, so indexing by them needs no test for counting from the end."""
    return range(np.uint64(starts[forest]), np.uint64(starts[forest + 1]))


@step
def _root(parents: np.ndarray, family: int) -> int:
    while parents[family] != family:
        parents[family] = parents[parents[family]]
        family = parents[family]
    return family


@kernel
def components(starts: np.ndarray, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The forests in order of component, and where each component starts.

    The high 32 bits of an item are its family, such as the verb. Families are kept whole: they are far fewer to link.
    """
    parents = np.arange((items.max() >> 32) + 1)
    names = np.empty(len(starts) - 1, np.int32)
    for forest in range(len(names)):
        names[forest] = family = items[starts[forest]] >> 32
        for row in range(starts[forest] + 1, starts[forest + 1]):
            if items[row] >> 32 != family:
                parents[_root(parents, items[row] >> 32)] = _root(parents, family)
    numbers, sizes, count = np.full(len(parents), -1), np.zeros(len(parents) + 1, np.int64), 0
    for forest in range(len(names)):
        root = _root(parents, names[forest])
        if numbers[root] < 0:
            numbers[root], count = count, count + 1
        names[forest] = numbers[root]
        sizes[numbers[root] + 1] += 1
    bounds = np.cumsum(sizes[: count + 1])
    order, places = np.empty(len(names), np.int64), bounds.copy()
    for forest in range(len(names)):
        order[places[names[forest]]] = forest
        places[names[forest]] += 1
    return order, bounds


@kernel
def _table(entries: int) -> np.ndarray:
    size = 2
    while size < 1.5 * entries:
        size *= 2
    return np.full(size, -1, np.int32)


@kernel
def collapse(
    forests: np.ndarray, starts: np.ndarray, items: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The class of each of these forests, numbered as they come, and the classes' own starts, items and weights."""
    lows, highs = starts[forests], starts[forests + 1]
    slots, classes, ends = _table(len(forests)), np.empty(len(forests), np.int64), np.zeros(len(forests) + 1, np.int64)
    codes = np.empty(len(forests), np.uint64)
    kept, masses = np.empty((highs - lows).sum(), np.int64), np.empty((highs - lows).sum())
    bits, count = masses.view(np.int64), 0
    for i in range(len(forests)):
        if i + AHEAD < len(forests):
            for row in (lows[i + AHEAD], highs[i + AHEAD] - 1):
                prefetch(items, row)
                prefetch(weights, row)
        at, low, size, code = np.uint64(ends[count]), np.uint64(lows[i]), highs[i] - lows[i], np.uint64(0)
        for k in range(np.uint64(size)):  # as if it were a new class
            kept[at + k], masses[at + k] = items[low + k], weights[low + k]
            code = mixed(code, kept[at + k] ^ bits[at + k] * 31)
        slot, codes[count] = np.int64(code >> np.uint64(1)) & (len(slots) - 1), code
        while slots[slot] >= 0:
            if codes[slots[slot]] == code and ends[slots[slot] + 1] - ends[slots[slot]] == size:
                low, differs = np.uint64(ends[slots[slot]]), 0
                for k in range(np.uint64(size)):
                    differs |= (kept[low + k] ^ kept[at + k]) | (bits[low + k] ^ bits[at + k])
                if not differs:
                    break
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            slots[slot], ends[count + 1] = count, ends[count] + size
            count += 1
        classes[i] = slots[slot]
    return classes, ends[: count + 1], kept[: ends[count]], masses[: ends[count]]


@kernel
def _numbered(starts: np.ndarray, items: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, int]:
    """The items as numbers from 0, and how many there are. Of repeated rows the heaviest stays; the rest weigh -0."""
    slots, numbers = _table(len(items)), np.empty(len(items), np.uint32)
    names, latest = np.empty(len(items), np.int64), np.empty(len(items), np.uint32)
    count, last = 0, np.uint64(len(slots) - 1)
    for forest in range(len(starts) - 1):
        for row in _rows(starts, forest):
            slot = mixed(np.uint64(0), items[row]) & last
            while slots[slot] >= 0 and names[np.uint32(slots[slot])] != items[row]:
                slot = (slot + np.uint64(1)) & last
            if slots[slot] < 0:
                slots[slot], names[count], latest[count] = count, items[row], row
                count += 1
            numbers[row] = number = np.uint32(slots[slot])
            if starts[forest] <= latest[number] < row:
                weights[latest[number]], weights[row] = max(weights[latest[number]], weights[row]), -0.0
            else:
                latest[number] = row
    return numbers, count


@step
def _update(
    starts: np.ndarray, items: np.ndarray, weights: np.ndarray, shares: np.ndarray, p: np.ndarray, gains: np.ndarray
) -> float:
    """One step, from p(n) to p(n + 1) in place. Returns the greatest change. Forest i is shares[i] of the corpus."""
    for forest in range(len(shares)):
        total = 0.0
        for row in _rows(starts, forest):
            total += weights[row] * p[items[row]]
        share = shares[forest] / total
        for row in _rows(starts, forest):
            gains[items[row]] += share * weights[row]
    change = 0.0
    for j in range(len(p)):
        following = max(p[j] * gains[j], FLOOR)
        change, p[j], gains[j] = max(change, abs(following - p[j])), following, 0.0
    return change


@kernel
def _totals(starts: np.ndarray, items: np.ndarray, weights: np.ndarray, p: np.ndarray) -> np.ndarray:
    totals = np.zeros(len(starts) - 1)
    for forest in range(len(totals)):
        for row in _rows(starts, forest):
            totals[forest] += weights[row] * p[items[row]]
    return totals


@kernel
def solve(
    order: np.ndarray,
    bounds: np.ndarray,
    forests: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    limits: tuple[float, int, float],
    probs: np.ndarray,
    firsts: np.ndarray,
    rises: np.ndarray,
) -> int:
    """For some components, fill in each row's p_ji and each forest's first equal. Returns the last n that any reached.

    `forests` is starts, items, weights and counts; `limits` is the sum of all counts, the last n, and the tolerance.
    Unless `rises` is empty, what iteration n adds to the log-likelihood is added to rises[n].
    """
    (starts, items, weights, counts), (whole, iterations, tolerance) = forests, limits
    reached = 1
    for component in range(len(bounds) - 1):
        members = order[bounds[component] : bounds[component + 1]]
        classes, ends, names, masses = collapse(members, starts, items, weights)
        numbers, size = _numbered(ends, names, masses)
        shares, leaders = np.zeros(len(ends) - 1), np.empty(len(ends) - 1, np.int64)
        for i in range(len(members) - 1, -1, -1):
            shares[classes[i]] += counts[members[i]]
            leaders[classes[i]] = members[i]
        shares /= whole
        p, gains, n, likelihood, change = np.ones(size), np.zeros(size), 1, 0.0, np.inf
        while n < iterations and change > tolerance:
            change, n = _update(ends, numbers, masses, shares, p, gains), n + 1
            if len(rises):
                rise = whole * (shares * np.log(_totals(ends, numbers, masses, p))).sum() - likelihood
                rises[n], likelihood = rises[n] + rise, likelihood + rise
        reached = max(reached, n)
        for forest in range(len(shares)):
            total = 0.0
            for row in _rows(ends, forest):
                masses[row] *= p[numbers[row]]
                total += masses[row]
            for row in _rows(ends, forest):
                masses[row] = REPEATED if np.signbit(masses[row]) else masses[row] / total
        lows = starts[members]
        for i, forest in enumerate(members):
            if i + AHEAD < len(members):
                prefetch(probs, lows[i + AHEAD])
                prefetch(probs, lows[i + AHEAD] + 4)
                prefetch(firsts, members[i + AHEAD])
            firsts[forest], shift = leaders[classes[i]], lows[i] - ends[classes[i]]
            for row in _rows(ends, classes[i]):
                probs[row + np.uint64(shift)] = masses[row]
    return reached
