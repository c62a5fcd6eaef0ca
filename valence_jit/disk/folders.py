"""The files that a folder stands for."""

from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path

Complain = Callable[[str], None]  # is told of what cannot be read


def _list_entries(folder: Path, complain: Complain) -> list[Path]:
    """Without hidden ones."""
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        complain(f"{folder}: {error.strerror}")
        return []


def _walk(top: Path, complain: Complain) -> Iterator[Path]:
    """Each folder is read once, however many links lead to it. Links wait, so that it has its own name if it can."""
    waiting = deque([top])
    visited = set(top.resolve().parents)  # a link upwards would bring in all that stands beside the corpus
    while waiting:
        folder = waiting.popleft()
        target = folder.resolve()
        if target in visited:
            continue
        visited.add(target)
        for entry in _list_entries(folder, complain):
            if entry.is_file():
                yield entry
            elif entry.is_dir() and entry.is_symlink():
                waiting.append(entry)
            elif entry.is_dir():
                waiting.appendleft(entry)
            else:
                complain(f"{entry}: this is a broken link, a pipe or a device")


def list_files(top: Path, complain: Complain) -> list[Path]:
    """At any depth, in order of name. Links are followed."""
    return sorted(_walk(top, complain))
