"""The parser's chart, its search for readings and its spelling of them, on random grammars and words."""

import itertools

import numpy as np
import pytest
import reference
from hypothesis import assume, example, given
from hypothesis import strategies as st
from reference import Item, Rule, Slot

from valence_jit.parsers.polish import costs as named_costs
from valence_jit.parsers.polish import grammar, parsing
from valence_jit.parsers.polish.kernels import chart, prices, records, spell
from valence_jit.parsers.polish.rules import readings, traits

CASES, CLASSES = 7, 7
EVERY_FORM = set(itertools.product(range(CASES), range(CLASSES)))
VERB_CATEGORY = 3  # which no random word has
COSTS = named_costs.pack(named_costs.read() | {"most_readings": np.inf})
FREE = prices.Prices(  # no learned costs
    np.zeros((len(prices.CUES), prices.ANSWERS, prices.ANSWERS), np.float32),
    np.zeros((len(prices.AFFINITIES), prices.ANSWERS, 1), np.int8),
    np.zeros(0, prices.ENTRY),
    np.zeros(1, np.int64),
)


def make_records(kind, size, **fields):
    """The fields that are not named are 0."""
    made = np.zeros(size, kind)
    for name, values in fields.items():
        made[name] = values
    return made


def make_mask(forms):
    return sum(1 << CLASSES * case + kind for case, kind in forms)


def make_lexicon(words):
    items = [item for word in words for item in word]
    bounds = np.cumsum([0, *map(len, words)])
    return records.Lexicon(
        make_records(records.WORD, len(words), first=bounds[:-1], last=bounds[1:]),
        make_records(
            records.ITEM,
            len(items),
            mask=[make_mask(item.forms) for item in items],
            traits=[traits.FINITE if item.category == VERB_CATEGORY else 0 for item in items],
            category=[item.category for item in items],
            cost=[item.cost for item in items],
        ),
    )


def make_clause(size, verb=-1):
    places = np.arange(size)
    return make_records(records.MEMBER, size, word=places, token=places, piece_size=1, is_verb=places == verb)


def pack_rule(rule):
    result, left, right = (grammar.CATEGORIES[number] for number in (rule.result, rule.left, rule.right))
    if rule.head_is_left:
        left += "*"
    return grammar.make_rule([result, "->", left, right, rule.check, rule.cost])


CATEGORY = st.integers(1, 2)
COST = st.sampled_from([0, 0.25, 1])
FORMS = st.sets(st.tuples(st.sampled_from([0, 3, 6]), st.sampled_from([0, 4, 6])), min_size=1)
WORD = st.lists(st.builds(Item, CATEGORY, FORMS, COST), min_size=1, max_size=2)
RULE = st.builds(Rule, CATEGORY, CATEGORY, CATEGORY, st.sampled_from(grammar.CHECKS), st.booleans(), COST)


@given(st.lists(WORD, min_size=2, max_size=4), st.lists(RULE, min_size=3, max_size=6))
def test_the_chart_agrees_with_a_listing_of_all_trees(words, rules):
    rules = sorted(rules, key=lambda rule: (rule.left, rule.right))
    packed = grammar.pack(np.array([pack_rule(rule) for rule in rules], records.RULE), np.zeros(0, records.SLOT))
    made = chart.make_chart(FREE, COSTS)
    assume(chart.fill_alone(made, make_clause(len(words)), -1, make_lexicon(words), packed))
    found = {}
    for span in zip(*np.nonzero(made.sizes), strict=True):
        cheapest_first = np.sort(made.cells[span][: made.sizes[span]], order="cost")
        for item, form in itertools.product(cheapest_first, EVERY_FORM):
            if item["mask"] & make_mask([form]):
                found.setdefault((*span, item["category"], form), item["cost"])
    assert found == reference.chart(words, rules)


@pytest.mark.parametrize(("wall", "places"), [(-1, (0, 2)), (0, (1, 3))])
@pytest.mark.parametrize(("excess", "is_built"), [(0, True), (0.25, False)])
def test_a_phrase_far_dearer_than_a_row_of_its_words_is_not_built(wall, places, excess, is_built):
    row = 2 * (1 + COSTS.phrase_in_row)
    rule = Rule(1, 1, 1, "head", True, float(row + COSTS.row_width - 2 + excess))
    packed = grammar.pack(np.array([pack_rule(rule)], records.RULE), np.zeros(0, records.SLOT))
    made = chart.make_chart(FREE, COSTS)
    assert chart.fill_alone(made, make_clause(3), wall, make_lexicon([[Item(1, EVERY_FORM, 1)]] * 3), packed)
    assert bool(made.sizes[places]) == is_built


def pack_slots(slots):
    def make_patterns(category):
        return make_records(records.PATTERN, len(slots), mask=make_mask(EVERY_FORM), category=category)

    return make_records(
        records.SLOT,
        len(slots),
        phrase=make_patterns([slot.category for slot in slots]),
        verb=make_patterns(VERB_CATEGORY),
        key=[slot.label for slot in slots],
        once=[slot.group for slot in slots],
        before=[slot.before for slot in slots],
        after=[slot.after for slot in slots],
    )


PRICE = st.sampled_from([0, 0.25, 1.5])  # four words then differ by more than the beam, but not by its slack too
SLOT = st.builds(Slot, CATEGORY, st.integers(0, 3), PRICE, PRICE)
PHRASES = st.lists(st.builds(Item, CATEGORY, st.just(EVERY_FORM), st.sampled_from([0, 0.25])), min_size=1, max_size=2)
PLAIN_WORD = [Item(1, EVERY_FORM, 0)]


@given(st.lists(PHRASES, min_size=1, max_size=5), st.integers(0, 4), st.lists(SLOT, min_size=2, max_size=6))
@example([PLAIN_WORD] * 3, 0, [Slot(1, label, before=0, after=0) for label in range(3)])
@example([PLAIN_WORD] * 5, 0, [Slot(1, 0, before=0, after=0), Slot(1, 1, before=1.5, after=1.5)])
def test_the_search_for_readings_agrees_with_a_listing_of_all_of_them(words, verb, slots):
    verb %= len(words)
    words = [*words[:verb], [Item(VERB_CATEGORY, EVERY_FORM, 0)], *words[verb + 1 :]]
    slots = sorted(slots)
    packed = grammar.pack(np.zeros(0, records.RULE), pack_slots(slots))
    lexicon = make_lexicon(words)
    lexicon.items["lemma"] = 1
    clause = make_clause(len(words), verb)
    found, phrases, _ = readings.parse(
        clause, np.array([0, len(words)]), lexicon, packed, COSTS, FREE, parsing.get_shared().ask_for()
    )
    slots_of_readings = np.split(phrases["slot"], np.cumsum(found["phrase_count"]))[:-1]
    bags = [tuple(sorted(slots[number].label for number in numbers)) for numbers in slots_of_readings]
    expected = reference.readings(words, verb, slots, COSTS.beam_width)
    assert sorted(zip(bags, found["cost"], strict=True)) == sorted(expected.items())


@pytest.mark.parametrize(("lemmas", "labels"), [([1, 2], [1, 2]), ([180651, 180672], [1, 22])])
def test_two_verbs_get_all_their_readings_whatever_the_numbers_of_their_lemmas(lemmas, labels):
    """Numbers go by which thread meets a word first. With a weak hash, two readings of these would share a key."""
    slots = [Slot(1, label, before=0, after=0) for label in labels]
    lexicon = make_lexicon([[Item(VERB_CATEGORY, EVERY_FORM, 0)] * 2, PLAIN_WORD])
    lexicon.items["lemma"][:2] = lemmas
    packed = grammar.pack(np.zeros(0, records.RULE), pack_slots(slots))
    found, phrases, _ = readings.parse(
        make_clause(2, verb=0), np.array([0, 2]), lexicon, packed, COSTS, FREE, parsing.get_shared().ask_for()
    )
    assert sorted(zip(found["lemma"], phrases["slot"], strict=True)) == list(itertools.product(lemmas, [0, 1]))


LEMMAS = ["", "na", "żuk"]
IS_WRITTEN = [True, False, True]  # as a head
LABELS = ["np:", "+np:"]
TAKES_MARKER = [False, True]
PHRASE = st.fixed_dictionaries({"slot": st.integers(0, 1), "marker": st.integers(0, 2), "lemma": st.integers(0, 2)})


def spell_plainly(slot, marker, lemma):
    preposition = LEMMAS[marker] if TAKES_MARKER[slot] else ""
    head = LEMMAS[lemma] if IS_WRITTEN[lemma] else ""
    return preposition + LABELS[slot] + head


@given(st.lists(st.lists(PHRASE, max_size=4)))
def test_readings_are_spelled_as_joining_strings_would(listed):
    flat = [phrase for reading in listed for phrase in reading]
    fields = {name: [phrase[name] for phrase in flat] for name in ("slot", "marker", "lemma")}
    phrases = make_records(records.PHRASE, len(flat), **fields)
    starts = np.cumsum([0, *map(len, listed)])

    parts, is_used, hashes = spell.choose_strings(starts, phrases, np.array(TAKES_MARKER), np.array(IS_WRITTEN))
    assert set(np.flatnonzero(is_used)) == set(parts.ravel())
    strings = [text.encode() if used else b"" for text, used in zip(LEMMAS + LABELS, is_used, strict=True)]
    pool = np.frombuffer(bytearray(b"".join(strings)), np.uint8)
    offsets = np.cumsum([0, *map(len, strings)])
    text = spell.write_lines(np.arange(len(listed)), starts, parts, pool, offsets)

    by_slot = [sorted(reversed(reading), key=lambda phrase: phrase["slot"]) for reading in listed]
    expected = [" ".join(spell_plainly(**phrase) for phrase in reading) or "-" for reading in by_slot]
    assert text.tobytes().decode().splitlines() == expected
    assert len(set(hashes)) == len({tuple(spell_plainly(**phrase) for phrase in reading) for reading in listed})
