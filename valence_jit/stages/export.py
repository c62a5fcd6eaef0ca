"""Write a dictionary for other tools: dictionary -> Walenty's text notation, or JSON Lines.

Usage:
  valence export [options] [FILE...]

Options:
  --to=FORMAT  walenty: frames folded into maximal schemata. jsonl: a line for each verb [default: jsonl].
"""

import json
import logging
import sys

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.errors import one_of, printable
from valence_jit.lexicons import walenty_draft
from valence_jit.runtime import forks
from valence_jit.tables import table
from valence_jit.tables.table import Table

log = logging.getLogger(__name__)


@forks.safe
def export(dictionary: Table, *, to: str = "jsonl") -> str:
    """The dictionary as the text of a file."""
    one_of("--to", to, "jsonl", "walenty")
    found = list(entries.by_verb(entries.check(table.take(dictionary))))
    if to == "jsonl":
        lines = [printable(json.dumps(entry, ensure_ascii=False)) for entry in found]
    else:
        lines = [printable(line) for entry in found for line in walenty_draft.write_lines(entry)]
    log.info(f"{len(found):,} verbs in {len(lines):,} lines")
    return "".join(line + "\n" for line in lines)


def main(given: options.Options) -> None:
    sys.stdout.write(export(table.read(given["FILE"], table.DICTIONARY, ["count", "score"]), to=given["--to"]))
