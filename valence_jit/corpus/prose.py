"""Running text, put together from the pieces in which markup and columns hold it."""

import re
from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus import xml
from valence_jit.corpus.formats import text

MOST_PIECES = 100_000  # that wait for the end of their paragraph
JOINT = "\r"  # a line break, before which a hyphen may have cut a word
_NEXT = "\0"  # parts the paragraphs of a run that is held as one row; no text has it
_STOPPED = re.compile(r"[.!?…][\s\"”»)]*$")
_ENDINGS = re.compile("e?m|e?ś|e?śmy|e?ście")  # which Polish taggers cut off: zrobił em, zrobił by m
_CLOSING = re.compile(r"[.,!?…:;)\]”»]+")

_text = pl.col("text")


class Prose:
    """Collects paragraphs, each with the line on which it starts."""

    def __init__(self) -> None:
        self._rows: list[tuple[bytes, int, bool, int, str | None]] = []  # in UTF-8, as both the file and polars have it
        self.pieces: list[str] = []  # of the paragraph that is open
        self.document = 0  # these two are of the paragraphs that end from now on, as `text.DETAILS` has them
        self.about: str | None = None
        self._line = 1
        self._is_apart = False
        self._is_glued = False
        self._is_after_sentence = False

    def add(self, piece: str, line: int) -> None:
        """`line` is where the piece starts."""
        if self.pieces and not self._is_glued and not self._is_after_sentence:
            self.pieces.append(piece)
            return
        words = piece.lstrip()
        if not words:
            return
        if self._is_after_sentence and self.pieces:
            if words[0].islower() or not _STOPPED.search("".join(self.pieces[-6:])[-20:]):
                self.end_paragraph(apart=True)
            else:
                self.pieces.append(" ")
        if not self.pieces:
            self._line = line + piece[: len(piece) - len(words)].count("\n")
        self.pieces.append(words)
        self._is_glued = self._is_after_sentence = False

    def add_word(self, word: str, line: int) -> None:
        """A token of a corpus that may not say where there were spaces."""
        after_past = "".join(self.pieces[-8:]).rstrip().endswith(("ł", "ła", "ło", "li", "ły", "by"))
        is_attached = _CLOSING.fullmatch(word) or (after_past and (word == "by" or _ENDINGS.fullmatch(word)))
        if is_attached and not self._is_after_sentence:
            self.glue()
        self.add(" " + word, line)

    def space(self, mark: str = " ") -> None:
        if self.pieces and not self._is_glued:
            self.pieces.append(mark)

    def glue(self) -> None:
        """What comes next goes on with the same word."""
        while self.pieces and not self.pieces[-1].strip():
            self.pieces.pop()
        if self.pieces:
            self.pieces[-1] = self.pieces[-1].rstrip()
        self._is_glued = True

    def mend_word(self) -> None:
        """The same at a line break, whose hyphen is no part of the word."""
        self.glue()
        if self.pieces:
            self.pieces[-1] = self.pieces[-1].removesuffix("-")

    def end_sentence(self) -> None:
        """Where the punctuation does not show that a sentence ends, a new paragraph does."""
        self._is_after_sentence = True

    def end_paragraph(self, apart: bool = False) -> None:
        """Unless it is set `apart`, the next may turn out to go on with the same sentence, as after a page break."""
        if self.pieces:
            self._rows.append(("".join(self.pieces).encode(), self._line, self._is_apart, self.document, self.about))
            self.pieces = []
            self._is_apart = self._is_after_sentence
        self._is_apart |= apart

    def add_plain(self, paragraphs: bytes, line: int) -> None:
        """A run of <p> with no markup inside, after a paragraph that has ended. `line` is where the run starts."""
        before, _, rest = paragraphs.partition(b"<p>")
        bare = re.sub(b"<p>", _NEXT.encode(), re.sub(b"</p>", b"", rest))  # twice as fast as `replace`
        self._rows.append((bare, line + before.count(b"\n"), False, self.document, self.about))

    def take(self) -> pl.DataFrame:
        """The paragraphs that have ended since the last call, as lines with gaps above them."""
        if len(self.pieces) > MOST_PIECES:
            self.end_paragraph()
        rows, self._rows = self._rows, []
        if not rows:
            return text.SCHEMA.to_frame()
        found = pl.LazyFrame(
            rows, {"text": pl.Binary, "line": pl.Int64, "apart": pl.Boolean, **text.DETAILS}, orient="row"
        )
        found = found.with_columns(_text.cast(pl.String).str.split(_NEXT)).with_row_index("row").explode("text")
        feeds = _text.str.count_matches("\n", literal=True).cast(pl.Int64)
        found = found.with_columns(feeds_above=feeds.cum_sum() - feeds)
        feeds_in_row = pl.col("feeds_above") - pl.first("feeds_above").over("row")
        feeds_before_words = _text.str.extract(r"^\s*", 0).str.count_matches("\n", literal=True)
        line = pl.col("line") + feeds_in_row + feeds_before_words
        found = found.select(_text.str.strip_chars(), line, pl.lit(True).alias("gap"), "apart", *text.DETAILS)
        return found.collect(engine="in-memory")


class Markup(xml.Reader):
    """XML whose elements are paragraphs, breaks or omitted. A subclass lists them, and may do more."""

    BLOCKS: set[str] = set()
    CELLS: set[str] = set()  # of tables; no sentence runs on from one into the next
    BREAKS: set[str] = set()  # they part words
    OMITTED: set[str] = set()  # their text is left out

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.prose = Prose()
        self.omitted = 0  # the number of open elements from the outermost one that is omitted

    def is_omitted(self, element: str, attributes: dict[str, str]) -> bool:
        return element in self.OMITTED

    def enter(self, element: str, attributes: dict[str, str]) -> None:
        self.leave(element)

    def leave(self, element: str) -> None:
        if element in self.BLOCKS or element in self.CELLS:
            self.prose.end_paragraph(apart=element in self.CELLS)
        elif element in self.BREAKS:
            self.prose.space(JOINT)

    def start(self, element: str, attributes: dict[str, str]) -> None:
        if self.omitted or self.is_omitted(element, attributes):
            self.omitted += 1
        else:
            self.enter(element, attributes)

    def end(self, element: str) -> None:
        if self.omitted:
            self.omitted -= 1
        else:
            self.leave(element)
        if not self.depth:
            self.prose.end_paragraph(apart=True)

    def data(self, text: str) -> None:
        if self.omitted:
            self.prose.space("\n" * text.count("\n"))  # so that later words are traced to their lines
        else:
            self.prose.add(text, self.line - text.count("\n"))  # the parser stands at the end of the text

    @classmethod
    def read(cls, blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
        reader = cls(name)
        for _ in reader.steps(blocks):
            yield reader.prose.take()
