"""Command-line options: docopt, with its complaints reworded."""

import math
import re
from typing import Any

from docopt import DocoptExit, docopt

from valence_jit.errors import UsageError

Options = dict[str, Any]


def read(usage: str, argv: list[str]) -> Options:
    try:
        return docopt(usage, argv)
    except DocoptExit as error:
        known = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", usage)
        given = [word.partition("=")[0] for word in argv if word.startswith("-") and word != "-"]
        for option in given:
            if not any(name.startswith(option) for name in known):
                raise UsageError(f"unknown option {option}") from None
        complaint = str(error).splitlines()[0]
        if complaint.startswith("-"):  # docopt is clear about an option that lacks its value
            raise UsageError(complaint) from None
        raise UsageError("usage: " + usage.split("Usage:")[1].strip().splitlines()[0]) from None


def number(options: Options, name: str, kind: type = int, least: float = 0) -> Any:
    """The value of a numeric option, or None if it was not given."""
    if options[name] is None:
        return None
    try:
        value = kind(options[name])
    except ValueError:
        value = math.nan
    if not least <= value < 2**63:
        wanted = "a whole number" if kind is int else "a number"
        raise UsageError(f"{name} takes {wanted} of at least {least}, not {options[name]!r}")
    return value
