"""Tables as people save or type them."""

import bz2
import gzip
import io
import lzma
import sys
import unicodedata

import polars as pl
import pytest
from conftest import refusal, valence
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import valence_jit as vj
from valence_jit.disk import streams
from valence_jit.tables import frames, output, table

pytestmark = pytest.mark.slow

CLEAN = "verb\tframe\tcount\nśledzić\tnp(acc),np(nom)\t2.5\nząbkować\t-\t1\n"
ROWS = [("ząbkować", "-", 1.0), ("śledzić", "np(acc),np(nom)", 2.5)]
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1250": CLEAN.encode("cp1250"),
    "ISO-8859-2": CLEAN.encode("iso-8859-2"),
    "decomposed letters": unicodedata.normalize("NFD", CLEAN),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line feed": CLEAN.rstrip(),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n\t\t\n"),
    "title": "My verbs, 2026\n\n" + CLEAN,
    "header case and spaces": CLEAN.replace("verb\tframe", " Verb\tFRAME ").replace("\t", " \t\u00a0"),
    "other columns": "count\tnote\tframe\tverb\n2.5\t\tnp(acc),np(nom)\tśledzić\n1\tx\t-\tząbkować\n",
    "quoted": '"verb"\t"frame"\t"count"\n"śledzić"\t"np(acc),np(nom)"\t"2.5"\n"ząbkować"\t"-"\t"1"\n',
    "stray quotes": 'verb\tframe\tcount\tnote\nśledzić\tnp(acc),np(nom)\t2.5\t"so\nząbkować\t-\t1\t5" tall\n',
    "a line break in a cell": 'verb\tframe\tcount\tnote\nśledzić\tnp(acc),np(nom)\t2.5\t"a\nb"\nząbkować\t-\t1\t\n',
    "commas": 'verb,frame,count\nśledzić,"np(acc),np(nom)",2.5\nząbkować,-,1\n',
    "semicolons and decimal commas": CLEAN.replace("\t", ";").replace("2.5", "2,5"),
    "frames as typed": CLEAN.replace("np(acc),np(nom)", "np(nom), np(acc)"),
    "repeated rows": CLEAN.replace("2.5", "1\nśledzić\tnp(nom),np(acc)\t1.5"),
    "missing count": CLEAN.replace("\t1\n", "\t\n"),
    "joined with cat": CLEAN.replace("ząbkować\t-\t1", "frame\tverb\n-\tząbkować"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form, make_file):
    assert table.read_dictionary(make_file(FORMS[form])).rows() == ROWS


@pytest.mark.parametrize("form", ["clean", "UTF-16", "CRLF", "joined with cat", "gzip", "no last line feed"])
def test_the_size_of_blocks_makes_no_difference(form, make_file, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK", 19)
    assert table.read_dictionary(make_file(FORMS[form])).rows() == ROWS


@given(st.binary(max_size=9), st.binary(max_size=6), st.binary(max_size=9))
def test_a_word_is_noticed_wherever_it_stands_in_a_block(before, word, after):
    assert streams.may_hold(before + word + after, word)
    assert streams.may_hold(before + after, word) == (word[:4] in before + after)


def test_points_mark_thousands_where_commas_mark_decimals(make_file):
    assert table.read_dictionary(make_file("verb;frame;count\nu;a;1.200\nv;a;2,5\n"))["count"].to_list() == [1200, 2.5]


def test_other_columns_of_forests_ride_along():
    assert vj.emselect(pl.DataFrame({"note": "x", "frame": "b, a", "verb": "v", "clause": "s"})).rows() == [
        ("s", "v", "a,b", 1, "x")
    ]


@given(st.lists(st.text("ab,- \x1c\u00a0", max_size=5), max_size=3))
def test_tidying_misses_no_untidy_frame(typed):
    found = frames.tidy(pl.DataFrame({"frame": typed}, {"frame": pl.String}))["frame"].to_list()
    arguments = [{piece.strip() for piece in frame.split(",")} - {"", "-"} for frame in typed]
    assert found == [",".join(sorted(each)) or "-" for each in arguments]


@pytest.mark.parametrize("pad", [" ", "\u00a0", "\u2003", "\u3000"])
@pytest.mark.parametrize("row", ["{}a b\tc\td\n", "a b{}\tc\td\n", "a b\t{}c\td\n", "a b\tc\td{}\n", "a b\tc\td{}"])
@pytest.mark.parametrize("above", ["", "a b\tc\td\n"])
def test_one_padded_cell_is_trimmed_wherever_it_stands(pad, row, above, make_file):
    rows = table.read(make_file("verb\tframe\tnote\n" + above + row.format(pad)), table.DICTIONARY)
    assert set(rows.rows()) == {("a b", "c", "d")}


def test_verbs_stay_as_typed(make_file):
    verbs = ["007", "1e3", "NA", "NaN", "null", "true"]
    path = make_file("verb\tframe\n" + "".join(f"{verb}\ta\n" for verb in verbs))
    assert table.read_dictionary(path)["verb"].to_list() == verbs


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("verb,frame\nv,np(acc),np(nom)\n", "line 2: 3 fields where the header has 2; put quotes around a frame"),
        ("verb\tframe\tcount\nv\ta\t1,234\n", "line 2: count is '1,234'; the comma may mark thousands or decimals"),
        ("verb\tframe\tcount\nv\ta\tNaN\n", "line 2: count is 'NaN'"),
        ("verb\tframe\tcount\n\nv\t\t1\n", "line 3: frame is empty; write -"),
        ('verb\tframe\tcount\n"v"\ta\t1\nv\tb\n', "line 3: 2 fields"),
        ("verb\tframe\tverb\n", "two columns have the same name"),
        (CLEAN.encode() * 9 + b"\xff\ta\t1\n", "line 28: the encoding is unknown or mixed"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "truncated or damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary file"),
    ],
)
def test_what_is_ambiguous_or_broken_is_named(content, message, make_file):
    with pytest.raises(vj.InputError, match=message):
        table.read_dictionary(make_file(content))


CELL = st.text(st.sampled_from("aż \"',;\\#=0\t\n"), min_size=1).filter(lambda cell: cell == cell.strip())


@given(st.lists(st.tuples(CELL, st.sampled_from(["-", "a,b", 'a"']), st.floats(0, 1e9))))
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_tables_survive_writing_and_reading(tmp_path, rows):
    written = pl.DataFrame(rows, {"verb": str, "frame": str, "count": float}, orient="row")
    table.write(written, tmp_path / "table")
    assert pl.read_csv(tmp_path / "table", separator="\t").height == len(rows)
    plain = written.with_columns(pl.col("verb").str.replace_all("\n", " "))
    table.write(plain, tmp_path / "table")
    assert table.read(tmp_path / "table", table.DICTIONARY, ["count"]).rows() == plain.rows()


def test_an_interrupted_stream_does_not_pass_for_a_whole_table(monkeypatch):
    def batches():
        yield pl.DataFrame({"clause": ["s1", "s2"], "verb": "v", "frame": "a"})
        raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO()))
    with pytest.raises(KeyboardInterrupt):
        output.write_batches(batches())
    assert "line 3: 1 fields where the header has 3; the table looks cut off" in refusal(
        valence("emselect", stdin=written.getvalue().decode())
    )
