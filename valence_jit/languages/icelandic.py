"""What is Icelandic about trees."""

import re

from valence_jit.languages.language import Language
from valence_jit.tables.trees import Words

WORDS_PER_THORN = 100  # at most
PARTICLES = "saman sundur áfram aftur burt brott undan heim ofan"
PREPOSITION_VARIANTS = {
    "meður": "með",
    "mót": "móti",
    **dict.fromkeys(["á_mót", "í_mót", "í_móti"], "á_móti"),
    "í_gegnum": "gegnum",
    **dict.fromkeys(["millum", "á_milli", "í_milli", "á_millum", "í_millum"], "milli"),
}
_CASES = {"N": "Nom", "A": "Acc", "D": "Dat", "G": "Gen"}
# The tag of a verb is its kind, such as VB or MD for a modal, and then its form.
_FORMS = {
    "Inf": "VB|BE|DO|HV|MD|RD",
    "Fin": "(VB|BE|DO|HV|MD|RD)([PD][IS]|I)",
    "Part": "(VB|BE|DO|HV|MD|RD|[VBDHR]A)N(-[NADG])?",
}


def _is_icelandic(words: Words) -> bool:
    """Faroese has ð but no þ, and Old English has no ö."""
    sample = words.rows["form"][:30_000].str.to_lowercase()
    return bool(sample.str.contains("þ").sum() * WORDS_PER_THORN > len(sample) and sample.str.contains("[öáí]").any())


def _read_tag(tag: str) -> dict[str, str]:
    """IcePaHC's tags, such as N-D, were set by hand, and its features by a tagger."""
    features = {}
    for form, pattern in _FORMS.items():
        if re.fullmatch(pattern, tag):
            features["VerbForm"] = form
    if found := re.search(r"-([NADG])(-\d+)?$", tag):
        features["Case"] = _CASES[found[1]]
    if tag.startswith(("WPRO", "WADV", "WADJ", "WD")):
        features["PronType"] = "Int"
    return features


LANGUAGE = Language(
    code="is",
    recognises=_is_icelandic,
    middle_ending="st",
    features_of_tag=_read_tag,
    adverbial_cases=("Nom", "Acc", "Dat", "Gen"),  # an object is `obj` in any case
    lone_nominative_is_subject=True,
    prepositional_nouns=("mót", "móti"),
    pronominal_adverbs=("þar", "hér", "hvar"),
    preposition_variants=PREPOSITION_VARIANTS,
    particles=tuple(PARTICLES.split()),
    pronouns=("ég", "þú", "hann", "hún", "það", "sig", "sá", "þessi", "hver", "sem"),
    passive_auxiliaries=("vera", "verða"),
)
