"""CoNLL-U in any language, and Świgra's forests."""

import pytest
from conftest import frames_of, read_tsv, refusal, valence
from trees import READS, WAITS, conllu, forest, node, word

import valence_jit as vj
from valence_jit.corpus.formats.conllu import FORMAT
from valence_jit.disk import streams

CASES = {
    "relations for case": (
        "She she PRON Case=Nom 2 nsubj; gave give VERB _ 0 root; him he PRON Case=Acc 2 iobj; tea tea NOUN _ 2 obj",
        {"give": {"np(acc),np(dat),np(nom)"}},
    ),
    "morphological case": (
        "Máma máma NOUN Case=Nom 2 nsubj; mává mávat VERB _ 0 root; rukou ruka NOUN Case=Ins 2 obj",
        {"mávat": {"np(inst),np(nom)"}},
    ),
    "a fixed adposition and a particle": (
        "Run run VERB Mood=Imp 0 root; off off ADP _ 1 compound:prt; because because ADP _ 5 case; "
        "of of ADP _ 3 fixed; rain rain NOUN _ 1 obl",
        {"run": {"because_of+np,np(nom),prt(off)"}},
    ),
    "a reflexive marker and a dropped subject": (
        "Směju smát VERB Person=1 0 root; se se PRON Reflex=Yes 1 expl:pv",
        {"smát": {"np(nom),sie"}},
    ),
    "a clause named by its marker": (
        "Say say VERB _ 0 root; that that SCONJ _ 3 mark; fine fine ADJ _ 1 ccomp",
        {"say": {"cp(that),np(nom)"}},
    ),
    "a numeral that governs": (
        "Mám mít VERB Person=1 0 root; pět pět NUM Case=Acc 3 nummod:gov; psů pes NOUN Case=Gen 1 obj",
        {"mít": {"np(acc),np(nom)"}},
    ),
    "subjects shared under control and coordination": (
        "He he PRON _ 2 nsubj; tries try VERB _ 0 root; to to PART _ 4 mark; win win VERB VerbForm=Inf 2 xcomp; "
        "fails fail VERB Number=Sing|Person=3 2 conj",
        {"try": {"inf,np(nom)"}, "win": {"np(nom)"}, "fail": {"np(nom)"}},
    ),
    "no Polish rule fires on Czech": (
        "Nedbám dbát VERB Person=1|Polarity=Neg 0 root; rad rada NOUN Case=Gen 1 obj; "
        "to to PRON Case=Dat 1 iobj; noc noc NOUN Case=Ins 1 obl",
        {"dbát": {"np(dat),np(gen),np(inst),np(nom)"}},
    ),
    "but they do on Polish": (
        "Nie nie PART Polarity=Neg 2 advmod; widzę widzieć VERB Person=1 0 root; łąki łąka NOUN Case=Gen 2 obj",
        {"widzieć": {"np(acc),np(nom)", "np(gen),np(nom)"}},
    ),
    "spaces inside words": (
        "give~up give~up VERB _ 0 root; New~York New~York PROPN _ 1 obj",
        {"give up": {"np(acc),np(nom)"}},
    ),
    "formulas stay text": (
        "=A1 =A1 VERB _ 0 root; @ @ ADP _ 3 case; home home NOUN _ 1 obl",
        {"'=A1": {"'@+np,np(nom)"}},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_trees(case, make_file):
    words, expected = CASES[case]
    forests = vj.reduce(vj.parse(make_file(conllu(words))))
    assert {verb: frames_of(forests, verb) for verb in forests["verb"]} == expected


def test_optional_obliques_make_a_forest(make_file):
    path = make_file(conllu("Sit sit VERB _ 0 root; on on ADP _ 3 case; it it PRON _ 1 obl"))
    assert set(vj.reduce(vj.parse(path, optional_obliques=True))["frame"]) == {"np(nom)", "np(nom),on+np"}


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff# text = x\n" + READS + READS.rstrip(),
        READS.rstrip() + "\n" + READS,
        (READS * 2).replace("\n", "\r\n"),
        READS
        + READS.replace("2\treads", "2-3" + "\t_" * 9 + "\n2\treads").replace(
            "3\tbooks", "2.1" + "\t_" * 9 + "\n3\tbooks"
        ),
    ],
)
def test_what_is_fine(content, make_file, monkeypatch):
    clean = vj.parse(make_file(READS * 2, "clean"))
    assert vj.parse(make_file(content)).equals(clean)
    monkeypatch.setattr(streams, "CHUNK", 100)
    assert vj.parse(make_file(content)).equals(clean)


@pytest.mark.parametrize("place", [1, 2, 3, 4])
def test_a_foreign_scheme_is_refused_in_any_later_block(place):
    blocks = [READS] * 5
    blocks[place] = READS.replace("nsubj", "subj").replace("\tobj", "\tcomp:obj")
    with pytest.raises(vj.InputError, match=f"line {4 * place + 1}: the relations are those of SUD"):
        list(FORMAT.read([block.encode() for block in blocks], "joined"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0\troot", "3\troot", "line 5: the heads form a cycle"),
        ("2\tobj", "9\tobj", "line 7: the head of word 3 is 9, past the last word"),
        ("2\tobj", "_\tobj", "line 7: the head of word 3 is '_'"),
        ("\troot\t_", "\troot", "line 6: the line does not have 10 columns"),
        ("\troot", "\troot\tx\ty\tz", "line 6: the line does not have 10 columns"),
        ("3\tbooks", "4\tbooks", "line 7: word 3 is numbered '4'"),
    ],
)
def test_a_malformed_sentence_is_named_and_skipped(old, new, message, make_file, caplog):
    caplog.set_level("INFO")
    path = make_file(READS + READS.replace(old, new) + READS)
    assert vj.parse(path)["clause"].to_list() == ["s1.1", "s3.1"]
    assert message in caplog.text
    assert "1 malformed" in caplog.text
    with pytest.raises(vj.InputError, match=message):
        vj.parse(path, strict=True)


def test_extract_says_which_model_it_uses():
    english, polish = (
        valence("extract", stdin=text * 9) for text in (READS, conllu(CASES["but they do on Polish"][0]))
    )
    assert "the universal model is used" in english.stderr
    assert read_tsv(english.stdout).select("verb", "frame", "count").rows() == [("read", "np(acc),np(nom)", 9)]
    assert "bundled Polish model" in polish.stderr


def test_from_overrides_the_content():
    assert "line 1: the line does not have 10" in refusal(
        valence("parse", "--from=conllu", "--strict", stdin="Ona śpi.")
    )


def test_a_swigra_forest_and_a_failure(make_file, caplog):
    caplog.set_level("INFO")
    parses = vj.parse(make_file(forest("Hm.") + forest("Nie czekam na molo.", *WAITS)), evidence=True)
    assert set(parses.select("clause", "verb", "negated", "phrases", "sentence").rows()) == {
        ("s2.1", "czekać", 1, f"na+np({case}):molo", "Nie czekam na molo.") for case in ("acc", "loc")
    }
    assert "1 failed parses" in caplog.text


def test_chosen_marks_are_honoured(make_file):
    nodes = [WAITS[0], node(1, "zdanie", "*2 6", "!*2 8"), *WAITS[2:]]
    assert vj.parse(make_file(forest("x", *nodes)))["phrases"].to_list() == ["na+np(loc):molo"]


def test_an_infinitive_is_a_clause_of_its_own(make_file):
    below = [
        node(20, "fw", "*21", tfw="infp(nd)"),
        node(21, "fwe", "*22 6"),
        node(22, "fwe", "*23"),
        node(23, "formaczas", "*24"),
        word(24, "iść", "iść", "inf"),
    ]
    parses = vj.parse(make_file(forest("x", WAITS[0], node(1, "zdanie", "*2 20"), *WAITS[2:], *below)))
    assert parses.select("verb", "form", "phrases").rows() == [
        ("czekać", "personal", "inf:iść"),
        ("iść", "infinitive", "na+np(acc):molo"),
    ]


def test_a_forest_of_a_trillion_trees_is_never_unpacked(make_file):
    chain = [node(100 + i, "fwe", f"*{101 + i} 6", f"*{101 + i} 8") for i in range(40)] + [node(140, "fwe", "*4")]
    top = [WAITS[0], node(1, "zdanie", "*2"), node(2, "ff", "*100")]
    assert vj.parse(make_file(forest("x", *top, *WAITS[3:], *chain))).height == 3


def test_a_forest_with_a_cycle_is_skipped(make_file, caplog):
    broken = forest("x", *WAITS[:3], node(3, "fwe", "*3"), *WAITS[4:])
    assert vj.parse(make_file(broken + forest("x", *WAITS)))["clause"].unique().to_list() == ["s2.1"]
    assert "its own descendant" in caplog.text
