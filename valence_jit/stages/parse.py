"""List the readings of each clause: Polish text, or a treebank of any language -> parses.

Usage:
  valence parse [options] [FILE...]

Options:
  --stats=FILE         Write the counts of what was read and skipped to FILE, as a table.
  -h --help            Show this text.
"""

import logging
from collections.abc import Sequence
from typing import Any

import polars as pl

from valence_jit import files, options, table
from valence_jit.corpus import Corpus

log = logging.getLogger(__name__)

OPTIONS = """
Reading:
  --from=FORMAT        text, tei or conllu. By default it is recognised from the content.
  --lines              Each line of a text is one sentence, numbered as the line is.
  --strict             A malformed sentence of a treebank is an error, and is not skipped.
  --optional-obliques  In a treebank, any oblique may be an adjunct: give readings with and without it.
"""


def settings(given: options.Options) -> dict[str, Any]:
    return {
        "source": given["--from"],
        "lines": given["--lines"],
        "strict": given["--strict"],
        "optional_obliques": given["--optional-obliques"],
    }


def parse(
    paths: files.Source | Sequence[files.Source],
    *,
    source: str | None = None,
    lines: bool = False,
    strict: bool = False,
    optional_obliques: bool = False,
) -> pl.DataFrame:
    """Every reading of every clause in these files."""
    reader = Corpus(source, lines, strict, optional_obliques)
    parses = pl.concat(reader.batches(paths))
    log.info(reader.summary())
    return parses


def main(argv: list[str]) -> None:
    given = options.read(__doc__ + OPTIONS, argv)
    reader = Corpus(**settings(given))
    table.write_batches(reader.batches(given["FILE"]))
    log.info(reader.summary())
    if given["--stats"]:
        table.write(
            pl.DataFrame({"what": list(reader.counts), "count": list(reader.counts.values())}), given["--stats"]
        )
