"""Word vectors, and the votes of synonyms."""

import gzip
import json
import sys
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
from conftest import entries, frames_of, read_tsv, refusal, valence

import valence_jit as vj
from valence_jit.errors import InputError
from valence_jit.lab.training import embed_verbs as making
from valence_jit.ranking.neighbours import meanings, synonyms

pytestmark = pytest.mark.slow

PLAIN = "np(acc),np(nom)"
CLASSES = [f"{preposition}+np,np(nom)" for preposition in ("about", "at", "by", "for", "from", "into")]


@pytest.fixture(scope="module")
def language(tmp_path_factory):
    """Verbs of six meanings. Each meaning has a frame of its own, which only the first verb of all ever shows.

    As in any real language, some of the training verbs have no vector.
    """
    random = np.random.default_rng(0)
    verbs = ["".join(random.choice(list("abcdefghij"), 8)) for _ in range(180)]
    hidden = {verb: CLASSES[number % 6] for number, verb in enumerate(verbs)}
    counts = entries(**{verb: {PLAIN: random.integers(20, 99)} for verb in verbs[1:]}, **{verbs[0]: CLASSES})
    gold = entries(**{verb: [PLAIN, hidden[verb]] for verb in verbs[:150]})
    vectors = np.eye(12)[np.arange(180) % 6] + random.normal(0, 0.1, (180, 12))
    folder = tmp_path_factory.mktemp("language")
    lines = [f"{verb} {' '.join(map(str, vector))}\n" for verb, vector in zip(verbs, vectors, strict=True)]
    (folder / "words.vec").write_text("150 12\n" + "".join(lines[30:]))
    counts.write_csv(folder / "counts.tsv", separator="\t")
    gold.write_csv(folder / "gold.tsv", separator="\t")
    return SimpleNamespace(folder=folder, counts=counts, gold=gold, hidden=hidden, untrained=verbs[150:])


def test_a_verb_learns_an_unseen_frame_from_a_synonym_that_is_named(language):
    found = vj.rank(language.counts, model=vj.Model.train(language.gold), vectors=language.folder / "words.vec")
    for verb in language.untrained:
        assert frames_of(found, verb) == {PLAIN, language.hidden[verb]}
        basis = found.filter(verb=verb, frame=language.hidden[verb])["basis"]
        synonym = basis.str.extract(r"^not seen, but (\w+), which is near in meaning, has it$").item()
        assert language.hidden[synonym] == language.hidden[verb]
        assert synonym in language.gold["verb"]
    assert "near in meaning" in vj.show(found, verb)

    without = vj.rank(language.counts, model=vj.Model.train(language.gold))
    assert all(frames_of(without, verb) == {PLAIN} for verb in language.untrained)


def test_a_saved_model_needs_no_file_of_vectors_and_ranks_verbs_that_have_none(language, tmp_path):
    def rank(*words, **more):
        return valence("rank", *words, cwd=language.folder, **more)

    trained = rank("--train=gold.tsv", "--vectors=words.vec", f"--save={tmp_path}/m", "counts.tsv", check=True)
    assert "150 of the 180 verbs have a word vector" in trained.stderr
    assert rank(f"--model={tmp_path}/m", "counts.tsv").stdout == trained.stdout
    strangers = rank(f"--model={tmp_path}/m", stdin=entries(new={PLAIN: 50}).write_csv(separator="\t"))
    assert frames_of(read_tsv(strangers.stdout), "new") == {PLAIN}

    saved = json.loads((tmp_path / "m").read_text())
    for damage in ("1 2", "one", 7):
        saved["stages"]["rank"]["meanings"][language.untrained[0]] = damage
        (tmp_path / "m").write_text(json.dumps(saved))
        assert "damaged" in refusal(rank(f"--model={tmp_path}/m", "counts.tsv"))


@pytest.mark.parametrize("words", [[], ["--model=universal"], ["--train=gold.tsv", "--corpus-only"]])
def test_vectors_that_would_do_nothing_are_refused(language, words):
    result = valence("rank", "--vectors=words.vec", *words, "counts.tsv", cwd=language.folder)
    assert "--vectors needs --train" in refusal(result, 2)


def test_a_missing_file_of_vectors_is_named_before_the_corpus_is_read(language):
    result = valence("extract", "--train=gold.tsv", "--vectors=lost.vec", stdin="\0", cwd=language.folder)
    assert "lost.vec: no such file" in refusal(result)


def test_the_weights_of_a_voter_are_those_of_a_fit_without_it():
    vectors, profiles = (
        each / np.linalg.norm(each, axis=1)[:, None] for each in np.random.default_rng(0).normal(size=(2, 9, 4))
    )
    listed, totals, target = np.arange(1, 8), np.ones(9), np.array([3])
    among = synonyms.Synonyms(vectors, profiles, listed, totals).weigh(target).toarray()
    apart = synonyms.Synonyms(vectors, profiles, listed[listed != 3], totals).weigh(target).toarray()
    assert among[3, 3] == 0
    assert np.count_nonzero(among) == 6
    assert among == pytest.approx(apart, abs=1e-5)


def test_only_the_commonest_training_verbs_vote(monkeypatch):
    monkeypatch.setattr(synonyms, "MOST_VOTERS", 2)
    weights = synonyms.Synonyms(np.eye(5), np.eye(5), np.arange(4), np.array([1, 9, 2, 8, 99])).weigh(np.array([4]))
    assert weights.indices.tolist() == [1, 3]


def test_a_synonym_is_another_verb_that_is_near():
    vectors = np.array([[1, 0], [0.8, 0.6], [0.6, 0.8], [0, 1], [0, 0]])
    near = synonyms.Synonyms(vectors, vectors, np.arange(5), np.ones(5))
    assert near.find_nearest(0, np.arange(5)) == 1
    assert near.find_nearest(0, np.array([0, 3, 4])) is None
    assert near.find_nearest(4, np.arange(5)) is None


VECTORS = "the 0 0 0\ngive up 9 9 9\ngive 1 -2 3e-1 \nżuć_VERB\t4\t5\t6\n\ngive 7 7 7\n"


@pytest.mark.parametrize(
    "content",
    [VECTORS, "5 3\n" + VECTORS, "\ufeff" + VECTORS.replace("\n", "\r\n").rstrip(), gzip.compress(VECTORS.encode())],
    ids=["GloVe", "word2vec", "Windows", "compressed"],
)
def test_vectors_are_read_as_their_makers_write_them(make_file, content):
    found = meanings.read(make_file(content), {"give", "żuć", "take"})
    assert {verb: vector.tolist() for verb, vector in found.items()} == {"give": [1, -2, 0.3], "żuć": [4, 5, 6]}


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("verb\tframe\tcount\ngive\tnp\t1\n", "line 1: this is no word vector"),
        ("the 1 2 3\ngive 1 2\n", "line 2: give should have 3 numbers"),
        ("the 1 2 3\ngive 1 nan 3\n", "line 2: give should have 3 numbers"),
        ("the 1 2 3\ngive 1,5 2,5 3,5\n", "line 2: give should have 3 numbers"),
        (b"1 300\ngive " + np.random.default_rng(0).random(300, np.float32).tobytes(), "binary file"),
        ("geben 1 2 3\n", "under 5 training verbs have a vector"),
        ("", "under 5 training verbs have a vector"),
    ],
)
def test_a_file_that_has_no_vectors_of_the_verbs_is_refused(make_file, content, complaint):
    with pytest.raises(InputError, match=complaint):
        meanings.choose(make_file(content), ["give"], ["give"])


def test_the_bundled_vectors_serve_english_alone_and_know_its_synonyms():
    assert not meanings.choose(None, [], ["dawać", "brać", "do"])
    verbs = ["murmur", "whisper", "stroll", "walk"]
    vectors = meanings.tabulate(meanings.choose(None, verbs, verbs), verbs)
    assert (vectors @ vectors.T - np.eye(4)).argmax(1).tolist() == [1, 0, 3, 2]


def test_the_bundled_vectors_can_be_done_without():
    verbs = ["murmur", "whisper", "stroll", "walk", "give", "take"]
    counts = entries(**{verb: {PLAIN: 9, "np(nom)": 3} for verb in verbs})
    gold = counts.filter(pl.col("frame") == PLAIN)
    for vectors, is_used in ((None, True), ("none", False)):
        model = vj.Model.train(gold)
        vj.rank(counts, model=model, vectors=vectors)
        assert (meanings.KEY in model.ranking()) == is_used


def test_vectors_are_made_for_lemmas_with_the_word_that_marks_a_verb(make_file, tmp_path, monkeypatch):
    encoded = {"to run": [1, 0, 0], "to jog": [1, 0.1, 0], "to eat": [0, 0, 1]}
    encoder = SimpleNamespace(encode=lambda phrases: np.array([encoded[phrase] for phrase in phrases]))
    monkeypatch.setitem(sys.modules, "sentence_transformers", SimpleNamespace(SentenceTransformer=lambda name: encoder))
    counts = make_file(entries(run=["a"], jog=["a"], eat=["a"], Run=["a"]).write_csv(separator="\t"))
    monkeypatch.setattr(sys, "argv", ["", "--encoder=any", "--before=to", f"--save={tmp_path}/made", str(counts)])
    making.main()
    made = meanings.read(tmp_path / "made", {"run", "jog", "eat", "Run"})
    assert set(made) == {"run", "jog", "eat"}
    assert made["run"] @ made["jog"] > 0 > made["run"] @ made["eat"]
