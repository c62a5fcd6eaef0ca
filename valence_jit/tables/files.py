"""Bytes in and out: compression, encodings, and files that are written whole or not at all."""

import bz2
import codecs
import gzip
import io
import itertools
import lzma
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from valence_jit.errors import InputError, UsageError

Source = str | os.PathLike[str]
Sources = Source | Sequence[Source]
CHUNK = 1 << 23  # bytes read at a time
_ARCHIVES: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_POLISH = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ"


def sources(paths: Sources) -> list[Source]:
    """The inputs of a command: the paths given, else standard input (also called `-`). A folder is its files."""
    found: list[Source] = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else list(paths) or ["-"]:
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
    return found


def label(path: Source) -> str:
    return "stdin" if path == "-" else os.fspath(path)


class _Replayed(io.RawIOBase):
    """A stream with the bytes that were read to recognise it put back. A pipe cannot seek."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def read(self, size: int = -1) -> bytes:
        return self._head.read(size) or self._rest.read(size)


def _unpacked(path: Source) -> Iterator[bytes]:
    with ExitStack() as stack:
        stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        data = stream.read(CHUNK)
        archive = next((opener for magic, opener in _ARCHIVES.items() if re.match(magic, data)), None)
        try:
            if archive:
                stream = archive(_Replayed(data, stream))  # type: ignore[arg-type]
                data = stream.read(CHUNK)
            while data:
                yield data
                data = stream.read(CHUNK)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            cause = "the archive is truncated or damaged; fetch it again" if archive else str(error)
            raise InputError(f"{label(path)}: {cause}") from None


def _encoding(data: bytes) -> str:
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
    scores = {
        page: sum(map(sample.decode(page, "ignore").count, _POLISH + "„”–—…«»é\u00a0\u00ad"))
        for page in ("cp1250", "iso-8859-2")
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= foreign * 0.8 else "utf-8"


def _undecodable(name: str, line: int, encoding: str | None) -> InputError:
    cause = f"the text is not valid {encoding}" if encoding else "the encoding is unknown or mixed"
    return InputError(f"{name}, line {line}: {cause}; save the file as UTF-8")


def _transcoded(path: Source, encoding: str | None) -> Iterator[bytes]:
    """The bytes of a file in UTF-8. Those that seem to be UTF-8 already are not looked into."""
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise UsageError(f"there is no encoding {encoding!r}; try utf-8, cp1250 or iso-8859-2") from None
    found, decoder, line = encoding, None, 1
    for data in itertools.chain(_unpacked(path), [b""]):
        if not found and (not data.isascii() or b"\0" in data):
            found = _encoding(data)
        try:
            if found and (encoding or found != "utf-8"):
                decoder = decoder or codecs.getincrementaldecoder(found)()
                data = decoder.decode(data, not data).encode()
        except UnicodeError as error:
            if b"\0" not in data[:4096] or data.startswith(tuple(_MARKS)):
                raise _undecodable(
                    label(path), line + data.count(b"\n", 0, getattr(error, "start", 0)), encoding
                ) from None
        if b"\0" in data:
            raise InputError(f"{label(path)}: this is a binary file; save it as UTF-8 text")
        if decoder or not found:
            line += data.count(b"\n")
        yield data


def blocks(path: Source, encoding: str | None = None) -> Iterator[bytes]:
    """A file in parts that end with a line: unpacked, in UTF-8, with composed letters and bare line feeds."""
    held: list[bytes] = []
    mark = codecs.BOM_UTF8
    for data in itertools.chain(filter(None, _transcoded(path, encoding)), [b""]):
        end = (data.rfind(b"\n") + 1) or (data.rfind(b"\r", 0, -1) + 1)
        if data and not end:
            held.append(data)
            continue
        block, held, mark = b"".join([*held, memoryview(data)[:end]]).removeprefix(mark), [data[end:]], b""
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\xcc" in block:  # the first byte of the combining accents
            text = unicodedata.normalize("NFC", block.decode("utf-8", "surrogateescape"))
            block = text.encode("utf-8", "surrogateescape")
        if block:
            yield block


def decoded(block: bytes, name: str, line: int) -> str:
    """The text of a block that starts on this line."""
    try:
        return block.decode()
    except UnicodeDecodeError as error:
        raise _undecodable(name, line + block.count(b"\n", 0, error.start), None) from None


def read_text(path: Source, encoding: str | None = None) -> str:
    return decoded(b"".join(blocks(path, encoding)), label(path), 1)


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
