"""The files that a folder stands for."""

import logging
from collections import deque
from collections.abc import Iterator
from pathlib import Path

log = logging.getLogger(__name__)


def _list_entries(folder: Path) -> list[Path]:
    """Without hidden ones."""
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        log.warning(f"warning: {folder}: {error.strerror}; the folder is skipped")
        return []


def _walk(top: Path) -> Iterator[Path]:
    """Each folder is read once, however many links lead to it. Links wait, so that it has its own name if it can."""
    waiting = deque([top])
    visited = set(top.resolve().parents)  # a link upwards would bring in all that stands beside the corpus
    while waiting:
        folder = waiting.popleft()
        target = folder.resolve()
        if target in visited:
            continue
        visited.add(target)
        for entry in _list_entries(folder):
            if entry.is_file():
                yield entry
            elif entry.is_dir() and entry.is_symlink():
                waiting.append(entry)
            elif entry.is_dir():
                waiting.appendleft(entry)
            else:
                log.warning(f"warning: {entry}: this is a broken link, a pipe or a device; it is skipped")


def list_files(top: Path) -> list[Path]:
    """At any depth, in order of name. Links are followed."""
    return sorted(_walk(top))
