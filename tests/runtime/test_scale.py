"""Threads, shards and a Dask cluster on loopback all give one dictionary; and a killed run leaves nothing behind."""

import os
import random
import re
import signal
import sys
import time
from collections import Counter

import distributed
import polars as pl
import psutil
import pytest
from conftest import SAMPLE, launch, refusal, valence, wait_until

import valence_jit as vj
from valence_jit.corpus import listing
from valence_jit.disk import streams
from valence_jit.forests import gathering, partitions
from valence_jit.parsers import driver
from valence_jit.runtime import cluster as clusters
from valence_jit.runtime import spilling, workers

pytestmark = [pytest.mark.slow, pytest.mark.compiled]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder, paragraphs = tmp_path_factory.mktemp("books"), SAMPLE.read_text().split("\n\n")
    for i in range(6):
        (folder / f"{i}.txt").write_text("\n\n".join(paragraphs[i::4] + ["Pada. Stoi na molo. Maluje ściany."] * 9))
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def expected(books):
    return valence("extract", "--jobs=1", *books, check=True).stdout


def pipe(text, *stages):
    for stage in stages:
        text = valence(*stage.split(), stdin=text, check=True).stdout
    return text


def test_two_threads(books, expected):
    assert valence("extract", "--jobs=2", *books).stdout == expected


@pytest.mark.parametrize("reduce", ["reduce", "reduce --collapse"])
def test_shards_joined_with_cat(reduce, books, expected):
    """They cannot see each other's repeats."""
    shards = "".join(pipe(valence("parse", "--keep-repeats", *part).stdout, reduce) for part in (books[:2], books[2:]))
    whole = valence("extract", "--keep-repeats", *books).stdout
    assert pipe(shards, "emselect", "prelim", "rank") == whole != expected


@pytest.mark.parametrize("settings", [{}, {"examples": 2}, {"reducing": {"max_per_verb": 5}}], ids=str)
def test_on_disk(settings, books, tmp_path, monkeypatch):
    whole = vj.extract(books, **settings)
    monkeypatch.setattr(driver, "BATCH", 4000)
    assert vj.extract(books, memory=0.02, temp=tmp_path, **settings).equals(whole)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("settings", [{}, {"examples": 2}], ids=str)
def test_parts_that_are_solved_side_by_side(settings, books, monkeypatch):
    whole = vj.extract(books, **settings)
    monkeypatch.setattr(partitions, "count_parts", lambda size, memory: 7)
    assert vj.extract(books, **settings).equals(whole)


@pytest.mark.parametrize("evidence", [False, True])
def test_the_size_of_batches_makes_no_difference_to_the_parses(evidence, books, monkeypatch):
    whole = vj.parse(books, evidence=evidence)
    monkeypatch.setattr(driver, "BATCH", 1000)
    assert vj.parse(books, evidence=evidence).equals(whole)


@pytest.mark.parametrize("words", [[], ["--all"], ["--pick=blind", "--tolerance=1e-4"]], ids=str)
@pytest.mark.parametrize("left_out", [["count", "signs", "note"], ["count"], []], ids=str)
def test_emselect_on_disk_writes_the_same_bytes(words, left_out, make_file):
    """The rows of a forest lie apart, some forests mix verbs, and many parses are tied."""
    chance = random.Random(0)
    clauses = [chance.randrange(400) for _ in range(900)]
    rows = pl.DataFrame(
        {
            "clause": f"c{number}",
            "verb": f"v{number % 30 + (chance.random() < 0.01)}",
            "frame": chance.choice("abc"),
            "note": chance.choice(["x", "y", None]),
            "count": number % 3 + 1,
            "signs": f"sure:{number}",
        }
        for number in clauses
    )
    path = make_file(rows.drop(left_out).write_csv(separator="\t"))
    on_disk = valence("emselect", "--memory=0.005", *words, path, check=True)
    assert on_disk.stdout == valence("emselect", *words, path).stdout


def test_a_plan_does_not_depend_on_the_order_in_which_verbs_were_counted():
    def plan(verbs):
        outline = partitions.Outline(Counter(dict.fromkeys(verbs, 10)), {("a", "d")}, 50)
        return dict(partitions.make_plan(outline, 3).parts.iter_rows())

    assert plan("abcde") == plan("ecdba") == {"a": 0, "d": 0, "b": 1, "c": 2, "e": 1}


def test_a_resumed_run_parses_only_what_has_changed(books, expected, make_file, tmp_path):
    copies = [make_file(book.read_bytes(), book.name) for book in books]

    def run(*words):
        done = valence("extract", f"--resume={tmp_path}/kept", *words, check=True)
        return done.stdout, int(re.search(r"(\d) of \d files were parsed", done.stderr)[1])

    run(*copies[:4])
    next((tmp_path / "kept").glob("*.arrow")).write_bytes(b"cut")
    assert run(*copies) == (expected, 3)
    copies[0].write_text("Ona śpi.")
    assert run(*copies) == (valence("extract", *copies).stdout, 5)
    assert run("--no-negation", *copies)[1] == 6
    assert run("--lines", *copies)[1] == 0


@pytest.fixture
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as running:
        yield running


def test_a_cluster_saves_the_same_clauses(cluster, books, tmp_path):
    here = vj.extract(books, clauses=tmp_path / "here.parquet")
    assert vj.extract(books, clauses=tmp_path / "afar.parquet", scheduler=cluster.scheduler_address).equals(here)
    assert pl.read_parquet(tmp_path / "afar.parquet").equals(pl.read_parquet(tmp_path / "here.parquet"))


class Killer(distributed.SchedulerPlugin):
    """Kills the worker that is the first to be given a certain task."""

    def __init__(self, scheduler, task):
        self.scheduler, self.task, self.victim = scheduler, task, None

    def transition(self, key, start, finish, *args, **kwargs):
        if finish == "processing" and key.startswith(self.task) and not self.victim:
            self.victim = self.scheduler.tasks[key].processing_on
            os.kill(self.victim.pid, signal.SIGKILL)


@pytest.mark.parametrize("task", ["parse", "deal_forests", "read", "solve"])  # the middle two exchange
def test_a_cluster_that_loses_a_worker(task, cluster, books, expected):
    cluster.scheduler.add_plugin(killer := Killer(cluster.scheduler, task))
    result = valence("extract", f"--scheduler={cluster.scheduler_address}", *books)
    assert result.stdout == expected, result.stderr
    assert killer.victim.address not in cluster.scheduler.workers


def test_dask_knows_the_size_of_our_tables(cluster):
    with clusters.Cluster(cluster.scheduler_address) as backend:
        (handle,) = backend.map(lambda height: [pl.select(number=pl.int_range(height))], [backend.put(100_000)])
        assert list(backend.fetch(len, [handle])) == [1]
        assert cluster.scheduler.tasks[handle.key].nbytes >= 800_000


def test_an_exchange_keeps_the_order_of_rows_with_a_task_for_each_part(cluster, tmp_path):
    with clusters.Cluster(cluster.scheduler_address, tmp_path) as backend:
        handles = [backend.put(pl.DataFrame({"number": range(first, first + 9)})) for first in range(0, 360, 9)]
        parts = backend.exchange(lambda rows: spilling.deal(rows, rows["number"] % 30), 30, handles)
        for number, shares in enumerate(backend.fetch(list, parts)):
            assert pl.concat(shares)["number"].to_list() == list(range(number, 360, 30))
    assert cluster.scheduler.n_tasks < 3 * (40 + 30)
    assert not list(tmp_path.iterdir())


def test_a_failed_task_is_tried_again_and_its_own_timeout_ends_the_run(cluster, tmp_path):
    def fail_once(path):
        if not path.exists():
            path.touch()
            raise OSError("the disk was busy")
        return "done"

    def time_out(_):
        raise TimeoutError

    with clusters.Cluster(cluster.scheduler_address, tmp_path) as backend:
        handles = [backend.put(tmp_path / "tried")]
        assert list(backend.fetch(fail_once, handles)) == ["done"]
        with pytest.raises(vj.InputError, match="TimeoutError"):
            list(backend.fetch(time_out, handles))


def test_a_worker_that_joins_late_is_checked(cluster, tmp_path):
    with clusters.Cluster(cluster.scheduler_address, tmp_path) as backend, distributed.Client(cluster) as client:
        client.run(lambda: setattr(vj, "__version__", "0.0"))  # to the run, these are not the workers that it checked
        with pytest.raises(vj.InputError, match="valence_jit 0.0"):
            list(backend.fetch(abs, [backend.put(1)]))


def test_a_cluster_gives_examples_and_reports_bad_input(cluster, books, make_file):
    address = f"--scheduler={cluster.scheduler_address}"
    books = [os.path.relpath(book) for book in books]
    here = valence("extract", "--examples=1", *books, check=True)
    assert valence("extract", "--examples=1", address, *books).stdout == here.stdout
    result = valence("extract", address, books[0], make_file(b"\0\1\2\3" * 9, "picture"))
    assert (result.returncode, result.stdout) == (1, "")
    assert "picture: this is a binary file" in result.stderr


def test_a_worker_trains_and_the_client_saves_the_model_and_shows_the_notes(cluster, books, make_file, tmp_path):
    gold = make_file(valence("extract", *books, check=True).stdout)
    here, afar = (
        valence("extract", f"--train={gold}", f"--save={tmp_path}/{name}", *more, *books, check=True)
        for name, more in (("here", []), ("afar", [f"--scheduler={cluster.scheduler_address}"]))
    )
    assert afar.stdout == here.stdout
    assert (tmp_path / "afar").read_text() == (tmp_path / "here").read_text()
    assert "training on" in afar.stderr


def test_a_worker_finds_word_vectors_in_the_clients_folder(cluster, books, expected, make_file, tmp_path):
    verbs = {line.split("\t")[0] for line in expected.splitlines()[1:]}
    make_file("".join(f"{verb} {len(verb)} {ord(verb[0]) % 9}\n" for verb in verbs), "words.vec")
    words = ["extract", f"--train={make_file(expected)}", "--vectors=words.vec", *books]
    afar = valence(*words, f"--scheduler={cluster.scheduler_address}", cwd=tmp_path, check=True)
    assert afar.stdout == valence(*words, cwd=tmp_path).stdout
    assert "have a word vector" in afar.stderr


def test_a_large_file_is_shared_out(cluster, make_file, monkeypatch):
    path = make_file(SAMPLE.read_text() * 3)
    whole = vj.extract(path, examples=1)
    monkeypatch.setattr(gathering, "SHARE", 1000)
    with distributed.Client(cluster) as client:
        client.run(lambda: (setattr(driver, "BATCH", 4000), setattr(streams, "CHUNK", 4000)))
    assert [share for _, share, _ in next(gathering._list_tasks([listing.File(path, True)], 2))] == [0, 1]
    assert vj.extract(path, examples=1, scheduler=cluster.scheduler_address).equals(whole)


def test_a_cluster_of_another_version_or_with_no_workers_is_named(cluster, books, monkeypatch):
    with distributed.Client(cluster) as client:
        client.run(lambda: setattr(vj, "__version__", "0.0"))
    assert "valence_jit 0.0" in refusal(valence("extract", f"--scheduler={cluster.scheduler_address}", *books))
    cluster.scale(0)
    wait_until(lambda: not cluster.scheduler.workers)
    monkeypatch.setattr(clusters, "PATIENCE", 0)
    with pytest.raises(vj.InputError, match="no workers"):
        vj.extract(books, scheduler=cluster.scheduler_address)


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_a_rate_on_a_terminal_only(terminal, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    slow = (time.sleep(0.6) or size for size in (3, 4))
    assert list(workers.progress(slow, "words", int)) == [3, 4]
    assert ("words/s" in capsys.readouterr().err) == terminal


def is_running_in(group, process):
    try:
        return os.getpgid(process.pid) == group and process.status() != psutil.STATUS_ZOMBIE
    except (ProcessLookupError, psutil.NoSuchProcess):
        return False


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_output_and_no_process(how, make_file, tmp_path):
    path = make_file(SAMPLE.read_text() + "".join(f"Mam {i} kotów.\n\n" for i in range(400_000)))
    run = launch("extract", "--jobs=2", f"--html={tmp_path}/page.html", path, start_new_session=True)
    process = psutil.Process(run.pid)
    wait_until(lambda: any("morfeusz" in mapped.path for mapped in process.memory_maps()))  # it is parsing
    run.send_signal(how)
    output, errors = run.communicate()
    assert output == b""
    assert run.returncode != 0
    assert b"Traceback" not in errors
    wait_until(lambda: not any(is_running_in(run.pid, other) for other in psutil.process_iter()))
    assert list(tmp_path.iterdir()) == [path]
