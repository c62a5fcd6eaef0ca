"""The examples in the README and the manual run, and the command reference is --help. Run this file to rewrite that."""

import inspect
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import pytest
from conftest import ROOT

import valence_jit as vj
from valence_jit import STAGES, options
from valence_jit.corpus import formats

pytestmark = [pytest.mark.slow, pytest.mark.compiled]

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = ROOT / "docs" / "commands.md"
API, API_MARK = ROOT / "docs" / "python.md", "<!-- The rest is written by make docs. -->\n\n"


def reference():
    parts = [
        "# Commands\n\n`valence STAGE` runs a stage on the FILEs given, or else on standard input. "
        "This page is each stage's `--help`.\n"
    ]
    return "\n".join(
        parts + [f"## {stage}\n\n```text\n{options.usage(stage, formats.NAMES).strip()}\n```\n" for stage in STAGES]
    )


def describe_function(name, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    signature = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return f"**`{name}{signature}`**\n\n{inspect.getdoc(function)}\n"


def api():
    """The page, with what follows its mark written anew from the code."""
    names = [stage.replace("-", "_") for stage in STAGES] + ["join_runs"]
    parts = ["## Functions\n", *(describe_function(name, getattr(vj, name)) for name in names)]
    for owner, methods in (
        (vj.Model, "train load untrained universal save"),
        (vj.Valences, "admits possible required"),
    ):
        parts += [f"## {owner.__name__}\n", inspect.getdoc(owner) + "\n"]
        parts += [describe_function(f"{owner.__name__}.{name}", getattr(owner, name)) for name in methods.split()]
    return API.read_text().partition(API_MARK)[0] + API_MARK + "\n".join(parts)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def run(command, folder):
    for name in ("bin", "fixtures"):
        (folder / name).symlink_to(ROOT / name)
    path = os.pathsep.join([str(ROOT / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]])
    with open(folder / "log", "w") as log:
        running = subprocess.Popen(
            command, cwd=folder, env=os.environ | {"PATH": path}, stdout=log, stderr=log, start_new_session=True
        )
        status = running.wait()
    with suppress(ProcessLookupError):
        os.killpg(running.pid, signal.SIGKILL)  # a server that a failed example left running
    assert status == 0, (folder / "log").read_text()


def test_the_command_reference_is_the_help():
    assert REFERENCE.read_text() == reference()


def test_the_python_reference_is_the_codes_own():
    assert API.read_text() == api()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_shell_examples(page, tmp_path):
    found = blocks(page, "sh")
    runnable = [block for block in found if shutil.which("parallel") or not block.startswith("parallel")]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        script = "".join(runnable).replace("8786", str(probe.getsockname()[1]))
    dry = f'make() {{ command make --dry-run -C "{ROOT}" "$@"; }}\n'  # its targets have tests of their own
    run(["bash", "-e", "-o", "pipefail", "-c", dry + script], tmp_path)
    if runnable != found:
        pytest.skip("the recipe for GNU parallel was not run: it is not installed")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples(page, tmp_path):
    run([sys.executable, "-c", "".join(blocks(page, "python"))], tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./]+)(?:#([\w-]+))?\)", page.read_text()):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall("^#+ (.*)", (page.parent / target).read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(",", "").replace(" ", "-") for heading in headings]


if __name__ == "__main__":
    REFERENCE.write_text(reference())
    API.write_text(api())
