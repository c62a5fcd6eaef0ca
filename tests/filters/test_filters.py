"""The paper's filters, their kernels and their models."""

import itertools
import json
from fractions import Fraction

import numpy as np
import polars as pl
import pytest
import reference
import scipy.stats
from conftest import ROOT, entries, frames_of
from hypothesis import given
from hypothesis import strategies as st

import valence_jit as vj
from valence_jit.filters import cooccurrence, thresholds
from valence_jit.filters.kernels import binomial
from valence_jit.stages.filter_frames import scores

pytestmark = pytest.mark.slow

FRAME = st.frozensets(st.sampled_from("abcdef"))
NONE = vj.Model.untrained()
CATCH = ["np(acc),np(nom)", "na+np(loc),np(acc),np(nom)", "na+np(loc),np(nom),sie"]
SURPRISE = ["np(acc),np(nom)", "ZE,np(acc)", "np(nom),sie", "np(dat),np(nom),sie", "ZE,np(nom),sie"]


def spell(frame):
    return ",".join(sorted(frame)) or "-"


def rebuild(frames, **settings):
    return frames_of(vj.filter_matrix(entries(v=frames), model=NONE, **settings), "v")


def test_the_papers_reconstructions():
    assert rebuild(CATCH) == {*CATCH, "np(nom)", "na+np(loc),np(nom)"}
    assert len(rebuild(SURPRISE)) == 11


@given(st.sets(FRAME, min_size=1, max_size=6))
def test_reconstruction_agrees_with_a_search_of_the_power_set(frames):
    assert rebuild(list(map(spell, frames))) == set(map(spell, reference.closure(frames)))


@given(st.lists(st.sampled_from(cooccurrence.RELATIONS), min_size=10, max_size=10), st.sets(st.sampled_from("abcde")))
def test_any_matrix_is_reconstructed_even_a_contradictory_one(names, required):
    matrix = dict(zip(itertools.combinations("abcde", 2), names, strict=True))
    matrix |= {(b, a): cooccurrence.CONVERSE[name] for (a, b), name in matrix.items()}
    rows = [("v", a, a in required, b, matrix.get((a, b), "cooccurs")) for a in "abcde" for b in "abcde"]
    cells = pl.DataFrame(rows, ["verb", "argument", "required", "other", "relation"], orient="row")
    expected = sorted(map(spell, reference.list_admitted("abcde", required, matrix)))
    assert sorted(cooccurrence.reconstruct(cells, 100)["frame"]) == expected


def test_more_than_64_arguments_and_too_many_frames():
    alone = [f"a{i}" for i in range(150)]
    assert rebuild(alone) == {*alone, "-"}
    with pytest.raises(vj.InputError, match="matrix of v admits more than 10,000 frames; run filter-args"):
        rebuild([*alone, ",".join(alone)])


@given(st.integers(1, 60), st.integers(0, 60), st.floats(1e-6, 0.999))
def test_binomial_tail_agrees_with_the_sum(n, k, p):
    assert binomial.tail(float(min(k, n)), float(n), p) == pytest.approx(
        reference.binomial_tail(min(k, n), n, p), rel=1e-9
    )


@pytest.mark.parametrize(("k", "n", "p"), [(3, 5e6, 1e-9), (5100, 5e6, 1e-3), (2_501_000, 5e6, 0.5), (40, 1e9, 1e-8)])
def test_binomial_tail_for_millions_and_tiny_p(k, n, p):
    assert binomial.tail(float(k), n, p) == pytest.approx(scipy.stats.binom.sf(k - 1, int(n), p), rel=1e-8, abs=0)


@given(st.integers(1, 40), st.integers(0, 40))
def test_the_critical_rate_is_where_the_tail_meets_alpha(k, rest):
    (rate,) = binomial.critical_rates(np.array([float(k)]), np.array([float(k + rest)]), 0.05)
    assert reference.binomial_tail(k, k + rest, rate) == pytest.approx(0.05)


@given(st.dictionaries(FRAME, st.integers(1, 40), min_size=1))
def test_steps_one_to_three(counts):
    result = vj.filter_args(entries(v={spell(f): c for f, c in counts.items()}), model=NONE)
    expected = reference.filter_arguments(counts, Fraction(5, 100), Fraction(1, 10))
    assert dict(result.select("frame", "count").rows()) == {spell(f): c for f, c in expected.items()}


def test_the_threshold_is_the_median_of_the_best_and_the_search_ends():
    truth = np.array([False, True])
    assert thresholds.search(np.array([0.2, 0.6]), truth) == pytest.approx(0.405)
    assert thresholds.search(np.array([0.3 - 1e-9, 0.3]), truth) == 0.3


def test_thresholds_are_learned_per_argument():
    counts = entries(u={"a": 70, "a,b": 30}, v={"a": 30, "a,b": 70}, w={"a": 75, "a,b": 25}, x={"a": 35, "a,b": 65})
    model = vj.Model.train(entries(u=["a"], v=["a", "a,b"], absent=["b"]))
    result = vj.filter_args(counts, model=model)
    assert (frames_of(result, "w"), frames_of(result, "x")) == ({"a"}, {"a", "a,b"})


@pytest.mark.parametrize(
    ("method", "expected"), [("A", {"a,b,s", "s"}), ("B", {"a,s", "b,s", "s"}), ("C", {"a,s", "b,s", "s"})]
)
def test_matrix_methods(method, expected):
    gold = entries(**dict.fromkeys("tuv", ["a,s", "b,s"]))
    result = vj.filter_matrix(
        entries(**dict.fromkeys("tuvw", ["a,b,s", "s"])), model=vj.Model.train(gold), method=method
    )
    assert frames_of(result, "w") == expected
    assert dict(result.filter(verb="w").select("frame", "count").rows()) == {f: f in ("a,b,s", "s") for f in expected}


def test_method_c_leaves_what_the_corpus_gets_right():
    gold = entries(t=["a,s", "b,s"], u=["a,s", "b,s"], v=["a,b,s", "s"])
    results = {m: vj.filter_matrix(gold, model=vj.Model.train(gold), method=m) for m in "BC"}
    assert "a,b,s" in frames_of(results["C"], "v") - frames_of(results["B"], "v")


def test_a_contradictory_matrix_keeps_the_frames(caplog):
    caplog.set_level("INFO")
    model = vj.Model.train(entries(u=["a", "b"]))
    result = vj.filter_matrix(entries(u=["a", "b"], v=["a,b"]), model=model, method="B")
    assert frames_of(result, "v") == {"a,b"}
    assert "1 verbs kept their frames" in caplog.text


def test_the_corrected_matrix_is_its_own_converse(sample_counts):
    cells = vj.filter_matrix(sample_counts, method="B", matrix=True)
    relation = {(v, a, b): name for v, a, _, b, name in cells.rows()}
    assert all(relation[v, b, a] == cooccurrence.CONVERSE[name] for (v, a, b), name in relation.items())


@pytest.mark.parametrize("test", ["bht", "mle", "llr"])
def test_frame_tests_drop_the_rare_frame(test):
    result = vj.filter_frames(entries(u={"a": 99, "b": 1}, v={"b": 99, "a": 1}), model=NONE, test=test)
    assert result.select("verb", "frame").rows() == [("u", "a"), ("v", "b")]


def test_the_likelihood_ratio_is_the_g_statistic():
    g = scipy.stats.chi2_contingency([[30, 10], [5, 55]], correction=False, lambda_="log-likelihood")[0]
    assert scores(entries(u={"a": 30, "b": 10}, v={"a": 5, "b": 55}), "llr")[0] == pytest.approx(g / (g + 100))


@pytest.mark.parametrize("stage", ["filter_args", "filter_matrix", "filter_frames", "rank"])
def test_a_saved_model_gives_the_same_result(stage, sample_counts, sample_gold, tmp_path):
    model = vj.Model.train(sample_gold)
    trained = getattr(vj, stage)(sample_counts, model=model)
    model.save(tmp_path / "model")
    assert json.loads((tmp_path / "model").read_text())["format"] == 1
    assert trained.height
    assert getattr(vj, stage)(sample_counts, model=vj.Model.load(tmp_path / "model")).equals(trained)


@pytest.mark.parametrize("stage", ["filter_args", "filter_matrix", "filter_frames", "rank"])
def test_arguments_that_the_model_never_met_stay_with_a_warning(stage, caplog):
    assert "np(erg),np(nom)" in frames_of(getattr(vj, stage)(entries(v={"np(erg),np(nom)": 50})), "v")
    assert "never met np(erg)" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("verb\tframe\n", "not a model"),
        ('{"format": 99, "stages": {}}', "upgrade"),
        ('{"format": 1, "stages": {"filter-args": {"possible": []}}}', "damaged"),
        ('{"format": 1, "stages": {}}', "no part for filter-args"),
    ],
)
def test_bad_models(content, message, make_file):
    with pytest.raises(vj.InputError, match=message):
        vj.filter_args(entries(v=["a"]), model=vj.Model.load(make_file(content)))


def test_a_model_of_format_1_still_opens():
    """The file must never be regenerated: it stands for the models that users have saved."""
    model = vj.Model.load(ROOT / "fixtures" / "model-format-1.json")
    counts = entries(popić={"np(acc),np(nom)": 30, "np(nom)": 9, "adv,np(gen),np(nom)": 1})
    found = [
        stage(counts, model=model)["count"].to_list() for stage in (vj.filter_args, vj.filter_matrix, vj.filter_frames)
    ]
    assert found == [[30, 10], [30, 9, 1], [30, 9]]
    assert vj.rank(counts, model=model)["score"].to_list() == [0.9721, 0.8338]


@pytest.mark.parametrize(("how", "expected"), [("union", "abc"), ("majority", "ab"), ("intersection", "a")])
def test_combine(how, expected):
    assert frames_of(vj.combine(how, [entries(v="abc"), entries(v="ab"), entries(v="a")]), "v") == set(expected)
