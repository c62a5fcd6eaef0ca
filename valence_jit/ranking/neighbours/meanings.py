"""Word vectors, by which verbs that are near in meaning vote for each other's frames: whisper for murmur.

A model keeps each verb's vector as text, in small whole numbers: `3 -7 0 15`.
"""

import logging
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np

from valence_jit.disk import files
from valence_jit.errors import InputError

log = logging.getLogger(__name__)

KEY = "meanings"  # of the vectors in a model's section
BUNDLED = Path(__file__).parents[2] / "models" / "meanings"
DIMENSIONS = 128  # that are kept
LARGEST = 15  # number in a vector
FEWEST = 5  # training verbs with a vector
_CURE = "give word vectors as text, with a word and its numbers on each line"
Meanings = dict[str, str]


def _list_lines(path: files.Source) -> Iterator[tuple[int, str]]:
    """A word with broken bytes is no verb of the corpus, so it does not spoil the file."""
    number = 0
    for block in files.blocks(path):
        for line in block.decode(errors="replace").removesuffix("\n").split("\n"):
            number += 1
            if line.strip():
                yield number, line


def _read_numbers(fields: Sequence[str]) -> np.ndarray | None:
    try:
        numbers = np.array(fields, float)
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


def read(path: files.Source, verbs: Collection[str]) -> dict[str, np.ndarray]:
    """The vectors of these verbs, in the text format of word2vec, fastText and GloVe. A word may end in _VERB."""
    found: dict[str, np.ndarray] = {}
    width = 0
    for number, line in _list_lines(path):
        if not width:
            first = line.split()
            is_header = len(first) == 2 and all(field.isdecimal() for field in first)
            width = int(first[1]) if is_header else len(first) - 1
            if width < 2 or _read_numbers(first[1:]) is None:
                raise InputError(f"{files.label(path)}, line {number}: this is no word vector; {_CURE}")
        verb = line.split(maxsplit=1)[0].removesuffix("_VERB")
        if verb not in verbs or verb in found:
            continue
        fields = line.split()[1:]
        if len(fields) > width and _read_numbers(fields[:1]) is None:
            continue  # a phrase that starts with the verb: give up
        vector = _read_numbers(fields)
        if vector is None or len(vector) != width:
            raise InputError(f"{files.label(path)}, line {number}: {verb} should have {width} numbers; {_CURE}")
        found[verb] = vector
    return found


def condense(vectors: dict[str, np.ndarray]) -> Meanings:
    """Keep the directions in which these verbs differ the most."""
    verbs = sorted(vectors)
    table = np.array([vectors[verb] for verb in verbs], float)
    table /= np.linalg.norm(table, axis=1, keepdims=True).clip(1e-30)
    table -= table.mean(0)
    table = table @ np.linalg.svd(table, full_matrices=False).Vh[:DIMENSIONS].T
    table *= LARGEST / np.abs(table).max(1, keepdims=True).clip(1e-9)
    return {verb: " ".join(map(str, row)) for verb, row in zip(verbs, table.round().astype(int).tolist(), strict=True)}


def _find_bundled(trained: Collection[str]) -> Meanings:
    """A table of counts does not name its language, so the vectors that have most of the training verbs are taken."""
    for path in sorted(BUNDLED.glob("*.txt")):
        lines = (line.partition(" ") for line in path.read_text(encoding="utf-8").splitlines())
        found = {verb: numbers for verb, _, numbers in lines}
        if sum(verb in found for verb in trained) * 2 > len(trained):
            log.info(f"the bundled {path.stem.title()} word vectors are used")
            return found
    return {}


def choose(path: files.Source | None, verbs: Collection[str], trained: Collection[str]) -> Meanings:
    """The vectors for a corpus's `verbs`, of which some are `trained` on: from a file, or else any bundled ones."""
    if path is None:
        return _find_bundled(trained)
    found = read(path, set(verbs))
    if sum(verb in found for verb in trained) < FEWEST:
        raise InputError(
            f"{files.label(path)}: under {FEWEST} training verbs have a vector; check its language and lemmas"
        )
    log.info(f"{len(found):,} of the {len(verbs):,} verbs have a word vector")
    return condense(found)


def tabulate(meanings: Meanings, verbs: Sequence[str]) -> np.ndarray:
    """A unit vector for each verb, or zeros if it has none."""
    known = {row: _read_numbers(meanings[verb].split()) for row, verb in enumerate(verbs) if verb in meanings}
    widths = {0 if vector is None else len(vector) for vector in known.values()}
    if len(widths) > 1 or 0 in widths:
        raise InputError("the word vectors of the model are damaged; give a file that --save wrote")
    table = np.zeros((len(verbs), max(widths, default=0)))
    for row, vector in known.items():
        table[row] = vector
    return table / np.linalg.norm(table, axis=1, keepdims=True).clip(1e-9)
