"""How sentences are dealt out to clauses, as `parse --explain` shows it. The sentences are model-written."""

import re

import polars as pl
import pytest
from conftest import refusal, valence
from trees import READS

from valence_jit.parsers.polish.explain import explain
from valence_jit.parsers.protocol import Request

CASES = {
    "Wstał i wyszedł.": ["*Wstał*", "i *wyszedł*"],
    "Będzie czytał.": ["Będzie *czytał*"],
    "Śpię na pasie.": ["*Śpię* na pasie"],
    "Wiem, że wrócisz.": ["*Wiem* <ZE>", "że *wrócisz*"],
    "Chcę, żeby wrócił.": ["*Chcę* <BY>", "żeby *wrócił*"],
    "Zapytała, gdzie mieszkam.": ["*Zapytała* <PZ>", "gdzie *mieszkam*"],
    "Zapytał, czy wrócisz.": ["*Zapytał* <PZ>", "czy *wrócisz*"],
    "Prosiła, żebym wrócił.": ["*Prosiła* <BY>", "żebym *wrócił*"],
    "Umył i obrał gruszkę.": ["*Umył* gruszkę", "i *obrał* gruszkę"],
    "Bał się i wstydził.": ["*Bał* się", "i *wstydził* <się>"],
    "A może kawy?": ["A może kawy"],
    "Ona może wyjść.": ["Ona *może* wyjść"],
    "Wiem, że wróci i że zostanie.": ["*Wiem* <ZE>", "że *wróci*", "i że *zostanie*"],
    "Rzekł, wstając, że wraca.": ["*Rzekł* <ZE>", "*wstając* <ZE>", "że *wraca*"],
    "Ojciec, gdy wrócił, zamknął bramę.": ["Ojciec , *zamknął* bramę", "gdy *wrócił*"],
    "Dałem chłopcu, który płakał, czekoladę.": ["*Dałem* chłopcu , czekoladę", "który *płakał*"],
    "Siostra (wszyscy ją znają) kupiła łódkę.": ["Siostra *kupiła* łódkę", "wszyscy ją *znają*"],
    "Klęknął, żeby to podnieść i wtedy upadł.": ["*Klęknął* <BY>", "żeby to podnieść", "i wtedy *upadł*"],
    "Chciał w domu, który kupił, zamieszkać.": ["*Chciał* w domu , zamieszkać", "który *kupił*"],
    "Znam dom w którym mieszkasz.": ["*Znam* dom", "w którym *mieszkasz*"],
}


@pytest.mark.parametrize("sentence", CASES)
def test_clauses(sentence):
    account = "\n".join(explain(pl.DataFrame({"text": [sentence], "leans": False}), Request()))
    assert re.findall(r"^  clause (.*) \(", account, re.MULTILINE) == CASES[sentence]


def test_explain_shows_phrases_and_readings_with_their_costs():
    account = valence("parse", "--explain", stdin="Czekam na list.").stdout
    assert re.search(r"^    phrase na list: PP\[acc\] -?\d+\.\d$", account, re.MULTILINE)
    assert re.search(r"^    reading czekać -?[\d.]+: na\+np\(acc\) \[na list\] -?[\d.]+$", account, re.MULTILINE)
    assert "takes Polish text" in refusal(valence("parse", "--explain", stdin=READS))
