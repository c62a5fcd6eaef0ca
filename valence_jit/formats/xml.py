"""XML that is safe to read whatever it holds."""

from collections.abc import Callable
from xml.parsers import expat

from valence_jit.errors import InputError

DEEPEST = 1000  # nested elements


def scan(
    text: str,
    name: str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    data: Callable[[str], None],
) -> None:
    """Call the handlers on a document, with element names bare of prefixes. Nothing outside the text is read."""
    parser = expat.ParserCreate("utf-8")
    depth = 0

    def refuse(cause: str) -> InputError:
        return InputError(f"{name}, line {parser.CurrentLineNumber}: {cause}")

    def opened(element: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            raise refuse(f"elements are nested more than {DEEPEST:,} deep; flatten the file")
        start(element.rpartition(":")[2], attributes)

    def closed(element: str) -> None:
        nonlocal depth
        depth -= 1
        end(element.rpartition(":")[2])

    def declared(entity: str, _: bool, value: str | None, *source: str | None) -> None:
        if value is None or "&" in value or len(value) > 100:
            raise refuse(f"the entity {entity} is external, nested or over 100 characters long; write its text out")

    def skipped(entity: str, _: bool) -> None:
        raise refuse(f"the entity {entity} is not declared in this file; write its text out")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, data
    parser.EntityDeclHandler, parser.SkippedEntityHandler = declared, skipped
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(
            f"{name}, line {error.lineno}: the XML is broken ({cause}); mend it, or use --from=text"
        ) from None
