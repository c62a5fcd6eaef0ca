"""What the start of a treebank shows about its language, and about the way in which it was annotated."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from valence_jit.tables.frames import SUBJECT

OBJECT = "np(acc)"


class Habits(NamedTuple):
    """`conventions.py` finds them, and has an example of each."""

    is_cased: bool  # most nouns have a case; English has it on pronouns alone
    agent: str = SUBJECT  # the commonest label of a subject beside an object: np(erg) in Basque
    subject: str = SUBJECT  # and of any other subject
    object: str = OBJECT
    deponent_endings: tuple[str, ...] = ()  # of lemmas whose passive forms are active in sense
    joins_particles: bool = False  # a verb and its particle are one lemma wherever they are written together
    has_total_objects: bool = False  # its accusative looks like a genitive or a nominative, and is tagged so
    object_marker: str | None = None  # the adposition that a direct object may have
    dative_marker: str | None = None  # and that of an indirect one
    long_prepositions: Mapping[str, str] = MappingProxyType({})  # the plain form of each
