"""The documents that some paths stand for: files, and the members of folders and archives, each text once."""

import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, NamedTuple

from valence_jit.errors import InputError
from valence_jit.tables import files, sheets, streams

DEEPEST = 3  # archives inside one another
_SIDE_NAMES = (
    "read_?me|czytaj_?to|licen[cs]e|licencja|copying|copyright|notice|authors|contributing|citation|change(log|s)"
    "|manifest|stats?|statistics|statystyki|meta(data|dane)?|dataset_infos?|(check|md5|sha\\d+)sums?|thumbs"
)
_SIDE_FILE = re.compile(
    rf"^\d*[-_]?({_SIDE_NAMES})([-_][\w-]{{1,8}})?(\.|$)"
    r"|\.(png|jpe?g|gif|svg|css|js|ttf|otf|woff2?|mp3|wav|dtd|xsd|rn[gc]|xsl|ini|log|md5|sha\d+|ya?ml|sql|py|sh)$"
    r"|-meta(-\w+)?\.(tsv|txt)|\.rel\.xml|^stats_\w+\.txt"  # ParlaMint's speakers, and KPWr's relations
    r"|\d[km]-(words|sources|co_[ns]|inv_(w|so))\.txt",  # Leipzig's indexes
    re.IGNORECASE,
)
_NKJP_TEXT = re.compile(r"text(_structure)?\.xml")
_NKJP_LAYER = re.compile(r"ann_\w+\.xml")


class Document(NamedTuple):
    name: str  # a member of an archive is archive/member
    chunks: Iterator[bytes]  # they must be read before the next document is asked for
    path: files.Source | None = None  # a file that holds just those bytes


@contextmanager
def open_seekable(document: Document) -> Iterator[IO[bytes]]:
    """Zip and Parquet have their index at the end, so what comes from a pipe or an archive is copied to disk first."""
    with open(document.path, "rb") if document.path else tempfile.TemporaryFile() as file:
        if not document.path:
            file.writelines(document.chunks)
            file.seek(0)
        yield file


def is_side_file(name: str) -> bool:
    """What a corpus is published with: a README, a licence, statistics, pictures."""
    return bool(_SIDE_FILE.search(os.path.basename(name)))


def list_paths(paths: files.Sources, counts: Counter[str]) -> list[files.Source]:
    """The files to open. One that is named itself is always among them, unless it repeats another's text."""
    found: list[files.Source] = []
    for given in [paths] if isinstance(paths, str | os.PathLike) else list(paths) or files.sources([]):
        inside = files.sources(given)
        kept = [path for path in inside if not is_side_file(os.fspath(path))] if os.path.isdir(given) else inside
        counts["side files"] += len(inside) - len(kept)
        found += kept
    texts = {os.path.dirname(path) for path in found if _NKJP_TEXT.match(os.path.basename(path))}
    sittings: set[str] = set()
    kept = [path for path in found if not _repeats_text(os.fspath(path), texts, sittings)]
    counts["layers of annotation"] += len(found) - len(kept)
    return kept


def _repeats_text(name: str, texts: set[str], sittings: set[str]) -> bool:
    """NKJP has a file for each layer of a text, and ParlaMint one for each format of a sitting.

    `texts` are the folders whose NKJP text is known. `sittings` are those met so far, and is written.
    """
    folder, base = os.path.split(name)
    if _NKJP_LAYER.match(base):
        return folder in texts or not base.startswith("ann_morphosyntax")
    if re.match(r"ParlaMint-\w+_\d{4}-", base):
        sitting = base.partition(".")[0]
        is_repeated = sitting in sittings
        sittings.add(sitting)
        return is_repeated
    return False


def _choose_members(members: Iterable[Document], counts: Counter[str]) -> Iterator[Document]:
    """An archive is read once, so NKJP's words wait on disk until it is known whether their text is there too."""
    texts: set[str] = set()  # folders that have given their text, or are about to
    given_as_words: set[str] = set()  # those among them whose layer of words stood for it
    sittings: set[str] = set()
    with ExitStack() as stack:
        waiting: Document | None = None
        waiting_folder = ""
        for member in members:
            folder, base = os.path.split(member.name)
            is_text = _NKJP_TEXT.match(base)
            if is_text:
                texts.add(folder)
            if waiting and (folder in texts or folder != waiting_folder):
                if waiting_folder in texts:
                    counts["layers of annotation"] += 1
                else:
                    yield waiting
                    texts.add(waiting_folder)
                    given_as_words.add(waiting_folder)
                waiting = None
                stack.close()
            if is_side_file(base):
                counts["side files"] += 1
            elif _repeats_text(member.name, texts, sittings) or (is_text and folder in given_as_words):
                counts["layers of annotation"] += 1
            elif _NKJP_LAYER.match(base) and not waiting:
                copy = stack.enter_context(open_seekable(member))
                waiting = Document(member.name, streams.read(copy))
                waiting_folder = folder
            else:
                yield member
        if waiting:
            yield waiting


def _open(document: Document, counts: Counter[str], depth: int, keep_workbooks: bool) -> Iterator[Document]:
    name = document.name
    first, chunks = streams.peek(document.chunks)
    path = None if streams.is_compressed(first) else document.path
    first, chunks = streams.peek(streams.unpack(chunks, name))
    is_tar = first[257:262] == b"ustar"
    is_workbook = keep_workbooks and b"xl/workbook.xml" in first
    if not is_tar and (is_workbook or not sheets.is_zip(first)):
        yield Document(name, chunks, path)
        return
    if depth == DEEPEST:
        raise InputError(f"{name}: archives are nested more than {DEEPEST} deep; unpack them")
    from valence_jit.corpus import archives

    with ExitStack() as stack:
        if is_tar:
            members = archives.read_tar(chunks, name)
        else:
            members = archives.read_zip(stack.enter_context(open_seekable(Document(name, chunks, path))), name)
        for member in _choose_members((Document(*member) for member in members), counts):
            yield from _open(member, counts, depth + 1, keep_workbooks)


def read(
    path: files.Source, counts: Counter[str], keep_workbooks: bool = False, folder: str | None = None
) -> Iterator[Document]:
    """A file, or the members of an archive. A relative path starts from the `folder`, if one is given."""
    place = path if folder is None else os.path.join(folder, path)
    is_file = path != "-" and os.path.isfile(place)
    document = Document(files.label(path), files.read_chunks(place), place if is_file else None)
    return _open(document, counts, 0, keep_workbooks)
