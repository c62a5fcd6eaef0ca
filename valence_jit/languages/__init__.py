"""The registry of languages. Each is a file here that declares its LANGUAGE; see `language.py`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib import import_module

import polars as pl

from valence_jit.languages import polish
from valence_jit.languages.language import Language
from valence_jit.tables import governors
from valence_jit.tables.trees import Words

# In the order in which they are tried on trees.
NAMES = [
    "polish",
    "icelandic",
    "english",
    "german",
]
SAMPLE = 200  # verbs
KNOWN: list[Language] = [import_module(f"{__name__}.{name}").LANGUAGE for name in NAMES]
OTHER = Language("other", recognises=lambda words: True, is_described=False)


def by_code(code: str) -> Language:
    return next((language for language in KNOWN if language.code == code), OTHER)


def by_name(name: str) -> Language:
    """The language that a user names, as pl or as Polish. One that has no record keeps the name as its code."""
    name = name.lower()
    known = dict(zip(NAMES, KNOWN, strict=True)) | {language.code: language for language in KNOWN}
    return known.get(name) or replace(OTHER, code=name)


def recognise(words: Words) -> Language:
    return next(language for language in [*KNOWN, OTHER] if language.recognises(words))


def aspect_stem(verb: str) -> str:
    """A table of counts does not name its language, so each may claim a verb. An unclaimed one stays whole."""
    return next((stem for language in KNOWN if (stem := language.aspect_stem(verb))), verb)


def pair_partners(verbs: Iterable[str]) -> list[tuple[str, str]]:
    """The regular aspect pairs among some verbs, both ways round."""
    known = set(verbs)
    derived = ((verb, each) for language in KNOWN for verb in known for each in language.derive_partners(verb) & known)
    return sorted({turned for pair in derived for turned in (pair, pair[::-1])})


def guess_from_verbs(verbs: Sequence[str]) -> Language:
    """The language of a dictionary: one in which most of its verbs are spelled. Without verbs, letters must tell."""
    sample = verbs[:: len(verbs) // SAMPLE + 1]
    if sample and all(key.endswith(")") for key in sample):
        lemmas = pl.Series([governors.split_key(key)[0] for key in sample])
        return polish.LANGUAGE if polish.is_polish(lemmas, lemmas.clear()) else OTHER
    sample = [key for key in sample if not key.endswith(")")]
    for language in KNOWN:
        spelled = [verb for verb in sample if language.verb_spelling and re.search(language.verb_spelling, verb)]
        if 2 * len(spelled) > len(sample):
            return language
    return OTHER


def pair_relatives(keys: Iterable[str], language: Language) -> pl.DataFrame:
    """`verb relative`: the pairs of some governors that are of one family and of different parts of speech."""
    split = ((key, *governors.split_key(key)) for key in keys)
    stems = [(key, pos, stem) for key, lemma, pos in split for stem in language.list_stems(lemma, pos)]
    rows = pl.DataFrame(stems, dict.fromkeys(["verb", "pos", "stem"], pl.String), orient="row")
    pairs = rows.join(rows, on="stem").filter(pl.col("pos") != pl.col("pos_right"))
    return pairs.select("verb", relative="verb_right").unique().sort("verb", "relative")
