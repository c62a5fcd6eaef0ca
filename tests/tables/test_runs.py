"""The tables of two runs are never merged clause by clause."""

import polars as pl
import pytest
from conftest import SAMPLE, refusal, valence

import valence_jit as vj


@pytest.fixture(scope="module")
def parses(tmp_path_factory):
    folder, lines = tmp_path_factory.mktemp("halves"), SAMPLE.read_text().split("\n\n")
    for half in (0, 1):
        (folder / str(half)).write_text("\n".join(lines[half::2]))
    return [vj.parse(folder / half) for half in "01"]


@pytest.mark.parametrize("dropped", [[], ["signs"], ["signs", "weight"]], ids=str)
def test_runs_that_are_put_together_are_refused(parses, dropped):
    forests = [vj.reduce(run).drop(dropped) for run in parses]
    for stage, runs in [(vj.reduce, parses), (vj.emselect, forests), (vj.prelim, map(vj.emselect, forests))]:
        with pytest.raises(vj.InputError, match="join_runs"):
            stage(pl.concat(runs))
    assert vj.emselect(vj.join_runs(forests)).height == sum(run["clause"].n_unique() for run in forests)


@pytest.mark.parametrize("words", [[], ["--memory=0.01"]], ids=str)
def test_so_are_files_without_the_second_header(parses, words):
    table = pl.concat(map(vj.reduce, parses)).write_csv(separator="\t")
    assert "several runs" in refusal(valence("emselect", *words, stdin=table))


def test_so_are_runs_of_one_clause_and_a_run_taken_twice(parses, make_file):
    tiny = [vj.reduce(vj.parse(make_file(text))) for text in ("Rybak łowi pstrąga.", "Ufam dziadkowi.")]
    for runs in (tiny, [vj.reduce(parses[0])] * 2):
        with pytest.raises(vj.InputError, match="join_runs"):
            vj.emselect(pl.concat(runs))


@pytest.mark.parametrize("weights", [True, False])
def test_one_run_may_be_sorted_or_shuffled(parses, weights):
    forests = vj.reduce(parses[0], weights=weights)
    for rows in (
        forests.sort("verb", "frame"),
        forests.sort("frame"),
        forests.sample(fraction=1, shuffle=True, seed=0),
    ):
        assert vj.emselect(rows).height == forests["clause"].n_unique()
