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
from valence_jit.entries.fillers import IS_REFLEXIVE
from valence_jit.runtime import workers
from valence_jit.tables import formulas, numbering

BLOCK = 60_000  # bytes, about; larger ones hardly compress better
EFFORT = 3  # of zlib; twice the time would save a tenth
SPEECH, REFLEXIVE_SPEECH = -1, -2  # in place of the number of a frame
BETWEEN_CELLS, BETWEEN_LINES = "\x1f", "\x1e"


class Packed(NamedTuple):
    blocks: list[str]  # in Base64
    block_of_verb: dict[str, int]
    sources: list[tuple[str, str]]  # files and works


def _list_examples(dictionary: pl.DataFrame) -> pl.DataFrame:
    """One on each row, with its `verb` and its `place`, which is the number of its frame in the entry."""
    dictionary = dictionary.with_columns(place=pl.int_range(pl.len()).over("verb"))
    suffixes = [found[1] for name in dictionary.columns if (found := re.fullmatch(r"sentence_(\d+|speech)", name))]
    parts = [pl.DataFrame(schema={"verb": pl.String, "place": pl.Int64} | dict.fromkeys(choosing.COLUMNS, pl.String))]
    for suffix in sorted(suffixes, key=lambda suffix: (len(suffix), suffix)):
        cells = [
            pl.coalesce(pl.col(f"^{name}_{suffix}$").cast(pl.String), pl.lit("")).alias(name)
            for name in choosing.COLUMNS
        ]
        rows = dictionary.select("verb", "frame", "place", *cells).filter(pl.col("sentence") != "")
        if suffix == "speech":
            place = pl.when(IS_REFLEXIVE).then(REFLEXIVE_SPEECH).otherwise(SPEECH).cast(pl.Int64)
            rows = rows.with_columns(place=place).unique(["verb", "place"], keep="first", maintain_order=True)
        parts.append(rows.drop("frame"))
    return pl.concat(parts).sort("verb", "place", maintain_order=True)


def _compress(lines: pl.Series) -> str:
    return base64.b64encode(zlib.compress(lines.str.join(BETWEEN_LINES).item().encode(), EFFORT)).decode()


def pack(dictionary: pl.DataFrame) -> Packed:
    """A line is `verb place sentence word source line marks`, as `static/examples.js` reads it."""
    rows = _list_examples(dictionary)
    source, sources = numbering.distinct_rows(rows.select("source", "work"))
    word = pl.when(pl.col("marks") == "").then("word").otherwise(pl.lit(""))  # the marks have it
    texts = formulas.unguard(pl.col("verb")), formulas.unguard_text(pl.col("sentence")), formulas.unguard_text(word)
    cells = rows.select(texts[0], "place", *texts[1:], source=source, line="line", marks="marks")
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
