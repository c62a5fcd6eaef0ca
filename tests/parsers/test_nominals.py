"""The valence of nouns and adjectives, from text to entries. The sentences and schemata are model-written."""

import json
import re

import polars as pl
import pytest
from conftest import SAMPLE, frames_of, read_tsv, refusal, valence
from trees import conllu

import valence_jit as vj
from valence_jit.languages.polish_derivation import list_stems

pytestmark = pytest.mark.slow

ALL = "verb,noun,adjective"
NOUNS = """tęsknota: pewny: : : : {prepnp(za,inst);prepnp(do,gen)} + {np(gen)}
tęsknota: wątpliwy: : : : {prepnp(po,loc)}
"""


@pytest.fixture(scope="module")
def longing():
    things = ["domem", "matką", "morzem", "bratem", "krajem", "latem", "żoną", "wolnością"]
    text = " ".join(f"Tęsknota za {thing} rosła. Tęsknię za {thing}. Stół stoi." for thing in things)
    return vj.extract(text=SAMPLE.read_text() + text, examples=1, reading={"pos": ALL, "keep_repeats": True})


@pytest.mark.parametrize(
    ("sentence", "lemma", "frame"),
    [
        ("Decyzja rządu o budowie zapadła.", "decyzja", "o+np(loc)"),
        ("Rozmowa z ojcem o pracy trwała.", "rozmowa", "o+np(loc),z+np(inst)"),
        ("Mam nadzieję, że wróci.", "nadzieja", "ZE"),
        ("Jestem z ciebie dumny.", "dumny", "z+np(gen)"),
        ("Był gotowy wyjechać.", "gotowy", "inf"),
        ("Pies jest wierny panu.", "wierny", "np(dat)"),
    ],
)
def test_a_phrase_may_be_the_words_own_or_not(sentence, lemma, frame):
    assert {frame, "-"} <= frames_of(vj.reduce(vj.parse(text=sentence, pos="noun,adjective")), lemma)


def test_a_noun_and_a_verb_with_one_spelling_stay_apart_through_the_pipe():
    table = valence("parse", "--pos=verb,noun", stdin="Stary piec stoi. Piekę chleb.", check=True).stdout
    for stage in ("reduce", "emselect", "prelim"):
        table = valence(stage, stdin=table, check=True).stdout
    assert sorted(read_tsv(table).filter(verb="piec")["pos"]) == ["noun", "verb"]


def test_verbs_get_the_same_frames_beside_the_other_words():
    alone, beside = vj.extract(SAMPLE), vj.extract(SAMPLE, reading={"pos": ALL})
    assert "pos" not in alone
    columns = ["verb", "frame", "count", "score"]
    assert beside.filter(pos="verb").select(columns).equals(alone.select(columns))


def test_a_tree_gives_a_noun_its_phrases_but_no_possessor():
    tree = "her she PRON _ 2 nmod:poss; fear fear NOUN _ 0 root; of of ADP _ 4 case; dogs dog NOUN _ 2 nmod"
    assert frames_of(vj.reduce(vj.parse(text=conllu(tree), pos="noun")), "fear") == {"of+np"}


def test_a_nouns_entry_has_its_gloss_its_example_and_its_verb(longing):
    shown = vj.show(longing, "tęsknota", brief=True)
    assert shown.splitlines()[1].startswith("  tęsknota za ")
    assert "*Tęsknota* [za " in shown and "see also: tęsknić" in shown
    assert frames_of(longing, "stół") == {"-"}


def test_the_exports_serve_nouns(longing):
    listed = {entry["verb"]: entry for entry in map(json.loads, vj.export(longing).splitlines())}
    assert listed["tęsknić"]["relatives"] == [{"verb": "tęsknota", "pos": "noun"}]
    assert re.search(r"^tęsknota: \w+: _: : : \{prepnp\(za,inst\)\}$", vj.export(longing, to="walenty"), re.MULTILINE)


def test_the_concordance_finds_a_noun(tmp_path):
    vj.extract(text="Tęsknota za domem rosła.", clauses=tmp_path / "a.parquet", reading={"pos": "noun"})
    assert vj.concordance(tmp_path / "a.parquet", "tęsknota").select("word", "pos").rows() == [("Tęsknota", "noun")]


def test_walentys_nouns_are_read_and_scored_against(longing, make_file):
    gold = vj.lexicon(make_file(NOUNS, "nouns.txt"), pos="noun")
    assert frames_of(gold, "tęsknota") == {"-", "za+np(inst)", "do+np(gen)"}
    assert vj.compare(longing, gold).filter(verb="tęsknota", frame="za+np(inst)").is_empty()
    assert vj.evaluate(longing.filter(pl.col("verb") == "tęsknota"), gold)["shared"][0] > 0


def test_a_wrong_part_of_speech_and_a_noun_among_verbs_lead_to_the_option():
    assert "--pos takes" in refusal(valence("parse", "--pos=adverb", stdin="Śpię."), 2)
    assert "--pos" in refusal(valence("show", "tęsknota", stdin="verb\tframe\nspać\tnp(nom)\n"))


@pytest.mark.parametrize(
    ("noun", "verb", "are_related"),
    [("pytanie", "pytać", True), ("wyjście", "wyjść", True), ("skarga", "skarżyć", True), ("para", "parzyć", False)],
)
def test_a_noun_finds_its_verb(noun, verb, are_related):
    assert bool(list_stems(noun, "noun") & list_stems(verb, "verb")) == are_related
