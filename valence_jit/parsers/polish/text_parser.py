"""Polish text, as the protocol asks for it."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.corpus import skipped
from valence_jit.corpus.format import Gives
from valence_jit.corpus.skipped import Share
from valence_jit.languages import polish
from valence_jit.parsers import repeats
from valence_jit.parsers.polish import junk, morfeusz, repairs
from valence_jit.parsers.polish.known_words import INITIAL
from valence_jit.parsers.polish.tokens import Tokens
from valence_jit.parsers.protocol import Job, ParsedPart, Parser, Tally
from valence_jit.tables import numbering

MUCH_TEXT = 500_000  # bytes, for which the analyser's own process is worth starting
SAMPLE = 60  # characters of a skipped sentence that a warning shows


def _mark_leaning(paragraphs: pl.DataFrame) -> pl.DataFrame:
    """Paragraphs without Polish letters are judged together, and so is a list with what leads into it."""
    is_plain = ~pl.col("text").str.contains(repairs.POLISH_LETTER)
    leans = (is_plain & is_plain.shift()) | pl.col("text").str.tail(1).is_in(list(":;,")).shift()
    return paragraphs.with_columns(leans=leans.fill_null(False))


def _take_sample(text: Tokens, paragraphs: pl.DataFrame, sentence: int) -> list[Any]:
    """The line on which a sentence starts, and its first words."""
    paragraph = int(text.paragraphs[sentence])
    first = np.searchsorted(text.matches.paragraph, paragraph)
    whole, start, end = text.matches.text[paragraph], 0, 0
    for match in text.matches.spell(np.arange(first, text.places[text.starts[sentence]] + 1)):
        start = whole.index(match, end)
        end = start + len(match)
    return [paragraphs["line"][paragraph] + whole.count("\n", 0, start), " ".join(whole[start:][:SAMPLE].split())]


def _find_shares(text: Tokens, paragraphs: pl.DataFrame, causes: np.ndarray) -> dict[str, Share]:
    """Of the first files that have much junk, and of the two that may have more text in other batches."""
    numbers, names, sizes = numbering.runs(paragraphs["source"])
    source = np.repeat(numbers, sizes)[text.paragraphs]
    words, lost = (np.bincount(source, text.words * weight, len(names)) for weight in (1, causes > 0))
    worst = np.flatnonzero((lost > 0) & (lost >= skipped.MUCH * words))[: skipped.NAMED]
    found = {}
    for number in np.union1d(worst, numbers[[0, -1]]).tolist():
        found[names[number]] = share = Share(int(words[number]), {}, {})
        own = np.flatnonzero((source == number) & (causes > 0))
        for cause in np.unique(causes[own]):
            sentences = own[causes[own] == cause]
            share.lost[junk.NAMES[cause]] = int(text.words[sentences].sum())
            share.samples[junk.NAMES[cause]] = _take_sample(text, paragraphs, sentences[0])
    return found


def _make_keys(text: Tokens, verbs: np.ndarray) -> pl.DataFrame:
    """Capitals and marks make no difference, and nor do the things that are no words."""
    spellings = text.types.str.strip_prefix(INITIAL).str.to_lowercase()
    words = text.find(spellings.str.contains(r"^[\p{L}\d]"))
    hashes = spellings.hash().to_numpy()[text.numbers[words]]
    return repeats.make_keys(hashes, text.count(words), text.paragraphs, text.sentence[verbs])


class TextParser(Parser):
    takes = Gives.PARAGRAPHS

    def is_suitable(self) -> bool:
        language = self.request.language
        return language is None or languages.by_name(language) is polish.LANGUAGE

    def open(self, first: pl.DataFrame, later: Iterator[pl.DataFrame], name: str) -> tuple[str, Iterator[pl.DataFrame]]:
        return polish.LANGUAGE.code, map(_mark_leaning, itertools.chain([first], later))

    def make_job(self, part: pl.DataFrame) -> Job:
        if part["text"].str.len_bytes().sum() > MUCH_TEXT:
            morfeusz.prepare(pl.thread_pool_size())
        from valence_jit.parsers.polish import parsing

        return partial(self._parse, parsing.get_shared(), part)

    def _parse(self, parser: Any, paragraphs: pl.DataFrame, tally: Tally) -> ParsedPart:
        request = self.request
        text, sifted = parser.sift(paragraphs, request)
        causes = sifted.causes
        tally.counts.update({f"sentences {name}": int((causes == cause).sum()) for cause, name in junk.NAMES.items()})
        tally.shares = _find_shares(text, paragraphs, causes)
        rows = parser.parse(text, tally.counts, request, sifted)
        keys = None if request.keep_repeats else _make_keys(text, rows["token"].unique().to_numpy())
        rows = rows.with_columns(language=pl.lit(polish.LANGUAGE.code))
        return ParsedPart(rows, text.sentence, text.words, lambda verbs: text.quoter.quote(paragraphs, verbs), keys)

    def release(self) -> None:
        from valence_jit.parsers.polish import parsing

        parsing.get_shared.cache_clear()
        morfeusz.HELPER.stop()


PARSER = TextParser
