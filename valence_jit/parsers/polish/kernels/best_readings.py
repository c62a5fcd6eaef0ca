"""Each clause's best reading, and how much of the clause's weight stands behind each of its phrases."""

import numpy as np

from valence_jit.runtime.jit import kernel, step


@step
def _is_same_argument(one: np.record, other: np.record, labels: np.ndarray, has_marker: np.ndarray) -> bool:
    same_marker = (one.marker == other.marker) | (not has_marker[one.slot])
    return (labels[one.slot] == labels[other.slot]) & same_marker


@kernel
def weigh_best_phrases(
    readings: np.ndarray,
    order: np.ndarray,
    firsts: np.ndarray,
    phrases: np.ndarray,
    labels: np.ndarray,
    has_marker: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The best readings' phrases: each one's number, its verb's token, and its share of the weight.

    `order` sorts the readings by token, and `firsts` has each one's first phrase. Slots that write the same label
    have the same number in `labels`. A clause whose readings differ in their verb is left out.
    """
    numbers = np.empty(len(phrases), np.int64)
    tokens = np.empty(len(phrases), np.int32)
    shares = np.empty(len(phrases), np.float32)
    weights = np.empty(len(order), np.float32)  # of the readings, in that order
    count = 0
    start = 0
    while start < len(order):
        end = start
        best = order[start]
        has_one_verb = True
        while end < len(order) and readings[order[end]].token == readings[best].token:
            has_one_verb &= readings[order[end]].lemma == readings[best].lemma
            if readings[order[end]].cost < readings[best].cost:
                best = order[end]
            end += 1
        total = 0.0
        for place in range(start, end):
            weights[place] = np.exp2(readings[best].cost - readings[order[place]].cost)
            total += weights[place]
        for own in range(firsts[best], firsts[best] + readings[best].phrase_count * has_one_verb):
            support = 0.0
            for place in range(start, end):
                reading = order[place]
                for other in range(firsts[reading], firsts[reading] + readings[reading].phrase_count):
                    support += weights[place] * _is_same_argument(phrases[own], phrases[other], labels, has_marker)
            numbers[count] = own
            tokens[count] = readings[best].token
            shares[count] = support / total
            count += 1
        start = end
    return numbers[:count], tokens[:count], shares[:count]
