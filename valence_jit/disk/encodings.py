"""Tell a file's encoding from its bytes, and turn them into UTF-8."""

import codecs
import itertools
import re
from collections.abc import Iterable, Iterator

from valence_jit.disk.streams import count_lines
from valence_jit.errors import InputError, UsageError

SAMPLE = 1 << 16  # bytes
ZERO_SHARE = 0.6  # of every other byte; Latin letters in UTF-16 have more zeros than this
BYTES_PER_CHARACTER = 4  # outside ASCII; text that has more, and so few valid characters, is no UTF-8
POLISH_SHARE = 0.8  # of the bytes outside ASCII, that make Polish letters and marks in the right code page
_DECLARED = re.compile(rb"""<(?:\?xml[^>]*encoding|meta[^>]*charset) *= *["']?([\w-]+)""", re.IGNORECASE)
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_POLISH = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ„”–—…«»é\u00a0\u00ad"


def _is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _find_declared(data: bytes) -> str | None:
    """The encoding that XML or HTML names, if it is one of eight bits. Any other shows in the bytes."""
    match = _DECLARED.search(data, 0, 2000) if data[:200].lstrip().startswith(b"<") else None
    name = match[1].decode() if match else ""
    return name if re.match("(?i)iso|windows|cp|latin|mac", name) and _is_encoding(name) else None


def _find_wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by zeros in every other byte."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        has_all_zeros = half.count(0) == start.count(0)
        if has_all_zeros and half.count(0) > ZERO_SHARE * len(half):
            return encoding
    return None


def _guess_encoding(data: bytes, declared: str | None) -> str:
    """UTF-8, unless a mark or the bytes rule it out and they make Polish letters in one of the old code pages."""
    if wide := _find_wide(data):
        return wide
    sample = data if data[:SAMPLE].isascii() else data[:SAMPLE]
    high_bytes = len(sample) - len(sample.decode("ascii", "ignore"))
    as_utf8 = sample.decode("utf-8", "ignore")
    valid_characters = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    if valid_characters * BYTES_PER_CHARACTER >= high_bytes:
        return "utf-8"
    if declared:
        return declared
    scores = {page: sum(map(sample.decode(page, "ignore").count, _POLISH)) for page in ("cp1250", "iso-8859-2")}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= POLISH_SHARE * high_bytes else "utf-8"


def report_undecodable(name: str, line: int, encoding: str | None) -> InputError:
    cause = f"the text is not valid {encoding}" if encoding else "the encoding is unknown or mixed"
    return InputError(f"{name}, line {line}: {cause}; save the file as UTF-8")


def transcode(chunks: Iterable[bytes], name: str, encoding: str | None) -> Iterator[bytes]:
    """The bytes of a file in UTF-8. Those that seem to be UTF-8 already are not looked into."""
    if not _is_encoding(encoding or "utf-8"):
        raise UsageError(f"there is no encoding {encoding!r}; try utf-8, cp1250 or iso-8859-2")
    found = encoding  # None for as long as the bytes are ASCII
    declared = None
    decoder = None
    line = 1
    for number, data in enumerate(itertools.chain(chunks, [b""])):
        if number == 0:
            declared = _find_declared(data)
        if not found and (not data.isascii() or b"\0" in data):
            found = _guess_encoding(data, declared)
        try:
            if found and (encoding or found != "utf-8"):
                decoder = decoder or codecs.getincrementaldecoder(found)()
                data = decoder.decode(data, not data).encode()
        except UnicodeError as error:
            if b"\0" not in data[:4096] or data.startswith(tuple(_MARKS)):
                line += data.count(b"\n", 0, getattr(error, "start", 0))
                raise report_undecodable(name, line, encoding) from None
        if b"\0" in data:
            raise InputError(f"{name}: this is a binary file; save it as UTF-8 text")
        if decoder or not found:
            line += count_lines(data)
        yield data
