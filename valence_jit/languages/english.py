"""What is English about trees."""

from valence_jit.languages.language import Language
from valence_jit.tables.trees import Words

FUNCTION_WORDS = ("the", "and", "of", "that", "with")
PRONOUNS = """
I you he she it we they this that what which who one something anything nothing everything someone anyone myself
yourself himself herself itself ourselves themselves
"""
PARTICLES = "away back up down out off in on over around forth apart aside"
WORDS_PER_FUNCTION_WORD = 25  # at most


def _is_english(words: Words) -> bool:
    return bool(words.lemma(*FUNCTION_WORDS).sum() * WORDS_PER_FUNCTION_WORD > len(words.head))


LANGUAGE = Language(
    code="en",
    recognises=_is_english,
    particles=tuple(PARTICLES.split()),
    gerund_prepositions=("about", "against", "at", "for", "from", "in", "into", "of", "on", "to", "upon", "with"),
    has_no_dative=True,
    silent_complementiser="that",
    pronouns=tuple(PRONOUNS.split()),
)
