"""From the files of a corpus to batches of parses, whatever their formats."""

import itertools
import logging
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import polars as pl

from valence_jit import files, numbering, table, workers
from valence_jit.errors import InputError, one_of
from valence_jit.formats import conllu, dependencies, swigra, tei, text
from valence_jit.polish import analyser, tokens

log = logging.getLogger(__name__)

FORMATS = ("text", "tei", "conllu", "swigra")
BATCH = 2_500_000  # bytes of text parsed at a time
NAMED = 20  # malformed sentences that get a line of their own
_TYPES = {
    "clause": pl.Int64,
    "verb": pl.String,
    "form": pl.String,
    "negated": pl.Int8,
    "phrases": pl.String,
    "weight": pl.Float64,
    "words": pl.Int64,
    "language": pl.String,
}
_EVIDENCE = {"source": pl.String, "line": pl.Int64, "word": pl.String, "sentence": pl.String}


@dataclass
class Batch:
    """The work of one thread. A clause is a number here: its sentence's in the high 32 bits, its own in the low."""

    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)
    rows: pl.DataFrame = field(default_factory=pl.DataFrame)


Job = Callable[[Batch], pl.DataFrame]


def recognise(start: bytes) -> str:
    start = start[:100_000].lstrip()
    if re.match(rb"<(\?xml|!DOCTYPE|!--|(\w+:)?(TEI|teiCorpus|text|body|forest)\b)", start):
        return "swigra" if re.search(rb"<forest\b", start) else "tei"
    return "conllu" if re.search(rb"^\d+(\t[^\t\n]*){7}|^# sent_id", start, re.MULTILINE) else "text"


def opened(path: files.Source, encoding: str | None = None) -> tuple[str, Iterator[bytes]]:
    """The format of a file, and its blocks."""
    blocks = files.blocks(path, encoding)
    first = list(itertools.islice(blocks, 1))
    return recognise(b"".join(first)), itertools.chain(first, blocks)


def named(rows: pl.DataFrame) -> pl.DataFrame:
    """Clause numbers as names: `s12.3` is the third clause of the twelfth sentence."""
    starts = numbering.starts(numbers := rows["clause"].to_numpy())
    sentence, clause = (pl.Series(part).cast(pl.String) for part in np.divmod(numbers[starts[:-1]], 1 << 32))
    return rows.with_columns(
        clause=("s" + sentence + "." + clause).gather(np.repeat(np.arange(len(clause)), np.diff(starts)))
    )


def _placed(
    rows: pl.DataFrame,
    sentences: np.ndarray,
    lengths: np.ndarray,
    evidence: Callable[[np.ndarray], pl.DataFrame] | None,
    batch: Batch,
) -> pl.DataFrame:
    """Give readings their clauses, by `token`. `sentences` has each token's, and `lengths` each sentence's words."""
    batch.counts.update(sentences=len(lengths), words=int(lengths.sum()))
    starts = numbering.starts(places := rows["token"].to_numpy())
    verbs, clause = places[starts[:-1]], np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    sentence = sentences[verbs].astype(np.int64)
    numbers = (sentence + 1 << 32) + np.arange(len(verbs)) - np.searchsorted(sentence, sentence) + 1
    rows = rows.with_columns(clause=numbers[clause], words=lengths[sentence][clause])
    if evidence and len(verbs):
        rows = rows.hstack(evidence(verbs).with_columns(table.inert(pl.col("source", "word", "sentence")))[clause])
    return rows


@dataclass
class Corpus:
    """Reads files one after another. `counts` says what was read and skipped so far."""

    source: str | None = None
    encoding: str | None = None
    lines: bool = False
    strict: bool = False
    optional_obliques: bool = False
    evidence: bool = False
    heads: Collection[str] | None = None  # the only head lemmas that will be needed, if not all
    whole: bool = True  # the files will be all of the corpus, so it is an error if none is Polish
    counts: Counter[str] = field(default_factory=Counter, init=False)
    languages: set[str] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        one_of("--from", self.source, None, *FORMATS)

    def _raw(self, paragraphs: pl.DataFrame) -> Job:
        from valence_jit.polish import parser

        shared = parser.shared()

        def job(batch: Batch) -> pl.DataFrame:
            found = tokens.tokenise(paragraphs["text"], self.lines)
            rows = shared.parse(found, batch.counts, self.heads).with_columns(language=pl.lit("pl"))
            evidence = partial(found.evidence, paragraphs) if self.evidence else None
            return _placed(rows, found.sentence, found.words, evidence, batch)

        return job

    def _trees(self, blocks: Iterable[bytes], name: str) -> Iterator[Job]:
        def job(data: bytes, line: int, language: dependencies.Language, batch: Batch) -> pl.DataFrame:
            words = conllu.read(data, name, line)
            batch.faults = [f"{name}, line {number}: {cause}" for number, cause in words.faults]
            rows = dependencies.readings(words, language, self.optional_obliques, batch.counts)
            rows = rows.with_columns(language=pl.lit("pl" if language.polish else "other"))

            def evidence(verbs: np.ndarray) -> pl.DataFrame:
                return words.rows[verbs].select(
                    "line", word="form", source=pl.lit(name), sentence=words.sentences.gather(words.sentence[verbs])
                )

            return _placed(rows, words.sentence, words.lengths, evidence if self.evidence else None, batch)

        language = None
        for data, line in conllu.whole_sentences(blocks):
            language = language or dependencies.Language.of(
                conllu.read(data[: data.find(b"\n\n", 200_000) + 1 or None], name)
            )
            self.languages.add("pl" if language.polish else "other")
            yield partial(job, data, line, language)

    def _forests(self, blocks: Iterable[bytes], name: str) -> Iterator[Job]:
        def job(sentences: list[swigra.Sentence], batch: Batch) -> pl.DataFrame:
            rows, places = swigra.readings(sentences, batch.counts, batch.faults)
            lengths = np.array([sentence.length for sentence in sentences], np.int64)
            evidence = places.drop("number").__getitem__ if self.evidence else None
            return _placed(
                rows.with_columns(language=pl.lit("pl")), places["number"].to_numpy(), lengths, evidence, batch
            )

        self.languages.add("pl")
        return (partial(job, sentences) for sentences in swigra.sentences(blocks, name))

    def _paragraphs(self, kind: str, blocks: Iterable[bytes], name: str, last_hope: bool) -> Iterator[pl.DataFrame]:
        lines = tei.lines(blocks, name) if kind == "tei" else text.lines(blocks, name)
        for number, part in enumerate(lines if self.lines else text.paragraphs(lines)):
            if not number and not self.source and analyser.is_foreign(part["text"][:300].str.join(" ").item()):
                complaint = f"{name}: this is not Polish; parse it into CoNLL-U first, or insist with --from={kind}"
                if last_hope:
                    raise InputError(complaint)
                log.warning(f"warning: {complaint}; the file is skipped")
                self.counts["foreign files"] += 1
                return
            self.languages.add("pl")
            yield part.select("text", "line", source=pl.lit(name))

    def _jobs(self, paths: list[files.Source]) -> Iterator[Job]:
        """Text is gathered across files into batches of one size."""
        held: list[pl.DataFrame] = []

        def release(everything: bool) -> Iterator[Job]:
            if held and (everything or sum(part["text"].str.len_bytes().sum() for part in held) > BATCH):
                rows = pl.concat(held)
                sizes = rows["text"].str.len_bytes().cast(pl.Int64).cum_sum().to_numpy()
                held.clear()
                cuts = numbering.starts(sizes * max(sizes.max(initial=0) // BATCH, 1) // (sizes.max(initial=0) + 1))
                yield from (self._raw(rows[low:high]) for low, high in itertools.pairwise(cuts))

        for path in paths:
            name, (kind, blocks) = files.label(path), opened(path, self.encoding)
            if (kind := self.source or kind) in ("text", "tei"):
                last_hope = self.whole and self.counts["foreign files"] == len(paths) - 1
                for part in self._paragraphs(kind, blocks, name, last_hope):
                    held.append(part)
                    yield from release(False)
            else:
                yield from release(True)
                yield from (self._trees if kind == "conllu" else self._forests)(blocks, name)
        yield from release(True)

    def batches(
        self,
        paths: files.Sources,
        then: Callable[[pl.DataFrame], pl.DataFrame] = lambda rows: rows,
    ) -> Iterator[pl.DataFrame]:
        """At least one table of whole clauses' parses, or what `then` makes of each in the same thread."""
        schema = pl.Schema([*_TYPES.items(), *(_EVIDENCE.items() if self.evidence else ())])

        def run(job: Job) -> Batch:
            rows = job(batch := Batch())
            rows = rows if "weight" in rows else rows.with_columns(weight=1.0)
            batch.rows = then(rows.select(schema.names()).cast(schema) if rows.height else schema.to_frame())
            return batch

        done = workers.in_order(partial(run, job) for job in self._jobs(files.sources(paths)))
        with closing(done):
            for batch in workers.progress(done, "words", lambda batch: batch.counts["words"]):
                for fault in batch.faults:
                    if self.strict:
                        raise InputError(f"{fault}; mend the sentence, or leave out --strict")
                    self.counts["malformed"] += 1
                    if self.counts["malformed"] <= NAMED:
                        log.warning(f"warning: {fault}; the sentence is skipped")
                yield batch.rows.with_columns(pl.col("clause") + (self.counts["sentences"] << 32))
                self.counts.update(batch.counts)
        yield then(schema.to_frame())

    def summary(self) -> str:
        counts = self.counts
        skipped = [
            f"{count:,} {why}" for why, count in counts.items() if count and why not in ("sentences", "words", "parsed")
        ]
        read = f"{counts['words']:,} words in {counts['sentences']:,} sentences; {counts['parsed']:,} clauses parsed"
        return read + ("; skipped: " + ", ".join(skipped) if skipped else "")
