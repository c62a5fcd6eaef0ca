"""On first use, compile some kernels in another process while this one compiles the rest. They meet in the cache."""

import atexit
import os
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from valence_jit.kernels import jit


def compile_aside(kernel: Any, function: Callable[[], None], threads: int) -> Callable[[], object]:
    """Unless the kernel is in the cache, start a process that calls the function. Returns a way to wait for it."""
    if threads < 2 or not jit.is_awaited(kernel):
        return lambda: None
    script = f"import sys; sys.path[:] = {sys.path!r}; import {function.__module__} as home; home.{function.__name__}()"
    quiet = subprocess.DEVNULL
    try:
        helper = subprocess.Popen(
            [sys.executable, "-c", script],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            env=os.environ | {"POLARS_MAX_THREADS": "1"},
        )
    except OSError:
        return lambda: None  # this process then compiles all of it
    atexit.register(helper.kill)
    return helper.wait
