"""--parser, on model-written texts. Without one its tests are skipped, unless NEED_PARSERS is set."""

import importlib.util
import itertools
import os

import pytest
from conftest import frames_of, read_tsv, refusal, valence
from trees import conllu

import valence_jit as vj

pytestmark = pytest.mark.slow

ENGLISH = """The children waited for the bus. Their mother gave them
some apples, and they thanked her.

Subscribe to our newsletter for more stories like this one.

Subscribe to our newsletter for more stories like this one.
"""


def need(package):
    if not importlib.util.find_spec(package):
        (pytest.fail if os.environ.get("NEED_PARSERS") else pytest.skip)(
            f"--parser was not tested: {package} is missing"
        )
    return package


@pytest.fixture(scope="module")
def english():
    return "spacy:" + need("en_core_web_sm")


@pytest.fixture(scope="module")
def udpipe(tmp_path_factory):
    """A model of a language with a dozen words, trained here."""
    need("ufal")
    from ufal import udpipe as library

    trees = [
        f"# text = {who.title()} {verb} {marker} {whom} .\n"
        + conllu(
            f"{who.title()} {who} NOUN _ 2 nsubj; {verb} {verb} VERB _ 0 root; {marker} {marker} ADP _ 4 case; "
            f"{whom} {whom} NOUN _ 2 obl; . . PUNCT _ 2 punct"
        )
        for who, whom in itertools.permutations(["kato", "hundo", "birdo", "muso"], 2)
        for verb, marker in (("pensas", "pri"), ("iras", "al"))
    ]
    reader, sentences = library.InputFormat.newConlluInputFormat(), library.Sentences()
    reader.setText("".join(trees * 4))
    while reader.nextSentence(sentence := library.Sentence()):
        sentences.push_back(sentence)
    settings = "epochs=1;dimension=16", "iterations=3", "iterations=3;hidden_layer=20"
    model = library.Trainer.train(
        "morphodita_parsito", sentences, library.Sentences(), *settings, library.ProcessingError()
    )
    (path := tmp_path_factory.mktemp("udpipe") / "tiny.udpipe").write_bytes(model)
    return f"udpipe:{path}"


def test_english_text_has_its_lines_and_loses_its_repeats(english, make_file):
    found = vj.reduce(vj.parse(make_file(ENGLISH, "a.txt"), parser=english, evidence=True))
    assert frames_of(found, "wait") == {"for+np,np(nom)"}
    assert frames_of(found, "give") == {"np(acc),np(dat),np(nom)"}
    assert found.filter(verb="thank").select("line", "word").rows() == [(2, "thanked")]
    assert found.filter(line=4).height and not found.filter(line=6).height


def test_german_text_gives_a_page_in_one_command(make_file, tmp_path):
    text = "Der Lehrer hilft dem Kind. Die Frau hat ihren Bruder angerufen. Der Mann ruft seine Mutter an.".encode(
        "cp1252"
    )
    parser = "--parser=spacy:" + need("de_core_news_sm")
    done = valence("extract", parser, "--threshold=0", f"--html={tmp_path}/a.html", make_file(text), check=True)
    found = read_tsv(done.stdout)
    assert found.filter(verb="anrufen").select("frame", "count").rows() == [("np(acc),np(nom)", 2)]
    assert frames_of(found, "helfen") == {"np(dat),np(nom)"}
    assert "anrufen" in (tmp_path / "a.html").read_text()


def test_records_keep_their_metadata_and_a_western_code_page_is_read(english, make_file):
    table = "year,text\n1990,She ordered a crème brûlée at the café près de la forêt.\n2020,He slept well.\n"
    found = vj.parse(make_file(table.encode("cp1252"), "a.csv"), parser=english, evidence=True)
    assert found.filter(verb="sleep")["year"].to_list() == [2020]
    assert "crème brûlée" in found["sentence"][0]


def test_udpipe_gives_one_dictionary_on_any_threads_and_when_resumed(udpipe, make_file, tmp_path):
    path = make_file("Kato pensas pri muso . Hundo iras al birdo .\n\n" * 4000, "a.txt")
    words = ["extract", f"--parser={udpipe}", "--keep-repeats", "--examples=1", path]
    alone = valence(*words, "--jobs=1", check=True).stdout
    assert read_tsv(alone).filter(frame="np(nom),pri+np").select("verb", "count").rows() == [("pensas", 4000)]
    resume = f"--resume={tmp_path}/parsed"
    assert valence(*words, resume, check=True).stdout == alone
    again = valence(*words, resume, check=True)
    assert (again.stdout, "1 of 1 files were parsed already" in again.stderr) == (alone, True)


def test_with_lines_each_is_one_sentence(english):
    found = vj.parse(text="He came. She left.\nThey slept.\n", parser=english, lines=True)
    assert found["clause"].str.extract(r"s(\d)").to_list()[-1] == "2"


def test_a_missing_model_is_named_with_its_cure(english, udpipe, make_file):
    assert "spacy download xx_none" in refusal(valence("parse", "--parser=spacy:xx_none", stdin="Hello."))
    assert "no model of UDPipe" in refusal(valence("parse", f"--parser=udpipe:{make_file('x')}", stdin="Hello."))


def test_a_missing_package_is_named_with_its_cure(make_file, tmp_path):
    make_file("raise ImportError", "spacy.py")
    done = valence("parse", "--parser=spacy:any", stdin="Hello.", env={"PYTHONPATH": f"{tmp_path}:{vj.__path__[0]}/.."})
    assert "pip install spacy" in refusal(done)


def test_other_text_and_a_wrong_name_lead_to_the_option():
    assert "--parser=spacy:MODEL" in refusal(valence("parse", "--language=en", stdin=ENGLISH))
    assert "spacy:MODEL or udpipe:FILE" in refusal(valence("parse", "--parser=stanza", stdin=ENGLISH), 2)
