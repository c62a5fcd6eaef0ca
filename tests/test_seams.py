"""Each kind of addition, made to a copy of the package with no more edits than the manual says."""

import json
import re
import shutil

import polars as pl
import pytest
from conftest import GOLD, ROOT, read_tsv, refusal, valence
from trees import READS

import valence_jit as vj

pytestmark = [pytest.mark.slow, pytest.mark.compiled]


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "valence_jit", tmp_path / "valence_jit", ignore=shutil.ignore_patterns("__pycache__"))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def run(package, *words, stdin, compiled=False):
    return valence(*words, stdin=stdin, cwd=package.parent, env={"NUMBA_DISABLE_JIT": str(int(not compiled))})


def test_a_format_is_a_file_and_a_line(package):
    (package / "corpus/formats/backwards.py").write_text(
        "import polars as pl\n"
        "from valence_jit.corpus.format import Format, Gives\n"
        "from valence_jit.corpus.formats import text\n"
        "def read(blocks, name):\n"
        "    return (rows.with_columns(pl.col('text').str.reverse()) for rows in text.lines(blocks, name))\n"
        "FORMAT = Format(lambda start: start.startswith(b'.'), Gives.PARAGRAPHS, read)\n"
    )
    edit(package / "corpus/formats/__init__.py", '    "text",', '    "backwards",\n    "text",')
    assert set(read_tsv(run(package, "parse", stdin="Ona czeka."[::-1]).stdout)["verb"]) == {"czekać"}
    assert "backwards" in run(package, "extract", "--help", stdin="").stdout


def test_a_language_is_a_file_and_a_line(package):
    (package / "languages/scots.py").write_text(
        "from valence_jit.languages.language import Language\n"
        "LANGUAGE = Language('sco', lambda words: words.lemma('she').any(), time_nouns=('book',))\n"
    )
    edit(package / "languages/__init__.py", '    "polish",', '    "polish",\n    "scots",')
    parses = run(package, "parse", stdin=READS).stdout
    assert read_tsv(parses)["language"].to_list() == ["sco"]
    assert read_tsv(run(package, "reduce", stdin=parses).stdout)["frame"].to_list() == ["np(nom)", "np(acc),np(nom)"]


SPACED_PARSER = """
import itertools
import numpy as np
import polars as pl
from valence_jit.corpus.format import Gives
from valence_jit.parsers.protocol import ParsedPart, Parser

class Spaced(Parser):
    takes = Gives.PARAGRAPHS

    def knows(self, language):
        return language == "tok"

    def open(self, first, later, name):
        return "tok", itertools.chain([first], later)

    def make_job(self, part):
        words = part["text"].str.split(" ")
        rows = pl.DataFrame({"token": range(part.height), "verb": words.list[1], "phrases": "subj:" + words.list[0]})
        rows = rows.with_columns(form=pl.lit("predicative"), negated=0, language=pl.lit("tok"))
        quotes = part.select("source", "line", word=words.list[1], sentence="text")
        return lambda tally: ParsedPart(rows, np.arange(part.height), words.list.len().to_numpy(), quotes.__getitem__)

PARSER = Spaced
"""


def test_a_parser_is_a_file_and_a_line(package):
    (package / "parsers/spaced.py").write_text(SPACED_PARSER)
    edit(package / "parsers/__init__.py", "NAMES = (", 'NAMES = (\n    "spaced",')
    words = ["extract", "--language=tok", "--lines", "--model=none", "--examples=1"]
    found = read_tsv(run(package, *words, stdin="mi moku\nsina moku\n").stdout)
    assert found.select("verb", "frame", "count", "sentence_1").rows() == [("moku", "subj", 2, "sina moku")]


@pytest.mark.parametrize("words", [[], ["--collapse"]], ids=str)
def test_a_column_rides_along_with_no_edit(words, make_file):
    parses = vj.parse(make_file("Piszę list. Piszę list. Piszę list."))
    years = pl.col("clause").replace_strict({"s1.1": 1890, "s2.1": 1920, "s3.1": 1890})
    forests = valence("reduce", *words, stdin=parses.with_columns(year=years).write_csv(separator="\t")).stdout
    selections = read_tsv(valence("emselect", stdin=forests).stdout)
    assert selections["year"].to_list() == ([1890, 1920] if words else [1890, 1920, 1890])


def test_a_cost_is_a_line_that_a_rule_can_use(package):
    def price():
        account = run(package, "parse", "--explain", stdin="Piszę list.").stdout
        return float(re.search(r"np\(acc\) \[list\] (\S+)", account)[1])

    before = price()
    edit(package / "parsers/polish/costs.toml", "beam_width", "any_slot = 2\nbeam_width")
    edit(package / "parsers/polish/rules/slots.py", "    return cost\n", "    return cost + search.costs.any_slot\n")
    assert price() == pytest.approx(before + 2)


def test_a_feature_is_a_function(package, sample_counts, tmp_path):
    with open(package / "ranking/features/of_frames.py", "a") as features:
        features.write("@feature(Rows)\ndef halve(rows):\n    yield 'counts:half', rows.own.same / 2\n")
    run(package, "rank", f"--train={GOLD}", "--save=m.json", stdin=sample_counts.write_csv(separator="\t"))
    assert "counts:half" in json.loads((tmp_path / "m.json").read_text())["stages"]["rank"]["features"]


@pytest.mark.parametrize(
    ("name", "old", "new", "cure"),
    [
        ("grammar.txt", "Adj[participle]", "Adj[particple]", "did you mean participle?"),
        ("grammar.txt", "-> Comma Adj*", "-> Coma Adj*", "did you mean Comma?"),
        ("complements.txt", "Verb[copula]", "Verb[-copla]", "did you mean copula?"),
        ("words.toml", "Adv[degree]", "Adv[degre]", "did you mean degree?"),
        ("words.toml", "copula =", "copla =", "did you mean copula?"),
    ],
)
def test_a_misspelt_name_is_an_error_with_its_line(package, name, old, new, cure):
    path = package / "parsers/polish" / name
    line = path.read_text().partition(old)[0].count("\n") + 1
    edit(path, old, new)
    complaint = refusal(run(package, "parse", stdin="Śpię."))
    assert f"{name}, line {line}: " in complaint
    assert complaint.endswith(cure)


def test_an_edit_to_any_compiled_file_empties_the_cache(package):
    def compiles():
        table = "verb\tframe\tcount\nv\ta\t9\n"
        return "compiling" in run(package, "filter-frames", "--model=none", stdin=table, compiled=True).stderr

    assert [compiles(), compiles()] == [True, False]
    edit(package / "tables/kernels/hashes.py", "GROWTH = 8", "GROWTH = 4")
    assert compiles()
