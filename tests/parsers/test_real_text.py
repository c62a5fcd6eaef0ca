"""The web, statutes, captions and PDFs give the frames of clean text, or none. The samples are model-written."""

import json
import random

import mixing
import numpy as np
import polars as pl
import pytest
from conftest import SAMPLE, refusal, valence

import valence_jit as vj
from valence_jit.parsers import driver, repeats

pytestmark = pytest.mark.compiled

CLEAN = "Piekarz upiekł bułkę. Wnuczka tęskniła za mamą. Sędzia pomógł świadkowi. Dzieci boją się burzy."
PARAGRAPHS = SAMPLE.read_text().strip().split("\n\n")
SKIPPED = {
    "lost letters": "garbled letters",
    "cid": "garbled letters",
    "split letters": "garbled letters",
    "no diacritics": "without diacritics",
    "no punctuation": "without punctuation",
    "foreign": "not in Polish",
}


@pytest.fixture
def read(make_file):
    def list_best_readings(text, name="text.txt", **keywords):
        rows = vj.parse(make_file(text, name), **keywords)
        best = rows.group_by("clause", maintain_order=True).agg(pl.all().sort_by("weight").last())
        return [f"{verb} {phrases}" for verb, phrases in best.select("verb", "phrases").rows()]

    return list_best_readings


@pytest.mark.parametrize("kind", [kind for kind in mixing.DAMAGES if kind not in (*SKIPPED, "footer")])
def test_damage_that_can_be_undone(kind, read):
    damaged = mixing.DAMAGES[kind](CLEAN, random.Random(0))
    assert damaged != CLEAN
    assert read(damaged) == read(CLEAN)


@pytest.mark.parametrize(
    ("damaged", "clean"),
    [
        ("Goniec tra\ufb01ł do biura.", "Goniec trafił do biura."),
        ("Pi\u200bła her\u200bba\u200btę. Kot\u200bczekał na mysz.", "Piła herbatę. Kot czekał na mysz."),
        ("Podlała r&oacute;że.", "Podlała róże."),
        ("Kupił książkę.12 Czyta ją.", "Kupił książkę. Czyta ją."),
        ("Kupił książkę.".encode().decode("cp1250"), "Kupił książkę."),
        ("Czekam, yyy, na tramwaj <3", "Czekam na tramwaj"),
        ("Napisał list jan@poczta.example 👍🏽 Czeka na wieść www.przyklad.pl/a?b=1", "Napisał list. Czeka na wieść"),
    ],
)
def test_more_of_it(damaged, clean, read):
    assert read(damaged) == read(clean)


@pytest.mark.parametrize(("kind", "cause"), SKIPPED.items())
def test_what_cannot_be_read_is_skipped_counted_and_shown(kind, cause, read, caplog):
    caplog.set_level("INFO")
    damaged = mixing.DAMAGES[kind](CLEAN, random.Random(0))
    assert read(f"Ojciec czyta gazetę.\n\n{damaged}\n") == read("Ojciec czyta gazetę.", "clean.txt")
    warning, summary, _ = caplog.messages
    assert "text.txt: " in warning
    assert f"{cause}, as on line 3: '{damaged[:20]}" in warning
    assert cause in summary


def test_junk_can_be_kept_or_refused(make_file, read):
    text = "Ojciec czyta gazetę.\n\nBabcia opiekuje sie wnuczka i kieruje szkola."
    assert len(read(text, keep_junk=True)) == 3
    with pytest.raises(vj.InputError, match="without diacritics.*--strict"):
        read(text, strict=True)
    assert "skipped as a sentence without diacritics" in valence("parse", "--explain", make_file(text)).stdout


def test_a_short_paragraph_is_judged_by_those_round_it(read):
    bare = "Boje sie burzy.\n\nGardze ta osoba.\n\nInteresuje sie muzyka.\n\n"
    assert read(bare + "Ojciec czyta gazetę.") == read("Ojciec czyta gazetę.")


@pytest.mark.parametrize(
    "text",
    [
        "Marta pomaga bratu. Jan czeka na list. Pies szuka kota. Ojciec pije herbatniki i czyta gazety co rano.",
        "Marta ma smartwatcha.",
        "Konie spuściły łby.",
        "Kiej przyńdzie wiesna, to gazda pogna owiecki na hale.",
        "Nie wiedział, coby z tém począć, więc poszedł do kancelaryi.",
        "Czekał na list . Pił kawę .",
        "Kupił bilet na... na pociąg.",
    ],
)
def test_dialect_old_spelling_and_new_words_are_no_junk(text, read):
    assert read(text) == read(text, keep_junk=True)


@pytest.mark.parametrize(
    "hole", ["Wieś leży na północ od.", "Staw zajmuje .", "Rzeka () płynie.", "Dziękuję @sowa za pomoc."]
)
def test_a_sentence_with_a_hole_is_skipped(hole, read):
    assert read(f"Ojciec czyta gazetę. {hole}") == read("Ojciec czyta gazetę.")


def test_a_transcript_has_a_sentence_to_a_line(read):
    lines = ["od rana czekam na pociąg do gdyni", "nie czekaj", "ojciec czyta gazetę", "marta pomaga bratu w lekcjach"]
    text = "\n".join([*lines, "szukam kluczy od piwnicy", "koń pije wodę"])
    assert read(text) == read(text, lines=True)


def test_a_long_wrapped_sentence_is_no_transcript(read):
    lines = [
        "Stary ojciec mojej żony od",
        "wczesnego rana czekał na",
        "długi list od swojego brata",
        "z dalekiej Ameryki i",
    ]
    text = "\n".join([*lines, "przez cały dzień szukał w", "szufladzie okularów", "babci."])
    assert read(text) == read(text.replace("\n", " "))


@pytest.mark.parametrize(
    "cues",
    [
        ["Ojciec czyta", "Ojciec czyta\ngazetę. Kot pije", "gazetę. Kot pije", "gazetę. Kot pije\nmleko."],
        ["Ojciec", "Ojciec czyta", "Ojciec czyta gazetę.", "Kot pije", "Kot pije mleko."],
    ],
)
def test_captions_that_roll_or_grow(cues, read):
    text = "".join(f"\n00:00:0{i}.000 --> 00:00:0{i}.900\n{cue}\n" for i, cue in enumerate(cues))
    assert read("WEBVTT\n" + text, "film.vtt", keep_repeats=True) == read("Ojciec czyta gazetę. Kot pije mleko.")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Podanie zawiera:\na) nazwę spółki,\nb) ochronę danych.", ["zawierać np(nom):podanie np(acc):nazwa"]),
        ("Podanie zawiera:\n\n- nazwę spółki,\n- adres.", []),
        ("Wójt powierza zastępcy:\n1) nadzór;\n2) kasę.", []),
        ('Przepis otrzymuje brzmienie:\n"Art. 5. Opłata wynosi grosz."', ["wynosić np(nom):opłata np(acc):grosz"]),
        ("Umowa dotyczy: Polski i Czech.", []),
        ("Kupił: chleb i ser.", []),
        ("Jan rzekł:\n\n— Tak.", ["rzec np(nom):Jan OR"]),
        ("Jan spytał: Gdzie?", ["spytać np(nom):Jan OR"]),
    ],
)
def test_what_follows_a_colon(text, expected, read):
    found = read("Pada.\n\n" + text)[1:]
    assert [line.rstrip(":") for line in found] == expected


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_junk_adds_no_frame_to_the_dictionary(seed, make_file):
    def extract(paragraphs):
        records = "".join(json.dumps({"text": paragraph}) + "\n" for paragraph in paragraphs)
        return set(vj.extract(make_file(records, "corpus.jsonl")).select("verb", "frame").rows())

    clean, mixed = extract([*PARAGRAPHS, mixing.FOOTER]), extract(mixing.mix(PARAGRAPHS, seed, share=2 / 3))
    assert mixed <= clean
    assert len(mixed) > 0.95 * len(clean)


LONG = "Stary ogrodnik podlewał róże przez całe lato."


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        (f"{LONG} Pada. {LONG}", 2),
        (f"{LONG}\n\n@sowa {LONG.upper()[:-1]}!!! #lato", 1),
        ("Zapisz się na biuletyn!\n\n" * 5, 1),
        (
            "".join(f"{own}. Serwis używa ciasteczek. Zapisz się na biuletyn!\n\n" for own in ("Pada", "Wieje")),
            4,
        ),
        ("Nie wiem.\n\n" * 5, 5),
        ("Nie wiem. " * 9, 9),
        ("Ojciec czyta gazetę. Pada.\n\nWieje. Ojciec czyta gazetę.", 4),
    ],
)
def test_repeated_text_counts_once(text, clauses, read):
    assert len(read(text)) == clauses
    assert len(read(text, keep_repeats=True)) == sum(map(text.count, ".")) + text.count("biuletyn!") + ("#" in text)


def test_repeats_are_found_across_batches_and_on_disk(make_file, monkeypatch, caplog):
    caplog.set_level("INFO")
    once = vj.parse(SAMPLE)
    monkeypatch.setattr(driver, "BATCH", 500)
    monkeypatch.setattr(repeats, "MOST_HELD", 40)
    assert vj.parse(make_file("\n\n".join(PARAGRAPHS + PARAGRAPHS[::-1]))).equals(once)
    assert f"{once['clause'].n_unique()} repeated clauses" in caplog.messages[-1]


def test_the_keys_in_memory_stay_few(monkeypatch):
    monkeypatch.setattr(repeats, "MOST_HELD", 100)
    seen, known, draw = repeats.Seen(), set(), np.random.default_rng(0)
    for _ in range(100):
        keys = np.unique(draw.integers(0, 3000, 30))
        found = seen.find_repeats(pl.DataFrame([keys, keys, keys, keys], repeats.KEYS, orient="col"))
        assert set(found["sentence"]) == known & set(keys)
        known |= set(keys)
        assert sum(map(len, seen._held)) <= 100


@pytest.mark.slow
def test_a_resumed_run_finds_repeats_anew(make_file, tmp_path):
    first, second = make_file(f"{LONG} Pada.", "a.txt"), make_file(f"Wieje. {LONG}", "b.txt")
    for paths in ([first, second], [second], [first, second]):
        assert vj.extract(paths, resume=tmp_path / "saved").equals(vj.extract(paths))


@pytest.mark.slow
def test_a_text_that_is_all_foreign_is_refused(make_file):
    done = valence("parse", make_file(mixing.FOREIGN[0], "english.txt"))
    assert "english.txt: 100% of its words are in sentences not in Polish" in done.stderr
    done.stderr = done.stderr.splitlines()[-1]
    assert "--parser" in refusal(done)
