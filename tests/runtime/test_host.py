"""The library does no harm to the program that calls it, and takes what such a program has."""

import os
import subprocess
import sys

import pandas as pd
import polars as pl
import pytest
from conftest import GOLD, ROOT, SAMPLE, valence

import valence_jit as vj
from valence_jit.errors import UsageError

pytestmark = [pytest.mark.slow, pytest.mark.compiled]

COUNTS = "verb\tframe\tcount\nv\ta\t9\n"


def run(script, **more):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300, cwd=ROOT, **more)
    assert done.returncode == 0, done.stderr
    return done


def test_the_users_own_jitclass_compiles():
    script = """
import numba, valence_jit as vj
vj.extract("fixtures/sample.txt")
@numba.experimental.jitclass([("n", numba.int64)])
class Counter:
    def __init__(self):
        self.n = 7
print(Counter().n)
"""
    assert run(script).stdout == "7\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_the_stages_work_in_a_forked_pool():
    script = """
import multiprocessing, valence_jit as vj
dictionary = vj.extract("fixtures/sample.txt")
def train(counts):
    model = vj.Model.train("fixtures/sample-dictionary.tsv")
    vj.filter_args(counts, model=model)
    return model, vj.Valences(counts).possible("czekać")
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply(vj.extract, ["fixtures/sample.txt"]).equals(dictionary)
    model, possible = pool.apply(train, [dictionary])
    assert "filter-args" in model._sections and "na+np(acc)" in possible
    try:
        pool.apply(vj.parse, ["missing.txt"])
    except vj.InputError as error:
        print(error)
"""
    assert "missing.txt: no such file" in run(script).stdout


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_truncated_cache_is_compiled_again(pattern, tmp_path):
    def filter_frames():
        return valence("filter-frames", "--model=none", stdin=COUNTS, env={"NUMBA_CACHE_DIR": str(tmp_path)})

    filter_frames()
    cached = list(tmp_path.rglob(pattern))
    assert cached
    for path in cached:
        path.write_bytes(path.read_bytes()[:40])
    again = filter_frames()
    assert (again.stdout, "compiling" in again.stderr) == (COUNTS, True)
    assert "compiling" not in filter_frames().stderr


def test_a_full_cache_is_no_error(tmp_path):
    script = """
import resource, signal, sys
from valence_jit import cli
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
sys.exit(cli.main(["filter-frames", "--model=none"]))
"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    assert run(script, input=COUNTS, env=env).stdout == COUNTS


@pytest.mark.parametrize("kind", ["path", "pandas", "lazy"])
def test_a_table_may_be_a_path_or_a_frame_of_pandas(kind, tmp_path):
    def convert(rows):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.tsv"
        rows.write_csv(path, separator="\t")
        return {"path": path, "pandas": pd.read_csv(path, sep="\t"), "lazy": rows.lazy()}[kind]

    parses = vj.parse(SAMPLE, evidence=True)
    selections = vj.emselect(vj.reduce(parses))
    counts = vj.prelim(selections)
    dictionary, gold = vj.examples(vj.rank(counts), selections), vj.lexicon(GOLD)
    calls = [
        (vj.reduce, parses),
        (vj.emselect, vj.reduce(parses)),
        (vj.prelim, selections),
        *((stage, counts) for stage in (vj.filter_args, vj.filter_matrix, vj.filter_frames, vj.rank)),
        (vj.evaluate, dictionary, gold),
        (vj.compare, dictionary, gold),
        (vj.contrast, counts, counts),
        (vj.examples, dictionary, selections),
        (vj.review, dictionary, pl.DataFrame({"verb": "czekać", "frame": "np(nom)", "decision": "reject"})),
        (vj.export, dictionary),
        (vj.report, dictionary),
        (lambda rows: vj.show(rows, "czekać"), dictionary),
        (lambda rows: vj.combine("union", [rows, gold]), dictionary),
        (lambda rows: vj.filter_args(counts, model=vj.Model.train(rows)), gold),
    ]
    for function, *tables in calls:
        results = function(*tables), function(*map(convert, tables))
        expected, found = (each if isinstance(each, str) else each.write_csv(quote_style="never") for each in results)
        assert found == expected, function


def test_anything_else_is_named(sample_counts):
    for call in (lambda: vj.rank(7), lambda: vj.extract(7), lambda: vj.rank(GOLD, model=sample_counts)):
        with pytest.raises(UsageError, match="not (int|DataFrame)"):
            call()
