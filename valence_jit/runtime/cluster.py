"""A Backend on a Dask cluster. Dask moves the parts between workers, and redoes those of a worker that dies."""

import itertools
import logging
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from functools import cache, partial
from logging.handlers import QueueHandler
from typing import Any

import polars as pl

from valence_jit.errors import InputError, UsageError
from valence_jit.runtime import packing
from valence_jit.runtime.spilling import Deal, Split, merge

log = logging.getLogger(__name__)

PATIENCE = 15  # seconds for which a cluster may have no worker
PARTS_PER_THREAD = 2
MANY_SHARES = 20_000  # in an exchange, where each is a task; beyond so many, the old parts are bundled
LARGEST_BUNDLE = 8  # of old parts, which one worker must hold


def _make_probe() -> Callable[[], dict[str, str]]:
    def find_versions() -> dict[str, str]:  # it is sent by value, since a worker may lack this package
        from importlib import import_module

        found = {}
        for name in ("valence_jit", "morfeusz2", "polars"):
            try:
                found[name] = import_module(name).__version__
            except ImportError:
                found[name] = "none"
        return found

    return find_versions


def _name(function: Callable[..., Any]) -> str:
    return getattr(getattr(function, "func", function), "__name__", "task").strip("_")


@cache
def _teach_sizes() -> None:
    """Dask takes any polars table for a few bytes, and so would neither share tables out nor spill them in time."""
    from dask.sizeof import sizeof

    sizeof.register(pl.DataFrame, packing.measure)


def _run_task(function: Callable[..., Any], *values: Any) -> Any:
    _teach_sizes()
    return function(*values)


def _keep_notes(function: Callable[..., Any], *values: Any) -> tuple[Any, list[logging.LogRecord]]:
    """A task's result, and what it has logged: the user does not see a worker's log."""
    notes: queue.Queue[logging.LogRecord] = queue.Queue()
    handler, thread, logger = QueueHandler(notes), threading.get_ident(), logging.getLogger("valence_jit")
    handler.addFilter(lambda note: note.thread == thread)
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        return function(*values), list(notes.queue)
    finally:
        logger.removeHandler(handler)


def _repeat_notes(result: Any, notes: list[logging.LogRecord]) -> Any:
    for note in notes:
        log.log(note.levelno, note.getMessage())
    return result


def _pack(*deals: Deal) -> dict[int, bytes]:
    return {number: packing.pack_table(rows) for number, rows in merge(deals).items()}


def _take(shares: dict[int, bytes], number: int) -> bytes | None:
    return shares.get(number)


def _collect(*shares: bytes | None) -> list[pl.DataFrame]:
    return [packing.unpack_table(share) for share in shares if share is not None]


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask; install valence-jit[cluster] here and on the workers") from None
        try:
            self._client = distributed.Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"{address}: cannot reach a Dask scheduler ({error}); check the address") from None
        self._address, self._numbers = address, itertools.count()

    def __enter__(self) -> "Cluster":
        try:
            self._wait_for_worker()
            self._check_versions()
        except BaseException:
            self._client.close()
            raise
        self.threads = max(sum(self._client.nthreads().values()), 1)
        self.fewest_parts = PARTS_PER_THREAD * self.threads
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def _wait_for_worker(self) -> None:
        if self._client.nthreads():
            return
        log.warning(f"warning: {self._address}: the cluster has no workers; waiting {PATIENCE} seconds for one")
        deadline = time.monotonic() + PATIENCE
        while not self._client.nthreads():
            if time.monotonic() > deadline:
                raise InputError(f"{self._address}: the cluster has no workers; start some with `dask worker`")
            time.sleep(0.1)

    def _check_versions(self) -> None:
        probe = _make_probe()
        ours = probe()
        for worker, theirs in self._client.run(probe, on_error="ignore").items():
            for name in ours:
                if theirs[name] != ours[name] and ours[name] != "none":
                    raise InputError(f"{worker} has {name} {theirs[name]}, and not {ours[name]}; install the same")

    def _submit(self, function: Any, *values: Any, name: str = "") -> Any:
        """The function, like the values, may be a handle."""
        key = f"{name or _name(function)}-{self._client.id[-12:]}-{next(self._numbers)}"
        return self._client.submit(_run_task, function, *values, key=key)

    def put(self, value: Any) -> Any:
        """As a task, and not scattered: what is scattered is lost with its worker."""
        return self._submit(lambda: value)

    def put_cold(self, value: Any) -> Any:
        """Dask by itself spills first what has lain unused for longest."""
        return self.put(value)

    def map(self, function: Callable[..., Any], *handles: Iterable[Any], are_small: bool = False) -> list[Any]:
        return self._map(function, _name(function), handles)

    def _map(self, function: Callable[..., Any], name: str, handles: Sequence[Iterable[Any]]) -> list[Any]:
        """The function is sent once, since it may hold much."""
        sent = self.put(function)
        return [self._submit(sent, *own, name=name) for own in zip(*handles, strict=True)]

    def _wait_for(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                self._wait_for_worker()
            except (InputError, UsageError):
                raise
            except (Exception, CancelledError) as error:
                raise InputError(
                    f"the cluster failed at a task ({type(error).__name__}); see the workers' logs"
                ) from None

    def fetch(self, function: Callable[..., Any], *handles: Iterable[Any], are_small: bool = False) -> Iterator[Any]:
        """Dask works on as many values at once as it has threads, whatever their size."""
        waiting = self._map(partial(_keep_notes, function), _name(function), handles)[::-1]
        return (_repeat_notes(*self._wait_for(waiting.pop())) for _ in range(len(waiting)))

    def exchange(self, split: Split, count: int, *handles: Iterable[Any], are_small: bool = False) -> list[Any]:
        dealt = self.map(split, *handles)
        size = min(len(dealt) * count // MANY_SHARES + 1, LARGEST_BUNDLE)
        bundles = [self._submit(_pack, *dealt[first : first + size]) for first in range(0, len(dealt), size)]
        del dealt  # Dask keeps a value for as long as we have its handle
        return [
            self._submit(_collect, *(self._submit(_take, each, number) for each in bundles)) for number in range(count)
        ]

    def combine(self, function: Callable[[Iterable[Any]], Any], handles: Sequence[Any]) -> Any:
        return self._submit(function, list(handles))
