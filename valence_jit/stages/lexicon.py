"""Turn a published dictionary into frames: SDPV, Walenty, Greynir, VerbNet or a table of ours -> dictionary.

Usage:
  valence lexicon [options] [FILE...]

Options:
  --part=PART  train or test: only that fixed part of the verbs. By default every verb.
  --pos=LIST   verb, noun or adjective, or several joined by commas. By default only Walenty's verbs are read.
  --np-pp      Keep only non-subject noun phrases and prepositional phrases.
"""

import logging
import re
import zlib
from collections.abc import Iterable, Sequence

import polars as pl

from valence_jit import options
from valence_jit.corpus import documents, listing, unread
from valence_jit.corpus.skipped import SIDE_FILE, Skipped
from valence_jit.disk import columnar, files, sheets, streams
from valence_jit.errors import InputError, one_of
from valence_jit.lexicons import expansion, greynir, sdpv, verbnet, walenty
from valence_jit.tables import formulas, frames, gold, governors, table

log = logging.getLogger(__name__)


def part_of(verb: str) -> str:
    """A seventh of the verbs are for testing, and another seventh is held back for independent checks."""
    return {0: "test", 1: "reserved"}.get(zlib.crc32(verb.encode()) % 7, "train")


def keep_part(rows: pl.DataFrame, part: str) -> pl.DataFrame:
    return rows.filter(
        pl.col("verb").is_in([verb for verb in rows["verb"].unique() if part_of(governors.split_key(verb)[0]) == part])
    )


def _read(text: str, name: str, is_alone: bool, pos: Sequence[str]) -> pl.DataFrame | None:
    """A file that comes `is_alone` must be a dictionary. One in a folder or an archive may be a side file."""
    if verbnet.is_class(text[:10_000].encode()):
        return verbnet.read(text.encode(), name)
    if greynir.START.search(text):
        return greynir.read(text)
    if re.search(r"^slowczas\(", text, re.MULTILINE):
        return expansion.read(text, name, walenty.prolog)
    if walenty.LINE.search(text):
        return walenty.read(text, name, pos)
    if not is_alone and (walenty.is_side_file(text) or not re.search("(?i)verb|\t[VQ]\t", text)):
        return None
    if re.search(r"^%|^[^\t\n]+\t[VQ](\t|$)", text, re.MULTILINE):
        return expansion.read(text, name, sdpv.schemata)
    return _read_table([text.encode()], name)


def _read_table(blocks: Iterable[bytes], name: str) -> pl.DataFrame:
    rows = table.join(rows for _, rows in table.parse(blocks, name, table.DICTIONARY))
    table.refuse_decisions(rows)
    return gold.mend(rows.select(table.DICTIONARY)).select(table.DICTIONARY)


def _read_document(
    document: documents.Document, is_alone: bool, pos: Sequence[str], skipped: Skipped
) -> pl.DataFrame | None:
    name = document.name
    first, chunks = streams.peek(document.chunks)
    if first.startswith(columnar.MAGIC):
        return _read_table(list(columnar.read_as_tsv(chunks, name)), name)
    if sheets.is_zip(first):
        return _read_table([sheets.read(b"".join(chunks), name)], name)
    try:
        text = files.decode(b"".join(files.make_blocks(chunks, name)), name, 1)
    except InputError:
        if is_alone or b"\0" not in first and not unread.describe_binary(first):
            raise
        text = ""  # a scan, or a manual as a PDF
    rows = _read(text, name, is_alone, pos)
    if rows is None:
        skipped.add(SIDE_FILE, f"{name}: this is no dictionary")
    return rows


def _read_all(paths: files.Sources, pos: Sequence[str]) -> pl.DataFrame:
    skipped = Skipped()
    found = []
    for file in listing.list_files(paths, skipped):
        for document in documents.read(file.path, skipped, keep_workbooks=True):
            is_alone = file.is_named and document.name == files.label(file.path)
            if (rows := _read_document(document, is_alone, pos, skipped)) is not None:
                found.append(rows)
    if not found:
        names = ", ".join(map(files.label, files.list_named(paths)))
        raise InputError(f"{names}: there is no dictionary in it; name the file that holds the verbs")
    skipped.warn()
    return pl.concat(found)


@table.public
def lexicon(
    paths: files.Sources, *, part: str | None = None, np_pp: bool = False, pos: str | Sequence[str] | None = None
) -> pl.DataFrame:
    """The frames of the dictionaries in these files, each with count 1."""
    one_of("--part", part, None, "train", "test")
    wanted = governors.read_option(pos or governors.VERB)
    rows = _read_all(paths, wanted)
    if pos:
        rows = governors.keep(rows, wanted)
    if part:
        rows = keep_part(rows, part)
    result = table.dictionary((frames.only_np_pp if np_pp else frames.tidy)(rows).unique())
    log.info(f"{result['verb'].n_unique():,} verbs with {result.height:,} frames")
    return formulas.guard(result)


def main(given: options.Options) -> None:
    table.write(lexicon(given["FILE"], part=given["--part"], np_pp=given["--np-pp"], pos=given["--pos"]))
