"""Compiled code does what the same code does as plain Python."""

import pytest
from conftest import SAMPLE, valence

pytestmark = [pytest.mark.slow, pytest.mark.compiled]


def test_the_jit_makes_no_difference():
    plain, compiled = (valence("extract", SAMPLE, env={"NUMBA_DISABLE_JIT": off}, check=True) for off in "10")
    assert plain.stdout == compiled.stdout
    assert "Warning" not in plain.stderr


def test_no_index_is_past_the_end(tmp_path):
    checking = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    checked = valence("extract", "--examples=1", SAMPLE, env=checking)
    assert checked.returncode == 0, checked.stderr
    assert checked.stdout == valence("extract", "--examples=1", SAMPLE, check=True).stdout
