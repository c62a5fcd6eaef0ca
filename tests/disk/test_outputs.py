"""No output replaces an input, or a file of another kind."""

import subprocess
import sys

import pytest
from conftest import GOLD, refusal, valence

import valence_jit as vj

pytestmark = pytest.mark.slow

TEXT = "Rybak naprawił sieć."
FORESTS = "clause\tverb\tframe\n1\tv\ta\n"


@pytest.mark.parametrize(
    "words",
    [
        ["extract", "--html"],
        ["parse", "--stats"],
        ["emselect", "--likelihood"],
        ["rank", f"--train={GOLD}", "--save"],
    ],
    ids=lambda words: words[-1],
)
@pytest.mark.parametrize("content", [TEXT, f"<!DOCTYPE html><p>{TEXT}</p>", '{"text": "Śpię."}'])
def test_an_option_that_swallows_the_first_file_leaves_it_alone(words, content, make_file):
    first, second = make_file(content, "a"), make_file(TEXT, "b")
    assert f"{first}: {words[-1]} would replace" in refusal(valence(*words, first, second))
    assert first.read_text() == content


def test_an_input_is_known_under_any_name(make_file, tmp_path):
    gold = make_file(GOLD.read_text(), "gold.tsv")
    (tmp_path / "link").hardlink_to(gold)
    assert "this input" in refusal(valence("rank", f"--train={gold}", f"--save={tmp_path}/link", gold))
    assert gold.read_text() == GOLD.read_text()


def test_an_earlier_result_or_an_empty_file_is_replaced(make_file):
    trace = make_file("", "trace.tsv")
    for iterations in (3, 2):
        valence("emselect", f"--likelihood={trace}", f"--iterations={iterations}", stdin=FORESTS, check=True)
        assert trace.read_text().count("\n") == iterations


@pytest.mark.parametrize("words", [["parse", "{0}"], ["parse", "--stats={0}", "{1}"]], ids=["an input", "an output"])
def test_standard_output_has_a_file_of_its_own(words, make_file):
    first, second = make_file("", "a"), make_file(TEXT, "b")
    command = [sys.executable, "-m", "valence_jit", *(word.format(first, second) for word in words)]
    with first.open("a") as file:
        done = subprocess.run(command, stdout=file, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, first.read_text()) == (1, "")
    assert "output" in done.stderr


def test_python_saves_no_model_over_a_table(make_file):
    with pytest.raises(vj.InputError, match="not a model"):
        vj.Model.untrained().save(make_file(FORESTS))


def test_a_page_and_a_table_in_the_corpus_folder_are_no_texts(make_file, tmp_path):
    make_file(TEXT, "corpus/a.txt")
    words = ["extract", "--examples=1", f"--html={tmp_path}/corpus/page.html", tmp_path / "corpus"]
    first = valence(*words, check=True).stdout
    make_file(first, "corpus/dictionary.tsv")
    assert valence(*words, check=True).stdout == first
