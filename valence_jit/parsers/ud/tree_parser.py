"""Dependency trees, as the protocol asks for them."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.corpus.format import Gives
from valence_jit.languages.language import Language
from valence_jit.parsers.protocol import UNTOLD, Job, ParsedPart, Parser, Request, Tally
from valence_jit.parsers.ud import conventions, dependencies, mending
from valence_jit.parsers.ud.habits import Habits
from valence_jit.tables import governors
from valence_jit.tables.trees import Words

FEWEST_TELLING = 200  # words; with fewer, a language that has a record may go unrecognised
SMALL = 20_000  # words of a file
TOGETHER = 200_000  # words of small files
Read = Callable[[], Words]


def quote(words: Words, verbs: np.ndarray) -> pl.DataFrame:
    """`line word sentence at`."""
    sentence, at = words.sentences.gather(words.sentence[verbs]), pl.Series(words.bounds[0][verbs]).replace(-1, None)
    return words.rows[verbs].select("line", word="form", sentence=sentence, at=at)


class _SmallFile(NamedTuple):
    name: str
    language: Language
    words: Words


def _quote_treebank(words: Words, sources: pl.Series, verbs: np.ndarray) -> pl.DataFrame:
    """`sources` has the file of each sentence."""
    return quote(words, verbs).hstack(words.describe().with_columns(source=sources)[words.sentence[verbs]])


def read_trees(words: Words, language: Language, habits: Habits, request: Request, tally: Tally) -> pl.DataFrame:
    """The rows of a `ParsedPart`."""
    words = conventions.apply(mending.mend(words, language), habits)
    rows = dependencies.readings(words, language, habits, request.optional_obliques, tally.counts, request.evidence)
    if request.has_nominals:
        others = dependencies.nominal_readings(words, language, habits, request.optional_obliques, request.evidence)
        rows = pl.concat([rows.with_columns(pos=pl.lit(governors.VERB)), others], how="diagonal_relaxed")
        rows = rows.sort("token", maintain_order=True)
    return rows.with_columns(language=pl.lit(language.code))


class TreeParser(Parser):
    takes = Gives.TREES

    def open(self, first: Read, later: Iterator[Read], name: str) -> tuple[str | None, Iterator[Job | _SmallFile]]:
        """The first part of a file shows its language, and its treebank's habits."""
        sample, asked = first(), self.request.language
        language = languages.by_name(asked) if asked else languages.recognise(sample)
        is_untold = language is languages.OTHER and sample.rows.height < FEWEST_TELLING
        code = UNTOLD if is_untold else language.code
        return code, self._list_jobs(_SmallFile(name, language, sample), later)

    def _list_jobs(self, start: _SmallFile, later: Iterator[Read]) -> Iterator[Job | _SmallFile]:
        name, language, sample = start
        second = list(itertools.islice(later, 1))
        if sample.rows.height < SMALL and not second:
            yield start
            return
        habits = conventions.find_habits(sample, language)
        for read in itertools.chain([lambda: sample], second, later):
            yield partial(self._parse, [(name, read)], language, habits)

    def gather(self, parts: Iterator[Job | _SmallFile]) -> Iterator[Job]:
        """Small files are read as one treebank. The rules take a while even on few words, and habits show better."""
        held: list[_SmallFile] = []
        size = 0
        for part in itertools.chain(parts, [None]):
            if held and (not isinstance(part, _SmallFile) or part.language != held[0].language or size > TOGETHER):
                yield partial(
                    self._parse, [(each.name, lambda each=each: each.words) for each in held], held[0].language, None
                )
                held, size = [], 0
            if isinstance(part, _SmallFile):
                held.append(part)
                size += part.words.rows.height
            elif part:
                yield part

    def make_job(self, part: Job) -> Job:
        return part

    def _parse(
        self, parts: list[tuple[str, Any]], language: Language, habits: Habits | None, tally: Tally
    ) -> ParsedPart:
        """Each part has the name of its file, and a function that reads it."""
        names, read = [name for name, _ in parts], [read() for _, read in parts]
        for name, own in zip(names, read, strict=True):
            tally.faults += [f"{name}, line {number}: {cause}" for number, cause in own.faults]
        words = Words.join(read)
        rows = read_trees(words, language, habits or conventions.find_habits(words, language), self.request, tally)
        sources = pl.Series(names).gather(np.repeat(np.arange(len(read)), [len(own.texts) for own in read]))
        return ParsedPart(rows, words.sentence, words.lengths, partial(_quote_treebank, words, sources))


PARSER = TreeParser
