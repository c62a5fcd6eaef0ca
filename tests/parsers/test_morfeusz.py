"""The process that analyses long lists of words."""

import itertools
import sys

import numpy as np
import psutil
import pytest
from conftest import launch, valence, wait_until

from valence_jit.parsers.polish import morfeusz

pytestmark = pytest.mark.slow

MADE_UP = ["".join(parts) for parts in itertools.product(*[["ka", "mo", "że", "ły", "ste", "ni", "do", "ra"]] * 4)]
WORDS = ["zrobiłem", "doń", "Warszawy", "biało-czerwony", "zamek", *MADE_UP]


@pytest.fixture(autouse=True)
def stopped_helper():
    morfeusz.HELPER.stop()
    yield
    morfeusz.HELPER.stop()


def is_right(graphs):
    return all(map(np.array_equal, graphs, morfeusz.analyse(WORDS, threads=1)))


def test_only_a_long_list_and_a_second_thread_start_it():
    morfeusz.analyse(WORDS[:5], threads=2)
    morfeusz.analyse(WORDS, threads=1)
    assert morfeusz.HELPER.process is None
    morfeusz.analyse(WORDS, threads=2)
    assert morfeusz.HELPER.process.poll() is None


def test_one_that_is_started_ahead_gives_the_answers():
    morfeusz.prepare(threads=1)
    assert morfeusz.HELPER.process is None
    morfeusz.prepare(threads=2)
    started = morfeusz.HELPER.process
    assert is_right(morfeusz.HELPER.ask(WORDS))
    assert morfeusz.HELPER.process is started


def test_it_answers_as_this_process_does_time_after_time():
    assert morfeusz.HELPER.ask(["doń"]).stems == "do"
    assert is_right(morfeusz.HELPER.ask(WORDS))


def test_the_work_goes_on_when_it_has_died():
    morfeusz.analyse(WORDS, threads=2)
    morfeusz.HELPER.process.kill()
    assert is_right(morfeusz.analyse(WORDS, threads=2))


@pytest.mark.parametrize("program", ["/no/such/python", "false", "echo"])
def test_the_work_goes_on_when_it_cannot_start(program, monkeypatch):
    monkeypatch.setattr(sys, "executable", program)
    assert is_right(morfeusz.analyse(WORDS, threads=2))


def test_parses_are_the_same_with_it_and_without(make_file):
    path = make_file("".join(f"Widzę {word}.\n" for word in WORDS))
    alone, helped = (valence("parse", "--lines", "--language=pl", f"--jobs={jobs}", path).stdout for jobs in (1, 2))
    assert alone.count("\n") > len(WORDS)
    assert alone == helped


def test_it_does_not_outlive_a_run_that_is_killed(make_file):
    path = make_file("".join(f"Widzę {word}.\n" for word in WORDS) * 200)
    run = launch("parse", "--lines", "--language=pl", "--jobs=2", path)

    def find_helpers():
        return [child for child in psutil.Process(run.pid).children() if "serve()" in " ".join(child.cmdline())]

    wait_until(find_helpers)
    (helper,) = find_helpers()
    run.kill()
    run.communicate()
    wait_until(lambda: not helper.is_running() or helper.status() == psutil.STATUS_ZOMBIE)
