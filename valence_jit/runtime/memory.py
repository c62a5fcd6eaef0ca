"""Memory that has been freed: how long the process holds it, and when it gives it back."""

import ctypes
import gc
import os
import sys

# Options of `mallopt`, by which the C library of Linux is told how to keep memory.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
LARGEST_REUSED = 32_000_000  # bytes of an array; the library allows no more
MOST_KEPT = 256_000_000  # bytes that are free at the end of its heap
_is_ours = False  # the process: it runs one of our commands, and is not a user's program


def _call_c_library(name: str, *arguments: int) -> None:
    """Only on Linux, and only if its library has the function: musl has not."""
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def set_up() -> None:
    """Let threads reuse each other's freed memory. Fresh memory from the system is slow.

    NumPy and the kernels get theirs from the C library. Polars has its own allocator, jemalloc, which reads its
    settings when polars is first imported. It keeps freed memory for ten seconds.
    """
    global _is_ours
    _is_ours = True
    gc.set_threshold(100_000)  # or Python keeps searching many small objects, such as entries, for garbage
    arenas = max((os.cpu_count() or 1) // 2, 1)
    _call_c_library("mallopt", _ARENA_MAX, arenas)
    _call_c_library("mallopt", _MMAP_THRESHOLD, LARGEST_REUSED)
    _call_c_library("mallopt", _TRIM_THRESHOLD, MOST_KEPT)
    settings = f"narenas:{arenas},oversize_threshold:0,dirty_decay_ms:10000,muzzy_decay_ms:0"
    os.environ.setdefault("_RJEM_MALLOC_CONF", settings)


def give_back() -> None:
    """The C library of Linux keeps what NumPy and the kernels have freed, and polars cannot use it: it has its own."""
    if _is_ours:
        _call_c_library("malloc_trim", 0)
