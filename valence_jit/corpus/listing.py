"""The files that some paths stand for, each text once."""

import hashlib
import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from valence_jit.corpus import documents, sidefiles
from valence_jit.corpus.skipped import EMPTY_FOLDER, LAYER, UNREADABLE, Skipped
from valence_jit.disk import files, folders
from valence_jit.errors import InputError, UsageError
from valence_jit.runtime import workers
from valence_jit.tables import table

AT_A_TIME = 10  # files that one thread hashes
_EMPTY = hashlib.sha256().digest()


class File(NamedTuple):
    path: str
    is_named: bool  # by the user; or else it was found in a folder
    copies: tuple[int, ...] = ()  # the places of the documents in it that repeat earlier ones
    content: bytes | None = None  # if it is in memory, and `path` is only its name


def take(paths: Any, text: str | Iterable[str] | None) -> files.Sources | File:
    """What a user gives to a function for a corpus: paths; a frame with a column of text; or texts."""
    if (paths is None) == (text is None):
        raise UsageError("give either the paths of files, a frame with a column of text, or text=")
    if isinstance(text, str):
        return File("text", True, content=text.encode(errors="replace"))
    if text is not None:
        paths = (
            text if hasattr(text, "columns") else pl.DataFrame([pl.Series("text", list(text), pl.String, strict=False)])
        )
    if not isinstance(paths, pl.LazyFrame) and not hasattr(paths, "columns"):
        return paths
    table.take(paths).write_parquet(data := io.BytesIO(), compression="uncompressed")
    return File("frame", True, content=data.getvalue())


def _list_folder(folder: str, skipped: Skipped) -> Iterator[File]:
    inside = folders.list_files(Path(folder), lambda message: skipped.add(UNREADABLE, message, "it is skipped"))
    if not inside:
        skipped.add(EMPTY_FOLDER, f"{folder}: the folder holds no files", "check the path")
    for path in map(os.fspath, inside):
        if sidefiles.is_side_file(path):
            skipped.add_side_file(path)
        else:
            yield File(path, is_named=False)


def list_files(paths: files.Sources, skipped: Skipped, is_left_out: Callable[[str], bool] | None = None) -> list[File]:
    """One that is named itself is among them whatever its name, unless it is a layer of another's text."""
    found: list[File] = []
    for path in (os.fspath(named) for named in files.list_named(paths)):
        found += _list_folder(path, skipped) if path != "-" and os.path.isdir(path) else [File(path, is_named=True)]
    texts = {os.path.dirname(path) for path, *_ in found if sidefiles.NKJP_TEXT.match(os.path.basename(path))}
    sittings: set[str] = set()
    kept = []
    for file in found:
        if is_left_out and is_left_out(file.path):
            continue
        if sidefiles.is_lock_file(file.path):
            skipped.add_lock_file(file.path)
        elif sidefiles.is_foreign_sitting(file.path):
            skipped.add_foreign_sitting(file.path)
        elif sidefiles.repeats_text(file.path, texts, sittings):
            skipped.counts[LAYER] += 1
        else:
            kept.append(file)
    return kept


def _hash_document(document: documents.Document) -> bytes | None:
    """None if it is empty or damaged."""
    digest = hashlib.sha256()
    with suppress(InputError):
        for chunk in document.chunks:
            digest.update(chunk)
        return None if digest.digest() == _EMPTY else digest.digest()
    return None


def _hash_files(listed: list[File], is_alone: bool) -> list[list[tuple[str, bytes | None]]]:
    """For each file, the name and the hash of each of its documents. A pipe can be read only once."""
    found: list[list[tuple[str, bytes | None]]] = []
    for path, *_ in listed:
        found.append([])
        for document in documents.read(path, Skipped()) if path != "-" and os.path.isfile(path) else ():
            if not is_alone or document.name != path:
                found[-1].append((document.name, _hash_document(document)))
    return found


def drop_copies(listed: list[File], skipped: Skipped) -> list[File]:
    """Of documents with the same bytes only the first is read, however each is named, compressed or packed."""
    groups = [listed[first : first + AT_A_TIME] for first in range(0, len(listed), AT_A_TIME)]
    jobs = (partial(_hash_files, group, len(listed) == 1) for group in groups)
    hashed = (each for group in workers.in_order(jobs) for each in group)
    originals: dict[bytes, str] = {}
    kept = []
    for file, own in zip(listed, hashed, strict=True):
        copies = []
        for place, (name, digest) in enumerate(own):
            if digest in originals:
                skipped.add_copy(name, originals[digest])
                copies.append(place)
            elif digest:
                originals[digest] = name
        if not own or len(copies) < len(own):
            kept.append(file._replace(copies=tuple(copies)))
    return kept
