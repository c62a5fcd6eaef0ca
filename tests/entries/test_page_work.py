"""A day's work on the page: finding a word, judging a frame, and correcting. The sentences are model-written."""

import json
import socket
import subprocess

import polars as pl
import pytest
from browsing import download_decisions, list_verbs, press
from conftest import entries, find_program, read_tsv, valence, wait_until

import valence_jit as vj

pytestmark = pytest.mark.slow

PLAIN = {"np(nom)": 3}
WORDS = entries(
    bać={"np(gen),np(nom),sie": 20},
    dać={"inf,np(dat),np(nom)": 30, "np(acc),np(nom)": 40},
    kazać={"BY,np(nom)": 12, "inf,np(dat),np(nom)": 25},
    obojętnieć=PLAIN,
    oddalić={"np(acc),np(nom)": 90},
    szukać={"np(gen),np(nom)": 50, "np(gen),np(nom),w+np(loc)": 10, "np(acc),np(nom)": 2},
    tęsknić={"inf,np(nom)": 30, "np(nom),za+np(inst)": 9},
    uczyć={f"np(nom),p{number}+np(gen)": 20 for number in range(12)} | {"np(gen),np(nom),sie": 50},
).with_columns(
    forms=pl.col("verb").replace_strict({"bać": "boję", "dać": "dał dam", "szukać": "szukał"}, default=None),
    heads=pl.when(verb="szukać", frame="np(gen),np(nom),w+np(loc)").then(pl.lit("w+np(loc): szafa")),
    language=pl.lit("pl"),
)


@pytest.fixture
def page(visit):
    return visit(vj.report(WORDS))


@pytest.fixture(scope="module")
def waiting(tmp_path_factory):
    """One frame with 30 clauses, in two files."""
    folder = tmp_path_factory.mktemp("waiting")
    things = "list autobus pociąg gościa wiosnę odpowiedź brata siostrę lekarza obiad deszcz wynik znak koniec świt"
    for name, who in (("one.txt", "Ojciec"), ("two.txt", "Sąsiad")):
        tail = ", bo w całym wielkim i pustym domu nad szeroką rzeką od dawna panowała głęboka cisza" * (
            name == "two.txt"
        )
        (folder / name).write_text("".join(f"{who} czekał na {thing}{tail}.\n\n" for thing in things.split()))
    return vj.extract(folder, examples=20).filter(verb="czekać", frame="na+np(acc),np(nom)")


def list_glosses(page):
    return page.locator(".schema:not(.rejected) .gloss").all_inner_texts()


def is_in_sight(page, selector):
    box, size = page.locator(selector).first.bounding_box(), page.viewport_size
    return box["y"] >= 0 and box["y"] + min(box["height"], 30) <= size["height"]


@pytest.mark.parametrize(
    ("typed", "verb"),
    [
        ("szukał", "szukać"),
        ("SZUKAL", "szukać"),
        ("boję się", "bać"),
        ("nie boję się", "bać"),
        ("się bać", "bać"),
        ("dał", "dać"),
    ],
)
def test_any_form_leads_to_its_lemma(typed, verb, page):
    page.locator("#verb").press_sequentially(typed)
    assert page.inner_text("h2") == verb


def test_a_substring_does_not_pass_for_the_answer(page):
    page.fill("#verb", "boje")
    assert page.inner_text(".notice") == "“boje” is a form of bać."
    page.fill("#verb", "ojętn")
    assert (page.locator("h2").count(), list_verbs(page)) == (0, ["obojętnieć"])
    assert "No word here" in page.inner_text(".notice")


@pytest.mark.parametrize(
    ("typed", "gloss"), [("uczyć się", "uczyć się kogoś/czegoś"), ("tęsknić za", "tęsknić za kimś/czymś")]
)
def test_an_entry_opens_at_the_part_that_was_asked_for(typed, gloss, page):
    page.fill("#verb", typed)
    assert page.inner_text(".asked .gloss") == gloss
    assert is_in_sight(page, ".asked")


def test_a_new_entry_opens_at_its_top(page):
    page.fill("#verb", "uczyć się")
    assert page.evaluate("document.querySelector('main').scrollTop") > 100
    page.fill("#verb", "uczyć")
    assert page.evaluate("document.querySelector('main').scrollTop") == 0


@pytest.mark.parametrize(
    ("typed", "verbs"),
    [
        ("np(dat) + inf", ["dać", "kazać"]),
        ("np(nom) + [np(dat)] + inf", ["dać", "kazać"]),
        ("dative", ["dać", "kazać"]),
        ("komuś coś robić", ["dać", "kazać"]),
        ("żeby", ["kazać"]),
        ("za czymś", ["tęsknić"]),
        ("za + np(inst)", ["tęsknić"]),
    ],
)
def test_takes_reads_the_notation_and_plain_words(typed, verbs, page):
    page.fill("#argument", typed)
    assert list_verbs(page) == verbs


def test_takes_offers_the_arguments_and_names_a_word_that_is_none(page):
    page.fill("#argument", "np(dat) + ablative")
    assert "“ablative”" in page.inner_text("#found")
    assert page.locator("option[value='np(dat) + inf']").count() == 1


def test_the_address_and_the_title_follow_the_entry_and_back_leads_to_the_first(page):
    first = page.inner_text("h2")
    page.locator("#verb").press_sequentially("szukał")
    assert (page.evaluate("decodeURI(location.hash)"), page.title()) == ("#szukać", "szukać · Valence dictionary")
    page.go_back()
    page.locator("h2", has_text=first).wait_for()


def test_a_filter_says_what_it_hides_and_keeps_the_entry(page):
    page.click("#verbs >> text=szukać")
    page.fill("#argument", "żeby")
    assert "hide 3 of its 3 frames" in page.inner_text(".filtered")
    page.fill("#argument", "")
    assert (page.inner_text("h2"), page.locator(".frame").count()) == ("szukać", 3)


def test_a_count_opens_a_concordance(visit, waiting):
    page = visit(vj.report(waiting))
    page.click(".schema summary")
    page.click(".count")
    assert page.inner_text(".extent").startswith(f"20 of {waiting['count'].item()}:")
    assert page.locator(".line mark").all_inner_texts() == ["czekał"] * 20
    assert "one.txt" in page.inner_text(".spread") and "two.txt" in page.inner_text(".spread")
    assert "valence concordance --frame='na+np(acc),np(nom)' czekać" in page.inner_text(".rest")


def test_similar_verbs_are_links(page):
    page.click("#verbs >> text=kazać")
    page.locator(".similar a").first.click()
    assert page.inner_text("h2") == "dać"


def test_struck_examples_are_saved_and_stay_out_of_the_export(visit, waiting):
    page = visit(vj.report(waiting))
    best = waiting["sentence_1"].item()
    press(page, "j", "x", "e")
    clipped = page.locator(".line", has_text="…").first
    clipped.locator(".strike").click()
    assert best not in page.inner_text(".head")
    reviewed = vj.review(waiting, download_decisions(page))
    (frame,) = json.loads(vj.export(reviewed))["frames"]
    assert len(frame["examples"]) == 18
    assert best not in [example["sentence"] for example in frame["examples"]]
    rebuilt = visit(vj.report(reviewed), name="rebuilt.html")
    press(rebuilt, "j", "e")
    assert rebuilt.locator(".line.struck").count() == 2


def test_the_entry_and_the_filters_show_what_was_decided(page):
    page.click("#verbs >> text=szukać")
    assert (list_glosses(page)[0], page.inner_text(".heads dd")) == ("szukać kogoś/czegoś (w kimś/czymś)", "szafa")
    press(page, "j", "j", "r", "j", "r", "+", *"np(nom) + za+np(inst)", "Enter")
    assert list_glosses(page) == ["szukać kogoś/czegoś", "szukać za kimś/czymś"]
    assert (page.inner_text(".head .figures"), page.locator(".heads dd").count()) == ("50", 0)
    assert page.inner_text("#verbs [aria-current] small") == "50"
    page.fill("#argument", "za")
    assert list_verbs(page) == ["tęsknić", "szukać"]
    page.fill("#argument", "w")
    assert list_verbs(page) == []


def name_focus(page):
    row = page.locator(".frame:focus")
    return row.get_attribute("data-verb"), row.get_attribute("data-frame")


def test_in_the_queue_undo_and_a_note_are_about_the_last_decision(page):
    press(page, "q")
    first = name_focus(page)
    press(page, "r", "u")
    assert name_focus(page) == first
    press(page, "a", "n", *"sure", "Enter")
    assert name_focus(page) != first
    assert read_tsv(download_decisions(page).read_text()).rows() == [(*first, "accept", "sure")]


def test_a_held_key_decides_once_and_a_click_leads_on(page):
    press(page, "q")
    for _ in range(30):
        page.keyboard.down("a")
    page.keyboard.up("a")
    second = name_focus(page)
    page.click(".frame:focus >> text=Reject")
    assert page.inner_text("#decided") == f"2 decided, of {WORDS.height} frames"
    assert name_focus(page) != second


@pytest.mark.parametrize("width", [1280, 360])
def test_the_queue_has_every_frame_and_keeps_the_verb_in_sight(width, page):
    page.set_viewport_size({"width": width, "height": 640})
    press(page, "q")
    for _ in range(WORDS.height):
        assert is_in_sight(page, "h2") and is_in_sight(page, ".frame:focus")
        press(page, "a")
    assert page.inner_text("#said") == "Every frame is decided."
    assert page.locator("body").evaluate("body => body.scrollWidth") <= width


def test_the_list_of_decisions_and_the_sign_of_unsaved_work(page):
    page.click("#verbs >> text=dać")
    press(page, "j", "a", "j", "r")
    assert (page.inner_text("#progress"), page.inner_text("#unsaved")) == ("2 of 2 frames decided", "2 not saved")
    download_decisions(page)
    page.reload()
    assert page.inner_text("#unsaved") == ""
    press(page, "d")
    assert page.locator("#listed li").count() == 2
    page.get_by_text("Take back").first.click()
    assert (page.locator("#listed li").count(), page.inner_text("#unsaved")) == (1, "1 not saved")


def test_a_noun_links_to_its_verb(visit):
    rows = entries(tęsknić={"np(nom),za+np(inst)": 9}, tęsknota={"za+np(inst)": 4})
    page = visit(vj.report(rows.with_columns(pos=pl.Series(["verb", "noun"]), language=pl.lit("pl"))))
    page.fill("#verb", "tesknota")
    assert list_glosses(page) == ["tęsknota za kimś/czymś"]
    page.click(".relatives a")
    assert page.inner_text("h2") == "tęsknić"


def test_a_contrast_names_the_corpus_that_has_the_frame(visit, make_file, tmp_path):
    sides = {"small": entries(v={"a": 3}), "large": entries(v={"a": 900, "b": 20})}
    paths = [make_file(rows.write_csv(), name) for name, rows in sides.items()]
    found = read_tsv(valence("contrast", "--all", f"--html={tmp_path}/c.html", *paths, check=True).stdout)
    assert found.filter(frame="b")["log_ratio"].item() > 0
    page = visit((tmp_path / "c.html").read_text())
    card = page.locator(".schema", has=page.locator("code", has_text="b"))
    assert card.locator(".top small").inner_text() == f"only in {paths[1]}; p = 1"


def test_the_gold_page_marks_what_compare_lists_where_it_shows(visit):
    found, gold = entries(v={"a": 5, "a,b": 2, "a,c": 0}), entries(v=["a"])
    page = visit(vj.report(found, gold=gold))
    assert page.locator(".new").count() == vj.compare(found, gold).height == 1
    assert page.locator(".new").is_visible()


class Firefox:
    """Driven through Marionette, which it has built in. A message is its length, a colon, and JSON."""

    def __init__(self, profile):
        profile.mkdir(exist_ok=True)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        (profile / "user.js").write_text(f'user_pref("marionette.port", {port});')
        command = [
            find_program("firefox", "firefox-esr"),
            "--headless",
            "--marionette",
            "--offline",
            "--profile",
            profile,
        ]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self._stream = wait_until(lambda: self._connect(port)).makefile("rwb")
        self._read()
        self.ask("WebDriver:NewSession")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.ask("Marionette:Quit")
            self._process.wait(60)
        finally:
            self._process.kill()

    def _connect(self, port):
        try:
            return socket.create_connection(("127.0.0.1", port), timeout=120)
        except OSError:
            return None

    def _read(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))

    def ask(self, command, **parameters):
        message = json.dumps([0, 1, command, parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._read()
        assert not error
        return result

    def press(self, keys):
        actions = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.ask("WebDriver:PerformActions", actions=[{"type": "key", "id": "keys", "actions": actions}])

    def find(self, expression):
        return self.ask("WebDriver:ExecuteScript", script=f"return {expression}")["value"]


def test_firefox_keeps_decisions_from_one_day_to_the_next(make_file, tmp_path, waiting):
    address = make_file(vj.report(waiting), "page.html").as_uri()
    with Firefox(tmp_path / "profile") as firefox:
        firefox.ask("WebDriver:Navigate", url=address)
        firefox.press("jrnold")
    with Firefox(tmp_path / "profile") as firefox:
        firefox.ask("WebDriver:Navigate", url=address)
        assert firefox.find("document.querySelector('.frame').dataset.decision") == "reject"
        assert firefox.find("document.querySelector('.note').value") == "old"
        wait_until(lambda: firefox.find("document.querySelector('.frame mark')?.textContent") == "czekał")
