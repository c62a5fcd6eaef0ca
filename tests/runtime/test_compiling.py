"""Compiled code does what the same code does as plain Python."""

import numba
import numpy as np
import pytest
from conftest import SAMPLE, valence

from valence_jit.runtime import indices

pytestmark = [pytest.mark.slow, pytest.mark.compiled]


def test_the_jit_makes_no_difference():
    plain, compiled = (valence("extract", SAMPLE, env={"NUMBA_DISABLE_JIT": off}, check=True) for off in "10")
    assert plain.stdout == compiled.stdout
    assert "Warning" not in plain.stderr


def test_no_index_is_negative_or_past_the_end(tmp_path):
    checking = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    checked = valence("extract", "--examples=1", SAMPLE, env=checking)
    assert checked.returncode == 0, checked.stderr
    assert checked.stdout == valence("extract", "--examples=1", SAMPLE, check=True).stdout


def test_only_a_constant_index_counts_from_the_end():
    @numba.njit(boundscheck=True, pipeline_class=indices.Compiler)
    def pick(table, row, column):
        return table[row, column], table[-1, -1]

    table = np.arange(6).reshape(2, 3)
    assert pick(table, 1, 0) == (3, 5)
    with pytest.raises(IndexError):
        pick(table, 1, -1)
