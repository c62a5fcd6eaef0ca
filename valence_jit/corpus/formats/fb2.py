"""FictionBook, without its description, epigraphs and notes."""

from valence_jit.corpus import prose, xml
from valence_jit.corpus.format import Format, Gives


class _Book(prose.Markup):
    BLOCKS = {"p", "stanza", "subtitle"}
    CELLS = {"td", "th"}
    BREAKS = {"v"}
    OMITTED = {"description", "binary", "stylesheet", "epigraph", "annotation", "text-author"}

    def is_omitted(self, element: str, attributes: dict[str, str]) -> bool:
        is_note = attributes.get("type") == "note" or attributes.get("name") in ("notes", "comments", "footnotes")
        return is_note or element in self.OMITTED


FORMAT = Format(matches=xml.has_root("FictionBook"), gives=Gives.PARAGRAPHS, read=_Book.read)
