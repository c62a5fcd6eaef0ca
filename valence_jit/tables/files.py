"""Bytes in and out: paths, encodings, and files that are written whole or not at all."""

import codecs
import itertools
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from valence_jit.errors import InputError, UsageError
from valence_jit.tables import sheets, streams

Source = str | os.PathLike[str]
Sources = Source | Sequence[Source]
LONGEST_LINE = 1 << 25  # bytes
_DECLARED = re.compile(rb"""<(?:\?xml[^>]*encoding|meta[^>]*charset) *= *["']?([\w-]+)""", re.IGNORECASE)
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_POLISH = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ"


def sources(paths: Sources) -> list[Source]:
    """The inputs of a command: the paths given, where `-` is standard input and a folder is its files."""
    found: list[Source] = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else list(paths):
        if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
            raise UsageError("give a FILE, or pipe the input in")
        if path != "-" and not os.path.exists(path):
            raise InputError(f"{path}: no such file; check the path")
        if path == "-" or not os.path.isdir(path):
            found.append(path)
            continue
        inside = [file for file in sorted(Path(path).rglob("*")) if file.is_file()]
        inside = [file for file in inside if not any(part[0] == "." for part in file.relative_to(path).parts)]
        if not inside:
            raise InputError(f"{path}: the folder holds no files; check the path")
        found += inside
    if not found:
        raise UsageError("give at least one file, or - for standard input")
    return found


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


def _is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _find_declared(data: bytes) -> str | None:
    """The encoding that XML or HTML names, if it is one of eight bits. Any other shows in the bytes."""
    match = _DECLARED.search(data, 0, 2000) if data[:200].lstrip().startswith(b"<") else None
    name = match[1].decode() if match else ""
    return name if re.match("(?i)iso|windows|cp|latin|mac", name) and _is_encoding(name) else None


def _guess_encoding(data: bytes, declared: str | None) -> str:
    """UTF-8, unless a mark or the bytes rule it out and they make Polish letters in one of the old code pages."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    for half, encoding in ((data[1:200:2], "utf-16-le"), (data[0:200:2], "utf-16-be")):
        if half.count(0) > len(half) * 0.6 and data[:200].count(0) == half.count(0):
            return encoding
    sample = data[: 1 << 16] if not data[: 1 << 16].isascii() else data
    text = sample.decode("utf-8", "ignore")
    valid = len(text) - len(text.encode("ascii", "ignore"))
    foreign = len(sample) - len(sample.decode("ascii", "ignore"))
    if valid * 4 >= foreign:
        return "utf-8"
    if declared:
        return declared
    scores = {
        page: sum(map(sample.decode(page, "ignore").count, _POLISH + "„”–—…«»é\u00a0\u00ad"))
        for page in ("cp1250", "iso-8859-2")
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= foreign * 0.8 else "utf-8"


def _report_undecodable(name: str, line: int, encoding: str | None) -> InputError:
    cause = f"the text is not valid {encoding}" if encoding else "the encoding is unknown or mixed"
    return InputError(f"{name}, line {line}: {cause}; save the file as UTF-8")


def _transcode(chunks: Iterable[bytes], name: str, encoding: str | None) -> Iterator[bytes]:
    """The bytes of a file in UTF-8. Those that seem to be UTF-8 already are not looked into."""
    if not _is_encoding(encoding or "utf-8"):
        raise UsageError(f"there is no encoding {encoding!r}; try utf-8, cp1250 or iso-8859-2")
    found, declared, decoder, line = encoding, None, None, 1
    for number, data in enumerate(itertools.chain(chunks, [b""])):
        declared = declared if number else _find_declared(data)
        if not found and (not data.isascii() or b"\0" in data):
            found = _guess_encoding(data, declared)
        try:
            if found and (encoding or found != "utf-8"):
                decoder = decoder or codecs.getincrementaldecoder(found)()
                data = decoder.decode(data, not data).encode()
        except UnicodeError as error:
            if b"\0" not in data[:4096] or data.startswith(tuple(_MARKS)):
                raise _report_undecodable(
                    name, line + data.count(b"\n", 0, getattr(error, "start", 0)), encoding
                ) from None
        if b"\0" in data:
            raise InputError(f"{name}: this is a binary file; save it as UTF-8 text")
        if decoder or not found:
            line += count_lines(data)
        yield data


def blocks(path: Source, encoding: str | None = None) -> Iterator[bytes]:
    """`make_blocks` for a file, which may be compressed or a workbook."""
    name = label(path)
    first, chunks = streams.peek(streams.unpack(read_chunks(path), name))
    yield from make_blocks([sheets.read(b"".join(chunks), name)] if sheets.is_zip(first) else chunks, name, encoding)


def make_blocks(chunks: Iterable[bytes], name: str, encoding: str | None = None) -> Iterator[bytes]:
    """Parts that end with a line, or in markup with a tag: in UTF-8, with composed letters and bare line feeds."""
    held: list[bytes] = []
    mark, is_markup = codecs.BOM_UTF8, None
    for data in itertools.chain(filter(None, _transcode(chunks, name, encoding)), [b""]):
        if is_markup is None:
            is_markup = data[:200].removeprefix(mark).lstrip().startswith(b"<")
        end = (data.rfind(b"\n") + 1) or (data.rfind(b"\r", 0, -1) + 1)
        if not end and is_markup and len(data) >= streams.CHUNK // 2:
            end = data.rfind(b">") + 1
        if data and not end:
            held.append(data)
            if sum(map(len, held)) > LONGEST_LINE:
                raise InputError(f"{name}: a line has over {LONGEST_LINE >> 20} MB; break it up, as with fold -s")
            continue
        block, held, mark = b"".join([*held, memoryview(data)[:end]]).removeprefix(mark), [data[end:]], b""
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\xcc" in block:  # the first byte of the combining accents
            text = unicodedata.normalize("NFC", block.decode("utf-8", "surrogateescape"))
            block = text.encode("utf-8", "surrogateescape")
        if block:
            yield block


def count_lines(block: bytes) -> int:
    """Its line feeds. This is several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def decode(block: bytes, name: str, line: int) -> str:
    """The text of a block that starts on this line."""
    try:
        return block.decode()
    except UnicodeDecodeError as error:
        raise _report_undecodable(name, line + block.count(b"\n", 0, error.start), None) from None


def read_text(path: Source, encoding: str | None = None) -> str:
    return decode(b"".join(blocks(path, encoding)), label(path), 1)


def check_writable(path: Source) -> None:
    """Refuse a place for a result before the work is done."""
    target = Path(path).resolve()
    if target.is_dir() or not os.fspath(path):
        raise InputError(f"{path}: cannot write it (it is a folder); name a file")
    if not os.path.exists(path) or target.is_file():
        probe = target.with_name(f".{target.name}.{os.getpid()}.probe")
        try:
            probe.touch()
            probe.unlink()
        except OSError as error:
            raise InputError(f"{path}: cannot write it ({error.strerror}); choose another place") from None


def write_whole(path: Source, content: str | bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one as it was."""
    data = content.encode() if isinstance(content, str) else content
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must not be replaced
        Path(path).write_bytes(data)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror}); choose another place") from None
    finally:
        if draft.exists():
            draft.unlink()
