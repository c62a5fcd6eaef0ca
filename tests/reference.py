"""The paper's formulas, slow and obvious. Nothing here is shared with the product."""

import itertools
import math
from fractions import Fraction
from typing import NamedTuple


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
    if with_a < with_b:
        return "implies"
    if with_b < with_a:
        return "implied"
    return "independent"


def obeys(frame, a, b, name):
    x, y = a in frame, b in frame
    return {"excludes": not (x and y), "cooccurs": x == y, "implies": x <= y, "implied": y <= x}.get(name, True)


def list_admitted(possible, required, matrix):
    """Section 2: a search of the power set."""
    subsets = (frozenset(c) for n in range(len(possible) + 1) for c in itertools.combinations(possible, n))
    return {f for f in subsets if required <= f and all(obeys(f, a, b, name) for (a, b), name in matrix.items())}


def closure(frames):
    possible, required = frozenset.union(*frames), frozenset.intersection(*frames)
    return list_admitted(possible, required, {(a, b): relation(frames, a, b) for a in possible for b in possible})


def binomial_tail(k, n, p):
    p = Fraction(p)
    return float(sum(math.comb(n, i) * p**i * (1 - p) ** (n - i) for i in range(k, n + 1)))


def filter_arguments(counts, p_possible, p_required):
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


def score_trees(trees, row):
    """A tree is a leaf's value, or a list: a feature, a threshold and two trees."""

    def find_leaf(tree):
        if not isinstance(tree, list):
            return tree
        feature, threshold, lower, higher = tree
        return find_leaf(lower if row[feature] <= threshold else higher)

    log_odds = min(max(sum(map(find_leaf, trees)), -50), 50)
    return 1 / (1 + math.exp(-log_odds))


def support(weights, frame, core):
    """The weight of each kind of frames that speaks for a frame."""

    def add_up(frames, having=frozenset()):
        return sum(weights[other] for other in frames if having <= other)

    alike = [other for other in weights if other & core == frame & core]
    wanted = [{argument} for argument in frame - core] or [set()]
    anywhere = [add_up(weights, having) for having in wanted]
    inside = [add_up(alike, having) for having in wanted]
    return [
        add_up(weights),
        weights.get(frame, 0),
        add_up(weights, having=frame),
        add_up(alike),
        add_up(alike, having=frame),
        min(anywhere),
        min(inside),
        max(inside),
    ]


NEUTER, PLURALS = 4, (5, 6)  # classes


class Item(NamedTuple):
    """An interpretation of a word, or a phrase."""

    category: int
    forms: set  # of (case, class)
    cost: float


class Rule(NamedTuple):
    result: int  # these three are categories
    left: int
    right: int
    check: str
    head_is_left: bool
    cost: float


def join_forms(rule, left, right):
    def in_shared_cases(forms):
        shared = {case for case, _ in left} & {case for case, _ in right}
        return {(case, kind) for case, kind in forms if case in shared}

    head = left if rule.head_is_left else right
    plurals = {(case, kind) for case, _ in left for kind in PLURALS}
    by_check = {
        "agree": left & right,
        "case": in_shared_cases(head),
        "plural": in_shared_cases(left | right | plurals),
        "neuter": {(case, NEUTER) for case, _ in left},
        "left": left,
    }
    return by_check.get(rule.check, head)


def chart(words, rules):
    """The least cost of each (start, end, category, form), from every tree. A word is a list of items."""

    def list_phrases(start, end):
        if end == start + 1:
            return words[start]
        phrases = []
        for middle in range(start + 1, end):
            for left, right, rule in itertools.product(list_phrases(start, middle), list_phrases(middle, end), rules):
                applies = (left.category, right.category) == (rule.left, rule.right)
                if applies and (forms := join_forms(rule, left.forms, right.forms)):
                    phrases.append(Item(rule.result, forms, rule.cost + left.cost + right.cost))
        return phrases

    best = {}
    for start, end in itertools.combinations(range(len(words) + 1), 2):
        for phrase in list_phrases(start, end):
            for form in phrase.forms:
                key = (start, end, phrase.category, form)
                best[key] = min(phrase.cost, best.get(key, math.inf))
    return best


class Slot(NamedTuple):
    category: int
    label: int  # 0 is no complement
    before: float  # the cost before the verb
    after: float

    @property
    def group(self):
        """A verb takes only one phrase of group 1, which has the labels from 2."""
        return int(self.label > 1)


def readings(words, verb, slots, beam):
    """The least cost of each bag of labels, from every way to put each word but the verb into a slot."""

    def list_choices(place):
        return [
            (slot, item.cost + (slot.before if place < verb else slot.after))
            for item, slot in itertools.product(words[place], slots)
            if item.category == slot.category
        ]

    best = {}
    for choice in itertools.product(*(list_choices(place) for place in range(len(words)) if place != verb)):
        if sum(slot.group for slot, _ in choice) <= 1:
            bag = tuple(sorted(slot.label for slot, _ in choice if slot.label))
            best[bag] = min(sum(cost for _, cost in choice), best.get(bag, math.inf))
    return {bag: cost for bag, cost in best.items() if cost <= min(best.values()) + beam}
