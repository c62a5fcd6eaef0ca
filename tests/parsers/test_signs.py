"""What raw text shows besides frames, on its way from `parse` to `rank`. The sentences are model-written."""

import polars as pl
import pytest
from conftest import SAMPLE, frames_of

import valence_jit as vj
from valence_jit.tables import signs

pytestmark = pytest.mark.slow


def count(make_file, text):
    counts = vj.prelim(vj.emselect(vj.reduce(vj.parse(make_file(text)))))
    return counts, {(verb, sign): number for verb, sign, number in signs.count(counts).iter_rows()}


def test_participles_and_gerunds_are_signs_and_no_frames(make_file):
    counts, found = count(
        make_file, "Ona pisze. Wiersz został napisany. Napisała. Lubię pisanie. Znam piszącego poetę."
    )
    assert frames_of(counts, "napisać") == frames_of(counts, "pisać") == {"np(nom)"}
    assert found["napisać", "passive"] == found["pisać", "gerund"] == found["pisać", "active"] == 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Męczy mnie czekanie na pociąg.", {"gerund>na+np(acc)"}),
        ("Widzę dach pokryty śniegiem.", {"passive>np(inst)"}),
        ("Znam ludzi cieszących się z tego.", {"active>sie", "active>z+np(gen)"}),
        ("Trwa przekazywanie dokumentów do sądu.", {"gerund>np(gen)", "gerund>do+np(gen)"}),
        ("Męczy mnie udawanie, że śpię.", {"gerund>ZE"}),
        ("Męczy mnie czekanie\n\nna pociąg patrzę.", set()),
        ("Męczy mnie czekanie", set()),
    ],
)
def test_the_phrase_after_a_participle_or_a_gerund_is_a_sign(make_file, text, expected):
    cells = vj.parse(make_file(text), lines=True).unique("clause")
    assert {sign for sign in signs.count(cells)["sign"] if signs.BEFORE in sign} == expected


@pytest.mark.parametrize("said", ["— Kto tam stoi? — zapytała Ewa.", "Ewa zapytała: „Kto tam stoi?”"])
def test_direct_speech_does_not_make_a_verb_intransitive(make_file, said):
    counts, found = count(make_file, f"{said}\n\nEwa zapytała o drogę.")
    assert frames_of(counts, "zapytać") == {"np(nom),o+np(acc)"}
    assert found["zapytać", "speech"] == 1


@pytest.mark.parametrize("text", ["Kto ma — płaci.", "Ewa płaci: nie ma wyboru.", "- liczy straty; - płaci grzywnę."])
def test_a_dash_or_a_colon_alone_is_no_speech(make_file, text):
    counts, found = count(make_file, text)
    assert "płacić" in counts["verb"]
    assert ("płacić", "speech") not in found


def test_a_manner_is_no_sign_of_an_instrumental_complement(make_file):
    _, found = count(make_file, "Ewa mówiła cichym głosem. Ewa machała ręką.")
    assert found["mówić", "free:np(inst)"] == 1
    assert ("machać", "free:np(inst)") not in found


def test_only_a_case_that_the_form_shows_is_sure(make_file):
    _, found = count(make_file, "Ewa szuka kluczy. Ewa widzi kota. Ewa nie lubi zupy. Ewa ufa mu.")
    assert found["szukać", "sure:np(gen)"] == found["ufać", "pronoun:np(dat)"] == 1
    assert not [
        sign for verb, sign in found if verb in ("widzieć", "lubić") and sign in ("sure:np(gen)", "sure:np(acc)")
    ]


def test_every_way_to_count_gives_the_same_signs(sample_counts):
    parses = vj.join_runs([vj.parse(SAMPLE)] * 2)
    is_of_clauses = ~pl.col("sign").str.starts_with(signs.CONFIDENT)  # those follow EM's counts
    twice = signs.count(sample_counts).filter(is_of_clauses).with_columns(pl.col("count") * 2).sort("verb", "sign")
    ways = [
        vj.prelim(vj.emselect(vj.reduce(parses, collapse=True))),
        vj.prelim(vj.emselect(vj.reduce(parses, collapse=True, weights=False))),
        vj.prelim(vj.emselect(vj.reduce(parses), keep_all=True), soft=True),
        pl.concat([sample_counts, sample_counts]),
    ]
    for counts in ways:
        assert (
            signs.count(counts)
            .filter(is_of_clauses)
            .join(twice, on="verb", how="semi")
            .sort("verb", "sign")
            .equals(twice)
        )
    assert vj.extract(SAMPLE).equals(vj.rank(sample_counts))


def test_a_damaged_sign_is_refused(sample_counts):
    with pytest.raises(vj.InputError, match="passive=many"):
        vj.rank(sample_counts.with_columns(signs=pl.lit("passive=many")))


def test_an_argument_may_have_an_equals_sign():
    rows = pl.DataFrame({"verb": "iku", "signs": ["adjacent:=ni+np core:prt(=go)", "adjacent:=ni+np=2"]})
    assert sorted(signs.count(rows).rows()) == [("iku", "adjacent:=ni+np", 3), ("iku", "core:prt(=go)", 1)]
