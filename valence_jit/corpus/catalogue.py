"""Metadata that lies outside a document: the user's table of files, and ParlaMint's tables of speeches."""

import os
import re
from dataclasses import dataclass, field
from functools import lru_cache

import polars as pl

from valence_jit.disk import files
from valence_jit.errors import InputError
from valence_jit.tables import metadata, numbering, table
from valence_jit.tables.table import Table

_SITTING = re.compile(r"(.*ParlaMint-[\w-]+?_\d{4}-[^./]*)\.[^/]*")


def _list_names(source: str) -> list[str]:
    """By which a table may know a file, the most exact first: books/lalka.txt.gz, …, lalka.txt.gz, lalka.txt, lalka."""
    parts = os.path.normpath(source).split(os.sep)
    paths = [os.sep.join(parts[first:]) for first in range(len(parts))]
    ends = parts[-1].split(".")
    return [*paths, os.path.abspath(source), *(".".join(ends[:last]) for last in range(len(ends) - 1, 0, -1))]


@lru_cache(4)
def _read_speeches(sitting: str) -> dict[str, dict[str, str]]:
    """By their identifiers. The table's names, such as Speaker_party, are made lower case."""
    path = next((path for end in ("-meta-en.tsv", "-meta.tsv") if os.path.isfile(path := sitting + end)), None)
    if not path:
        return {}
    header, *lines = (line.split("\t") for line in files.read_text(path).split("\n"))
    rows = (dict(zip(map(str.lower, header), cells, strict=False)) for cells in lines)
    return {row["id"]: {name: value for name, value in row.items() if value != "-"} for row in rows if "id" in row}


@dataclass
class Catalogue:
    by_file: dict[str, dict[str, str]] = field(default_factory=dict)

    @classmethod
    def read(cls, given: Table | None) -> "Catalogue":
        """From a table that has the column `file`."""
        if given is None:
            return cls()
        found: dict[str, dict[str, str]] = {}
        for row in table.check(table.take(given, ["file"]), ["file"]).iter_rows(named=True):
            name = os.path.normpath(row.pop("file"))
            fields = metadata.unpack(metadata.pack(row))
            if found.setdefault(name, fields) != fields:
                raise InputError(f"the table of metadata has two rows for {name}; give each file one, with its folder")
        return cls(found)

    def list_unmatched(self, sources: list[str]) -> list[str]:
        if not self.by_file:
            return []
        return sorted(set(self.by_file) - {name for source in sources for name in _list_names(source)})

    def _complete(self, source: str, cell: str | None, folder: str | None) -> str | None:
        fields = metadata.unpack(cell)
        if sitting := _SITTING.fullmatch(source):
            speeches = _read_speeches(os.path.abspath(os.path.join(folder or "", sitting[1])))
            fields |= speeches.get(fields.get("id", "").replace(".ana", ""), {})
        own = next((self.by_file[name] for name in _list_names(source) if name in self.by_file), {})
        return metadata.pack(fields | own)

    def complete(self, rows: pl.DataFrame, folder: str | None) -> pl.DataFrame:
        """Rows of `source` and `about`, with what is known here added to that. The user's table has the last word."""
        if not self.by_file and not rows["source"].str.contains("ParlaMint-", literal=True).any():
            return rows
        numbers, distinct = numbering.distinct_rows(rows.select("source", pl.col(metadata.COLUMN).fill_null("")))
        cells = [self._complete(source, cell, folder) for source, cell in distinct.iter_rows()]
        return rows.with_columns(pl.Series(metadata.COLUMN, cells, pl.String).gather(numbers))
