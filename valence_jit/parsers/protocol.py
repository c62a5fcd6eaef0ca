"""What a parser is given, and what it gives back."""

import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
import polars as pl

from valence_jit.corpus import formats
from valence_jit.corpus.catalogue import Catalogue
from valence_jit.corpus.format import Gives
from valence_jit.corpus.skipped import Share
from valence_jit.errors import UsageError, one_of
from valence_jit.tables import governors
from valence_jit.tables.table import Table

UNTOLD = "unrecognised"  # the language of a document that is too short to tell
OBJECTS = ("np(gen)", "np(dat)", "np(acc)", "np(inst)")  # `unclear` has a bit for each whose form hides its case


@dataclass
class Settings:
    """The options for reading."""

    source: str | None = field(default=None, metadata={"flag": "--from"})
    encoding: str | None = None
    pos: str | Sequence[str] = governors.VERB
    lines: bool = False
    strict: bool = False
    optional_obliques: bool = False
    text_column: str | None = None
    language: str | None = None
    keep_repeats: bool = False
    keep_junk: bool = False
    metadata: Table | None = field(default=None, repr=False)
    parser: str | None = None

    def __post_init__(self) -> None:
        self.pos = governors.read_option(self.pos)
        one_of("--from", self.source, None, *formats.NAMES)
        if self.language is not None and not re.fullmatch(r"[A-Za-z][\w-]*", self.language):
            raise UsageError(f"--language takes a code such as pl or cs, not {self.language!r}")
        if self.parser is not None:
            kind, _, model = self.parser.partition(":")
            if kind not in ("spacy", "udpipe") or not model:
                raise UsageError(f"--parser takes spacy:MODEL or udpipe:FILE, not {self.parser!r}")
            if os.path.exists(path := os.path.expanduser(model)):  # a cluster's worker has a folder of its own
                self.parser = f"{kind}:{os.path.abspath(path)}"

    @property
    def has_nominals(self) -> bool:
        return self.pos != (governors.VERB,)


@dataclass
class Request(Settings):
    evidence: bool = False
    in_full: bool = False  # the evidence has the metadata too, and says which cases are visible
    heads: Collection[str] | None = field(default=None, repr=False)  # the only head lemmas that are needed, if not all
    catalogue: Catalogue = field(init=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.metadata is not None and not self.in_full:
            raise UsageError("--metadata describes clauses, so it needs parse --evidence or extract --clauses")
        self.catalogue, self.metadata = Catalogue.read(self.metadata), None


@dataclass
class Tally:
    """What a job reports besides its readings. It is written."""

    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)  # one for each malformed sentence
    shares: dict[str, Share] = field(default_factory=dict)  # of the files that have sentences that were skipped


class ParsedPart(NamedTuple):
    rows: pl.DataFrame  # `token verb form negated phrases language`, maybe `pos weight signs spans unclear`; by token
    sentences: np.ndarray  # the number of each token's, from 0
    lengths: np.ndarray  # of each sentence, in words
    quote: Callable[
        [np.ndarray], pl.DataFrame
    ]  # of tokens: `source line word sentence`, maybe `work at document about`
    keys: pl.DataFrame | None = None  # as in `repeats.py`, if repeated sentences are to count once


Job = Callable[[Tally], ParsedPart]


class Parser(Protocol):
    takes: ClassVar[Gives]
    batch: ClassVar[int | None] = None  # bytes of text for one job, if the parser is too slow for the usual size
    request: Request

    def __init__(self, request: Request) -> None:
        self.request = request

    def is_suitable(self) -> bool:
        """Whether it is the one for this request's --language and --parser."""
        return True

    def open(self, first: Any, later: Iterator[Any], name: str) -> tuple[str | None, Iterator[Any]]:
        """From the parts of a document: its language, and the parts to make jobs of.

        It may set `leans` for a paragraph that has to be in one job with the paragraph before.
        """

    def gather(self, parts: Iterator[Any]) -> Iterator[Any]:
        """The parts of many files, with small ones joined if that saves time. Paragraphs come gathered already."""
        return parts

    def make_job(self, part: Any) -> Job:
        """The job runs in a thread. Paragraphs come as `text line source work document about leans`, of many files."""

    def release(self) -> None:
        """Let go of what would spare time only if this process read another corpus."""
        return
