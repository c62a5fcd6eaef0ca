"""Dictionaries as people type them, and the guards against lost or harmful output."""

import signal
import subprocess
import sys
import time

import openpyxl
import pytest
from conftest import GOLD, SAMPLE, entries, frames_of, refusal, valence

import valence_jit as vj
from valence_jit.tables import table

pytestmark = pytest.mark.slow


def test_walenty_of_any_year_as_a_folder(make_file, tmp_path):
    make_file("% x\nufać: imperf: subj{np(str)} + {np(dat)}\n", "w/old.txt")
    make_file("uznać: pewny: _: : perf: subj{np(str)} + obj{np(str)} + {prepnp(jako,str)}\n", "w/new.txt")
    make_file("ufność: pewny: : : : {prepnp(w,acc)}\n", "w/nouns.txt")
    make_file("% x\nxp(adl)-->\n    prepnp(do,gen)\t[pewna]\n", "w/types.txt")
    found = vj.lexicon(tmp_path / "w")
    assert set(found["verb"]) == {"ufać", "uznać"}
    assert "jako+np(acc),np(acc),np(nom)" in frames_of(found, "uznać")


def test_a_gold_as_it_is_typed_into_a_workbook(make_file, caplog):
    book = openpyxl.Workbook()
    for row in [["Verb", "Frame"], ["bać się", "np(nom), o + np (acc)"], ["bać się", "NP(gen)"]]:
        book.active.append(row)
    book.save(path := make_file(b"", "gold.xlsx"))
    found = entries(bać=["np(nom),o+np(acc),sie"])
    assert vj.evaluate(found, table.read_dictionary(path))["shared"][0] == 1
    assert "NP(gen)" in caplog.text
    assert vj.evaluate(found, vj.lexicon(path))["shared"][0] == 1


def test_formulas_and_control_characters_stay_harmless(make_file):
    gold = make_file("verb\tframe\n=1+1\t@a\nv\t-\nv\t+\x1bb\n")
    for rows in (vj.lexicon(gold), vj.compare(entries(v=["c"]), table.read_dictionary(gold))):
        assert not [cell for cell in [*rows["verb"], *rows["frame"]] if cell[0] in "=+@"]
        assert "-" in rows["frame"]
    assert '"verb":"=1+1"' in vj.export(vj.lexicon(gold))
    assert "\x1b" not in vj.export(vj.lexicon(gold), to="walenty") + refusal(valence("show", "\x1b", GOLD))


@pytest.mark.parametrize("content", ["verb;frame;count\nv;a;1.250\nv;b;30\n", "verb\tframe\tcount\nv\ta\t1\nv\tb\t"])
def test_a_doubtful_count_is_refused(content, make_file):
    with pytest.raises(vj.InputError, match="line [23]"):
        table.read_dictionary(make_file(content))


@pytest.mark.parametrize(
    ("option", "status"), [("--html=no/such/page", 1), ("--save=no/such", 1), ("--examples=101", 2)]
)
def test_a_bad_option_is_refused_before_the_corpus_is_read(option, status, make_file):
    assert "PDF" not in refusal(valence("extract", option, f"--train={GOLD}", make_file("%PDF-")), status)


def test_a_writer_killed_on_a_full_pipe_leaves_a_short_row():
    script = "import polars as pl; from valence_jit.tables import table\n"
    script += "table.write(pl.DataFrame({'a': range(99999), 'b': 'x' * 300}))"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, bufsize=0) as writer:
        start = writer.stdout.read(10_000)
        time.sleep(0.3)
        writer.send_signal(signal.SIGKILL)
        writer.wait()
        assert (start + writer.stdout.read()).rpartition(b"\n")[2].isdigit()


def test_python_callers_are_kept_from_silent_mistakes(sample_counts):
    forests = vj.reduce(vj.parse(SAMPLE))
    assert vj.prelim(vj.emselect(vj.join_runs([forests, forests])))["count"].sum() == 2 * sample_counts["count"].sum()
    for stage in (vj.rank, vj.filter_args, vj.filter_frames, vj.filter_matrix):
        with pytest.raises(vj.InputError, match="lists clauses"):
            stage(forests)
    with pytest.raises(ValueError, match="at least one file"):
        vj.extract([])
