"""One model-written text in every format, and the files that must be refused."""

import csv
import errno
import gzip
import io
import json
import re
import sys
import tarfile
import zipfile
from importlib import import_module
from pathlib import Path

import polars as pl
import pytest
from conftest import read_tsv, valence
from test_fuzz import check_damaged_copies
from trees import READS, conllu

import valence_jit as vj
from valence_jit.disk import files

pytestmark = pytest.mark.slow

LINES = ["Rybak naprawił starą sieć.", "Wczoraj czekaliśmy na łódź.", "Wnuczka ufa dziadkowi."]
A, B, C = LINES
WORDS = [line.replace(".", " .").replace("śmy", " śmy").split() for line in LINES]
TEXT = "\n\n".join(LINES) + "\n"
zstd = import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")


def encode(content):
    return content.encode() if isinstance(content, str) else content


def make_zip(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def make_tar(members):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(encode(content))
            archive.addfile(member, io.BytesIO(encode(content)))
    return data.getvalue()


def fill_in(pattern, items=LINES):
    return "".join(pattern.format(item, n=n) for n, item in enumerate(items, 1))


def fill_in_words(sentence, word):
    return "".join(sentence.format(fill_in(word, words)) for words in WORDS)


def tei(body, before=""):
    return (
        f'<?xml version="1.0"?>\n<TEI><teiHeader>Pisze list.</teiHeader><text>{before}<body>{body}</body></text></TEI>'
    )


def make_parquet(**columns):
    pl.DataFrame(columns).write_parquet(data := io.BytesIO())
    return data.getvalue()


def make_csv(separator):
    csv.writer(data := io.StringIO(), delimiter=separator).writerows([["rok", "opis"], [1, f'"{A}"\n\n{B}'], [2, C]])
    return data.getvalue()


MORPHOSYNTAX = tei(
    fill_in_words(
        "<p><s>{}</s></p>",
        '<seg><fs type="morph"><f name="orth"><string>{}</string></f><f name="base">śpi</f></fs></seg>',
    )
)
NKJP = {
    "a/ann_morphosyntax.xml": MORPHOSYNTAX,
    "a/ann_words.xml": MORPHOSYNTAX,
    "a/text.xml": tei(fill_in("<ab>{}</ab>")),
}
TOKEN = "<tok><orth>{}</orth><lex>śpi</lex></tok>"
XCES = fill_in_words('<chunk type="s">{}</chunk>', TOKEN)
JSONL = "".join(json.dumps({"id": "a b c", "text": line}) + "\n" for line in LINES)
HTML = f"<html><head><title>Śpię</title><script>a<b</script></head><nav><a>Idę</a></nav>{fill_in('<p>{}<sup>1</sup>')}"
FILES = {
    "tei alternatives": tei(
        "<p>Rybak <app><lem>naprawił</lem> <rdg>zgubił</rdg></app> <choice><sic>stra</sic><corr>starą</corr></choice>"
        f"<pb/>sieć.</p><sp><speaker>Jan śpi</speaker><p>Wczoraj cze-\n <lb break='no'/> kaliśmy na łódź.</p></sp>"
        f"<u><seg>{C}<vocal><desc>Ktoś krzyczy</desc></vocal></seg></u>",
        "<front><p>Wydał książkę.</p></front>",
    ),
    "tei words": tei(fill_in_words("<p><s>{}</s></p>", "<w>{}</w>\n").replace("<w>śmy", '<w join="left">śmy')),
    "tei declared": tei(fill_in("<p>{}</p>")).replace("?>", ' encoding="ISO-8859-2"?>').encode("iso-8859-2"),
    "tei nkjp words": MORPHOSYNTAX,
    "tei nkjp tar": gzip.compress(make_tar(NKJP | {"README": "Czytaj mnie.", "a/header.xml": "<teiHeader/>"})),
    "tei nkjp zip": make_zip(NKJP),
    "tei nkjp tar of words": make_tar({"a/ann_morphosyntax.xml": MORPHOSYNTAX}),
    "ccl": f"<chunkList><chunk>{fill_in_words('<sentence>{}</sentence>', TOKEN)}</chunk></chunkList>",
    "ccl xces": f"<cesAna>{XCES}</cesAna>",
    "vertical": '<text id="1">\n' + fill_in_words("<s>\n{}</s>\n", "{}\tx\ty\n") + "</text>\n",
    "vertical bare": fill_in_words("{}\n", "{}\tx:y\n"),
    "words conll-x": fill_in_words("{}\n", "{n}\t{}\t_\tsubst\t_\t_\t0\tadjunct\t_\t_\n"),
    "words tokens": fill_in_words("# text = x\n{}\n", "{n}\t{}" + "\t_" * 8 + "\n"),
    "numbered": fill_in("{n}\t{}\n"),
    "numbered parlamint": fill_in("Sejm_2020.u{n}\t{} [[Poseł wstaje]]\n"),
    "jsonl": JSONL,
    "jsonl nested": "".join(json.dumps({"doc": {"akapity": [line]}}) + "\n" for line in LINES),
    "jsonl zstd": zstd.compress(JSONL.encode()),
    "parquet": make_parquet(id=[1, 2, 3], wypowiedź=LINES),
    "csv": make_csv(","),
    "csv tabs": make_csv("\t"),
    "wikiextractor": f'<doc id="1" title="Pada">\nPada\n\n{A}\n&quot;{B}&quot;\n{C}\n</doc>\n',
    "subtitles": fill_in(
        "{n}\n00:00:0{n},000 --> 00:00:09,000\n<i>{}</i>\n\n", [A, "Wczoraj czekaliśmy", "na łódź.", C]
    ),
    "subtitles vtt": "WEBVTT\n\nNOTE Ktoś pisze\n\n" + fill_in("00:0{n}.000 --> 00:09.000\n[ktoś krzyczy] {}\n\n"),
    "subtitles microdvd": fill_in("{{1}}{{2}}{}\n").replace(" na ", "|na "),
    "wolnelektury": f"<utwor>{fill_in('<akap><motyw>Pada</motyw>{}<pe>Ktoś pisze.</pe></akap>')}</utwor>",
    "text wolnelektury": TEXT + "\n-----\nTę lekturę znajdziesz na wolnelektury.pl.\n\nMożesz ją czytać.\n",
    "text zip": make_zip({"b/1.txt": TEXT, "b/LICENSE.txt": "Wolno kopiować.", "__MACOSX/._1.txt": "\0"}),
    "fb2": f'<FictionBook><body>{fill_in("<p>{}</p>")}</body><body name="notes"><p>Pada.</p></body></FictionBook>',
    "html": HTML,
    "html epub": make_zip(
        {
            "META-INF/container.xml": '<container><rootfile full-path="o/b.opf"/></container>',
            "o/b.opf": '<item id="a" href="a%20b.html"/><item id="n" href="n.html" properties="nav"/>'
            '<itemref idref="n"/><itemref idref="a"/>',
            "o/a b.html": HTML,
            "o/n.html": "<p>Spis pomaga.</p>",
        }
    ),
    "markdown": f"# Sieć\n\nRybak *naprawił* [starą sieć](a/b.html).\n\n```\nkod\n\nśpi\n```\n\n> {B}\n\n* {C}\n",
    "docx": make_zip(
        {
            "[Content_Types].xml": "<Types/>",
            "word/document.xml": '<w:document xmlns:w="wordprocessingml">'
            + fill_in("<w:p><w:r><w:t>{}</w:t></w:r><w:del><w:t>Pada.</w:t></w:del></w:p>").replace(
                "ił", "</w:t><w:t>ił"
            )
            + "</w:document>",
        }
    ),
    "odt": make_zip(
        {
            "META-INF/manifest.xml": "<a/>",
            "content.xml": f"<o:document-content>{fill_in('<t:p>{}</t:p>')}</o:document-content>",
        }
    ),
}


def describe(path, **settings):
    return vj.parse(path, **settings).select("verb", "phrases", "weight").rows()


@pytest.mark.parametrize("kind", FILES)
def test_a_format_gives_what_its_plain_text_gives(kind, make_file, caplog):
    caplog.set_level("INFO", "valence_jit")
    found = describe(make_file(FILES[kind]))
    assert f"read as {kind.split()[0]} (" in caplog.text
    assert "3 clauses parsed" in caplog.text
    assert found == describe(make_file(TEXT, "plain"))


@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_file_is_read_or_refused(kind, make_file):
    check_damaged_copies(encode(FILES[kind]), lambda data: vj.parse(make_file(data), evidence=True), rounds=25)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("%PDF-1.7\n", "pdftotext"),
        (f"<book><a>{A}</a></book>", "<book>"),
        (json.dumps([{"text": A}], indent=1), "JSON"),
        (fill_in("{n}\t12\tx\n"), "columns"),
        ("clause\tverb\tframe\ns1\tv\ta\n", "no column is clearly its text"),
        (json.dumps({"pytanie": A, "odpowiedź": B}), "--text-column"),
        (JSONL + '{"text": "Rybak', "line 4"),
        (READS.replace("\t", "  "), "tabs"),
        (READS.replace("nsubj", "subj").replace("\tobj", "\tcomp:obj"), "SUD"),
        (conllu("She she _ _ 2 nsubj; reads read _ _ 0 root"), "UPOS"),
        (conllu("She _ PRON _ 2 nsubj; reads _ VERB _ 0 root"), "LEMMA"),
        (make_tar({"a": TEXT, "b": TEXT})[:1024], "truncated"),
        (make_zip({"a": make_zip({"a": make_zip({"a": make_zip({"a": TEXT})})})}), "nested"),
        (zstd.compress(TEXT.encode())[:-9], "truncated"),
        (tei(""), "no usable sentence"),
        ("", "no usable sentence"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 and value.isascii() else "",
)
def test_what_cannot_be_read_is_refused(content, complaint, make_file):
    with pytest.raises(vj.InputError, match=complaint):
        vj.parse(make_file(content))


def test_a_folder_gives_each_text_once(make_file, tmp_path):
    for name, content in (NKJP | {"a/README.md": "Czytaj mnie.", "a/stats.xml": "<a/>"}).items():
        make_file(content, name)
    make_file(TEXT, "p/ParlaMint-PL_2020-01-01.txt")
    make_file(tei(fill_in("<p>{}</p>")), "p/ParlaMint-PL_2020-01-01.xml")
    assert describe(tmp_path / "a") == describe(tmp_path / "p") == describe(make_file(TEXT))


def test_a_linked_folder_is_read_once(make_file, tmp_path):
    for name in ("corpus/own/1.txt", "corpus/.store/2.txt", "elsewhere/3.txt", "beside.txt"):
        make_file(f"Rybak śpi. {name}", name)
    corpus = tmp_path / "corpus"
    targets = {
        "alias": "own",
        "far": "../elsewhere",
        "same": "../elsewhere",
        "shown": ".store",
        "up": "..",
        "loop": ".",
    }
    for name, target in targets.items():
        (corpus / name).symlink_to(target)
    cited = vj.parse(corpus, evidence=True)["source"].to_list()
    assert cited == [str(corpus / name) for name in ("far/3.txt", "own/1.txt", "shown/2.txt")]


@pytest.mark.parametrize("target", ["nowhere.txt", "link.txt"])
def test_a_broken_link_in_a_folder_is_named(target, make_file, tmp_path, caplog):
    make_file("Rybak śpi.", "book.txt")
    (tmp_path / "link.txt").symlink_to(target)
    assert vj.parse(tmp_path)["verb"].to_list() == ["spać"]
    assert "link.txt: this is a broken link" in caplog.text


def test_a_folder_that_cannot_be_opened_is_named(make_file, tmp_path, monkeypatch, caplog):
    make_file("Rybak śpi.", "book.txt")
    make_file("Wnuczka czyta.", "locked/book.txt")
    list_entries = Path.iterdir

    def refuse_locked(folder):  # permissions would not stop root
        if folder.name == "locked":
            raise PermissionError(errno.EACCES, "Permission denied")
        return list_entries(folder)

    monkeypatch.setattr(Path, "iterdir", refuse_locked)
    assert vj.parse(tmp_path)["verb"].to_list() == ["spać"]
    assert "locked: Permission denied; it is skipped" in caplog.text


def test_an_example_cites_its_member_and_record(make_file):
    path = make_file(
        make_zip({"b/c.jsonl": json.dumps({"a": A, "b": A}) + "\n" + json.dumps({"a": A, "b": f"{B}\n{C}"})})
    )
    rows = vj.parse(path, evidence=True, text_column="b").filter(verb="ufać")
    assert rows.select("source", "line").row(0) == (f"{path}/b/c.jsonl", 2)


def test_marked_sentences_need_no_stops(make_file):
    rows = vj.parse(make_file(tei("<p><s>rybak śpi</s><s>wnuczka czyta</s></p>")))
    assert rows["clause"].unique().sort().to_list() == ["s1.1", "s2.1"]


def test_a_capital_in_every_word_marks_no_name(make_file):
    assert vj.parse(make_file("Wnuczka Czeka Na Łódź."))["verb"][0] == "czekać"


ENGLISH = "She she PRON _ 2 nsubj; sends send VERB _ 0 root; it it PRON _ 2 {}; to to ADP _ {}; us we PRON _ {}"
V2 = conllu(ENGLISH.format("obj", "5 case", "2 obl"))
V2_ROWS = [line.split("\t") for line in V2.strip().split("\n")]


@pytest.mark.parametrize(
    "trees",
    [
        conllu(ENGLISH.format("dobj", "5 case", "2 nmod")),
        conllu(ENGLISH.format("dobj", "2 dative", "4 pobj")),
        conllu(ENGLISH.format("dobj", "2 prep", "4 pobj")),
        "# global.columns = ID DEPREL HEAD FORM LEMMA UPOS X\n"
        + fill_in("{0[0]}\t{0[7]}\t{0[6]}\t{0[1]}\t{0[2]}\t{0[3]}\t*\n", V2_ROWS),
        fill_in("{0[0]}\t{0[1]}\t_\t{0[2]}\t_\t{0[3]}\t_\t_\t_\t{0[6]}\t_\t{0[7]}\t_\t_\n", V2_ROWS),
        V2.replace("send", "\ufeffsend").rstrip("\n") + "\n6\t\n\t\n\tSPACE\t_\t_\t2\tdep\t_\t_\n",
    ],
    ids=["v1", "spacy dative", "spacy", "plus", "2009", "stray characters"],
)
def test_other_trees_give_what_ud_gives(trees, make_file):
    assert describe(make_file(trees), strict=True) == describe(make_file(V2, "v2"))


def test_a_verb_without_a_lemma_is_counted_and_gets_no_entry(make_file):
    done = valence("parse", make_file(V2 + V2.replace("\tsend\t", "\t_\t")))
    assert set(read_tsv(done.stdout)["verb"]) == {"send"}
    assert "1 without a lemma" in done.stderr


def test_an_endless_paragraph_is_cut_and_an_endless_line_refused(make_file, monkeypatch):
    assert vj.parse(make_file(f"{A} " * 5000), evidence=True, keep_repeats=True)["clause"].n_unique() == 5000
    monkeypatch.setattr(files, "LONGEST_LINE", 1000)
    with pytest.raises(vj.InputError, match="fold"):
        vj.parse(make_file(f"{A} " * 5000))


@pytest.mark.parametrize("around", ["{}", "<!-- {} -->", "<note>{}</note>", "<p><![CDATA[{}]]></p>", "<sp>{}</sp>"])
def test_runs_of_plain_paragraphs_are_read_as_any_others(around, monkeypatch):
    from valence_jit.corpus.formats import tei

    run = "<p>Kot śpi.</p>\n<p>\n Pies\nszczeka.</p>\n\n<p></p><p>Kos &amp; szpak.</p><p>Gil.</p><p>Koń je owies.</p>"
    blocks = [f"<TEI><text><body>\n{around.format(run)}\n{run}<p>Mysz <hi>pije</hi>.</p></body></text></TEI>".encode()]

    def read():
        return pl.concat(tei.FORMAT.read(blocks, "book.xml")).filter(pl.col("text") != "").rows()

    at_once = read()
    monkeypatch.setattr(tei, "_PLAIN_RUN", re.compile(b"no such bytes"))
    assert at_once == read()
    assert at_once[-2][0] == "Koń je owies."


@pytest.mark.parametrize(
    "name, content",
    [
        ("hint.csv", "sep=;\nid;text\n1;Rybak łowi pstrąga.\n  \n"),
        ("tags.csv", 'id,text\n1,"<p><b>Rybak</b>&nbsp;&#322;owi <a href=""x"">pstrąga</a>.</p>"\n'),
        ("colours.txt", "\x1b[1;31mRybak\x1b[0m łowi pstrąga.\n"),
    ],
)
def test_what_programs_leave_in_a_text_is_no_word(name, content, tmp_path):
    (tmp_path / name).write_text(content)
    assert vj.parse(tmp_path / name)["phrases"][0] == "np(nom):rybak np(acc):pstrąg"


@pytest.mark.parametrize("name", ["notes.jsonl", "notes.txt"])
def test_json_lines_under_a_comment_are_not_taken_for_prose(name, tmp_path):
    (tmp_path / name).write_text("# exported today\n" + '{"text": "Rybak łowi pstrąga."}\n' * 3)
    with pytest.raises(vj.InputError, match="JSON"):
        vj.parse(tmp_path / name)


def test_a_caption_or_a_closing_quote_ends_a_sentence_of_subtitles(make_file):
    cues = ["NAD RZEKĄ", "Tęskni za", "Marią: „Wracaj.”", "Czytam gazetę.", "potem śpię."]
    text = fill_in("{n}\n00:00:0{n},000 --> 00:00:09,000\n{}\n\n", cues)
    sentences = vj.parse(make_file(text, "film.srt"), evidence=True)["sentence"].unique(maintain_order=True)
    assert sentences.to_list() == ["Tęskni za Marią: „Wracaj.”", "Czytam gazetę.", "potem śpię."]


def make_docx(body):
    document = f'<w:document xmlns:w="wordprocessingml">{body}</w:document>'
    return make_zip({"[Content_Types].xml": "<Types/>", "word/document.xml": document})


RUN = "<w:r><w:t>{}</w:t></w:r>"
AS_SAVED = {
    "scene breaks.txt": f"# Sieć\n\n{A}\n\n~~~\n\n{B}\n\n~~~\n\n{C}\n",
    "scene breaks.md": f"{A}\n\n~~~\n\n{B}\n\n~~~ II ~~~\n\n~~~sh\nśpi\n~~~\n\n```\n{C}\n",
    "scene break": f"# Sieć\n\n{A}\n\n~~~\n\n{B} {C}\n",
    "vote.txt": f"12 – za, 30 – przeciw, 4 bez głosu.\n\n{TEXT}",
    "dashes.txt": fill_in("—\t{}\n"),
    "dashes": fill_in("—\t{}\n"),
    "speakers.txt": fill_in("ANNA:\t{}\n"),
    "one column.tsv": fill_in("{}\n"),
    "one column.csv": fill_in('"{}"\n'),
    "no header.tsv": fill_in("{n}\tproza\t{}\n"),
    "no header.csv": fill_in("{n};{};proza\n"),
    "no header": fill_in("{}\t12\tx\n"),
    "comments.csv": "# made by: a, b\n# on Monday\nid,text\n" + fill_in("{n},{}\n"),
    "title.csv": "Korpus testowy;;\n;;\nid;rok;opis\n" + fill_in("{n};2001;{}\n"),
    "titles.csv": "text,passage\n" + fill_in("Chłopi,{}\n"),
    "quotes.tsv": f'id\ttext\n1\t"{A}\n2\t{B}"\n3\t{C}\n',
    "body.html": f"<body>{fill_in('<p>{}')}</body>",
    "body": f"<!doctype html><body>{fill_in('<p>{}')}</body>",
    "cut.html": f"<html>{fill_in('<p>{}')}<p>Ko".encode() + b"\xc5...",
    "youtube.vtt": "WEBVTT\n\n" + fill_in("00:0{n}.000\t-->\t00:09.000\n \n{}\n\n"),
    "subst.xml": tei(fill_in("<p>{}</p>").replace("sieć", "s<subst>\n<del>j</del>\n<add>i</add>\n</subst>eć")),
    "nps.xml": MORPHOSYNTAX.replace(
        "Rybak</string></f>",
        'Ry</string></f></fs><fs type="morph"><f name="orth">bak</f><f name="nps"><binary value="true"/></f>',
    ),
    "hidden.docx": make_docx(
        fill_in(f"<w:p><w:r><w:rPr><w:vanish/></w:rPr><w:t>Pada i </w:t></w:r>{RUN}</w:p>").replace(
            "ufa ", "ufa</w:t><w:ptab/><w:t>"
        )
    ),
    "cells.docx": make_docx(
        fill_in(f"<w:tc><w:p>{RUN}</w:p></w:tc>", [A.rstrip("."), B.lower().rstrip("."), C.lower()])
    ),
    "chapters.epub": make_zip(
        {
            "META-INF/container.xml": '<container><rootfile full-path="b.opf"/></container>',
            "b.opf": '<package><item id="a" href="notice.html"/><itemref idref="a"/></package>',
            "notice.html": HTML,
        }
    ),
    "binary.parquet": make_parquet(text=list(map(str.encode, LINES)), picture=[b"\xff\0"] * 3),
    "list.parquet": make_parquet(text=[LINES]),
    "struct.parquet": make_parquet(article=[{"id": 1, "opis": line} for line in LINES]),
}


@pytest.mark.parametrize("name", AS_SAVED)
def test_a_file_as_people_save_it_gives_what_its_plain_text_gives(name, make_file):
    assert describe(make_file(AS_SAVED[name], name)) == describe(make_file(TEXT, "plain"))


def test_a_paragraph_in_another_encoding_is_no_cut_letter(make_file):
    with pytest.raises(vj.InputError, match="line 501: the encoding"):
        vj.parse(make_file((TEXT * 100).encode() + "Żółć pękła.".encode("cp1250")))
