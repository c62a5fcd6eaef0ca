"""The two ways in which a command refuses to go on."""


class InputError(ValueError):
    """The data is at fault (exit status 1). The message names the place, the cause and the cure."""


class UsageError(ValueError):
    """The options are at fault (exit status 2)."""


def one_of(name: str, value: str | None, *allowed: str | None) -> None:
    if value not in allowed:
        raise UsageError(f"{name} must be one of {', '.join(filter(None, allowed))}, not {value!r}")
