"""Polish text and TEI as people save them."""

import bz2
import gzip
import lzma
import unicodedata

import polars as pl
import pytest
from conftest import SAMPLE

import valence_jit as vj
from valence_jit.disk import streams
from valence_jit.parsers import driver
from valence_jit.parsers.polish import parsing

pytestmark = pytest.mark.slow

TEXT = "Nasza najstarsza sąsiadka śpiewa dzieciom piosenkę o źrebaku.\n\nMąż przeczytał książkę.\n"
BODY = "".join(f"<p>{line}</p>" for line in TEXT.split("\n\n"))
TEI = f'<?xml version="1.0"?>\n<TEI xmlns="x"><teiHeader>Autor pisze.</teiHeader><text>{BODY}</text></TEI>\n'
FORMS = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "Windows-1250": TEXT.encode("cp1250"),
    "ISO-8859-2": TEXT.encode("iso-8859-2"),
    "decomposed letters": unicodedata.normalize("NFD", TEXT),
    "soft hyphens": TEXT.replace("prze", "prze\u00ad"),
    "non-breaking spaces": TEXT.replace(" ", "\u00a0"),
    "CRLF": TEXT.replace("\n", "\r\n"),
    "hard wrapping": TEXT.replace(" piosenkę", "\npiosenkę").replace("prze", "prze-\n"),
    "one line": TEXT.replace("\n", " "),
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "TEI": TEI,
    "TEI in gzip": gzip.compress(TEI.encode()),
    "TEI with markup": TEI.replace("Mąż", "<hi>M</hi>ąż<note>Tłumacz śpi.</note>").replace(
        "prze", 'prze<lb break="no"/>'
    ),
    "TEI with a paragraph to a line": TEI.replace(" piosenkę", "</p>\n<p>piosenkę"),
    "TEI joined with cat": TEI.replace("</p><p>", '</p></text></TEI>\n<?xml version="1.0"?><TEI><text><p>'),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form, make_file):
    clean = vj.parse(make_file(TEXT, "clean"))
    assert set(clean["verb"]) == {"śpiewać", "przeczytać"}
    assert vj.parse(make_file(FORMS[form])).equals(clean)


def test_capitals(make_file):
    assert set(vj.parse(make_file(TEXT.upper()))["verb"]) == {"śpiewać", "przeczytać"}


def test_a_folder_and_an_encoding(make_file):
    make_file(TEXT.encode("cp852"), "books/a.txt")
    folder = make_file("Śpię.".encode("cp852"), "books/b.txt").parent
    assert set(vj.parse(folder, encoding="cp852")["verb"]) == {"śpiewać", "przeczytać", "spać"}
    with pytest.raises(ValueError, match="there is no encoding 'latin-99'"):
        vj.parse(folder, encoding="latin-99")


def test_blocks_and_batches_make_no_difference(monkeypatch):
    whole = vj.parse(SAMPLE, evidence=True)
    monkeypatch.setattr(streams, "CHUNK", 700)
    monkeypatch.setattr(driver, "BATCH", 1500)
    parsing.get_shared.cache_clear()
    assert vj.parse(SAMPLE, evidence=True).equals(whole)


@pytest.mark.parametrize(
    "foreign",
    [
        "The children were reading their books while mother cooked dinner.",
        "Děti včera četly své knihy, zatímco matka vařila večeři.",
    ],
)
def test_other_languages_are_pointed_to_a_parser(foreign, make_file, caplog):
    with pytest.raises(vj.InputError, match="not in Polish.*--parser"):
        vj.parse(make_file(foreign))
    assert vj.parse([make_file(TEXT, "b"), make_file(foreign, "a")]).equals(vj.parse(make_file(TEXT)))
    assert "a: 100% of its words are in sentences not in Polish" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<TEI>" + "<div>" * 5000, "nested more than 1,000 deep"),
        ('<!DOCTYPE TEI [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><TEI>&b;</TEI>', "entity b is external, nested"),
        ('<!DOCTYPE TEI [<!ENTITY a SYSTEM "other.txt">]><TEI>&a;</TEI>', "entity a is external"),
        (TEI[:-20], "line 2: the XML is broken"),
        (lzma.compress(TEXT.encode())[:-20], "truncated or damaged"),
        (bytes(range(256)), "binary file"),
    ],
)
def test_refusals(content, message, make_file):
    with pytest.raises(vj.InputError, match=message):
        vj.parse(make_file(content))


def test_evidence_names_the_line_of_the_verb(make_file):
    text = "Tytuł\n\nNasza najstarsza siostra od wielu długich lat\npisze listy. "
    text += '„Matka śpi.” "Ojciec\nczeka" w domu!\n\n- Wracam.\n'
    found = vj.parse(make_file(text), evidence=True).select("line", "word", "sentence").unique(maintain_order=True)
    assert found.rows() == [
        (4, "pisze", "Nasza najstarsza siostra od wielu długich lat pisze listy."),
        (4, "śpi", "„Matka śpi.”"),
        (5, "czeka", '"Ojciec czeka" w domu!'),
        (7, "Wracam", "'- Wracam."),
    ]
    tei = vj.parse(make_file("<TEI>\n<p>\n Matka śpi.\nOjciec czeka.</p></TEI>"), evidence=True)
    assert tei.group_by("word").agg(pl.first("line")).sort("line").rows() == [("śpi", 3), ("czeka", 4)]


def test_small_files_are_read_together_and_no_paragraph_runs_on_into_the_next(make_file):
    texts = ["Ojciec przez cały długi wieczór cierpliwie czekał", "", "\nna list patrzę", "Czytam\nksiążkę."]
    paths = [make_file(text, f"{number}.txt") for number, text in enumerate(texts)]
    together = vj.parse(paths, evidence=True).drop("clause")
    apart = [vj.parse(path, evidence=True).drop("clause") for path, text in zip(paths, texts, strict=True) if text]
    assert together.rows() == [row for rows in apart for row in rows.rows()]
