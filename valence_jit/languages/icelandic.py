"""What is Icelandic about trees."""

import re

from valence_jit.languages.language import Language
from valence_jit.languages.words import Words

WORDS_PER_THORN = 100  # at most
_CASES = {"N": "nom", "A": "acc", "D": "dat", "G": "gen"}


def _is_icelandic(words: Words) -> bool:
    """Faroese has ð but no þ, and Old English has no ö."""
    sample = words.rows["form"][:30_000].str.to_lowercase()
    return bool(sample.str.contains("þ").sum() * WORDS_PER_THORN > len(sample) and sample.str.contains("[öáí]").any())


def _read_case(tag: str) -> str:
    """IcePaHC's tags, such as N-D, were set by hand, and its features by a tagger."""
    found = re.search(r"-([NADG])(-\d+)?$", tag)
    return _CASES[found[1]] if found else ""


LANGUAGE = Language(
    code="is",
    recognises=_is_icelandic,
    middle_ending="st",
    case_of_tag=_read_case,
    pronouns=("ég", "þú", "hann", "hún", "það", "sig", "sá", "þessi", "hver", "sem"),
    passive_auxiliaries=("vera", "verða"),
)
