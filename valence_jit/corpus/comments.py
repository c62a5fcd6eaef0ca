"""The comments of CoNLL-U as metadata. Those beside `# newdoc` hold for the whole document."""

import re

import polars as pl

from valence_jit.tables import metadata

_FIELD = re.compile(r"#\s*(?:meta::)?([^=]*?)\s*=\s*(.*)")
_NO_METADATA = re.compile(r"text$|newpar|global\.")
_OF_SENTENCE = re.compile(r"sent_|s_|text_|translit")
_STARTS_DOCUMENT = r"^#\s*newdoc"
Opening = tuple[int, list[str]]  # the line of a document's `# newdoc`, and the comments of its first sentence


def find_opening(data: bytes, line: int, earlier: Opening) -> Opening:
    """That of the document in which a part of a file ends. The part starts on this line."""
    place = data.rfind(b"# newdoc")
    if place < 0:
        return earlier
    start, end = data.rfind(b"\n\n", 0, place) + 1, data.find(b"\t", place)
    lines = data[start:end].decode("utf-8", "replace").split("\n")
    return line + data.count(b"\n", 0, place), [each for each in lines if each.startswith("#")]


def _read_fields(lines: list[str]) -> dict[str, str]:
    pairs = (found.groups() for line in lines if (found := _FIELD.match(line)))
    return {re.sub("^newdoc[ _]", "", name): value for name, value in pairs if name and not _NO_METADATA.match(name)}


def describe(comments: pl.DataFrame, sentence_count: int, opening: Opening) -> pl.DataFrame:
    """`document about` for each sentence, from `id line sentence` of each comment."""
    starts = dict(comments.filter(pl.col("id").str.contains(_STARTS_DOCUMENT)).select("sentence", "line").iter_rows())
    own = dict(comments.group_by("sentence").agg("id").iter_rows())

    def keep_lasting(lines: list[str]) -> dict[str, str]:
        return {name: value for name, value in _read_fields(lines).items() if not _OF_SENTENCE.match(name)}

    document, lasting, rows = opening[0], keep_lasting(opening[1]), []
    for sentence in range(sentence_count):
        if sentence in starts:
            document, lasting = starts[sentence], keep_lasting(own[sentence])
        rows.append((document, metadata.pack(lasting | _read_fields(own.get(sentence, [])))))
    return pl.DataFrame(rows, {"document": pl.Int64, metadata.COLUMN: pl.String}, orient="row")
