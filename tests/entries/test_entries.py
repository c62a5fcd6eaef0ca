"""Schemata, typical words, marked examples, decisions and contrasts. The texts are model-written."""

import json

import numpy as np
import polars as pl
import pytest
from conftest import GOLD, entries, frames_of, read_tsv, refusal, valence
from trees import READS

import valence_jit as vj

pytestmark = pytest.mark.slow


def export(dictionary, verb):
    return next(entry for entry in map(json.loads, vj.export(dictionary).splitlines()) if entry["verb"] == verb)


def make_decisions(*rows):
    return pl.DataFrame(rows, ["verb", "frame", "decision", "note"], orient="row")


def test_frames_fold_into_schemata_and_none_is_lost():
    listed = {
        "np(gen),np(nom)": 90,
        "np(nom)": 9,
        "np(gen),np(inst),np(nom)": 20,
        "np(inst),np(nom)": 1,
        "adv,np(nom)": 1,
    }
    listed |= {"np(nom),sie": 5, "np(nom),za+np(inst)": 30}
    found = export(entries(szukać=listed), "szukać")["schemata"]
    assert [schema["gloss"] for schema in found] == [
        "szukać kogoś/czegoś (kimś/czymś)",
        "szukać za kimś/czymś",
        "szukać się",
    ]
    assert found[0]["notation"] == "np(nom) + [np(gen)] + [np(inst)] + [adv]"
    assert sorted(frame for schema in found for frame in schema["frames"]) == sorted(listed)
    assert export(entries(seek=["np(acc),np(nom)"]), "seek")["schemata"][0]["gloss"] is None


@pytest.mark.parametrize(
    ("together", "glosses"),
    [
        (60, ["dziękować komuś/czemuś (za kogoś/coś)"]),
        (5, ["dziękować komuś/czemuś", "dziękować za kogoś/coś"]),
    ],
)
def test_a_slot_that_mostly_comes_with_another_shares_its_schema(together, glosses):
    listed = {"np(dat),np(nom)": 90, "np(nom),za+np(acc)": 40, "np(dat),np(nom),za+np(acc)": together}
    assert [schema["gloss"] for schema in export(entries(dziękować=listed), "dziękować")["schemata"]] == glosses


@pytest.mark.parametrize(("plain", "lemmas"), [(4, ["śmiać się", "śmiać"]), (40, ["śmiać", "śmiać się"])])
def test_a_verb_that_is_nearly_always_reflexive_opens_with_sie(plain, lemmas):
    entry = export(entries(śmiać={"np(nom)": plain, "np(nom),sie": 100}), "śmiać")
    assert [schema["lemma"] for schema in entry["schemata"]] == lemmas


def test_a_typical_expression_has_its_spaces(make_file):
    selections = vj.emselect(vj.reduce(vj.parse(make_file("Matka czeka na próżno."), evidence=True)))
    entry = export(vj.examples(entries(czekać=["adv,np(nom)"]), selections), "czekać")
    assert entry["schemata"][0]["slots"][1]["heads"] == ["na próżno"]


def test_a_gloss_ends_with_its_infinitive_or_clause():
    listed = {"inf,np(nom)": 50, "inf,np(dat),np(nom)": 30, "ZE,np(nom)": 20, "ZE,np(dat),np(nom)": 10}
    assert [schema["gloss"] for schema in export(entries(obiecać=listed), "obiecać")["schemata"]] == [
        "obiecać (komuś/czemuś) coś robić",
        "obiecać (komuś/czemuś), że…",
    ]


@pytest.mark.parametrize(("common", "heads"), [(5, ["woda", "sok"]), (30, ["woda"])])
def test_a_word_seen_once_is_typical_only_of_a_slot_that_was_seldom_filled(common, heads, make_file):
    text = "Matka pije wodę. " * common + "Matka pije sok."
    selections = vj.emselect(vj.reduce(vj.parse(make_file(text), evidence=True)))
    entry = export(vj.examples(entries(pić=["np(acc),np(nom)"]), selections), "pić")
    assert entry["schemata"][0]["slots"][1]["heads"] == heads


def test_no_pronominal_word_is_typical(make_file):
    text = "Jedni śpią. Inni śpią. Obaj śpią. " * 3 + "Koty śpią."
    selections = vj.emselect(vj.reduce(vj.parse(make_file(text), evidence=True)))
    assert vj.examples(entries(spać=["np(nom)"]), selections)["heads"].item() == "np(nom): kot"


def test_typical_words_fixed_expressions_and_adjuncts(make_file):
    text = "Aktorka gra rolę. " * 12 + "Ewa gra sonatę. Anna gra go. " * 3 + "Dziewczynka gra rzecz. " * 4
    text += "Matka robi rzecz. " * 90 + "Pod wieczór aktorka gra rolę. " * 3
    selections = vj.emselect(vj.reduce(vj.parse(make_file(text), evidence=True)))
    entry = export(vj.examples(entries(grać=["np(acc),np(nom)"]), selections), "grać")
    subject, thing = entry["schemata"][0]["slots"]
    assert thing["heads"] == ["rola", "sonata", "rzecz"]
    assert thing["fixed"] == "grać rolę"
    assert "(name)" in subject["heads"]
    assert [(each["argument"], each["count"]) for each in entry["adjuncts"]] == [("pod+np(acc)", 3)]


@pytest.mark.parametrize(
    ("text", "verb", "marked"),
    [
        (
            "Pada. „Stara  babcia” czeka\nna długi list.",
            "czekać",
            "[Stara babcia]np(nom)” *czeka* [na długi list]na+np(acc)",
        ),
        ("- Ewa się boi, że przegra.", "bać", "- [Ewa]np(nom) [się]sie *boi*, [że]ZE"),
        (READS, "read", "[She]np(nom) *reads* [books]np(acc)"),
    ],
)
def test_an_example_marks_each_argument(text, verb, marked, make_file):
    assert marked in vj.show(vj.extract(make_file(text), examples=1, ranking={"keep_all": True, "seen": True}), verb)


def test_a_case_that_shows_makes_the_better_example(make_file):
    found = vj.extract(
        make_file("Zmęczony wędrowiec długo szuka go. Wędrowiec długo szuka kluczy. " * 3),
        examples=1,
        method="paper",
        model=vj.Model.untrained(),
    )
    assert "kluczy" in found["sentence_1"][0]


def test_tei_is_cited_by_author_and_title(make_file):
    header = "<teiHeader><titleStmt><title>Próba</title><author>Model (2020-2021)</author></titleStmt></teiHeader>"
    found = vj.extract(
        make_file(f"<TEI>{header}<text><p>Ona śpi.</p></text></TEI>"), examples=1, ranking={"threshold": 0}
    )
    assert "(Model: Próba)" in vj.show(found, "spać")


def test_review_removes_adds_and_notes(make_file):
    dictionary = entries(v={"a": 5, "a,b": 2}, w={"a": 1}).with_columns(score=0.5)
    choices = make_decisions(("v", "a", "accept", ""), ("v", "b, a", "Reject", ""), ("v", "c", "accept", "=mine"))
    found = vj.review(dictionary, choices)
    assert found.drop("left_out").rows() == [
        ("v", "a", 5, 0.5, "accept", None),
        ("v", "c", 0, None, "accept", "'=mine"),
        ("w", "a", 1, 0.5, None, None),
    ]
    again = valence("review", f"--decisions={make_file(choices.write_csv())}", stdin=found.write_csv(separator="\t"))
    assert read_tsv(again.stdout).equals(found)
    assert vj.review(found, queue=True)["verb"].to_list() == ["w"]
    with pytest.raises(vj.InputError, match="'maybe'"):
        vj.review(dictionary, make_decisions(("v", "a", "maybe", "")))


def test_the_queue_starts_with_doubtful_frames_of_well_seen_verbs():
    rows = entries(sure={"a": 90}, doubtful={"b": 90}, rare={"c": 1}).with_columns(score=pl.Series([0.99, 0.5, 0.5]))
    assert vj.review(rows, queue=True)["verb"][0] == "doubtful"


def test_the_queue_reaches_rare_verbs_and_gives_each_frame_its_turns():
    rows = entries(**{f"v{i}": {"a": 2 + i, "b": 2 + i} for i in range(200)}).with_columns(score=0.5)
    first = vj.review(rows, queue=True)[:60]
    assert first["frame"].value_counts()["count"].to_list() == [30, 30]
    assert first["count"].min() < 50 < first["count"].median()
    assert vj.review(rows.reverse(), queue=True)[:60].equals(first)
    assert vj.review(rows.clear(), queue=True).is_empty()


def test_training_on_decisions_learns_from_the_decided_frames_only(make_file):
    counts = entries(**{f"v{i}": {"np(nom)": 5, "np(nom),ut+np": 20, "et+np,np(nom)": 20} for i in range(40)})
    choices = make_decisions(
        *[(f"v{i}", "np(nom),ut+np", "reject", "") for i in range(20)],
        *[(f"v{i}", "et+np,np(nom)", "accept", "") for i in range(20)],
    )
    found = vj.rank(counts, model=(model := vj.Model.train(choices)))
    assert frames_of(found, "v39") == {"np(nom)", "et+np,np(nom)"}
    model.save(path := make_file(""))
    assert vj.rank(counts, model=vj.Model.load(path)).equals(found)
    for words in (["filter-args", "--train"], ["evaluate", "--gold"]):
        assert "decisions" in refusal(valence(*words, make_file(choices.write_csv()), GOLD))


def test_contrast_finds_a_shift_and_nothing_in_chance():
    random = np.random.default_rng(0)

    def sample(share):
        shares = {f"v{i}": 0.3 for i in range(500)} | {"shifted": share}
        return entries(**{verb: {"a": (n := random.binomial(200, p)), "b": 200 - n} for verb, p in shares.items()})

    found = vj.contrast(sample(0.1), sample(0.6))
    assert set(found["verb"]) == {"shifted"}
    assert found.filter(frame="a")["log_ratio"].item() == pytest.approx(np.log2(6), abs=0.7)


def test_contrast_has_the_log_likelihood_of_a_two_by_two_table():
    from scipy.stats import chi2_contingency

    found = vj.contrast(entries(v={"a": 30, "b": 5}), entries(v={"a": 10, "b": 20}), keep_all=True)
    expected = chi2_contingency([[30, 5], [10, 20]], correction=False, lambda_="log-likelihood")
    assert found["g2"][0] == pytest.approx(expected.statistic, abs=0.01)
    assert found["p"][0] == pytest.approx(2 * expected.pvalue, rel=0.05)


def test_a_change_of_case_must_show_in_the_forms():
    def side(case, sure):
        return entries(v={f"np({case}),np(nom)": 200, "np(nom)": 50}).with_columns(signs=pl.Series([sure, "-"]))

    before = side("gen", "sure:np(gen)=40 sure:np(acc)=40")
    assert vj.contrast(before, side("acc", "sure:np(gen)=38 sure:np(acc)=41")).is_empty()
    assert vj.contrast(before, side("acc", "sure:np(acc)=80")).height == 2


def test_an_impersonal_sie_is_no_first_example():
    selections = pl.DataFrame(
        {
            "clause": ["1", "2"],
            "verb": "pracować",
            "frame": "np(nom)",
            "prob": 1.0,
            "heads": ["sie:się", "np(nom):ojciec"],
            "source": "book",
            "line": 1,
            "word": ["Pracuje", "pracuje"],
            "sentence": ["Pracuje się, i to od samego rana.", "Ojciec pracuje."],
        }
    )
    assert vj.examples(selections.select("verb", "frame")[:1], selections)["sentence_1"][0] == "Ojciec pracuje."


def test_a_phrase_of_time_does_not_pass_for_the_dropped_subject_of_an_example():
    clauses = {
        "clause": ["1", "2"],
        "heads": ["np(acc):noc na+np(acc):list", "np(nom):ojciec na+np(acc):list"],
        "sentence": ["Całą noc czekał na ten list.", "Stary i bardzo zmęczony ojciec czekał na list."],
    }
    shared = {"verb": "czekać", "frame": "na+np(acc),np(nom)", "prob": 1.0, "source": "a", "line": 1, "word": "czekał"}
    selections = pl.DataFrame(clauses | shared)
    assert vj.examples(selections.select("verb", "frame")[:1], selections)["sentence_1"][0].startswith("Stary")


def test_a_frame_that_a_ranking_dropped_is_no_contrast():
    a = entries(v={"a": 500, "b": 400}).with_columns(score=0.9)
    b = entries(v={"a": 500}).with_columns(score=0.9)
    assert vj.contrast(a, b).is_empty()
    assert vj.contrast(a.drop("score"), b.drop("score")).height == 2
