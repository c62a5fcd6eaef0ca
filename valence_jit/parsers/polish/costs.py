"""The table of the parser's named costs, as one record that kernels can take."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from valence_jit.errors import InputError
from valence_jit.runtime.jit import record

TABLE = Path(__file__).with_suffix(".toml")
Costs = np.record  # with a field for each line of the table


def pack(named: Mapping[str, float]) -> Costs:
    fields = record(**dict.fromkeys(named, "f8"))
    return np.array([tuple(named.values())], fields)[0]


@cache
def read() -> dict[str, float]:
    try:
        named = tomllib.loads(TABLE.read_text("utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{TABLE}: {error}") from None
    for name, cost in named.items():
        if not isinstance(cost, int | float):
            raise InputError(f"{TABLE}: the cost {name} is {cost!r}; give a number")
    return named
