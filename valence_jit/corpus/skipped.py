"""What a run has left out, and why."""

import logging
from collections import Counter
from dataclasses import dataclass, field

log = logging.getLogger(__name__)

# The causes, as the summary counts them.
UNREADABLE = "unreadable files"
FOREIGN = "foreign files"
MALFORMED = "malformed"
CUT_LETTER = "cut letters"
EMPTY_FOLDER = "empty folders"
COPY = "copies"
SIDE_FILE = "side files"
SITTING = "foreign sittings without trees"
LAYER = "layers of annotation"
BYTES = "bytes in the unreadable and foreign files"
LOSSES = (UNREADABLE, FOREIGN)  # each of these is named
NAMED = 20  # of any other cause


@dataclass
class Skipped:
    counts: Counter[str] = field(default_factory=Counter)
    complaints: list[tuple[str, str, str]] = field(default_factory=list)  # a cause, a message, and what was done

    def add(self, cause: str, message: str, outcome: str = "the file is skipped") -> None:
        self.counts[cause] += 1
        if cause in LOSSES or self.counts[cause] <= NAMED:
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

    def merge(self, other: "Skipped") -> None:
        counts = self.counts + other.counts
        for complaint in other.complaints:
            self.add(*complaint)
        self.counts = counts

    def find_first(self, *causes: str) -> str | None:
        return next((message for cause, message, _ in self.complaints if cause in causes), None)

    def warn(self) -> None:
        for _, message, outcome in self.complaints:
            log.warning(f"warning: {message}; {outcome}")
