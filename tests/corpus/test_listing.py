"""Which files of a corpus are read: each text once, in one language, and whatever is left out by name."""

import gzip
import random

import pytest
from conftest import SAMPLE, read_tsv, refusal, valence
from test_formats import TEXT, make_tar, make_zip, tei
from trees import READS, conllu

import valence_jit as vj

pytestmark = pytest.mark.slow

OTHER = "Sąsiad gotuje zupę."
UNREADABLE = {
    "scan.pdf": b"%PDF-1.4\n\0",
    "scan.tif": b"II*\0\1\2",
    "cut.txt.gz": gzip.compress(OTHER.encode() * 9)[:-9],
    "cut.docx": make_zip({"a": OTHER})[:-9],
    "broken.xml": tei(f"<p>{OTHER}</p>")[:-4],
    "ragged.csv": f"id,text\n1,{OTHER}\n2,a,b\n",
}


def list_verbs(paths, **settings):
    return vj.parse(paths, **settings).unique("clause", maintain_order=True)["verb"].to_list()


@pytest.fixture
def verbs(make_file):
    return list_verbs(make_file(TEXT, "corpus/good.txt"))


@pytest.mark.parametrize("name", UNREADABLE)
@pytest.mark.parametrize("place", ["folder", "zip", "tar"])
def test_an_unreadable_file_is_skipped_whole_and_named(name, place, verbs, make_file, tmp_path, caplog):
    caplog.set_level("INFO", "valence_jit")
    bad, corpus = make_file(UNREADABLE[name], f"corpus/{name}"), tmp_path / "corpus"
    if place != "folder":
        corpus = make_file({"zip": make_zip, "tar": make_tar}[place]({name: UNREADABLE[name], "z.txt": TEXT}))
    assert list_verbs(corpus) == verbs
    assert f"{corpus}/{name}" in caplog.text
    assert f"1 unreadable files, {bad.stat().st_size} bytes" in caplog.text
    for paths, strict in ((corpus, True), ([bad, corpus], False)):
        with pytest.raises(vj.InputError, match=name):
            vj.parse(paths, strict=strict)


def test_words_lock_file_is_skipped_even_if_a_pattern_names_it(verbs, make_file, tmp_path):
    lock = make_file(b"\4Anna\0\0", "corpus/~$good.docx")
    assert list_verbs([lock, tmp_path / "corpus/good.txt"], strict=True) == verbs


@pytest.mark.parametrize("name", ["manifest_1791.txt", "rozmowa.log", "meta.txt", "notice_board.txt", "stat_01.html"])
def test_a_text_is_not_skipped_for_its_name(name, verbs, make_file, tmp_path):
    make_file(OTHER, f"corpus/{name}")
    assert list_verbs(tmp_path / "corpus") == [*verbs, "gotować"]


def test_a_side_file_is_named(verbs, make_file, tmp_path, caplog):
    make_file(OTHER, "corpus/README.txt")
    assert list_verbs(tmp_path / "corpus") == verbs
    assert "README.txt" in caplog.text


@pytest.mark.parametrize(
    "copy", [TEXT, gzip.compress(TEXT.encode()), make_zip({"a.txt": TEXT, "b/a.txt": TEXT})], ids=["plain", "gz", "zip"]
)
def test_a_copy_counts_once(copy, verbs, make_file, tmp_path, caplog):
    make_file(copy, "corpus/other")
    corpus = tmp_path / "corpus"
    assert list_verbs([corpus, corpus / "good.txt"]) == verbs
    assert "this is a copy of" in caplog.text
    assert "named twice" in caplog.text
    assert vj.extract(corpus, resume=tmp_path / "kept").equals(vj.extract(corpus / "good.txt"))


def test_a_table_that_is_named_twice_counts_once(make_file):
    path = make_file("clause\tverb\tframe\n1\tv\ta\n")
    assert read_tsv(valence("prelim", path, path).stdout).rows() == [("v", "a", 1)]


def test_the_order_of_files_changes_nothing(make_file):
    lines = SAMPLE.read_text().splitlines()
    paths = [make_file("\n".join(lines[first::9]), f"{first}.txt") for first in range(9)]
    shuffled = random.Random(0).sample(paths, len(paths))
    assert vj.extract(shuffled, examples=2).equals(vj.extract(paths, examples=2))

    def count(paths, seed=0):  # without weights, many parses are tied
        return vj.prelim(vj.emselect(vj.reduce(vj.parse(paths), weights=False), seed=seed))

    assert count(shuffled).equals(count(paths))
    assert not count(paths, seed=1).equals(count(paths))


@pytest.mark.parametrize("more", [[], ["--resume=kept"]], ids=str)
def test_a_second_language_is_refused_by_name(more, verbs, make_file, tmp_path):
    make_file(conllu("We we PRON _ 2 nsubj; wait wait VERB _ 0 root"), "corpus/stray.conllu")
    assert "stray.conllu" in refusal(valence("extract", *more, "corpus", cwd=tmp_path))


def test_another_parliaments_sitting_is_read_from_its_trees(make_file):
    sitting = "ParlaMint-ES-CT_2020-01-01"
    corpus = make_file(make_tar({f"a/{sitting}.xml": tei("<p>Llegeix.</p>"), f"b/{sitting}.conllu": READS}))
    assert list_verbs(corpus) == list_verbs(make_file(READS, "trees"))


@pytest.mark.parametrize("stage", ["parse", "extract"])
def test_a_run_without_a_clause_fails(stage):
    assert "no clause was found" in refusal(valence(stage, stdin="Ładna pogoda."))


@pytest.mark.parametrize("folder", ["corpus/kept", "corpus"])
def test_resume_passes_over_its_own_folder(folder, verbs, tmp_path):
    words = ["extract", "--strict", f"--resume={folder}", "corpus"]
    first, second = (valence(*words, cwd=tmp_path, check=True) for _ in range(2))
    assert second.stdout == first.stdout
    assert "1 of 1 files were parsed already" in second.stderr
    assert "skipped" not in second.stderr
