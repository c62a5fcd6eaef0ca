"""What is Polish about trees, reduction and ranking."""

import re
from functools import lru_cache

import polars as pl

from valence_jit.languages import polish_aspect, polish_derivation
from valence_jit.languages.language import Language
from valence_jit.tables.trees import Words

THAT = ("że", "iż")
PURPOSE = ("żeby", "aby", "ażeby", "iżby")
COMPLEMENTISERS = {
    **dict.fromkeys([*THAT, "jakoby"], "ZE"),
    **dict.fromkeys([*PURPOSE, "by"], "BY"),
    **dict.fromkeys(["czy", "jak", "kiedy"], "PZ"),
}
MONTHS = "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień"
TIME_NOUNS = f"""
chwila chwilka moment sekunda minuta godzina kwadrans dzień doba noc wieczór ranek poranek popołudnie tydzień miesiąc
rok wiosna lato jesień zima raz czas pora jutro rano przedpołudnie niedziela weekend sezon kwartał {MONTHS}
"""
PRONOUNS = """
ja ty on ona ono oni one my wy siebie się który kto co to nic coś ktoś nikt ten tamten ów taki jaki wszystko wszyscy
wszystek każdy sam swój mój twój nasz wasz cokolwiek ktokolwiek któryś jakiś żaden pan pani że żeby czy któż cóż
jeden drugi inny oba obydwa tenże niektóry niejeden czyj ile tyle wiele kilka nikto ktosik cosik
"""
MEASURE_NOUNS = "kilometr metr centymetr milimetr mila wiorsta sążeń km"
# In the instrumental these say how, though each keeps to a few verbs: rzekł cichym głosem, szedł szybkim krokiem.
MANNER_NOUNS = "głos ton szept akcent chór krok pęd bieg trucht kłus galop cwał piechota ruch gest"

SAMPLE = 30_000  # words from which the language is recognised
LETTERS_PER_OWN = 150  # Polish has one of its own letters among fewer than so many
OWN_PER_FOREIGN = 10
FOREIGN_LETTERS = "ěřčšžėųūįıħġãëòôùáíðþ"
_SPELLING = r"[csr]z|ie|[ęął]\b|ł[aoy]|ż[aey]|ś[ćcmw]"

_SOMEONE = {"nom": "ktoś", "gen": "kogoś", "dat": "komuś", "acc": "kogoś", "inst": "kimś", "loc": "kimś"}
_SOMETHING = {"nom": "coś", "gen": "czegoś", "dat": "czemuś", "acc": "coś", "inst": "czymś", "loc": "czymś"}
_SOME = {
    "nom": "jakiś",
    "gen": "jakiegoś",
    "dat": "jakiemuś",
    "acc": "jakiegoś/jakieś",
    "inst": "jakimś",
    "loc": "jakimś",
}
_GLOSSES = {"adv": "jakoś", "inf": "coś robić", "ZE": "że…", "BY": "żeby…", "PZ": "czy/kto/gdzie…", "or": "„…”"}
_GLOSSES |= {"xp(locat)": "gdzieś", "xp(adl)": "dokądś", "xp(abl)": "skądś", "xp(perl)": "którędyś"}
COMMON = 0.2  # of a slot's heads, for persons or for things to be in its gloss

PLACE_ADVERBS = """
tu tutaj tam gdzie gdzieś nigdzie wszędzie gdzieindziej daleko blisko wysoko nisko dokąd skąd stąd stamtąd zewsząd tędy
którędy tamtędy z_powrotem na_zewnątrz precz obok wokół dokoła dookoła naokoło
"""
_PREPOSITIONS_OF_PLACE = {
    "locat": {"loc": "w na przy", "gen": "u obok koło wśród pośród naprzeciw", "inst": "pod nad przed za między poza"},
    "adl": {"gen": "do", "acc": "na w pod nad przed za między poza", "dat": "ku"},
    "abl": {"gen": "z od spod zza sprzed znad spoza spomiędzy"},
    "perl": {"acc": "przez poprzez", "loc": "po", "gen": "wzdłuż"},
}
PLACES = {
    kind: tuple(f"{word}+np({case})" for case, words in cases.items() for word in words.split())
    for kind, cases in _PREPOSITIONS_OF_PLACE.items()
}
PLACES["perl"] += ("np(inst)",)  # iść drogą


@lru_cache(1 << 14)
def gloss(argument: str, persons: float | None) -> str | None:
    found = re.fullmatch(r"(?:(.+)\+)?(np|adj)\((nom|gen|dat|acc|inst|loc)\)", argument)
    if not found:
        return _GLOSSES.get(argument)
    preposition, kind, case = found.groups(default="")
    share = 0.5 if persons is None else persons
    nouns = [words[case] for words, own in ((_SOMEONE, share), (_SOMETHING, 1 - share)) if own >= COMMON]
    return f"{preposition.replace('_', ' ')} {'/'.join(nouns) if kind == 'np' else _SOME[case]}".strip()


def is_polish(forms: pl.Series, tags: pl.Series) -> bool:
    """Polish is told by its tags or by its letters: it has ł, ż, ę, ą and ś, and no other language's own."""
    sample = forms[:SAMPLE].str.join(" ").item().lower()
    own = sum(map(sample.count, "łżęąś"))
    foreign = sum(map(sample.count, FOREIGN_LETTERS))
    has_tags = tags.drop_nulls().unique().str.contains("^(fin|praet|subst):|^(PRAET|SUBST|praet|subst)$").any()
    if has_tags and foreign <= own:
        return True
    if own <= OWN_PER_FOREIGN * foreign or own <= len(sample) / LETTERS_PER_OWN:
        return False
    # Navajo and Elfdalian have these letters too, but not Polish spelling.
    return bool(re.search(_SPELLING, sample))


def _is_polish(words: Words) -> bool:
    return is_polish(words.rows["form"], pl.Series(words.tag.names))


LANGUAGE = Language(
    code="pl",
    recognises=_is_polish,
    lemma_tail=r"( (być|by|on|ż|że))+$",
    adverbial_cases=(),  # `reduce` tells them by their nouns, as it does in text
    complementisers=COMPLEMENTISERS,
    question_particles=("czy",),
    reflexives=("się",),
    correlates=("to",),
    correlate_head="że",
    marks_like_prepositions=("jako",),
    preposition_variants={"przeciwko": "przeciw"},
    caseless_adjective_case="gen",
    caseless_adjective_cases={"po": "dat"},
    time_nouns=tuple(TIME_NOUNS.split()),
    measure_nouns=tuple(MEASURE_NOUNS.split()),
    vague_pronouns=("to", "co", "nic"),
    genitive_of_negation=True,
    impersonal_reflexive=True,
    subjectless_neuter=True,
    has_bundled_model=True,
    recall_weights={"PZ": 3},  # a question is rare even with the verbs that take one: stwierdzić, czy
    verb_spelling="(ć|[óąe]c|yc|łuc)$|^(trzeba|można|warto|wolno|wiadomo|powinien|brak|żal|szkoda)$",
    aspect_stem=polish_aspect.find_stem,
    derive_partners=polish_aspect.derive_imperfectives,
    list_stems=polish_derivation.list_stems,
    reflexive="się",
    gloss=gloss,
    places=PLACES,
    place_adverbs=tuple(PLACE_ADVERBS.split()),
    places_of_persons=tuple(f"{word}+np(gen)" for word in ("do", "od", "u", "obok", "koło"))
    + ("ku+np(dat)", "przy+np(loc)"),
    pronouns=tuple(PRONOUNS.split()),
)
