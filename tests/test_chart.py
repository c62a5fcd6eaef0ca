"""The parser's chart, its search for readings and its spelling of them, on random grammars and words."""

import itertools

import numpy as np
import reference
from hypothesis import assume, example, given
from hypothesis import strategies as st

from valence_jit.kernels.parser import chart, prices, records, spell
from valence_jit.parser import costs as named_costs
from valence_jit.parser import grammar
from valence_jit.parser.rules import readings, traits

CATEGORY, COST = st.integers(1, 2), st.sampled_from([0, 0.25, 1])
FORMS = st.sets(st.tuples(st.sampled_from([0, 3, 6]), st.sampled_from([0, 4, 6])), min_size=1)
WORD = st.lists(st.tuples(CATEGORY, FORMS, COST), min_size=1, max_size=2)
RULE = st.tuples(CATEGORY, CATEGORY, CATEGORY, st.sampled_from(grammar.CHECKS), st.booleans(), COST)
EVERY = list(itertools.product(range(7), range(7)))


COSTS = named_costs.pack(named_costs.read() | {"most_readings": np.inf})
FREE = prices.Prices(  # no learned costs
    np.zeros((len(prices.CUES), prices.ANSWERS, prices.ANSWERS), np.float32),
    np.zeros((1, len(prices.AFFINITIES), prices.ANSWERS), np.int8),
    np.zeros(0, prices.ENTRY),
    np.zeros(1, np.int64),
)


def mask(forms):
    return sum(1 << 7 * case + kind for case, kind in forms)


def types(words):
    ends = itertools.pairwise(np.cumsum([0, *map(len, words)]))
    return np.array([(0, first, last, 0, 0, 0, 0) for first, last in ends], records.WORD)


@given(st.lists(WORD, min_size=2, max_size=4), st.lists(RULE, min_size=3, max_size=6))
def test_the_chart_agrees_with_a_listing_of_all_trees(words, rules):
    rules = sorted(rules, key=lambda rule: rule[1:3])
    names = grammar.CATEGORIES
    packed = [
        grammar.make_rule([names[r], "->", names[a] + "*" * left, names[b], check, cost])
        for r, a, b, check, left, cost in rules
    ]
    items = np.array([(mask(f), 0, 0, c, 0, 0, cost, 0, 0, 0) for word in words for c, f, cost in word], records.ITEM)
    members = np.array([(0, i, i, 0, 1, 0, 0, False) for i in range(len(words))], records.MEMBER)
    made = chart.make_chart(FREE, COSTS.chart_width)
    arrays = grammar.pack(np.array(packed, records.RULE), np.zeros(0, records.SLOT))
    assume(chart.fill_alone(made, members, -1, records.Lexicon(types(words), items), arrays))
    found = {}
    for span in zip(*np.nonzero(made.sizes), strict=True):
        for item in np.sort(made.cells[span][: made.sizes[span]], order="cost")[::-1]:
            found |= {(*span, item["category"], f): item["cost"] for f in EVERY if item["mask"] & mask([f])}
    assert found == reference.chart(words, rules)


PRICE = st.sampled_from([0, 0.25, 1.5])  # four words then differ by more than the beam, but not by its slack too
SLOT = st.tuples(CATEGORY, st.integers(0, 3), PRICE, PRICE)
PHRASES = st.lists(st.tuples(CATEGORY, st.sampled_from([0, 0.25])), min_size=1, max_size=2)


@given(st.lists(PHRASES, min_size=1, max_size=5), st.integers(0, 4), st.lists(SLOT, min_size=2, max_size=6))
@example([[(1, 0)]] * 3, 0, [(1, 0, 0, 0), (1, 1, 0, 0), (1, 2, 0, 0)])
@example([[(1, 0)]] * 5, 0, [(1, 0, 0, 0), (1, 1, 1.5, 1.5)])
def test_the_search_for_readings_agrees_with_a_listing_of_all_of_them(words, verb, slots):
    verb %= len(words)
    words = [*words[:verb], [(3, 0)], *words[verb + 1 :]]
    slots = sorted((category, label, int(label > 1), *costs) for category, label, *costs in slots)
    every = mask(EVERY)
    packed = [
        ((every, 0, 0, 0, 0, c), (every, 0, 0, 0, 0, 3), *rest[:2], 0, 0, False, *rest[2:], 0, 0, 0)
        for c, *rest in slots
    ]
    items = [(every, traits.FINITE * (c == 3), 0, c, 1, 0, cost, 0, 0, 0) for word in words for c, cost in word]
    members = np.array([(0, i, i, 0, 1, 0, 0, i == verb) for i in range(len(words))], records.MEMBER)
    arrays = grammar.pack(np.zeros(0, records.RULE), np.array(packed, records.SLOT))
    found, phrases, _ = readings.parse(
        members,
        np.array([0, len(words)]),
        records.Lexicon(types(words), np.array(items, records.ITEM)),
        arrays,
        COSTS,
        FREE,
    )
    bags = [
        tuple(sorted(slots[n][1] for n in each))
        for each in np.split(phrases["slot"], np.cumsum(found["phrase_count"]))[:-1]
    ]
    assert sorted(zip(bags, found["cost"], strict=True)) == sorted(
        reference.readings(words, verb, slots, COSTS.beam_width).items()
    )


@given(st.lists(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 2), st.integers(0, 2)), max_size=4)))
def test_readings_are_spelled_as_joining_strings_would(listed):
    lemmas, slots = ["", "na", "żuk"], ["np:", "+np:"]
    strings = [text.encode() for text in lemmas + slots]
    starts = np.cumsum([0, *map(len, listed)])
    phrases = np.array(
        [(marker, lemma, 0, slot, 0, 0) for reading in listed for slot, marker, lemma in reading], records.PHRASE
    )
    parts, hashes = spell.choose_strings(starts, phrases, np.array([False, True]), np.array([True, False, True]))
    pool, offsets = np.frombuffer(bytearray(b"".join(strings)), np.uint8), np.cumsum([0, *map(len, strings)])
    text = spell.write_lines(np.arange(len(listed)), starts, parts, pool, offsets)
    expected = [[lemmas[m] * s + slots[s] + lemmas[h] * (h != 1) for s, m, h in reading] for reading in listed]
    assert [sorted(line.split()) for line in text.tobytes().decode().splitlines()] == [
        sorted(e or "-") for e in expected
    ]
    assert len(set(hashes)) == len(set(map(tuple, expected)))
