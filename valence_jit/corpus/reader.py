"""From the files of a corpus to batches of parses, whatever their formats."""

import itertools
import logging
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeVar

import polars as pl

from valence_jit import languages
from valence_jit.corpus import documents, formats, jobs, listing, skipped
from valence_jit.corpus.format import Gives, Opened, open_document
from valence_jit.corpus.formats import text
from valence_jit.corpus.jobs import Batch, Job
from valence_jit.corpus.listing import File
from valence_jit.corpus.skipped import Skipped
from valence_jit.errors import InputError, UsageError, one_of
from valence_jit.languages import labels, polish
from valence_jit.languages.words import Words
from valence_jit.parser import analyser, morfeusz
from valence_jit.tables import files, numbering, signs, workers

log = logging.getLogger(__name__)

BATCH = 1_250_000  # bytes of text that are parsed at a time at first, so that a small corpus keeps the cores busy
GROWTH = 5  # batches then grow to so many times that, which saves time; but not with evidence, which takes much room
READ_AHEAD = 3  # parts of a file that may be skipped; most files have no more, and so are skipped whole if they fail
FEWEST_TELLING = 200  # words of trees; with fewer, a language that has a record may go unrecognised
UNTOLD = "unrecognised"  # the language of such trees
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


class _NotPolish(InputError):
    """Such a file is skipped even if it was named."""


class _Content(NamedTuple):
    kind: str  # the name of its format
    language: str | None  # None if it has no text
    parts: Iterator[pl.DataFrame | Job]  # paragraphs of text, or jobs for what is parsed already


@dataclass
class Corpus:
    """Reads files one after another, and counts what it has read and skipped."""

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
    folder: str | None = None  # where a worker finds the files
    counts: Counter[str] = field(default_factory=Counter, init=False)
    languages: dict[str, str] = field(default_factory=dict, init=False)  # the first file in each
    kinds: Counter[str] = field(default_factory=Counter, init=False)  # the files that were read in each format
    skipped: Skipped = field(default_factory=Skipped, init=False)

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

    def _read_trees(self, opened: Opened, name: str) -> _Content:
        """The first part of a file shows its language."""
        first: Callable[[], Words] | None = next(opened.parts, None)
        if first is None:
            return _Content(opened.kind, None, iter([]))
        sample = first()
        language = languages.by_name(self.language) if self.language else languages.recognise(sample)
        read_trees = partial(
            jobs.read_trees,
            name=name,
            language=language,
            habits=labels.find_habits(sample, language),
            optional_obliques=self.optional_obliques,
            evidence=self.evidence,
        )
        parts = (partial(read_trees, read) for read in itertools.chain([lambda: sample], opened.parts))
        if not sample.rows.height:
            return _Content(opened.kind, None, parts)
        is_untold = language is languages.OTHER and sample.rows.height < FEWEST_TELLING
        return _Content(opened.kind, UNTOLD if is_untold else language.code, parts)

    def _read_packed_forests(self, opened: Opened) -> _Content:
        parts = (partial(jobs.read_packed_forests, sentences, evidence=self.evidence) for sentences in opened.parts)
        return _Content(opened.kind, polish.LANGUAGE.code, parts)

    @property
    def _is_named_foreign(self) -> bool:
        return self.language is not None and languages.by_name(self.language) is not polish.LANGUAGE

    def _check_polish(self, paragraphs: pl.Series, kind: str, name: str) -> None:
        sample = paragraphs[:SAMPLED_PARAGRAPHS].str.slice(0, SAMPLED_CHARACTERS).str.join(" ").item()
        is_insisted_on = self.source or self.language
        if not is_insisted_on and analyser.is_foreign(sample):
            raise _NotPolish(f"{name}: this is not Polish; parse it into CoNLL-U first, or insist with --from={kind}")
        has_diacritics = re.search("(?i)[ąćęłńóśźż]", sample)
        if not has_diacritics and len(re.findall("[a-zA-Z]", sample)) >= FEWEST_LETTERS:
            log.warning(f"warning: {name}: the Polish letters seem to be missing, so many words will be misread")

    def _list_paragraphs(self, opened: Opened, name: str) -> Iterator[pl.DataFrame]:
        for part in filter(len, opened.parts if self.lines else text.paragraphs(opened.parts)):
            if self.lines and (part["text"].str.len_chars() > text.LONGEST_PARAGRAPH).any():
                raise InputError(f"{name}: a line has over {text.LONGEST_PARAGRAPH:,} characters; leave out --lines")
            yield part.select("text", "line", source=pl.lit(name), work=pl.lit(opened.work, pl.String))

    def _read_text(self, opened: Opened, name: str) -> _Content:
        if self._is_named_foreign:
            cure = "parse it into CoNLL-U first, or leave out --language"
            raise InputError(f"{name}: only Polish text can be parsed; {cure}")
        parts = self._list_paragraphs(opened, name)
        first = next(parts, None)
        if first is None:
            self.counts["files without text"] += 1
            return _Content(opened.kind, None, parts)
        self._check_polish(first["text"], opened.kind, name)
        return _Content(opened.kind, polish.LANGUAGE.code, itertools.chain([first], parts))

    def _open(self, document: documents.Document, ahead: int) -> _Content:
        """Some parts are read `ahead`, so that a fault in them comes before anything of the file has been used."""
        warn = partial(self.skipped.add, skipped.CUT_LETTER, outcome="the rest is read")
        opened = open_document(document, self.source, self.encoding, self.text_column, self._is_named_foreign, warn)
        if opened.gives is Gives.PARAGRAPHS:
            content = self._read_text(opened, document.name)
        elif opened.gives is Gives.TREES:
            content = self._read_trees(opened, document.name)
        else:
            content = self._read_packed_forests(opened)
        return content._replace(parts=itertools.chain(list(itertools.islice(content.parts, ahead)), content.parts))

    @contextmanager
    def _skipping(self, document: documents.Document, is_named: bool, is_begun: bool) -> Iterator[None]:
        """A file that cannot be read is skipped, unless the user has named it or asked to be strict."""
        try:
            yield
        except InputError as error:
            is_foreign = isinstance(error, _NotPolish)
            if self.strict or (is_named and not is_foreign):
                raise InputError(str(error)) from None
            outcome = "the rest of the file is skipped" if is_begun else "the file is skipped"
            self.skipped.add(skipped.FOREIGN if is_foreign else skipped.UNREADABLE, str(error), outcome)
            self.skipped.counts[skipped.BYTES] += document.size

    def _note_language(self, code: str, name: str) -> None:
        """Each verb is judged against all the others, and by one model. So a stray language changes every entry."""
        for other, other_name in self.languages.items():
            may_be_same = code == other or (UNTOLD in (code, other) and polish.LANGUAGE.code not in (code, other))
            if not may_be_same:
                raise InputError(
                    f"{name} ({code}) and {other_name} ({other}) are not in one language; "
                    "give each language a run of its own, or if they are, name it with --language"
                )
        self.languages.setdefault(code, name)

    def _read_document(self, document: documents.Document, is_named: bool) -> Iterator[pl.DataFrame | Job]:
        content = None
        with self._skipping(document, is_named, is_begun=document.is_rest):
            content = self._open(document, 0 if is_named else READ_AHEAD)
        if content is None:
            return
        self.kinds[content.kind] += 1
        if content.language:
            self._note_language(content.language, document.name)
        with self._skipping(document, is_named, is_begun=True):
            yield from content.parts

    def _read_parts(self, listed: Iterable[File]) -> Iterator[pl.DataFrame | Job]:
        for file in listed:
            copies = set(file.copies)
            for place, document in enumerate(documents.read(file.path, self.skipped, folder=self.folder)):
                if place not in copies:
                    yield from self._read_document(document, file.is_named and document.name == files.label(file.path))

    def list_files(self, paths: files.Sources, is_left_out: Callable[[str], bool] | None = None) -> list[File]:
        listed = listing.list_files(paths, self.skipped, is_left_out)
        if self.strict and (complaint := self.skipped.find_first(skipped.UNREADABLE)):
            raise InputError(f"{complaint}; mend it, or leave out --strict")
        return listing.drop_copies(listed, self.skipped)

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

    def _make_jobs(self, listed: Iterable[File]) -> Iterator[Job]:
        """Text is gathered across files into batches. Trees and packed forests go as they come."""
        held: list[pl.DataFrame] = []
        size = 0
        batch_size = BATCH
        largest = BATCH if self.evidence else GROWTH * BATCH
        for part in self._read_parts(listed):
            if not isinstance(part, pl.DataFrame):
                yield from self._parse_text(held, batch_size)
                yield part
                continue
            if not held:
                size = 0
            held.append(part)
            size += int(part["text"].str.len_bytes().sum())
            if size > batch_size:
                morfeusz.prepare(pl.thread_pool_size())
                yield from self._parse_text(held, batch_size)
                batch_size = min(batch_size + BATCH, largest)
        yield from self._parse_text(held, batch_size)

    def run(
        self, listed: list[File], then: Callable[[pl.DataFrame], Result], share: int = 0, shares: int = 1
    ) -> Iterator[tuple[int, int, Result]]:
        """For each batch: its number, the sentences before it, and what `then` makes of its parses in the same thread.

        Of several `shares` each takes every nth batch, and only the first counts the files.
        """

        def run_job(number: int, job: Job) -> tuple[int, Batch, Result]:
            batch = Batch()
            return number, batch, then(self._fit_schema(job(batch)))

        opener = self if share == 0 else replace(self)
        own_jobs = itertools.islice(enumerate(opener._make_jobs(listed)), share, None, shares)
        with closing(workers.in_order(partial(run_job, number, job) for number, job in own_jobs)) as done:
            for number, batch, result in workers.progress(done, "words", lambda each: each[1].counts["words"]):
                for fault in batch.faults:
                    if self.strict:
                        raise InputError(f"{fault}; mend the sentence, or leave out --strict")
                    self.skipped.add(skipped.MALFORMED, fault, "the sentence is skipped")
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
        for _, sentences, rows in self.run(self.list_files(paths), lambda rows: rows):
            if rows.height:
                yield rows.with_columns(pl.col("clause") + sentences * jobs.SENTENCE)
        yield self.schema.to_frame()

    def explain(self, paths: files.Sources) -> Iterator[str]:
        """The parser's account of each sentence, a line at a time."""
        from valence_jit.parser.explain import explain

        for part in self._read_parts(self.list_files(paths)):
            if not isinstance(part, pl.DataFrame):
                raise InputError("the input is parsed already; --explain takes Polish text")
            self.counts.update(sentences=part.height, words=part.height, parsed=part.height)  # some, at least
            yield from explain(part["text"], self.lines)
        self.finish()

    def add(self, other: "Corpus") -> None:
        """Count what another reader has read."""
        self.counts.update(other.counts)
        self.kinds.update(other.kinds)
        self.skipped.merge(other.skipped)
        for code, name in other.languages.items():
            self._note_language(code, name)

    def _explain_emptiness(self) -> str:
        if first := self.skipped.find_first(*skipped.LOSSES, skipped.SITTING, skipped.EMPTY_FOLDER):
            return first
        if first := self.skipped.find_first(skipped.MALFORMED):
            return f"no sentence is usable, and the first is {first}; mend the file"
        return f"the input has no usable sentence{self._list_skipped()}; check the files, and --from"

    def finish(self) -> None:
        """Report what was skipped, or refuse a corpus that has given no clause."""
        unusable = self.skipped.counts[skipped.MALFORMED] + self.counts["failed parses"]
        if self.counts["sentences"] <= unusable or not self.counts["words"]:
            raise InputError(self._explain_emptiness())
        self.skipped.warn()
        if not self.counts["parsed"]:
            raise InputError(f"no clause was found: {self.summary()}; check that this is running text with verbs")

    def count_all(self) -> Counter[str]:
        """What was read, and what was skipped."""
        counts = self.counts.copy()
        counts.update(self.skipped.counts)
        return counts

    def _list_skipped(self) -> str:
        read = ("sentences", "words", "parsed")
        listed = [f"{count:,} {why}" for why, count in self.count_all().items() if count and why not in read]
        return "; skipped: " + ", ".join(listed) if listed else ""

    def summary(self) -> str:
        counts = self.counts
        read = f"{counts['words']:,} words in {counts['sentences']:,} sentences; {counts['parsed']:,} clauses parsed"
        kinds = ", ".join(f"{kind} ({_count_files(count)})" for kind, count in self.kinds.items())
        codes = {languages.OTHER.code if code == UNTOLD else code for code in self.languages}
        named_languages = f"; language: {', '.join(sorted(codes))}" if self.kinds["conllu"] else ""
        return f"{read}{self._list_skipped()}; read as {kinds}{named_languages}"
