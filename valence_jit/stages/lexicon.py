"""Turn a published dictionary into frames: SDPV, Walenty (text or Prolog) or a table of ours -> dictionary.

Usage:
  valence lexicon [options] [FILE...]

Options:
  --part=PART  train or test: only that fixed part of the verbs. By default every verb.
  --np-pp      Keep only non-subject noun phrases and prepositional phrases.
"""

import logging
import re
import zlib

import polars as pl

from valence_jit import options
from valence_jit.dictionary.notations import schemata, sdpv, walenty
from valence_jit.errors import one_of
from valence_jit.tables import files, frames, table

log = logging.getLogger(__name__)


def part_of(verb: str) -> str:
    """A seventh of the verbs are for testing, and another seventh is held back for independent checks."""
    return {0: "test", 1: "reserved"}.get(zlib.crc32(verb.encode()) % 7, "train")


def _read(path: files.Source) -> pl.DataFrame:
    text, name = files.read_text(path), files.label(path)
    if re.search(r"^slowczas\(", text, re.MULTILINE):
        return schemata.read(text, name, walenty.prolog)
    if walenty.LINE.search(text):
        return schemata.read(text, name, walenty.text, skip=True)
    if re.search(r"^%|^[^\t\n]+\t[VQ](\t|$)", text, re.MULTILINE):
        return schemata.read(text, name, sdpv.schemata)
    return table.joined(rows for _, rows in table.parse([text.encode()], name, table.DICTIONARY)).select(
        table.DICTIONARY
    )


def lexicon(paths: files.Sources, *, part: str | None = None, np_pp: bool = False) -> pl.DataFrame:
    """The frames of the dictionaries in these files, each with count 1."""
    one_of("--part", part, None, "train", "test")
    rows = pl.concat(_read(path) for path in files.sources(paths))
    if part:
        rows = rows.filter(pl.col("verb").is_in([verb for verb in rows["verb"].unique() if part_of(verb) == part]))
    result = table.dictionary((frames.only_np_pp if np_pp else frames.tidy)(rows).unique())
    log.info(f"{result['verb'].n_unique():,} verbs with {result.height:,} frames")
    return result


def main(given: options.Options) -> None:
    table.write(lexicon(given["FILE"], part=given["--part"], np_pp=given["--np-pp"]))
