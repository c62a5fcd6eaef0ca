"""No decision and no note is lost on its way through `review` and training."""

import json

import polars as pl
import pytest
from conftest import entries, frames_of, read_tsv, refusal, valence

import valence_jit as vj

pytestmark = pytest.mark.slow

DICTIONARY = entries(ufać={"np(nom)": 2, "np(dat),np(nom)": 5}, spać={"np(nom)": 3}, żyć={"np(gen),np(nom)": 1})


def decide(*rows):
    return pl.DataFrame(rows, ["verb", "frame", "decision", "note"], orient="row")


def list_left_out(rows):
    return [tuple(each.values()) for cell in rows["left_out"].drop_nulls() for each in json.loads(cell)]


def test_two_tables_keep_both_notes_and_name_their_conflict(make_file):
    mine = decide(("ufać", "np(nom)", "reject", "rare"), ("spać", "np(nom)", "accept", "sure"))
    theirs = decide(("ufać", "np(nom)", "accept", "=attested"), ("spać", "np(nom)", "", ""))
    options = [f"--decisions={make_file(rows.write_csv(), name)}" for name, rows in [("a", mine), ("b", theirs)]]
    done = valence("review", *options, stdin=DICTIONARY.write_csv())
    found = read_tsv(done.stdout).filter(frame="np(nom)").select("verb", "decision", "note")
    assert found.rows() == [("spać", "accept", "sure"), ("ufać", "accept", "rare | =attested")]
    assert "conflict: ufać np(nom)" in done.stderr
    assert done.stderr.count("conflict") == 1


def test_notes_on_rejected_and_undecided_frames_are_kept_from_round_to_round():
    first = decide(("ufać", "np(nom)", "reject", "ellipsis"), ("żyć", "np(gen),np(nom)", "reject", None))
    corrected = vj.review(DICTIONARY, pl.concat([first, decide(("spać", "np(nom)", None, "ask"))]))
    assert corrected.select("verb", "decision", "note").rows() == [("spać", None, "ask"), ("ufać", None, None)]
    assert "np(nom)  (rejected; ellipsis)" in vj.show(corrected, "ufać")
    assert "ellipsis" in vj.export(corrected)
    again = vj.review(corrected, decide(("spać", "np(nom)", "accept", "asked")))
    assert list_left_out(again) == first.rows()
    assert again["note"][0] == "ask | asked"
    assert vj.review(DICTIONARY, again).equals(again)


def test_rows_that_match_nothing_are_named(caplog):
    typed = [
        ("Ufać", "NP(nom)", "reject", None),
        ("spac", "np(nom)", "reject", None),
        ("żyć", "np(gem)", "accept", None),
    ]
    found = vj.review(DICTIONARY, decide(*typed))
    assert frames_of(found, "ufać") == {"np(dat),np(nom)"}
    for verb, frame, *_ in typed:
        assert f"{verb} {frame} matches nothing" in caplog.text
    assert "did you mean np(gen)" in caplog.text
    assert typed[1] in list_left_out(found)


@pytest.mark.parametrize(
    ("typed", "frame"),
    [
        ("np(nom) + np(gen)", "np(gen),np(nom)"),
        ("np(nom) + [na + np(acc)] + inf", "inf,na+np(acc),np(nom)"),
        ("się + ZE + for+np + adv", "ZE,adv,for+np,sie"),
    ],
)
def test_a_frame_may_be_typed_as_an_entry_prints_it(typed, frame):
    assert frames_of(vj.review(DICTIONARY, decide(("spać", typed, "accept", None))), "spać") == {"np(nom)", frame}


@pytest.mark.parametrize("decision", ["reject", ""])
def test_decisions_are_no_gold(decision):
    rows = decide(("ufać", "np(nom)", decision, "hm"), ("spać", "np(nom)", "accept", ""))
    assert "lists decisions" in refusal(valence("lexicon", stdin=rows.write_csv()))


def test_training_on_decisions_obeys_them(sample_counts, tmp_path):
    rows = decide(("czekać", "na+np(acc),np(nom)", "reject", None), ("czekać", "aż+np(gen)", "accept", None))
    model = vj.Model.train(rows)
    found = vj.rank(sample_counts, model=model)
    assert frames_of(found, "czekać") & set(rows["frame"]) == {"aż+np(gen)"}
    model.save(tmp_path / "model.json")
    assert vj.rank(sample_counts, model=tmp_path / "model.json").equals(found)
