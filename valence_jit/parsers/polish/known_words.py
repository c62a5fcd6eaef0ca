"""What the grammar knows about particular words."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from valence_jit.errors import InputError
from valence_jit.languages import polish

INITIAL = "^"  # marks a token whose capital only its place in the sentence explains
_LISTS = {
    "that": " ".join(polish.THAT),
    "purpose": " ".join(polish.PURPOSE),
    "time": " ".join(polish.LANGUAGE.adjunct_nouns),
    "month": polish.MONTHS,
}
PATH = Path(__file__).with_name("words.toml")
WORDS = tomllib.loads(PATH.read_text("utf-8").format(**_LISTS))


@contextmanager
def naming_line(key: str) -> Iterator[None]:
    """Report a fault with the line of words.toml that has this key."""
    try:
        yield
    except InputError as error:
        keys = [line.partition("=")[0].strip('" ') for line in PATH.read_text("utf-8").splitlines()]
        raise InputError(f"{PATH}, line {keys.index(key) + 1}: {error}") from None
