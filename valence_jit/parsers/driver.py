"""From the files of a corpus to batches of parses, whatever their formats and their parsers."""

import itertools
import logging
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages, parsers
from valence_jit.corpus import documents, listing, paragraphs, skipped
from valence_jit.corpus.format import Gives, Opened, open_document
from valence_jit.corpus.listing import File
from valence_jit.corpus.paragraphs import SmallFile
from valence_jit.corpus.skipped import Skipped
from valence_jit.disk import files
from valence_jit.errors import InputError
from valence_jit.languages import polish
from valence_jit.parsers import clause_numbers, repeats
from valence_jit.parsers.protocol import UNTOLD, Job, Parser, Request, Tally
from valence_jit.runtime import workers
from valence_jit.tables import metadata, numbering

log = logging.getLogger(__name__)

BATCH = 1_250_000  # bytes of text that are parsed at a time at first, so that a small corpus keeps the cores busy
GROWTH = 5  # batches then grow to so many times that, which saves time
GROWTH_WITH_EVIDENCE = 2  # since evidence takes much room
READ_AHEAD = 3  # parts of a file that may be skipped; most files have no more, and so are skipped whole if they fail
OWN_PARSER = "give --parser=spacy:MODEL or --parser=udpipe:FILE"


class Parses(NamedTuple):
    """A batch, with its repeated sentences still in it."""

    number: int  # among the batches of the files that were read together
    rows: pl.DataFrame
    keys: pl.DataFrame  # of `repeats.KEYS`
    sentences: int


class Place(NamedTuple):
    """What only the order of the whole corpus tells about a batch."""

    repeated: np.ndarray  # its sentences that have come before
    sentences_before: int

    def apply(self, rows: pl.DataFrame) -> pl.DataFrame:
        rows = repeats.drop(rows, self.repeated)
        return rows.with_columns(pl.col("clause") + self.sentences_before * clause_numbers.SENTENCE)


@contextmanager
def _quietly() -> Iterator[None]:
    """What the readers have to say, they will say when the files are read again."""
    logger = logging.getLogger("valence_jit.corpus")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def _count_files(count: int) -> str:
    return "1 file" if count == 1 else f"{count:,} files"


def _cut_batches(held: list[pl.DataFrame], batch_size: int) -> Iterator[pl.DataFrame]:
    """The paragraphs that are held, in batches of about so many bytes. The list is emptied."""
    rows = pl.concat(held)
    held.clear()
    ends = rows["text"].str.len_bytes().cast(pl.Int64).cum_sum().to_numpy()
    size = ends.max(initial=0)
    batch_count = max(round(size / batch_size), 1)
    batch = np.maximum.accumulate(ends * batch_count // (size + 1) * ~rows["leans"].to_numpy())
    for start, end in itertools.pairwise(numbering.starts(batch)):
        yield rows[start:end]


@dataclass
class CorpusParser:
    """Reads files one after another, and counts what it has read and skipped."""

    request: Request
    folder: str | None = None  # where a worker finds the files
    temp: files.Source | None = field(default=None, repr=False)  # where the keys of a large corpus go
    counts: Counter[str] = field(default_factory=Counter, init=False)
    languages: dict[str, str] = field(default_factory=dict, init=False)  # the first file in each
    kinds: Counter[str] = field(default_factory=Counter, init=False)  # the files that were read in each format
    skipped: Skipped = field(default_factory=Skipped, init=False)
    _placed: int = field(default=0, init=False)  # sentences

    @cached_property
    def _parsers(self) -> dict[Gives, Parser]:
        """For each kind of document, the first that is suitable."""
        made = [import_module(f"{parsers.__name__}.{name}").PARSER(self.request) for name in reversed(parsers.NAMES)]
        return {parser.takes: parser for parser in made if parser.is_suitable()}

    @cached_property
    def _seen(self) -> repeats.Seen:
        return repeats.Seen(self.temp)

    def release(self) -> None:
        for parser in self._parsers.values():
            parser.release()

    def _open_format(self, document: documents.Document) -> Opened:
        request = self.request
        warn = partial(self.skipped.add, skipped.CUT_LETTER, outcome="the rest is read")
        encoding = request.encoding or (files.ANY_ENCODING if request.parser else None)
        asked = request.source, encoding, request.text_column, request.in_full
        return open_document(document, *asked, Gives.PARAGRAPHS not in self._parsers, warn)

    def _open(self, document: documents.Document, ahead: int) -> tuple[Parser, str | None, Iterator[Any]] | SmallFile:
        """Some parts are read `ahead`, so that a fault in them comes before anything of the file has been used."""
        name, opened = document.name, self._open_format(document)
        if opened.gives not in self._parsers:
            raise InputError(f"{name}: the bundled parser is for Polish; {OWN_PARSER}, or leave out --language")
        parser, parts, is_text = self._parsers[opened.gives], opened.parts, opened.gives is Gives.PARAGRAPHS
        if is_text and 0 < document.size < paragraphs.SMALL:
            lines = list(itertools.islice(parts, READ_AHEAD))
            if len(lines) < READ_AHEAD:  # a compressed file may be large all the same
                self.kinds[opened.kind] += 1
                return SmallFile(name, opened.work, lines)
            opened = opened._replace(parts=itertools.chain(lines, parts))
        parts = paragraphs.of_file(opened, name, self.request.lines) if is_text else parts
        language = None
        if (first := next(parts, None)) is None:
            self.counts["files without text"] += 1
        else:
            language, parts = parser.open(first, parts, name)
            parts = itertools.chain(list(itertools.islice(parts, ahead)), parts)
        self.kinds[opened.kind] += 1
        return parser, language, parts

    @contextmanager
    def _skipping(self, document: documents.Document, is_named: bool, is_begun: bool) -> Iterator[None]:
        """A file that cannot be read is skipped, unless the user has named it or asked to be strict."""
        try:
            yield
        except InputError as error:
            if self.request.strict or is_named:
                raise
            outcome = "the rest of the file is skipped" if is_begun else "the file is skipped"
            self.skipped.add(skipped.UNREADABLE, str(error), outcome)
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

    def _read_small(self, small: list[SmallFile]) -> Iterator[tuple[Parser, Any]]:
        """The list is emptied."""
        if not small:
            return
        rows, empty = paragraphs.of_small_files(small, self.request.lines)
        small.clear()
        if empty:
            self.counts["files without text"] += empty
        if rows.height:
            parser, name = self._parsers[Gives.PARAGRAPHS], rows["source"][0]
            language, parts = parser.open(rows, iter(()), name)
            self._note_language(language or UNTOLD, name)
            yield from ((parser, part) for part in parts)

    def _list_documents(self, listed: Iterable[File]) -> Iterator[tuple[documents.Document, bool]]:
        """Each with whether the user has named it."""
        for file in listed:
            copies = set(file.copies)
            for place, document in enumerate(
                documents.read(file.path, self.skipped, folder=self.folder, content=file.content)
            ):
                if place not in copies:
                    yield document, file.is_named and document.name == files.label(file.path)

    def read_parts(self, listed: Iterable[File]) -> Iterator[tuple[Parser, Any]]:
        small: list[SmallFile] = []
        held = 0
        for document, is_named in self._list_documents(listed):
            content = None
            with self._skipping(document, is_named, is_begun=document.is_rest):
                content = self._open(document, 0 if is_named else READ_AHEAD)
            if isinstance(content, SmallFile):
                held = document.size + (held if small else 0)
                small.append(content)
                if held > paragraphs.TOGETHER:
                    yield from self._read_small(small)
            elif content:
                yield from self._read_small(small)
                parser, language, parts = content
                if language:
                    self._note_language(language, document.name)
                with self._skipping(document, is_named, is_begun=True):
                    yield from ((parser, part) for part in parts)
        yield from self._read_small(small)

    def list_files(self, paths: files.Sources | File, is_left_out: Callable[[str], bool] | None = None) -> list[File]:
        if isinstance(paths, File):
            return [paths]
        listed = listing.list_files(paths, self.skipped, is_left_out)
        unmatched = self.request.catalogue.list_unmatched([file.path for file in listed])
        if unmatched and not any(re.search(r"\.(zip|tar|tgz)", file.path) for file in listed):
            log.warning(f"warning: {len(unmatched):,} rows of the metadata match no file, such as {unmatched[0]}")
        if self.request.strict and (complaint := self.skipped.find_first(skipped.UNREADABLE)):
            raise InputError(f"{complaint}; mend it, or leave out --strict")
        return listing.drop_copies(listed, self.skipped)

    def _gather_text(self, parser: Parser, parts: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """Into batches, across files."""
        held: list[pl.DataFrame] = []
        size = 0
        batch_size = parser.batch or BATCH
        largest = parser.batch or BATCH * (GROWTH_WITH_EVIDENCE if self.request.evidence else GROWTH)
        for part in parts:
            size = int(part["text"].str.len_bytes().sum()) + (size if held else 0)
            held.append(part)
            if size > batch_size:
                yield from _cut_batches(held, batch_size)
                batch_size = min(batch_size + BATCH, largest)
        if held:
            yield from _cut_batches(held, batch_size)

    def _make_jobs(self, listed: Iterable[File]) -> Iterator[Job]:
        for parser, own in itertools.groupby(self.read_parts(listed), lambda pair: pair[0]):
            parts = (part for _, part in own)
            is_text = parser.takes is Gives.PARAGRAPHS
            yield from map(parser.make_job, self._gather_text(parser, parts) if is_text else parser.gather(parts))

    def parse_batches(self, listed: list[File], share: int = 0, shares: int = 1) -> Iterator[Parses]:
        """Of several `shares` each takes every nth batch, and only the first counts the files."""

        def run_job(number: int, job: Job) -> tuple[Tally, Parses]:
            parsed = job(tally := Tally())
            keys = repeats.KEYS.to_frame() if parsed.keys is None else parsed.keys
            rows = clause_numbers.make_table(parsed, self.request, self.folder, tally)
            return tally, Parses(number, rows, keys, len(parsed.lengths))

        opener = self if share == 0 else replace(self)
        own_jobs = itertools.islice(enumerate(opener._make_jobs(listed)), share, None, shares)
        with closing(workers.in_order(partial(run_job, number, job) for number, job in own_jobs)) as done:
            for tally, parses in workers.progress(done, "words", lambda each: each[0].counts["words"]):
                for fault in tally.faults:
                    if self.request.strict:
                        raise InputError(f"{fault}; mend the sentence, or leave out --strict")
                    self.skipped.add(skipped.MALFORMED, fault, "the sentence is skipped")
                self.skipped.add_shares(tally.shares)
                yield parses
                self.counts.update(tally.counts)

    def place(self, batch: Parses) -> Place:
        """Batches must come in the order of the corpus. Repeated clauses are counted as skipped."""
        found = self._seen.find_repeats(batch.keys)
        self._placed += batch.sentences
        self.counts[repeats.COUNTED_AS] += int(found["clauses"].sum())
        self.counts["parsed"] -= int(found["clauses"].sum())
        return Place(found["sentence"].to_numpy(), self._placed - batch.sentences)

    def batches(self, listed: list[File]) -> Iterator[pl.DataFrame]:
        """At least one table of whole clauses' parses."""
        for batch in self.parse_batches(listed):
            if (rows := self.place(batch).apply(batch.rows)).height:
                yield rows
        self.finish()
        yield clause_numbers.make_schema(self.request).to_frame()

    def _list_first_fields(self, document: documents.Document) -> metadata.Fields:
        first = next((part for part in self._open_format(document).parts if callable(part) or len(part)), None)
        rows = first().describe() if callable(first) else first  # trees come as a function that reads them
        if not isinstance(rows, pl.DataFrame):
            return {}
        cells = rows[metadata.COLUMN] if metadata.COLUMN in rows else pl.Series(metadata.COLUMN, [""])
        described = cells.unique(maintain_order=True).to_frame().with_columns(source=pl.lit(document.name))
        return metadata.list_fields(self.request.catalogue.complete(described, None))

    def foresee_fields(self, listed: list[File]) -> metadata.Fields:
        """Those of the metadata at the start of each document. A table in a pipe needs its header before its rows."""
        scout = replace(self)
        found: metadata.Fields = {}
        for file in listed:
            for document in documents.read(file.path, scout.skipped) if os.path.isfile(file.path) else ():
                with suppress(InputError), _quietly():
                    found |= scout._list_first_fields(document)
        return found

    def add(self, other: "CorpusParser") -> None:
        """Count what another reader has read."""
        self.counts.update(other.counts)
        self.kinds.update(other.kinds)
        self.skipped.merge(other.skipped)
        for code, name in other.languages.items():
            self._note_language(code, name)

    def _explain_emptiness(self) -> str:
        if first := self.skipped.find_first(skipped.UNREADABLE, skipped.SITTING, skipped.EMPTY_FOLDER):
            return first
        if first := self.skipped.find_first(skipped.MALFORMED):
            return f"no sentence is usable, and the first is {first}; mend the file"
        return f"the input has no usable sentence{self._list_skipped()}; check the files, and --from"

    def finish(self) -> None:
        """Report what was skipped, or refuse a corpus that has given no clause."""
        unusable = self.skipped.counts[skipped.MALFORMED] + self.counts["failed parses"]
        if self.counts["sentences"] <= unusable or not self.counts["words"]:
            raise InputError(self._explain_emptiness())
        junk = self.skipped.describe_junk()
        if junk and self.request.strict:
            raise InputError(f"{junk[0]}; mend it, or leave out --strict")
        self.skipped.warn()
        if not self.counts["parsed"]:
            cure = f"text must be sound Polish; for any other language, {OWN_PARSER}"
            cure = cure if junk else "check that this is running text with verbs"
            raise InputError(f"no clause was found: {self.summary()}; {cure}")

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
