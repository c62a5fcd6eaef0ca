"""Polish words of one family, told by their spelling: tęsknić, tęsknota, tęskny."""

import re
import unicodedata

# What is cut off to leave the stem. Each ending that fits gives one.
_ENDINGS = {
    "verb": "owywać ywać iwać ować awać ewać nąć ieć iać ać eć ić yć ść źć ć",
    "noun": "owanie ywanie iwanie awanie ienie ianie nięcie anie enie cie "
    "acja cja ność ość ota ństwo stwo unek ek ba ka a",
    "adjective": "owany iony ony any liwy alny ywny ny ty ły y i",
}
_CONSONANTS = {
    "sz": "s",
    "cz": "k",
    "dz": "d",
    "rz": "r",
    "zj": "d",
    "ż": "z",
    "g": "z",
    "c": "t",
    "ł": "l",
}  # decyzja, decydować; skarga, skarżyć
_CONSONANT = re.compile("|".join(_CONSONANTS))
_LAST_VOWEL = re.compile("[ao](?=[^aeiouy]*$)")  # rozmowa, rozmawiać
_GERUNDS = {"anie": "ać", "ęcie": "ąć", "icie": "ić", "ycie": "yć", "ucie": "uć", "ście": "ść"}  # pytanie, wyjście
SHORTEST = 4  # letters of a stem; shorter ones are shared by strangers


def _level(stem: str) -> str:
    """Without the alternations of sounds."""
    stem = _CONSONANT.sub(lambda found: _CONSONANTS[found[0]], stem.replace("ę", "ą").replace("ą", "u"))
    return _LAST_VOWEL.sub("o", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", stem)))


def list_stems(lemma: str, pos: str) -> set[str]:
    """Two words are relatives if they have one in common. A noun may be a bare stem: powrót, powrócić."""
    endings = [ending for ending in _ENDINGS[pos].split() if lemma.endswith(ending)]
    stems = [lemma.removesuffix(ending) for ending in (endings[:1] if pos == "verb" else endings)]
    if pos == "noun" and not endings:
        stems.append(lemma.rstrip("oe"))
    found = {_level(stem) for stem in stems if len(stem) >= SHORTEST}
    if pos == "verb":
        return found | ({lemma} if endings else {_level(lemma)})  # pomóc, pomoc
    return found | {lemma.removesuffix(ending) + own for ending, own in _GERUNDS.items() if lemma.endswith(ending)}
