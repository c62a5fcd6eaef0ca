"""XML that is safe to read whatever it holds."""

import re
from collections.abc import Callable, Iterable, Iterator
from html.entities import html5
from xml.parsers import expat

from valence_jit.errors import InputError

DEEPEST = 1000  # nested elements
LONGEST_ENTITY = 100


_PROLOGUE = re.compile(rb"(?>(\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\]\s*)?>)*)", re.DOTALL | re.IGNORECASE)
_ELEMENT = re.compile(rb"<(?:[\w-]+:)?([A-Za-z][\w.-]*)[\s/>]")


def find_root(start: bytes) -> str:
    """The name of the first element, or nothing if text comes before it."""
    prologue = _PROLOGUE.match(start)
    element = _ELEMENT.match(start, prologue.end() if prologue else 0)
    return element[1].decode() if element else ""


def has_root(*names: str) -> Callable[[bytes], bool]:
    return lambda start: find_root(start) in names


class Reader:
    """Calls a subclass's `start`, `end` and `data`, with element names bare of prefixes. It opens no other file."""

    def __init__(self, name: str) -> None:
        self.name, self._above, self.depth = name, 0, 0
        self._parser: expat.XMLParserType | None = None
        self._fed = 0  # bytes that this parser has been given
        self._last_end = -1  # the byte at which its latest end tag starts

    def start(self, element: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, element: str) -> None:
        raise NotImplementedError

    def data(self, text: str) -> None:
        raise NotImplementedError

    @property
    def line(self) -> int:
        return self._above + (self._parser.CurrentLineNumber if self._parser else 0)

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.name}, line {self.line}: {cause}")

    def _open_element(self, element: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > DEEPEST:
            raise self.refusal(f"elements are nested more than {DEEPEST:,} deep; flatten the file")
        self.start(element.rpartition(":")[2], attributes)

    def _close_element(self, element: str) -> None:
        self.depth -= 1
        self._last_end = self._parser.CurrentByteIndex if self._parser else -1
        self.end(element.rpartition(":")[2])

    def _check_entity(self, entity: str, _: bool, value: str | None, *source: str | None) -> None:
        if value is None or "&" in value or len(value) > LONGEST_ENTITY:
            raise self.refusal(
                f"the entity {entity} is external, nested or over {LONGEST_ENTITY} characters long; write its text out"
            )

    def _expand_entity(self, entity: str, _: bool) -> None:
        if f"{entity};" in html5:  # a DTD that is not read would most likely say the same
            self.data(html5[f"{entity};"])
            return
        raise self.refusal(f"the entity {entity} is not declared in this file; write its text out")

    def _feed(self, piece: bytes) -> None:
        if self._parser and not self.depth and piece.startswith(b"<?xml "):  # documents joined with `cat`
            self._parser.Parse(b"", True)
            self._above, self._parser = self.line - 1, None
        if not self._parser:
            self._above += piece[: len(piece) - len(piece := piece.lstrip())].count(b"\n")
            if not piece:
                return
            self._parser = parser = expat.ParserCreate("utf-8")
            parser.buffer_text = True
            self._fed, self._last_end = 0, -1
            self._listen(parser, True)
            parser.EntityDeclHandler, parser.SkippedEntityHandler = self._check_entity, self._expand_entity
        self.parse(piece)

    def _listen(self, parser: expat.XMLParserType, is_on: bool) -> None:
        parser.StartElementHandler = self._open_element if is_on else None
        parser.EndElementHandler = self._close_element if is_on else None
        parser.CharacterDataHandler = self.data if is_on else None

    def parse(self, piece: bytes) -> None:
        assert self._parser
        self._parser.Parse(piece, False)
        self._fed += len(piece)

    def check(self, elements: bytes) -> None:
        """Pass over whole elements that a subclass reads by itself. They are still checked."""
        assert self._parser
        self._listen(self._parser, False)
        Reader.parse(self, elements)
        self._listen(self._parser, True)

    def has_just_read(self, end_tag: bytes) -> bool:
        """Whether the last bytes were taken for an end tag, as they are not in a comment."""
        return self._last_end == self._fed - len(end_tag)

    def steps(self, blocks: Iterable[bytes]) -> Iterator[None]:
        """Read the blocks, pausing between them and at the end."""
        try:
            for number, block in enumerate(blocks):
                if number:
                    yield
                cuts = [0, *(match.start() for match in re.finditer(rb"<\?xml ", block)), len(block)]
                for start, end in zip(cuts, cuts[1:], strict=False):
                    self._feed(block[start:end])
            if self._parser:
                self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise self.refusal(
                f"the XML is broken ({expat.ErrorString(error.code)}); mend it, or use --from=text"
            ) from None
        yield
