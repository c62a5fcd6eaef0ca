"""The backend, which keeps tables in memory or on disk, and the bytes that they are packed into."""

import pickle
import re

import numpy as np
import polars as pl
import pytest

from valence_jit.runtime import packing, spilling
from valence_jit.tables import wordlists


def deal_by_clause(count):
    return lambda rows: spilling.deal(rows, rows["clause"] % count)


@pytest.mark.parametrize("cut", [slice(0), slice(1), slice(None)], ids=str)
def test_a_packed_table_comes_back_as_it_was(cut):
    columns = {"\0row": [1, None], "sentence": ["Żółć " * 9, None], "word": ["", "a"], "weight": [0.1, 1.0]}
    rows = pl.concat([pl.DataFrame(columns)] * 2)[cut]
    table, nothing, number = pickle.loads(packing.pack_value((rows, pl.DataFrame(), 7)))
    assert (nothing.shape, number) == ((0, 0), 7)
    for copy in (table, packing.detach(rows)):
        assert (copy.schema, copy.rows()) == (rows.schema, rows.rows())


def test_a_packed_part_holds_no_strings_but_its_own():
    """The frames are put in as reduction does it, which leaves a buffer that polars would write whole."""
    frames = pl.Series([f"np(acc),np(nom),xp({number})" for number in range(50)])
    rows = pl.DataFrame({"clause": range(50), "frame": wordlists.fill_cells(frames, np.arange(50), 50, "-")})
    part = deal_by_clause(25)(rows)[7]
    assert re.findall(rb"xp\((\d+)\)", packing.pack_table(part, "uncompressed")) == [b"7", b"32"]


@pytest.mark.parametrize("memory", [0, 10_000, 1_000_000])
def test_an_exchange_keeps_the_order_of_rows_in_any_memory(memory):
    tables = [pl.DataFrame({"clause": range(first, first + 90)}) for first in range(0, 1080, 90)]
    with spilling.LocalBackend(memory) as backend:
        parts = backend.exchange(deal_by_clause(3), 3, [backend.put(rows) for rows in tables])
        for number, shares in enumerate(backend.fetch(list, parts)):
            assert pl.concat(shares)["clause"].to_list() == list(range(number, 1080, 3))


def test_merged_shares_need_not_have_the_same_columns():
    deals = [{0: pl.DataFrame({"clause": [1]})}, {0: pl.DataFrame({"weight": [0.5], "clause": [2]})}]
    assert spilling.merge(deals)[0].rows() == [(1, None), (2, 0.5)]


def test_a_backend_lets_go_of_all_that_it_holds_once_most_is_on_disk():
    tables = [pl.DataFrame({"number": range(first, first + 100)}) for first in range(5)]
    copies = [rows.clone() for rows in tables]
    with spilling.LocalBackend(2 * packing.measure(tables[0])) as backend:
        handles = [backend.put(rows) for rows in copies[:4]]
        assert handles[0].load() is copies[0]
        handles.append(backend.put(copies[4]))
        assert handles[0].load() is not copies[0]
        assert all(handle.load().equals(rows) for handle, rows in zip(handles, tables, strict=True))


def test_what_is_put_cold_leaves_the_memory_to_the_rest():
    tables = [pl.DataFrame({"number": range(first, first + 100)}) for first in range(12)]
    with spilling.LocalBackend(4 * packing.measure(tables[0])) as backend:
        away = [backend.put_cold(rows) for rows in tables[:9]]
        near = [backend.put(rows) for rows in tables[9:]]
        is_held = [handle.load() is rows for handle, rows in zip(away + near, tables, strict=True)]
        assert is_held == [True] + [False] * 8 + [True] * 3
        assert all(handle.load().equals(rows) for handle, rows in zip(away, tables[:9], strict=True))


def test_the_room_of_values_that_were_let_go_is_freed(monkeypatch, tmp_path):
    monkeypatch.setattr(spilling, "SMALLEST_FILE", 1000)
    rows = pl.DataFrame({"number": np.random.default_rng(0).random(1000)})
    with spilling.LocalBackend(0, tmp_path) as backend:
        kept = backend.put_cold(rows)
        for _ in range(100):
            backend.put(rows)
        assert sum(file.size for file in backend._files) < 30_000
        assert kept.load().equals(rows)
