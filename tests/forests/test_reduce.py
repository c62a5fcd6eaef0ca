"""Appendix B, rule by rule."""

import polars as pl
import pytest

import valence_jit as vj


def parses(*rows):
    return pl.DataFrame(rows, ["clause", "verb", "form", "negated", "phrases", "words"], orient="row")


@pytest.mark.parametrize(
    ("rule", "form", "negated", "phrases", "on", "off"),
    [
        ("subjects", "personal", 0, "np(acc):list", {"np(acc),np(nom)"}, {"np(acc)"}),
        ("subjects", "impersonal", 0, "np(acc):list", {"np(acc),np(nom)"}, {"np(acc)"}),
        ("subjects", "third", 0, "-", {"np(nom)", "-"}, {"-"}),
        ("impersonal", "neuter", 0, "sie:się", {"np(nom)", "np(nom),sie", "sie"}, {"np(nom),sie", "sie"}),
        ("negation", "personal", 1, "np(gen):list", {"np(acc),np(nom)", "np(gen),np(nom)"}, {"np(gen),np(nom)"}),
        ("adjuncts", "personal", 0, "np(acc):noc", {"np(nom)", "np(acc),np(nom)"}, {"np(acc),np(nom)"}),
        ("pronouns", "personal", 0, "np(acc):to", set(), {"np(acc),np(nom)"}),
    ],
)
def test_each_rule_can_be_switched_off(rule, form, negated, phrases, on, off):
    rows = parses(("s1.1", "v", form, negated, phrases, 3))
    assert set(vj.reduce(rows)["frame"]) == on
    assert set(vj.reduce(rows, **{rule: False})["frame"]) == off


@pytest.mark.parametrize("space", ["  ", "\u00a0", "\u202f"])
def test_any_space_parts_phrases(space):
    rows = parses(("s1.1", "v", "personal", 0, f"np(dat):kot{space}np(acc):ryba", 3))
    assert vj.reduce(rows)["frame"].to_list() == ["np(acc),np(dat),np(nom)"]


def test_duplicates_merge_and_the_cap_counts_what_is_left():
    readings = ["np(dat):kot np(acc):ryba", "np(acc):kot np(dat):ryba", "adv:dobrze"]
    rows = parses(*[("s1.1", "v", "personal", 0, phrases, 3) for phrases in readings])
    assert vj.reduce(rows, max_parses=2)["frame"].to_list() == ["adv,np(nom)", "np(acc),np(dat),np(nom)"]
    assert vj.reduce(rows, max_parses=1).is_empty()


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"max_words": 15}, ["s1.1", "s1.2", "s3.1"]),
        ({"max_per_verb": 1}, ["s1.1", "s1.2", "s3.1"]),
        ({"min_verb_count": 2}, ["s1.1", "s1.2", "s2.1"]),
    ],
)
def test_corpus_selection(rule, expected):
    uses = [("s1.1", "u", 15), ("s1.2", "u", 15), ("s2.1", "u", 16), ("s3.1", "v", 2)]
    rows = parses(*[(clause, verb, "personal", 0, "-", words) for clause, verb, words in uses])
    assert vj.reduce(rows, **rule)["clause"].to_list() == expected


def test_a_verb_is_counted_before_the_limit_on_length(make_file):
    parses = vj.parse(make_file("Rybak śpi. Stary rybak śpi w małej łodzi. Wnuczka czyta."))
    assert set(vj.reduce(parses, max_words=3, min_verb_count=2)["verb"]) == {"spać"}
