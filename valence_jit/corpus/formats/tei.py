"""The running text of a TEI document, by the P5 guidelines. NKJP and ParlaMint are TEI too."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import TreeBuilder

from valence_jit.corpus import prose, tei_header, xml
from valence_jit.corpus.format import Format, Gives
from valence_jit.tables import metadata

LONGEST_NAME = 80  # characters of an author or a title
_TURNS = {"u", "sp", "cell", "TEI"}  # no sentence runs on past these
_DESCRIBED = {"teiCorpus", "TEI", "u", "sp"}
_WORDS = {"w", "pc"}
_SUPERSEDED = {"sic", "orig", "abbr", "am"}  # where a <choice> offers their correction
_ALTERNATIVES = {"choice", "app"}
_WITHOUT_OWN_TEXT = {*_ALTERNATIVES, "subst", "fs", "f", "string"}
_WRAPPERS = {"pb", "cb", "gb"}  # they part words, and may stand where a hyphen cut one
# A bare paragraph that starts with a word, and then more bare ones. Most of a book is such runs.
# The repeat is atomic and not possessive: before 3.11.5, Python lets a possessive group end inside a failed try.
_PLAIN_RUN = re.compile(rb"<p>\s*+[^<\s][^<]*+</p>((?>(?:\s*+<p>[^<]*+</p>)+))")


def _find_plain_runs(piece: bytes) -> Iterator[re.Match[bytes]]:
    """Those with no entity in them. A pattern is much faster if it has only one character to avoid."""
    for between_entities in re.finditer(rb"[^&]+", piece):
        yield from _PLAIN_RUN.finditer(piece, *between_entities.span())


def _describe_turn(attributes: dict[str, str]) -> dict[str, str]:
    """ParlaMint has <u who="#NowakJan" ana="#chair">."""
    names = {"speaker": "who", "role": "ana", "id": "xml:id"}
    return {name: attributes[own].replace("#", "") for name, own in names.items() if own in attributes}


class _Text(prose.Markup):
    BLOCKS = {"p", "head", "ab", "lg", "div", "item", "trailer", "text", "body", "row", "salute", "signed", "dateline"}
    BREAKS = {"l", "lb", "space", "pause", *_WRAPPERS}
    OMITTED = {
        *("teiHeader", "standOff", "facsimile", "sourceDoc", "front", "back", "listPerson", "listOrg", "taxonomy"),
        *("note", "fw", "del", "surplus", "foreign", "formula", "figure", "figDesc", "index", "wit", "witDetail"),
        *("speaker", "stage", "castList", "desc", "kinesic", "incident", "vocal", "gap", "linkGrp", "spanGrp", "fs"),
    }

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._decided: list[bool] = []  # for each open choice, whether one of its alternatives has been taken
        self._fallback: list[str] | None = None  # the text of a superseded alternative, in case it is the only one
        self._token: tuple[str, int] | None = None  # the word of NKJP's open <fs>, and its line
        self._is_joined = False
        self._header: TreeBuilder | None = None  # while one is read
        self._fields: list[dict[str, str]] = [{}]  # of each open corpus, document and turn of speech
        self._document_count = 0

    def _describe(self, fields: dict[str, str]) -> None:
        self._fields[-1] = fields
        self.prose.about = metadata.pack(fields)

    def start(self, element: str, attributes: dict[str, str]) -> None:
        if element == "teiHeader" and not self.omitted:
            self._header = TreeBuilder()
        if self._header:
            self._header.start(element, attributes)
        super().start(element, attributes)
        if element in _DESCRIBED and not self.omitted:
            self._fields.append({})
            self._describe(
                self._fields[-2] | _describe_turn(attributes) if element in ("u", "sp") else self._fields[-2]
            )
            if element == "TEI":
                self.prose.document = self.line if self._document_count else 0
                self._document_count += 1

    def end(self, element: str) -> None:
        is_omitted = self.omitted
        super().end(element)
        if self._header:
            self._header.end(element)
            if not self.omitted:
                self._describe(self._fields[-1] | tei_header.describe(self._header.close()))
                self._header = None
        elif element in _DESCRIBED and not is_omitted:
            self._fields.pop()
            self._describe(self._fields[-1])

    def parse(self, piece: bytes) -> None:
        """Runs of bare paragraphs are taken at once, which is several times as fast as an event for each tag."""
        start = 0
        for run in _find_plain_runs(piece):
            super().parse(piece[start : run.start(1)])
            start = run.start(1)
            if self.has_just_read(b"</p>") and not self.omitted and self._open[-1][0] in self.BLOCKS:
                line = self.line
                self.check(run[1])
                self.prose.add_plain(run[1], line)
                start = run.end()
        super().parse(piece[start:])

    def is_omitted(self, element: str, attributes: dict[str, str]) -> bool:
        parent, _ = self._open[-1]
        if parent in _ALTERNATIVES and element not in self.OMITTED:
            if element in _SUPERSEDED and self._fallback is None:
                self._fallback = []
            is_taken = not self._decided[-1] and element not in _SUPERSEDED
            self._decided[-1] |= is_taken
            return not is_taken
        if parent == "rdgGrp":
            is_taken, self._decided[-1] = not self._decided[-1], True
            return not is_taken
        if parent == "fs":  # NKJP's layer of words
            return attributes.get("name") not in ("orth", "nps")
        if element == "fs":
            return attributes.get("type") != "morph"
        return element in self.OMITTED

    def enter(self, element: str, attributes: dict[str, str]) -> None:
        self._open.append((element, attributes))
        if element in self.BLOCKS:
            self.prose.end_paragraph()
        elif element in self.BREAKS and attributes.get("break") == "no":
            self.prose.mend_word()
        elif element in self.BREAKS:
            self.prose.space(prose.JOINT)
        elif element in _WORDS and attributes.get("join") in ("left", "both"):
            self.prose.glue()
        elif element in _WORDS and self._open[-2][0] != "w":
            self.prose.space()
        elif element == "binary" and self._open[-2][1].get("name") == "nps":  # no space precedes the token
            self._is_joined = attributes.get("value") == "true"
        elif element in _ALTERNATIVES:
            self._decided.append(False)
        elif element == "rdgGrp" and self._decided:
            self._decided[-1] = False
        else:
            self._mark_boundary(element)

    def leave(self, element: str) -> None:
        _, attributes = self._open.pop()
        if element in self.BLOCKS:
            self.prose.end_paragraph()
        elif element in _WORDS and attributes.get("join") in ("right", "both"):
            self.prose.glue()
        elif element == "fs" and self._token:
            if self._is_joined:
                self.prose.glue()
            self.prose.add_word(*self._token)
            self._token, self._is_joined = None, False
        elif element in _ALTERNATIVES:
            if not self._decided.pop():
                self.prose.add("".join(self._fallback or ()), self.line)
            self._fallback = None
        else:
            self._mark_boundary(element)

    def _mark_boundary(self, element: str) -> None:
        if element in _TURNS:
            self.prose.end_paragraph(apart=True)
        elif element == "s":
            self.prose.end_sentence()
        elif element == "seg" and self._open[-1][0] == "u":  # ParlaMint's paragraph
            self.prose.end_paragraph()

    def data(self, text: str) -> None:
        parent = self._open[-1][0]
        if self._header:
            self._header.data(text)
        if self.omitted and self._fallback == []:
            self._fallback.append(text)
        if self.omitted or parent not in _WITHOUT_OWN_TEXT:
            super().data(text)
        elif text.strip() and parent in ("f", "string"):
            self._token = (self._token[0] if self._token else "") + text.strip(), self.line


_ROOTS = ("TEI", "TEI.2", "teiCorpus", "teiHeader", "text", "body", "listPerson", "listOrg", "taxonomy")


def _is_tei(start: bytes) -> bool:
    from valence_jit.corpus.formats import vertical

    root = xml.find_root(start)
    is_page = re.match(rb"(?i)<!doctype html", start)
    return root in _ROOTS and not is_page and not (root == "text" and vertical.FORMAT.matches(start))


def _name_work(start: bytes) -> str | None:
    """`Prus, Bolesław: Lalka`, without the years of a life and ELTeC's mark."""
    statement = re.search(r"<titleStmt\b.*?</titleStmt>", start.decode("utf-8", "replace"), re.DOTALL)
    parts = []
    for element in ("author", "title"):
        found = re.search(rf"<{element}\b[^>]*>(.*?)</{element}>", statement[0] if statement else "", re.DOTALL)
        bare = re.sub(r"<idno\b.*?</idno>|<[^>]*>", " ", found[1] if found else "")
        parts.append(tei_header.tidy_name(html.unescape(bare))[:LONGEST_NAME])
    return ": ".join(filter(None, parts)) if parts[1] else None


FORMAT = Format(matches=_is_tei, gives=Gives.PARAGRAPHS, read=_Text.read, name_work=_name_work)
