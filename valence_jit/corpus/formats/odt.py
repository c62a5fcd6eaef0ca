"""The body of an OpenDocument text. `corpus/archives.py` takes it out of the file."""

from valence_jit.corpus import prose, xml
from valence_jit.corpus.format import Format, Gives


class _Body(prose.Markup):
    BLOCKS = {"p", "h"}
    CELLS = {"table-cell"}
    BREAKS = {"s", "tab", "line-break"}
    OMITTED = {"note", "annotation", "tracked-changes", "table-of-content", "frame", "automatic-styles"}


def _is_text(start: bytes) -> bool:
    return xml.find_root(start) == "document-content" and b"<office:spreadsheet" not in start


FORMAT = Format(matches=_is_text, gives=Gives.PARAGRAPHS, read=_Body.read)
