"""The paper's appendix B: from the readings of a clause to the frames that they stand for."""

import threading
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit import frames, numbering, table
from valence_jit.errors import InputError
from valence_jit.frames import SUBJECT
from valence_jit.polish.words import WORDS

# For a verb with no subject in sight: the weights of a dropped subject and of none at all.
SUBJECTS = {"third": (0.5, 0.5), "neuter": (0.1, 1.0), "predicative": (0.0, 1.0), "personal": (0.5, 0.0)}
IMPERSONAL = 0.05  # the weight of reading `się` as the subject
ARGUMENT = 0.3  # the weight of reading a phrase of time as an argument: spędzić noc
STEPS = 10_000  # weights are rounded to so many
_TIMES, _PRONOUNS = WORDS["lemmas"]["time"].split(), ["to", "co", "nic"]
HEADS = frozenset(_TIMES + _PRONOUNS)  # the only head lemmas that make a difference
_TIME = rf"(?:^| )(np\((?:acc|gen|inst)\)):(?:{'|'.join(_TIMES)})(?: |$)"
_PRONOUN = rf"(^| )np\(\w+\):({'|'.join(_PRONOUNS)})( |$)"
_LOCK = threading.Lock()


def _labels(phrases: pl.Series) -> pl.Series:
    """Phrases without their head lemmas. The label of a phrase of time starts with a tab."""
    timed = phrases.str.contains(_TIME).arg_true()
    marked = phrases.gather(timed).str.replace_all(" ", "  ").str.replace_all(_TIME, " \t$1 ")
    return phrases.clone().scatter(timed, marked).str.replace_all(":[^ ]*", "")


def _ranks(values: pl.Series) -> np.ndarray:
    codes, names = numbering.codes(values)
    return names.rank("ordinal").to_numpy().astype(np.int64)[codes] - 1


def _merged(clause: np.ndarray, pair: np.ndarray, mass: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The heaviest row of each clause and pair, in order of clause, weight and pair; and all rows' relative weights."""
    starts = numbering.starts(clause)
    most = np.repeat(np.maximum.reduceat(mass, starts[:-1]), np.diff(starts))
    steps = (np.divide(mass, most, out=np.ones(len(mass)), where=most > 0) * STEPS).round().clip(1).astype(np.int64)
    by_weight, by_pair = clause * STEPS - steps, clause * (pair.max(initial=0) + 1) + pair
    order = np.argsort(by_weight, kind="stable")
    order = order[np.argsort(by_pair[order], kind="stable")]
    order = order[numbering.starts(by_pair[order])[:-1]]
    return order[np.argsort(by_weight[order], kind="stable")], steps / STEPS


class Meanings(NamedTuple):
    """Reading i stands for sizes[i] of the `frames` and their `shares`, from firsts[i] on. `names` spells them."""

    firsts: np.ndarray
    sizes: np.ndarray
    frames: np.ndarray
    shares: np.ndarray
    names: pl.Series


@dataclass
class Reducer:
    """Reduces batches of whole clauses. `counts` says how many it has kept, and how many skipped and why."""

    max_parses: int = 40
    subjects: bool = True
    impersonal: bool = True
    negation: bool = True
    adjuncts: bool = True
    pronouns: bool = True
    weights: bool = True
    max_words: int | None = None
    max_per_verb: int | None = None
    min_verb_count: int = 0
    counts: Counter[str] = field(default_factory=Counter, init=False)

    def __post_init__(self) -> None:
        self._readings = pl.Series(dtype=pl.String)  # the frames of reading i run from _ends[i] to _ends[i + 1]
        self._names: dict[str, int] = {}
        self._ends, self._meant, self._shares = array("q", [0]), array("q"), array("d")

    def _frames(self, labels: list[str], form: str, negated: int, polish: int) -> Iterator[tuple[str, float]]:
        """The frames that one reading stands for, with their weights."""
        times = {label for label in labels if label[:1] == "\t"}
        found = [(set(labels).difference(times, (frames.EMPTY, "")), 1.0)]
        if not (polish and self.adjuncts):
            found[0][0].update(time[1:] for time in times)
        for time in sorted(label[1:] for label in times):
            found += [(frame | {time}, weight * ARGUMENT) for frame, weight in found if time not in frame]
        if negated and polish and self.negation:
            negatives = [(frame, weight) for frame, weight in found if "np(gen)" in frame and "np(acc)" not in frame]
            found += [(frame - {"np(gen)"} | {"np(acc)"}, weight) for frame, weight in negatives]
        dropped, absent = SUBJECTS.get(form, (1.0, 0.0)) if self.subjects else (0.0, 1.0)
        for frame, weight in found:
            if SUBJECT in frame:
                yield frames.join(frame), weight
                continue
            if dropped:
                yield frames.join(frame | {SUBJECT}), weight * dropped
            if absent and (polish or not dropped or form == "third"):
                yield frames.join(frame), weight * absent
            if "sie" in frame and form in ("third", "neuter") and polish and self.impersonal:
                yield frames.join(frame - {"sie"} | {SUBJECT}), weight * IMPERSONAL

    def _meanings(self, readings: pl.Series) -> Meanings:
        """A reading is its kind (form, negation and language in one number) and its labels. Each is worked out once."""
        with _LOCK:
            numbers, known = numbering.codes(pl.concat([self._readings, readings], rechunk=True))
            for reading in known[len(self._readings) :].to_list():
                kind, *labels = reading.split(" ")
                for frame, share in self._frames(labels, table.FORMS[int(kind) >> 2], int(kind) & 2, int(kind) & 1):
                    self._meant.append(self._names.setdefault(frame, len(self._names)))
                    self._shares.append(share)
                self._ends.append(len(self._meant))
            ends, numbers, self._readings = np.array(self._ends), numbers[len(self._readings) :], known
            return Meanings(
                ends[numbers],
                np.diff(ends)[numbers],
                np.array(self._meant),
                np.array(self._shares),
                pl.Series(list(self._names), dtype=pl.String),
            )

    def _count(self, why: str, clauses: int) -> None:
        with _LOCK:
            self.counts[why] += int(clauses)

    def _usable(self, parses: pl.DataFrame, number: np.ndarray, weight: np.ndarray, plain: np.ndarray) -> np.ndarray:
        """The rows that the rules on sentence length and on pronouns leave."""
        usable, starts = np.ones(len(number), bool), numbering.starts(number)[:-1]
        if self.max_words is not None:
            if "words" not in parses:
                raise InputError("--max-words needs a `words` column, as `valence parse` writes")
            usable = parses["words"].to_numpy() <= self.max_words
        short = np.maximum.reduceat(usable, starts).sum()
        self._count("in long sentences", len(starts) - short)
        if self.pronouns:  # where the best parse has a pronoun, those without it are only misreadings
            sound = np.maximum.reduceat(weight * plain, starts) == np.maximum.reduceat(weight, starts)
            usable &= plain & sound[number]
        self._count("with to, co or nic", short - np.maximum.reduceat(usable, starts).sum())
        return np.flatnonzero(usable)

    def reduce(self, parses: pl.DataFrame) -> pl.DataFrame:
        """The forests of a checked table of parses. Several threads may call this at once."""
        number = numbering.groups(parses["clause"])
        if (number[1:] < number[:-1]).any():
            parses, number = parses[np.argsort(number, kind="stable")], np.sort(number)
        weight = parses["weight"].to_numpy() if "weight" in parses else np.ones(parses.height)
        language = parses["language"] if "language" in parses else pl.repeat("pl", parses.height, eager=True)
        polish, negated = language.fill_null("").is_in(["pl", ""]).to_numpy(), parses["negated"].cast(int).to_numpy()
        kind = parses["form"].cast(pl.Enum(table.FORMS)).to_physical().to_numpy() * 4 + negated * 2 + polish
        spelling, phrases = numbering.codes(parses["phrases"])
        rows = self._usable(parses, number, weight, ~(polish & phrases.str.contains(_PRONOUN).to_numpy()[spelling]))

        codes, labels = numbering.codes(_labels(phrases))
        distinct, reading = numbering.compact((codes[spelling] * 32 + kind)[rows])
        meanings = self._meanings(pl.Series(distinct & 31).cast(pl.String) + " " + labels.gather(distinct >> 5))
        meant = numbering.spans(meanings.firsts[reading], meanings.sizes[reading])
        rows, frame = np.repeat(rows, meanings.sizes[reading]), meanings.frames[meant]

        verb = _ranks(parses["verb"])
        pair = _ranks(meanings.names)[frame] * (verb.max(initial=0) + 1) + verb[rows]
        kept, weight = _merged(number[rows], pair, weight[rows] * meanings.shares[meant])
        sizes = np.diff(numbering.starts(number[rows[kept]]))
        small = sizes <= (self.max_parses or np.inf)
        self._count(f"with over {self.max_parses} parses", (~small).sum())
        self._count("kept", small.sum())
        kept = kept[np.repeat(small, sizes)]

        evidence = [column for column in table.EVIDENCE if column in parses]
        found = parses.select("clause", "verb", *evidence, **{"heads": "phrases"} if evidence else {})[rows[kept]]
        found = found.with_columns(frame=meanings.names.gather(frame[kept]), weight=weight[kept])
        return found.select(*table.FORESTS, *["weight"] * self.weights, *["heads"] * bool(evidence), *evidence)

    @property
    def selects(self) -> bool:
        return self.max_per_verb is not None or self.min_verb_count > 1

    def select(self, forests: pl.DataFrame) -> pl.DataFrame:
        """The paper's choice from a whole corpus. A forest that mixes verbs stays whole if any of them wants it."""
        if not self.selects:
            return forests
        uses = forests.select("clause", "verb").unique(maintain_order=True)
        sentence = pl.col("clause").str.replace(r"^((?:\d+:+)*s\d+)\.\d+$", "$1").rle_id().over("verb")
        most = uses.height if self.max_per_verb is None else self.max_per_verb
        wanted = uses.filter(pl.len().over("verb") >= self.min_verb_count, sentence < most)["clause"]
        self._count("of verbs too rare or too common", self.counts["kept"] - wanted.n_unique())
        self.counts["kept"] = wanted.n_unique()
        return forests.filter(pl.col("clause").is_in(wanted.implode()))

    def summary(self) -> str:
        skipped = ", ".join(f"{count:,} {why}" for why, count in self.counts.items() if count and why != "kept")
        return f"{self.counts['kept']:,} forests" + (f"; clauses skipped: {skipped}" if skipped else "")
