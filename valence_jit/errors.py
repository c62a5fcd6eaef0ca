"""The two ways in which a command refuses to go on."""

import re

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Users' text with no character that a terminal would obey."""
    return text if text.isprintable() else _CONTROL.sub("\ufffd", text)


class _Refusal(ValueError):
    def __init__(self, message: str = "", *more: object) -> None:
        super().__init__(printable(str(message)), *more)


class InputError(_Refusal):
    """The data is at fault (exit status 1). The message names the place, the cause and the cure."""


class UsageError(_Refusal):
    """The options are at fault (exit status 2)."""


def one_of(name: str, value: str | None, *allowed: str | None) -> None:
    if value not in allowed:
        raise UsageError(f"{name} must be one of {', '.join(filter(None, allowed))}, not {value!r}")
