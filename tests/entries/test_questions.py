"""Saved clauses, their metadata, and the questions that can be put to them. The texts are model-written."""

import json
import os
import pickle
import pty
import re
import subprocess
import sys

import pandas as pd
import polars as pl
import pytest
from conftest import GOLD, SAMPLE, read_tsv, refusal, valence
from polars.testing import assert_frame_equal
from scipy import stats
from trees import READS

import valence_jit as vj
from valence_jit.filters import divergence
from valence_jit.forests import saving
from valence_jit.parsers import driver

pytestmark = [pytest.mark.slow, pytest.mark.compiled]

OLD = ["Dotknął ręki.", "Dotknęła ściany dłonią.", "Dotknąłem ramienia.", "Nie dotknął ręki.", "Dotknął psa."]
NEW = ["Dotknął rękę.", "Dotknęła ścianę.", "Dotknąłem ramienia.", "Dotknął głowę.", "= Czekam na <b>list</b>."]
RECORDS = [{"text": text, "year": 1881, "author": "Dawny, Autor"} for text in OLD]
RECORDS += [{"text": text, "year": 2024, "author": "=Nowy", "source": "web"} for text in NEW]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The path of the clauses, and the dictionary."""
    folder = tmp_path_factory.mktemp("clauses")
    (folder / "records.jsonl").write_text("".join(json.dumps(record) + "\n" for record in RECORDS))
    return folder / "c.parquet", vj.extract([SAMPLE, folder / "records.jsonl"], clauses=folder / "c.parquet")


def describe(path, *columns, **keywords):
    return vj.parse(path, evidence=True, **keywords).unique("clause", maintain_order=True).select(columns).rows()


def test_a_frames_concordance_has_as_many_lines_as_its_count(saved):
    path, dictionary = saved
    clauses = pl.read_parquet(path)
    for verb, frame, count, documents in dictionary.select("verb", "frame", "count", "documents").rows():
        lines = vj.concordance(clauses, verb, frame=frame)
        assert (lines.height, lines["document"].n_unique()) == (count, documents)
    assert dictionary["documents"].max() > 1


def test_the_clauses_give_the_dictionary_again(saved):
    path, dictionary = saved
    assert vj.rank(vj.prelim(path)).equals(dictionary.drop("documents"))
    assert vj.examples(dictionary, path)["documents"].equals(dictionary["documents"])


def test_every_way_saves_the_clauses_of_the_pipe(tmp_path, monkeypatch):
    plain = vj.extract(SAMPLE)
    assert vj.extract(SAMPLE, clauses=tmp_path / "a.parquet").drop("documents").equals(plain)
    whole = pl.read_parquet(tmp_path / "a.parquet")
    piped = vj.emselect(vj.reduce(vj.parse(SAMPLE, evidence=True)))
    assert_frame_equal(piped.select(whole.columns).sort("verb", maintain_order=True), whole)

    valence("extract", "--jobs=1", f"--clauses={tmp_path}/one.parquet", SAMPLE, check=True)
    assert pl.read_parquet(tmp_path / "one.parquet").equals(whole)
    monkeypatch.setattr(driver, "BATCH", 900)
    monkeypatch.setattr(saving, "PART", 5)
    found = vj.extract(SAMPLE, clauses=tmp_path / "b.tsv", memory=0.01, resume=tmp_path / "resume")
    assert (tmp_path / "b.tsv").read_text() == whole.write_csv(separator="\t")
    assert found["documents"].equals(found["count"].clip(0, 1), check_names=False)


def test_only_earlier_clauses_are_replaced(make_file, tmp_path):
    for name in ("c.tsv", "c.parquet"):
        for _ in range(2):
            vj.extract(text="Ojciec czyta gazetę.", clauses=tmp_path / name)
    pl.DataFrame({"text": ["Pada."]}).write_parquet(tmp_path / "corpus.parquet")
    for path in (tmp_path / "corpus.parquet", make_file("Pada.", "a.txt")):
        assert "would replace" in refusal(valence("extract", f"--clauses={path}", SAMPLE))


def test_a_failed_run_leaves_the_earlier_clauses(tmp_path, monkeypatch):
    vj.extract(SAMPLE, clauses=(path := tmp_path / "c.parquet"))
    before = path.read_bytes()
    monkeypatch.setattr(saving, "name_clauses", lambda rows: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        vj.extract(text="Pada.", clauses=path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


@pytest.mark.parametrize(
    ("text", "visible"),
    [
        ("Szukam drogę.", {"np(acc)"}),
        ("Szukam psa.", set()),
        ("Szukam go.", set()),
        ("Szukam możliwości.", set()),
        ("Widzę te możliwości.", {"np(acc)"}),
        ("Szukam domu.", {"np(gen)"}),
        ("Czekam na list.", {"na+np(acc)"}),
    ],
)
def test_whether_a_form_shows_its_case(text, visible):
    assert set(",".join(vj.parse(text=text, evidence=True)["visible"]).split(",")) - {"-"} == visible


HEADER = """<teiHeader><fileDesc><titleStmt><title>{}</title><author>Autor, Jan (1800-1870)</author></titleStmt>
<publicationStmt><date when="2020"/></publicationStmt><sourceDesc><bibl type="printSource"><date>1955</date></bibl>
<bibl type="firstEdition"><date>Lwów, 1861</date></bibl></sourceDesc></fileDesc><profileDesc>
<textDesc><size key="long"/></textDesc><textClass><catRef scheme="#genre" target="#novel"/></textClass></profileDesc>
</teiHeader>"""


def test_a_tei_header_and_its_speakers(make_file):
    first = f"<TEI>{HEADER.format('Dom')}<text><p>Pada.</p></text></TEI>"
    second = f'<TEI>{HEADER.format("Las")}<text><u who="#Ewa">Czekam.</u><p>Wieje.</p></text></TEI>'
    path = make_file(f"<teiCorpus>{first}\n{second}</teiCorpus>", "a.xml")
    assert describe(path, "author", "year", "size", "genre") == [("Autor, Jan", 1861, "long", "novel")] * 3
    assert describe(path, "title", "speaker", "document") == [
        ("Dom", None, str(path)),
        ("Las", "Ewa", f"{path}:6"),
        ("Las", None, f"{path}:6"),
    ]


def test_parlamints_table_of_speeches(make_file):
    make_file("ID\tDate\tSpeaker_name\nu1\t2019-05-08\tEwa\nu2\t2019-05-08\t-\n", "ParlaMint-PL_2019-05-08-a-meta.tsv")
    path = make_file("u1\tCzekam na wniosek.\nu2\tDziękuję pani bardzo.\n", "ParlaMint-PL_2019-05-08-a.txt")
    assert describe(path, "speaker_name", "year") == [("Ewa", 2019), (None, 2019)]


def test_the_other_columns_of_records(make_file, tmp_path):
    rows = pl.DataFrame(
        {"text": ["Ojciec czyta gazetę.", "Kot pije mleko."], "year": [1999, None], "verb": ["a", "=b"]}
    )
    rows.write_parquet(tmp_path / "a.parquet")
    given = [make_file(rows.write_csv(), "a.csv"), make_file(rows.write_ndjson(), "a.jsonl"), tmp_path / "a.parquet"]
    for corpus in (*given, rows, pd.DataFrame(rows.to_dict(as_series=False))):
        assert describe(corpus, "verb", "year", "doc_verb") == [("czytać", 1999, "a"), ("pić", None, "'=b")]


def test_the_attributes_of_a_vertical_file(make_file):
    documents = (f'<doc genre="{genre}">\n<s>\nPada\n.\n</s>\n</doc>\n' for genre in ("news", "a &amp; b"))
    assert describe(make_file("".join(documents), "a.vert"), "genre") == [("news",), ("a & b",)]


def test_the_comments_of_conllu(make_file):
    tree = "".join(line + "\n" for line in READS.strip().split("\n") if not line.startswith("#")) + "\n"
    comments = ["# newdoc id = a\n# meta::year = 1990\n# sent_id = 1\n", "# speaker = Ann\n", "# newdoc id = b\n"]
    path = make_file("".join(each + tree for each in comments), "a.conllu")
    expected = [("a", 1990, 1, None), ("a", 1990, None, "Ann"), ("b", None, None, None)]
    assert describe(path, "id", "year", "sent_id", "speaker") == expected


def test_a_table_of_files_rides_along_the_pipe(make_file):
    books = [make_file("Czekam na list.", "books/a.txt"), make_file('{"text": "Czekam.", "x": 1}\n', "books/b.jsonl")]
    table = make_file("File;Genre\na;letter\nbooks/b.jsonl;tweet\nc;none\n", "files.csv")
    done = valence("parse", "--evidence", f"--metadata={table}", *books)
    assert "1 rows of the metadata match no file, such as c" in done.stderr
    for stage in ("reduce", "emselect", "prelim --by=Genre,x"):
        done = valence(*stage.split(), stdin=done.stdout, check=True)
    assert read_tsv(done.stdout).select("Genre", "x", "count", "documents").rows() == [
        ("letter", None, 1, 1),
        ("tweet", 1, 1, 1),
    ]


def test_what_a_concordance_can_be_asked(saved):
    def find(*verb, **keywords):
        return vj.concordance(saved[0], *verb, **keywords)

    assert find("czekać", takes="na", head="autobus").select("left", "word", "right").rows() == [
        ("Pasażerowie cierpliwie", "czekają", "na autobus.")
    ]
    assert find(head="mleko", takes="np(acc)", where="negated=1")["sentence"].to_list() == ["Nie piję mleka."]
    assert find("czekać", frame="np(nom) + na + np(acc)").equals(find("czekać", frame="na+np(acc),np(nom)"))
    assert find("uczyć się").equals(find("uczyć", takes="się"))
    assert set(find(where=["year>=1900", "author~^=N"])["year"]) == {2024}
    assert find(where=pl.col("year") < 1900).equals(find(where="decade=1880"))
    assert find("dotknąć", where="year=1881", sort="-right")["right"][0] == "ściany dłonią."
    assert find(sample=5, seed=1).equals(find(sample=5, seed=1))
    assert not find(sample=5, seed=1).equals(find(sample=5, seed=2))
    with pytest.raises(vj.InputError, match="did you mean czekać"):
        find("czekac")
    with pytest.raises(vj.InputError, match="no column genre; it has .*author"):
        find(where="genre=a")


def test_the_command_reads_every_form_and_is_safe_in_a_spreadsheet(saved, make_file):
    tsv = pl.read_parquet(saved[0]).write_csv(separator="\t")
    expected = valence("concordance", "--where=year=2024", saved[0], check=True).stdout
    assert valence("concordance", "--where=year=2024", make_file(tsv)).stdout == expected
    assert valence("concordance", "--where=year=2024", stdin=saved[0].read_bytes()).stdout.decode() == expected
    assert "'=\tCzekam" in expected
    assert not re.search(r"(^|\t)[=+@]", expected, re.MULTILINE)
    assert "no column sentence" in refusal(valence("concordance", "a", stdin="clause\tverb\tframe\n1\ta\tb\n"))


def test_a_terminal_gets_aligned_lines(saved):
    ours, theirs = pty.openpty()
    subprocess.run([sys.executable, "-m", "valence_jit", "concordance", "pomagać", saved[0]], stdout=theirs, check=True)
    lines = os.read(ours, 1 << 16).decode().splitlines()
    assert "\x1b[4mbratu\x1b[0m" in lines[0]
    assert len({len(re.sub("\x1b\\[[024]m", "", line).partition("\x1b[1m")[0]) for line in lines}) == 1


def test_every_stage_reads_parquet(tmp_path, sample_counts):
    sample_counts.write_parquet(counts := tmp_path / "counts.parquet")
    vj.lexicon(GOLD).write_parquet(gold := tmp_path / "gold.parquet")
    assert vj.rank(counts).equals(vj.rank(sample_counts))
    assert vj.lexicon(gold).equals(vj.lexicon(GOLD))
    assert valence("evaluate", f"--gold={gold}", counts).returncode == 0
    counts.write_bytes(counts.read_bytes()[:-20])
    assert "truncated or damaged" in refusal(valence("show", "czekać", counts))


def test_alternations_count_only_clauses_that_can_tell(saved):
    found = vj.alternations(saved[0], "np(gen)", "np(acc)", by="year")
    assert found.select("verb", "group", "second").rows() == [("dotknąć", "1881", 0), ("dotknąć", "2024", 3)]
    assert found["first"].to_list() == [2, 1]  # ściany may be a plural, psa an accusative, and one is negated
    expected = stats.chi2_contingency([[2, 0], [1, 3]], correction=False, lambda_="log-likelihood")
    assert found["g2"][0] == round(expected.statistic, 2)
    interval = stats.binomtest(3, 4).proportion_ci(method="wilson")
    assert found.select("share", "low", "high", "change").row(1) == pytest.approx((0.75, *interval, 0.75), abs=1e-3)


def test_the_interval_of_a_very_common_verb():
    found = pl.select(divergence.estimate_share(pl.lit(50_000, pl.Int32), pl.lit(100_000, pl.Int32)))
    assert found.row(0) == (0.5, 0.4969, 0.5031)


def test_two_groups_of_one_file(saved):
    found = vj.contrast(saved[0], by="year", groups=["<1900", 2024], keep_all=True)
    counts = vj.prelim(saved[0], by="year")
    apart = vj.contrast(*(counts.filter(year=year).drop("year") for year in (1881, 2024)), keep_all=True)
    assert found.select(apart.columns).equals(apart)
    assert set(found["sentence_a"].drop_nulls()) <= set(OLD)
    assert vj.contrast(counts, by="year", keep_all=True).equals(apart)
    with pytest.raises(vj.InputError, match="no row has 1700"):
        vj.contrast(saved[0], by="year", groups=[1700, 2024])


def test_many_groups():
    rows = [
        (year, "v", frame, n)
        for year, pair in ((1, (90, 10)), (2, (50, 50)), (3, (9, 0)))
        for frame, n in zip("ab", pair, strict=True)
        if n
    ]
    found = vj.contrast(pl.DataFrame(rows, ["year", "verb", "frame", "count"], orient="row"), by="year")
    expected = stats.chi2_contingency([[90, 10], [50, 50], [9, 0]], lambda_="log-likelihood")
    assert found.select("frame", "groups", "g2").rows() == [(frame, 3, round(expected.statistic, 2)) for frame in "ab"]
    assert found["p"][0] == pytest.approx(2 * expected.pvalue, rel=0.05)


def test_similar_verbs_share_their_words():
    uses = {"kupić": "dom auto bilet", "sprzedać": "dom auto kot", "pić": "woda kawa", "lać": "woda olej"}
    text = [(f"{verb}{noun}", verb, "np(acc)", f"np(acc):{noun}") for verb in uses for noun in uses[verb].split()]
    found = vj.similar(pl.DataFrame(text, ["clause", "verb", "frame", "heads"], orient="row"), "kupić")
    assert found["verb"][0] == "sprzedać"
    assert set(found["shared"][0].split()) >= {"np(acc):dom", "np(acc):auto"}
    assert "kupić" not in found["verb"]


def test_a_notebook(saved, make_file):
    text = "Ojciec czyta gazetę."
    assert vj.parse(text=text).equals(vj.parse(make_file(text)))
    assert vj.parse(text=["Ojciec czyta", "gazetę pisze"], evidence=True)["document"].n_unique() == 2
    lines = vj.concordance(saved[0], "czekać")
    assert "<u>na autobus</u>" in lines._repr_html_()
    assert "<table" in lines.select("verb")._repr_html_()
    entry = vj.show(vj.extract(text="Babcia czeka na list <script>.", examples=1), "czekać")
    assert "&lt;script" in pickle.loads(pickle.dumps(entry))._repr_html_()
    assert "in 1 document" in entry
