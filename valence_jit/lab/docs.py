"""Write the measured tables into the README and the manual, each between its two marks.

Usage:
  docs [--paper=FOLDER] [--bench=FOLDER] PAGE...

Options:
  --paper=FOLDER  The tables that `make paper` wrote.
  --bench=FOLDER  The tables that `make bench` wrote. A table that is in neither folder stays as it is.
"""

import logging
import re
import sys
from pathlib import Path

import polars as pl

from valence_jit import cli, options
from valence_jit.disk import files
from valence_jit.lab.paper.write_report import write_markdown

log = logging.getLogger("valence_jit")

# <!-- table: NAME [COLUMN ...] --> names a table, and the columns to show if not all.
BLOCK = re.compile(r"(?P<mark><!-- table: (?P<name>[\w-]+)(?P<columns>[\w ]*) -->\n).*?<!-- end -->", re.DOTALL)
SIGNATURE = ("corpus", "gold_standard", "seed", "version")  # the manual says these in words


def fill(page: str, folders: list[Path]) -> str:
    def write_block(block: re.Match[str]) -> str:
        paths = [folder / f"{block['name']}.tsv" for folder in folders]
        path = next((path for path in paths if path.exists()), None)
        if path is None:
            log.info(f"the table {block['name']} has not been measured here, so it stays as it is")
            return block[0]
        rows = pl.read_csv(path, separator="\t", infer_schema_length=None)
        rows = rows.select(block["columns"].split() or pl.exclude(SIGNATURE))
        return f"{block['mark']}{write_markdown(rows)}<!-- end -->"

    return BLOCK.sub(write_block, page)


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    folders = [Path(given[name]) for name in ("--paper", "--bench") if given[name]]
    for page in given["PAGE"]:
        files.write_whole(page, fill(files.read_text(page), folders))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("docs", main))
