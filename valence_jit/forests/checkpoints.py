"""The parses of each file, kept in a folder so that an interrupted run need not parse the file again."""

import hashlib
import io
import json
import os
import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

import polars as pl

from valence_jit.corpus.listing import File
from valence_jit.corpus.skipped import Share
from valence_jit.disk import files
from valence_jit.errors import InputError
from valence_jit.parsers.driver import CorpusParser, Parses
from valence_jit.parsers.external.engines import describe_model

PACKAGE = Path(__file__).parents[1]
# Parses depend on these.
_PARSING = ("corpus", "parsers", "languages", "forests", "learning", "tables", "disk", "runtime", "models")


def _describe_program() -> str:
    """Any change to the grammar, to the code or to the analyser makes the saved parses stale."""
    digest = hashlib.sha256()
    for folder in _PARSING:
        for path in sorted((PACKAGE / folder).rglob("*")):
            if path.suffix in (".py", ".txt", ".toml", ".tsv", ".json"):
                digest.update(path.read_bytes())
    try:
        from morfeusz2 import __version__ as analyser
    except ImportError:
        analyser = "none"
    return f"{digest.hexdigest()} {analyser} {pl.__version__}"  # the keys of repeats are hashes of polars


def _hash_file(path: files.Source) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_checkpoint(folder: files.Source, path: str) -> bool:
    """The folder may lie inside the corpus."""
    place, name = os.path.split(path)
    is_named_so = re.fullmatch(r"[0-9a-f]{24}\.(json|\d+\.arrow)", name)
    return bool(is_named_so) and os.path.realpath(place) == os.path.realpath(folder)


class Entry(NamedTuple):
    corpus: CorpusParser  # it has the file's counts
    tables: list[Path]  # the rows and the keys of each batch, in turn
    sentences: list[int]  # of each batch
    was_there: bool

    def read_batches(self) -> Iterator[Parses]:
        tables = (pl.read_ipc(path.read_bytes()) for path in self.tables)
        return (Parses(number, next(tables), next(tables), count) for number, count in enumerate(self.sentences))


class Checkpoints:
    """A file has its batches in Arrow's format, and a record in JSON that is written last.

    Repeats are still in them, since what is one depends on the other files.
    """

    def __init__(self, folder: files.Source, corpus: CorpusParser) -> None:
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make this folder ({error.strerror}); choose another") from None
        self._folder, self._corpus = Path(folder), replace(corpus)
        self._settings = f"{_describe_program()} {corpus.request} {describe_model(corpus.request.parser)}"

    def _load(self, record: Path, stamp: str) -> Entry | None:
        """None if the record is missing, stale or damaged."""
        corpus = replace(self._corpus)
        try:
            saved = json.loads(record.read_bytes())
            tables = [record.with_suffix(f".{number}.arrow") for number in range(len(saved["tables"]))]
            if saved["stamp"] != stamp or list(map(_hash_file, tables)) != saved["tables"]:
                return None
            corpus.counts.update(saved["counts"])
            corpus.kinds.update(saved["kinds"])
            corpus.languages.update(saved["languages"])
            corpus.skipped.counts.update(saved["skipped"])
            corpus.skipped.complaints += saved["complaints"]
            corpus.skipped.shares = {name: Share(**share) for name, share in saved["shares"].items()}
            return Entry(corpus, tables, saved["sentences"], True)
        except (OSError, ValueError, LookupError, TypeError):
            return None

    def make(self, file: File) -> Entry:
        record = self._folder / f"{hashlib.sha256(os.fsencode(file.path)).hexdigest()[:24]}.json"
        content = _hash_file(file.path) if os.access(file.path, os.R_OK) else "unreadable"
        stamp = f"{content} {file} {self._settings}"
        if found := self._load(record, stamp):
            return found
        corpus = replace(self._corpus)
        tables: list[Path] = []
        sentences = []
        for batch in corpus.parse_batches([file]):
            sentences.append(batch.sentences)
            for table in (batch.rows, batch.keys):
                table.write_ipc(data := io.BytesIO(), compression="lz4")
                tables.append(record.with_suffix(f".{len(tables)}.arrow"))
                files.write_whole(tables[-1], data.getvalue())
        saved: dict[str, object] = {"stamp": stamp, "tables": list(map(_hash_file, tables)), "sentences": sentences}
        saved |= {"counts": corpus.counts, "kinds": corpus.kinds, "languages": corpus.languages}
        saved |= {"skipped": corpus.skipped.counts, "complaints": corpus.skipped.complaints}
        saved["shares"] = {name: asdict(share) for name, share in corpus.skipped.shares.items()}
        files.write_whole(record, json.dumps(saved))
        return Entry(corpus, tables, sentences, False)
