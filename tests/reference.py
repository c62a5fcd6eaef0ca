"""The paper's formulas, slow and obvious. Nothing here is shared with the product."""

import itertools
import math
from fractions import Fraction


def em(forests, n):
    """p_ji at iteration n, and the log-likelihoods of p(2) to p(n). A forest maps its items to their weights."""
    p = {j: 1.0 for forest in forests for j in forest}
    likelihoods = []
    for step in range(1, n + 1):
        totals = [sum(p[j] * w for j, w in forest.items()) for forest in forests]
        posteriors = [{j: p[j] * w / z for j, w in forest.items()} for forest, z in zip(forests, totals, strict=True)]
        if step > 1:
            likelihoods.append(sum(map(math.log, totals)))
        p = {j: sum(row.get(j, 0) for row in posteriors) / len(forests) for j in p}
    return posteriors, likelihoods


def candidates(probs, lengths):
    """The shortest among the likeliest."""
    likeliest = [j for j, p in enumerate(probs) if math.isclose(p, max(probs), rel_tol=1e-9)]
    return [j for j in likeliest if lengths[j] == min(lengths[k] for k in likeliest)]


def relation(frames, a, b):
    with_a, with_b = {f for f in frames if a in f}, {f for f in frames if b in f}
    if not with_a & with_b:
        return "excludes"
    if with_a == with_b:
        return "cooccurs"
    return "implies" if with_a < with_b else "implied" if with_b < with_a else "independent"


def obeys(frame, a, b, name):
    x, y = a in frame, b in frame
    return {"excludes": not (x and y), "cooccurs": x == y, "implies": x <= y, "implied": y <= x}.get(name, True)


def admitted(possible, required, matrix):
    """Section 2: a search of the power set."""
    subsets = (frozenset(c) for n in range(len(possible) + 1) for c in itertools.combinations(possible, n))
    return {f for f in subsets if required <= f and all(obeys(f, a, b, name) for (a, b), name in matrix.items())}


def closure(frames):
    possible, required = frozenset.union(*frames), frozenset.intersection(*frames)
    return admitted(possible, required, {(a, b): relation(frames, a, b) for a in possible for b in possible})


def binomial_tail(k, n, p):
    p = Fraction(p)
    return float(sum(math.comb(n, i) * p**i * (1 - p) ** (n - i) for i in range(k, n + 1)))


def filtered_arguments(counts, p_possible, p_required):
    """Steps 1 to 3 for one verb, whose frames map to their counts."""
    total = sum(counts.values())
    seen = {a: sum(c for f, c in counts.items() if a in f) for a in frozenset.union(*counts)}
    possible = {a for a, c in seen.items() if c >= p_possible * total + 1}
    required = {a for a in possible if not total - seen[a] >= p_required * total + 1}
    result = {}
    for frame, count in counts.items():
        new = frozenset((frame | required) & possible)
        result[new] = result.get(new, 0) + count
    return result


def boosted(trees, row):
    def value(tree):
        return value(tree[2 if row[tree[0]] <= tree[1] else 3]) if isinstance(tree, list) else tree

    return 1 / (1 + math.exp(-min(max(sum(map(value, trees)), -50), 50)))


def support(weights, frame, core):
    def total(test):
        return sum(weight for other, weight in weights.items() if test(other))

    def alike(other):
        return other & core == frame & core

    anywhere = [total(lambda other, a=a: a in other) for a in frame - core] or [sum(weights.values())]
    inside = [total(lambda other, a=a: a in other and alike(other)) for a in frame - core] or [total(alike)]
    above = [total(frame.__eq__), total(frame.issubset), total(alike), total(lambda f: frame <= f and alike(f))]
    return [sum(weights.values()), *above, min(anywhere), min(inside), max(inside)]


def chart(words, rules):
    """The least cost of each (start, end, category, (case, class)), from every tree.

    A word is a list of (category, forms, cost), and a rule is (result, left, right, check, head is left, cost).
    """

    def in_cases(forms, *others):
        return {form for form in forms if all(form[0] in {case for case, _ in other} for other in others)}

    def joined(check, left, right, head):
        plural = {(case, kind) for case in range(7) for kind in (5, 6)}
        return {
            "agree": left & right,
            "case": in_cases(head, left, right),
            "plural": in_cases(left | right | plural, left, right),
            "neuter": {(case, 4) for case, _ in left},
            "left": left,
        }.get(check, head)

    def phrases(start, end):
        if end == start + 1:
            return words[start]
        return [
            (result, forms, cost + a_cost + b_cost)
            for middle in range(start + 1, end)
            for (a, left, a_cost), (b, right, b_cost) in itertools.product(phrases(start, middle), phrases(middle, end))
            for result, first, second, check, head_left, cost in rules
            if (a, b) == (first, second) and (forms := joined(check, left, right, left if head_left else right))
        ]

    best = {}
    for start, end in itertools.combinations(range(len(words) + 1), 2):
        for category, forms, cost in phrases(start, end):
            for form in forms:
                best[start, end, category, form] = min(cost, best.get((start, end, category, form), math.inf))
    return best


def readings(words, verb, slots, beam):
    """The least cost of each bag of labels, from every way to put each word but the verb into a slot.

    A word is a list of (category, cost), and a slot is (category, label, group, cost before the verb, cost after).
    Label 0 is no complement, and no two complements share a group other than 0.
    """
    choices = [
        [
            (label, group, cost + (before if place < verb else after))
            for category, cost in word
            for taken, label, group, before, after in slots
            if taken == category
        ]
        for place, word in enumerate(words)
        if place != verb
    ]
    best = {}
    for choice in itertools.product(*choices):
        groups = [group for label, group, _ in choice if label and group]
        if len(set(groups)) == len(groups):
            bag = tuple(sorted(label for label, _, _ in choice if label))
            best[bag] = min(sum(cost for _, _, cost in choice), best.get(bag, math.inf))
    return {bag: cost for bag, cost in best.items() if cost <= min(best.values()) + beam}
