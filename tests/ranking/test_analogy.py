"""The networks that judge a verb by those like it, and what the ranking makes of them."""

import json
import zlib

import numpy as np
import polars as pl
import pytest
from conftest import entries

import valence_jit as vj
from valence_jit.lab.training import fit_networks as networks
from valence_jit.model import BUNDLED
from valence_jit.ranking.candidates import Proposer
from valence_jit.ranking.features import of_frames, registry
from valence_jit.ranking.learners import network, training
from valence_jit.ranking.neighbours import analogy
from valence_jit.ranking.neighbours.network_inputs import NetworkInputs
from valence_jit.ranking.statistics import CorpusStatistics, fold
from valence_jit.tables import signs

pytestmark = pytest.mark.slow

OBJECT, GOAL, BARE = "np(acc),np(nom)", "do+np(gen),np(acc),np(nom)", "np(nom)"


def test_gradients_agree_with_small_steps():
    random = np.random.default_rng(0)
    shapes = (4, 5), (5, 5), (5, 6)
    layers = [network.Layer(random.normal(size=shape), random.normal(size=shape[1])) for shape in shapes]
    inputs, truth, weights = random.normal(size=(7, 4)), random.random((7, 2, 3)) < 0.5, random.random((7, 2))

    def find_loss():
        odds = network.Network(*layers[:2], network.tie(layers[2])).find_odds(inputs)
        return (np.logaddexp(0, np.where(truth, -odds, odds)) * weights[:, :, None]).sum()

    gradients = network.find_gradients(network.Network(*layers), inputs, truth, weights, np.ones((7, 5)))
    for layer, expected in zip(layers, gradients, strict=True):
        for numbers, gradient in zip(layer, expected, strict=True):
            before, step = find_loss(), random.normal(size=numbers.shape) * 1e-7
            numbers += step
            assert find_loss() - before == pytest.approx((gradient * step).sum(), rel=1e-3)


def make_corpus(counts, gold, learned=None):
    known = training.vocabulary(counts, gold) | ({analogy.KEY: learned} if learned else {})
    return CorpusStatistics(counts, known, None, signs.SUMS.to_frame())


def judge(counts, gold, learned):
    """The odds of each verb and frame in the first gold."""
    corpus = make_corpus(counts, gold, learned)
    found = Proposer(corpus, {analogy.KEY: learned}).find(corpus.verbs)
    return found.name_frames(corpus).with_columns(
        odds=registry.compute(of_frames.Rows(corpus, found))["analogy:first gold"]
    )


@pytest.fixture(scope="module")
def language():
    """Made-up verbs. Those in do- take a goal, which no clause shows; and every third may stand bare, by lot."""
    random = np.random.default_rng(0)
    verbs = [start + "".join(random.choice(list("bcdfghklmn"), 6)) for start in ("do", "wy") for _ in range(300)]
    counts = entries(**{verb: {OBJECT: random.integers(5, 50)} for verb in verbs})
    gold = {verb: [OBJECT] for verb in verbs}
    for verb in verbs:
        gold[verb] += [GOAL] if verb.startswith("do") else []
        gold[verb] += [BARE] if zlib.crc32(verb.encode()) % 3 == 0 else []
    gold = entries(**gold)
    return counts, gold, networks.learn([make_corpus(counts, gold)], [gold, gold], seed=0)


def test_a_prefix_teaches_a_frame_that_no_clause_shows(language):
    odds = judge(*language).filter(frame=GOAL)
    has_prefix = pl.col("verb").str.starts_with("do")
    assert odds.filter(has_prefix)["odds"].min() > 0 > odds.filter(~has_prefix)["odds"].max()


def test_no_verb_is_judged_by_its_own_entry(language):
    counts, gold, learned = language
    verb = gold.filter(frame=BARE)["verb"][0]
    without_frame = gold.filter((pl.col("verb") != verb) | (pl.col("frame") != BARE))
    relearned = networks.learn([make_corpus(counts, gold)], [without_frame, without_frame], seed=0)
    same = [name for name, spelled in learned["networks"].items() if spelled == relearned["networks"][name]]
    assert same == [str(fold(verb))]
    before, after = (judge(counts, gold, each) for each in (learned, relearned))
    assert before.filter(verb=verb).equals(after.filter(verb=verb))
    assert not before.equals(after)


def test_no_affix_stands_for_a_few_verbs(language):
    _, gold, learned = language
    marked = "^" + gold["verb"].unique() + "$"
    for affix in learned["affixes"]:
        letters = f"^{affix[:-1]}" if affix.endswith("-") else f"{affix[1:]}$"
        assert marked.str.contains(letters, literal=True).sum() >= networks.FEWEST_WITH_AFFIX
    assert {"do-", "wy-"} <= set(learned["affixes"])


def test_the_inputs_that_saved_networks_expect_keep_their_places_and_scale():
    counts = entries(dodać={OBJECT: 8}).with_columns(signs=pl.lit("sure:np(acc)=4 passive=3 passive>np(acc)=1"))
    corpus = CorpusStatistics(counts, training.vocabulary(counts, counts), None, signs.count(counts))
    encoded = NetworkInputs(corpus, {"affixes": ["wy-", "do-"], "arguments": ["np(acc)"], "frames": [OBJECT]})
    share, count = 3 * (8 / 9) ** 0.5, np.log(9) / 2
    clauses = [0, share, 0, share, count, *[0] * 10, 0, count, 0, count]  # own, of two kinds of relatives, own again
    kinds_of_phrases = [1, 2, 0, 0, 0]
    forms = [np.log(4) / 2, 1.5, *[0] * 6]
    after_forms = [np.log(2) / 2, 1.5, 0, 0]
    expected = [*clauses, *kinds_of_phrases, *forms, *after_forms, 0, 1.5]
    assert encoded.encode(np.array([0]))[0] == pytest.approx(expected)


def test_a_polish_training_keeps_the_bundled_networks_in_its_model(sample_counts, sample_gold, make_file):
    def train(counts, gold, **options):
        found = vj.rank(counts, model=(model := vj.Model.train(gold)), **options)
        model.save(path := make_file(""))
        assert vj.rank(counts, model=vj.Model.load(path)).equals(found)
        return json.loads(path.read_text())["stages"]["rank"].get(analogy.KEY)

    assert train(sample_counts, sample_gold) == vj.Model().ranking()[analogy.KEY]
    assert train(sample_counts, sample_gold, corpus_only=True) is None
    foreign = (rows.with_columns(pl.col("verb") + "en") for rows in (sample_counts, sample_gold))
    assert train(*foreign) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda learned: learned["networks"].pop("3"),
        lambda learned: learned["networks"]["0"].pop("second"),
        lambda learned: learned["networks"]["0"]["first"].update(weights="AAAA"),
        lambda learned: learned["networks"]["0"]["last"].update(weights="żółw"),
        lambda learned: learned["networks"]["0"]["last"].update(step=float("nan")),
        lambda learned: learned["frames"].pop(),
        lambda learned: learned.update(affixes=7),
    ],
)
def test_a_damaged_network_is_refused(sample_counts, make_file, damage):
    model = json.loads((BUNDLED / "rank.json").read_text())
    damage(model["stages"]["rank"][analogy.KEY])
    with pytest.raises(vj.InputError, match="damaged"):
        vj.rank(sample_counts, model=vj.Model.load(make_file(json.dumps(model))))
