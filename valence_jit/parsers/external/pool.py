"""Processes that hold the user's parser, one for each core. Threads would not do, since parsers hold Python's lock."""

import os
import pickle
import subprocess
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import polars as pl

from valence_jit.errors import InputError
from valence_jit.parsers.external import engines
from valence_jit.runtime import processes


class _Process:
    def __init__(self, parser: str) -> None:
        process = processes.start(engines.serve, subprocess.PIPE)
        if not process:
            raise InputError(f"no process can be started for --parser={parser}")
        self._parser, self._process = parser, process
        self.stop = weakref.finalize(self, processes.stop, process)
        self.language: str | None = self.ask(parser)

    def ask(self, request: object) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            answer = InputError(f"--parser={self._parser} has stopped, perhaps for lack of memory; try fewer --jobs")
        if isinstance(answer, InputError):
            self.stop()
            raise answer
        return answer


class Pool:
    """A process is started only when all the others are busy."""

    def __init__(self, parser: str) -> None:
        self._parser = parser
        self._idle: list[_Process] = []
        self._cores = threading.Semaphore(pl.thread_pool_size())

    @contextmanager
    def _borrow(self) -> Iterator[_Process]:
        with self._cores:
            try:
                process = self._idle.pop()
            except IndexError:
                process = _Process(self._parser)
            yield process
            self._idle.append(process)

    def ask_language(self) -> str | None:
        with self._borrow() as process:
            return process.language

    def parse(self, texts: list[str], are_sentences: bool) -> list[str]:
        """The CoNLL-U of each text."""
        with self._borrow() as process:
            return process.ask((texts, are_sentences))


@lru_cache(1)
def _open(parser: str, version: str, owner: int) -> Pool:
    return Pool(parser)


def get(parser: str) -> Pool:
    """The last parser is kept for the next corpus, unless its model has changed or this process has forked."""
    return _open(parser, engines.describe_model(parser), os.getpid())


close = _open.cache_clear
