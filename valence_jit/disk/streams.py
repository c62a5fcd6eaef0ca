"""A file's bytes as they come, unpacked if they are compressed."""

import io
import itertools
import lzma
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import IO

import numpy as np

from valence_jit.errors import InputError

CHUNK = 1 << 23  # bytes read at a time
MOST_GROWTH = 500  # times that a stream may grow when it is unpacked,
ALWAYS_ALLOWED = 1 << 28  # once it has reached so many bytes
# The module that unpacks each kind of file, by how the file starts.
_COMPRESSIONS = {
    rb"\x1f\x8b": "gzip",
    rb"BZh\d(1AY&SY|\x17rE8P)": "bz2",
    rb"\xfd7zXZ\x00": "lzma",
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": "compression.zstd"
    if sys.version_info >= (3, 14)
    else "backports.zstd",
}


class Stream(io.RawIOBase):
    """Chunks as a file that can be read once. `size` is the number of bytes taken so far."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks, self._chunk, self.size = iter(chunks), io.BytesIO(), 0

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        data = self._chunk.read(size)
        while len(data) != size and (chunk := next(self._chunks, None)) is not None:
            self._chunk = io.BytesIO(chunk)
            data += self._chunk.read(size - len(data) if size >= 0 else -1)
        self.size += len(data)
        return data


def read(stream: IO[bytes]) -> Iterator[bytes]:
    while data := stream.read(CHUNK):
        yield data


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first chunk, and all of them. A pipe cannot seek."""
    first = list(itertools.islice(chunks, 1))
    return b"".join(first), itertools.chain(first, chunks)


def count_lines(block: bytes) -> int:
    """Its line feeds. This is several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def may_hold(block: bytes, word: bytes) -> bool:
    """False if the first four bytes of a word are nowhere in a block. It is several times as fast as `in`.

    The block is read as numbers of four bytes, starting from each of its first four in turn.
    """
    width = np.dtype(np.uint32).itemsize
    if len(word) < width or len(block) < width:
        return word[:width] in block
    wanted = np.frombuffer(word, np.uint32, count=1)
    readings = (np.frombuffer(block, np.uint32, (len(block) - start) // width, start) for start in range(width))
    return any((numbers == wanted).any() for numbers in readings)


def is_compressed(start: bytes) -> bool:
    return any(re.match(magic, start) for magic in _COMPRESSIONS)


def report_damage(name: str) -> InputError:
    return InputError(f"{name}: the archive is truncated or damaged; fetch it again")


def check_growth(name: str, packed: int, unpacked: int) -> None:
    if unpacked > max(ALWAYS_ALLOWED, MOST_GROWTH * packed):
        raise InputError(
            f"{name}: it unpacks to over {MOST_GROWTH} times its size, as no text does; unpack it yourself"
        )


def unpack(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    first, chunks = peek(chunks)
    module = next((import_module(module) for magic, module in _COMPRESSIONS.items() if re.match(magic, first)), None)
    if module is None:
        yield from chunks
        return
    packed, size = Stream(chunks), 0
    try:
        for data in read(module.open(packed)):
            size += len(data)
            check_growth(name, packed.size, size)
            yield data
    except (OSError, EOFError, zlib.error, lzma.LZMAError, getattr(module, "ZstdError", OSError)):
        raise report_damage(name) from None
