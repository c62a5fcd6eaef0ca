"""Section 2 of the paper: a verb's frames described by possible arguments L, required ones E and a matrix M."""

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables import frames

RELATIONS = ("independent", "excludes", "implies", "implied", "cooccurs")
SYMBOLS = dict(zip(RELATIONS, "⊥×→←↔", strict=True))
CONVERSE = {relation: relation for relation in RELATIONS} | {"implies": "implied", "implied": "implies"}
CELL = ["verb", "argument", "other"]


def arguments(dictionary: pl.DataFrame) -> pl.DataFrame:
    """L(v), a row each: `count` is c(v,a), `total` is c(v), and `required` marks E(v)."""
    totals = dictionary.with_columns(total=pl.col("count").sum().over("verb"), size=pl.len().over("verb"))
    return (
        frames.by_argument(totals)
        .group_by("verb", "argument")
        .agg(pl.col("count").sum(), pl.col("total").first(), frames=pl.len(), required=pl.len() == pl.first("size"))
    )


def cells(dictionary: pl.DataFrame) -> pl.DataFrame:
    """L, E and M as one table, `verb argument required other relation`, sorted by verb and then row by row."""
    possible = arguments(dictionary).select("verb", "argument", "required", "frames")
    members = frames.by_argument(dictionary.select("verb", "frame"))
    together = members.join(members.rename({"argument": "other"}), on=["verb", "frame"]).group_by(CELL).len("both")
    both, first, second = pl.col("both"), pl.col("frames"), pl.col("second")
    relation = (
        pl.when(both.is_null())
        .then(pl.lit("excludes"))
        .when((both == first) & (both == second))
        .then(pl.lit("cooccurs"))
        .when(both == first)
        .then(pl.lit("implies"))
        .when(both == second)
        .then(pl.lit("implied"))
        .otherwise(pl.lit("independent"))
    )
    return (
        possible.join(possible.select("verb", other="argument", second="frames"), on="verb")
        .join(together, on=CELL, how="left")
        .select("verb", "argument", "required", "other", relation=relation)
        .sort(CELL)
    )


def agreement(found: pl.DataFrame, gold: pl.DataFrame) -> pl.Series:
    """For each cell that two tables of cells share, whether its relation is the same."""
    both = found.join(gold, on=CELL)
    return both["relation"] == both["relation_right"]


def reconstruct(matrices: pl.DataFrame, limit: int) -> pl.DataFrame:
    """Every frame that holds E(v) and obeys M(v), from a table like that of `cells`. A contradiction gives none."""
    from valence_jit.filters.kernels.reconstruct import list_admitted

    implies = matrices["relation"].is_in(["implies", "cooccurs"]).to_numpy()
    excludes = (matrices["relation"] == "excludes").to_numpy()
    possible = matrices.filter(pl.col("argument") == pl.col("other"))
    rows, start = [], 0
    for verb, names, required in possible.group_by("verb", maintain_order=True).agg("argument", "required").iter_rows():
        size = len(names)
        square = slice(start, start + size * size)
        start = square.stop
        found = list_admitted(
            np.array(required),
            implies[square].reshape(size, size).copy(),
            excludes[square].reshape(size, size).copy(),
            limit,
        )
        if len(found) > limit:
            raise InputError(
                f"the matrix of {verb} admits more than {limit:,} frames; run filter-args first, or raise --max-frames"
            )
        members = np.unpackbits(found.view(np.uint8), axis=1, bitorder="little")
        rows += [(verb, frames.join(names[i] for i in np.flatnonzero(member))) for member in members]
    return pl.DataFrame(rows, schema={"verb": pl.String, "frame": pl.String}, orient="row")
