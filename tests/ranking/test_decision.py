"""Which scored frames an entry keeps, and on what basis."""

import polars as pl
import pytest
from conftest import entries, frames_of

import valence_jit as vj
from valence_jit.ranking import decision

UNVOUCHED = {"is_part": False, "is_typical": False, "is_passive": False, "synonym": None, "odds": -5.0}


def test_a_partner_vouches_for_a_likely_frame_and_is_named():
    rows = entries(zapraszać={"a": 9, "b": 9}, zaprosić={"a": 0, "b": 0, "c": 0, "d": 5})
    rows = rows.with_columns(score=pl.Series([0.9, 0.9, 0.9, 0.5, 0.9, 0.2]), **UNVOUCHED)
    kept = decision.name_basis(rows, rows.select("verb", "frame").clear(), 0.35)
    assert frames_of(kept.filter(basis=decision.GUESS), "zaprosić") == {"b", "c"}
    assert "partner zapraszać" in vj.show(kept, "zaprosić")
    assert "partner zapraszać" in vj.export(kept)
    assert "partner zapraszać" in vj.report(kept)


def test_a_verb_that_takes_a_statement_keeps_its_best_question_that_has_evidence():
    rows = entries(v={"ZE": 9, "b": 9, "PZ": 0, "PZ,a": 1, "PZ,b": 1}, w={"PZ": 5, "PZ,a": 5}, x={"ZE": 1, "PZ": 1})
    scores = pl.Series([0.9, 0.2, 0.3, 0.2, 0.1, 0.9, 0.8, 0.3, 0.3])
    rows = decision.name_basis(
        rows.with_columns(score=scores, **UNVOUCHED),
        rows.select("verb", "frame").clear(),
        1,
    )
    kept = decision.keep_best(rows, 0.35)
    assert [frames_of(kept, verb) for verb in "vwx"] == [{"ZE", "PZ,a"}, {"PZ", "PZ,a"}, set()]


def test_a_question_that_is_almost_surely_wrong_is_not_kept_for_a_statement():
    rows = entries(v={"ZE": 9, "PZ": 1}, w={"ZE": 9, "PZ": 1})
    rows = rows.with_columns(score=pl.Series([0.9, 0.03, 0.4, 0.15]), basis=pl.lit(decision.SEEN), odds=-5)
    kept = decision.keep_best(rows, 0.35)
    assert [frames_of(kept, verb) for verb in "vw"] == [{"ZE"}, {"ZE", "PZ"}]


def test_a_question_that_the_analogy_expects_is_kept_without_a_statement():
    rows = entries(v={"a": 9, "PZ": 1, "PZ,a": 1}, w={"a": 9, "PZ": 1}).with_columns(basis=pl.lit(decision.SEEN))
    rows = rows.with_columns(score=pl.Series([0.9, 0.08, 0.05, 0.9, 0.08]), odds=pl.Series([0, 0, 0, 0, -3]))
    kept = decision.keep_best(rows, 0.35)
    assert [frames_of(kept, verb) for verb in "vw"] == [{"a", "PZ"}, {"a"}]


@pytest.mark.parametrize(
    ("bare", "counts", "bare_score", "is_kept"),
    [
        ("inf", (50, 5), 0.9, False),
        ("-", (50, 0), 0.9, False),
        ("inf", (50, 6), 0.9, True),
        ("inf", (9, 0), 0.9, True),
        ("inf", (50, 5), 0.1, True),
    ],
)
def test_a_use_that_is_kept_as_nearly_always_subjectless_gets_no_subject(bare, counts, bare_score, is_kept):
    whole = f"{bare},np(nom)".removeprefix("-,")
    rows = entries(v={bare: counts[0], whole: counts[1], "do+np(gen),np(nom)": 1}, w={whole: 1})
    rows = rows.with_columns(score=pl.Series([bare_score, 0.9, 0.9, 0.9]), basis=pl.lit(decision.SEEN), odds=-5)
    kept = decision.keep_best(rows, 0.35)
    assert (whole in frames_of(kept, "v")) == is_kept
    assert "do+np(gen),np(nom)" in frames_of(kept, "v")
    assert frames_of(kept, "w") == {whole}
