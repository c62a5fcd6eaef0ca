"""On first use, compile some kernels in another process while this one compiles the rest. They meet in the cache."""

import atexit
from collections.abc import Callable
from typing import Any

from valence_jit.runtime import jit, processes


def compile_in_background(kernel: Any, function: Callable[[], None], threads: int) -> Callable[[], object]:
    """Unless the kernel is in the cache, start a process that calls the function. Returns a way to wait for it."""
    if threads < 2 or not jit.is_awaited(kernel):
        return lambda: None
    helper = processes.start(function)
    if not helper:
        return lambda: None  # this process then compiles all of it
    atexit.register(processes.stop, helper)
    return helper.wait
