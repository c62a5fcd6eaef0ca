"""The time and memory of a shell command."""

import contextlib
import subprocess
import sys
import tempfile
import threading
import time
from typing import NamedTuple

import psutil

PYTHON = sys.executable
VALENCE = f"{PYTHON} -m valence_jit"


class Run(NamedTuple):
    seconds: float
    megabytes: float | None


def process(command):
    """Memory is the greatest sum of resident memory over all the command's processes, sampled ten times a second."""
    peak, done = 0, threading.Event()

    def watch():
        nonlocal peak
        while not done.wait(0.1 if peak else 0.02):
            with contextlib.suppress(psutil.Error):
                shell = psutil.Process(running.pid)
                peak = max(peak, sum(each.memory_info().rss for each in [shell, *shell.children(recursive=True)]))

    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        running = subprocess.Popen(["bash", "-o", "pipefail", "-c", command], stdout=output, stderr=errors)
        threading.Thread(target=watch, daemon=True).start()
        status, seconds = running.wait(), time.perf_counter() - start
        done.set()
        if status:
            errors.seek(0)
            sys.exit(f"{command} failed:\n{errors.read()}")
    return Run(seconds, peak / 1e6)
