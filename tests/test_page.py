"""The page, in headless Chromium. Without one these tests are skipped, unless NEED_BROWSER is set."""

import os
import shutil

import polars as pl
import pytest
from conftest import SAMPLE, entries, read_tsv, valence

import valence_jit as vj

HOSTILE = "</script><img src=x onerror=\"document.title='run'\"> <!--<script> {{script}} & czeka"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not path:
        give_up = pytest.fail if os.environ.get("NEED_BROWSER") else pytest.skip
        give_up("the page was not tested: Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def dictionary():
    return vj.extract(SAMPLE, examples=2)


@pytest.fixture
def visit(browser, make_file):
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))

    def go(html, anchor=""):
        page.goto(make_file(html, "page.html").as_uri() + anchor)
        return page

    yield go
    page.close()
    assert not faults


def list_verbs(page):
    return page.locator("#verbs span").all_inner_texts()


def test_search_by_verb_and_by_argument(visit, dictionary):
    page = visit(vj.report(dictionary))
    page.fill("#verb", "MYSLEC")
    assert list_verbs(page) == ["myśleć"]
    assert page.locator("mark").first.inner_text().lower().startswith("myśl")
    page.fill("#verb", "")
    page.fill("#argument", "o+np(loc)")
    assert set(list_verbs(page)) == set(dictionary.filter(pl.col("frame").str.contains(r"(^|,)o\+np\(loc"))["verb"])


@pytest.mark.parametrize("typed", ["bać się", "bac sie", "bać s"])
def test_a_verb_is_found_with_its_reflexive_marker(typed, visit):
    page = visit(vj.report(entries(dbać={"np(nom)": 9}, bać={"np(nom),sie": 4}, spać={"np(nom)": 1})))
    page.fill("#verb", typed)
    assert list_verbs(page) == ["bać", "dbać"]


def test_the_slider_hides_frames_and_redraws_the_matrix(visit):
    page = visit(vj.report(entries(v={"a,b": 4, "a,c": 1}).with_columns(score=pl.Series([0.9, 0.4]))))
    assert page.locator("td[title]").all_text_contents() == list("↔←←→↔×→×↔")
    assert [bar.get_attribute("style") for bar in page.locator(".bar span").all()] == ["width: 100%;", "width: 25%;"]
    page.fill("#score", "0.5")
    assert page.locator(".frame code").all_text_contents() == ["a, b"]
    assert page.locator("td[title]").count() == 4


def test_links_and_keys(visit, dictionary):
    page = visit(vj.report(dictionary), "#t%C4%99skni%C4%87")
    assert page.inner_text("h2") == "tęsknić"
    for key in ("/", "p", "i", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    page.locator("h2", has_text=list_verbs(page)[1]).wait_for()
    page.reload()
    assert page.inner_text("h2") in ("pić", "pisać")


def test_enter_opens_the_first_match_and_escape_leaves_the_search(visit, dictionary):
    page = visit(vj.report(dictionary))
    press(page, "/", "u", "f", "Enter")
    page.wait_for_url("**#ufa%C4%87")
    press(page, "Escape", "j")
    assert page.locator(".frame:focus").get_attribute("data-verb") == "ufać"


# Presses keys and returns the open verb with no pause in which the page could catch up.
PRESS_AT_ONCE = """async keys => {
    for (const key of keys) {
        const press = new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true });
        const isLeftToBrowser = document.activeElement.dispatchEvent(press);
        if (isLeftToBrowser && key === "Enter") document.activeElement.click();
    }
    const openVerb = document.querySelector("h2").textContent;
    await new Promise((resolve) => setTimeout(resolve, 200));
    return [openVerb, document.activeElement.dataset.verb];
}"""


@pytest.mark.parametrize(
    ("keys", "verb"),
    [(["Enter", "Escape", "j"], "va"), (["ArrowDown", "ArrowDown", "Enter", "j"], "vb")],
    ids=["from the search", "from the list"],
)
def test_keys_pressed_right_after_opening_a_verb_reach_its_entry(visit, keys, verb):
    page = visit(vj.report(entries(va={"a": 2}, vb={"a": 1})))
    page.fill("#verb", "v")
    assert page.evaluate(PRESS_AT_ONCE, keys) == [verb, verb]


def test_back_returns_to_the_verb_opened_before(visit):
    page = visit(vj.report(entries(va={"a": 2}, vb={"a": 1})))
    page.click("#verbs >> text=va")
    page.dblclick("#verbs >> text=vb")
    assert page.inner_text("h2") == "vb"
    page.go_back()
    page.locator("h2", has_text="va").wait_for()


def test_a_loaded_verb_may_have_sie_and_a_frame_any_order(visit, make_file):
    page = visit(vj.report(entries(bać=["np(nom),sie"])))
    page.set_input_files("#file", make_file("Decision\tVerb\tFrame\n\nAccept\tbać się\to + np(acc), np(nom)\n"))
    page.get_by_text("1 decisions loaded").wait_for()
    assert read_tsv(download_decisions(page).read_text()).row(0) == ("bać", "np(nom),o+np(acc),sie", "accept", None)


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
    assert HOSTILE in page.inner_text(".schema")
    assert page.locator("mark").first.inner_text() == "<script>"
    assert page.locator("img, b, hr").count() == 0


def test_marks_against_a_gold(visit):
    page = visit(vj.report(entries(u={"a": 5, "b": 1}, v=["a"]), gold=entries(u=["a", "c"], v=["a"])))
    assert (page.locator(".new").count(), page.inner_text(".unseen")) == (1, "c")
    page.check("#new")
    assert (list_verbs(page), page.locator(".frame code").all_inner_texts()) == (["u"], ["b"])


def test_a_phone_needs_no_sideways_scrolling(visit, dictionary):
    page = visit(vj.report(dictionary))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator("body").evaluate("body => body.scrollWidth") <= 360


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def download_decisions(page):
    with page.expect_download() as download:
        page.click("#save")
    return download.value.path()


def test_an_entry_opens_with_schemata_and_marked_examples(visit, dictionary):
    page = visit(vj.report(dictionary), "#t%C4%99skni%C4%87")
    assert page.locator(".gloss").first.inner_text() == "tęsknić za kimś/czymś"
    assert page.locator(".argument[data-label='za+np(inst)']").first.inner_text().lower().startswith("za ")
    assert not page.locator(".frame").first.is_visible()


def test_a_plain_verb_after_its_reflexive_has_a_heading(visit):
    page = visit(vj.report(entries(śmiać={"np(nom)": 4, "np(nom),sie": 100})), "#śmiać")
    assert page.locator("h3.lemma").all_inner_texts() == ["śmiać się", "śmiać"]


def test_decisions_from_the_keyboard_survive_a_reload_and_reach_review(visit):
    dictionary = entries(v={"a,b": 4, "a,c": 1})
    page = visit(vj.report(dictionary))
    press(page, "j", "a")  # accept the first frame
    press(page, "n", *'=j"', "Enter")  # write a note that looks like a formula, a command and a quote
    press(page, "j", "a", "u", "r")  # accept the second, undo that, and reject it
    press(page, "+", *"z,a", "Enter")  # add a frame
    page.reload()
    decisions = page.locator(".frame").evaluate_all("rows => rows.map(row => row.dataset.decision)")
    assert decisions == ["accept", "reject", "accept"]
    found = read_tsv(
        valence("review", f"--decisions={download_decisions(page)}", stdin=dictionary.write_csv(separator="\t")).stdout
    )
    assert found.select("frame", "note").rows() == [("a,b", "'=j\""), ("a,z", None)]


def test_loaded_decisions_stay_text_and_a_bad_table_changes_nothing(visit, make_file):
    page = visit(vj.report(entries(v=["a"])))
    page.set_input_files(
        "#file", make_file(f"verb\tframe\tdecision\tnote\nv\t<img src=x>\taccept\t{HOSTILE}\n", "good.tsv")
    )
    page.get_by_text("1 decisions loaded").wait_for()
    assert page.locator(".note").last.input_value() == HOSTILE
    assert page.locator("img").count() == 0
    page.set_input_files("#file", make_file("verb\tframe\tdecision\nv\ta\treject\nv\tb\tperhaps\n", "bad.tsv"))
    page.get_by_text("line 3").wait_for()
    assert read_tsv(download_decisions(page).read_text())["frame"].to_list() == ["<img src=x>"]


def test_the_queue_leads_from_frame_to_frame(visit, dictionary):
    page = visit(vj.report(dictionary))
    press(page, "q", "a", "r")
    expected = vj.review(dictionary, queue=True).select("verb", "frame")[:2]
    assert read_tsv(download_decisions(page).read_text()).select("verb", "frame").equals(expected)


def test_a_contrast_has_examples_from_both_sides(visit, make_file, tmp_path):
    a = entries(v={"a": 90, "b": 1}).with_columns(sentence_1=pl.lit(HOSTILE))
    b = entries(v={"a": 1, "b": 90}).with_columns(sentence_1=pl.lit("other"))
    valence(
        "contrast",
        f"--html={tmp_path}/c.html",
        make_file(a.write_csv(), "a"),
        make_file(b.write_csv(), "b"),
        check=True,
    )
    card = visit((tmp_path / "c.html").read_text()).locator(".schema").first.inner_text()
    assert HOSTILE in card
    assert "other" in card
