"""List the readings of each clause: Polish text, or text or trees in any language -> parses.

Usage:
  valence parse [options] [FILE...]

Options:
  --evidence    Add each clause's sentence, source and metadata, for `examples`, `concordance` and `prelim --by`.
  --stats=FILE  Write the counts of what was read and skipped to FILE, as a table.
  --explain     In place of the table, show each sentence's clauses, phrases and readings, with their costs in bits.
{reading}
"""

import logging
from collections.abc import Iterable, Iterator
from typing import Any

import polars as pl

from valence_jit import options, settings
from valence_jit.corpus import listing
from valence_jit.disk import files
from valence_jit.errors import InputError, UsageError
from valence_jit.parsers.clause_numbers import name_clauses
from valence_jit.parsers.driver import CorpusParser
from valence_jit.parsers.polish.text_parser import TextParser
from valence_jit.parsers.protocol import Request, Settings
from valence_jit.tables import metadata, output, table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


@table.public
@settings.as_keywords(Settings)
def parse(
    paths: files.Sources | Table = None,
    *,
    text: str | Iterable[str] | None = None,
    evidence: bool = False,
    **keywords: Any,
) -> pl.DataFrame:
    """Every reading of every clause in some files, in a frame with a column of text, or in one `text` or several."""
    reader = CorpusParser(Request(**keywords, evidence=evidence, in_full=evidence))
    parses = name_clauses(pl.concat(reader.batches(reader.list_files(listing.take(paths, text)))))
    log.info(reader.summary())
    return metadata.expand(parses, metadata.list_fields(parses))


def _stream(reader: CorpusParser, paths: files.Sources) -> Iterator[pl.DataFrame]:
    """The header has the fields that the documents start with, and those of the first batch."""
    listed = reader.list_files(paths)
    fields = reader.foresee_fields(listed) if reader.request.in_full else {}
    late: set[str] = set()
    for number, rows in enumerate(reader.batches(listed)):
        own = metadata.list_fields(rows)
        fields |= {} if number else own
        late |= set(own) - set(fields)
        yield metadata.expand(name_clauses(rows), dict.fromkeys(fields, False))
    if late:
        log.warning(
            f"warning: {', '.join(sorted(late))} came too late for the header; extract --clauses keeps all fields"
        )


def _explain(reader: CorpusParser, paths: files.Sources) -> None:
    from valence_jit.parsers.polish.explain import explain

    for parser, part in reader.read_parts(reader.list_files(paths)):
        if not isinstance(parser, TextParser):
            raise InputError("--explain takes Polish text for the bundled parser, and neither trees nor --parser")
        reader.counts.update(sentences=part.height, words=part.height, parsed=part.height)  # some, at least
        print(*explain(part, reader.request), sep="\n")
    reader.finish()


def main(given: options.Options) -> None:
    reader = CorpusParser(
        Request(**settings.read(given, Settings), evidence=given["--evidence"], in_full=given["--evidence"])
    )
    if given["--explain"]:
        if given["--stats"] or given["--evidence"]:
            raise UsageError("--explain writes no table, so it takes neither --stats nor --evidence")
        _explain(reader, given["FILE"])
        return
    output.write_batches(_stream(reader, given["FILE"]))
    log.info(reader.summary())
    if given["--stats"]:
        counts = reader.count_all()
        table.write(pl.DataFrame({"what": list(counts), "count": list(counts.values())}), given["--stats"])
