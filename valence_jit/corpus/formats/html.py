"""The text of a web page or of a chapter of an EPUB, without its scripts, menus and notes."""

import re
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser

import polars as pl

from valence_jit.corpus import prose, xml
from valence_jit.corpus.format import Format, Gives
from valence_jit.disk import files
from valence_jit.errors import InputError

_BLOCKS = {"p", "div", "section", "article", "main", "blockquote", "body", "hr", "pre", "ul", "ol", "table", "header"}
_APART = {"h1", "h2", "h3", "h4", "h5", "h6", "li", "td", "th", "dt", "dd", "caption", "figcaption"}
_OMITTED = {"title", "script", "style", "template", "noscript", "nav", "aside", "footer", "select", "button", "svg"}
_OMITTED |= {"math", "code", "sup", "rt", "del", "textarea", "iframe"}
_VOID = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"}
_UNCLOSED = {"p", "li", "dt", "dd", "tr", "td", "th", "option"}  # their end tags may be left out
# Classes, ids and roles. Most are those of Wolne Lektury and Wikipedia.
_OMITTED_NAMES = {"toc", "themes", "theme-begin", "anchor", "annotation", "annotation-anchor", "footnotes", "footnote"}
_OMITTED_NAMES |= {"noteref", "endnotes", "navigation", "mw-editsection", "references", "author", "nota_red"}


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.prose = prose.Prose()
        self._omitted: list[str] = []  # the outermost element that is omitted, once for each open one of its name
        self._is_verse: list[bool] = []  # of each open <div>

    def _mark_boundary(self, tag: str, is_verse: bool) -> None:
        if tag == "br" or is_verse:
            self.prose.space(prose.JOINT)
        elif tag in _BLOCKS or tag in _APART:
            self.prose.end_paragraph(apart=tag in _APART)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._omitted:
            self._omitted += [tag] if tag == self._omitted[0] else []
            return
        names = {
            name
            for key, value in attrs
            if key in ("class", "id", "role", "epub:type")
            for name in (value or "").split()
        }
        is_hidden = tag in _OMITTED or names & _OMITTED_NAMES or ("hidden", None) in attrs
        if is_hidden and tag not in (*_VOID, *_UNCLOSED, "html", "body"):
            self._omitted = [tag]
            return
        if tag == "div":
            self._is_verse.append("verse" in names)
        self._mark_boundary(tag, "verse" in names)

    def handle_endtag(self, tag: str) -> None:
        if not self._omitted:
            self._mark_boundary(tag, tag == "div" and bool(self._is_verse) and self._is_verse.pop())
        elif tag == self._omitted[0]:
            self._omitted.pop()

    def handle_data(self, data: str) -> None:
        if not self._omitted:
            self.prose.add(data, self.getpos()[0])

    def finish(self, name: str) -> None:
        self.close()
        self.prose.end_paragraph()
        if self._omitted:
            raise InputError(
                f"{name}: a <{self._omitted[0]}> is never closed, and hides the rest of the page; close it"
            )


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    page = _Page()
    try:
        for block in blocks:
            page.feed(files.decode(block, name, page.getpos()[0]))
            if len(page.rawdata) > files.LONGEST_LINE:
                raise InputError(f"{name}, line {page.getpos()[0]}: a tag or a comment never ends; close it")
            yield page.prose.take()
        page.finish(name)
    except AssertionError:  # the library's complaint about <![
        raise InputError(f"{name}, line {page.getpos()[0]}: a declaration is broken; mend it") from None
    yield page.prose.take()


def _is_page(start: bytes) -> bool:
    roots = {"html", "head", "meta", "title", "div", "p", "article", "section", "main", "h1", "h2"}
    return xml.find_root(start).lower() in roots or bool(re.match(rb"(?i)<!doctype html", start))


def _may_be_page(start: bytes) -> bool:
    return _is_page(start) or xml.find_root(start).lower() == "body"


FORMAT = Format(_is_page, Gives.PARAGRAPHS, lines, suffixes=(".html", ".htm", ".xhtml"), trusts_name=_may_be_page)
