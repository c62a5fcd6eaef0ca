"""What an input format declares, and how a document's format is found."""

import itertools
import logging
import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from valence_jit.corpus import formats, unread
from valence_jit.corpus.documents import Document
from valence_jit.disk import files, streams
from valence_jit.errors import InputError

log = logging.getLogger(__name__)

SAMPLE = 100_000  # bytes from which a format is recognised


class Gives(Enum):
    """What a format's `read` yields, a part of the file at a time."""

    PARAGRAPHS = auto()  # tables of lines, as `text.SCHEMA` describes them; wrapped lines are joined afterwards
    TREES = auto()  # functions that return `Words`, so that they can run in threads
    PACKED_FORESTS = auto()  # lists of `swigra.Sentence`


class Format(NamedTuple):
    matches: Callable[[bytes], bool]  # is given the first whole lines of a file, without the space before them
    gives: Gives
    read: Callable[..., Iterator[Any]]  # is given the file's blocks in UTF-8, and its name
    suffixes: tuple[str, ...] = ()  # a file so named has this format, unless its content shows another
    trusts_name: Callable[[bytes], bool] = lambda start: False  # if so named and starting so, no other is tried
    is_guessed: bool = False  # `matches` is weak evidence, and yields to a file's name
    has_columns: bool = False  # `read` is also given the column of text or None, and if the others are wanted
    is_binary: bool = False  # `matches` is given the bytes as they are, and `read` the Document in place of blocks
    name_work: Callable[[bytes], str | None] = lambda start: None  # the author and the title, by which it is cited


class Opened(NamedTuple):
    kind: str  # the name of its format
    gives: Gives
    parts: Iterator[Any]
    work: str | None


@cache
def load(name: str) -> Format:
    return import_module(f"{formats.__name__}.{name}").FORMAT


def _take_sample(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first whole lines, and all the blocks."""
    first = b""
    while len(first) < SAMPLE and (block := next(blocks, None)):
        first += block
    start = first.lstrip()
    if len(start) > SAMPLE:
        start = start[: start.rfind(b"\n", SAMPLE // 2, SAMPLE) + 1 or SAMPLE]
    return start, itertools.chain([first] if first else [], blocks)


def _recognise(start: bytes, name: str) -> str:
    """A file has the format that its name says, unless its content rules that out and clearly shows another."""
    if not start:
        return "text"
    bare = re.sub(r"\.(gz|bz2|xz|zst)$", "", name.lower())
    named = next((kind for kind in formats.NAMES if bare.endswith(load(kind).suffixes)), None)
    if named and load(named).trusts_name(start):
        return named
    tried = (kind for kind in formats.NAMES if not load(kind).is_binary and not (named and load(kind).is_guessed))
    found = next((kind for kind in tried if load(kind).matches(start)), None)
    if named == "text" and not found and (complaint := unread.describe_text(start, may_have_tabs=True)):
        raise InputError(f"{name}: {complaint}")
    if found := found or named:
        return found
    raise InputError(f"{name}: {unread.describe_text(start)}")


def open_document(
    document: Document,
    asked: str | None = None,
    encoding: str | None = None,
    column: str | None = None,
    describes: bool = False,
    needs_trees: bool = False,
    warn: Callable[[str], None] = log.warning,
) -> Opened:
    """Recognise a document's format, unless one is `asked` for, and start to read it."""
    name = document.name
    first, chunks = streams.peek(document.chunks)
    if complaint := unread.describe_binary(first):
        raise InputError(f"{name}: {complaint}")
    kind = asked or next((kind for kind in formats.NAMES if load(kind).is_binary and load(kind).matches(first)), None)
    start = b""
    content: Any = document._replace(chunks=chunks)
    if not kind or not load(kind).is_binary:
        start, content = _take_sample(files.mend_cut_letters(files.make_blocks(chunks, name, encoding), name, warn))
        kind = kind or _recognise(start, name)
        if kind == "words" and needs_trees:
            kind = "conllu"
    declared = load(kind)
    parts = declared.read(content, name, column, describes) if declared.has_columns else declared.read(content, name)
    return Opened(kind, declared.gives, parts, declared.name_work(start))
