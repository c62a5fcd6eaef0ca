"""What a file looks like when no reader claims it, and what to do about it. Only what is none of these is prose."""

import re

LINES = 200  # that are looked at
_INSIST = "or insist with --from=text"
_COLUMNS = f"this looks like columns of an unknown kind; cut the text out, {_INSIST}"
_TABS = r"\S\t+\S"
# A dash or a speaker before a line of dialogue.
_LABEL = r"^[^\t]{1,40}\t+(?=[^\t]*[^\W\d][^\t]*[.!?…,:\"”»)]$|[^\t]*\w \w[^\t]*$)"
_BINARY = {
    rb"%PDF-": "this is a PDF; convert it first, as with pdftotext",
    rb"\xd0\xcf\x11\xe0": "this is an old Office file; save it as .docx or as plain text",
    rb"7z\xbc\xaf|Rar!\x1a": "this is a 7z or RAR archive; unpack it first",
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*": "this is a picture; recognise its text first, as with tesseract",
    rb'(?s).{0,1000}<meta name="generator" content="valence-jit ': "this is a page that valence wrote, and no text",
    rb"AT&TFORM": "this is a DjVu file; convert it first, as with djvutxt",
    rb"(?s).{60}BOOKMOBI": "this is a MOBI book; convert it to EPUB first",
}
_STARTS = {
    r"\{\\rtf": "this is RTF; convert it first, as with pandoc -t plain",
    r"(%.*\n\s*)*\\(documentclass|begin|section|chapter)\b": "this is LaTeX; convert it first, as with pandoc -t plain",
    r"\[Script Info\]": "these are SSA subtitles; convert them to SRT first",
    r'\{\s*"[^"\n]*"\s*:|\[\s*([{\[]|"[^"\n]*"\s*[,\]])': (
        "this is JSON, but not an object to a line; convert it, as with jq -c '.[]'"
    ),
    r"(#.*\n)*(1-\d.*\n)?1 +(\S+ +){5}\d+ +\S+ +\S+ +\S+(\n2\b|$)": (
        "this looks like CoNLL-U with spaces between its columns; they need tabs"
    ),
    r"\(+ ?[A-Z][\w-]* ?\([A-Z]": "these are bracketed trees; convert them to CoNLL-U first",
}
# What most lines of such a file have.
_LINES = {
    r'^\{\s*"[^"]*"\s*:': "this looks like JSON Lines with something else above; delete those lines",
    r"^\S+(\|\S+){2}": _COLUMNS,
    r'^[^,;]*([,;][^,; ][^,;]*){2,}$|^\w+[,;]"': f"this looks like CSV with no column of text; add one, {_INSIST}",
    r"</\w[\w:-]*>|<\w[\w:-]* [\w:-]+=|^<\w+/?>$": f"this is unknown markup; convert it to text, {_INSIST}",
    r"(\S+[/_][a-zA-Z]+(:\w+)* ){3}": f"these words carry tags; take the tags off, {_INSIST}",
    r"\{\{.*\}\}|\[\[.*\]\]|^==.*==$": f"this is wiki markup; run WikiExtractor on it, {_INSIST}",
}


def describe_binary(start: bytes) -> str | None:
    return next((complaint for magic, complaint in _BINARY.items() if re.match(magic, start)), None)


def list_lines(start: bytes) -> list[str]:
    """The first lines that are not blank."""
    lines = [line.strip() for line in start.decode("utf-8", "replace").split("\n")]
    return [line for line in lines if line][:LINES]


def describe_text(start: bytes, may_have_tabs: bool = False) -> str | None:
    """The complaint about a file that starts so, or None for prose. Prose that `may_have_tabs` is named as text."""
    lines = [line[:500] for line in list_lines(start)]
    head = "\n".join(lines[:20])
    if re.match(r"<(\?xml|!DOCTYPE|!--|[A-Za-z][\w:.-]*(\s+[\w:-]+=|\s*>\s*<|>[^<]*</))", head):
        root = re.search(r"<([A-Za-z][\w:.-]*)", head)
        kind = f"XML with the root <{root[1][:40]}>" if root else "XML"
        cure = "run WikiExtractor on it" if "<mediawiki" in head else "convert it to plain text or TEI"
        return f"this is {kind}, which no reader knows; {cure}, {_INSIST}"
    for pattern, complaint in _STARTS.items():
        if re.match(pattern, head):
            return complaint
    for pattern, complaint in _LINES.items():
        if sum(bool(re.search(pattern, line)) for line in lines) * 2 > len(lines):
            return complaint
    tabbed = [line for line in lines if re.search(_TABS, re.sub(_LABEL, "", line))]
    is_prose = may_have_tabs and sum(line.count(" ") for line in tabbed) > sum(line.count("\t") for line in tabbed)
    return _COLUMNS if len(tabbed) * 2 > len(lines) and not is_prose else None
