"""Trees as UD's guidelines define them, and the ranking that knows no language. The trees are model-written."""

import json

import polars as pl
import pytest
from conftest import frames_of, read_tsv, refusal, valence
from trees import READS, conllu

import valence_jit as vj
from valence_jit.model import BUNDLED

pytestmark = pytest.mark.slow

SHE, BOOK = "she she PRON _", "book book NOUN _"
# A tree, and the forest of the verb v.
FORESTS = {
    "ergative subject": ("a a NOUN Case=Erg 3 nsubj; b b NOUN Case=Abs 3 obj; v v VERB _ 0 root", ["np(abs),np(erg)"]),
    "dative subject": ("a a NOUN Case=Dat 2 nsubj; v v VERB _ 0 root; b b NOUN Case=Nom 2 obj", ["np(dat),np(nom)"]),
    "marked subject": ("a a NOUN _ 3 nsubj; ga ga ADP _ 1 case; v v VERB _ 0 root", ["ga+np"]),
    "nominative object": ("v v VERB Person=2 0 root; b b NOUN Case=Nom 1 obj", ["np(acc),np(nom)"]),
    "clitic": ("le él PRON Case=Dat 2 obl:arg; v v VERB _ 0 root; a a NOUN _ 2 nsubj", ["np(dat),np(nom)"]),
    "outer subject": ("a a NOUN _ 3 nsubj:outer; it it PRON _ 3 expl; v v VERB _ 0 root", ["-"]),
    "light verb": ("a a NOUN _ 2 compound:lvc; v v VERB _ 0 root", ["lvc(a),np(nom)"]),
    "stacked": (f"v v VERB _ 0 root; up up ADP _ 4 case; to to ADP _ 4 case; {BOOK} 1 obl", ["np(nom),up_to+np"]),
    "passive": (f"{BOOK} 2 nsubj:pass; v v VERB _ 0 root; by by ADP _ 4 case; {SHE} 2 obl:agent", ["np(acc),np(nom)"]),
    "passive with an object": (f"{SHE} 2 nsubj:pass; v v VERB _ 0 root; {BOOK} 2 obj", ["np(acc),np(dat),np(nom)"]),
    "reflexive passive": (
        "a a NOUN Case=Nom 3 nsubj:pass; se se PRON Reflex=Yes 3 expl:pass; v v VERB _ 0 root",
        ["np(acc),np(nom)", "np(dat),np(nom)", "np(gen),np(nom)", "np(inst),np(nom)"],
    ),
    "stranded": (f"{BOOK} 2 nsubj:pass; v v VERB _ 0 root; at at ADP _ 2 obl", ["at+np,np(nom)"]),
    "marker of a clause": ("w w VERB _ 0 root; ef ef ADP _ 3 case; v v VERB _ 1 obl", ["np(nom)"]),
    "clause as an oblique": ("v v VERB _ 0 root; ef ef ADP _ 3 case; w w VERB _ 1 obl", ["np(nom)"]),
    "preposition with an adverb": (
        "a a NOUN Case=Nom 2 nsubj; v v VERB _ 0 root; í í ADP _ 4 case; burtu burtu ADV _ 2 obl",
        ["adv,np(nom)"],
    ),
    "participle as a preposition": (
        f"v v VERB _ 0 root; following follow VERB _ 3 case; {BOOK} 1 obl",
        ["following+np,np(nom)"],
    ),
    "relative gap": (f"{BOOK} 0 root; {SHE} 3 nsubj; v v VERB _ 1 acl:relcl", ["np(acc),np(nom)", "np(nom)"]),
    "no gap": (f"{BOOK} 0 root; who who PRON PronType=Rel 3 nsubj; v v VERB _ 1 acl:relcl", ["np(nom)"]),
    "shared object": (
        f"v v VERB _ 0 root; or or CCONJ _ 3 cc; w w VERB _ 1 conj; {BOOK} 3 obj",
        ["np(acc),np(nom)", "np(nom)"],
    ),
}


@pytest.mark.parametrize("kind", FORESTS)
def test_the_forest_of_a_tree(kind, make_file):
    tree, expected = FORESTS[kind]
    assert frames_of(vj.reduce(vj.parse(make_file(conllu(tree)))), "v") == set(expected)


def test_a_dropped_subject_is_what_the_spoken_ones_are(make_file):
    trees = conllu(FORESTS["ergative subject"][0]) * 3 + conllu("b b NOUN Case=Abs 2 obj; w w VERB _ 0 root")
    assert frames_of(vj.reduce(vj.parse(make_file(trees))), "w") == {"np(abs),np(erg)"}


def test_a_passive_tagged_as_an_adjective_is_counted(make_file):
    done = valence("parse", make_file(READS + conllu("je být AUX _ 2 aux:pass; čten čtený ADJ Voice=Pass 0 root")))
    assert "1 passives tagged as adjectives" in done.stderr


def test_the_language_is_guessed_soundly_and_can_be_overruled(make_file):
    path = make_file(conllu("Wọ́n wọ́n PRON _ 3 nsubj; ń ń AUX _ 3 aux; lọ lọ VERB _ 0 root"))
    assert vj.parse(path)["language"][0] == "other"
    assert vj.parse(path, language="Polish")["language"][0] == "pl"
    assert read_tsv(valence("parse", "--language=yo", path).stdout)["language"][0] == "yo"
    assert "bundled parser is for Polish" in refusal(valence("parse", "--language=cs", stdin="Ona čte knihu."))


def test_icelandic_has_its_own_middle_verbs(make_file):
    tree = conllu("Þú þú PRON Case=Nom 2 nsubj; fékkst fá VERB Voice=Mid 0 root; þá þá ADV _ 2 advmod")
    assert vj.parse(make_file(tree)).select("verb", "language").row(0) == ("fást", "is")


def test_the_universal_model_tells_an_argument_from_an_adjunct(make_file):
    def use(verb, marker):
        return conllu(f"{SHE} 2 nsubj; {verb} {verb} VERB _ 0 root; {marker} {marker} ADP _ 4 case; {BOOK} 2 obl")

    others = "".join(use(f"v{i}", "mid") * 2 + READS.replace("read", f"v{i}") * 20 for i in range(30))
    path = make_file(others + use("rely", "upon") * 20 + use("rely", "mid") * 2)
    found = vj.extract(path)
    assert "np(nom),upon+np" in frames_of(found, "rely")
    assert not found["frame"].str.contains("mid").any()
    piped = valence(
        "rank", "--model=universal", stdin=vj.prelim(vj.emselect(vj.reduce(vj.parse(path)))).write_csv(separator="\t")
    )
    assert read_tsv(piped.stdout).equals(found)


@pytest.mark.parametrize("frame", ["np(acc),np(nom),prt(up)", "cp(that),np(dat),np(nom)"])
def test_the_universal_model_leaves_only_obliques_out_of_a_frame(frame):
    """To look up a word is not to look a word."""
    counts = pl.DataFrame({"verb": ["v"], "frame": [f"at+np,{frame}"], "count": [20]})
    assert frames_of(vj.rank(counts, model=vj.Model.universal(), keep_all=True), "v") == {frame, f"at+np,{frame}"}


def test_the_universal_model_names_no_argument():
    features = json.loads((BUNDLED / "universal.json").read_text())["stages"]["rank"]["features"]
    assert not pl.Series(features).str.contains(r"[(+]|\d").any()


def test_greynir(make_file):
    text = "[verb_objects]\nlána þgf |þf *út # x\nlána |þf /upp_á þf\nlána |hestur_kk_et_þf\nlána |ef $error(X)\n"
    found = vj.lexicon(make_file(text + "[verb_subjects]\nsubject = þf\nsyfja\n"))
    assert frames_of(found, "syfja") == {"np(acc)"}
    assert frames_of(found, "lána") == {
        "np(acc),np(dat),np(nom),prt(út)",
        "np(acc),np(nom)",
        "np(acc),np(nom),prt(upp),á+np(acc)",
    }


def test_verbnet(make_file):
    def group(tag, member, syntax, more=""):
        return f'<{tag}><MEMBER name="{member}"/><SYNTAX><NP value="Agent"/><VERB/>{syntax}</SYNTAX>{more}</{tag}>'

    inner = group("VNSUBCLASS", "jot_down", '<NP><SYNRESTR Value="+" type="that_comp"/></NP>')
    found = vj.lexicon(make_file(group("VNCLASS", "muse", '<PREP value="on out of"/><NP/>', inner)))
    assert frames_of(found, "muse") == {"np(nom),on+np", "np(nom),out_of+np"}
    assert {"cp(that),np(nom),prt(down)", "np(nom),on+np,prt(down)"} < frames_of(found, "jot")


def test_the_pipe_gives_another_language_the_model_that_extract_gives_it(make_file):
    trees = make_file(conllu("We we PRON _ 2 nsubj; read read VERB _ 0 root; it it PRON _ 2 obj") * 5)
    assert vj.rank(vj.prelim(vj.emselect(vj.reduce(vj.parse(trees))))).equals(vj.extract(trees))
