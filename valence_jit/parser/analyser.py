"""What word forms can be, by Morfeusz: with older spellings modernised and words of several segments made whole.

Words go in as a table of `id` and `word`. Out comes a row for each interpretation, a word's own in Morfeusz's order:
its `id`, `lemma` and `tag`; `unusual` if it is labelled archaic, rare or dialectal; and for a word of several segments,
the first one as `stem` and the `trait` that the rest add.
"""

import re
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.parser.words import WORDS

_RESPELLINGS = [(re.compile(old), new) for old, new in WORDS["respelling"].items()]
_ACCENTS = 2  # the first respellings, which the later ones build on
_UNUSUAL = re.compile(r"daw\.|przest\.|arch\.|rzad\.|gwar\.|reg\.|indyw\.|środ\.|niepopr\.")
_LOCK = threading.Lock()  # the analyser is for one thread at a time

_id, _word, _tag, _trait = pl.col("id"), pl.col("word"), pl.col("tag"), pl.col("trait")


@cache
def _morfeusz() -> tuple[Any, Any]:
    """The package, and the one analyser: each instance leaks its memory."""
    try:
        import morfeusz2
    except ImportError:
        raise InputError("parsing Polish text needs morfeusz2, which is not installed; give CoNLL-U instead") from None
    return morfeusz2, morfeusz2.Morfeusz(praet="composite", aggl="permissive", generate=False)._morfeusz_obj


@cache
def _tags() -> pl.Series:
    names = _morfeusz()[1].getIdResolver()
    return pl.Series([names.getTag(number) for number in range(names.getTagsCount())])


@cache
def _unusual(number: int) -> bool:
    labels = _morfeusz()[1].getIdResolver().getLabels(number)
    return bool(labels) and all(_UNUSUAL.search(label) for label in labels)


def _numbered(words: Sequence[str]) -> pl.DataFrame:
    return pl.DataFrame({"id": range(len(words)), "word": words})


def _segments(words: pl.Series) -> tuple[np.ndarray, Callable[..., list[Any]]]:
    """How many segments each word's graph has, and a function that gives one field of all of them or of some.

    Morfeusz's Python wrapper takes longer than the analysis, so this goes under it.
    """
    with _LOCK:
        package, analyser = _morfeusz()
        core, graph = package._morfeusz2, package.InterpsList()
        analyse, size, pop = core._Morfeusz_analyse, core.InterpsList_size, core.InterpsList_pop
        handle, found = analyser.this, graph.this
        ends = np.array([analyse(handle, word, found) or size(found) for word in words.to_list()], np.int64)
        segments = np.fromiter((pop(found).this for _ in range(size(found))), object)[::-1]

    def field(name: str, wanted: np.ndarray | slice = slice(None)) -> list[Any]:
        return list(map(getattr(core, f"MorphInterpretation_{name}_get"), segments[wanted]))

    return np.diff(ends, prepend=0), field


def _known(words: pl.DataFrame) -> pl.DataFrame:
    """The interpretations of words as they are spelled. One as a whole comes before one by the first segment."""
    words = words.sort("word")  # the analyser's automaton then stays in the cache
    sizes, field = _segments(words["word"])
    start, end, tag = (np.array(field(name), np.int64) for name in ("startNode", "endNode", "tagId"))
    owner, ends = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes)
    tags, unusual = _tags().gather(tag), np.array(list(map(_unusual, field("labelsId"))), bool)

    def some(segments: np.ndarray) -> np.ndarray:
        return np.bincount(owner[segments], minlength=len(sizes))[owner] > 0

    def rows(wanted: np.ndarray, stem: pl.Series, trait: pl.Series) -> pl.DataFrame:
        lemma = pl.Series([text.partition(":")[0] or ":" for text in field("_lemma", wanted)], dtype=pl.String)
        columns = words["id"].to_numpy()[owner[wanted]], lemma, tags.gather(wanted), unusual[wanted], stem, trait
        return pl.DataFrame(dict(zip(("id", "lemma", "tag", "unusual", "stem", "trait"), columns, strict=True)))

    first = start == start[(ends - sizes)[owner]]  # a word's nodes may be numbered on from the word before
    last, real = end == end[ends[owner] - 1], tag != 0
    whole, hyphenated = real & first & last, words["word"].str.contains("-", literal=True).to_numpy()[owner]
    plain, split = np.flatnonzero(whole), ~some(whole & ~unusual) & some(~last)
    stems = np.flatnonzero(split & real & first & ~last & ~hyphenated)
    added = [some(~first & tags.str.starts_with(name).to_numpy())[stems] for name in ("aglt", "ppron3")]
    traits = pl.Series(["ending", "contracted", ""]).gather(np.select(added, [0, 1], 2))
    nothing = pl.Series([""]).new_from_index(0, len(plain))
    written = pl.Series([text.lower() for text in field("_orth", stems)], dtype=pl.String)
    found = [rows(plain, nothing, nothing), rows(stems, written, traits)]
    if len(joined := np.unique(owner[split & hyphenated & ~some(whole)])):  # biało-czerwony inflects at its end
        found.append(_known(words[joined].with_columns(_word.str.replace(".*-", "")).filter(_word.str.len_chars() > 3)))
    return pl.concat(found)


def among(rows: pl.DataFrame) -> pl.Expr:
    return _id.is_in(rows["id"].implode())


def _respelled(words: pl.DataFrame) -> pl.DataFrame:
    """The interpretations of each word's first respelling that has any."""
    spellings = dict(words.iter_rows())
    tried: list[tuple[int, str]] = []
    for number, (old, new) in enumerate(_RESPELLINGS):
        changed = {key: old.sub(new, word) for key, word in spellings.items() if old.search(word)}
        tried += changed.items()
        spellings |= changed if number < _ACCENTS else {}
    tries = pl.DataFrame(tried, words.schema, orient="row")
    found = _known(tries.with_columns(id=pl.int_range(pl.len())))
    found = found.with_columns(tries[found["id"]], attempt=_id).filter(
        pl.col("attempt") == pl.min("attempt").over("id")
    )
    stem = pl.when(pl.col("stem") == "").then(_word.str.to_lowercase()).otherwise("stem")
    return found.with_columns(stem=stem).drop("word", "attempt")


def interpretations(words: pl.DataFrame) -> pl.DataFrame:
    """Every interpretation of each word; none if it stays unknown in every spelling."""
    found = _known(words)
    # dobrem is a noun today, and was also the adjective dobrym
    dated = words.filter(_word.str.ends_with("em"), among(found))
    older = _known(dated.with_columns(_word.str.replace("[ij]em$", "im").str.replace("em$", "ym")))
    older = older.filter(_tag.str.contains("^(adj:|ppas|pact|ppron3)"))
    found = pl.concat([found.filter((_trait == "") | ~among(older)), older])

    doubtful = words.filter(~among(found.filter(_trait != "ending")))
    respelled = _respelled(doubtful)
    joined = doubtful.filter(~among(respelled), _word.str.contains("^(?i)nie.."))  # niema, niewiedział
    negated = _known(joined.with_columns(_word.str.slice(3))).with_columns(trait=pl.lit("negated"))
    negated = negated.filter(_tag.str.contains("^(fin|praet|inf|bedzie|pred|pcon)"))
    return pl.concat([found.filter(~among(respelled)), respelled, negated])


@cache
def _models() -> pl.DataFrame:
    endings, words = zip(*WORDS["guesses"].items(), strict=True)
    found = _known(_numbered(words))
    return found.select("tag", ending=pl.Series(endings).gather(found["id"]))


def guesses(words: pl.DataFrame) -> pl.DataFrame:
    """For unknown words, the interpretations of words that end like them. A guessed verb has no lemma."""
    lower = _word.str.to_lowercase()
    endings = [lower.str.tail(length) for length in (4, 3, 2, 1)]
    ending = pl.coalesce(pl.when(each.is_in(list(WORDS["guesses"]))).then(each) for each in endings)
    found = words.with_columns(ending=ending).join(_models(), on="ending", maintain_order="left_right")
    capital, nominal = _word != lower, _tag.str.contains("^(subst|adj)")
    names = found.filter(capital, nominal).with_columns(_tag.str.replace("^[^:]*:?", "subst:"))
    found = pl.concat([names, found.filter(~capital | _tag.str.starts_with("adj"))])
    found = found.select(_id, lemma=pl.when(nominal).then(_word).otherwise(pl.lit("")), tag=_tag, unusual=False)
    nouns = words.select(_id, lemma=_word, tag=pl.lit("subst"), unusual=among(found))
    return pl.concat([found, nouns]).with_columns(stem=pl.lit(""), trait=pl.lit(""))


def is_foreign(sample: str) -> bool:
    """Whether the analyser knows too few of a text's longer words, even for Polish typed without its diacritics."""
    words = list(dict.fromkeys(re.findall(r"\b[^\W\d_]{4,30}\b", sample[:5000].lower())))[:80]
    return len(words) >= 5 and _known(_numbered(words))["id"].n_unique() < 0.35 * len(words)
