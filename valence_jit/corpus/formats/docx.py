"""The body of a Word document, with its tracked changes accepted. `corpus/archives.py` takes it out of the file."""

from valence_jit.corpus import prose, xml
from valence_jit.corpus.format import Format, Gives


class _Body(prose.Markup):
    BLOCKS = {"p"}
    CELLS = {"tc"}
    BREAKS = {"br", "cr", "tab", "ptab"}
    OMITTED = {"pPr", "rPr", "del", "moveFrom", "instrText", "drawing", "pict", "AlternateContent", "oMath"}
    _is_in_text = False
    _is_in_run = False
    _is_hidden = False  # the open run

    def start(self, element: str, attributes: dict[str, str]) -> None:
        is_own_property = element == "vanish" and self.omitted == 1 and self._is_in_run
        if is_own_property:
            values = [value for name, value in attributes.items() if name.endswith("val")]
            self._is_hidden = not {"0", "false", "off"} & set(values)
        super().start(element, attributes)

    def enter(self, element: str, attributes: dict[str, str]) -> None:
        super().enter(element, attributes)
        self._is_in_text = element == "t"
        if element == "r":
            self._is_in_run = True
        elif element == "noBreakHyphen" and not self._is_hidden:
            self.prose.space("-")

    def leave(self, element: str) -> None:
        super().leave(element)
        self._is_in_text = False

    def end(self, element: str) -> None:
        if element == "r" and not self.omitted:
            self._is_in_run = self._is_hidden = False
        super().end(element)

    def data(self, text: str) -> None:
        if self._is_in_text and not self._is_hidden:
            super().data(text)


def _is_word(start: bytes) -> bool:
    return xml.find_root(start) == "document" and b"wordprocessingml" in start


FORMAT = Format(matches=_is_word, gives=Gives.PARAGRAPHS, read=_Body.read)
