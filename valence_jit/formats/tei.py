"""The running text of a TEI document."""

from valence_jit.formats import xml

_BLOCKS = {"p", "head", "ab", "lg", "div", "item", "cell", "speaker", "stage", "u", "trailer"}
_LINES = {"l", "lb", "s", "w"}
_ASIDE = {"teiHeader", "note", "fw", "del", "sic", "orig", "abbr"}
_EITHER = {"sic", "orig", "abbr"}  # these are set aside only where a <choice> offers their correction


def plain(text: str, name: str) -> str:
    """The text outside the header and the notes, with a blank line around each block."""
    pieces: list[str] = []
    stack: list[tuple[str, bool]] = [("", True)]  # each open element, and whether its text counts

    def start(element: str, attributes: dict[str, str]) -> None:
        parent, counts = stack[-1]
        stack.append((element, counts and (element not in _ASIDE or (element in _EITHER and parent != "choice"))))
        if counts and attributes.get("break") != "no":
            pieces.append("\n\n" if element in _BLOCKS else " " if element in _LINES else "")

    def end(element: str) -> None:
        if stack.pop()[1] and element in _BLOCKS:
            pieces.append("\n\n")

    def data(words: str) -> None:
        if stack[-1][1]:
            pieces.append(words.replace("\n", " "))

    xml.scan(text, name, start, end, data)
    return "".join(pieces)
