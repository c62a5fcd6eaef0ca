"""Write a dictionary for other tools: dictionary -> Walenty's text notation, or JSON Lines.

Usage:
  valence export [options] [FILE...]

Options:
  --to=FORMAT  walenty: frames folded into maximal schemata. jsonl: a line for each verb [default: jsonl].
"""

import logging
import sys

import orjson
import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.errors import one_of, printable
from valence_jit.runtime import forks
from valence_jit.tables import table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


def _write_json(entry: entries.Entry) -> str:
    return printable(orjson.dumps(entry).decode()) + "\n"


def _write_walenty(entry: entries.Entry) -> str:
    from valence_jit.lexicons import walenty_draft

    return "".join(printable(line) + "\n" for line in walenty_draft.write_lines(entry))


def _write_entries(dictionary: Table, to: str) -> list[str]:
    one_of("--to", to, "jsonl", "walenty")
    rows = entries.check(table.take(dictionary, numbers=["count", "score"]))
    if to == "walenty":
        rows = rows.select(pl.exclude(rf"^({'|'.join(entries.EXAMPLE_COLUMNS)})_.*$"))
    texts = entries.write_all(rows, _write_json if to == "jsonl" else _write_walenty)
    lines = len(texts) if to == "jsonl" else sum(text.count("\n") for text in texts)
    log.info(f"{len(texts):,} verbs in {lines:,} lines")
    return texts


@forks.safe
def export(dictionary: Table, *, to: str = "jsonl") -> str:
    """The dictionary as the text of a file."""
    return "".join(_write_entries(dictionary, to))


def main(given: options.Options) -> None:
    sys.stdout.writelines(_write_entries(given["FILE"], given["--to"]))
