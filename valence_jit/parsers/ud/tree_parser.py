"""Dependency trees, as the protocol asks for them."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial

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
Read = Callable[[], Words]


def quote(words: Words, verbs: np.ndarray) -> pl.DataFrame:
    """`line word sentence at`."""
    sentence, at = words.sentences.gather(words.sentence[verbs]), pl.Series(words.bounds[0][verbs]).replace(-1, None)
    return words.rows[verbs].select("line", word="form", sentence=sentence, at=at)


def _quote_treebank(words: Words, name: str, verbs: np.ndarray) -> pl.DataFrame:
    return quote(words, verbs).with_columns(source=pl.lit(name)).hstack(words.describe()[words.sentence[verbs]])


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

    def open(self, first: Read, later: Iterator[Read], name: str) -> tuple[str | None, Iterator[Job]]:
        """The first part of a file shows its language, and its treebank's habits."""
        sample, asked = first(), self.request.language
        language = languages.by_name(asked) if asked else languages.recognise(sample)
        parse = partial(self._parse, name, language, conventions.find_habits(sample, language))
        jobs = (partial(parse, read) for read in itertools.chain([lambda: sample], later))
        if not sample.rows.height:
            return None, jobs
        is_untold = language is languages.OTHER and sample.rows.height < FEWEST_TELLING
        return UNTOLD if is_untold else language.code, jobs

    def make_job(self, part: Job) -> Job:
        return part

    def _parse(self, name: str, language: Language, habits: Habits, read: Read, tally: Tally) -> ParsedPart:
        words = read()
        tally.faults = [f"{name}, line {number}: {cause}" for number, cause in words.faults]
        rows = read_trees(words, language, habits, self.request, tally)
        return ParsedPart(rows, words.sentence, words.lengths, partial(_quote_treebank, words, name))


PARSER = TreeParser
