"""What `make paper` and `make docs` run besides the stages, on a tiny model-written treebank."""

import subprocess
import sys

import polars as pl
import pytest
from conftest import read_tsv
from trees import conllu

from valence_jit.lab import docs

pytestmark = pytest.mark.slow


def run(module, *words):
    command = [sys.executable, "-m", f"valence_jit.lab.{module}", *words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def treebank(make_file):
    """Ona ma list o wsi, where the prepositional phrase belongs to the verb."""
    tree = conllu(
        "Ona on PRON Case=Nom 2 nsubj; ma mieć VERB VerbForm=Fin 0 root; list list NOUN Case=Acc 2 obj; "
        "o o ADP _ 5 case; wsi wieś NOUN Case=Loc 2 obl"
    )
    tags = ["ppron3:sg:nom:f:ter", "fin:sg:ter:imperf", "subst:sg:acc:m3", "prep:loc", "subst:sg:loc:f"]
    lines = [line.replace("\t_\t", f"\t{tag}\t", 1) for line, tag in zip(tree.strip().split("\n"), tags, strict=True)]
    tree = "\n".join(lines) + "\n\n"
    return make_file(tree * 6, "tiny.conllu")


@pytest.mark.parametrize(("frame", "right"), [("np(acc),np(nom),o+np(loc)", 1), ("np(acc),np(nom)", 0)])
def test_disambiguation_scores_what_the_corpus_teaches(treebank, make_file, frame, right):
    corpus = make_file("clause\tverb\tframe\tweight\n" + "".join(f"c{i}\tmieć\t{frame}\t1\n" for i in range(500)))
    rows = read_tsv(run("paper.disambiguation", f"--treebank={treebank}", "--seeds=2", corpus))
    assert rows.select("verbs", "coverage", "gold_in_forest", "paper").rows() == [(6, 1, 1, right)] * 2


def test_docs_fill_the_tables_that_were_measured(tmp_path):
    pl.DataFrame({"name": ["a"], "f1": [0.5], "other": [1]}).write_csv(tmp_path / "new.tsv", separator="\t")
    kept = "<!-- table: absent -->\nold\n<!-- end -->\n"
    page = docs.fill("<!-- table: new name f1 -->\nold\n<!-- end -->\n" + kept, [tmp_path])
    assert page == "<!-- table: new name f1 -->\n| name | f1 |\n| --- | --- |\n| a | 0.500 |\n<!-- end -->\n" + kept


@pytest.mark.parametrize(("frame", "right"), [("np(acc),np(nom),o+np(loc)", 1), ("np(acc),np(nom)", 0)])
def test_a_first_example_is_right_if_its_tree_has_the_frame(treebank, make_file, frame, right):
    corpus = make_file("clause\tverb\tframe\tweight\n" + "".join(f"c{i}\tmieć\t{frame}\t1\n" for i in range(500)))
    rows = read_tsv(run("paper.parser_accuracy", f"--treebank={treebank}", corpus))
    assert rows.select("exact", "first example").rows() == [(right, right)] * 2
