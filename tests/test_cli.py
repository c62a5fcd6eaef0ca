"""The commands as a shell sees them."""

import os
import subprocess
import sys

import pytest
from conftest import GOLD, ROOT, SAMPLE, read_tsv, refusal, valence

from valence_jit import STAGES

pytestmark = pytest.mark.slow

DICTIONARY = "verb\tframe\tcount\n"


@pytest.mark.parametrize("stage", STAGES)
def test_help(stage):
    result = valence(stage, "--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.returncode == 0
    assert f"valence {stage}" in result.stdout
    assert "numba" not in result.stderr


def test_the_pipeline_of_launchers_is_extract(tmp_path):
    script = f"""set -eo pipefail
        parse {SAMPLE} | reduce | emselect | prelim > ae
        filter-args ae | filter-matrix > c
        filter-frames ae | combine union c -"""
    path = os.pathsep.join([str(ROOT / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]])
    piped = subprocess.check_output(["bash", "-c", script], cwd=tmp_path, env=os.environ | {"PATH": path}, text=True)
    assert piped == valence("extract", "--method=paper", SAMPLE).stdout
    assert read_tsv(valence("evaluate", f"--gold={GOLD}", stdin=piped).stdout)["f1"][0] > 0.6


@pytest.mark.parametrize(
    ("words", "header"),
    [
        (["reduce"], "clause\tverb\tform\tnegated\tphrases\n"),
        (["emselect"], "clause\tverb\tframe\n"),
        (["prelim"], "clause\tverb\tframe\tprob\n"),
        (["filter-args"], DICTIONARY),
        (["filter-matrix"], DICTIONARY),
        (["filter-frames"], DICTIONARY),
        (["rank"], DICTIONARY),
        (["rank", f"--train={GOLD}"], DICTIONARY),
        (["combine", "union", "-"], DICTIONARY),
        (["lexicon"], DICTIONARY),
    ],
)
def test_a_table_with_no_rows(words, header):
    result = valence(*words, stdin=header)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count("\n") == 1
    assert "verb" in read_tsv(result.stdout).columns


@pytest.mark.parametrize(
    ("words", "stdin", "message"),
    [
        (["emselect"], "clause\tverb\ns1\tv\n", "stdin, line 1: no column frame"),
        (["filter-args"], DICTIONARY + "v\ta\t1\nv\tb\n", "stdin, line 3: 2 fields where the header has 3"),
        (["filter-args"], DICTIONARY + "v\ta\t-1\n", "stdin, line 2: count is '-1'; give a number, 0 or more"),
        (["evaluate", f"--gold={GOLD}"], DICTIONARY + "run\ta\t1\n", "shares no verb with the input"),
        (["filter-args", f"--train={GOLD}"], DICTIONARY + "run\ta\t1\n", "shares no verb with the input"),
        (["filter-args"], "clause\tverb\tframe\ns1\tv\ta\n", "pipe the table through emselect | prelim first"),
        (["emselect"], "clause\tverb\tform\tnegated\tphrases\n", "pipe the table through reduce first"),
        (["prelim", "missing.tsv"], "", "missing.tsv: no such file"),
        (["prelim"], "", "the input is empty"),
    ],
)
def test_bad_input(words, stdin, message):
    assert message in refusal(valence(*words, stdin=stdin))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["emselct"], "did you mean emselect?"),
        (["emselect", "--frobnicate"], "unknown option --frobnicate"),
        (["emselect", "--iterations=many"], "--iterations takes a whole number"),
        (["emselect", "--pick=best"], "--pick must be one of paper"),
        (["filter-args", "--save=m"], "--save needs --train"),
        (["extract", "--method=magic"], "--method must be one of"),
        (["extract", "--threshold=2", "missing.txt"], "fractions from 0 to 1"),
        (["extract", "--method=paper", "--threshold=0"], "do not apply to --method=paper"),
        (["evaluate"], "usage: valence evaluate --gold"),
    ],
)
def test_bad_usage(words, message):
    assert message in refusal(valence(*words), status=2)


def test_head_is_quiet(make_file):
    path = make_file(DICTIONARY + "".join(f"v{i}\ta\t1\n" for i in range(50_000)))
    command = f"{sys.executable} -m valence_jit lexicon {path} | head -1"
    result = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert (result.stdout, result.stderr) == (DICTIONARY, "lexicon: 50,000 verbs with 50,000 frames\n")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no full device to write to")
def test_a_full_disk():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "valence_jit", "lexicon", GOLD]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1
    assert result.stderr.splitlines()[1:] == ["lexicon: cannot write: No space left on device"]


def test_a_failed_run_keeps_the_old_model(make_file):
    model = make_file("old")
    refusal(valence("filter-args", f"--train={GOLD}", f"--save={model}", stdin=DICTIONARY + "run\ta\t1\n"))
    assert model.read_text() == "old"
