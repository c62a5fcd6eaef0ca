"""Morfeusz's own answers for many words at once, as arrays.

Morfeusz holds Python's lock while it works, which stops every other thread. So long lists of words go to a process of
their own. That process imports this file, which is why the file does without polars.
"""

import atexit
import itertools
import operator
import pickle
import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from valence_jit.errors import InputError
from valence_jit.runtime import memory, processes

MANY = 3000  # words that are worth sending to the other process
EDGES_PER_WORD = 3  # room that is made beforehand
_UNUSUAL = re.compile(r"daw\.|przest\.|arch\.|rzad\.|gwar\.|reg\.|indyw\.|środ\.|niepopr\.")
_ASPECTS = ("imperf", "perf", "imperf.perf")
_READY = b"ready"
_LOCK = threading.Lock()  # the analyser is for one thread at a time


class Graphs(NamedTuple):
    """The analyser's graphs of some words, a row for each edge: zrobiłem has zrobił and em."""

    word: np.ndarray  # the place of its word in the list
    tag: np.ndarray  # its place in `list_tags()`; 0 if it is unknown
    is_first: np.ndarray  # in its word
    is_last: np.ndarray
    is_unusual: np.ndarray  # labelled archaic, rare or dialectal
    lemmas: str  # a line for each edge
    stems: str  # a line for each edge that is first and not last: its letters, in lower case


@cache
def _load_analyser() -> tuple[Any, Any]:
    """The package, and the one analyser: each instance leaks its memory."""
    try:
        import morfeusz2
    except ImportError:
        raise InputError("parsing Polish text needs morfeusz2, which is not installed; give CoNLL-U instead") from None
    return morfeusz2, morfeusz2.Morfeusz(praet="composite", aggl="permissive", generate=False)._morfeusz_obj


@cache
def _load_generator() -> Any:
    try:
        import morfeusz2
    except ImportError:
        return None
    return morfeusz2.Morfeusz(analyse=False)._morfeusz_obj


@cache
def has_passive(verb: str) -> bool:
    """Whether Morfeusz knows a passive participle of a verb: czytany. False if it is not installed."""
    with _LOCK:
        generator = _load_generator()
        if not generator or not verb.isalpha():
            return False
        names = generator.getIdResolver()
        tags = [names.getTagId(f"ppas:sg:nom.voc:m1.m2.m3:{aspect}:aff") for aspect in _ASPECTS]
        return any(len(generator.generate(verb, tag)) for tag in tags)


def find_aspect(verb: str) -> str:
    """`imperf` or `perf`; or `_` for a verb that has both, or that Morfeusz does not know."""
    with _LOCK:
        generator = _load_generator()
        if not generator or not verb.isalpha():
            return "_"
        names = generator.getIdResolver()
        found = [aspect for aspect in _ASPECTS if len(generator.generate(verb, names.getTagId(f"inf:{aspect}")))]
    return found[0] if found in (["imperf"], ["perf"]) else "_"


def list_tags() -> list[str]:
    with _LOCK:
        names = _load_analyser()[1].getIdResolver()
    return [names.getTag(number) for number in range(names.getTagsCount())]


@cache
def _is_unusual(number: int) -> bool:
    labels = _load_analyser()[1].getIdResolver().getLabels(number)
    return bool(labels) and all(_UNUSUAL.search(label) for label in labels)


def _find_edges(words: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Morfeusz's objects, and where those of each word end. Its Python wrapper is slow, so this goes under it."""
    with _LOCK:
        package, analyser = _load_analyser()
        core, graph = package._morfeusz2, package.InterpsList()
        graph.reserve(EDGES_PER_WORD * len(words))
        append_edges, size, pop = core._Morfeusz_analyse, core.InterpsList_size, core.InterpsList_pop
        handle, found = analyser.this, graph.this
        ends = np.array([append_edges(handle, word, found) or size(found) for word in words], np.int64)
        last_first = map(pop, itertools.repeat(found, size(found)))
        return np.fromiter(map(operator.attrgetter("this"), last_first), object)[::-1], ends


def _read(field: str, edges: np.ndarray) -> Iterator[Any]:
    return map(getattr(_load_analyser()[0]._morfeusz2, f"MorphInterpretation_{field}_get"), edges)


def _analyse_here(words: list[str]) -> Graphs:
    edges, ends = _find_edges(words)
    sizes = np.diff(ends, prepend=0)
    word = np.repeat(np.arange(len(words)), sizes)
    start, end, tag = (np.fromiter(_read(name, edges), np.int64) for name in ("startNode", "endNode", "tagId"))
    is_first = start == start[(ends - sizes)[word]]  # nodes may be numbered on from the word before
    is_last = end == end[ends[word] - 1]
    is_unusual = np.fromiter(map(_is_unusual, _read("labelsId", edges)), bool)
    lemmas = re.sub(":.*", "", "\n".join(_read("_lemma", edges)))  # without the marks of homonyms: zamek:Sm3~a
    stems = "\n".join(_read("_orth", edges[is_first & ~is_last])).lower()
    return Graphs(word, tag, is_first, is_last, is_unusual, lemmas, stems)


def serve() -> None:
    """The work of the other process. It ends when its input does."""
    memory.set_up()
    _load_analyser()
    answers = sys.stdout.buffer
    answers.write(_READY)
    with suppress(EOFError):
        while True:
            answers.flush()
            pickle.dump(_analyse_here(pickle.load(sys.stdin.buffer)), answers)


class _Helper:
    """The other process. It starts when it is first asked, if it has not been woken."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._is_checked = False
        self._lock = threading.RLock()
        atexit.register(self.stop)

    def wake(self) -> None:
        """Start it, and do not wait for it."""
        with self._lock:
            if not self.process:
                self.process = processes.start(serve, subprocess.PIPE)
                self._is_checked = False

    def _check(self) -> None:
        """It must show that it runs before it is written to: a closed pipe would end this process too."""
        if self.process and self.process.stdout and self.process.stdout.read(len(_READY)) != _READY:
            processes.stop(self.process)
        self._is_checked = True

    def ask(self, words: list[str]) -> Graphs | None:
        """None if the process cannot start or has died."""
        with self._lock:
            self.wake()
            if not self._is_checked:
                self._check()
            process, found = self.process, None
            if not (process and process.stdin and process.stdout) or process.poll() is not None:
                return None
            try:
                with suppress(OSError, EOFError, pickle.UnpicklingError):
                    pickle.dump(words, process.stdin)
                    process.stdin.flush()
                    found = pickle.load(process.stdout)
            finally:
                if not found:  # after Ctrl-C, say, the answer to these words would be taken for that to the next
                    processes.stop(process)
            return found

    def stop(self) -> None:
        """It starts again if it is asked."""
        with self._lock:
            if self.process:
                processes.stop(self.process)
            self.process = None


HELPER = _Helper()


def prepare(threads: int) -> None:
    """Many words are coming. The other process can load its dictionary while this one loads the grammar."""
    if threads > 1 and not HELPER.process:  # one that is there may be at work, and waking it would wait for that
        HELPER.wake()


def analyse(words: list[str], threads: int) -> Graphs:
    """The answer is the same, whichever process gives it."""
    found = HELPER.ask(words) if threads > 1 and len(words) >= MANY else None
    return found or _analyse_here(words)
