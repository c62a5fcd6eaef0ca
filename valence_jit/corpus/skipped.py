"""What a run has left out, and why."""

import logging
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

log = logging.getLogger(__name__)

# The causes, as the summary counts them.
UNREADABLE = "unreadable files"
MALFORMED = "malformed"
CUT_LETTER = "cut letters"
EMPTY_FOLDER = "empty folders"
COPY = "copies"
SIDE_FILE = "side files"
SITTING = "foreign sittings without trees"
LAYER = "layers of annotation"
BYTES = "bytes in the unreadable files"
NAMED = 20  # of any cause but UNREADABLE, of which each is named
MUCH = 0.2  # of the words of a file; if so many are skipped, the file is named


@dataclass
class Share:
    """How much of a text has been skipped, sentence by sentence."""

    words: int  # in all of it
    lost: dict[str, int]  # words, by what their sentences are: "not in Polish"
    samples: dict[str, list[Any]]  # for each of those, the line and the start of the first sentence

    def add(self, other: "Share") -> None:
        self.words += other.words
        for cause, words in other.lost.items():
            self.lost[cause] = self.lost.get(cause, 0) + words
            self.samples[cause] = min(other.samples[cause], self.samples.get(cause, other.samples[cause]))

    def describe(self, name: str) -> str | None:
        """None if it is not MUCH."""
        if not self.lost or sum(self.lost.values()) < MUCH * self.words:
            return None
        cause = max(sorted(self.lost), key=self.lost.__getitem__)
        line, sample = self.samples[cause]
        share = f"{sum(self.lost.values()) / self.words:.0%} of its words are in sentences"
        return f"{name}: {share} {cause}{' or the like' if len(self.lost) > 1 else ''}, as on line {line}: {sample!r}"


@dataclass
class Skipped:
    counts: Counter[str] = field(default_factory=Counter)
    complaints: list[tuple[str, str, str]] = field(default_factory=list)  # a cause, a message, and what was done
    shares: dict[str, Share] = field(default_factory=dict)  # by the names of texts

    def add(self, cause: str, message: str, outcome: str = "the file is skipped") -> None:
        self.counts[cause] += 1
        if cause == UNREADABLE or self.counts[cause] <= NAMED:
            self.complaints.append((cause, message, outcome))

    def add_side_file(self, name: str) -> None:
        self.add(SIDE_FILE, f"{name}: by its name this is no text of the corpus", "it is skipped unless you name it")

    def add_foreign_sitting(self, name: str) -> None:
        self.add(SITTING, f"{name}: this sitting is not Polish, so only its .conllu file can be read")

    def add_lock_file(self, name: str) -> None:
        self.add(SIDE_FILE, f"{name}: this is a word processor's lock file")

    def add_copy(self, name: str, original: str) -> None:
        cause = "the file is named twice" if name == original else f"this is a copy of {original}"
        self.add(COPY, f"{name}: {cause}", "it counts once")

    def add_shares(self, shares: dict[str, Share]) -> None:
        for name, share in shares.items():
            self.shares.setdefault(name, Share(0, {}, {})).add(share)

    def describe_junk(self) -> list[str]:
        """A message for each of the first texts of which much was skipped."""
        return list(filter(None, (share.describe(name) for name, share in self.shares.items())))[:NAMED]

    def merge(self, other: "Skipped") -> None:
        counts = self.counts + other.counts
        for complaint in other.complaints:
            self.add(*complaint)
        self.counts = counts
        self.add_shares(other.shares)

    def find_first(self, *causes: str) -> str | None:
        return next((message for cause, message, _ in self.complaints if cause in causes), None)

    def warn(self) -> None:
        for _, message, outcome in self.complaints:
            log.warning(f"warning: {message}; {outcome}")
        for message in self.describe_junk():
            log.warning(f"warning: {message}; those are skipped, unless you give --keep-junk")
