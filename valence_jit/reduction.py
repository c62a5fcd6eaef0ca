"""The paper's appendix B: from the readings of a clause to the frames that they stand for."""

import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from valence_jit import numbering, table
from valence_jit.errors import InputError
from valence_jit.frames import SUBJECT
from valence_jit.phrases import CORE, Phrases

# For a verb with no subject in sight: the weights of a dropped subject and of none at all.
SUBJECTS = {"third": (0.5, 0.5), "neuter": (0.1, 1.0), "predicative": (0.0, 1.0), "personal": (0.5, 0.0)}
IMPERSONAL = 0.05  # the weight of reading `się` as the subject
ARGUMENT = 0.3  # the weight of reading a phrase of time as an argument: spędzić noc
STEPS = 10_000  # weights are rounded to so many
_SITUATIONS = 1 << len(CORE), 1 << len(CORE), len(table.FORMS), 2, 2  # core, times, form, negation, Polish or not
_LOCK = threading.Lock()


def _named(bits: int) -> set[str]:
    return {argument for i, argument in enumerate(CORE) if bits >> i & 1}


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

    def _cores(
        self, core: set[str], times: set[str], form: str, negated: int, polish: int
    ) -> Iterator[tuple[set[str], float]]:
        """The cores of the frames that one reading stands for, with their weights."""
        found = [(core if polish and self.adjuncts else core | times, 1.0)]
        for time in sorted(times):
            found += [(frame | {time}, weight * ARGUMENT) for frame, weight in found if time not in frame]
        if negated and polish and self.negation:
            negatives = [(frame, weight) for frame, weight in found if "np(gen)" in frame and "np(acc)" not in frame]
            found += [(frame - {"np(gen)"} | {"np(acc)"}, weight) for frame, weight in negatives]
        dropped, absent = SUBJECTS.get(form, (1.0, 0.0)) if self.subjects else (0.0, 1.0)
        for frame, weight in found:
            if SUBJECT in frame:
                yield frame, weight
                continue
            if dropped:
                yield frame | {SUBJECT}, weight * dropped
            if absent and (polish or not dropped or form == "third"):
                yield frame, weight * absent
            if "sie" in frame and form in ("third", "neuter") and polish and self.impersonal:
                yield frame - {"sie"} | {SUBJECT}, weight * IMPERSONAL

    def _expanded(self, situations: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """How many cores each reading stands for, those cores, and their weights. Each situation is worked out once."""
        distinct, situation = numbering.compact(situations)
        meanings = [
            list(self._cores(_named(core), _named(times), table.FORMS[form], negated, polish))
            for core, times, form, negated, polish in np.transpose(np.unravel_index(distinct, _SITUATIONS)).tolist()
        ]
        sizes = np.array(list(map(len, meanings)), np.int64)
        cores = np.array(
            [sum(1 << CORE.index(name) for name in core) for each in meanings for core, _ in each], np.int64
        )
        shares = np.array([share for each in meanings for _, share in each])
        meant = numbering.spans((np.cumsum(sizes) - sizes)[situation], sizes[situation])
        return sizes[situation], cores[meant], shares[meant]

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
        number = numbering.groups(parses["clause"])[0]
        if (number[1:] < number[:-1]).any():
            parses, number = parses[np.argsort(number, kind="stable")], np.sort(number)
        weight = parses["weight"].to_numpy() if "weight" in parses else np.ones(parses.height)
        language = parses["language"] if "language" in parses else pl.repeat("pl", parses.height, eager=True)
        polish, negated = language.fill_null("").is_in(["pl", ""]).to_numpy(), parses["negated"].cast(int).to_numpy()
        form, phrases = parses["form"].cast(pl.Enum(table.FORMS)).to_physical().to_numpy(), Phrases(parses["phrases"])
        rows = self._usable(parses, number, weight, ~(polish & (phrases.pronoun > 0)))
        situations = np.ravel_multi_index((phrases.core, phrases.times, form, negated, polish), _SITUATIONS)
        sizes, cores, shares = self._expanded(situations[rows])
        rows = np.repeat(rows, sizes)
        (frame, names), (verb, verbs) = phrases.frames(rows, cores), numbering.ranks(*numbering.groups(parses["verb"]))
        kept, weight = _merged(number[rows], frame * len(verbs) + verb[rows], weight[rows] * shares)
        sizes = np.diff(numbering.starts(number[rows[kept]]))
        small = sizes <= (self.max_parses or np.inf)
        self._count(f"with over {self.max_parses} parses", (~small).sum())
        self._count("kept", small.sum())
        kept = kept[np.repeat(small, sizes)]

        evidence = [column for column in table.EVIDENCE if column in parses]
        found = parses.select("clause", "verb", *evidence, **{"heads": "phrases"} if evidence else {})[rows[kept]]
        found = found.with_columns(frame=names.gather(frame[kept]), weight=weight[kept])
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
