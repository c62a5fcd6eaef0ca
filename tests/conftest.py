"""What all the tests share: the sample, small tables, and ways to run a command."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import hypothesis
import polars as pl
import pytest
from browsing import settle

import valence_jit as vj

ROOT = Path(__file__).parents[1]
SAMPLE = ROOT / "fixtures" / "sample.txt"
GOLD = ROOT / "fixtures" / "sample-dictionary.tsv"

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
hypothesis.settings.load_profile("seeded")


def valence(*words, stdin="", env=None, **more):
    """Run a command in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "valence_jit", *map(str, words)],
        input=stdin,
        capture_output=True,
        encoding="utf-8" if isinstance(stdin, str) else None,
        env=os.environ | (env or {}),
        **more,
    )


def refusal(result, status=1):
    """The one line with which a command refused its input."""
    assert (result.returncode, result.stdout) == (status, ""), result.stderr
    (line,) = [line for line in result.stderr.splitlines() if "compiling for first use" not in line]
    return line


def read_tsv(text):
    return pl.read_csv(text.encode(), separator="\t")


def entries(**verbs):
    """A dictionary from each verb's frames, given as a list or with their counts."""
    rows = [
        (verb, frame, float(frames[frame] if isinstance(frames, dict) else 1))
        for verb, frames in verbs.items()
        for frame in frames
    ]
    return pl.DataFrame(rows, {"verb": pl.String, "frame": pl.String, "count": pl.Float64}, orient="row")


def frames_of(table, verb):
    return set(table.filter(verb=verb)["frame"])


@pytest.fixture
def make_file(tmp_path):
    def write(content, name="input"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def sample_counts():
    return vj.prelim(vj.emselect(vj.reduce(vj.parse(SAMPLE))))


@pytest.fixture(scope="session")
def sample_gold():
    return vj.lexicon(GOLD)


def wait_until(condition):
    for _ in range(12_000):
        if found := condition():
            return found
        time.sleep(0.01)
    pytest.fail("it never happened")


def launch(*words, **more):
    return subprocess.Popen(
        [sys.executable, "-m", "valence_jit", *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **more
    )


def find_program(*names):
    """A browser's path. Without it the test is skipped, unless NEED_BROWSER is set."""
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    (pytest.fail if os.environ.get("NEED_BROWSER") else pytest.skip)(f"the page was not tested: {names[0]} is missing")


@pytest.fixture(scope="module")
def browser():
    path = find_program("chromium", "chromium-browser", "google-chrome")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, make_file):
    page, faults = browser.new_context().new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))

    def go(html, anchor="", name="page.html"):
        page.goto(make_file(html, name).as_uri() + anchor)
        return settle(page)

    yield go
    page.context.close()
    assert not faults
