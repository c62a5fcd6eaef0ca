"""What SDPV and Walenty share: maximal schemata that stand for many frames."""

import itertools
import logging
import math
import re
from collections.abc import Callable, Iterable

import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables import frames

log = logging.getLogger(__name__)

OBLIGATORY = {"np(nom)", "sie", "np(acc)", "inf"}
MAX_FRAMES = 100_000  # of one schema
_COMMENT = re.compile(r"('[^']*')|%.*")

Schema = list[list[str | None]]  # positions, each with its alternative arguments; None is left out of the frame


def _list_frames(schema: Schema) -> set[str]:
    choices = [{*position, *(None for a in position if a not in OBLIGATORY)} for position in schema if position]
    if math.prod(map(len, choices)) > MAX_FRAMES:
        raise OverflowError(f"a schema stands for more than {MAX_FRAMES:,} frames")
    return {frames.join(filter(None, choice)) for choice in itertools.product(*choices)}


def read(
    text: str, name: str, schemata: Callable[[str], tuple[str, Iterable[Schema]]], skip: bool = False
) -> pl.DataFrame:
    """`verb frame` rows from a dictionary's lines. `schemata` gives the lemma and schemata of one line.

    A line that cannot be read is an error or, with `skip`, a warning if some other line can be read.
    """
    rows, skipped = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if line := _COMMENT.sub(r"\1", line).strip():
            try:
                lemma, listed = schemata(line)
                verb = lemma.removesuffix(" się").strip()
                if not verb:
                    raise ValueError("the lemma is missing")
                reflexive: Schema = [["sie"]] if lemma.endswith(" się") else []
                rows += [(verb, frame) for schema in listed for frame in _list_frames(schema + reflexive)]
            except (ValueError, OverflowError) as error:
                skipped.append(f"{name}, line {number}: {error}")
                if not skip or isinstance(error, OverflowError):
                    raise InputError(f"{skipped[-1]}; mend the line, or start it with %") from None
    for fault in skipped:
        if not rows:
            raise InputError(f"{fault}; mend the line, or start it with %")
        log.warning(f"warning: {fault}; the line is skipped")
    return pl.DataFrame(rows, schema={"verb": pl.String, "frame": pl.String}, orient="row")
