"""Damage each kind of file at random: every reader gives a result or a one-line refusal. FUZZ=N runs N rounds."""

import os
import random

import pytest
from conftest import GOLD, SAMPLE
from trees import READS, WAITS, WALENTY, conllu, forest

import valence_jit as vj
from valence_jit.entries import entry
from valence_jit.tables import table

pytestmark = pytest.mark.slow

PIECES = [
    *(bytes([c]) for c in b"\t\n\r \"'()[]{}<>&,;:+-_.=%#019\0\xff\xcc"),
    b"\n\n",
    b"9" * 30,
    "ż\u2028".encode(),
    b"\xef\xbb\xbf",
]
TEXT = SAMPLE.read_text()[:300] + "\n— „Prof. J. Nowak” (m.in. w 1920 r.) chciałby, żebyś po prostu się u-\nczył...\n"
POLISH = conllu(
    "Wiem wiedzieć VERB Person=1 0 root; o o ADP _ 3 case; łące łąka NOUN Case=Loc 1 obl; "
    "że że SCONJ _ 5 mark; śpi spać VERB _ 1 ccomp"
)


def read_forests(path, **settings):
    return vj.reduce(vj.parse(path, evidence=True, **settings))


READERS = {
    "text": (TEXT, read_forests),
    "lines": (TEXT, lambda path: read_forests(path, lines=True, source="text")),
    "tei": (f"<TEI><text><p>{TEXT}</p><p>Śpię<note>x</note>.</p></text></TEI>", read_forests),
    "conllu": ("# text = x\n" + READS * 2, lambda path: read_forests(path, source="conllu", optional_obliques=True)),
    "polish conllu": (POLISH * 2, read_forests),
    "swigra": (forest("x", *WAITS), read_forests),
    "walenty": (WALENTY, vj.lexicon),
    "prolog": ("slowczas(dać,[[subj([np(mian)]),[np(bier),sentp(że)],[prepnp('na temat',dop)]]]).\n" * 2, vj.lexicon),
    "sdpv": ("% x\ndać się\tV\tnp(bier)+prepnp('do',dop)+sentp(o,miej,że)\nmżyć\tQ\t\n", vj.lexicon),
    "dictionary": (GOLD.read_text()[:200], vj.lexicon),
    "evidence": (
        'verb\tframe\tscore\theads\tsentence_1\tline_1\nv\ta\t0.5\ta: x\t"b ""c"""\t1\n',
        lambda path: vj.report(entry.read(path)),
    ),
    "parses": (
        "clause\tverb\tform\tnegated\tphrases\tweight\n" + "s1\tv\tthird\t1\tnp(gen):noc sie:się\t0.5\n" * 2,
        lambda path: vj.reduce(table.read(path, table.PARSES, ["weight"])),
    ),
    "forests": (
        'clause,verb,frame,weight,count\ns1,v,"a,b",1,2\ns1,v,a,0.5,2\n',
        lambda path: vj.emselect(table.read(path, table.FORESTS, ["weight", "count"], "clause")),
    ),
    "model": (
        '{"format": 1, "stages": {"filter-args": {"possible": {"a": 0.1}, "required": {"a": 1}}}}',
        lambda path: vj.filter_args(vj.lexicon(GOLD), model=vj.Model.load(path)),
    ),
}


def damage(data, chance):
    """In a few places, some bytes are cut out, or give way to an odd piece or to other bytes of the same data."""
    for _ in range(chance.choice([1, 1, 2, 6])):
        start = chance.randrange(len(data) + 1)
        size = chance.choice([0, 1, 1, 4, 30, 10_000])
        other = chance.randrange(len(data) + 1)
        replacement = chance.choice([b"", chance.choice(PIECES), data[other : other + size]])
        data = data[:start] + replacement + data[start + size :]
    return data


def check_damaged_copies(sound, read, rounds):
    for seed in range(int(os.environ.get("FUZZ", rounds))):
        data = damage(sound, random.Random(seed))
        try:
            read(data)
        except vj.InputError as error:
            assert "\n" not in str(error)
        except BaseException as error:
            error.add_note(repr(data))
            raise


@pytest.mark.parametrize("kind", READERS)
def test_damaged_files(kind, make_file):
    sound, read = READERS[kind]
    assert len(read(make_file(sound)))
    check_damaged_copies(sound.encode(), lambda data: read(make_file(data)), rounds=150)
