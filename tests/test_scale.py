"""Threads, shards and a Dask cluster on loopback all give one dictionary; and a killed run leaves nothing behind."""

import os
import signal
import subprocess
import sys
import time

import distributed
import psutil
import pytest
from conftest import SAMPLE, valence

from valence_jit.tables import workers


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder, paragraphs = tmp_path_factory.mktemp("books"), SAMPLE.read_text().split("\n\n")
    for i in range(6):
        (folder / f"{i}.txt").write_text("\n\n".join(paragraphs[i::4] + ["Pada. Stoi na molo. Maluje ściany."] * 9))
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def expected(books):
    return valence("extract", "--jobs=1", *books, check=True).stdout


def piped(text, *stages):
    for stage in stages:
        text = valence(*stage.split(), stdin=text, check=True).stdout
    return text


def test_two_threads(books, expected):
    assert valence("extract", "--jobs=2", *books).stdout == expected


@pytest.mark.parametrize("reduce", ["reduce", "reduce --collapse"])
def test_shards_joined_with_cat(reduce, books, expected):
    shards = "".join(piped(valence("parse", *part).stdout, reduce) for part in (books[:2], books[2:]))
    assert piped(shards, "emselect", "prelim", "rank") == expected


@pytest.fixture
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as running:
        yield running


def until(condition):
    for _ in range(12_000):
        if found := condition():
            return found
        time.sleep(0.01)
    pytest.fail("it never happened")


def started(*words, **more):
    return subprocess.Popen(
        [sys.executable, "-m", "valence_jit", *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **more
    )


def test_a_cluster_that_loses_a_worker(cluster, books, expected):
    run = started("extract", f"--scheduler={cluster.scheduler_address}", *books)
    busy = until(lambda: [worker for worker in list(cluster.scheduler.workers.values()) if worker.processing])[0]
    os.kill(busy.pid, signal.SIGKILL)
    output, errors = run.communicate()
    assert output.decode() == expected, errors
    assert busy.address not in cluster.scheduler.workers


def test_a_cluster_gives_examples_and_reports_bad_input(cluster, books, saved):
    address = f"--scheduler={cluster.scheduler_address}"
    assert (
        valence("extract", "--examples=1", address, *books).stdout
        == valence("extract", "--examples=1", *books, check=True).stdout
    )
    result = valence("extract", address, books[0], saved(b"\0\1\2\3" * 9, "picture"))
    assert (result.returncode, result.stdout) == (1, "")
    assert "picture: this is a binary file" in result.stderr


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_a_rate_on_a_terminal_only(terminal, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    slow = (time.sleep(0.6) or size for size in (3, 4))
    assert list(workers.progress(slow, "words", int)) == [3, 4]
    assert ("words/s" in capsys.readouterr().err) == terminal


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_output_and_no_process(how, saved, tmp_path):
    path = saved(SAMPLE.read_text() + "".join(f"Mam {i} kotów.\n\n" for i in range(400_000)))
    run = started("extract", "--jobs=2", f"--html={tmp_path}/page.html", path, start_new_session=True)
    process = psutil.Process(run.pid)
    until(lambda: any("morfeusz" in mapped.path for mapped in process.memory_maps()))  # it is parsing
    run.send_signal(how)
    output, errors = run.communicate()
    assert (output, run.returncode != 0, b"Traceback" in errors) == (b"", True, False)
    with pytest.raises(ProcessLookupError):
        os.killpg(run.pid, 0)
    assert list(tmp_path.iterdir()) == [path]
