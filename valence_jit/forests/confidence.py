"""The chance that a picked frame has the right complements, by small trees that were fitted to treebanks.

EM's own probability is too high, since it believes that one of the forest's frames is right, and since each clause
counts as evidence for itself. A subject, an adverb and an adjective are no complements here: trees do not settle them.
"""

import re
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit.forests.selection import Forests
from valence_jit.learning.boosting import load_trees
from valence_jit.tables import frames, numbering, wordlists
from valence_jit.tables.table import PARSER_CONFIDENCE

MODELS = Path(__file__).parents[1] / "models"
DIGITS = 3  # of a confidence, and of the expected counts, whose last bits depend on the order of the forests
_NO_COMPLEMENT = re.compile(rf"(.*\+)?adj\(.*|adv|-|{frames.SPEECH}|{re.escape(frames.SUBJECT)}")
# Features that count a frame's arguments of one kind.
_KINDS = {
    "subject": re.escape(frames.SUBJECT),
    "accusative": r"np\(acc\)",
    "genitive": r"np\(gen\)",
    "dative": r"np\(dat\)",
    "instrumental": r"np\(inst\)",
    "prepositional": r".*\+np.*",
    "sie": "sie",
    "inf": "inf",
    "statement": "ZE",
    "other clause": "BY|PZ",
}


def _count_rarest(
    verb: np.ndarray, counts: np.ndarray, listed: wordlists.Lists, is_complement: np.ndarray
) -> np.ndarray:
    """For each pair of a verb and a frame, the verb's clauses with the rarest of the frame's complements."""
    verbs = np.repeat(verb, listed.sizes)
    slot, _ = numbering.codes(pl.Series(verbs * len(listed.words) + listed.numbers))
    uses = np.bincount(slot, np.repeat(counts, listed.sizes))[slot]
    return np.minimum.reduceat(np.where(is_complement[listed.numbers], uses, np.inf), listed.firsts)


def describe(forests: Forests, probs: np.ndarray, wanted: np.ndarray) -> dict[str, np.ndarray]:
    """The features of some rows, but for the parser's confidence."""
    from valence_jit.forests.kernels import rivals

    assert forests.frames is not None
    pair, items = numbering.codes(pl.Series(forests.items))
    verb, frame = np.divmod(items.to_numpy(), 1 << 32)
    counts = np.bincount(pair, probs.clip(0) * np.repeat(forests.counts, np.diff(forests.starts))).round(DIGITS)

    listed = wordlists.Lists.of(forests.frames.str.split(","))
    is_complement = np.array([not _NO_COMPLEMENT.fullmatch(name) for name in listed.words])

    def add_up(values: np.ndarray) -> np.ndarray:
        """For each frame, from a value for each argument."""
        return np.add.reduceat(values[listed.numbers], listed.firsts)

    complements, _ = numbering.codes(pl.Series(add_up(listed.words.hash().to_numpy() * is_complement)))
    kind, _ = numbering.codes(pl.Series((verb << 32) | complements[frame]))
    sizes = add_up(is_complement.astype(np.int8))[frame]
    found = np.zeros(len(wanted), rivals.FEATURES)
    rivals.describe(
        found, wanted, forests.starts, rivals.Rows(probs, forests.weights, pair), rivals.Pairs(counts, kind, sizes)
    )

    own = pair[wanted]
    totals = np.bincount(verb, counts)[verb]
    rarest = np.minimum(_count_rarest(verb, counts, listed.take(frame), is_complement), totals)
    of_pairs = {"verb": totals, "alike": np.bincount(kind, counts)[kind], "rarest": rarest}
    of_pairs = {name: values.round(DIGITS).astype(np.float32) for name, values in of_pairs.items()}
    features = {name: found[name] for name in rivals.FEATURES.names or ()} | {"complements": sizes[own]}
    features |= {f"clauses of {name}": values[own] for name, values in of_pairs.items()}
    features |= {f"share of {name}": (of_pairs[name] / (of_pairs["verb"] + 1))[own] for name in ("alike", "rarest")}
    own_frame = frame[own]
    for name, pattern in _KINDS.items():
        features[name] = add_up(listed.words.str.contains(f"^({pattern})$").to_numpy().astype(np.int8))[own_frame]
    return features


def estimate(forests: Forests, probs: np.ndarray, wanted: np.ndarray, of_parser: np.ndarray) -> np.ndarray:
    """For some rows. Where a parser has given no estimate, as of a treebank's trees, EM's probability stands."""
    found = probs[wanted]
    is_estimated = of_parser < 1
    if is_estimated.any():
        features = describe(forests, probs, wanted[is_estimated]) | {PARSER_CONFIDENCE: of_parser[is_estimated]}
        found[is_estimated] = load_trees(MODELS, "selection").score(features)
    return found.round(DIGITS)
