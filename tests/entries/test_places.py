"""Entries as a lexicographer writes them: places, adjuncts, persons and speech. The sentences are model-written."""

import json

import polars as pl
import pytest
from conftest import entries

import valence_jit as vj
from valence_jit.entries import entry

pytestmark = pytest.mark.slow

GOING = entries(iść={"do+np(gen),np(nom)": 30, "na+np(acc),np(nom)": 10, "np(nom)": 20}).with_columns(
    places=pl.lit("adl: do+np(gen) 30, na+np(acc) 10, ku+np(dat) 5"), language=pl.lit("pl")
)


def list_schemata(rows):
    return [(schema["gloss"], schema["count"]) for schema in json.loads(vj.export(rows))["schemata"]]


def extract(*patterns):
    """Each pattern is a sentence with a gap, and the words for it."""
    text = " ".join(sentence.format(word) for sentence, words in patterns for word in words.split() * 4)
    return vj.extract(text=text, examples=1, reading={"keep_repeats": True})


def test_the_phrases_of_one_kind_of_place_are_one_slot():
    assert list_schemata(GOING) == [("iść dokądś", 65)]
    assert "(45 of 65)" in vj.show(GOING, "iść")
    assert vj.export(GOING, to="walenty") == "iść: pewny: _: : imperf: subj{np(str)} + {xp(adl)}\n"


def test_a_phrase_whose_frames_are_rejected_is_no_place_any_more():
    decided = pl.DataFrame({"verb": ["iść"], "frame": "na+np(acc),np(nom)", "decision": "reject"})
    assert list_schemata(vj.review(GOING, decided)) == [("iść dokądś", 55)]


def test_the_bundled_model_tells_a_goal_from_a_governed_preposition():
    found = extract(
        ("Pobiegł do {}.", "domu lasu miasta szkoły ogrodu"),
        ("Pobiegła na {}.", "górę łąkę ulicę"),
        ("Czekał na {}.", "list odpowiedź brata wiosnę matkę"),
    )
    assert "pobiec dokądś" in vj.show(found, "pobiec")
    assert "czekać na " in vj.show(found, "czekać")


def test_a_gloss_tells_persons_from_things():
    found = extract(
        ("Piję {}.", "wodę herbatę kawę wódkę"), ("Dziękuję {} za pomoc.", "ojcu bratu sąsiadowi lekarzowi")
    )
    assert "  pić coś  " in vj.show(found, "pić")
    assert "  dziękować komuś (za coś)  " in vj.show(found, "dziękować")


def test_a_phrase_that_is_an_adjunct_by_its_heads_makes_no_schema():
    rows = entries(mówić={"np(nom),o+np(loc)": 50, "np(nom),z+np(inst)": 20}).with_columns(
        adjunct_uses=pl.Series([None, "z+np(inst): 18"]), persons=pl.lit("o+np(loc): 0.1")
    )
    assert list_schemata(rows) == [("mówić o czymś", 70)]


def test_direct_speech_is_a_schema_with_an_example():
    found = extract(("— {} — rzekł Jan.", "Dobrze Tak Nie Jutro"), ("Rzekł, że {}.", "wróci zostanie"))
    shown = vj.show(found, "rzec", brief=True)
    assert "rzec: „…”  (16)" in shown and "— *rzekł* Jan" in shown
    assert "cp(że);or}" in vj.export(found, to="walenty")


def test_a_frame_with_no_clause_shows_that_of_a_longer_one():
    selections = vj.emselect(vj.reduce(vj.parse(text="Dałem bratu książkę.", evidence=True)))
    found = vj.examples(entries(dać={"np(acc),np(dat),np(nom)": 1, "np(acc),np(nom)": 0}), selections)
    assert found.filter(count=0).select("example_frame", "sentence_1").row(0) == (
        "np(acc),np(dat),np(nom)",
        "Dałem bratu książkę.",
    )


def test_an_entry_looks_the_same_when_its_rows_are_cut_out():
    found = extract(("Piję {}.", "wodę herbatę kawę"), ("Czekał na {}.", "list brata"))
    assert vj.show(found.filter(verb="pić"), "pić") == vj.show(found, "pić")


def test_entries_are_the_same_from_other_processes(monkeypatch):
    rows = pl.concat([GOING.with_columns(verb=pl.lit(f"{prefix}jść")) for prefix in ("do", "po", "przy", "u", "wy")])
    here = vj.export(rows), vj.report(rows)
    monkeypatch.setattr(entry, "MANY_ROWS", 1)
    monkeypatch.setattr(entry, "ROWS_AT_A_TIME", 4)
    assert (vj.export(rows), vj.report(rows)) == here
