"""The members of zip and tar files, each with its name and its bytes. Nothing is unpacked to disk."""

import lzma
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from html.parser import HTMLParser
from typing import IO
from urllib.parse import unquote

from valence_jit.disk import streams
from valence_jit.errors import InputError

Member = tuple[str, Iterator[bytes], int]  # its name, its bytes and their number
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, LookupError, ValueError)


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except RuntimeError:
        raise InputError(f"{name}: it is encrypted, or packed by an unknown method; unpack it yourself") from None
    except (*_DAMAGE, AssertionError):  # the last is the complaint of Python's parser of markup
        raise streams.report_damage(name) from None


def _is_hidden(member: str) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part.strip(".")) for part in member.split("/"))


def _name_member(archive: str, member: str) -> str:
    return f"{archive}/" + member.removeprefix("./").encode("utf-8", "replace").decode()


def read_tar(chunks: Iterator[bytes], name: str) -> Iterator[Member]:
    """In the order in which they are stored. Links are not followed."""

    def read(member: tarfile.TarInfo) -> Iterator[bytes]:
        with _reporting_damage(name):
            yield from streams.read(archive.extractfile(member))  # type: ignore[arg-type]

    stream = streams.Stream(chunks)
    with _reporting_damage(name), tarfile.open(fileobj=stream, mode="r|", bufsize=tarfile.BLOCKSIZE) as archive:
        while member := archive.next():
            if member.isfile() and not _is_hidden(member.name):
                streams.check_growth(name, 0, member.size if member.issparse() else 0)
                yield _name_member(name, member.name), read(member), member.size
            archive.members.clear()  # type: ignore[attr-defined]
        # The library stops in silence at a damaged header, and at a cut between two members.
        has_end = stream.size > archive.offset
        if not has_end or any(chunk.strip(b"\0") for chunk in streams.read(stream)):  # type: ignore[arg-type]
            raise streams.report_damage(name)


class _Elements(HTMLParser):
    """The attributes of each element of a package file, by its name. Books' own are not always well-formed XML."""

    def __init__(self, markup: bytes) -> None:
        super().__init__()
        self.by_name: defaultdict[str, list[dict[str, str]]] = defaultdict(list)
        self.feed(markup.decode("utf-8", "replace"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.by_name[tag.rpartition(":")[2]].append({name: value or "" for name, value in attrs})


def _list_chapters(archive: zipfile.ZipFile) -> list[str]:
    """An EPUB's text in reading order, without its table of contents, its notes and Wolne Lektury's own pages."""
    place = _Elements(archive.read("META-INF/container.xml")).by_name["rootfile"][0]["full-path"]
    package = archive.read(place)
    elements = _Elements(package).by_name
    items = {item["id"]: item for item in elements["item"]}
    spine = [items[each["idref"]] for each in elements["itemref"] if each.get("linear") != "no"]
    links = [unquote(item["href"]) for item in spine if "nav" not in item.get("properties", "").split()]
    if b"wolnelektury.pl" in package:
        links = [link for link in links if re.search(r"part\d+\.", link)] or links
    return [posixpath.normpath(posixpath.join(posixpath.dirname(place), link)) for link in links]


def _list_book(archive: zipfile.ZipFile, members: list[str], name: str) -> list[str] | None:
    """A book or a word processor's document is a zip file of which only some members are its text."""
    if "META-INF/container.xml" in members:
        return _list_chapters(archive)
    if "[Content_Types].xml" in members:
        texts = [member for member in members if re.fullmatch(r"word/document\d*\.xml", member)]
        if not texts:
            raise InputError(f"{name}: this is a workbook or a presentation; save its text as CSV or plain text")
        return texts
    return ["content.xml"] if {"content.xml", "META-INF/manifest.xml"} <= set(members) else None


@contextmanager
def open_zip(file: IO[bytes], name: str) -> Iterator[tuple[Iterator[Member], bool]]:
    """The members in order of name, as a folder's; and whether they are the parts of one book instead."""

    def read(member: str) -> Iterator[bytes]:
        with _reporting_damage(_name_member(name, member)), archive.open(member) as stream:
            yield from streams.read(stream)

    size = file.seek(0, 2)
    with _reporting_damage(name), zipfile.ZipFile(file) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
        streams.check_growth(name, size, sum(sizes.values()))
        members = sorted(member for member in sizes if not member.endswith("/") and not _is_hidden(member))
        book = _list_book(archive, members, name)
        texts = members if book is None else book
        yield ((_name_member(name, member), read(member), sizes[member]) for member in texts), book is not None
