"""Bytes in and out: paths, blocks of whole lines, and files that are written whole or not at all."""

import codecs
import itertools
import logging
import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from valence_jit.disk import columnar, folders, sheets, streams
from valence_jit.errors import InputError, UsageError

log = logging.getLogger(__name__)

Source = str | os.PathLike[str]
Sources = Source | Sequence[Source]
LONGEST_LINE = 1 << 25  # bytes
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "iso-8859-2"]
ANY_ENCODING = "any"  # asked for, it is detected among all, and not only among those that Polish is saved in
SAMPLE = 1 << 16  # bytes from which the encoding is told
SOUND_PER_CUT = 10  # letters outside ASCII; a file with fewer for each bad one is in another encoding
_THREE_CUT = "\ufffd.{0,40}\ufffd.{0,40}\ufffd"  # and so is a line with these


def check_exists(path: Source) -> None:
    if not os.path.exists(path):
        raise InputError(f"{path}: no such file; check the path")


def are_paths(given: object) -> bool:
    each = given if isinstance(given, list | tuple) else [given]
    return all(isinstance(path, str | os.PathLike) for path in each)


def list_named(paths: Sources) -> list[Source]:
    """One path or several, each of which exists. `-` is standard input."""
    is_several = isinstance(paths, Iterable) and not isinstance(paths, str) and not hasattr(paths, "columns")
    named: Any = list(paths) if is_several else [paths]  # type: ignore[arg-type]
    if not are_paths(named):
        raise UsageError(f"give the path of a file or a list of paths, not {type(paths).__name__}")
    if not named:
        raise UsageError("give at least one file, or - for standard input")
    for path in named:
        if path != "-":
            check_exists(path)
        elif sys.stdin is None or sys.stdin.isatty():
            raise UsageError("give a FILE, or pipe the input in")
    return named


def sources(paths: Sources) -> list[Source]:
    """The inputs of a command: the paths given, where a folder is its files."""
    found: list[Source] = []
    for path in list_named(paths):
        if path == "-" or not os.path.isdir(path):
            found.append(path)
            continue
        inside = folders.list_files(Path(path), lambda message: log.warning(f"warning: {message}; it is skipped"))
        if not inside:
            raise InputError(f"{path}: the folder holds no files; check the path")
        found += inside
    return found


def drop_repeated(paths: Iterable[Source]) -> list[Source]:
    """A file that is named twice, in whatever way, is read once."""
    first_names: dict[str, Source] = {}
    for path in paths:
        place = os.path.realpath(path)
        if place in first_names:
            log.warning(f"warning: {label(path)}: the file is named twice, and is read once")
        first_names.setdefault(place, path)
    return list(first_names.values())


def label(path: Source) -> str:
    return "stdin" if path == "-" else os.fspath(path)


def read_chunks(path: Source) -> Iterator[bytes]:
    try:
        if path == "-":
            yield from streams.read(sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                yield from streams.read(file)
    except OSError as error:
        raise InputError(f"{label(path)}: {error.strerror or error}; check the file") from None


def blocks(path: Source, encoding: str | None = None) -> Iterator[bytes]:
    """`make_blocks` for a file, which may be compressed, a workbook or Parquet."""
    name = label(path)
    first, chunks = streams.peek(streams.unpack(read_chunks(path), name))
    if first.startswith(columnar.MAGIC):
        yield from make_blocks(columnar.read_as_tsv(chunks, name), name)
        return
    yield from make_blocks([sheets.read(b"".join(chunks), name)] if sheets.is_zip(first) else chunks, name, encoding)


def _find_end_of_block(data: bytes, is_markup: bool) -> int:
    """After the last whole line, or 0. A carriage return at the very end may have its line feed in the next chunk."""
    end = (data.rfind(b"\n") + 1) or (data.rfind(b"\r", 0, -1) + 1)
    if not end and is_markup and len(data) >= streams.CHUNK // 2:
        return data.rfind(b">") + 1
    return end


def _normalise(block: bytes) -> bytes:
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\xcc" in block:  # the first byte of the combining accents
        text = unicodedata.normalize("NFC", block.decode("utf-8", "surrogateescape"))
        block = text.encode("utf-8", "surrogateescape")
    return block


def _report_undecodable(name: str, line: int, encoding: str | None = None) -> InputError:
    cause = f"the text is not valid {encoding}" if encoding else "the encoding is unknown or mixed"
    return InputError(f"{name}, line {line}: {cause}; save the file as UTF-8")


def _detect_encoding(data: bytes, among: list[str] | None) -> str:
    """Chardet takes UTF-8 with a cut letter for a code page. Read so, it is full of what ftfy knows as garble."""
    sample = data if data[:SAMPLE].isascii() else data[:SAMPLE]
    faults = codecs.getincrementaldecoder("utf-8")("replace").decode(sample).count("\ufffd")
    if not faults and b"\0" not in sample:  # loading the two libraries takes longer than a small job
        return "utf-8"
    import chardet
    from ftfy.badness import badness

    found = chardet.detect(sample, max_bytes=len(sample), include_encodings=among, no_match_encoding="utf-8")
    encoding = codecs.lookup(found["encoding"] or "utf-8").name.removesuffix("-sig")
    return encoding if encoding.startswith("utf") or badness(sample.decode(encoding, "replace")) <= faults else "utf-8"


def _transcode(chunks: Iterable[bytes], name: str, asked: str | None) -> Iterator[bytes]:
    """The bytes of a file in UTF-8. Those that seem to be UTF-8 already are not looked into."""
    among, asked = (None, None) if asked == ANY_ENCODING else (ENCODINGS, asked)
    try:
        "a".encode(asked or "utf-8")
    except (LookupError, ValueError):
        raise UsageError(f"there is no encoding {asked!r}; try utf-8, cp1250 or iso-8859-2") from None
    encoding, decoder, line = asked, None, 1
    for data in itertools.chain(chunks, [b""]):
        if not encoding and (not data.isascii() or b"\0" in data):
            encoding = _detect_encoding(data, among)
        if encoding and (asked or encoding != "utf-8"):
            decoder = decoder or codecs.getincrementaldecoder(encoding)()
            try:
                data = decoder.decode(data, not data).encode()
            except UnicodeError as error:
                line += data.count(b"\n", 0, getattr(error, "start", 0))
                raise _report_undecodable(name, line, asked) from None
        if b"\0" in data:
            raise InputError(f"{name}: this is a binary file; save it as UTF-8 text")
        if decoder or not encoding:
            line += streams.count_lines(data)
        yield data


def make_blocks(chunks: Iterable[bytes], name: str, encoding: str | None = None) -> Iterator[bytes]:
    """Parts that end with a line, or in markup with a tag: in UTF-8, with composed letters and bare line feeds."""
    held: list[bytes] = []
    mark = codecs.BOM_UTF8  # it is dropped from the first block only
    is_markup = None
    filled = filter(None, _transcode(chunks, name, encoding))
    for data in itertools.chain(filled, [b""]):  # the empty chunk lets out what is held at the end
        if is_markup is None:
            is_markup = data[:200].removeprefix(mark).lstrip().startswith(b"<")
        end = _find_end_of_block(data, is_markup)
        if data and not end:
            held.append(data)
            if sum(map(len, held)) > LONGEST_LINE:
                raise InputError(f"{name}: a line has over {LONGEST_LINE >> 20} MB; break it up, as with fold -s")
            continue
        block = b"".join([*held, memoryview(data)[:end]]).removeprefix(mark)
        held = [data[end:]]
        mark = b""
        if block:
            yield _normalise(block)


def decode(block: bytes, name: str, line: int) -> str:
    """The text of a block that starts on this line."""
    try:
        return block.decode()
    except UnicodeDecodeError as error:
        raise _report_undecodable(name, line + block.count(b"\n", 0, error.start)) from None


def mend_cut_letters(blocks: Iterable[bytes], name: str, warn: Callable[[str], None]) -> Iterator[bytes]:
    """A program that shortens a text by bytes can cut a letter in two. More bad bytes than that are an error."""
    line, has_warned = 1, False
    for block in blocks:
        try:
            block.decode()
        except UnicodeDecodeError as error:
            place = line + block.count(b"\n", 0, error.start)
            text = block.decode("utf-8", "replace")
            bad = text.count("\ufffd") - block.count("\ufffd".encode())
            is_dense = bad > 1 and (bad * SOUND_PER_CUT > len(block) - len(text) or re.search(_THREE_CUT, text))
            if is_dense:
                raise _report_undecodable(name, place) from None
            if not has_warned:
                warn(f"{name}, line {place}: a letter is cut or is not in UTF-8")
            block, has_warned = text.encode(), True
        line += streams.count_lines(block)
        yield block


def read_text(path: Source, encoding: str | None = None) -> str:
    return decode(b"".join(blocks(path, encoding)), label(path), 1)


@contextmanager
def drafting(path: Source) -> Iterator[Path]:
    """A file to write, which then replaces another in one step. So a failure leaves the old one as it was."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must not be replaced
        yield Path(path)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror or error}); choose another place") from None
    finally:
        if draft.exists():
            draft.unlink()


def write_whole(path: Source, content: str | bytes) -> None:
    with drafting(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
