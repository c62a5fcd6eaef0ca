"""The body of a Word document, with its tracked changes accepted. `corpus/archives.py` takes it out of the file."""

from valence_jit.corpus import prose, xml
from valence_jit.corpus.format import Format, Gives


class _Body(prose.Markup):
    BLOCKS = {"p"}
    BREAKS = {"br", "cr", "tab"}
    ASIDE = {"pPr", "rPr", "del", "moveFrom", "instrText", "drawing", "pict", "AlternateContent", "oMath"}
    _is_in_text = False

    def enter(self, element: str, attributes: dict[str, str]) -> None:
        super().enter(element, attributes)
        self._is_in_text = element == "t"
        if element == "noBreakHyphen":
            self.prose.space("-")

    def leave(self, element: str) -> None:
        super().leave(element)
        self._is_in_text = False

    def data(self, text: str) -> None:
        if self._is_in_text:
            super().data(text)


def _is_word(start: bytes) -> bool:
    return xml.find_root(start) == "document" and b"wordprocessingml" in start


FORMAT = Format(matches=_is_word, gives=Gives.PARAGRAPHS, read=_Body.read)
