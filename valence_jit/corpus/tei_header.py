"""What the header of a TEI document says of it."""

import re
from xml.etree.ElementTree import Element

_YEAR = re.compile(r"\b[12]\d{3}\b")


def tidy_name(text: str) -> str:
    """An author or a title, without the years of a life and ELTeC's mark."""
    return " ".join(re.sub(r"\([^()]*\d[^()]*\)|:?\s*(edycja ELTeC|ELTeC edition)", " ", text).split())


def _read_text(element: Element | None) -> str:
    if element is None or element.tag == "idno":
        return ""
    return " ".join([element.text or "", *(_read_text(child) + " " + (child.tail or "") for child in element)])


def _find_dates(header: Element) -> list[str]:
    """The first edition's; or else when it was made; or else those of its printed sources; or else of any source."""
    places = (".//bibl[@type='firstEdition']//date", ".//date[@type='first']", ".//creation//date", ".//setting//date")
    for path in (*places, ".//bibl[@type='printSource']//date", ".//sourceDesc//date"):
        dates = [date.get("when") or date.get("from") or _read_text(date) for date in header.iterfind(path)]
        if dates := [date.strip() for date in dates if _YEAR.search(date)]:
            return dates
    return []


def _list_classes(header: Element) -> dict[str, str]:
    """The elements of `textDesc` by their names, and the categories and keywords of `textClass` by their schemes."""
    found: dict[str, list[str]] = {}
    for element in header.iterfind(".//textDesc/*"):
        value = element.get("key") or element.get("type") or element.get("mode") or _read_text(element)
        found.setdefault(element.tag, []).append(value)
    for element in header.iterfind(".//textClass/*"):
        scheme = re.split("[#/]", element.get("scheme", "").rstrip("/"))[-1]
        terms = [_read_text(term).strip() for term in element.iterfind(".//term")] or [_read_text(element)]
        targets = [target.rpartition("#")[2] for target in element.get("target", "").split()]
        found.setdefault(scheme or ("keywords" if element.tag == "keywords" else "class"), []).extend(targets or terms)
    return {name: "; ".join(values) for name, values in found.items()}


def describe(header: Element) -> dict[str, str]:
    found = {
        "author": "; ".join(tidy_name(_read_text(author)) for author in header.iterfind("fileDesc/titleStmt/author")),
        "title": tidy_name(_read_text(header.find("fileDesc/titleStmt/title"))),
    }
    found["author"] = found["author"] or tidy_name(_read_text(header.find(".//sourceDesc//author")))
    if dates := _find_dates(header):
        found["year"] = min(_YEAR.findall(" ".join(dates)))
        found["date"] = dates[0] if re.fullmatch(r"\d{4}-\d\d-\d\d", dates[0]) else ""
    return {name: value for name, value in (found | _list_classes(header) | found).items() if value}
