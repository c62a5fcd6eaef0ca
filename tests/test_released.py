"""What each release offered and saved. The files in fixtures/release-* were written by them, and never change."""

import inspect
import json
from importlib import import_module

import pytest
from conftest import ROOT, read_tsv, valence

import valence_jit as vj
from valence_jit import options

pytestmark = pytest.mark.slow

RELEASES = {path.name.removeprefix("release-"): path for path in sorted(ROOT.glob("fixtures/release-*"))}
INTERFACES = {name: json.loads((path / "interface.json").read_text()) for name, path in RELEASES.items()}
FIRST, SECOND = RELEASES["0.1.0"], RELEASES["0.2.0"]


def list_released(kind):
    return [(release, name) for release, interface in INTERFACES.items() for name in interface[kind]]


def assert_same(found, saved):
    """Columns are found by name, and a later release may add some."""
    expected = read_tsv(saved.read_text())
    assert expected.height
    assert read_tsv(found.stdout).select(expected.columns).equals(expected)


@pytest.mark.parametrize(("release", "stage"), list_released("flags"))
def test_a_command_keeps_its_flags_and_its_function(release, stage):
    words = options.usage(stage, []).replace("=", "= ").split()
    assert set(INTERFACES[release]["flags"][stage]) <= set(words)
    name = stage.replace("-", "_")
    assert getattr(import_module(f"valence_jit.stages.{name}"), name) is getattr(vj, name)


@pytest.mark.parametrize(("release", "name"), list_released("arguments"))
def test_a_function_keeps_its_arguments(release, name):
    function = vj
    for part in name.split("."):
        function = getattr(function, part)
    now = inspect.signature(function).parameters
    released = INTERFACES[release]["arguments"][name]
    for place, (argument, kind, default) in enumerate(released):
        assert now[argument].kind.name == kind
        assert default is None or repr(now[argument].default) == default
        assert kind == "KEYWORD_ONLY" or list(now)[place] == argument
    added = set(now) - {argument for argument, _, _ in released}
    assert all(now[argument].default is not inspect.Parameter.empty for argument in added)


def test_the_classes_keep_their_homes():
    assert import_module("valence_jit.model").Model is vj.Model
    assert import_module("valence_jit.matrices").Valences is vj.Valences
    errors = import_module("valence_jit.errors")
    assert errors.InputError is vj.InputError
    assert issubclass(errors.UsageError, ValueError)


@pytest.mark.parametrize(
    ("folder", "command", "made"),
    [
        *((folder, "reduce parses.tsv", "forests") for folder in (FIRST, SECOND)),
        *((folder, "prelim selections.tsv", "counts") for folder in (FIRST, SECOND)),
        (FIRST, "rank --all --model=model.json counts.tsv", "ranked"),
        *(
            (FIRST, f"filter-{kind} --model=model.json counts.tsv", f"filter-{kind}")
            for kind in ("args", "matrix", "frames")
        ),
        (SECOND, "rank --all --model=adapted.json english.tsv", "adapted"),
        (SECOND, "review --decisions=decisions.tsv dictionary.tsv", "reviewed"),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_saved_tables_and_models_give_what_they_gave(folder, command, made):
    assert_same(valence(*command.split(), cwd=folder, env={"PYTHONPATH": str(ROOT)}), folder / f"{made}.tsv")


def test_a_model_of_the_second_release_gives_its_scores_and_keeps_its_frames():
    columns = ["verb", "frame", "count", "score"]
    scored = vj.rank(SECOND / "counts.tsv", model=SECOND / "model.json", keep_all=True)
    assert scored.select(columns).equals(read_tsv((SECOND / "ranked.tsv").read_text()).select(columns))
    kept = vj.rank(SECOND / "counts.tsv", model=SECOND / "model.json")
    assert set(read_tsv((SECOND / "dictionary.tsv").read_text()).select(columns).rows()) <= set(
        kept.select(columns).rows()
    )


def test_saved_forests_give_the_same_counts():
    assert_same(valence("prelim", stdin=valence("emselect", FIRST / "forests.tsv").stdout), FIRST / "counts.tsv")


@pytest.mark.parametrize("folder", RELEASES.values(), ids=RELEASES)
def test_a_saved_dictionary_keeps_its_columns_and_can_be_shown(folder):
    saved = read_tsv((folder / "dictionary.tsv").read_text())
    found = vj.examples(folder / "dictionary.tsv", folder / "selections.tsv")
    assert set(saved.columns) <= set(found.columns)
    assert found[:, :4].equals(saved[:, :4])
    assert found["sentence_1"].filter(saved["sentence_1"].is_not_null()).null_count() == 0
    verb, sentence = saved.drop_nulls("sentence_1").select("verb", "sentence_1").row(0)
    assert sentence in vj.show(saved, verb)
