"""The paper's appendix B: from the readings of a clause to the frames that they stand for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from valence_jit import frames
from valence_jit.errors import InputError
from valence_jit.frames import SUBJECT
from valence_jit.polish.words import WORDS

# For a verb with no subject in sight: the weights of a dropped subject and of none at all.
SUBJECTS = {"third": (0.5, 0.5), "neuter": (0.1, 1.0), "predicative": (0.0, 1.0), "personal": (0.5, 0.0)}
IMPERSONAL = 0.05  # the weight of reading `się` as the subject
ARGUMENT = 0.3  # the weight of reading a phrase of time as an argument: spędzić noc
_TIME = rf"(?:^| )(np\((?:acc|gen|inst)\)):(?:{'|'.join(WORDS['lemmas']['time'].split())})(?: |$)"
_READING = ["form", "negated", "labels", "polish"]
_MEANINGS = {
    "form": pl.String,
    "negated": pl.Boolean,
    "labels": pl.String,
    "polish": pl.Boolean,
    "frame": pl.String,
    "share": pl.Float64,
}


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
    _meanings: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_MEANINGS), init=False)

    def _frames(self, form: str, negated: bool, labels: str, polish: bool) -> Iterator[tuple[str, float]]:
        """The frames that one reading stands for, with their weights. Labels of time start with @."""
        found = [({label for label in labels.split() if label[0] != "@"} - {frames.EMPTY}, 1.0)]
        for time in sorted({label[1:] for label in labels.split() if label[0] == "@" and label[1:]}):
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

    def _keep(self, rows: pl.DataFrame, wanted: pl.Expr, why: str, clause: str = "number") -> pl.DataFrame:
        kept = rows.filter(wanted)
        self.counts[why] += rows[clause].n_unique() - kept[clause].n_unique()
        return kept

    def reduce(self, parses: pl.DataFrame) -> pl.DataFrame:
        """The forests of a checked table of parses."""
        weight, phrases = pl.col("weight"), pl.col("phrases")
        if self.max_words is not None and "words" not in parses:
            raise InputError("--max-words needs a `words` column, as `valence parse` writes")
        rows = parses.with_row_index("number").with_columns(
            pl.col("number").min().over("clause"),
            negated=pl.col("negated").cast(pl.String) == "1",
            weight=weight if "weight" in parses else pl.lit(1.0),
            polish=pl.col("language").is_in(["pl", ""]).fill_null(True) if "language" in parses else pl.lit(True),
        )
        if self.max_words is not None:
            rows = self._keep(rows, pl.col("words") <= self.max_words, "in long sentences")
        if self.pronouns:  # where the best parse has a pronoun, those without it are only misreadings
            rows = rows.with_columns(
                plain=~(pl.col("polish") & phrases.str.contains(r"(^| )np\(\w+\):(to|co|nic)( |$)"))
            )
            best = (weight * pl.col("plain")).max().over("number") == weight.max().over("number")
            rows = self._keep(rows, pl.col("plain") & best, "with to, co or nic")
        if self.adjuncts:
            timed = (rows["polish"] & rows["phrases"].str.contains(_TIME)).arg_true()
            marked = rows["phrases"].gather(timed).str.replace_all(" ", "  ").str.replace_all(_TIME, " @$1 ")
            rows = rows.with_columns(rows["phrases"].clone().scatter(timed, marked))
        rows = rows.with_columns(labels=phrases.str.replace_all(":[^ ]*", ""))
        new = rows.select(_READING).unique().join(self._meanings, on=_READING, how="anti")
        meant = [(*reading, *frame) for reading in new.iter_rows() for frame in self._frames(*reading)]
        self._meanings = pl.concat([self._meanings, pl.DataFrame(meant, _MEANINGS, orient="row")])
        forests = (
            rows.select("number", "verb", "weight", *_READING)
            .join(self._meanings, on=_READING)
            .group_by("number", "verb", "frame")
            .agg(weight=(weight * pl.col("share")).max())
            .with_columns((weight / weight.max().over("number")).fill_nan(1).round(4).clip(1e-4))
            .sort("number", "weight", "frame", "verb", descending=[False, True, False, False])
        )
        if self.max_parses:
            forests = self._keep(
                forests, pl.len().over("number") <= self.max_parses, f"with over {self.max_parses} parses"
            )
        self.counts["kept"] += forests["number"].n_unique()
        return forests.select(parses["clause"].gather(forests["number"]), "verb", "frame", *["weight"] * self.weights)

    @property
    def selects(self) -> bool:
        return self.max_per_verb is not None or self.min_verb_count > 1

    def select(self, forests: pl.DataFrame) -> pl.DataFrame:
        """The paper's choice from a whole corpus. A forest that mixes verbs stays whole if any of them wants it."""
        if not self.selects:
            return forests
        uses = forests.select("clause", "verb").unique(maintain_order=True)
        sentence = pl.col("clause").str.replace(r"^((?:\d+:+)?s\d+)\.\d+$", "$1").rle_id().over("verb")
        most = uses.height if self.max_per_verb is None else self.max_per_verb
        wanted = uses.filter(pl.len().over("verb") >= self.min_verb_count, sentence < most)["clause"]
        self.counts["kept"] = wanted.n_unique()
        return self._keep(
            forests, pl.col("clause").is_in(wanted.implode()), "of verbs too rare or too common", "clause"
        )

    def summary(self) -> str:
        skipped = ", ".join(f"{count:,} {why}" for why, count in self.counts.items() if count and why != "kept")
        return f"{self.counts['kept']:,} forests" + (f"; clauses skipped: {skipped}" if skipped else "")
