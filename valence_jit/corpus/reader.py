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

import polars as pl

from valence_jit import languages
from valence_jit.corpus import documents, formats, jobs
from valence_jit.corpus.format import Gives, Opened, open_document
from valence_jit.corpus.formats import swigra, text
from valence_jit.corpus.jobs import Batch, Job
from valence_jit.errors import InputError, UsageError, one_of
from valence_jit.languages import labels, polish
from valence_jit.languages.words import Words
from valence_jit.parser import analyser, morfeusz
from valence_jit.tables import files, numbering, signs, workers

log = logging.getLogger(__name__)

BATCH = 1_250_000  # bytes of text that are parsed at a time at first, so that a small corpus keeps the cores busy
GROWTH = 5  # batches then grow to so many times that, which saves time; but not with evidence, which takes much room
NAMED = 20  # malformed sentences that get a line of their own
FEWEST_LETTERS = 80  # of a text in which a lack of Polish ones means something
SAMPLED_PARAGRAPHS = 300  # from which a file's language is told
SAMPLED_CHARACTERS = 5000  # of each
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


Result = TypeVar("Result")


def _count_files(count: int) -> str:
    return "1 file" if count == 1 else f"{count:,} files"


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
        from valence_jit.parser import parsing

        parsing.get_shared.cache_clear()
        morfeusz.HELPER.stop()

    def _make_text_job(self, paragraphs: pl.DataFrame) -> Job:
        from valence_jit.parser import parsing

        parser = parsing.get_shared()
        return partial(jobs.parse_text, parser, paragraphs, lines=self.lines, heads=self.heads, evidence=self.evidence)

    def _make_tree_jobs(self, parts: Iterator[Callable[[], Words]], name: str) -> Iterator[Job]:
        """The first part of a file shows its language."""
        first = next(parts, None)
        if first is None:
            return
        sample = first()
        language = languages.by_name(self.language) if self.language else languages.recognise(sample)
        self.languages.add(language.code)
        read_trees = partial(
            jobs.read_trees,
            name=name,
            language=language,
            habits=labels.find_habits(sample, language),
            optional_obliques=self.optional_obliques,
            evidence=self.evidence,
        )
        yield partial(read_trees, lambda: sample)
        yield from (partial(read_trees, read) for read in parts)

    def _make_forest_jobs(self, parts: Iterable[list[swigra.Sentence]]) -> Iterator[Job]:
        self.languages.add(polish.LANGUAGE.code)
        return (partial(jobs.read_packed_forests, sentences, evidence=self.evidence) for sentences in parts)

    @property
    def _is_named_foreign(self) -> bool:
        return self.language is not None and languages.by_name(self.language) is not polish.LANGUAGE

    def _accept_text(self, paragraphs: pl.Series, kind: str, name: str) -> bool:
        """Whether a file that starts so is parsed. One that is not Polish is counted as skipped."""
        sample = paragraphs[:SAMPLED_PARAGRAPHS].str.slice(0, SAMPLED_CHARACTERS).str.join(" ").item()
        is_insisted_on = self.source or self.language
        if not is_insisted_on and analyser.is_foreign(sample):
            cure = f"parse it into CoNLL-U first, or insist with --from={kind}"
            self._skip("foreign files", f"{name}: this is not Polish; {cure}")
            self.kinds[kind] -= 1
            return False
        has_diacritics = re.search("(?i)[ąćęłńóśźż]", sample)
        if not has_diacritics and len(re.findall("[a-zA-Z]", sample)) >= FEWEST_LETTERS:
            log.warning(f"warning: {name}: the Polish letters seem to be missing, so many words will be misread")
        self.languages.add(polish.LANGUAGE.code)
        return True

    def _read_paragraphs(self, opened: Opened, name: str) -> Iterator[pl.DataFrame]:
        if self._is_named_foreign:
            cure = "parse it into CoNLL-U first, or leave out --language"
            raise InputError(f"{name}: only Polish text can be parsed; {cure}")
        has_text = False
        for part in opened.parts if self.lines else text.paragraphs(opened.parts):
            if self.lines and (part["text"].str.len_chars() > text.LONGEST_PARAGRAPH).any():
                raise InputError(f"{name}: a line has over {text.LONGEST_PARAGRAPH:,} characters; leave out --lines")
            if part.height and not has_text:
                has_text = True
                if not self._accept_text(part["text"], opened.kind, name):
                    return
            yield part.select("text", "line", source=pl.lit(name), work=pl.lit(opened.work, pl.String))
        self.counts["files without text"] += not has_text

    def _skip(self, why: str, complaint: str) -> None:
        self.counts[why] += 1
        if self.counts[why] <= NAMED:
            self.complaints.append(complaint if why == "malformed" else f"{complaint}; the file is skipped")

    def _open(self, paths: files.Sources) -> Iterator[tuple[Opened, str]]:
        listed = documents.list_paths(paths, self.counts) if self.folder is None else paths
        for path in listed:  # type: ignore[union-attr]
            for document in documents.read(path, self.counts, folder=self.folder):
                opened = open_document(document, self.source, self.encoding, self.text_column, self._is_named_foreign)
                self.kinds[opened.kind] += 1
                yield opened, document.name

    def _parse_text(self, held: list[pl.DataFrame], batch_size: int) -> Iterator[Job]:
        """Jobs of about so many bytes each for the paragraphs that are held. The list is emptied."""
        if not held:
            return
        paragraphs = pl.concat(held)
        held.clear()
        ends = paragraphs["text"].str.len_bytes().cast(pl.Int64).cum_sum().to_numpy()
        size = ends.max(initial=0)
        batch_count = max(round(size / batch_size), 1)
        batch_numbers = ends * batch_count // (size + 1)
        for start, end in itertools.pairwise(numbering.starts(batch_numbers)):
            yield self._make_text_job(paragraphs[start:end])

    def _make_jobs(self, paths: files.Sources) -> Iterator[Job]:
        """Text is gathered across files into batches. Trees and packed forests go as they come."""
        held: list[pl.DataFrame] = []
        size = 0
        batch_size = BATCH
        largest = BATCH if self.evidence else GROWTH * BATCH
        for opened, name in self._open(paths):
            if opened.gives is not Gives.PARAGRAPHS:
                yield from self._parse_text(held, batch_size)
                if opened.gives is Gives.TREES:
                    yield from self._make_tree_jobs(opened.parts, name)
                else:
                    yield from self._make_forest_jobs(opened.parts)
                continue
            for paragraphs in self._read_paragraphs(opened, name):
                if not held:
                    size = 0
                held.append(paragraphs)
                size += int(paragraphs["text"].str.len_bytes().sum())
                if size > batch_size:
                    morfeusz.prepare(pl.thread_pool_size())
                    yield from self._parse_text(held, batch_size)
                    batch_size = min(batch_size + BATCH, largest)
        yield from self._parse_text(held, batch_size)

    def run(
        self, paths: files.Sources, then: Callable[[pl.DataFrame], Result], share: int = 0, shares: int = 1
    ) -> Iterator[tuple[int, int, Result]]:
        """For each batch: its number, the sentences before it, and what `then` makes of its parses in the same thread.

        Of several `shares` each takes every nth batch, and only the first counts the files.
        """

        def run_job(number: int, job: Job) -> tuple[int, Batch, Result]:
            batch = Batch()
            return number, batch, then(self._fit_schema(job(batch)))

        opener = self if share == 0 else replace(self)
        own_jobs = itertools.islice(enumerate(opener._make_jobs(paths)), share, None, shares)
        with closing(workers.in_order(partial(run_job, number, job) for number, job in own_jobs)) as done:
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

    def _fit_schema(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Packed forests come with no weights and no signs."""
        if rows.is_empty():
            return self.schema.to_frame()
        if "weight" not in rows:
            rows = rows.with_columns(weight=1.0)
        if signs.COLUMN not in rows:
            rows = rows.with_columns(signs=pl.lit(signs.NONE))
        return rows.select(self.schema.names()).cast(self.schema)

    def batches(self, paths: files.Sources) -> Iterator[pl.DataFrame]:
        """At least one table of whole clauses' parses."""
        for _, sentences, rows in self.run(paths, lambda rows: rows):
            if rows.height:
                yield rows.with_columns(pl.col("clause") + sentences * jobs.SENTENCE)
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

    def _explain_emptiness(self) -> str:
        if not self.complaints:
            return f"the input has no usable sentence{self._list_skipped()}; check the files, and --from"
        first, _, _ = self.complaints[0].rpartition("; ")  # without "it is skipped"
        if self.counts["foreign files"]:
            return first
        return f"no sentence is usable, and the first is {first}; mend the file"

    def finish(self) -> None:
        """Report what was skipped, or refuse a corpus of which that is all."""
        unusable = self.counts["malformed"] + self.counts["failed parses"]
        if self.counts["sentences"] <= unusable or not self.counts["words"]:
            raise InputError(self._explain_emptiness())
        for complaint in self.complaints:
            log.warning(f"warning: {complaint}")

    def _list_skipped(self) -> str:
        read = ("sentences", "words", "parsed")
        skipped = [f"{count:,} {why}" for why, count in self.counts.items() if count and why not in read]
        return "; skipped: " + ", ".join(skipped) if skipped else ""

    def summary(self) -> str:
        counts = self.counts
        read = f"{counts['words']:,} words in {counts['sentences']:,} sentences; {counts['parsed']:,} clauses parsed"
        kinds = ", ".join(f"{kind} ({_count_files(count)})" for kind, count in self.kinds.items() if count > 0)
        codes = sorted(self.languages) if self.kinds["conllu"] else []
        named_languages = f"; language: {', '.join(codes)}" if codes else ""
        return f"{read}{self._list_skipped()}; read as {kinds}{named_languages}"
