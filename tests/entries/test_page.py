"""The page, in headless Chromium. Without one these tests are skipped, unless NEED_BROWSER is set."""

import json

import polars as pl
import pytest
from browsing import download_decisions, list_verbs, press, settle
from conftest import ROOT, SAMPLE, entries, read_tsv, valence

import valence_jit as vj

pytestmark = pytest.mark.slow

HOSTILE = "</script><img src=x onerror=\"document.title='run'\"> <!--<script> {{script}} & czeka"


@pytest.fixture(scope="module")
def dictionary():
    return vj.extract(SAMPLE, examples=2)


def test_search_by_verb_and_by_argument(visit, dictionary):
    page = visit(vj.report(dictionary))
    page.fill("#verb", "MYSLEC")
    assert list_verbs(page) == ["myśleć"]
    assert settle(page).locator("mark").first.inner_text().lower().startswith("myśl")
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


FOUR = entries(v={"a": 4, "a,b": 3, "a,c": 2, "a,d": 1})


def list_saved(page):
    return sorted(read_tsv(download_decisions(page).read_text()).select("frame", "decision", "note").rows())


def load(page, make_file, rows):
    page.set_input_files("#file", make_file("verb\tframe\tdecision\tnote\n" + rows, "theirs.tsv"))
    page.get_by_text("decisions loaded").wait_for()


def test_load_keeps_my_decisions_and_both_notes_and_shows_the_conflicts(visit, make_file):
    page = visit(vj.report(FOUR))
    press(page, "j", "a", "n", *"mine", "Enter", "j", "r", "n", *"kept", "Enter")
    load(page, make_file, "v\ta\treject\ttheirs\nv\ta,b\treject\t\nv\ta,c\taccept\t\n")
    assert list_saved(page) == [("a", "accept", "mine | theirs"), ("a,b", "reject", "kept"), ("a,c", "accept", None)]
    page.reload()
    assert "v a: accepted here, and rejected in theirs.tsv" in page.inner_text(".conflict")
    page.get_by_text("Take theirs").click()
    assert list_saved(page)[0] == ("a", "reject", "mine | theirs")
    assert not page.locator("#conflicts").is_visible()


def test_load_names_the_rows_that_match_nothing(visit, make_file):
    page = visit(vj.report(FOUR))
    load(page, make_file, "w\ta\treject\t\nv\tz\taccept\t\nV\tA\treject\t\nv\tb,c\taccept\t\n")
    assert page.locator("#unmatched li").all_inner_texts() == ["w a", "v z"]


@pytest.mark.parametrize("hears_other_tab", [True, False])
def test_two_tabs_lose_nothing(visit, hears_other_tab):
    first = visit(vj.report(FOUR))
    second = first.context.new_page()
    if not hears_other_tab:  # as in a tab that the browser has put to sleep
        second.add_init_script("addEventListener('storage', (event) => event.stopImmediatePropagation())")
    second.goto(first.url)
    press(first, "j", "a", "n", *"one", "Enter", "j", "a", "j", "r")
    second.wait_for_function("() => localStorage.length === 4")
    if hears_other_tab:
        second.get_by_text("3 decided").wait_for()
    press(second, "j", "n", "End", *"two", "Enter", "j", "j", "j", "r")
    first.get_by_text("4 decided").wait_for()
    for page in (first, second):
        saved = list_saved(page)
        assert [decision for _, decision, _ in saved] == ["accept", "accept", "reject", "reject"]
        assert saved[0][2] == ("onetwo" if hears_other_tab else "one | two")


def test_save_on_a_corrected_page_has_the_earlier_round(visit):
    earlier = pl.DataFrame({"verb": "v", "frame": ["a,b", "a,c"], "decision": ["reject", ""], "note": ["no", "ask"]})
    page = visit(vj.report(vj.review(FOUR, earlier)))
    press(page, "j", "a")
    assert list_saved(page) == [("a", "accept", None), ("a,b", "reject", "no"), ("a,c", None, "ask")]


def test_decisions_follow_their_dictionary_and_not_its_file(visit):
    press(visit(vj.report(FOUR)), "j", "r")
    assert list_saved(visit(vj.report(FOUR, title="Renamed"), name="renamed.html")) == [("a", "reject", None)]
    page = visit(vj.report(FOUR.with_columns(pl.col("count") + 1)))
    assert list_saved(page) == []
    page.get_by_text("Leave them").click()
    page.reload()
    assert not page.get_by_text("Take them over").is_visible()
    page.click("#offers summary")
    page.get_by_text("Take them over").click()
    assert list_saved(page) == [("a", "reject", None)]
    assert not page.locator("#offers").is_visible()


def test_what_release_0_2_0_left_in_the_browser_is_taken_over_once(visit):
    rows = [
        {"verb": "v", "frame": "a,b", "decision": "reject", "note": "old"},
        {"verb": "v", "frame": "np(nom)+np(gen)", "decision": "accept", "note": ""},
    ]
    page = visit("<p>The page of that release")
    page.evaluate("rows => localStorage[`valence-jit decisions ${location.pathname}`] = rows", json.dumps(rows))
    visit(vj.report(FOUR)).get_by_text("2 decisions taken over").wait_for()
    assert list_saved(page) == [("a,b", "reject", "old"), ("np(gen),np(nom)", "accept", None)]
    visit(vj.report(entries(v=["z"])))
    assert list_saved(page) == []
    assert page.locator(".offer").first.is_visible()


def test_a_frame_is_added_as_an_entry_prints_it(visit):
    page = visit(vj.report(entries(v=["np(nom)"])))
    page.fill("#add", "NP(nom) + [na + np(acc)] + np(gen)")
    press(page, "Enter")
    assert list_saved(page) == [("na+np(acc),np(gen),np(nom)", "accept", None)]


def test_a_browser_that_keeps_nothing_still_saves(visit):
    page = visit(vj.report(FOUR))
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    press(page, "j", "a", "j", "r")
    assert "will not keep" in page.inner_text("#said")
    assert len(list_saved(page)) == 2


def test_the_browser_of_release_0_2_0_saves_the_table_that_it_saved(visit):
    release = ROOT / "fixtures/release-0.2.0"
    page = visit("<p>The page of that release")
    kept = (release / "browser.json").read_text()
    page.evaluate("rows => localStorage[`valence-jit decisions ${location.pathname}`] = rows", kept)
    saved = download_decisions(visit(vj.report(release / "dictionary.tsv")))
    assert saved.read_text() == (release / "decisions.tsv").read_text()


def test_a_concordance_as_a_page(visit, make_file, tmp_path):
    clauses = vj.emselect(vj.reduce(vj.parse(SAMPLE, evidence=True)))
    clauses = clauses.with_columns(sentence=pl.col("sentence") + HOSTILE)
    valence("concordance", "czekać", f"--html={tmp_path}/a", stdin=clauses.write_csv(separator="\t"), check=True)
    page = visit((tmp_path / "a").read_text())
    assert page.locator(".line").count() == clauses.filter(verb="czekać").height
    page.fill("#verb", "autobus")
    assert page.locator(".line .argument").all_inner_texts() == ["Pasażerowie", "na autobus"]
    assert HOSTILE in page.locator(".line").text_content()


@pytest.mark.parametrize("groups", [["1850", "1860", "1900"], ["a", "b", HOSTILE]])
def test_the_plots_of_a_verbs_frames(groups, visit, tmp_path):
    rows = [(group, "czekać", frame, 10 + 9 * i * (frame == "a")) for i, group in enumerate(groups) for frame in "ab"]
    counts = pl.DataFrame(rows, ["own", "verb", "frame", "count"], orient="row").write_csv(separator="\t")
    valence("contrast", "--by=own", f"--html={tmp_path}/a", stdin=counts, check=True)
    page = visit((tmp_path / "a").read_text())
    assert page.locator(".plot code").all_inner_texts() == ["a", "b"]
    assert page.locator(".plot .interval").count() == 6
    assert f"{groups[2]}: 73.7% (28 of 38)" in page.locator(".plot title").all_text_contents()
