"""The public class Valences: which frames a verb admits, by its co-occurrence matrix."""

from collections.abc import Iterable

import polars as pl

from valence_jit.filters.cooccurrence import CELL, cells
from valence_jit.runtime import forks
from valence_jit.tables import frames, table


@forks.safe
def _list_cells(given: table.Table) -> tuple[list[str], list[tuple[str, str, str, str, bool]]]:
    """The verbs; and each cell with its relation, and whether its argument is required."""
    rows = table.take(given, ["verb"])
    rows = table.check(rows, [*CELL, "required", "relation"]) if "relation" in rows else table.dictionary(rows)
    found = rows if "relation" in rows else cells(rows)
    required = pl.col("required").cast(pl.String).str.to_lowercase() == "true"
    return rows["verb"].unique().to_list(), found.select(*CELL, "relation", required).rows()


class Valences:
    """`Valences(dictionary)` says which frames a verb admits, from its matrix (section 2 of the paper)."""

    def __init__(self, rows: table.Table) -> None:
        """`rows` is a dictionary, or the table that `filter-matrix --matrix` writes."""
        verbs, listed = _list_cells(rows)
        self._required: dict[str, set[str]] = {verb: set() for verb in verbs}
        self._matrix: dict[str, dict[str, dict[str, str]]] = {verb: {} for verb in verbs}
        for verb, a, b, relation, needed in listed:
            self._matrix[verb].setdefault(a, {})[b] = relation
            if needed:
                self._required[verb].add(a)

    def possible(self, verb: str) -> set[str]:
        """L(v): the arguments that some frame of the verb has."""
        return set(self._matrix.get(verb, ()))

    def required(self, verb: str) -> set[str]:
        """E(v): the arguments that every frame of the verb has."""
        return set(self._required.get(verb, ()))

    def admits(self, verb: str, frame: str | Iterable[str]) -> bool:
        """Whether the frame holds E(v), lies within L(v) and obeys M(v). An unknown verb admits nothing."""
        given = set(frames.split(frame) if isinstance(frame, str) else frame)
        if verb not in self._matrix or not self._required[verb] <= given <= self._matrix[verb].keys():
            return False
        for argument in given:
            for other, relation in self._matrix[verb][argument].items():
                if other in given and relation == "excludes":
                    return False
                if other not in given and relation in ("implies", "cooccurs"):
                    return False
        return True
