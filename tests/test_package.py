"""The wheel, the Makefile and the download."""

import functools
import hashlib
import http.server
import os
import subprocess
import sys
import threading
import zipfile

import polars as pl
import pytest
from conftest import ROOT, SAMPLE, valence
from trees import READS

pytestmark = [pytest.mark.slow, pytest.mark.compiled]


def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    script = "import sys, valence_jit as vj; print(vj.__file__); print(vj.report(vj.extract(sys.argv[1], examples=1)))"
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    result = subprocess.run(
        [sys.executable, "-c", script, SAMPLE], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert result.stdout.startswith(str(tmp_path / "site")), result.stderr
    assert "sample.txt" in result.stdout
    assert "emselect = valence_jit.cli:bare" in next(tmp_path.glob("site/*.dist-info/entry_points.txt")).read_text()


def test_all_but_polish_text_works_without_the_analyser(make_file):
    env = {"PYTHONPATH": str(make_file("raise ImportError", "morfeusz2.py").parent)}
    assert "read\tnp(acc),np(nom)" in valence("extract", stdin=READS * 9, env=env).stdout
    assert "needs morfeusz2" in valence("parse", stdin="Śpię.", env=env).stderr


def test_kernels_compile_with_a_notice_where_nothing_can_be_cached():
    env = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    result = valence("filter-frames", "--model=none", stdin="verb\tframe\tcount\nv\ta\t9\n", env=env)
    assert result.stdout.endswith("v\ta\t9\n")
    assert result.stderr.count("compiling") == 1


def make(folder, *words):
    """Run make with this interpreter, and with no installing."""
    stamps = [f"--old-file={sys.prefix}/.{kind}" for kind in ("run", "paper")]
    command = ["make", "-j2", *stamps, f"VENV={sys.prefix}", f"BUILD={folder}", *words]
    return subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True, env=os.environ | {"DATA": str(folder), "MAKEFLAGS": ""}
    )


def test_make_demo(tmp_path, make_file):
    result = make(tmp_path, "demo", f"TEXT={make_file('Ona szuka kluczy.' * 9, 'my text.txt')}")
    assert "Ona szuka kluczy." in result.stdout
    own_lines = [line for line in result.stdout.splitlines() if "Leaving directory" not in line]
    assert f"Open {tmp_path}/demo/dictionary.html" in own_lines[-1]
    before = (tmp_path / "demo/dictionary.tsv").read_text()
    assert make(tmp_path, "demo", "TEXT=missing.txt").returncode
    assert (tmp_path / "demo/dictionary.tsv").read_text() == before


def test_make_paper_on_the_sample_says_so_and_rebuilds_nothing_twice(tmp_path):
    result = make(tmp_path, "paper")
    assert result.returncode == 0, result.stderr
    tables = {path.stem: pl.read_csv(path, separator="\t") for path in tmp_path.glob("sample/tables/*.tsv")}
    assert set(tables) >= {
        "table-1",
        "table-2",
        "table-3",
        "table-4",
        "agreement",
        "combinations",
        "soft-counts",
        "ablation",
    }
    assert all("sample" in rows["corpus"][0] for rows in tables.values())
    assert tables["table-2"].filter(dictionary="AE-C+F", level="frame")["published_f1"].item() == 0.45
    again = make(tmp_path, "paper")
    assert "The report is" in again.stdout
    assert "valence_jit" not in again.stdout
    for source in (
        "forests/phrases.py",
        "stages/reduce.py",
        "parsers/polish/costs.toml",
        "parsers/polish/rules/clauses.py",
    ):
        assert "valence_jit parse" in make(tmp_path, "--dry-run", f"--what-if=valence_jit/{source}", "paper").stdout


def test_a_failed_stage_fails_its_pipe_without_shellflags(tmp_path):
    assert make(tmp_path, ".SHELLFLAGS=-c", "--eval=pipe: ; false | true", "pipe").returncode
    assert not make(tmp_path, ".SHELLFLAGS=-c", "--eval=pipe: ; true | true", "pipe").returncode


def test_too_old_a_python_makes_no_environment(tmp_path):
    command = ["make", "PYTHON=false", f"VENV={tmp_path}/venv", f"{tmp_path}/venv/.run"]
    assert "needs Python 3.11" in subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr
    assert not (tmp_path / "venv").exists()


@pytest.fixture
def server(tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever).start()
        yield f"http://127.0.0.1:{running.server_port}/"
        running.shutdown()


def test_the_download_keeps_only_what_has_the_right_checksum(server, make_file, tmp_path):
    checksum = hashlib.sha256(b"novel").hexdigest()
    sources = make_file(
        f'[[source]]\naddress = "{server}"\nfolder = "f"\nfiles = {{ a = "{checksum}", b = "{checksum}" }}'
    )
    command = [sys.executable, "-m", "valence_jit.lab.download", f"--sources={sources}", tmp_path / "data"]

    def download():
        return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"no_proxy": "*"})

    first = make_file("novel", "a")
    assert "b: HTTP Error 404" in download().stderr
    first.unlink()
    make_file("damaged", "b")
    assert "the checksum is wrong" in download().stderr
    assert os.listdir(tmp_path / "data/f") == ["a"]
    make_file("novel", "b")
    assert download().returncode == 0
