"""Which scored frames an entry keeps, and on what basis."""

import numpy as np
import polars as pl
import pytest
from conftest import entries, frames_of

import valence_jit as vj
from valence_jit.ranking import basis, decision
from valence_jit.ranking.candidates import Proposer
from valence_jit.ranking.features import of_frames, registry
from valence_jit.ranking.statistics import CorpusStatistics
from valence_jit.tables import signs

RULE = decision.Rule(0.4, 0.8, {"PZ": 3})
NO_ENTRIES = entries().select("verb", "frame")


def score(rows, *scores):
    rows = rows.with_columns(score=pl.Series(scores), has_evidence=pl.col("count") > 0, is_admitted=True)
    return rows.with_columns(is_passive=False, synonym=pl.lit(None, pl.String))


def test_a_frame_without_evidence_must_pass_the_higher_cut():
    rows = score(entries(v={"a": 1, "b": 1, "c": 0, "d": 0}), 0.4, 0.39, 0.8, 0.79)
    assert frames_of(RULE.keep(rows), "v") == {"a", "c"}
    assert RULE.keep(rows.with_columns(is_admitted=False)).is_empty()


def test_an_arguments_weight_multiplies_the_odds_of_its_frames():
    rows = score(entries(v={"PZ": 1, "PZ,a": 1, "a": 1}), 0.19, 0.18, 0.19)  # 0.4 is 2 to 3, and 2 to 9 is 0.182
    assert frames_of(RULE.keep(rows), "v") == {"PZ"}


@pytest.fixture
def calibrated():
    random = np.random.default_rng(0)
    chances = random.random(20_000)
    return pl.DataFrame({"chance": chances, "truth": random.random(len(chances)) < chances})


@pytest.mark.parametrize("weight", [1, 3])
def test_an_arguments_threshold_gives_its_best_weighted_f(calibrated, weight):
    def find_f(least):
        kept = calibrated.filter(pl.col("chance") >= least)
        return (1 + weight) * kept["truth"].sum() / (kept.height + weight * calibrated["truth"].sum())

    fitted = decision.fit_thresholds(calibrated.with_columns(argument=pl.lit("a")), {"a": weight})["a"]
    assert find_f(fitted) == pytest.approx(max(map(find_f, decision.GRID)), abs=0.002)


def test_the_second_cut_makes_unseen_frames_as_often_right_as_seen_ones(calibrated):
    rows = calibrated.with_columns(frame=pl.lit("a"), weight=1.0, validated=True, is_admitted=True)
    shown = rows.with_columns(score="chance", has_evidence=True)
    unshown = rows.with_columns(score=pl.col("chance") ** 0.5, has_evidence=False)  # these are overrated
    rule = decision.fit(pl.concat([shown, unshown]), shown["truth"].sum(), {})
    assert rule.with_evidence == pytest.approx(0.38, abs=0.05)  # half of the best F
    assert rule.keep(unshown)["truth"].mean() == pytest.approx(rule.keep(shown)["truth"].mean(), abs=0.01)


def test_a_partner_that_has_a_likely_frame_is_named():
    rows = score(entries(zapraszać={"a": 9, "b": 9}, zaprosić={"a": 0, "b": 0, "c": 0}), 0.9, 0.9, 0.9, 0.5, 0.9)
    explained = basis.explain(rows, RULE, NO_ENTRIES).select("verb", "frame", "count", "score", "basis")
    assert dict(explained.filter(verb="zaprosić").select("frame", "basis").rows()) == {
        "a": "not seen, but its aspect partner zapraszać has it",
        "b": basis.GUESS,
        "c": basis.BY_ANALOGY,
    }
    for text in (vj.show(explained, "zaprosić"), vj.export(explained), vj.report(explained)):
        assert "partner zapraszać" in text


def test_passives_partners_and_subjectless_uses_are_features():
    counts = entries(należeć={"inf": 99, "inf,np(nom)": 4}, zapraszać={"np(nom)": 7}, zaprosić={"np(acc),np(nom)": 1})
    sums = pl.DataFrame({"verb": ["zaprosić"], "sign": "passive", "count": 5}, signs.SUMS)
    learned = vj.Model().ranking()
    corpus = CorpusStatistics(counts, learned, None, sums)
    found = Proposer(corpus, learned).find(corpus.verbs)
    rows = found.name_frames(corpus).with_columns(**registry.compute(of_frames.Rows(corpus, found)))

    def look_up(verb, frame, feature):
        return rows.filter(verb=verb, frame=frame)[feature].item()

    assert look_up("należeć", "inf,np(nom)", "counts:against the other use of the subject") == pytest.approx(
        np.log(0.05)
    )
    assert look_up("zaprosić", "np(nom)", "partners:regular count") == 7
    assert [look_up("zaprosić", frame, of_frames.PASSIVES) for frame in ("np(acc),np(nom)", "np(nom)")] == [5, 0]
