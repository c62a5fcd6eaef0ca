"""A Backend on a Dask cluster. Dask moves the parts between workers, and redoes those that fail or are lost."""

import itertools
import logging
import os
import queue
import shutil
import socket
import stat
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from functools import cache, partial
from logging.handlers import QueueHandler
from typing import Any

import polars as pl

from valence_jit.errors import InputError, UsageError
from valence_jit.runtime import packing, shared_folder
from valence_jit.runtime.spilling import Split, use_up

log = logging.getLogger(__name__)

PATIENCE = 15  # seconds for which a cluster may have no worker
PARTS_PER_THREAD = 2
RETRIES = 2  # of a task that fails
_SHARE_FOLDER = "give as --temp a folder that all the workers can write to"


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


def _compare_versions(worker: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    for name in ours:
        if theirs[name] != ours[name] and ours[name] != "none":
            raise InputError(f"{worker} has {name} {theirs[name]}, and not {ours[name]}; install the same")


def _run_task(versions: dict[str, str], folder: str, function: Callable[..., Any], *values: Any) -> Any:
    """Each task checks its worker, which may have joined at any time."""
    _compare_versions(socket.gethostname(), _make_probe()(), versions)
    if not os.access(folder, os.W_OK):
        raise InputError(f"{socket.gethostname()} cannot write to {os.path.dirname(folder)}; {_SHARE_FOLDER}")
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


def _deal_to_folder(split: Split, folder: str, number: int, count: int, *values: Any) -> None:
    shared_folder.write(folder, number, count, split(*values))


class Cluster:
    def __init__(self, address: str, temp: str | os.PathLike[str] | None = None) -> None:
        """All the workers must see the folder `temp`, which is by default the current one."""
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask; install valence-jit[cluster] here and on the workers") from None
        try:
            self._client = distributed.Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"{address}: cannot reach a Dask scheduler ({error}); check the address") from None
        self._address, self._numbers = address, itertools.count()
        self._temp, self._versions = os.path.abspath(temp or "."), _make_probe()()

    def __enter__(self) -> "Cluster":
        try:
            self._wait_for_worker()
            self._check_workers()
            self._folder = self._make_folder()
        except BaseException:
            self._client.close()
            raise
        self.threads = max(sum(self._client.nthreads().values()), 1)
        self.fewest_parts = PARTS_PER_THREAD * self.threads
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _make_folder(self) -> str:
        """It is hidden, so that it is no part of a corpus around it. Whoever may write beside it may write in it."""
        try:
            folder = tempfile.mkdtemp(prefix=".valence-", dir=self._temp)
            os.chmod(folder, os.stat(self._temp).st_mode | stat.S_IRWXU)
        except OSError as error:
            raise InputError(f"{self._temp}: {error.strerror}; {_SHARE_FOLDER}") from None
        return folder

    def _wait_for_worker(self) -> None:
        if self._client.nthreads():
            return
        log.warning(f"warning: {self._address}: the cluster has no workers; waiting {PATIENCE} seconds for one")
        deadline = time.monotonic() + PATIENCE
        while not self._client.nthreads():
            if time.monotonic() > deadline:
                raise InputError(f"{self._address}: the cluster has no workers; start some with `dask worker`")
            time.sleep(0.1)

    def _check_workers(self) -> None:
        for worker, theirs in self._client.run(_make_probe(), on_error="ignore").items():
            _compare_versions(worker, theirs, self._versions)

    def _submit(self, function: Any, *values: Any, name: str = "") -> Any:
        """The function, like the values, may be a handle."""
        key = f"{name or _name(function)}-{self._client.id[-12:]}-{next(self._numbers)}"
        return self._client.submit(_run_task, self._versions, self._folder, function, *values, key=key, retries=RETRIES)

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
        try:
            while not future.done():
                try:
                    future.exception(timeout=1)  # a task's own TimeoutError is returned, and not raised
                except TimeoutError:
                    self._wait_for_worker()
            return future.result()
        except (InputError, UsageError):
            raise
        except (Exception, CancelledError) as error:
            self._check_workers()  # one that has joined since may lack the package
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise InputError(f"the cluster failed at a task ({cause}); see the workers' logs") from None

    def fetch(self, function: Callable[..., Any], *handles: Iterable[Any], are_small: bool = False) -> Iterator[Any]:
        """Dask works on as many values at once as it has threads, whatever their size."""
        waiting = self._map(partial(_keep_notes, function), _name(function), handles)[::-1]
        return (_repeat_notes(*self._wait_for(waiting.pop())) for _ in range(len(waiting)))

    def exchange(self, split: Split, count: int, *handles: Iterable[Any], are_small: bool = False) -> list[Any]:
        """Through the shared folder, with one task for each old part and one for each new part."""
        folder = tempfile.mkdtemp(dir=self._folder)
        os.chmod(folder, os.stat(self._folder).st_mode)
        sent, deal = self.put(split), partial(self._submit, _deal_to_folder, name=_name(split))
        written = [deal(sent, folder, number, count, *own) for number, own in enumerate(zip(*handles, strict=True))]
        size = len(written)
        for future in use_up(written):  # Dask keeps a value for as long as we have its handle
            self._wait_for(future)
        return [self._submit(shared_folder.read, folder, size, part) for part in range(count)]

    def combine(self, function: Callable[[Iterable[Any]], Any], handles: Sequence[Any]) -> Any:
        return self._submit(function, list(handles))
