"""The documents that a file stands for: itself, or the members of an archive."""

import io
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, NamedTuple

from valence_jit.corpus import sidefiles
from valence_jit.corpus.skipped import LAYER, Skipped
from valence_jit.disk import files, sheets, streams
from valence_jit.errors import InputError

DEEPEST = 3  # archives inside one another


class Document(NamedTuple):
    name: str  # a member of an archive is archive/member
    chunks: Iterator[bytes]  # they must be read before the next document is asked for
    size: int = 0  # in bytes, as it is stored
    path: files.Source | None = None  # a file that holds just those bytes
    is_rest: bool = False  # it stands for what follows the damage in an archive


@contextmanager
def open_seekable(document: Document) -> Iterator[IO[bytes]]:
    """Zip and Parquet have their index at the end, so what comes from a pipe or an archive is copied to disk first."""
    with open(document.path, "rb") if document.path else tempfile.TemporaryFile() as file:
        if not document.path:
            file.writelines(document.chunks)
            file.seek(0)
        yield file


def _choose_members(members: Iterable[Document], skipped: Skipped) -> Iterator[Document]:
    """An archive is read once, so NKJP's words wait on disk until it is known whether their text is there too."""
    texts: set[str] = set()  # folders that have given their text, or are about to
    given_as_words: set[str] = set()  # those among them whose layer of words stood for it
    sittings: set[str] = set()
    with ExitStack() as stack:
        waiting: Document | None = None
        waiting_folder = ""
        for member in members:
            folder, base = os.path.split(member.name)
            is_text = sidefiles.NKJP_TEXT.match(base)
            if is_text:
                texts.add(folder)
            if waiting and (folder in texts or folder != waiting_folder):
                if waiting_folder in texts:
                    skipped.counts[LAYER] += 1
                else:
                    yield waiting
                    texts.add(waiting_folder)
                    given_as_words.add(waiting_folder)
                waiting = None
                stack.close()
            if sidefiles.is_lock_file(base):
                skipped.add_lock_file(member.name)
            elif sidefiles.is_side_file(base):
                skipped.add_side_file(member.name)
            elif sidefiles.is_foreign_sitting(base):
                skipped.add_foreign_sitting(member.name)
            elif sidefiles.repeats_text(member.name, texts, sittings) or (is_text and folder in given_as_words):
                skipped.counts[LAYER] += 1
            elif sidefiles.NKJP_LAYER.match(base) and not waiting:
                copy = stack.enter_context(open_seekable(member))
                waiting = member._replace(chunks=streams.read(copy))
                waiting_folder = folder
            else:
                yield member
        if waiting:
            yield waiting


def _unpack(document: Document, skipped: Skipped, depth: int, keep_workbooks: bool) -> Iterator[Document]:
    name = document.name
    first, chunks = streams.peek(document.chunks)
    path = None if streams.is_compressed(first) else document.path
    first, chunks = streams.peek(streams.unpack(chunks, name))
    document = document._replace(chunks=chunks, path=path)
    is_tar = first[257:262] == b"ustar"
    is_workbook = keep_workbooks and b"xl/workbook.xml" in first
    if not is_tar and (is_workbook or not sheets.is_zip(first)):
        yield document
        return
    if depth == DEEPEST:
        raise InputError(f"{name}: archives are nested more than {DEEPEST} deep; unpack them")
    from valence_jit.corpus import archives

    with ExitStack() as stack:
        if is_tar:
            listed, is_book = archives.read_tar(chunks, name), False
        else:
            listed, is_book = stack.enter_context(archives.open_zip(stack.enter_context(open_seekable(document)), name))
        members = (Document(*member) for member in listed)
        for member in members if is_book else _choose_members(members, skipped):
            yield from _open(member, skipped, depth + 1, keep_workbooks)


def _fail(error: InputError) -> Iterator[bytes]:
    raise error
    yield


def _open(document: Document, skipped: Skipped, depth: int, keep_workbooks: bool) -> Iterator[Document]:
    """What cannot be unpacked is a document that fails when it is read, so that its reader decides what to do."""
    has_members = False
    try:
        for member in _unpack(document, skipped, depth, keep_workbooks):
            has_members = True
            yield member
    except InputError as error:
        yield Document(document.name, _fail(error), document.size, is_rest=has_members)


def read(
    path: str, skipped: Skipped, keep_workbooks: bool = False, folder: str | None = None, content: bytes | None = None
) -> Iterator[Document]:
    """A file, or the members of an archive. A relative path starts from the `folder`, if one is given."""
    if content is not None:
        return iter([Document(path, streams.read(io.BytesIO(content)), len(content))])
    place = path if folder is None else os.path.join(folder, path)
    document = Document(files.label(path), files.read_chunks(place))
    if path != "-" and os.path.isfile(place):
        document = document._replace(size=os.path.getsize(place), path=place)
    return _open(document, skipped, 0, keep_workbooks)
