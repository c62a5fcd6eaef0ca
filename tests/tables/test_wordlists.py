"""Cells that list words, against Python's `split` and `join`."""

from unittest.mock import patch

import numba  # noqa: F401  (the kernels are used only once it is loaded)
import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from valence_jit.tables import numbering, wordlists

CELLS = st.lists(st.text("aż\0\n ", max_size=6))
BOTH_WAYS = pytest.mark.parametrize("many_bytes", [1, 10**9], ids=["kernel", "polars"])


def spell(lists):
    words = lists.words[lists.numbers].to_list()
    return [words[first : first + size] for first, size in zip(lists.firsts, lists.sizes, strict=True)]


@BOTH_WAYS
@given(CELLS)
def test_each_space_parts_two_words(many_bytes, cells):
    with patch.object(wordlists, "MANY_BYTES", many_bytes):
        lists = wordlists.split(pl.Series(cells, dtype=pl.String))
    assert spell(lists) == [cell.split(" ") for cell in cells]
    assert lists.words.to_list() == list(dict.fromkeys(word for cell in cells for word in cell.split(" ")))


@BOTH_WAYS
@given(st.lists(st.integers(0, 2)))
def test_lists_are_taken_in_any_order_and_may_be_empty(many_bytes, places):
    cells = [["a", "b"], [], ["b"]]
    with patch.object(wordlists, "MANY_BYTES", many_bytes):
        taken = wordlists.Lists.of(pl.Series(cells)).take(np.array(places, np.int64))
    assert spell(taken) == [cells[place] for place in places]


@BOTH_WAYS
@given(st.lists(st.tuples(st.integers(0, 4), st.text("aż", max_size=2))))
def test_each_owner_gets_its_words_in_order(many_bytes, pairs):
    pairs.sort(key=lambda pair: pair[0])
    owners = np.array([owner for owner, _ in pairs], np.int64)
    numbers, words = numbering.codes(pl.Series([word for _, word in pairs], dtype=pl.String))
    with patch.object(wordlists, "MANY_BYTES", many_bytes):
        cells = wordlists.fill_cells(wordlists.join(numbers, words, owners, ","), owners, 5, "-")
    listed = [[word for owner, word in pairs if owner == number] for number in range(5)]
    assert cells.to_list() == [",".join(own) if own else "-" for own in listed]
