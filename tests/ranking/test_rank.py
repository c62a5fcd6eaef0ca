"""The ranking: its trees and features, its scores, and its training."""

import json
import os
import re

import numpy as np
import polars as pl
import pytest
import reference
from conftest import GOLD, entries, frames_of, valence
from hypothesis import given
from hypothesis import strategies as st

import valence_jit as vj
from valence_jit import languages
from valence_jit.filters.scores import f_score
from valence_jit.learning import boosting
from valence_jit.model import BUNDLED
from valence_jit.ranking import basis, decision, scoring
from valence_jit.ranking.candidates import Proposer
from valence_jit.ranking.features import of_arguments, of_frames, registry
from valence_jit.ranking.kernels.support import find_support
from valence_jit.ranking.learners import training
from valence_jit.ranking.neighbours import relatives
from valence_jit.ranking.statistics import CorpusStatistics
from valence_jit.tables import signs, table

pytestmark = pytest.mark.slow

TREE = st.recursive(
    st.sampled_from([-1.0, 0.25, 2.0]),
    lambda below: st.tuples(st.integers(0, 2), st.sampled_from([0.0, 0.5]), below, below).map(list),
    max_leaves=7,
)
FRAME = st.frozensets(st.sampled_from([0, 1, 2, 5, 40, 62]))
CORE, CORE_MASK = {0, 2}, 0b101


def make_masks(frames):
    return np.array([sum(1 << bit for bit in frame) for frame in frames], np.int64)


def score_trees(forest, columns):
    features = {f"x{number}": column for number, column in enumerate(columns)}
    return boosting.Ensemble(boosting.write(forest, features)).score(features)


@given(st.lists(TREE, min_size=1), st.integers(0, 9))
def test_trees_agree_with_the_reference(forest, seed):
    columns = np.random.default_rng(seed).choice([-1, 0, 0.5, 1], (3, 150)).astype(np.float32)
    expected = [reference.score_trees(forest, row) for row in columns.T]
    assert score_trees(forest, columns) == pytest.approx(expected)


def test_saved_trees_score_as_lightgbm_does():
    """Neighbouring numbers of 32 bits differ in the eighth digit, so a threshold of seven parts them wrongly."""
    random = np.random.default_rng(0)
    steps = random.integers(0, 12, (2, 4000))
    columns = (np.float32(1234.567).view(np.int32) + steps.astype(np.int32)).view(np.float32)
    labels = (steps.sum(0) % 5 < 2) ^ (steps[0] > 6)
    weights, rounds, seed = np.ones(4000), 30, 0
    source = (columns, labels, weights, rounds, seed)
    stored = json.loads(json.dumps(boosting.grow(*source)))
    expected = boosting.boost(*source).predict(columns.T)
    assert expected.std() > 0.01
    assert score_trees(stored, columns) == pytest.approx(expected, abs=1e-4)


@given(
    st.lists(st.dictionaries(FRAME, st.integers(1, 9)), min_size=2, max_size=2),
    st.lists(st.tuples(st.integers(0, 1), FRAME)),
)
def test_support_agrees_with_the_reference(sets, candidates):
    starts = np.cumsum([0, *map(len, sets)])
    masks = make_masks([*sets[0], *sets[1]])
    weights = np.array([*sets[0].values(), *sets[1].values()], float)
    which = np.array([i for i, _ in candidates], np.int64)
    found = find_support(starts, masks, weights, which, make_masks(frame for _, frame in candidates), CORE_MASK)
    assert np.array(found).T.tolist() == [reference.support(sets[i], frame, CORE) for i, frame in candidates]


def test_support_among_many_candidates_agrees_with_the_reference():
    """With so many, a frame's subsets are looked up."""
    draw = np.random.default_rng(0)
    listed = [frozenset(np.flatnonzero(draw.random(9) < 0.3).tolist()) for _ in range(400)]
    weights = dict.fromkeys(listed[:150], 2)
    masks, wanted = make_masks(weights), make_masks(listed)
    found = find_support(np.array([0, len(masks)]), masks, np.full(len(masks), 2.0), wanted * 0, wanted, CORE_MASK)
    assert np.array(found).T.tolist() == [reference.support(weights, frame, CORE) for frame in listed]


def test_aspect_partners_share_a_stem():
    stem = languages.aspect_stem
    assert stem("zaprosić") == stem("zapraszać") != stem("przeprosić")
    assert stem("kupić") == stem("kupować")
    assert stem("prosit") == "prosit"


def test_only_a_regular_pair_is_named_as_partners():
    def are_partners(pair):
        return len(languages.pair_partners(pair.split("/"))) == 2

    pairs = "zaprosić/zapraszać wpuścić/wpuszczać obrazić/obrażać wrócić/wracać wniknąć/wnikać opisać/opisywać"
    assert all(map(are_partners, pairs.split()))
    strangers = "zastopować/zastąpić zapeszać/zapisać ukorzyć/ukarać przejechać/przyjechać piąć/pić"
    assert not any(map(are_partners, strangers.split()))


def test_of_verbs_used_alike_the_first_are_taken():
    profiles = np.tile(np.eye(3), (200, 1))
    _, others, _ = relatives.similar_use(profiles, np.array([1]), np.arange(600))
    assert others.tolist() == list(range(1, 600, 3))[: relatives.NEAREST + 1]


@given(st.lists(st.text("abż", min_size=1, max_size=9), min_size=1, max_size=relatives.SPAN))
def test_a_shared_start_weighs_by_its_letters(words):
    everyone = np.arange(len(words))
    ones, others, weights = relatives.same_start(words, everyone, everyone, least=1)
    assert len(weights) == len(words) ** 2
    for one, other, weight in zip(ones, others, weights, strict=True):
        pair = [words[one], words[other]]
        shared = len(os.path.commonprefix(pair))
        differing = min(map(len, pair)) - shared
        halvings = max(relatives.FULL_START - shared, 0) + max(differing - relatives.FREE_LETTERS, 0)
        assert weight == (0.5**halvings if shared else 0)


def test_a_frame_is_weighed_by_the_chances_of_its_arguments(sample_counts):
    corpus = CorpusStatistics(sample_counts, vj.Model().ranking(), None, signs.count(sample_counts))
    found = Proposer(corpus, {}).find(corpus.verbs[:3])
    chances = np.random.default_rng(0).random(corpus.argument_counts.shape, np.float32)
    values = of_frames.weigh_arguments(corpus, chances, found.verb, found.frame)
    for row, (verb, frame) in enumerate(zip(found.verb, found.frame, strict=True)):
        own, has, is_core = chances[verb], corpus.members[frame], corpus.is_core
        expected = {
            "all": own[has].prod(),
            "least": min(own[has], default=1),
            "least in the core": min(own[has & is_core], default=1),
            "least outside the core": min(own[has & ~is_core], default=1),
            "greatest outside the core": max(own[has & ~is_core], default=0),
            "greatest missing from the core": max(own[~has & is_core], default=0),
            "greatest missing": max(own[~has & ~is_core], default=0),
        }
        assert {name: values[f"arguments:{name}"][row] for name in expected} == pytest.approx(expected)


def test_the_bundled_model_knows_no_verb(sample_counts):
    text = (BUNDLED / "rank.json").read_text()
    assert json.loads(text)["stages"]["rank"]["entries"] == {}
    assert not re.search(r'"\w+ć"', text)  # an ending has a hyphen
    found = vj.rank(sample_counts)
    assert found.filter(verb="szukać")["frame"][0] in ("np(gen),np(nom)", "np(nom)")


def test_the_bundled_model_beats_counts_that_have_adjuncts(sample_counts, sample_gold):
    """The sample is far cleaner than a corpus, so each of its frames gets some stray phrases."""
    adjuncts = [",w+np(loc)", ",po+np(loc)", ",przez+np(acc)", ",bez+np(gen)"]
    stray = [sample_counts.with_columns(pl.col("frame") + adjunct) for adjunct in adjuncts]
    counts = table.dictionary(pl.concat([sample_counts.with_columns(pl.col("count") * 40), *stray]))

    def f_score(found):
        return vj.evaluate(found, sample_gold)["f1"][0]

    assert f_score(vj.rank(counts)) > max(f_score(counts), f_score(vj.rank(counts, keep_all=True))) + 0.2


def test_a_verb_seen_twice_gets_no_confident_list(sample_counts):
    def scores(times):
        more = entries(xyz={"np(nom),o+np(loc)": times, "np(dat),np(nom)": times})
        return vj.rank(pl.concat([sample_counts, more], how="diagonal_relaxed"), keep_all=True).filter(verb="xyz")

    rare, common = scores(1), scores(300)
    assert rare.filter(pl.col("score") > 0.8).height <= 1
    assert basis.BY_ANALOGY not in rare["basis"]
    frame = "np(nom),o+np(loc)"
    assert rare.filter(frame=frame)["score"].item() < common.filter(frame=frame)["score"].item()
    assert rare.filter(frame="np(nom)")["count"].item() == 0


def test_options_cut_one_list(sample_counts):
    everything, score = vj.rank(sample_counts, keep_all=True), pl.col("score")
    assert sample_counts.join(everything, on=["verb", "frame", "count"], how="anti").is_empty()
    assert vj.rank(sample_counts, threshold=0.6).equals(everything.filter(score >= 0.6))
    assert vj.rank(sample_counts, threshold=0.1, seen=True).equals(everything.filter(score >= 0.1, pl.col("count") > 0))
    assert 0 < vj.rank(sample_counts, precision=0.9).height < vj.rank(sample_counts, precision=0.6).height
    with pytest.raises(ValueError, match="only one of"):
        vj.rank(sample_counts, threshold=0.5, keep_all=True)


def test_batches_of_verbs_make_no_difference(sample_counts, monkeypatch):
    whole = vj.rank(sample_counts, keep_all=True)
    monkeypatch.setattr(scoring, "BATCH", 300)
    assert vj.rank(sample_counts, keep_all=True).equals(whole)


def test_a_verb_that_is_seen_once_gets_no_guess():
    counts = entries(zapraszać={"np(acc),np(nom)": 300, "np(acc),np(nom),do+np(gen)": 200}, xyz={"np(dat),np(nom)": 1})
    found = vj.rank(counts)
    assert {"np(acc),np(nom)", "do+np(gen),np(acc),np(nom)"} <= frames_of(found, "zapraszać")
    assert {"np(nom)"} <= frames_of(found, "xyz") <= {"np(nom)", "np(dat),np(nom)"}
    assert set(found["basis"]) <= {basis.SEEN, basis.PART, basis.BY_ANALOGY}
    assert basis.GUESS in vj.rank(counts, keep_all=True).filter(verb="xyz")["basis"]


def test_passives_speak_for_an_accusative(sample_counts):
    def score(cell):
        more = entries(xyz={"np(nom)": 60, "np(acc),np(nom)": 5}).with_columns(signs=pl.Series([cell, "-"]))
        ranked = vj.rank(pl.concat([sample_counts, more], how="vertical_relaxed"), keep_all=True)
        return ranked.filter(verb="xyz", frame="np(acc),np(nom)")["score"].item()

    assert score("passive=40 sure:np(acc)=4 tight:np(acc)=5") > score("sure:np(nom)=40") + 0.05


def test_a_passive_participle_vouches_for_the_frame_that_it_shows(sample_counts):
    def list_shown(cell):
        counts = entries(przekazać={"np(nom),sie": 2}).with_columns(signs=pl.lit(cell))
        scored = scoring.score(signs.Counts(counts, signs.count(counts)), vj.Model().ranking())
        return set(scored.filter("is_passive")["frame"])

    assert list_shown("gerund=30 gerund>do+np(gen)=20") == set()
    assert list_shown("passive=30 passive>sie=1") == {"np(acc),np(nom)"}
    assert list_shown("passive=30 passive>do+np(gen)=20") == {"np(acc),np(nom)", "do+np(gen),np(acc),np(nom)"}

    more = entries(przekazać={"np(nom),sie": 2}).with_columns(signs=pl.lit("passive=30"))
    counts, learned = pl.concat([sample_counts, more], how="vertical_relaxed"), vj.Model().ranking()
    kept = scoring.choose(
        signs.Counts(counts.drop("signs"), signs.count(counts)), learned | {"threshold without evidence": 0.5}, None
    )
    assert frames_of(kept.filter(basis=basis.BY_PASSIVE), "przekazać") == {"np(acc),np(nom)"}


def test_untrained_ranking_is_the_binomial_test(sample_counts):
    none = vj.Model.untrained()
    assert table.dictionary(vj.rank(sample_counts, model=none)).equals(vj.filter_frames(sample_counts, model=none))


def test_cross_validation_cannot_learn_entries_that_are_random():
    """If a verb's own entry leaked into its features or its trees, validation would find it."""
    random = np.random.default_rng(0)
    verbs = ["".join(random.choice(list("abcdefgh"), 8)) for _ in range(150)]
    listed = [f"a{number}" for number in range(10)]
    counts = entries(**{verb: {frame: random.integers(1, 99) for frame in listed} for verb in verbs})

    def best_f(choose):
        gold = entries(**{verb: choose(verb) for verb in verbs})
        rows = training.TrainingSet.of(signs.Counts(counts, signs.count(counts)), gold, 0).validate([])[0]
        return max(
            f_score(*decision.count_right(rows.filter(pl.col("score") >= cut)), gold.height) for cut in decision.GRID
        )

    assert best_f(lambda verb: random.choice(listed, 2, replace=False).tolist()) < 0.4  # listing all gives 1/3
    assert best_f(lambda verb: counts.filter(verb=verb).top_k(2, by="count")["frame"].to_list()) > 0.6


def test_a_training_verbs_entry_is_no_feature_of_its_rows(sample_counts, sample_gold):
    vocabulary = training.vocabulary(sample_counts, sample_gold)
    changed = pl.concat(
        [sample_gold.filter(pl.col("verb") != "pić"), entries(pić=["ZE,inf", "np(gen),np(nom)"])],
        how="vertical_relaxed",
    )

    def describe(verb, gold):
        corpus = CorpusStatistics(sample_counts, vocabulary, gold, signs.count(sample_counts))
        found = Proposer(corpus, {}).find([verb])
        by_argument = {
            f"argument {name}": values for name, values in registry.compute(of_arguments.Pairs(corpus, found)).items()
        }
        return found.name_frames(corpus), registry.compute(of_frames.Rows(corpus, found)) | by_argument

    def same(verb):
        (rows, features), (others, theirs) = (describe(verb, gold) for gold in (sample_gold, changed))
        return rows.equals(others) and all(np.array_equal(features[name], theirs[name]) for name in features)

    assert same("pić")
    assert not same("pisać")


def test_the_same_seed_gives_the_same_model_on_any_number_of_threads(sample_counts, tmp_path):
    def model(*words):
        valence(
            "rank",
            f"--train={GOLD}",
            f"--save={tmp_path}/m",
            *words,
            stdin=sample_counts.write_csv(separator="\t"),
            check=True,
        )
        return (tmp_path / "m").read_bytes()

    assert model("--jobs=1") == model("--jobs=2") != model("--seed=1")


def test_a_damaged_tree_is_refused(sample_counts, make_file):
    model = json.loads((BUNDLED / "rank.json").read_text())
    model["stages"]["rank"]["trees"]["000"] = [9999, 0.5, 1, 2]
    with pytest.raises(vj.InputError, match="damaged"):
        vj.rank(sample_counts, model=vj.Model.load(make_file(json.dumps(model))))
