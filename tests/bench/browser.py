"""The seconds that a reader waits for a page, in Chromium."""

import shutil
import time
from contextlib import contextmanager

from measure import Run

DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
NOTE = "a note of forty letters, typed by a key."


@contextmanager
def _start():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()


def _open(page, path):
    page.goto(path.as_uri() + "#czekać")
    page.wait_for_function("() => document.querySelector('#entry mark')")
    page.evaluate(DRAWN)


def time_opening(path):
    """Until an entry is drawn with its sentences."""
    with _start() as page:
        start = time.perf_counter()
        _open(page, path)
        return Run(time.perf_counter() - start, None)


def time_typing(path, decisions):
    """Each key waits until the one before it is drawn."""
    with _start() as page:
        _open(page, path)
        page.set_input_files("#file", decisions)
        page.get_by_text("decisions loaded").wait_for()
        page.locator("#entry").focus()
        for key in "jan":
            page.keyboard.press(key)
        start = time.perf_counter()
        for key in NOTE:
            page.keyboard.type(key)
            page.evaluate(DRAWN)
        seconds = time.perf_counter() - start
        assert page.evaluate("document.activeElement.value") == NOTE
        return Run(seconds, None)
