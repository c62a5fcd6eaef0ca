"""From the files of a corpus to batches of parses, whatever their formats."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from valence_jit import files
from valence_jit.errors import one_of
from valence_jit.formats import conllu, dependencies, tei, text

if TYPE_CHECKING:
    from valence_jit.polish.parser import Parser

FORMATS = ("text", "tei", "conllu")
BATCH = 2_000_000  # characters parsed at a time
SCHEMA = pl.Schema(
    {
        "clause": pl.String,
        "verb": pl.String,
        "form": pl.String,
        "negated": pl.Int8,
        "phrases": pl.String,
        "weight": pl.Float64,
        "words": pl.UInt32,
        "language": pl.String,
    }
)


def recognise(content: str) -> str:
    start = content[:100_000].lstrip()
    if re.match(r"<(\?xml|!DOCTYPE|!--|(\w+:)?(TEI|teiCorpus|text|body)\b)", start):
        return "tei"
    return "conllu" if re.search(r"^\d+(\t[^\t\n]*){7}", start, re.MULTILINE) else "text"


def is_polish(sample: str) -> bool:
    """No other language has so many of these letters."""
    sample = sample[:200_000]
    return sum(map(sample.count, "łżęąś")) > len(sample) / 150


class Corpus:
    """Reads files one after another. `counts` says what was read and skipped so far."""

    def __init__(
        self, source: str | None = None, lines: bool = False, strict: bool = False, optional_obliques: bool = False
    ) -> None:
        one_of("--from", source, None, *FORMATS)
        self.source, self.lines, self.strict, self.optional = source, lines, strict, optional_obliques
        self.counts: Counter[str] = Counter()

    @cached_property
    def _parser(self) -> "Parser":
        from valence_jit.polish.parser import Parser

        return Parser(self.counts)

    def _raw(self, content: str) -> Iterator[pl.DataFrame]:
        if self.lines:
            paragraphs = pl.Series(content.removesuffix("\n").split("\n") if content else [], dtype=pl.String)
        else:
            paragraphs = text.paragraphs(content)
        for _, batch in paragraphs.to_frame().group_by(
            paragraphs.str.len_chars().cum_sum().alias("batch") // BATCH, maintain_order=True
        ):
            yield self._parser.parse(batch.to_series(), self.lines).with_columns(language=pl.lit("pl"))

    def _trees(self, content: str, name: str) -> Iterator[pl.DataFrame]:
        polish = is_polish(" ".join(re.findall(r"^\d+\t([^\t]*)", content[:2_000_000], re.MULTILINE)))
        cased = bool(re.search(r"\tNOUN\t[^\t]*\t[^\t]*Case=", content))  # English has case on pronouns alone
        rows = []
        for sentence in conllu.sentences(content, name, self.strict):
            size = dependencies.length(sentence.words)
            self.counts.update(sentences=1, words=size, malformed=not sentence.words)
            found = dependencies.readings(sentence.words, polish, cased, self.optional, self.counts)
            for number, (verb, form, negated, options) in enumerate(found, 1):
                clause, language = f"s{self.counts['sentences']}.{number}", "pl" if polish else "other"
                rows += [(clause, verb.lemma, form, int(negated), phrases, 1.0, size, language) for phrases in options]
        yield pl.DataFrame(rows, SCHEMA, orient="row")

    def batches(self, paths: files.Source | Sequence[files.Source]) -> Iterator[pl.DataFrame]:
        """Tables of parses, each with whole clauses. There is always at least one."""
        from tqdm import tqdm

        with tqdm(unit=" words", unit_scale=True, leave=False, disable=None) as bar:
            for path in files.sources(paths):
                content, name = files.read_text(path), files.label(path)
                source = self.source or recognise(content)
                if source == "conllu":
                    found = self._trees(content, name)
                else:
                    found = self._raw(tei.plain(content, name) if source == "tei" else content)
                for batch in found:
                    bar.update(self.counts["words"] - bar.n)
                    yield batch.select(SCHEMA.names()).cast(SCHEMA)
        yield SCHEMA.to_frame()

    def summary(self) -> str:
        counts = self.counts
        skipped = [
            f"{count:,} {why}" for why, count in counts.items() if count and why not in ("sentences", "words", "parsed")
        ]
        read = f"{counts['words']:,} words in {counts['sentences']:,} sentences; {counts['parsed']:,} clauses parsed"
        return read + ("; skipped: " + ", ".join(skipped) if skipped else "")
