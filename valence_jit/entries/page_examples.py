"""The sentences of a page, in compressed blocks. The page opens only the block of the entry that is read."""

import base64
import itertools
import re
import zlib
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.entries import choosing
from valence_jit.entries import entry as entries
from valence_jit.runtime import workers
from valence_jit.tables import formulas, numbering
from valence_jit.tables.frames import IS_REFLEXIVE

BLOCK = 60_000  # bytes, about; larger ones hardly compress better
AROUND = 64  # characters on each side of the verb, in a line
EFFORT = 5  # of zlib; more takes much longer, and saves little
SPEECH, REFLEXIVE_SPEECH = -1, -2  # in place of the number of a frame
BETWEEN_CELLS, BETWEEN_LINES = "\x1f", "\x1e"


class Packed(NamedTuple):
    blocks: list[str]  # in Base64
    block_of_verb: dict[str, int]
    sources: list[tuple[str, str]]  # files and works


def _clip(rows: pl.DataFrame, is_line: bool) -> pl.DataFrame:
    """A line of a concordance keeps only the words near its verb. Its marks then stand `shift` characters earlier."""
    if not is_line:
        return rows.with_columns(shift=pl.lit(0, pl.Int64))
    sentence, verb = pl.col("sentence"), pl.col("marks").str.extract(r"(\d{1,9}):\d+:verb").cast(pl.Int64)
    rows = rows.with_columns(start=(verb - AROUND).clip(0).fill_null(0), end=(verb + AROUND).fill_null(1 << 30))
    start, end = pl.col("start"), pl.col("end")
    before, after = (pl.when(is_cut).then(pl.lit("…")) for is_cut in (start > 0, end < sentence.str.len_chars()))
    clipped = pl.concat_str(before, sentence.str.slice(start, end - start), after, ignore_nulls=True)
    return rows.with_columns(sentence=clipped, shift=(start - 1).clip(0)).drop("start", "end")


def _list_examples(dictionary: pl.DataFrame) -> pl.DataFrame:
    """One on each row, with its `verb` and its `place`, which is the number of its frame in the entry."""
    dictionary = dictionary.with_columns(place=pl.int_range(pl.len()).over("verb"))
    suffixes = [found[1] for name in dictionary.columns if (found := re.fullmatch(r"sentence_(\d+|speech)", name))]
    parts = [
        pl.DataFrame(
            schema={"verb": pl.String, "place": pl.Int64}
            | dict.fromkeys(entries.EXAMPLE_COLUMNS, pl.String)
            | {"shift": pl.Int64}
        )
    ]
    for suffix in sorted(suffixes, key=lambda suffix: (len(suffix), suffix)):
        cells = [
            pl.coalesce(pl.col(f"^{name}_{suffix}$").cast(pl.String), pl.lit("")).alias(name)
            for name in entries.EXAMPLE_COLUMNS
        ]
        rows = dictionary.select("verb", "frame", "place", *cells).filter(pl.col("sentence") != "")
        rows = _clip(
            rows.with_columns(formulas.unguard_text(pl.col("sentence"))),
            is_line=suffix.isdigit() and int(suffix) > choosing.BEST,
        )
        if suffix == "speech":
            place = pl.when(IS_REFLEXIVE).then(REFLEXIVE_SPEECH).otherwise(SPEECH).cast(pl.Int64)
            rows = rows.with_columns(place=place).unique(["verb", "place"], keep="first", maintain_order=True)
        parts.append(rows.drop("frame"))
    return pl.concat(parts).sort("verb", "place", maintain_order=True)


def _compress(lines: pl.Series) -> str:
    return base64.b64encode(zlib.compress(lines.str.join(BETWEEN_LINES).item().encode(), EFFORT)).decode()


def pack(dictionary: pl.DataFrame) -> Packed:
    """A line is `verb place sentence word source line marks shift`, as `static/examples.js` reads it."""
    rows = _list_examples(dictionary)
    source, sources = numbering.distinct_rows(rows.select("source", "work"))
    word = pl.when(pl.col("marks") == "").then("word").otherwise(pl.lit(""))  # the marks have it
    texts = formulas.unguard(pl.col("verb")), pl.col("sentence"), formulas.unguard_text(word)
    cells = rows.select(texts[0], "place", *texts[1:], source=source, line="line", marks="marks", shift="shift")
    cells = cells.with_columns(pl.col(pl.String).str.replace_many([BETWEEN_CELLS, BETWEEN_LINES], [" ", " "]))
    lines = cells.select(pl.concat_str(pl.all(), separator=BETWEEN_CELLS)).to_series()

    verbs = numbering.starts(numbering.codes(rows["verb"])[0])
    bytes_before = np.append(0, lines.str.len_bytes().cast(pl.Int64).cum_sum())[verbs[:-1]]
    _, firsts, block = np.unique(bytes_before // BLOCK, return_index=True, return_inverse=True)
    bounds = itertools.pairwise([*verbs[firsts].tolist(), len(lines)])
    return Packed(
        list(workers.in_order(partial(_compress, lines[start:end]) for start, end in bounds)),
        dict(zip(cells["verb"][verbs[:-1]], block.tolist(), strict=True)),
        sources.select(formulas.unguard_text(pl.all())).rows(),
    )
