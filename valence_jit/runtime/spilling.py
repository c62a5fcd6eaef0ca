"""Work on tables in parts, of which only some are in memory. `runtime/cluster.py` does the same on many machines."""

import os
import pickle
import tempfile
import threading
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from typing import IO, Any, Protocol

import polars as pl

from valence_jit.errors import InputError
from valence_jit.runtime import workers
from valence_jit.runtime.packing import measure, pack_value

KEPT_FREE = 0.75  # the share of a backend's memory that is not for cold values
BUNDLE = 0.25  # the share of it that dealt rows fill before they are stored
SMALLEST_FILE = 64_000_000  # bytes
FILES = 16  # a file takes up to such a part of all the room in use
Deal = dict[int, pl.DataFrame]  # a table's rows, by the numbers of their new parts
Split = Callable[..., Deal]


class Backend(Protocol):
    """Keeps values, and gives a handle for each."""

    fewest_parts: int  # into which work should be cut

    def put(self, value: Any) -> Any: ...

    def put_cold(self, value: Any) -> Any:
        """`put`, for a value that will lie unused for long, and should not take the room of others."""

    def map(self, function: Callable[..., Any], *handles: Iterable[Any], are_small: bool = False) -> list[Any]:
        """Handles for the function's result on the first value of each list, on the second, and so on.

        If the values `are_small`, one machine has room to work on several at once.
        """

    def fetch(self, function: Callable[..., Any], *handles: Iterable[Any], are_small: bool = False) -> Iterator[Any]:
        """The same results themselves, which should be small."""

    def exchange(self, split: Split, count: int, *handles: Iterable[Any], are_small: bool = False) -> list[Any]:
        """Handles for `count` lists of tables. Each has its rows of every old part, in order."""

    def combine(self, function: Callable[[Iterable[Any]], Any], handles: Sequence[Any]) -> Any:
        """A handle for what the function makes of all the values."""


def deal(rows: pl.DataFrame, numbers: pl.Series) -> Deal:
    if rows.height and (numbers == numbers[0]).all():
        return {int(numbers[0]): rows}
    parts = rows.with_columns(numbers.alias("\0part")).partition_by("\0part", as_dict=True, include_key=False)
    return {int(number): part for (number,), part in parts.items()}


def use_up(parts: list[Any]) -> Iterator[Any]:
    """Take tables or handles out of their list one by one, so that each is let go once it has been used."""
    while parts:
        yield parts.pop(0)


def merge(deals: Iterable[Deal]) -> Deal:
    """Several deals as one, with the rows of each part in the order of the deals."""
    shares: defaultdict[int, list[pl.DataFrame]] = defaultdict(list)
    for parts in deals:
        for number, part in parts.items():
            shares[number].append(part)
    return {number: pl.concat(own, how="diagonal") for number, own in shares.items()}


def _bundle(deals: Iterable[Deal], room: float) -> Iterator[Deal]:
    """Deals are merged until they fill the room. A large corpus would otherwise have millions of tiny shares."""
    held: list[Deal] = []
    size = 0
    for parts in deals:
        held.append(parts)
        size += measure(list(parts.values()))
        if size >= room:
            yield merge(use_up(held))
            size = 0
    yield merge(held)


class _Handle:
    __slots__ = ("load", "__weakref__")  # there may be a million

    def __init__(self, load: Callable[[], Any]) -> None:
        self.load = load


class _File:
    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        self.stream: IO[bytes] = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self.close = weakref.finalize(self, self.stream.close)
        self.size = 0

    def append(self, data: bytes) -> int:
        start = self.stream.seek(self.size)
        self.stream.write(data)
        self.stream.flush()
        self.size += len(data)
        return start


@dataclass(slots=True)
class _Place:
    """Where a value is on disk. Calling it loads the value."""

    file: _File
    lock: AbstractContextManager[bool]
    start: int
    size: int

    def __call__(self) -> Any:
        with self.lock:
            self.file.stream.seek(self.start)
            data = self.file.stream.read(self.size)
        return pickle.loads(data)


def _apply(function: Callable[..., Any], handles: Sequence[_Handle]) -> Any:
    return function(*(handle.load() for handle in handles))


class LocalBackend:
    """A Backend in this process. What exceeds its memory goes to files that have no name, and so are never left.

    A file is closed, and its room is free, once all the values in it have been let go.
    """

    fewest_parts = 1

    def __init__(self, memory: int, folder: str | os.PathLike[str] | None = None) -> None:
        if folder is not None and not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
            raise InputError(f"{folder}: this is no folder that can be written to; give another as --temp")
        self._free, self._folder = memory, folder
        self._memory, self._written = memory, 0
        self._held: weakref.WeakSet[_Handle] = weakref.WeakSet()
        self._filling: dict[bool, _File] = {}  # cold values outlast the others, and so have files of their own
        self._files: weakref.WeakSet[_File] = weakref.WeakSet()
        self._lock = threading.RLock()

    def __enter__(self) -> "LocalBackend":
        return self

    def __exit__(self, *_: object) -> None:
        for each in list(self._files):
            each.close()

    def _release(self, size: int) -> None:
        with self._lock:
            self._free += size

    def _choose_file(self, is_cold: bool) -> _File:
        """Files grow with the room in use, so that few are open."""
        file = self._filling.get(is_cold)
        if not file or file.size > max(SMALLEST_FILE, sum(each.size for each in self._files) // FILES):
            file = self._filling[is_cold] = _File(self._folder)
            self._files.add(file)
        return file

    def _write(self, value: Any, is_cold: bool = False) -> _Place:
        data = pack_value(value)
        with self._lock:
            try:
                file = self._choose_file(is_cold)
                start = file.append(data)
            except OSError as error:
                place = self._folder or tempfile.gettempdir()
                raise InputError(f"{place}: {error.strerror}; name a folder with more room as --temp") from None
        return _Place(file, self._lock, start, len(data))

    def _clear(self) -> None:
        """Once most of the work is on disk, holding the rest saves little time, and the room is better left free."""
        with self._lock:
            for handle in list(self._held):
                handle.load = self._write(handle.load())
            self._held.clear()

    def put(self, value: Any) -> _Handle:
        size = measure(value)
        with self._lock:
            if not size or (size <= self._free and self._written <= self._memory):
                self._free -= size
                weakref.finalize(handle := _Handle(lambda: value), self._release, size)
                if size:
                    self._held.add(handle)
                return handle
            self._written += size
            if self._written > self._memory:
                self._clear()
        return _Handle(self._write(value))

    def put_cold(self, value: Any) -> _Handle:
        size = measure(value)
        if size and self._free - size < KEPT_FREE * self._memory:
            return _Handle(self._write(value, is_cold=True))
        return self.put(value)

    def fetch(
        self, function: Callable[..., Any], *handles: Iterable[_Handle], are_small: bool = False
    ) -> Iterator[Any]:
        jobs = (partial(_apply, function, own) for own in zip(*handles, strict=True))
        return workers.in_order(jobs, spare=0) if are_small else (job() for job in jobs)

    def map(self, function: Callable[..., Any], *handles: Iterable[_Handle], are_small: bool = False) -> list[_Handle]:
        return list(map(self.put, self.fetch(function, *handles, are_small=are_small)))

    def exchange(self, split: Split, count: int, *handles: Iterable[_Handle], are_small: bool = False) -> list[_Handle]:
        shares: list[list[_Handle]] = [[] for _ in range(count)]
        for parts in _bundle(self.fetch(split, *handles, are_small=are_small), BUNDLE * self._memory):
            for number, part in parts.items():
                shares[number].append(self.put(part))
        return [_Handle(lambda own=own: [handle.load() for handle in own]) for own in shares]  # type: ignore[misc]

    def combine(self, function: Callable[[Iterable[Any]], Any], handles: Sequence[_Handle]) -> _Handle:
        value = function(handle.load() for handle in handles)
        return _Handle(lambda: value)
