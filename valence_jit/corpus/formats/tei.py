"""The running text of a TEI document."""

from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus import xml
from valence_jit.corpus.format import Format, Gives
from valence_jit.corpus.formats import text

_BLOCKS = {"p", "head", "ab", "lg", "div", "item", "cell", "speaker", "stage", "u", "trailer", "text", "body", "TEI"}
_LINES = {"l", "lb", "s", "w"}
_ASIDE = {"teiHeader", "note", "fw", "del", "sic", "orig", "abbr"}
_EITHER = {"sic", "orig", "abbr"}  # these are set aside only where a <choice> offers their correction


class _Text(xml.Reader):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.texts: list[str] = []
        self.numbers: list[int] = []
        self._pieces: list[str] = []
        self._first = 1
        self._stack = [("", True)]  # each open element, and whether its text counts

    def _break(self) -> None:
        if self._pieces:
            self.texts.append("".join(self._pieces))
            self.numbers.append(self._first)
            self._pieces = []

    def start(self, element: str, attributes: dict[str, str]) -> None:
        parent, counts = self._stack[-1]
        self._stack.append((element, counts and (element not in _ASIDE or (element in _EITHER and parent != "choice"))))
        if counts and element in _BLOCKS:
            self._break()
        elif counts and self._pieces and element in _LINES and attributes.get("break") != "no":
            self._pieces.append("\r")

    def end(self, element: str) -> None:
        if (self._stack.pop()[1] and element in _BLOCKS) or len(self._stack) == 1:
            self._break()

    def data(self, text: str) -> None:
        if self._pieces:
            self._pieces.append(text if self._stack[-1][1] else "\n" * text.count("\n"))
        elif self._stack[-1][1] and (words := text.lstrip()):  # the parser stands at the end of the text
            self._pieces, self._first = [words], self.line - words.count("\n")


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    """Each block of text outside the header and the notes, as a line with a gap above it."""
    reader = _Text(name)
    for _ in reader.steps(blocks):
        texts = pl.Series(reader.texts, dtype=pl.String).str.strip_chars()
        yield pl.DataFrame(
            [texts, pl.Series(reader.numbers), pl.repeat(True, len(texts), eager=True)], text.SCHEMA, orient="col"
        )
        reader.texts, reader.numbers = [], []


FORMAT = Format(matches=xml.is_xml, gives=Gives.PARAGRAPHS, read=lines)
