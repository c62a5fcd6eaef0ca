"""From the files of a corpus to batches of parses, whatever their formats."""

import itertools
import logging
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.corpus import documents, formats
from valence_jit.corpus.format import Gives, Opened, open_document
from valence_jit.corpus.formats import swigra, text
from valence_jit.errors import InputError, UsageError, one_of
from valence_jit.languages import dependencies, labels, polish
from valence_jit.languages.words import Words
from valence_jit.parser import analyser, tokens
from valence_jit.tables import files, formulas, numbering, signs, spans, workers

log = logging.getLogger(__name__)

BATCH = 2_500_000  # bytes of text parsed at a time; with evidence, which takes much room, half as many
NAMED = 20  # malformed sentences that get a line of their own
FEWEST_LETTERS = 80  # of a text in which a lack of Polish ones means something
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
_EVIDENCE |= {"work": pl.String, "spans": pl.String}


@dataclass
class Batch:
    """The work of one thread. A clause is a number here: its sentence's in the high 32 bits, its own in the low."""

    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)


Result = TypeVar("Result")
Job = Callable[[Batch], pl.DataFrame]


def name_clauses(rows: pl.DataFrame) -> pl.DataFrame:
    """Clause numbers as names: `s12.3` is the third clause of the twelfth sentence."""
    starts = numbering.starts(numbers := rows["clause"].to_numpy())
    sentence, clause = (pl.Series(part).cast(pl.String) for part in np.divmod(numbers[starts[:-1]], 1 << 32))
    return rows.with_columns(
        clause=("s" + sentence + "." + clause).gather(np.repeat(np.arange(len(clause)), np.diff(starts)))
    )


def _number_clauses(
    rows: pl.DataFrame,
    sentences: np.ndarray,
    lengths: np.ndarray,
    evidence: Callable[[np.ndarray], pl.DataFrame] | None,
    batch: Batch,
) -> pl.DataFrame:
    """Give readings their clauses, by `token`. `sentences` has each token's, and `lengths` each sentence's words."""
    batch.counts.update(sentences=len(lengths), words=int(lengths.sum()))
    starts = numbering.starts(places := rows["token"].to_numpy())
    batch.counts["parsed"] = len(starts) - 1  # an infinitive is a clause of its own
    verbs, clause = places[starts[:-1]], np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    sentence = sentences[verbs].astype(np.int64)
    numbers = (sentence + 1 << 32) + np.arange(len(verbs)) - np.searchsorted(sentence, sentence) + 1
    rows = rows.with_columns(clause=numbers[clause], words=lengths[sentence][clause])
    if evidence and len(verbs):
        found = evidence(verbs)
        found = found.with_columns(pl.lit(None, pl.String).alias(name) for name in ("work", "at") if name not in found)
        rows = rows.hstack(found.with_columns(formulas.inert(pl.col("source", "word", "sentence", "work")))[clause])
        rows = rows.with_columns(spans=spans.anchor(pl.col("at"), pl.col("spans") if "spans" in rows else pl.lit("")))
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
    text_column: str | None = None
    language: str | None = None
    heads: Collection[str] | None = None  # the only head lemmas that will be needed, if not all
    whole: bool = True  # the files will be all of the corpus, so it is an error if they give no sentence
    folder: str | None = None  # where a worker finds the files, which are then listed already
    counts: Counter[str] = field(default_factory=Counter, init=False)
    languages: set[str] = field(default_factory=set, init=False)
    kinds: Counter[str] = field(default_factory=Counter, init=False)  # the files that were read in each format
    complaints: list[str] = field(default_factory=list, init=False)  # about the first files and sentences skipped

    def __post_init__(self) -> None:
        one_of("--from", self.source, None, *formats.NAMES)
        if self.language is not None and not re.fullmatch(r"[A-Za-z][\w-]*", self.language):
            raise UsageError(f"--language takes a code such as pl or cs, not {self.language!r}")

    def forget_words(self) -> None:
        """Let go of the parser's analyses, which would spare time only if this process read another corpus."""
        from valence_jit.parser import parsing as parser

        parser.get_shared.cache_clear()

    def _make_text_job(self, paragraphs: pl.DataFrame) -> Job:
        from valence_jit.parser import parsing as parser

        shared = parser.get_shared()

        def job(batch: Batch) -> pl.DataFrame:
            found = tokens.tokenise(paragraphs["text"], self.lines)
            rows = shared.parse(found, batch.counts, self.heads, self.evidence).with_columns(
                language=pl.lit(polish.LANGUAGE.code)
            )
            evidence = partial(found.evidence, paragraphs) if self.evidence else None
            return _number_clauses(rows, found.sentence, found.words, evidence, batch)

        return job

    def _make_tree_jobs(self, parts: Iterator[Callable[[], Words]], name: str) -> Iterator[Job]:
        """The first part of a file shows its language."""
        first = next(parts, None)
        if first is None:
            return
        sample = first()
        language = languages.by_name(self.language) if self.language else languages.recognise(sample)
        habits = labels.find_habits(sample, language)
        self.languages.add(language.code)

        def job(read: Callable[[], Words], batch: Batch) -> pl.DataFrame:
            words = read()
            batch.faults = [f"{name}, line {number}: {cause}" for number, cause in words.faults]
            rows = dependencies.readings(words, language, habits, self.optional_obliques, batch.counts, self.evidence)
            rows = rows.with_columns(language=pl.lit(language.code))

            def evidence(verbs: np.ndarray) -> pl.DataFrame:
                sentences = words.sentences.gather(words.sentence[verbs])
                return words.rows[verbs].select(
                    "line",
                    word="form",
                    source=pl.lit(name),
                    sentence=sentences,
                    at=pl.Series(words.bounds[0][verbs]).replace(-1, None),
                )

            return _number_clauses(rows, words.sentence, words.lengths, evidence if self.evidence else None, batch)

        yield partial(job, lambda: sample)
        yield from (partial(job, read) for read in parts)

    def _make_forest_jobs(self, parts: Iterable[list[swigra.Sentence]]) -> Iterator[Job]:
        def job(sentences: list[swigra.Sentence], batch: Batch) -> pl.DataFrame:
            rows, places = swigra.readings(sentences, batch.counts, batch.faults)
            lengths = np.array([sentence.length for sentence in sentences], np.int64)
            evidence = places.drop("number").__getitem__ if self.evidence else None
            return _number_clauses(
                rows.with_columns(language=pl.lit(polish.LANGUAGE.code)),
                places["number"].to_numpy(),
                lengths,
                evidence,
                batch,
            )

        self.languages.add(polish.LANGUAGE.code)
        return (partial(job, sentences) for sentences in parts)

    def _read_paragraphs(self, opened: Opened, name: str) -> Iterator[pl.DataFrame]:
        if self.language and languages.by_name(self.language) is not polish.LANGUAGE:
            raise InputError(
                f"{name}: only Polish text can be parsed; parse it into CoNLL-U first, or leave out --language"
            )
        is_checked = False
        for part in opened.parts if self.lines else text.paragraphs(opened.parts):
            if self.lines and (part["text"].str.len_chars() > text.LONGEST_PARAGRAPH).any():
                raise InputError(f"{name}: a line has over {text.LONGEST_PARAGRAPH:,} characters; leave out --lines")
            if part.height and not is_checked:
                is_checked = True
                sample = part["text"][:300].str.slice(0, 5000).str.join(" ").item()
                if not self.source and not self.language and analyser.is_foreign(sample):
                    cure = f"parse it into CoNLL-U first, or insist with --from={opened.kind}"
                    self._skip("foreign files", f"{name}: this is not Polish; {cure}")
                    self.kinds[opened.kind] -= 1
                    return
                if not re.search("(?i)[ąćęłńóśźż]", sample) and len(re.findall("[a-zA-Z]", sample)) >= FEWEST_LETTERS:
                    log.warning(
                        f"warning: {name}: the Polish letters seem to be missing, so many words will be misread"
                    )
                self.languages.add(polish.LANGUAGE.code)
            yield part.select("text", "line", source=pl.lit(name), work=pl.lit(opened.work, pl.String))
        self.counts["files without text"] += not is_checked

    def _skip(self, why: str, complaint: str) -> None:
        self.counts[why] += 1
        if self.counts[why] <= NAMED:
            self.complaints.append(complaint if why == "malformed" else f"{complaint}; the file is skipped")

    def _open(self, paths: files.Sources) -> Iterator[tuple[Opened, str]]:
        is_foreign = bool(self.language) and languages.by_name(self.language or "") is not polish.LANGUAGE
        for path in documents.list_paths(paths, self.counts) if self.folder is None else paths:  # type: ignore[union-attr]
            for document in documents.read(path, self.counts, folder=self.folder):
                opened = open_document(document, self.source, self.encoding, self.text_column, is_foreign)
                self.kinds[opened.kind] += 1
                yield opened, document.name

    @property
    def _batch_size(self) -> int:
        return BATCH // 2 if self.evidence else BATCH

    def _parse_text(self, held: list[pl.DataFrame]) -> Iterator[Job]:
        """Jobs of about BATCH bytes each for the paragraphs that are held. The list is emptied."""
        if not held:
            return
        paragraphs = pl.concat(held)
        held.clear()
        ends = paragraphs["text"].str.len_bytes().cast(pl.Int64).cum_sum().to_numpy()
        size = ends.max(initial=0)
        batch_count = max(size // self._batch_size, 1)
        batch_numbers = ends * batch_count // (size + 1)
        for start, end in itertools.pairwise(numbering.starts(batch_numbers)):
            yield self._make_text_job(paragraphs[start:end])

    def _make_jobs(self, paths: files.Sources) -> Iterator[Job]:
        """Text is gathered across files into batches of one size. Trees and packed forests go as they come."""
        held: list[pl.DataFrame] = []
        size = 0
        for opened, name in self._open(paths):
            if opened.gives is not Gives.PARAGRAPHS:
                yield from self._parse_text(held)
                if opened.gives is Gives.TREES:
                    yield from self._make_tree_jobs(opened.parts, name)
                else:
                    yield from self._make_forest_jobs(opened.parts)
                continue
            for paragraphs in self._read_paragraphs(opened, name):
                size = (size if held else 0) + int(paragraphs["text"].str.len_bytes().sum())
                held.append(paragraphs)
                if size > self._batch_size:
                    yield from self._parse_text(held)
        yield from self._parse_text(held)

    def run(
        self, paths: files.Sources, then: Callable[[pl.DataFrame], Result], share: int = 0, shares: int = 1
    ) -> Iterator[tuple[int, int, Result]]:
        """For each batch: its number, the sentences before it, and what `then` makes of its parses in the same thread.

        Of several `shares` each takes every nth batch, and only the first counts the files.
        """

        def run_job(number: int, job: Job) -> tuple[int, Batch, Result]:
            rows = job(batch := Batch())
            rows = rows if "weight" in rows else rows.with_columns(weight=1.0)
            rows = rows if signs.COLUMN in rows else rows.with_columns(signs=pl.lit(signs.NONE))
            return (
                number,
                batch,
                then(rows.select(self.schema.names()).cast(self.schema) if rows.height else self.schema.to_frame()),
            )

        opener = self if share == 0 else replace(self)
        jobs = itertools.islice(enumerate(opener._make_jobs(paths)), share, None, shares)
        with closing(workers.in_order(partial(run_job, *job) for job in jobs)) as done:
            for number, batch, result in workers.progress(done, "words", lambda each: each[1].counts["words"]):
                for fault in batch.faults:
                    if self.strict:
                        raise InputError(f"{fault}; mend the sentence, or leave out --strict")
                    self._skip("malformed", f"{fault}; the sentence is skipped")
                yield number, self.counts["sentences"], result
                self.counts.update(batch.counts)
        if self.whole:
            self.finish()

    @property
    def schema(self) -> pl.Schema:
        return pl.Schema(_TYPES | (_EVIDENCE if self.evidence else {}) | {signs.COLUMN: pl.String})

    def batches(self, paths: files.Sources) -> Iterator[pl.DataFrame]:
        """At least one table of whole clauses' parses."""
        for _, sentences, rows in self.run(paths, lambda rows: rows):
            if rows.height:
                yield rows.with_columns(pl.col("clause") + (sentences << 32))
        yield self.schema.to_frame()

    def explain(self, paths: files.Sources) -> Iterator[str]:
        """The parser's account of each sentence, a line at a time."""
        from valence_jit.parser.explain import explain

        for opened, name in self._open(paths):
            if opened.gives is not Gives.PARAGRAPHS:
                raise InputError(f"{name}: this is {opened.kind}, which is parsed already; --explain takes Polish text")
            for paragraphs in self._read_paragraphs(opened, name):
                self.counts.update(sentences=paragraphs.height, words=paragraphs.height)  # at least
                yield from explain(paragraphs["text"], self.lines)
        self.finish()

    def add(self, other: "Corpus") -> None:
        """Count what another reader has read."""
        self.counts.update(other.counts)
        self.kinds.update(other.kinds)
        self.languages |= other.languages
        self.complaints += other.complaints[: max(NAMED - len(self.complaints), 0)]

    def finish(self) -> None:
        """Report what was skipped, or refuse a corpus of which that is all."""
        counts = self.counts
        if counts["sentences"] <= counts["malformed"] + counts["failed parses"] or not counts["words"]:
            if self.complaints:
                first = self.complaints[0].rpartition("; ")[0]
                raise InputError(
                    first
                    if counts["foreign files"]
                    else f"no sentence is usable, and the first is {first}; mend the file"
                )
            raise InputError(f"the input has no usable sentence{self._list_skipped()}; check the files, and --from")
        for complaint in self.complaints:
            log.warning(f"warning: {complaint}")

    def _list_skipped(self) -> str:
        read = ("sentences", "words", "parsed")
        skipped = [f"{count:,} {why}" for why, count in self.counts.items() if count and why not in read]
        return "; skipped: " + ", ".join(skipped) if skipped else ""

    def summary(self) -> str:
        counts = self.counts
        read = f"{counts['words']:,} words in {counts['sentences']:,} sentences; {counts['parsed']:,} clauses parsed"
        kinds = ", ".join(f"{kind} ({count:,} file{'s' * (count > 1)})" for kind, count in (+self.kinds).items())
        codes = sorted(self.languages) if self.kinds["conllu"] else []
        named_languages = f"; language: {', '.join(codes)}" if codes else ""
        return f"{read}{self._list_skipped()}; read as {kinds}{named_languages}"
