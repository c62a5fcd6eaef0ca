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

from valence_jit import options, settings
from valence_jit.disk import files
from valence_jit.errors import InputError, UsageError
from valence_jit.parsers.clause_numbers import name_clauses
from valence_jit.parsers.driver import CorpusParser
from valence_jit.parsers.polish.text_parser import TextParser
from valence_jit.parsers.protocol import Request, Settings
from valence_jit.runtime import forks
from valence_jit.tables import output, table

log = logging.getLogger(__name__)


@forks.safe
@settings.as_keywords(Settings)
def parse(paths: files.Sources, *, evidence: bool = False, **keywords: Any) -> pl.DataFrame:
    """Every reading of every clause in these files."""
    reader = CorpusParser(Request(**keywords, evidence=evidence))
    parses = name_clauses(pl.concat(reader.batches(paths)))
    log.info(reader.summary())
    return parses


def _explain(reader: CorpusParser, paths: files.Sources) -> None:
    from valence_jit.parsers.polish.explain import explain

    for parser, part in reader.read_parts(reader.list_files(paths)):
        if not isinstance(parser, TextParser):
            raise InputError("the input is parsed already; --explain takes Polish text")
        reader.counts.update(sentences=part.height, words=part.height, parsed=part.height)  # some, at least
        print(*explain(parser, part), sep="\n")
    reader.finish()


def main(given: options.Options) -> None:
    reader = CorpusParser(Request(**settings.read(given, Settings), evidence=given["--evidence"]))
    if given["--explain"]:
        if given["--stats"] or given["--evidence"]:
            raise UsageError("--explain writes no table, so it takes neither --stats nor --evidence")
        _explain(reader, given["FILE"])
        return
    output.write_batches(map(name_clauses, reader.batches(given["FILE"])))
    log.info(reader.summary())
    if given["--stats"]:
        counts = reader.count_all()
        table.write(pl.DataFrame({"what": list(counts), "count": list(counts.values())}), given["--stats"])
