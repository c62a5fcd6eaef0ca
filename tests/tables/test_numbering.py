"""Strings as numbers, against Python's dictionaries."""

from collections import Counter

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from valence_jit.tables import numbering
from valence_jit.tables.kernels.hashes import number_hashes

VALUES = st.lists(st.text("abc", max_size=2))


def number_plainly(values):
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return [numbers[value] for value in values], list(numbers)


@pytest.mark.parametrize("way", [numbering.codes, numbering.groups])
@given(VALUES, st.sampled_from([2, 1000]), st.booleans())
def test_values_are_numbered_as_they_first_appear(way, values, many, colliding):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numbering, "MANY", many)
        if colliding:
            patch.setattr(numbering, "FEW", 0)
            patch.setattr(pl.Series, "hash", lambda self: self.str.len_bytes().cast(pl.UInt64))
        numbers, distinct = way(pl.Series(values, dtype=pl.String))
    assert (numbers.tolist(), distinct.to_list()) == number_plainly(values)


@given(st.lists(st.sampled_from([-(2**63), -1, 0, 1, 2**32, 2**63 - 1]), min_size=1))
def test_whole_numbers_are_their_own_hashes(values):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numbering, "MANY", 1)
        numbers, distinct = numbering.codes(pl.Series(values))
    assert (numbers.tolist(), distinct.to_list()) == number_plainly(values)


@given(st.lists(st.tuples(st.integers(0, 3), st.floats(-5, 5))))
def test_each_value_gets_the_greatest_of_its_group(pairs):
    groups, values = np.array(pairs, float).reshape(-1, 2).T
    expected = [max(value for group, value in pairs if group == own) for own, _ in pairs]
    assert numbering.find_greatest(groups.astype(int), values).tolist() == expected


@given(st.lists(VALUES, min_size=1), st.data())
def test_the_members_of_wanted_lists_are_found(lists, data):
    wanted = data.draw(st.lists(st.integers(0, len(lists) - 1)))
    places = numbering.find_members(np.array([len(each) for each in lists]), np.array(wanted, int))
    members = sum(lists, [])
    assert [members[place] for place in places] == [member for number in wanted for member in lists[number]]


def test_the_table_of_hashes_grows():
    random = np.random.default_rng(0)
    hashes = random.choice(random.integers(2**64, size=400_000, dtype=np.uint64), 600_000)
    numbers, firsts = number_hashes(hashes)
    assert (numbers.tolist(), hashes[firsts].tolist()) == number_plainly(hashes.tolist())


@given(st.lists(VALUES), st.booleans())
def test_a_register_numbers_batches_as_one(batches, colliding):
    register, numbers = numbering.Register(), []
    with pytest.MonkeyPatch.context() as patch:
        if colliding:
            patch.setattr(numbering, "FEW", 0)
            patch.setattr(pl.Series, "hash", lambda self: self.str.len_bytes().cast(pl.UInt64))
        for batch in batches:
            numbers += register.add(*numbering.codes(pl.Series(batch, dtype=pl.String))).tolist()
    assert (numbers, register.values.to_list()) == number_plainly(sum(batches, []))


@given(st.lists(st.tuples(st.text("ab", max_size=2), st.text("ab", max_size=2), st.integers(0, 2**55)), max_size=100))
def test_equal_rows_are_added_up_exactly(listed):
    rows = pl.DataFrame(listed, {"verb": pl.String, "sign": pl.String, "count": pl.Int64}, orient="row")
    keys = rows.select("verb", "sign")
    sums = Counter()
    for verb, sign, count in listed:
        sums[verb, sign] += count
    assert numbering.add_up(keys, rows["count"]).rows() == [(*key, count) for key, count in sums.items()]
    assert numbering.add_up(keys).rows() == [(*key, count) for key, count in Counter(keys.rows()).items()]


@given(st.lists(st.tuples(st.integers(-2, 2), st.text("ab", max_size=1))))
def test_rows_are_numbered_as_they_first_appear(rows):
    numbers, distinct = numbering.distinct_rows(pl.DataFrame(rows, {"a": pl.Int64, "b": pl.String}, orient="row"))
    assert (numbers.tolist(), distinct.rows()) == number_plainly(rows)
