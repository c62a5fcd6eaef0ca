"""Bytes in and out: compression, encodings, and files that are written whole or not at all."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

from valence_jit.errors import InputError, UsageError

Source = str | os.PathLike[str]
_ARCHIVES: dict[bytes, Callable[[bytes], bytes]] = {
    rb"\x1f\x8b": gzip.decompress,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.decompress,
    rb"\xfd7zXZ\x00": lzma.decompress,
}


def sources(paths: Source | Sequence[Source]) -> list[Source]:
    """The inputs of a command: the paths given, else standard input, which is also called `-`."""
    found = [paths] if isinstance(paths, str | os.PathLike) else list(paths) or ["-"]
    for path in found:
        if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
            raise UsageError("give a FILE, or pipe the input in")
        if path != "-" and not os.path.exists(path):
            raise InputError(f"{path}: no such file; check the path")
        if path != "-" and os.path.isdir(path):
            raise InputError(f"{path}: this is a folder; name the files in it, as in {Path(path, '*')}")
    return found


def label(path: Source) -> str:
    return "stdin" if path == "-" else os.fspath(path)


def _unpacked(path: Source) -> bytes:
    data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    for magic, decompress in _ARCHIVES.items():
        if re.match(magic, data):
            try:
                return decompress(data)
            except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError):
                raise InputError(f"{label(path)}: the archive is truncated or damaged; fetch it again") from None
    return data


def read_text(path: Source) -> str:
    """The text of a file, unpacked and decoded, with every line ended by a bare line feed."""
    data = _unpacked(path)
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    if encoding != "utf-16" and b"\0" in data:
        raise InputError(f"{label(path)}: this is a binary file; save it as UTF-8 text")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{label(path)}, line {line}: the text is not valid UTF-8; save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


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
