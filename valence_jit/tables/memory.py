"""Memory that has been freed: how long the process holds it, and when it gives it back."""

import ctypes
import os
import sys


def set_up_polars() -> None:
    """Let its threads reuse each other's freed memory for two seconds. Fresh memory from the system is slow.

    These are settings of its allocator, jemalloc, which reads them when polars is first imported.
    """
    arenas = max((os.cpu_count() or 1) // 2, 1)
    settings = f"narenas:{arenas},oversize_threshold:0,dirty_decay_ms:2000,muzzy_decay_ms:0"
    os.environ.setdefault("_RJEM_MALLOC_CONF", settings)


def give_back() -> None:
    """The C library of Linux keeps what NumPy and the kernels have freed, and polars cannot use it: it has its own."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
