"""The parser's readings: their words, heads and weights, and its limits. The sentences are model-written."""

import shutil

import numpy as np
import polars as pl
import pytest
from conftest import read_tsv, valence

import valence_jit as vj
from valence_jit.errors import InputError
from valence_jit.parsers.polish import costs as named_costs
from valence_jit.parsers.polish import grammar, parsing, tokens
from valence_jit.parsers.polish.rules import doubts


def test_the_papers_four_readings():
    parses = valence("parse", stdin="Kto zastąpi piekarza? Nie płakał na podium.").stdout
    assert set(read_tsv(valence("reduce", stdin=parses).stdout).select("clause", "verb", "frame").rows()) >= {
        ("s1.1", "zastąpić", "np(acc),np(nom)"),
        ("s1.1", "zastąpić", "np(gen),np(nom)"),
        ("s2.1", "płakać", "na+np(acc),np(nom)"),
        ("s2.1", "płakać", "na+np(loc),np(nom)"),
    }


def test_the_stop_list_hides_improbable_verbs(make_file):
    assert set(vj.parse(make_file("Ona ma kota. Śpię na pasie."))["verb"]) == {"mieć", "spać"}


@pytest.mark.parametrize(
    ("sentence", "verbs"),
    [
        ("Mości rotmistrzu, konie czekają.", {"czekać"}),
        ("Mościa panno, wracajmy.", {"wracać"}),
        ("Służył jego królewskiej mości.", {"służyć"}),
        ("Wrócił żyw i szczęśliw.", {"wrócić"}),
        ("Bogać tam, tera piknie grają.", {"grać"}),
        ("Spadła gałęź, i to niedość sucha.", {"spaść"}),
        ("Mamże czekać?", {"mieć", "czekać"}),
    ],
)
def test_an_older_or_dialectal_word_is_no_form_of_a_rare_verb(sentence, verbs, make_file):
    assert set(vj.parse(make_file(sentence))["verb"]) == verbs


def test_an_address_with_prosze_is_no_clause(make_file):
    text = "Nie wiem, proszę pana. Proszę jaśnie wielmożnej pani, on śpi. Proszę państwa!"
    assert set(vj.parse(make_file(text))["verb"]) == {"wiedzieć", "spać"}


def test_a_clause_too_long_is_counted_and_its_neighbours_are_used(make_file, caplog):
    caplog.set_level("INFO")
    assert set(vj.parse(make_file("Widzę " + "dom ojca " * 2000 + ", a ona śpi."))["verb"]) == {"spać"}
    assert "1 too long" in caplog.text


@pytest.mark.parametrize(
    "run", ["." * 50_000, "7" * 50_000, "a" * 50_000, "( " * 50_000, "że " * 50_000], ids=lambda run: run[0]
)
def test_a_long_run_does_not_cost_the_rest(run, make_file):
    assert {"spać", "czekać"} <= set(vj.parse(make_file(f"Ona śpi.\n\n{run}\n\nOn czeka.\n"), source="text")["verb"])


@pytest.mark.parametrize(
    ("sentence", "phrase"),
    [
        ("Znam chłopca, którego ojciec wyjechał.", "np(nom) [którego ojciec]"),
        ("Zjadł wszystko, co kupiła.", "np(acc) [wszystko <PZ>]"),
        ("Kupiła 1,5 litra mleka.", "np(acc) [1,5 litra mleka]"),
        ("Wrócił pewny, że wygra.", "adj(nom) [pewny <ZE>]"),
    ],
)
def test_a_reading_has_the_whole_phrase(sentence, phrase, make_file):
    """The frame alone could also come from leaving some of these words out."""
    assert phrase in valence("parse", "--explain", make_file(sentence)).stdout


@pytest.mark.parametrize(
    ("sentence", "phrase"),
    [
        ("Zależy mu na ukryciu listów.", "na+np(loc):ukrycie"),
        ("Goście zostali zaproszeni.", "adj(nom):zaproszony"),
        ("Okna są umyte.", "adj(nom):umyty"),
        ("Mówił o zrobionem.", "o+np(loc):zrobiony"),
        ("Pojechał do Warszawy.", "do+np(gen):Warszawa"),
        ("Czytał kommentarze.", "np(acc):komentarz"),
        ("Podszedł doń.", "do+np(gen):on"),
        ("Podniósł go do ust.", "do+np(gen):usta"),
        ("Zajrzał do ust. 2.", "do+np(gen):ustęp"),
        ("Stoi przedemną.", "przed+np(inst):ja"),
    ],
)
def test_a_head_is_named_as_a_dictionary_lists_it(sentence, phrase, make_file):
    assert phrase in vj.parse(make_file(sentence)).filter(weight=1)["phrases"][0].split()


@pytest.mark.parametrize(
    ("sentence", "rival"),
    [
        ("Zgubił coś.", "np(gen):coś"),
        ("Oboje królestwo pytali o niego.", "np(acc):oba"),
        ("Połaniecki spojrzał na nią.", "adj(nom):połaniecki"),
    ],
)
def test_an_unlikely_rival_weighs_little(sentence, rival, make_file):
    parses = vj.parse(make_file(sentence))
    assert parses.height
    assert parses.filter(pl.col("phrases").str.contains(rival, literal=True), pl.col("weight") > 0.5).is_empty()


def test_an_acronym_that_is_spelled_as_a_genitive_is_a_likely_accusative(make_file):
    """It does not inflect, so its cases weigh about the same. As a form of wota it could be no accusative."""
    weights = dict(vj.parse(make_file("Minister stworzył WOT."))["phrases", "weight"].rows())
    assert weights["np(nom):minister np(acc):WOT"] > 0.5
    assert not any("wota" in phrases or "wotum" in phrases for phrases, weight in weights.items() if weight > 0.5)


def test_a_word_is_less_likely_a_verb_after_an_adjective_that_agrees_with_it():
    parser = parsing.get_shared()
    found = tokens.tokenise(pl.Series(["czarne myśli", "czarny myśli"]), lines=True)
    text = parser.vocabulary.look_up(found.numbers, found.types)
    weighed = doubts.make_tokens(text.words, text.numbers, np.array([0, 2, 4]), parser.costs, parser.prices)
    _, agreeing, _, other = weighed["doubt"]
    assert agreeing > other + 1


def test_only_a_third_argument_besides_the_subject_has_a_cost_of_its_own():
    text = tokens.tokenise(pl.Series(["Jan kupił dom w mieście.", "Jan kupił mu dom w mieście."]), lines=True)
    parser, costs = parsing.Parser(), []
    for further in (0, 1):
        parser.costs = named_costs.pack(named_costs.read() | {"further_argument": further})
        costs.append(dict(parser.make_table(parser.find_readings(text), (), ["cost"])["phrases", "cost"].rows()))
    rises = {phrases: round(costs[1][phrases] - cost, 3) for phrases, cost in costs[0].items()}
    assert rises["np(nom): np(acc): w+np(loc):"] == 0
    assert rises["np(nom): np(acc): np(dat): w+np(loc):"] == 1


def test_co_is_a_preposition_only_before_a_noun_of_time(make_file):
    parses = vj.parse(make_file("Co to będzie? Znam psa, co ją ugryzł."))
    assert set(parses["verb"]) == {"być", "znać", "ugryźć"}
    assert not parses["phrases"].str.contains("co+", literal=True).any()


def test_too_many_rules_are_refused(tmp_path):
    shutil.copy(grammar.FOLDER / "complements.txt", tmp_path)
    (tmp_path / "grammar.txt").write_text("Adv -> Adv *Adv head 1\n" * 193)
    with pytest.raises(InputError, match="room for 192 rules"):
        grammar.load(tmp_path)


def test_too_many_kinds_of_slots_are_refused(tmp_path):
    shutil.copy(grammar.FOLDER / "grammar.txt", tmp_path)
    (tmp_path / "complements.txt").write_text("".join(f"- Adv Verb - kind{i} 0 0 0 0 0\n" for i in range(65)))
    with pytest.raises(InputError, match="line 65: there is room for 64 kinds"):
        grammar.load(tmp_path)


def test_a_long_clause_keeps_its_cheapest_readings_and_so_its_forest(make_file):
    phrases = "w szkole na wsi pod lasem przy drodze do miasta z kościołem na górze od rana"
    parses = vj.parse(make_file(f"Ona czyta książkę o ptakach {phrases}."))
    assert parses.height == 12
    assert parses["weight"].max() == 1
    assert vj.reduce(parses).height > 0


def test_an_exclamation_gives_its_imperative_no_forest(make_file):
    forests = vj.reduce(vj.parse(make_file("Niech pan, broń Boże, nie zapomni. Szczęść Boże!")))
    assert set(forests["verb"]) == {"zapomnieć"}
