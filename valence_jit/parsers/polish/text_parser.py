"""Polish text, as the protocol asks for it."""

import itertools
import logging
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import polars as pl

from valence_jit import languages
from valence_jit.corpus.format import Gives
from valence_jit.languages import polish
from valence_jit.parsers.polish import analyser, morfeusz, tokens
from valence_jit.parsers.protocol import ForeignText, Job, ParsedPart, Parser, Tally

log = logging.getLogger(__name__)

FEWEST_LETTERS = 80  # of a text in which a lack of Polish ones means something
SAMPLED_PARAGRAPHS = 300  # from which a file's language is told
SAMPLED_CHARACTERS = 5000  # of each
MUCH_TEXT = 500_000  # bytes, for which the analyser's own process is worth starting


class TextParser(Parser):
    takes = Gives.PARAGRAPHS

    def knows(self, language: str | None) -> bool:
        return language is None or languages.by_name(language) is polish.LANGUAGE

    def open(self, first: pl.DataFrame, later: Iterator[pl.DataFrame], name: str) -> tuple[str, Iterator[pl.DataFrame]]:
        sample = first["text"][:SAMPLED_PARAGRAPHS].str.slice(0, SAMPLED_CHARACTERS).str.join(" ").item()
        is_insisted_on = self.request.source or self.request.language
        if not is_insisted_on and analyser.is_foreign(sample):
            raise ForeignText(f"{name}: this is not Polish; parse it into CoNLL-U first, or insist with --language=pl")
        has_diacritics = re.search("(?i)[ąćęłńóśźż]", sample)
        if not has_diacritics and len(re.findall("[a-zA-Z]", sample)) >= FEWEST_LETTERS:
            log.warning(f"warning: {name}: the Polish letters seem to be missing, so many words will be misread")
        return polish.LANGUAGE.code, itertools.chain([first], later)

    def make_job(self, part: pl.DataFrame) -> Job:
        if part["text"].str.len_bytes().sum() > MUCH_TEXT:
            morfeusz.prepare(pl.thread_pool_size())
        from valence_jit.parsers.polish import parsing

        return partial(self._parse, parsing.get_shared(), part)

    def _parse(self, parser: Any, paragraphs: pl.DataFrame, tally: Tally) -> ParsedPart:
        text = tokens.tokenise(paragraphs["text"], self.request.lines)
        rows = parser.parse(text, tally.counts, self.request.heads, with_spans=self.request.evidence)
        rows = rows.with_columns(language=pl.lit(polish.LANGUAGE.code))
        return ParsedPart(rows, text.sentence, text.words, partial(text.evidence, paragraphs))

    def release(self) -> None:
        from valence_jit.parsers.polish import parsing

        parsing.get_shared.cache_clear()
        morfeusz.HELPER.stop()


PARSER = TextParser
