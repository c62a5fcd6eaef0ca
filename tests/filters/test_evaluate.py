"""Scores of a dictionary against golds."""

import polars as pl
import pytest
from conftest import entries

import valence_jit as vj
from valence_jit.tables.gold import match


def test_the_papers_figures():
    found, gold = entries(v=[f"a{i}" for i in range(658)]), entries(v=[f"a{i}" for i in range(264, 264 + 1218)])
    row = vj.evaluate(found, gold).row(0, named=True)
    assert (row["shared"], row["found"], row["expected"]) == (394, 658, 1218)
    assert [round(row[rate], 2) for rate in ("precision", "recall", "f1")] == [0.60, 0.32, 0.42]


def test_only_the_golds_verbs_count():
    scores = vj.evaluate(entries(u=["a,b"], other=["a"]), entries(u=["a"], missed=["a"]))
    assert scores.select("level", "shared", "found", "expected").rows() == [("frame", 0, 1, 2), ("argument", 1, 2, 2)]


def test_three_golds_add_their_majority():
    golds = {"x": entries(v="ab"), "y": entries(v="ac"), "z": entries(v="abd")}
    assert vj.evaluate(entries(v="ab"), golds).filter(gold="majority")["f1"].to_list() == [1, 1]


def test_np_pp():
    found, gold = entries(v=["adv,np(acc),np(nom)", "np(acc),sie"]), entries(v=["np(acc),za+adj(acc)", "do+np(gen)"])
    assert vj.evaluate(found, gold, np_pp=True).select("shared", "found", "expected").row(0) == (1, 1, 2)


def test_errors_per_argument():
    view = vj.evaluate(entries(u=["a"], v=["a,b"]), entries(u=["a", "b"], v=["a"]), view="arguments")
    errors = view.select("status", "argument", "false_negatives", "false_positives").rows()
    assert ("possible", "b", 1, 1) in errors
    assert ("not required", "a", 1, 0) in errors


def test_agreement_and_overlaps():
    found, gold = entries(v=["a,b", "a"]), entries(v=["a", "b", "c"])
    assert vj.evaluate(found, gold, view="agreement")["agreement"].item() == pytest.approx(0.5)
    assert vj.evaluate(found, gold, view="overlaps").filter(level="frame")["shared"].to_list() == [2, 1, 3]


def test_a_golds_labels_are_mended_even_where_its_verbs_must_stay_as_typed():
    found = pl.DataFrame({"verb": ["bać się"], "frame": ["np(nom),o+np(acc)"]})
    typed = found.with_columns(frame=pl.lit("o + np(acc), np(nom)"))
    assert match(typed, found).select("verb", "frame").equals(found)
