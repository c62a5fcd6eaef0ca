"""Imports run one way, and the source keeps clear of what an early Python 3.11 gets wrong."""

import ast
import re

import pytest
from conftest import ROOT

from valence_jit.kernels.jit import COMPILED_FOLDERS

PACKAGE = ROOT / "valence_jit"
ORDER = ["paper", "training", "__main__", "cli", "stages", "settings", "matrices", "model", "entries", "dictionary"]
ORDER += ["forests", "corpus", "parser", "languages", "tables", "kernels", "options", "errors"]
MODULES = [path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("*.py")) if path != PACKAGE / "__init__.py"]


def imports(module):
    """What a module imports from the package, anywhere in it, as paths such as `tables/files`."""
    names = []
    for node in ast.walk(ast.parse((PACKAGE / module).read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    own = [name.removeprefix("valence_jit.") for name in names if name.startswith("valence_jit.")]
    return [name.replace(".", "/") for name in own if name not in ("STAGES", "__version__")]


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_a_module_imports_only_what_lies_below_it(module):
    below = ORDER[ORDER.index(module.parts[0].removesuffix(".py")) :]
    found = imports(module)
    assert {name.split("/")[0] for name in found} <= set(below)
    if module.parts[0] == "stages" and module.stem != "extract":
        assert not [name for name in found if name.startswith("stages")]
    # The cache of kernels is keyed on these folders, so compiled code must depend on nothing else.
    if module.as_posix().startswith(COMPILED_FOLDERS):
        assert all(name.startswith(COMPILED_FOLDERS) for name in found)
    else:
        assert not {"kernels/jit/kernel", "kernels/jit/step"} & set(found)


def test_no_pattern_repeats_a_group_possessively():
    """Before 3.11.5, as in Debian 12, `(?:ab?c)*+` matches all of aca. `(?>(?:ab?c)*)` is safe."""
    assert not [module for module in MODULES if re.search(r"(?<!\\)\)[*+?]\+", (PACKAGE / module).read_text())]
