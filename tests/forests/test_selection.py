"""EM selection and the counts made from it."""

import itertools
from collections import Counter

import numpy as np
import polars as pl
import pytest
import reference
from conftest import read_tsv, valence
from hypothesis import given
from hypothesis import strategies as st

import valence_jit as vj
from valence_jit.forests import collapsing, selection

FORESTS = st.lists(
    st.dictionaries(st.sampled_from("abcdef"), st.sampled_from([1.0, 1.0, 0.5, 0.01]), min_size=1), min_size=1
)


def table(forests):
    rows = [(f"c{i}", "v", j, f[j] if isinstance(f, dict) else 1.0) for i, f in enumerate(forests) for j in f]
    return pl.DataFrame(rows, ["clause", "verb", "frame", "weight"], orient="row")


@pytest.mark.parametrize(("n", "share"), [(1, 0.5), (2, 2 / 3), (10, 0.78073246)])
def test_worked_example(n, share):
    result = vj.emselect(table(["ab", "a", "bc", "ac"]), iterations=n, keep_all=True)
    assert result["prob"][0] == pytest.approx(share, abs=1e-8)


@given(FORESTS, st.integers(1, 12))
def test_em_agrees_with_the_formulas_and_the_likelihood_never_falls(forests, n):
    trace = {}
    result = vj.emselect(table(forests), iterations=n, keep_all=True, trace=trace.__setitem__)
    posteriors, likelihoods = reference.em(forests, n)
    assert result["prob"].to_list() == pytest.approx([p for row in posteriors for p in row.values()], abs=1e-7)
    assert list(trace.values()) == pytest.approx(likelihoods, abs=1e-7)
    assert all(b >= a - 1e-9 for a, b in itertools.pairwise(trace.values()))


@given(st.lists(st.tuples(st.sampled_from([0.1, 0.3, 0.1 + 0.2]), st.integers(0, 2)), min_size=1, max_size=4))
def test_the_pick_draws_each_of_the_shortest_among_the_likeliest(rows):
    probs, lengths = map(np.array, zip(*rows, strict=True))
    forest = selection.Forests(np.array([0, len(rows)]), lengths, probs, np.ones(1), lengths.astype(np.int8))
    drawn = {forest.pick(probs, np.array([0]), "paper", seed)[0].item() for seed in range(60)}
    assert drawn == set(reference.candidates(probs, lengths))


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("paper", {"a,b"}), ("likeliest", {"a,b", "a,b,c"}), ("shortest", {"d"}), ("blind", {"a,b", "a,b,c", "d"})],
)
def test_pick_rules(rule, expected):
    forests = table([["a,b", "a,b,c", "d"]] * 60 + [["a,b", "a,b,c"]] * 5)
    assert set(vj.emselect(forests, pick=rule)["frame"][:60]) == expected


def test_rows_of_a_forest_need_not_be_adjacent_and_may_mix_verbs():
    rows = pl.DataFrame({"clause": ["1", "2", "1"], "verb": ["mieć", "mieć", "maić"], "frame": "a"})
    assert vj.emselect(rows).select("clause", "verb").rows() == [("1", "mieć"), ("2", "mieć")]


def test_the_seed_decides_ties():
    forests = table(["ab"] * 200)
    first, again, other = (vj.emselect(forests, seed=seed)["frame"].to_list() for seed in (1, 1, 2))
    assert first == again != other
    assert 70 < Counter(first)["a"] < 130


def test_a_count_stands_for_repeated_forests():
    repeated = vj.emselect(table(["ab", "a", "a", "a", "b"]), keep_all=True)
    counted = vj.emselect(table(["ab", "a", "b"]).with_columns(count=pl.Series([1, 1, 3, 1])), keep_all=True)
    assert counted["prob"][0] == pytest.approx(repeated["prob"][0])
    assert vj.prelim(counted, soft=True).equals(vj.prelim(repeated, soft=True))


@given(FORESTS, st.sampled_from(selection.RULES))
def test_collapsed_forests_give_the_same_dictionary(forests, rule):
    rows = table(forests * 3)
    collapsed = collapsing.collapse([rows])
    assert collapsed["clause"].n_unique() == len({tuple(forest.items()) for forest in forests})
    assert vj.prelim(vj.emselect(collapsed, pick=rule)).equals(vj.prelim(vj.emselect(rows, pick=rule)))


@given(st.lists(FORESTS, min_size=1, max_size=4), st.sampled_from([0, 1000]))
def test_collapsing_batch_by_batch_changes_nothing(parts, many):
    batches = [table(part * 2) for part in parts]
    whole = table([forest for part in parts for forest in part * 2])
    named = [rows.with_columns(pl.col("clause") + f"/{i}") for i, rows in enumerate(batches)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(collapsing, "MANY", many)
        collapsed = collapsing.collapse(named)
    assert collapsed.drop("clause").equals(collapsing.collapse([whole]).drop("clause"))
    assert vj.prelim(vj.emselect(collapsed, seed=3)).equals(vj.prelim(vj.emselect(whole, seed=3)))


def test_frames_that_differ_only_in_typing_are_one_item():
    result = vj.emselect(table([["a,b", "c"], ["b, a"]]), iterations=2, keep_all=True)
    assert result.select("frame", "prob").rows() == [("a,b", 0.75), ("c", 0.25), ("a,b", 1)]


@given(FORESTS)
def test_components_are_solved_apart_with_the_same_result(forests):
    result = vj.emselect(table(forests), item="frame", keep_all=True)
    assert result["prob"].to_list() == pytest.approx(
        [p for row in reference.em(forests, 10)[0] for p in row.values()], abs=1e-7
    )


@given(st.lists(st.lists(st.sampled_from("tuvwxyz"), min_size=1, max_size=2, unique=True), min_size=1))
def test_verbs_are_linked_across_the_stretches_of_a_table(forests):
    rows = table(forests).select("clause", verb="frame", frame=pl.lit("a"))
    posteriors, _ = reference.em([dict.fromkeys(verbs, 1.0) for verbs in forests], 10)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pl, "thread_pool_size", lambda: 3)
        found = vj.emselect(rows, keep_all=True)["prob"].to_list()
    assert found == pytest.approx([p for row in posteriors for p in row.values()], abs=1e-7)


def test_a_repeated_row_counts_once():
    assert vj.emselect(table(["aab"]), keep_all=True)["prob"].to_list() == [0.5, 0.5]


def test_any_table_of_alternatives_to_convergence(tmp_path):
    reads = "read\tgene\nr1\tA\nr1\tB\nr2\tA\nr3\tA\nr4\tB\n"
    words = ["--group=read", "--item=gene", "--all", "--tolerance=1e-10", f"--likelihood={tmp_path}/trace"]
    result = valence("emselect", *words, stdin=reads)
    assert read_tsv(result.stdout)["prob"][0] == pytest.approx(2 / 3)
    assert read_tsv((tmp_path / "trace").read_text())["log_likelihood"][-1] == pytest.approx(np.log(4 / 27))


def test_hard_and_soft_counts():
    forests = table(["ab", "a"])
    assert vj.prelim(vj.emselect(forests)).rows() == [("v", "a", 2)]
    assert vj.prelim(vj.emselect(forests, iterations=1, keep_all=True), soft=True)["count"].to_list() == [1.5, 0.5]
    with pytest.raises(vj.InputError, match="use --soft"):
        vj.prelim(vj.emselect(forests, keep_all=True))


def test_each_header_starts_fresh_clause_names():
    result = valence("emselect", stdin="clause\tverb\tframe\ns1\tv\ta\nclause\tverb\tframe\ns1\tv\tb\n")
    assert read_tsv(result.stdout)["frame"].to_list() == ["a", "b"]


@pytest.mark.parametrize("tolerance", [None, 1e-4])
@pytest.mark.parametrize("small", [7, 10_000])
def test_small_components_get_the_same_probabilities_whether_joined_or_not(small, tolerance, monkeypatch):
    random = np.random.default_rng(0)
    clauses = np.sort(random.integers(500, size=1500))
    columns = {"clause": clauses, "verb": clauses % 97 // 2, "frame": random.choice(list("abcd"), len(clauses))}
    forests = selection.Forests.of(pl.DataFrame(columns).with_columns(weight=random.choice([0.5, 1], len(clauses))))
    monkeypatch.setattr(selection, "SMALL", 1)
    apart = forests.posteriors(50, tolerance)
    monkeypatch.setattr(selection, "SMALL", small)
    assert all(map(np.array_equal, forests.posteriors(50, tolerance), apart))
