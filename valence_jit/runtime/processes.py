"""Processes that help this one. `multiprocessing` would run a user's script again in each, so they are started here."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress


def start(function: Callable[[], None], streams: int = subprocess.DEVNULL) -> subprocess.Popen[bytes] | None:
    """A process with one thread that calls the function; or None if none can be started."""
    script = f"import sys; sys.path[:] = {sys.path!r}; import {function.__module__} as home; home.{function.__name__}()"
    one_thread = os.environ | {"POLARS_MAX_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    try:
        command = [sys.executable, "-c", script]
        return subprocess.Popen(command, stdin=streams, stdout=streams, stderr=subprocess.DEVNULL, env=one_thread)
    except OSError:
        return None


def stop(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:  # this closes its pipes, and waits for it
        process.kill()
