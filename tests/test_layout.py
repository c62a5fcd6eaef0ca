"""Imports run one way, names are not reused, and the source keeps clear of what an early Python 3.11 gets wrong."""

import ast
import graphlib
import re
from collections import Counter

import pytest
from conftest import ROOT

from valence_jit.runtime.jit import COMPILED_FOLDERS

PACKAGE = ROOT / "valence_jit"
ORDER = ["lab", "__main__", "cli", "stages", "settings", "matrices", "model", "entries", "ranking", "filters"]
ORDER += [
    "lexicons",
    "forests",
    "parsers",
    "corpus",
    "languages",
    "learning",
    "tables",
    "disk",
    "runtime",
    "options",
    "errors",
]
MODULES = [path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("*.py")) if path != PACKAGE / "__init__.py"]


def find_module(name):
    """The file that a dotted name is, or is defined in."""
    path = ROOT / name.replace(".", "/")
    places = [
        path.with_suffix(".py"),
        path / "__init__.py",
        path.parent.with_suffix(".py"),
        path.parent / "__init__.py",
    ]
    return next(place for place in places if place.exists()).relative_to(PACKAGE)


def list_imports(module):
    """The files of the package that a module imports, anywhere in it."""
    names = []
    for node in ast.walk(ast.parse((PACKAGE / module).read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    return {find_module(name) for name in names if name.startswith("valence_jit.")} & set(MODULES)


def name_layer(module):
    return module.parts[0].removesuffix(".py")


def is_compiled(module):
    return module.parent.name in COMPILED_FOLDERS or module.name == "jit.py"


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_a_module_imports_only_what_lies_below_it(module):
    found = list_imports(module)
    assert set(map(name_layer, found)) <= set(ORDER[ORDER.index(name_layer(module)) :])
    if name_layer(module) == "stages" and module.stem != "extract":
        assert "stages" not in map(name_layer, found)
    # The cache of kernels is keyed on the compiled files, so they must depend on nothing else.
    if is_compiled(module):
        assert all(map(is_compiled, found))
    else:
        assert not re.search(r"^@(kernel|step)\b", (PACKAGE / module).read_text(), re.MULTILINE)


def test_no_files_import_each_other_in_a_circle():
    graph = {module: list_imports(module) for module in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_no_two_files_have_one_name():
    names = Counter(module.name for module in MODULES)
    assert [name for name, count in names.items() if count > 1] == ["__init__.py"]


def test_no_pattern_repeats_a_group_possessively():
    """Before 3.11.5, as in Debian 12, `(?:ab?c)*+` matches all of aca. `(?>(?:ab?c)*)` is safe."""
    assert not [module for module in MODULES if re.search(r"(?<!\\)\)[*+?]\+", (PACKAGE / module).read_text())]
