"""Memory that has been freed, but that the process still holds."""

import ctypes
import sys


def give_back() -> None:
    """The C library of Linux keeps what NumPy and the kernels have freed, and polars cannot use it: it has its own."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
