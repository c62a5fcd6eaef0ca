"""Treebanks that write one verb or one argument in several ways. The trees are model-written."""

import pytest
from trees import conllu

import valence_jit as vj

FIN, PASS = "VerbForm=Fin|Person=1", "VerbForm=Fin|Voice=Pass"
SUBJECT, OBJECT = "np(nom)", "np(acc),np(nom)"
# Some trees, and the verb and the frame of each of their clauses.
TREEBANKS = {
    "several cases": (["omul om NOUN Case=Acc,Nom 2 nsubj; cântă cânta VERB _ 0 root"], [("cânta", SUBJECT)]),
    "deponents": (
        [f"vir vir NOUN Case=Nom 2 nsubj; x {verb} VERB {PASS} 0 root" for verb in ("loquor", "labor", "orior")],
        [("loquor", SUBJECT), ("labor", SUBJECT), ("orior", SUBJECT)],
    ),
    "causative": (["onu o PRON Case=Acc 2 obj; güldürdüm gül VERB Person=1|Voice=Cau 0 root"], [("gül-CAUS", OBJECT)]),
    "subject of a participle": (
        ["hoste hostis NOUN Case=Abl 2 nsubj; fugiente fugio VERB VerbForm=Part 0 root"],
        [("fugio", SUBJECT)],
    ),
    "separable verb": (
        [f"sta staan VERB {FIN} 0 root; op op ADP _ 1 compound:prt", f"opsta opstaan VERB {FIN} 0 root"],
        [("opstaan", SUBJECT)] * 2,
    ),
    "particle that stays apart": (
        [f"gef gefa VERB {FIN} 0 root; upp upp ADP _ 1 compound:prt"],
        [("gefa", "np(nom),prt(upp)")],
    ),
    "open lemma": ([f"x hören|gehören VERB {FIN} 0 root", f"y gehören VERB {FIN} 0 root"], [("gehören", SUBJECT)] * 2),
    "lemma with a capital": (
        [f"Lache Lache VERB {FIN} 0 root", f"lache lachen VERB {FIN} 0 root"],
        [("lachen", SUBJECT)] * 2,
    ),
    "total object": (
        [f"näen nähdä VERB {FIN} 0 root; x koira NOUN Case={case} 1 obj" for case in ("Gen", "Nom", "Par")],
        [("nähdä", OBJECT), ("nähdä", OBJECT), ("nähdä", "np(nom),np(par)")],
    ),
    "marked object": ([f"veo ver VERB {FIN} 0 root; a a ADP _ 3 case; Luis Luis PROPN _ 1 obj"], [("ver", OBJECT)]),
    "doubled clitic": (
        [
            f"le él PRON Case=Dat|PronType=Prs 2 obl:arg; hablo hablar VERB {FIN} 0 root; "
            "a a ADP _ 4 case; Luis Luis PROPN _ 2 obl:arg"
        ],
        [("hablar", "np(dat),np(nom)")],
    ),
    "long preposition": (
        [
            f"jsem žít VERB {FIN} 0 root; {word} {word} ADP _ 3 case; {noun} {noun} NOUN Case=Loc 1 obl"
            for word, noun in (("v", "domě"), ("ve", "škole"))
        ],
        [("žít", "np(nom),v+np(loc)")] * 2,
    ),
    "another preposition": (
        [
            f"jdu jít VERB {FIN} 0 root; {word} {word} ADP _ 3 case; x {noun} NOUN Case=Gen 1 obl"
            for word, noun in (("z", "dům"), ("za", "den"))
        ],
        [("jít", "np(nom),z+np(gen)"), ("jít", "np(nom),za+np(gen)")],
    ),
    "date": (
        [f"x уехать VERB {FIN} 0 root; y первый ADJ Case=Gen 1 obl; z июнь NOUN Case=Gen 2 flat"],
        [("уехать", SUBJECT)],
    ),
    "verb without forms": (
        ["我 我 PRON _ 2 nsubj; 想 想 VERB _ 0 root; 睡 睡 VERB _ 2 xcomp"],
        [("想", "inf,np(nom)"), ("睡", SUBJECT)],
    ),
}


def list_frames(trees):
    return vj.reduce(vj.parse(text="".join(map(conllu, trees)))).select("verb", "frame").rows()


@pytest.mark.parametrize(("trees", "expected"), TREEBANKS.values(), ids=TREEBANKS)
def test_a_convention_is_read_from_the_treebank_itself(trees, expected):
    assert list_frames(trees) == expected


def test_a_caseless_subject_of_an_ergative_language_is_an_ergative():
    cases = ["Case=Erg", "Case=Erg", "Case=Erg", "Case=Erg", "_"]
    trees = [f"a a NOUN {case} 3 nsubj; b b NOUN Case=Abs 3 obj; v v VERB _ 0 root" for case in cases]
    assert set(list_frames(trees)) == {("v", "np(abs),np(erg)")}


def test_two_spellings_of_a_marker_are_one():
    trees = [f"v v VERB {FIN} 0 root; {word} {word} SCONJ _ 3 mark; w w ADJ _ 1 ccomp" for word in ("daß", "dass")]
    assert set(list_frames(trees)) == {("v", "cp(dass),np(nom)")}


ICH = "Ich ich PRON/PPER Case=Nom 2 sb"
GERMAN = {
    "auxiliary and preposition": (
        f"{ICH}; habe haben AUX/VAFIN {FIN} 0 ROOT; auf auf ADP/APPR _ 5 op; Post Post NOUN/NN Case=Acc 3 nk; "
        "gewartet warten VERB/VVPP VerbForm=Part 2 oc",
        [("warten", "auf+np(acc),np(nom)")],
    ),
    "particle and dative": (
        f"{ICH}; höre hören VERB/VVFIN {FIN} 0 ROOT; Anna Anna PROPN/NE Case=Dat 2 da; zu zu ADP/PTKVZ _ 2 svp",
        [("zuhören", "np(dat),np(nom)")],
    ),
    "conjuncts": (
        f"{ICH}; singe singen VERB/VVFIN {FIN} 0 ROOT; und und CCONJ/KON _ 2 cd; "
        f"freue freuen VERB/VVFIN {FIN} 3 cj; mich ich PRON/PRF Case=Acc 4 oa",
        [("singen", SUBJECT), ("freuen", "np(nom),sie")],
    ),
    "infinitive": (
        f"{ICH}; hoffe hoffen VERB/VVFIN {FIN} 0 ROOT; zu zu PART/PTKZU _ 4 pm; "
        "siegen siegen VERB/VVINF VerbForm=Inf 2 oc",
        [("hoffen", "inf,np(nom)"), ("siegen", SUBJECT)],
    ),
}


@pytest.mark.parametrize(("tree", "expected"), GERMAN.values(), ids=GERMAN)
def test_the_labels_of_spacys_german_models_are_translated(tree, expected):
    assert list_frames([tree]) == expected


def test_small_treebanks_are_read_as_one_and_each_is_cited(make_file):
    trees, expected = TREEBANKS["deponents"]
    found = vj.parse([make_file(conllu(tree), f"{number}.conllu") for number, tree in enumerate(trees)], evidence=True)
    assert vj.reduce(found).select("verb", "frame").rows() == expected
    assert found["source"].str.tail(8).to_list() == ["0.conllu", "1.conllu", "2.conllu"]
