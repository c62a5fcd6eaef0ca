"""List the readings of each clause: Polish text, or a treebank of any language -> parses.

Usage:
  valence parse [options] [FILE...]

Options:
  --evidence    Add the source, line, word and sentence of each clause, for `examples`.
  --stats=FILE  Write the counts of what was read and skipped to FILE, as a table.
  --explain     In place of the table, show each sentence's clauses, phrases and readings, with their costs in bits.
{reading}
"""

import logging
from typing import Any

import polars as pl

from valence_jit import options
from valence_jit.corpus.jobs import name_clauses
from valence_jit.corpus.reader import Corpus
from valence_jit.errors import UsageError
from valence_jit.tables import files, forks, output, table

log = logging.getLogger(__name__)


def settings(given: options.Options) -> dict[str, Any]:
    return {
        "source": given["--from"],
        "encoding": given["--encoding"],
        "lines": given["--lines"],
        "strict": given["--strict"],
        "optional_obliques": given["--optional-obliques"],
        "text_column": given["--text-column"],
        "language": given["--language"],
    }


@forks.safe
def parse(
    paths: files.Sources,
    *,
    source: str | None = None,
    encoding: str | None = None,
    lines: bool = False,
    strict: bool = False,
    optional_obliques: bool = False,
    evidence: bool = False,
    text_column: str | None = None,
    language: str | None = None,
) -> pl.DataFrame:
    """Every reading of every clause in these files."""
    reader = Corpus(source, encoding, lines, strict, optional_obliques, evidence, text_column, language)
    parses = name_clauses(pl.concat(reader.batches(paths)))
    log.info(reader.summary())
    return parses


def main(given: options.Options) -> None:
    reader = Corpus(**settings(given), evidence=given["--evidence"])
    if given["--explain"]:
        if given["--stats"] or given["--evidence"]:
            raise UsageError("--explain writes no table, so it takes neither --stats nor --evidence")
        for line in reader.explain(given["FILE"]):
            print(line)
        return
    output.write_batches(map(name_clauses, reader.batches(given["FILE"])))
    log.info(reader.summary())
    if given["--stats"]:
        counts = reader.count_all()
        table.write(pl.DataFrame({"what": list(counts), "count": list(counts.values())}), given["--stats"])
