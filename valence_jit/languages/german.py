"""What is German about trees."""

from valence_jit.languages.language import Language
from valence_jit.tables.trees import Words

FUNCTION_WORDS = ("und", "nicht", "mit", "auf", "ein", "sich", "für", "dass", "zu", "ich")
PRONOUNS = "ich du er sie es wir ihr Sie der dieser was wer man etwas nichts alle jemand sich mich dich ihn ihm mir uns"
WORDS_PER_FUNCTION_WORD = 25  # at most


def _is_german(words: Words) -> bool:
    return bool(words.lemma(*FUNCTION_WORDS).sum() * WORDS_PER_FUNCTION_WORD > len(words.head))


LANGUAGE = Language(code="de", recognises=_is_german, joins_particles=True, pronouns=tuple(PRONOUNS.split()))
