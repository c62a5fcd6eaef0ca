"""Where a result may be written: never over an input, nor over a file of another kind."""

import os
import re
import stat
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from valence_jit.errors import InputError

START = 2000  # bytes by which a file's kind is told
STDIN, STDOUT = 0, 1


class Kind(NamedTuple):
    name: str
    mark: bytes  # a pattern for how such a file starts


# By the option that names such a file.
KINDS = {
    "--html": Kind("a page that valence wrote", rb'(?s).*<meta name="generator" content="valence-jit '),
    "--clauses": Kind(
        "a table of clauses",
        rb"clause\tverb\t(pos\t)?frame\tprob\t(confidence\t)?negated\t|PAR1(?s:.*)valence-jit clauses",
    ),
    "--save": Kind("a model", rb'\s*\{\s*"(format|stages)"\s*:'),
    "--stats": Kind("a table of statistics", rb"what\tcount"),
    "--likelihood": Kind("a table of likelihoods", rb"iteration\tlog_likelihood"),
}


def _identify(file: str | int) -> tuple[int, int] | None:
    """What all the names of one file share. None if there is no such file, or it is a pipe or a device."""
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None


def _check_writable(path: str) -> None:
    target = Path(path).resolve()
    if target.is_dir() or not path:
        raise InputError(f"{path}: cannot write it (it is a folder); name a file")
    if not os.path.exists(path) or target.is_file():
        probe = target.with_name(f".{target.name}.{os.getpid()}.probe")
        try:
            probe.touch()
            probe.unlink()
        except OSError as error:
            raise InputError(f"{path}: cannot write it ({error.strerror}); choose another place") from None


def check_kind(path: str | os.PathLike[str], option: str) -> None:
    """Only an empty file, or an earlier result of the same option, may be replaced."""
    if not os.path.isfile(path):
        return
    with open(path, "rb") as file:
        start = file.read(START)
        if start.startswith(b"PAR1"):  # Parquet says what it is at its end
            file.seek(max(file.seek(0, os.SEEK_END) - START, 0))
            start += file.read()
    kind = KINDS[option]
    if start and not re.match(kind.mark, start):
        raise InputError(f"{path}: {option} would replace this file, which is not {kind.name}; name a new file")


def check(outputs: Mapping[str, str], inputs: Iterable[str]) -> None:
    """Refuse a command's outputs, given by their options, before its work is done. `-` is standard input."""
    read = {_identify(STDIN if path == "-" else path): path for path in inputs}
    read.pop(None, None)
    printed = _identify(STDOUT)
    if printed in read:
        raise InputError(f"{read[printed]}: the output goes into this input; redirect it to another file")
    taken: dict[Path, str] = {}
    for option, path in outputs.items():
        _check_writable(path)
        if _identify(path) in read:
            raise InputError(f"{path}: {option} would replace this input; name a new file")
        other = "standard output" if printed and _identify(path) == printed else taken.get(Path(path).resolve())
        if other:
            raise InputError(f"{path}: both {option} and {other} would write this file; give each its own")
        if os.path.isfile(path) or not os.path.exists(path):
            taken[Path(path).resolve()] = option
        check_kind(path, option)
