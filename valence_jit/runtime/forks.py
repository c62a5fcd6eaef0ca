"""Calls from a forked process, such as a worker of a default `multiprocessing.Pool`.

A fork copies no threads. Polars does not notice, and waits for its own for ever. So a process that was forked after
polars was loaded hands each call to a fresh process, which it keeps for later calls.
"""

import functools
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import QueueHandler
from typing import Any, TypeVar, cast

from valence_jit.errors import UsageError
from valence_jit.runtime import processes

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])
_CURE = 'make the pool with multiprocessing.get_context("spawn")'


def serve() -> None:
    """The work of the fresh process. It ends when its input does."""
    notes: queue.Queue[logging.LogRecord] = queue.Queue()
    logger = logging.getLogger("valence_jit")
    logger.setLevel(logging.INFO)
    logger.addHandler(QueueHandler(notes))
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(EOFError):
        while True:
            folder, function, arguments, keywords = pickle.load(sys.stdin.buffer)
            try:
                os.chdir(folder)
                result = function(*arguments, **keywords)
            except Exception as error:
                result = error
            pickle.dump((result, keywords.get("model"), list(notes.queue)), answers)
            answers.flush()
            notes.queue.clear()


class _Fork:
    """The state of a process that was forked."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def _ask(self, call: tuple[Any, ...]) -> tuple[Any, Any, list[logging.LogRecord]]:
        if not self._process:
            log.warning(f"warning: in a forked process the stages work, but your own polars queries may hang; {_CURE}")
            self._process = processes.start(serve, subprocess.PIPE)
        process, self._process = self._process, None  # one that is interrupted is not asked again
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            if process and process.stdin and process.stdout:
                pickle.dump(call, process.stdin)
                process.stdin.flush()
                answer = pickle.load(process.stdout)
                self._process = process
                return answer
        raise UsageError(f"polars cannot run in a forked process, and a fresh one has failed; {_CURE}")

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if keywords.get("trace"):
            raise UsageError(f"trace cannot be called in a forked process; {_CURE}")
        with self._lock:
            result, model, notes = self._ask((os.getcwd(), function, arguments, keywords))
        for note in notes:
            logging.getLogger(note.name).log(note.levelno, note.getMessage())
        if isinstance(result, Exception):
            raise result
        if hasattr(model, "take_over"):
            keywords["model"].take_over(model)
        return result


_fork: _Fork | None = None


def _note_fork() -> None:
    global _fork
    _fork = _Fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


def safe(function: Function) -> Function:
    """Mark a public function, so that it works in a forked process too."""

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return _fork.call(call, arguments, keywords) if _fork else function(*arguments, **keywords)

    return cast(Function, call)
