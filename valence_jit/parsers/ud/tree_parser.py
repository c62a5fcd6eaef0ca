"""Dependency trees, as the protocol asks for them."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.corpus.format import Gives
from valence_jit.languages.language import Language
from valence_jit.parsers.protocol import UNTOLD, Job, ParsedPart, Parser, Tally
from valence_jit.parsers.ud import dependencies, labels
from valence_jit.tables import governors
from valence_jit.tables.trees import Words

FEWEST_TELLING = 200  # words; with fewer, a language that has a record may go unrecognised
Read = Callable[[], Words]


def _quote_trees(words: Words, name: str, verbs: np.ndarray) -> pl.DataFrame:
    starts, _ = words.bounds
    return (
        words.rows[verbs]
        .select(
            "line",
            word="form",
            source=pl.lit(name),
            sentence=words.sentences.gather(words.sentence[verbs]),
            at=pl.Series(starts[verbs]).replace(-1, None),
        )
        .hstack(words.describe()[words.sentence[verbs]])
    )


class TreeParser(Parser):
    takes = Gives.TREES

    def open(self, first: Read, later: Iterator[Read], name: str) -> tuple[str | None, Iterator[Job]]:
        """The first part of a file shows its language, and its treebank's habits."""
        sample, asked = first(), self.request.language
        language = languages.by_name(asked) if asked else languages.recognise(sample)
        parse = partial(self._parse, name, language, labels.find_habits(sample, language))
        jobs = (partial(parse, read) for read in itertools.chain([lambda: sample], later))
        if not sample.rows.height:
            return None, jobs
        is_untold = language is languages.OTHER and sample.rows.height < FEWEST_TELLING
        return UNTOLD if is_untold else language.code, jobs

    def make_job(self, part: Job) -> Job:
        return part

    def _parse(self, name: str, language: Language, habits: labels.Habits, read: Read, tally: Tally) -> ParsedPart:
        words, request = read(), self.request
        tally.faults = [f"{name}, line {number}: {cause}" for number, cause in words.faults]
        rows = dependencies.readings(words, language, habits, request.optional_obliques, tally.counts, request.evidence)
        if request.has_nominals:
            others = dependencies.nominal_readings(words, language, habits, request.optional_obliques, request.evidence)
            rows = pl.concat([rows.with_columns(pos=pl.lit(governors.VERB)), others], how="diagonal_relaxed")
            rows = rows.sort("token", maintain_order=True)
        rows = rows.with_columns(language=pl.lit(language.code))
        return ParsedPart(rows, words.sentence, words.lengths, partial(_quote_trees, words, name))


PARSER = TreeParser
