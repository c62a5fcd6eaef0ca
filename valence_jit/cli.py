"""Dispatch to a stage, and turn whatever goes wrong into one line and an exit status."""

import gc
import io
import logging
import os
import signal
import sys
from collections.abc import Callable
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path

from valence_jit import STAGES, __version__, options
from valence_jit.corpus import formats
from valence_jit.disk import targets
from valence_jit.errors import InputError, UsageError, printable
from valence_jit.runtime import memory

USAGE = "\n".join(
    [
        "Learn which complements verbs take.\n\nUsage:\n  valence STAGE [options] [FILE...]",
        "  valence STAGE --help\n  valence --version\n\nStages:",
        *(f"  {name:<15}{job}" for name, job in STAGES.items()),
    ]
)
INPUTS = ["FILE", "A", "B", "VERB", "--metadata"]  # what seems a verb may be a file
INPUTS += ["--train", "--model", "--vectors", "--gold", "--counts", "--selections", "--decisions"]


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return printable(super().format(record))


def run_guarded(name: str, job: Callable[[], None]) -> int:
    """Run a job as a Unix command: UTF-8 streams, notes on stderr, a quiet `| head`, no traceback for bad input."""
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(f"{name}: %(message)s"))
    logging.basicConfig(handlers=[handler])
    logging.getLogger("valence_jit").setLevel(logging.INFO)
    try:
        job()
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except UsageError as error:
        print(f"{name}: {error}; see --help", file=sys.stderr)
        return 2
    except InputError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(printable(f"{name}: {error.filename or 'cannot write'}: {error.strerror or error}"), file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python reports the failed write again as it exits
        return 1
    return 0


def _check_outputs(given: options.Options) -> None:
    inputs: list[str] = []
    for named in filter(None, map(given.get, INPUTS)):
        inputs += [named] if isinstance(named, str) else named
    targets.check({option: given[option] for option in targets.KINDS if given.get(option) is not None}, inputs)


def _dispatch(argv: list[str]) -> None:
    if not argv:
        raise UsageError("name a stage: " + ", ".join(STAGES))
    if argv[0] in ("-h", "--help"):
        print(USAGE)
    elif argv[0] == "--version" or argv[1:] == ["--version"]:
        print(f"valence-jit {__version__}")
    elif argv[0] in STAGES:
        given = options.read(options.usage(argv[0], formats.NAMES), argv)
        if given.get("FILE") == []:
            given["FILE"] = ["-"]
        memory.set_up()
        _check_outputs(given)
        if jobs := options.number(given, "--jobs", least=1):
            os.environ["POLARS_MAX_THREADS"] = os.environ["OMP_NUM_THREADS"] = str(min(jobs, 256))
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and we have little for them to do
        sys.setswitchinterval(0.002)  # or our threads wait long for their few moments of Python
        import_module("valence_jit.stages." + argv[0].replace("-", "_")).main(given)
    else:
        near = get_close_matches(argv[0], STAGES, 1)
        raise UsageError(f"there is no stage {argv[0]!r}" + (f" (did you mean {near[0]}?)" if near else ""))


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    status = run_guarded(words[0] if words and words[0] in STAGES else "valence", lambda: _dispatch(words))
    gc.freeze()  # or Python searches all of Numba for garbage as it exits
    return status


def bare() -> int:
    """Entry point of the stages that are installed under their own names."""
    return main([Path(sys.argv[0]).stem, *sys.argv[1:]])
