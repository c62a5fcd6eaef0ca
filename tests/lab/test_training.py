"""How the parser's costs are learned, and that its weights are likelihoods. All sentences are model-written."""

import random
import subprocess
import sys
from collections import Counter

import numpy as np
import polars as pl
import pytest
from conftest import read_tsv
from trees import conllu

import valence_jit as vj
from valence_jit.lab.training import guided, regression, skladnica, tagged, treebank_frames
from valence_jit.lab.training.priors import Priors
from valence_jit.parsers.polish import learned, tokens
from valence_jit.parsers.polish.parsing import Parser
from valence_jit.parsers.protocol import Request

pytestmark = pytest.mark.slow

# The accusative and the genitive of each. Over half do not show their case. None can be a plural or a dative too.
OBJECTS = [("go", "go"), ("ich", "ich"), ("sąsiada", "sąsiada"), ("kota", "kota")]
OBJECTS += [("chleb", "chleba"), ("cukier", "cukru"), ("stół", "stołu")]


@pytest.mark.parametrize("share", [0, 0.3, 0.7, 1])
def test_em_recovers_the_share_of_the_genitive(make_file, share):
    draw = random.Random(0)
    is_genitive = [draw.random() < share for _ in range(3000)]
    text = "\n".join(f"Szukam {draw.choice(OBJECTS)[each]}." for each in is_genitive)
    selections = vj.emselect(vj.reduce(vj.parse(make_file(text), lines=True)), keep_all=True)
    found = selections.filter(frame="np(gen),np(nom)")["prob"].sum() / len(is_genitive)
    assert found == pytest.approx(np.mean(is_genitive), abs=0.05)


@pytest.mark.parametrize("phrase", ["go", "5 kluczy", "więcej wody", "trochę chleba"])
def test_a_form_of_two_cases_weighs_the_same_in_both(make_file, phrase):
    weights = dict(vj.reduce(vj.parse(make_file(f"Szukam {phrase}.")))["frame", "weight"].rows())
    assert weights["np(gen),np(nom)"] == pytest.approx(weights["np(acc),np(nom)"], abs=0.02)


def test_a_relative_genitive_can_be_left_to_the_predicate_of_a_copula(make_file):
    forests = vj.reduce(vj.parse(make_file("Znam klub, którego jesteś członkiem.")))
    weights = dict(forests.filter(verb="być")["frame", "weight"].rows())
    assert weights["np(inst),np(nom)"] > 0.05  # enough for EM, which finds the frame with a genitive far rarer


def test_the_ledger_accounts_for_a_change_of_costs():
    """A reading's cost moves by just what its charges say."""
    parser = Parser()
    text = tokens.tokenise(pl.Series(["Stara sąsiadka musi kupić książkę o ptakach."]))

    def read():
        parser.prices = parser.prices.with_ledger(100_000)
        rows = parser.make_table(parser.find_readings(text), None, ("cost", "entry")).sort("token", "phrases")
        return rows["cost"].to_numpy(), regression.list_charges(parser.prices, rows["entry"].to_numpy())

    before, charges = read()
    step = np.random.default_rng(1).normal(0, 1e-3, parser.prices.costs.size)
    parser.prices.costs.ravel()[:] += step
    assert np.abs(charges @ step).min() > 1e-4
    assert read()[0] - before == pytest.approx(charges @ step, abs=5e-5)


def test_learned_costs_are_text_that_reads_back():
    costs = Parser().prices.costs
    assert costs.any()
    assert np.array_equal(learned.pack_costs(learned.spell_costs(costs)), costs)


def spell_skladnica(tree):
    words = enumerate((word.split() for word in tree.split("; ")), 1)
    lines = ["\t".join([str(i), *word[:3], *word[2:], "_", "_", "_"]) for i, word in words]
    return "\n".join(lines) + "\n\n"


@pytest.mark.parametrize(
    ("tree", "verb", "arguments"),
    [
        ("Wiem wiedzieć fin sg|pri 0; że że comp _ 3; śpi spać fin sg|ter 1", "wiedzieć", {"ZE"}),
        ("Wiem wiedzieć fin sg|pri 0; że że comp _ 3; śpi spać fin sg|ter 1", "spać", set()),
        ("Wiem wiedzieć fin sg|pri 0; że że comp _ 1; śpi spać fin sg|ter 2", "wiedzieć", {"ZE"}),
        ("Myję myć fin sg|pri 2; i i conj _ 0; jem jeść fin sg|pri 2; ryż ryż subst sg|acc 2", "myć", {"np(acc)"}),
        ("Wiem wiedzieć fin sg|pri 0; że że comp _ 4; jest być fin sg|ter 4; zły zły adj sg|nom 1", "wiedzieć", {"ZE"}),
        ("Musi musieć fin sg|ter 0; być być inf _ 3; zły zły adj sg|nom 1", "musieć", {"inf"}),
        (
            "Chcę chcieć fin sg|pri 0; znać znać inf _ 1; kto kto subst sg|nom 4; śpi spać fin sg|ter 2",
            "chcieć",
            {"inf"},
        ),
        ("Przyszło przyjść praet sg|n 0; pięciu pięć num pl|acc 1; panów pan subst pl|gen 2", "przyjść", None),
    ],
)
def test_frames_of_skladnica(make_file, tree, verb, arguments):
    (sentence,) = skladnica.read(make_file(spell_skladnica(tree)))
    assert (sentence.frames[verb].arguments if verb in sentence.frames else None) == arguments


@pytest.mark.parametrize(("tag", "unsure"), [("sg|acc|f", {"ZE"}), ("sg|acc|m1", set()), ("sg|dat|f", set())])
def test_a_clause_after_a_thing_may_be_the_nouns(make_file, tag, unsure):
    tree = f"Mam mieć fin sg|pri 0; x x subst {tag} 1; , , interp _ 5; że że comp _ 5; śpi spać fin sg|ter 1"
    (sentence,) = skladnica.read(make_file(spell_skladnica(tree)))
    assert sentence.frames["mieć"].unsure == unsure


def test_a_treebanks_sentences_leave_the_tagged_corpus():
    words = pl.DataFrame({"form": ["Śpię", ".", "Czytał", "em", "gazetę", "rano", ".", "Jem"]})
    kept = tagged.leave_out(words, [treebank_frames.Sentence("Czytałem gazetę rano.", {})])
    assert kept["form"].to_list() == ["Śpię", ".", ".", "Jem"]


def test_a_sentence_with_a_long_word_leaves_it_too(make_file):
    forms = ["Jest", "sześćdziesięciopięcioletni", "i", "zdrowy", "."]
    words = tagged.read([make_file("".join(f"{form}\t{form}\tadj\n" for form in forms))])
    assert tagged.leave_out(words, [treebank_frames.Sentence(" ".join(forms), {})])["form"].to_list() == ["."]


@pytest.mark.parametrize("odd", ["społeczno-gospodarczo-polityczno-kulturalny", "www.example.org"])
def test_a_word_that_the_parser_cuts_or_drops_shifts_no_tags(make_file, odd):
    rows = [word.split(":") for word in f"Kryzys:subst {odd}:adj trwa:fin .:interp Śpi:fin nadal:adv".split()]
    words = tagged.read([make_file("".join(f"{form}\t{form}\t{tag}\n" for form, tag in rows))])
    texts, _, tags = tagged.tokenise(words)
    assert (texts.to_list(), tags.to_list()) == (["Śpi nadal"], ["fin", "adv"])


def test_the_frame_chooses_between_two_verbs_that_share_a_form(make_file):
    text = "Śmiał się głośno. " * 6 + "Śmieję się. Nie śmiem pytać. " * 3 + "Nie śmiał wejść. " * 20
    counts = vj.prelim(vj.emselect(vj.reduce(vj.parse(make_file(text)))))
    assert counts.filter(frame="inf,np(nom)").select("verb", "count").rows() == [("śmieć", 23)]


def test_colons_of_the_tagged_corpus_are_no_words(make_file):
    lines = "Rzekł\trzec\tpraet:sg:m1:perf\nERROR :\t\t:interp\nnie\tnie\tqub\nERROR :-)\t\t-):subst:sg:nom:n\n"
    assert tagged.spell(tagged.read([make_file(lines)])).to_list() == ["Rzekł: nie"]


@pytest.mark.parametrize("case", ["nom", "acc"])
def test_tags_decide_between_subject_and_object(make_file, case):
    lines = f"Niesie\tnieść\tfin:sg:ter:imperf\nlist\tlist\tsubst:sg:{case}:m3\n.\t.\tinterp\n"
    priors = Priors(pl.DataFrame({"verb": "nieść", "frame": ["np(nom)", "np(acc),np(nom)"], "count": 5.0}))
    other = "acc" if case == "nom" else "nom"
    _, sentence = guided.read(Parser(), tagged.read([make_file(lines.replace(case, other) + lines)]), priors)
    for label in ("nom", "acc"):
        assert sentence.frames["nieść"].fits([f"np({label})", "do+np(gen)"]) == (label == case)


@pytest.mark.parametrize("head", [2, 3], ids=["on the verb", "on the noun"])
def test_training_follows_the_treebank(make_file, tmp_path, head):
    relation = "obl" if head == 2 else "nmod"
    trees = [
        conllu(
            f"Ona on PRON Case=Nom 2 nsubj; ma mieć VERB VerbForm=Fin 0 root; {noun} {noun} NOUN Case=Acc 2 obj; "
            f"na na ADP _ 5 case; {place} {place} NOUN Case=Loc {head} {relation}"
        )
        for noun in ("dom", "sklep", "ogród", "stół", "młyn")
        for place in ("rogu", "placu", "brzegu", "rynku")
    ]
    words = "Ona\ton\tppron3:sg:nom:f:ter\nma\tmieć\tfin:sg:ter:imperf\nkota\tkot\tsubst:sg:acc:m2\n.\t.\tinterp\n"
    folder = tmp_path / "models"
    folder.mkdir()
    command = [
        *(sys.executable, "-m", "valence_jit.lab.training.fit_parser", f"--into={folder}"),
        f"--tagged={make_file(words * 1000, 'tagged')}",
        f"--universal={make_file(''.join(trees), 'trees.conllu')}",
        make_file("Ona ma dom na rogu. Ona ma kota. Ona ma go na rogu. " * 9),
    ]
    subprocess.run(command, check=True)
    assert "mój" in read_tsv((folder / "interpretations.tsv").read_text()).filter(form="ma")["lemma"]
    rows = Parser(folder).parse(tokens.tokenise(pl.Series(["Ona ma las na brzegu."])), Counter(), Request())
    assert ("na+np(loc)" in rows.filter(weight=1)["phrases"][0]) == (head == 2)


def test_data_is_fetched_by_commit(tmp_path, make_file):
    origin = tmp_path / "origin"
    for name in ("a/x.list", "b/x.list", "b/other"):
        (origin / name).parent.mkdir(parents=True, exist_ok=True)
        (origin / name).write_text(name + "\n")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "-m", "data"], ["rev-parse", "HEAD"]):
        commit = subprocess.run([*git, *step], cwd=origin, capture_output=True, text=True, check=True).stdout.strip()
    sources = make_file(
        f'[[tree]]\nrepository = "{origin.as_uri()}"\ncommit = "{commit}"\npaths = "*/x.list"\nfile = "n/all"'
    )
    subprocess.run([sys.executable, "-m", "valence_jit.lab.download", f"--sources={sources}", tmp_path], check=True)
    assert (tmp_path / "n/all").read_text() == "a/x.list\n\nb/x.list\n\n"
