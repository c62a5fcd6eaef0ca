"""The notation of frames: arguments sorted by code point and joined by commas, or `-` for none."""

from collections.abc import Callable, Iterable

import numpy as np
import polars as pl

from valence_jit.tables import numbering

EMPTY = "-"
SUBJECT = "np(nom)"
SPEECH = "OR"  # oratio recta: direct speech


def join(arguments: Iterable[str]) -> str:
    return ",".join(sorted(set(arguments))) or EMPTY


def split(frame: str) -> list[str]:
    return [argument for piece in frame.split(",") if (argument := piece.strip()) not in ("", EMPTY)]


def rewrite(table: pl.DataFrame, change: Callable[[list[str]], Iterable[str]]) -> pl.DataFrame:
    """Change the arguments of every frame, once per distinct frame."""
    numbers, distinct = numbering.codes(table["frame"])
    changed = pl.Series("frame", [join(change(split(frame))) for frame in distinct], pl.String)
    return table if changed.equals(distinct) else table.with_columns(changed.gather(numbers))


def tidy(table: pl.DataFrame) -> pl.DataFrame:
    """Most tables are tidy already, which polars finds out much sooner than Python can rewrite them."""
    rows = by_argument(table.select(pl.col("frame").unique()).with_row_index("number"))
    number, argument = pl.col("number"), pl.col("argument")
    misplaced = (argument <= argument.shift()) & (number == number.shift())
    odd = argument.str.contains(r"^-?$|[\s\x1c-\x1f]")
    return rewrite(table, list) if rows.select((misplaced | odd).any()).item() else table


def has(argument: str, column: str = "frame") -> pl.Expr:
    return pl.col(column).str.contains(f"(^|,){pl.escape_regex(argument)}(,|$)")


def only_np_pp(table: pl.DataFrame) -> pl.DataFrame:
    """Keep non-subject noun phrases and prepositional phrases, as in the paper's Table III."""
    return rewrite(table, lambda frame: [a for a in frame if a != SUBJECT and a.split("+")[-1].startswith("np")])


def by_argument(table: pl.DataFrame) -> pl.DataFrame:
    """A row for each argument of each row's frame."""
    return (
        table.filter(pl.col("frame") != EMPTY).with_columns(argument=pl.col("frame").str.split(",")).explode("argument")
    )


def length() -> pl.Expr:
    return pl.col("frame").str.count_matches(",", literal=True) + (pl.col("frame") != EMPTY)


def lengths(frames: pl.Series) -> np.ndarray:
    """The lengths of tidy frames, a byte each."""
    return frames.to_frame("frame").select(length().clip(0, 127).cast(pl.Int8)).to_series().to_numpy()


IS_REFLEXIVE = has("sie")
