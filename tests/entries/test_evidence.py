"""Examples, entries in the terminal, and what a gold dictionary lacks."""

import itertools

import polars as pl
import pytest
import reference
from conftest import SAMPLE, entries, refusal, valence
from hypothesis import given
from hypothesis import strategies as st
from trees import READS

import valence_jit as vj

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def extracted():
    return vj.extract(SAMPLE, examples=2)


def test_examples_are_where_they_say_and_change_nothing_else(extracted):
    plain = vj.extract(SAMPLE)
    assert extracted.select(plain.columns).equals(plain)
    lines, shown = SAMPLE.read_text().split("\n"), extracted.filter(pl.col("count") > 0)
    assert all(row["word_1"] in row["sentence_1"] in lines[row["line_1"] - 1] for row in shown.iter_rows(named=True))
    assert set(shown["source_1"]) == {str(SAMPLE)}
    assert extracted.filter(count=0).drop_nulls("sentence_1")["example_frame"].null_count() == 0
    assert "herbata" in extracted.filter(verb="pić", frame="np(acc),np(nom)")["heads"].item()


def test_the_pipeline_gives_the_same_examples(extracted, make_file):
    text = valence("parse", "--evidence", SAMPLE).stdout
    selections = make_file(valence("emselect", stdin=valence("reduce", stdin=text).stdout).stdout)
    ranked = valence("rank", stdin=valence("prelim", selections).stdout).stdout
    piped = valence("examples", f"--selections={selections}", "--most=2", stdin=ranked).stdout
    assert piped == extracted.write_csv(separator="\t")


def test_sure_short_and_varied_sentences_come_first():
    rows = [
        ("long " * 40, 1, "a:w"),
        ("unsure " * 6, 0.5, "a:z"),
        ("first " * 5, 1, "a:x"),
        ("alike " * 5, 1, "a:x"),
        ("other " * 6, 1, "a:y"),
    ]
    selections = pl.DataFrame(rows, ["sentence", "prob", "heads"], orient="row").with_row_index("clause")
    selections = selections.with_columns(
        pl.lit(value).alias(name)
        for name, value in {"verb": "v", "frame": "a", "source": "f", "word": "v", "line": 1}.items()
    )
    found = vj.examples(entries(v=["a"]), selections, most=3)
    assert [found[f"sentence_{n}"].item()[:5] for n in (1, 2, 3)] == ["first", "other", "alike"]


def test_treebank_examples_start_no_formula(make_file):
    found = vj.extract(make_file(("# text = =1+1 she reads books\n" + READS) * 5), examples=1)
    assert found.select("sentence_1", "word_1", "line_1", "heads").rows() == [
        ("'=1+1 she reads books", "reads", 3, "np(acc): book")
    ]


def test_any_space_parts_heads():
    row = {"clause": "s", "verb": "v", "frame": "a,b", "prob": 1, "heads": "a:x\u00a0b:y"}
    selections = pl.DataFrame(row | {"sentence": "v x y", "source": "f", "word": "v", "line": 1})
    assert vj.examples(entries(v=["a,b"]), selections)["heads"].item() == "a: x; b: y"


def test_selections_without_evidence_are_refused():
    with pytest.raises(vj.InputError, match="parse --evidence"):
        vj.examples(entries(v=["a"]), pl.DataFrame({"clause": "s", "verb": "v", "frame": "a", "prob": 1}))


def test_show(extracted):
    text = vj.show(extracted, "ufać")
    first = extracted.filter(verb="ufać").sort("count", descending=True).row(0, named=True)
    first_line = text.partition("  frame\n")[2].splitlines()[0]
    assert first_line.endswith("(in 1 document)")
    assert first_line.split()[:3] == [str(first["count"]), f"{first['score']:.2f}", "np(dat),np(nom)"]
    assert first["sentence_1"] in text
    assert "required: np(nom)\n" in text
    matrix = vj.show(entries(v={"a,b": 2, "a,c": 1}), "v").splitlines()[-4:-1]
    assert [line.split()[2:] for line in matrix] == [list("↔←←"), list("→↔×"), list("→×↔")]
    assert "\x1b" not in vj.show(entries(v=["\x1b[2J"]), "v")


def test_an_unknown_verb_gets_near_spellings(extracted):
    assert "did you mean myśleć" in refusal(valence("show", "myslec", stdin=extracted.write_csv(separator="\t")))


def test_what_the_gold_lacks():
    found = entries(u={"a": 9, "b": 1, "c": 5, "guess": 0}, w={"a": 3}).with_columns(
        score=pl.Series([0.9, 0.8, 0.4, 0.7, 0.5])
    )
    gold = entries(u=["a", "rare", "never"])
    assert vj.compare(found, gold, counts=entries(u=["a", "rare"])).select("status", "verb", "frame").rows() == [
        ("new frame", "u", "b"),
        ("new frame", "u", "c"),
        ("new verb", "w", "a"),
        ("unseen", "u", "never"),
    ]


@given(st.sets(st.frozensets(st.sampled_from("abcd")), min_size=1, max_size=5))
def test_admits_agrees_with_reconstruction(frames):
    dictionary = entries(v=[",".join(frame) or "-" for frame in frames])
    subsets = [frozenset(c) for n in range(6) for c in itertools.combinations("abcde", n)]
    valences = vj.Valences(dictionary)
    assert {frame for frame in subsets if valences.admits("v", frame)} == reference.closure(frames)


def test_valences_from_a_matrix_table():
    valences = vj.Valences(vj.filter_matrix(entries(v=["a,b", "a,c"]), model=vj.Model.untrained(), matrix=True))
    assert (valences.possible("v"), valences.required("v")) == (set("abc"), {"a"})
    assert valences.admits("v", "b, a")
    assert not valences.admits("v", "a,b,c")
    assert not valences.admits("w", "a")
