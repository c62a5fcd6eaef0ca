"""The running text of a TEI document."""

from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.formats import text, xml

_BLOCKS = {"p", "head", "ab", "lg", "div", "item", "cell", "speaker", "stage", "u", "trailer", "text", "body", "TEI"}
_LINES = {"l", "lb", "s", "w"}
_ASIDE = {"teiHeader", "note", "fw", "del", "sic", "orig", "abbr"}
_EITHER = {"sic", "orig", "abbr"}  # these are set aside only where a <choice> offers their correction


class _Text(xml.Reader):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.rows: list[tuple[str, int, bool]] = []
        self._pieces: list[str] = []
        self._first = 1
        self._stack = [("", True)]  # each open element, and whether its text counts

    def _break(self) -> None:
        block = "".join(self._pieces)
        if words := block.strip():
            self.rows.append((words, self._first + block.count("\n", 0, block.find(words[0])), True))
        self._pieces, self._first = [], self.line

    def start(self, element: str, attributes: dict[str, str]) -> None:
        parent, counts = self._stack[-1]
        self._stack.append((element, counts and (element not in _ASIDE or (element in _EITHER and parent != "choice"))))
        if counts and element in _BLOCKS:
            self._break()
        elif counts and element in _LINES and attributes.get("break") != "no":
            self._pieces.append("\r")

    def end(self, element: str) -> None:
        if (self._stack.pop()[1] and element in _BLOCKS) or len(self._stack) == 1:
            self._break()

    def data(self, text: str) -> None:
        self._pieces.append(text if self._stack[-1][1] else "\n" * text.count("\n"))


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    """Each block of text outside the header and the notes, as a line with a gap above it."""
    reader = _Text(name)
    for _ in reader.steps(blocks):
        yield pl.DataFrame(reader.rows, text.SCHEMA, orient="row")
        reader.rows.clear()
