"""A stage's settings are the fields of one dataclass. Its flags and its function's keywords follow from those."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

from valence_jit import options

Function = TypeVar("Function", bound=Callable[..., Any])


def read(given: options.Options, settings: type) -> dict[str, Any]:
    """The keywords that a command line gives.

    The field `max_words` is --max-words, and `weights`, which is true by default, is --no-weights. A field's metadata
    may name another `flag`, and the `least` number that it takes.
    """
    found = {}
    for field in fields(settings):
        if not field.init:
            continue
        name = field.name.replace("_", "-")
        flag = field.metadata.get("flag", f"--{name}")
        if field.default is True:
            found[field.name] = not given[f"--no-{name}"]
        elif field.type in (int, int | None):
            found[field.name] = options.number(given, flag, int, field.metadata.get("least", 0))
        elif field.type in (float, float | None):
            found[field.name] = options.number(given, flag, float)
        else:
            found[field.name] = given[flag]
    return {name: value for name, value in found.items() if value is not None}


def as_keywords(settings: type) -> Callable[[Function], Function]:
    """Let `help` and `inspect` show a function's **keywords as the fields that they are passed on to."""

    def describe(function: Any) -> Any:
        signature = inspect.signature(function)
        own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
        more = [each.replace(kind=each.KEYWORD_ONLY) for each in inspect.signature(settings).parameters.values()]
        function.__signature__ = signature.replace(parameters=[own[0], *more, *own[1:]])
        return function

    return describe
