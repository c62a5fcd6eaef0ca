"""Trees whose relations hide a frame, or feign one. The trees are model-written."""

import pytest
from conftest import frames_of, valence
from trees import READS, conllu

import valence_jit as vj

pytestmark = pytest.mark.slow

HANN = "Hann hann PRON Case=Nom 2 nsubj"
SHE = "She she PRON _ 2 nsubj"
# A language, a tree, and the forest of each verb in it.
TREES = {
    "a tag overrules a wrong case": (
        "is",
        f"{HANN}; hjálpar hjálpa VERB _ 0 root; konu kona NOUN/N-D Case=Acc 2 obj",
        {"hjálpa": {"np(dat),np(nom)"}},
    ),
    "a tag overrules a wrong verb form": (
        "is",
        f"{HANN}; segir segja VERB _ 0 root; að að SCONJ _ 4 mark; fara fara VERB/VBPI VerbForm=Inf 2 ccomp",
        {"segja": {"cp(að),np(nom)"}, "fara": {"np(nom)"}},
    ),
    "a tag shows a question": (
        "is",
        f"{HANN}; spyr spyrja VERB _ 0 root; hver hver PRON/WPRO-N _ 4 nsubj; fari fara VERB _ 2 ccomp",
        {"spyrja": {"cp(int),np(nom)"}, "fara": {"np(nom)"}},
    ),
    "a question word as a marker": (
        "is",
        f"{HANN}; spyr spyrja VERB _ 0 root; hvar hvar ADV _ 4 mark; sofi sofa VERB _ 2 ccomp",
        {"spyrja": {"cp(int),np(nom)"}, "sofa": {"np(nom)"}},
    ),
    "acl on a verb": (
        "is",
        f"{HANN}; reynir reyna VERB _ 0 root; sofa sofa VERB VerbForm=Inf 2 acl",
        {"reyna": {"inf,np(nom)"}, "sofa": {"np(nom)"}},
    ),
    "a finite xcomp": (
        "is",
        f"{HANN}; spyr spyrja VERB _ 0 root; hvort hvort SCONJ _ 4 mark; sofi sofa VERB VerbForm=Fin 2 xcomp",
        {"spyrja": {"cp(hvort),np(nom)"}, "sofa": {"np(nom)"}},
    ),
    "joined infinitives": (
        "is",
        "Sitja sitja VERB VerbForm=Inf 0 root; og og CCONJ _ 3 cc; sofa sofa VERB VerbForm=Inf 1 acl",
        {"sitja": {"np(nom)"}, "sofa": {"np(nom)"}},
    ),
    "an accusative with an infinitive": (
        "la",
        "Video video VERB Person=1 0 root; puerum puer NOUN Case=Acc 3 nsubj; ire eo VERB VerbForm=Inf 1 ccomp",
        {"video": {"inf,np(acc),np(nom)"}, "eo": {"np(nom)"}},
    ),
    "but a finite verb keeps its accusative subject": (
        "is",
        f"{HANN}; segir segja VERB _ 0 root; mig ég PRON Case=Acc 4 nsubj; syfji syfja VERB VerbForm=Fin 2 ccomp",
        {"segja": {"cp,np(nom)"}, "syfja": {"np(acc)"}},
    ),
    "a small clause": (
        "is",
        f"{HANN}; telur telja VERB _ 0 root; mig ég PRON Case=Acc 4 nsubj; góðan góður ADJ Case=Acc 2 ccomp",
        {"telja": {"adj(acc),np(acc),np(nom)"}},
    ),
    "a lone nominative": (
        "is",
        "Kom koma VERB _ 0 root; skip skip NOUN Case=Nom 1 obj",
        {"koma": {"np(nom)"}},
    ),
    "a preposition above its noun": (
        "is",
        f"{HANN}; fer fara VERB _ 0 root; á á ADP _ 2 obl; eftir eftir ADP _ 5 case; mér ég PRON Case=Dat 3 obl",
        {"fara": {"np(nom),á_eftir+np(dat)"}},
    ),
    "a noun as a preposition": (
        "is",
        f"{HANN}; fer fara VERB _ 0 root; í í ADP _ 4 case; móti mót NOUN Case=Dat 2 obl; "
        "mér ég PRON Case=Dat 4 nmod:poss",
        {"fara": {"np(nom),á_móti+np(dat)"}},
    ),
    "a pronominal adverb": (
        "is",
        f"{HANN}; talar tala VERB _ 0 root; þar þar ADV _ 2 obl; um um ADP _ 3 case",
        {"tala": {"np(nom),um+np(acc)", "np(nom),um+np(dat)", "np(nom),um+np(gen)"}},
    ),
    "an adverb as a particle": (
        "en",
        f"{SHE}; ran run VERB _ 0 root; away away ADV _ 2 advmod",
        {"run": {"np(nom),prt(away)"}},
    ),
    "but not with a phrase of its own": (
        "en",
        f"{SHE}; slept sleep VERB _ 0 root; away away ADV _ 2 advmod; from from ADP _ 5 case; home home NOUN _ 3 obl",
        {"sleep": {"np(nom)"}},
    ),
    "an accusative of time": (
        "cs",
        "Spím spát VERB Person=1 0 root; noc noc NOUN Case=Acc 1 obl",
        {"spát": {"np(nom)"}},
    ),
    "but not one that the tree calls an argument": (
        "cs",
        "Stojí stát VERB Number=Plur 0 root; korunu koruna NOUN Case=Acc 1 obl:arg",
        {"stát": {"np(acc),np(nom)"}},
    ),
    "an Icelandic dative of time": (
        "is",
        f"{HANN}; sefur sofa VERB _ 0 root; stundum stund NOUN Case=Dat 2 obl",
        {"sofa": {"np(nom)"}},
    ),
    "a gerund after a preposition": (
        "en",
        f"{SHE}; insists insist VERB _ 0 root; on on SCONJ _ 4 mark; paying pay VERB VerbForm=Ger 2 advcl",
        {"insist": {"np(nom),on+np"}, "pay": {"np(nom)"}},
    ),
    "but not after a conjunction": (
        "en",
        f"{SHE}; sings sing VERB _ 0 root; while while SCONJ _ 4 mark; paying pay VERB VerbForm=Ger 2 advcl",
        {"sing": {"np(nom)"}, "pay": {"np(nom)"}},
    ),
    "a passive of telling": (
        "en",
        "She she PRON _ 2 nsubj:pass; told tell VERB Voice=Pass 0 root; we we PRON _ 4 nsubj; won win VERB _ 2 ccomp",
        {"tell": {"cp(that),np(dat),np(nom)"}, "win": {"np(nom)"}},
    ),
    "a verb of saying in an aside": (
        "en",
        "We we PRON _ 2 nsubj; won win VERB _ 0 root; she she PRON _ 4 nsubj; said say VERB _ 2 parataxis",
        {"say": {"cp,np(nom)", "np(nom)"}, "win": {"np(nom)"}},
    ),
    "a verb as a preposition": (
        "en",
        f"{SHE}; pays pay VERB _ 0 root; depending depend VERB _ 5 case; on on ADP _ 3 fixed; luck luck NOUN _ 2 obl",
        {"pay": {"depending_on+np,np(nom)"}},
    ),
    "a verb as an attribute": (
        "en",
        "Rising rise VERB VerbForm=Ger 2 amod; rates rate NOUN _ 3 nsubj; hurt hurt VERB _ 0 root",
        {"hurt": {"np(nom)"}},
    ),
}


@pytest.mark.parametrize("kind", TREES)
def test_the_forests_of_a_tree(kind, make_file):
    language, tree, expected = TREES[kind]
    forests = vj.reduce(vj.parse(make_file(conllu(tree)), language=language))
    assert {verb: frames_of(forests, verb) for verb in forests["verb"]} == expected


def test_a_verb_that_is_a_function_word_is_counted(make_file):
    done = valence("parse", make_file(READS + conllu(TREES["a verb as a preposition"][1])))
    assert "1 used as function words" in done.stderr


def test_a_raised_object_is_marked_in_the_sentence(make_file):
    language, tree, _ = TREES["an accusative with an infinitive"]
    parses = vj.parse(make_file(conllu(tree)), language=language, evidence=True)
    assert parses.filter(verb="video")["spans"][0] == "0 6:12:np(acc) 13:16:inf"
