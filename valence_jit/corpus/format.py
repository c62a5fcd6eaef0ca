"""What an input format declares, and how a file's format is found."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from importlib import import_module
from typing import Any, NamedTuple

from valence_jit.corpus import formats
from valence_jit.tables import files

SAMPLE = 100_000  # bytes from which a format is recognised


class Gives(Enum):
    """What a format's `read` yields, a part of the file at a time."""

    PARAGRAPHS = auto()  # tables of lines, as `text.SCHEMA` describes them; wrapped lines are joined afterwards
    TREES = auto()  # functions that return `Words`, so that they can run in threads
    PACKED_FORESTS = auto()  # lists of `swigra.Sentence`


class Format(NamedTuple):
    matches: Callable[[bytes], bool]  # is given the start of a file, without the space before it
    gives: Gives
    read: Callable[[Iterable[bytes], str], Iterator[Any]]  # is given the file's blocks in UTF-8, and its name


def load(name: str) -> Format:
    return import_module(f"{formats.__name__}.{name}").FORMAT


def open_file(path: files.Source, encoding: str | None = None) -> tuple[str, Iterator[bytes]]:
    """The name of a file's format, and its blocks."""
    blocks = files.blocks(path, encoding)
    first = list(itertools.islice(blocks, 1))
    start = b"".join(first)[:SAMPLE].lstrip()
    name = next(name for name in formats.NAMES if load(name).matches(start))
    return name, itertools.chain(first, blocks)
