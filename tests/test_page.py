"""The page, in headless Chromium. Without one these tests are skipped, unless NEED_BROWSER is set."""

import os
import shutil

import polars as pl
import pytest
from conftest import SAMPLE, entries

import valence_jit as vj

HOSTILE = "</script><img src=x onerror=\"document.title='run'\"> <!--<script> {{script}} & czeka"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not path:
        (pytest.fail if os.environ.get("NEED_BROWSER") else pytest.skip)(
            "the page was not tested: Chromium is not installed"
        )
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def dictionary():
    return vj.extract(SAMPLE, examples=2)


@pytest.fixture
def visit(browser, saved):
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))

    def go(html, anchor=""):
        page.goto(saved(html, "page.html").as_uri() + anchor)
        return page

    yield go
    page.close()
    assert not faults


def verbs(page):
    return page.locator("#verbs span").all_inner_texts()


def test_search_by_verb_and_by_argument(visit, dictionary):
    page = visit(vj.report(dictionary))
    page.fill("#verb", "MYSLEC")
    assert verbs(page) == ["myśleć"]
    assert page.locator("mark").first.inner_text().lower().startswith("myśl")
    page.fill("#verb", "")
    page.fill("#argument", "o+np(loc)")
    assert set(verbs(page)) == set(dictionary.filter(pl.col("frame").str.contains(r"(^|,)o\+np\(loc"))["verb"])


def test_the_slider_hides_frames_and_redraws_the_matrix(visit):
    page = visit(vj.report(entries(v={"a,b": 4, "a,c": 1}).with_columns(score=pl.Series([0.9, 0.4]))))
    assert page.locator("td[title]").all_inner_texts() == list("↔←←→↔×→×↔")
    assert [bar.get_attribute("style") for bar in page.locator(".bar span").all()] == ["width: 100%;", "width: 25%;"]
    page.fill("#score", "0.5")
    assert page.locator(".frame code").all_inner_texts() == ["a, b"]
    assert page.locator("td[title]").count() == 4


def test_links_and_keys(visit, dictionary):
    page = visit(vj.report(dictionary), "#t%C4%99skni%C4%87")
    assert page.inner_text("h2") == "tęsknić"
    for key in ("/", "p", "i", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    page.locator("h2", has_text=verbs(page)[1]).wait_for()
    page.reload()
    assert page.inner_text("h2") in ("pić", "pisać")


def test_hostile_text_stays_text(visit):
    rows = {
        "verb": HOSTILE,
        "frame": "<b>",
        "heads": "<b>: <i>",
        "sentence_1": HOSTILE,
        "word_1": "<script>",
        "source_1": '"><hr>',
    }
    page = visit(vj.report(pl.DataFrame(rows), title=HOSTILE))
    assert page.title() == page.inner_text("h1") == page.inner_text("h2") == HOSTILE
    assert HOSTILE in page.inner_text(".frame")
    assert page.inner_text("mark") == "<script>"
    assert page.locator("img, b, hr").count() == 0


def test_marks_against_a_gold(visit):
    page = visit(vj.report(entries(u={"a": 5, "b": 1}, v=["a"]), gold=entries(u=["a", "c"], v=["a"])))
    assert (page.locator(".new").count(), page.inner_text(".unseen")) == (1, "c")
    page.check("#new")
    assert (verbs(page), page.locator(".frame code").all_inner_texts()) == (["u"], ["b"])


def test_a_phone_needs_no_sideways_scrolling(visit, dictionary):
    page = visit(vj.report(dictionary))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator("body").evaluate("body => body.scrollWidth") <= 360
