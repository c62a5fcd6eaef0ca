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


class Peak:
    """The most memory, or disk, that was in use. `measure` gives it in bytes, and is called ten times a second."""

    def __init__(self, measure):
        self.megabytes = 0
        self._measure = measure
        self._done = threading.Event()

    def _watch(self):
        while not self._done.wait(0.1 if self.megabytes else 0.02):
            with contextlib.suppress(psutil.Error):
                self.megabytes = max(self.megabytes, self._measure() / 1e6)

    def __enter__(self):
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._done.set()


def find_memory(pid):
    """The resident memory of a process and of all that it has started."""
    parent = psutil.Process(pid)
    return sum(each.memory_info().rss for each in [parent, *parent.children(recursive=True)])


def process(command):
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        running = subprocess.Popen(["bash", "-o", "pipefail", "-c", command], stdout=output, stderr=errors)
        with Peak(lambda: find_memory(running.pid)) as peak:
            status = running.wait()
        seconds = time.perf_counter() - start
        if status:
            errors.seek(0)
            sys.exit(f"{command} failed:\n{errors.read()}")
    return Run(seconds, peak.megabytes)
