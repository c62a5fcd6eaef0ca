"""The chance that a pick is right, and the readings that it rests on. The sentences are model-written."""

import polars as pl
import pytest
from conftest import SAMPLE, read_tsv, valence
from trees import READS

import valence_jit as vj

pytestmark = pytest.mark.slow


def select(text):
    return vj.emselect(vj.reduce(vj.parse(text=text)))


def test_a_plain_clause_is_surer_than_one_with_many_phrases():
    found = select("Czytam książkę. Wczoraj położył list od brata z miasta na stole w kuchni przy oknie.")
    plain, crowded = found["confidence"]
    assert crowded < 0.6 < 0.8 < plain < 1


def test_a_tree_is_as_sure_as_em_is():
    assert select(READS).select("prob", "confidence").rows() == [(1, 1)]


def test_a_pipe_gives_the_confidence_that_extract_saves(tmp_path):
    table = valence("parse", SAMPLE, check=True).stdout
    for stage in ("reduce", "emselect"):
        table = valence(stage, stdin=table, check=True).stdout
    vj.extract(SAMPLE, clauses=tmp_path / "a.parquet")
    piped, saved = (
        rows.sort("clause")["confidence"] for rows in (read_tsv(table), pl.read_parquet(tmp_path / "a.parquet"))
    )
    assert piped.to_list() == pytest.approx(saved.to_list())
    sure = vj.concordance(tmp_path / "a.parquet", "czekać", where="confidence>=0.8", sort=["-confidence"])["confidence"]
    assert len(sure) and sure.min() >= 0.8 and sure.is_sorted(descending=True)


def test_the_sure_clauses_of_a_frame_are_a_sign():
    rows = pl.DataFrame(
        {"clause": list("abc"), "verb": "v", "frame": "f", "confidence": [0.9, 0.85, 0.3], "signs": "-"}
    )
    assert vj.prelim(rows)["signs"].item() == "confident:f=2"


@pytest.mark.parametrize(
    ("sentence", "verb", "frame"),
    [
        ("Kupił książki, których uczeń potrzebuje.", "potrzebować", "np(gen),np(nom)"),
        ("Ufam prof. dr hab. Nowakowej.", "ufać", "np(dat),np(nom)"),
        ("Chłopiec śmiał się głośno.", "śmiać", "np(nom),sie"),
    ],
)
def test_a_clause_alone_gets_its_frame(sentence, verb, frame):
    assert [name.removeprefix("adv,") for name in select(sentence).filter(verb=verb)["frame"]] == [frame]


def test_jak_with_a_perfective_verb_may_say_when():
    found = select("Zadzwonię, jak wrócę. Ojciec zadzwonił. Zadzwonimy. Zadzwoń.")
    assert set(found.filter(verb="zadzwonić")["frame"]) == {"np(nom)"}


def test_a_filler_is_no_clause():
    assert select("Wiesz, czekam na list.")["verb"].to_list() == ["czekać"]
