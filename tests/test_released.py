"""What release 0.1.0 offered and saved. The files in fixtures/release-0.1.0 were written by it, and never change."""

import inspect
import json
from importlib import import_module

import pytest
from conftest import ROOT, read_tsv, valence

import valence_jit as vj
from valence_jit import options

pytestmark = pytest.mark.slow

RELEASE = ROOT / "fixtures" / "release-0.1.0"
INTERFACE = json.loads((RELEASE / "interface.json").read_text())
MODEL = f"--model={RELEASE / 'model.json'}"


@pytest.mark.parametrize("stage", INTERFACE["flags"])
def test_a_command_keeps_its_flags_and_its_function(stage):
    words = options.usage(stage, []).replace("=", "= ").split()
    assert set(INTERFACE["flags"][stage]) <= set(words)
    name = stage.replace("-", "_")
    assert getattr(import_module(f"valence_jit.stages.{name}"), name) is getattr(vj, name)


@pytest.mark.parametrize("name", INTERFACE["arguments"])
def test_a_function_keeps_its_arguments(name):
    function = vj
    for part in name.split("."):
        function = getattr(function, part)
    now = inspect.signature(function).parameters
    released = INTERFACE["arguments"][name]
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
    ("words", "given", "made"),
    [
        (["reduce"], "parses", "forests"),
        (["prelim"], "selections", "counts"),
        (["rank", "--all", MODEL], "counts", "ranked"),
        (["filter-args", MODEL], "counts", "filter-args"),
        (["filter-matrix", MODEL], "counts", "filter-matrix"),
        (["filter-frames", MODEL], "counts", "filter-frames"),
    ],
)
def test_saved_tables_and_models_give_what_they_gave(words, given, made):
    assert valence(*words, RELEASE / f"{given}.tsv").stdout == (RELEASE / f"{made}.tsv").read_text()


def test_saved_forests_give_the_same_counts():
    selections = valence("emselect", RELEASE / "forests.tsv").stdout
    assert valence("prelim", stdin=selections).stdout == (RELEASE / "counts.tsv").read_text()


def test_a_saved_dictionary_keeps_its_columns_in_place_and_can_be_shown():
    saved = read_tsv((RELEASE / "dictionary.tsv").read_text())
    found = read_tsv(
        valence("examples", f"--selections={RELEASE / 'selections.tsv'}", RELEASE / "dictionary.tsv").stdout
    )
    assert found.columns[: saved.width] == saved.columns
    assert found[:, :4].equals(saved[:, :4])
    assert found["sentence_1"].is_null().equals(saved["sentence_1"].is_null())
    assert saved["sentence_1"][0] in vj.show(saved, saved["verb"][0])
