"""XCES and CCL, the XML of Polish taggers. Only the words are taken."""

from valence_jit.corpus import prose, xml
from valence_jit.corpus.format import Format, Gives


class _Words(prose.Markup):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._word: list[str] | None = None  # the pieces of the <orth> that is open
        self._chunks: list[bool] = []  # for each open chunk, whether it is a sentence

    def enter(self, element: str, attributes: dict[str, str]) -> None:
        if element == "orth":
            self._word = []
        elif element == "ns":
            self.prose.glue()
        elif element == "chunk":
            self._chunks.append(attributes.get("type") == "s")

    def leave(self, element: str) -> None:
        if element == "orth":
            self.prose.add_word("".join(self._word or ()).strip(), self.line)
            self._word = None
        elif element == "sentence" or (element == "chunk" and self._chunks.pop()):
            self.prose.end_sentence()
        elif element == "chunk":
            self.prose.end_paragraph()

    def data(self, text: str) -> None:
        if self._word is not None:
            self._word.append(text)


FORMAT = Format(matches=xml.has_root("chunkList", "cesAna"), gives=Gives.PARAGRAPHS, read=_Words.read)
