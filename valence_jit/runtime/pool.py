"""Processes for work that holds Python's lock, and so gains nothing from threads."""

import os
import pickle
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import polars as pl

from valence_jit.errors import InputError
from valence_jit.runtime import memory, packing, processes

Result = TypeVar("Result")
_READY = b"ready"


class Stopped(InputError):
    """A process could not start, or has died."""


def serve() -> None:
    """Answer each function and its arguments with its result, or with what it raises."""
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints is no answer
    memory.set_up()
    answer = _READY
    with suppress(EOFError):
        while True:
            answers.write(answer)
            answers.flush()
            function, arguments = pickle.load(requests)
            try:
                answer = pickle.dumps((function(*arguments), None))
            except Exception as error:
                answer = pickle.dumps((None, error))


class _Process:
    def __init__(self) -> None:
        self._process = process = processes.start(serve, subprocess.PIPE)
        if process:
            weakref.finalize(self, processes.stop, process)
        # It must show that it runs before it is written to: a closed pipe would end this process too.
        self._is_ready = bool(process and process.stdout and process.stdout.read(len(_READY)) == _READY)

    def ask(self, request: bytes) -> tuple[Any, Exception | None]:
        process = self._process
        if self._is_ready and process and process.stdin and process.stdout and process.poll() is None:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                process.stdin.write(request)
                process.stdin.flush()
                return pickle.load(process.stdout)
        raise Stopped("a helping process has stopped, perhaps for lack of memory; try fewer --jobs")


class Pool:
    """A process is started only when all the others are busy, and there is at most one for each core."""

    def __init__(self) -> None:
        self._idle: list[_Process] = []
        self._cores = threading.Semaphore(pl.thread_pool_size())

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Several threads may call at once. The processes end when the pool is let go."""
        request = packing.pack_value((function, arguments))
        with self._cores:
            try:
                process = self._idle.pop()
            except IndexError:
                process = _Process()
            result, error = process.ask(request)
            self._idle.append(process)
        if error:
            raise error
        return result
