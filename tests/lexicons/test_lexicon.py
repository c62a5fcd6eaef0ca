"""Published dictionaries in, and ours out. The entries here are model-written."""

import json

import pytest
from conftest import entries, frames_of
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from trees import WALENTY

import valence_jit as vj
from valence_jit.stages.lexicon import part_of

pytestmark = pytest.mark.slow


def test_sdpv(make_file):
    lines = [
        "% comment",
        "'mżyć'\tQ\t",
        "łasić się\tV\tprepnp('do',dop)+advp ",
        "żądać\tV\tnp(bier)+sentp(o,miej,że)+nonch",
    ]
    found = vj.lexicon(make_file("\n".join(lines)))
    assert frames_of(found, "mżyć") == {"-"}
    assert frames_of(found, "łasić") == {f"{a}{b}np(nom),sie" for a in ("", "adv,") for b in ("", "do+np(gen),")}
    assert frames_of(found, "żądać") == {"np(acc),np(nom)", "np(acc),np(nom),o+np(loc)"}


def test_walenty_in_prolog(make_file):
    fact = "slowczas(głosować,[[subj([np(mian)]),[prepnp(przeciwko,cel),prepnp('na temat',dop)]],[[sie],[infp(_)]]])."
    assert set(vj.lexicon(make_file(fact))["frame"]) == {
        "np(nom)",
        "np(nom),przeciw+np(dat)",
        "na_temat+np(gen),np(nom)",
        "inf,sie",
    }


def test_walenty_in_text(make_file):
    found = vj.lexicon(make_file(WALENTY))
    assert frames_of(found, "szukać") == {"np(nom)", "np(gen),np(nom)"}
    assert frames_of(found, "bawić") == {"np(nom),sie", "np(inst),np(nom),sie", "np(nom),sie,w+np(acc)"}
    assert frames_of(found, "kupić") == {"np(acc),np(nom)"}
    assert frames_of(found, "mówić") == {"-", "ZE", "PZ", "o+np(loc)", "na_temat+np(gen)", "adv", "po+adj(dat)"}


def test_unreadable_lines_are_named(make_file, caplog):
    found = vj.lexicon(make_file(WALENTY + "spać: pewny: _: : imperf: subj{np(str)\nrubbish\n"))
    assert found.equals(vj.lexicon(make_file(WALENTY)))
    assert "line 8: its brackets do not match" in caplog.text
    assert "line 9: expected lemma: opinion" in caplog.text
    with pytest.raises(vj.InputError, match="line 2: expected a lemma, V or Q"):
        vj.lexicon(make_file("spać\tV\t\nrubbish\n"))


def test_too_many_optional_phrases_are_refused(make_file):
    with pytest.raises(vj.InputError, match="line 1: a schema stands for more than 100,000 frames"):
        vj.lexicon(make_file("v: pewny: _: : perf: " + " + ".join(f"{{prepnp(p{i},acc)}}" for i in range(60))))


def test_the_split(make_file):
    assert [part_of(verb) for verb in ("czekać", "bać", "pić")] == ["test", "reserved", "train"]
    path = make_file("czekać\tV\nbać się\tV\npić\tV\n")
    assert [vj.lexicon(path, part=part)["verb"].to_list() for part in ("test", "train")] == [["czekać"], ["pić"]]


OPTIONAL = [
    "ZE",
    "BY",
    "PZ",
    "adv",
    "adj(nom)",
    "za+adj(acc)",
    "np(gen)",
    "o+np(loc)",
    "na_temat+np(gen)",
    "cp(that)",
    "'%+np",
]


@given(st.sets(st.frozensets(st.sampled_from(["np(nom)", "np(acc)", "sie", "inf", *OPTIONAL]), max_size=5), min_size=1))
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_the_walenty_export_reads_back_with_its_shorter_forms(make_file, frames):
    expected = set(frames)
    for argument in OPTIONAL:
        expected |= {frame - {argument} for frame in expected}
    text = vj.export(entries(v=[",".join(frame) or "-" for frame in frames]), to="walenty")
    assert frames_of(vj.lexicon(make_file(text)), "v") == {",".join(sorted(frame)) or "-" for frame in expected}


def test_frames_fold_into_maximal_schemata():
    text = vj.export(entries(dać=["np(acc),np(nom)", "np(acc),np(dat),np(nom)", "inf,sie"]), to="walenty")
    assert text.splitlines() == [
        "dać się: pewny: _: : perf: {infp(_)}",
        "dać: pewny: _: : perf: subj{np(str)} + obj{np(str)} + {np(dat)}",
    ]


def test_json_lines():
    first, _ = map(json.loads, vj.export(entries(u={"a,b": 2, "a": 1}, v=["-"])).splitlines())
    assert (first["verb"], first["count"], first["possible"], first["required"]) == ("u", 3, ["a", "b"], ["a"])
    assert [(frame["arguments"], frame["count"]) for frame in first["frames"]] == [(["a", "b"], 2), (["a"], 1)]


@pytest.mark.parametrize(
    ("positions", "expected"),
    [
        ("subj{np(str)} + obj{np(part)}", {"np(nom)", "np(acc),np(nom)", "np(gen),np(nom)"}),
        ("subj,controller{E} + controllee{infp(imperf)}", {"inf,np(nom)"}),
        ("subj{E} + {np(dat)}", {"-", "np(dat)"}),
        ("subj{np(str)} + {recip}", {"np(nom),sie"}),
        ("subj{np(str)} + {np(dat)} + {lexnp(str,_,'głowa',atr)}", set()),
        ("subj{np(str)} + {np(str);lex(np(str),sg,'głowa',natr)}", {"np(acc),np(nom)"}),
        ("{comprepnp(w związku z)}", {"-", "w_związku_z+np(inst)"}),
        ("{comprepnp(z uwagi na);comprepnp(co do)}", {"-", "z_uwagi_na+np(acc)", "co_do+np(gen)"}),
    ],
)
def test_walentys_special_phrases(positions, expected, make_file):
    assert frames_of(vj.lexicon(make_file(f"{WALENTY}v: pewny: _: : perf: {positions}\n")), "v") == expected


def test_partitives_and_idioms_in_the_other_notations(make_file):
    both = {"np(nom)", "np(acc),np(nom)", "np(gen),np(nom)"}
    fact = "slowczas(v,[[subj([np(mian)]),[np(part)]],[subj([np(mian)]),[np(cel)],[fixed(advp(mod),'w kółko')]]])."
    assert frames_of(vj.lexicon(make_file(fact)), "v") == both
    assert frames_of(vj.lexicon(make_file("v\tV\tnp(part)\n")), "v") == both


def test_the_export_has_a_position_on_every_line_and_an_obj_only_with_a_passive():
    rows = entries(swędzieć=["np(acc),np(nom)"], myć=["np(acc),np(nom)"], chmurzyć=["sie"], iść=["wraz_z+np(inst)"])
    assert vj.export(rows, to="walenty").splitlines() == [
        "chmurzyć się: pewny: _: : imperf: subj{E}",
        "iść: pewny: _: : imperf: {comprepnp(wraz z)}",
        "myć: pewny: _: : imperf: subj{np(str)} + obj{np(str)}",
        "swędzieć: pewny: _: : imperf: subj{np(str)} + {np(str)}",
    ]


def test_a_scan_beside_a_dictionary_is_named(make_file, tmp_path, caplog):
    make_file(WALENTY, "release/verbs.txt")
    make_file(b"%PDF-1.4\n\xff\xfe\0", "release/manual.pdf")
    assert vj.lexicon(tmp_path / "release").equals(vj.lexicon(tmp_path / "release/verbs.txt"))
    assert "manual.pdf" in caplog.text
