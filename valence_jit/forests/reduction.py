"""The paper's appendix B: from the readings of a clause to the frames that they stand for."""

import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit import languages
from valence_jit.errors import InputError
from valence_jit.forests.phrases import RULED, Phrases
from valence_jit.languages import polish
from valence_jit.languages.language import Language
from valence_jit.tables import numbering, runs, table
from valence_jit.tables.frames import SUBJECT

# For a verb with no subject in sight: the weights of a dropped subject and of none at all.
SUBJECTS = {"third": (0.5, 0.5), "neuter": (0.1, 1.0), "predicative": (0.0, 1.0), "personal": (0.5, 0.0)}
IMPERSONAL = 0.05  # the weight of reading `się` as the subject
ARGUMENT = 0.3  # the weight of reading a phrase of time as an argument: spędzić noc
USED_UP = ("form", "negated", "phrases", "weight", "words", "language")  # any other column goes on
STEPS = 10_000  # weights are rounded to so many
_SITUATION = (1 << len(RULED), 1 << len(RULED), len(table.FORMS), 2)  # the values of: arguments, times, form, negation
_LOCK = threading.Lock()
Numbered = list[tuple[int, float]]  # choices, with their arguments as bits


class Choice(NamedTuple):
    """One thing that a reading may stand for."""

    arguments: set[str]  # those of RULED
    weight: float


class _Frames(NamedTuple):
    """The frames that some rows of parses stand for, listed type by type."""

    types: np.ndarray  # of each row
    is_plain: np.ndarray  # each type: it has no to, co or nic
    sizes: np.ndarray  # of each type, in frames
    frames: np.ndarray  # as numbers in alphabetical order
    shares: np.ndarray  # of each of those in its row's weight
    names: pl.Series  # by those numbers

    def take(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each frame that one of some rows stands for: that row, the frame, and its share."""
        types = self.types[rows]
        places = numbering.find_members(self.sizes, types)
        return np.repeat(rows, self.sizes[types]), self.frames[places], self.shares[places]


def _number_forms(parses: pl.DataFrame) -> np.ndarray:
    numbers, forms, sizes = numbering.runs(parses["form"])
    return np.repeat(forms.cast(pl.Enum(table.FORMS)).to_physical().to_numpy()[numbers], sizes)


def _number_languages(parses: pl.DataFrame) -> tuple[list[Language], np.ndarray]:
    """Some languages, and each row's number among them. A row that names none is Polish."""
    if "language" not in parses or parses.is_empty():
        return [polish.LANGUAGE], np.zeros(parses.height, np.int64)
    numbers, codes = numbering.groups(parses["language"].fill_null(""))
    return [languages.by_code(code) if code else polish.LANGUAGE for code in codes], numbers


def _name_arguments(bits: int) -> set[str]:
    return {argument for i, argument in enumerate(RULED) if bits >> i & 1}


def _number_arguments(arguments: set[str]) -> int:
    return sum(1 << RULED.index(name) for name in arguments)


def _count_steps(clause: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """Each row's mass against the greatest of its clause, from 1 to STEPS. Masses that are all 0 are equal."""
    greatest = numbering.find_greatest(clause, mass)
    shares = np.divide(mass, greatest, out=np.ones(len(mass)), where=greatest > 0)
    return (shares * STEPS).round().clip(1).astype(np.int64)


def _keep_heaviest(clause: np.ndarray, pair: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The heaviest row of each clause and pair of a verb and a frame, in order of clause, weight and pair."""
    by_weight = clause * STEPS - steps  # two keys as one number, which sorts faster
    by_pair = clause * (pair.max(initial=0) + 1) + pair
    order = np.argsort(by_weight, kind="stable")
    order = order[np.argsort(by_pair[order], kind="stable")]
    heaviest = order[numbering.starts(by_pair[order])[:-1]]
    return heaviest[np.argsort(by_weight[heaviest], kind="stable")]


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
    uses: Counter[str] = field(default_factory=Counter, init=False)  # each verb's clauses, for `min_verb_count`
    _choices: dict[tuple[object, ...], Numbered] = field(default_factory=dict, init=False, repr=False, compare=False)

    def _read_times(self, ruled: set[str], times: set[str]) -> list[Choice]:
        """Czekał godzinę has an adjunct, but spędził noc has an object."""
        found = [Choice(ruled if self.adjuncts else ruled | times, 1.0)]
        for time in sorted(times):
            found += [Choice(frame | {time}, weight * ARGUMENT) for frame, weight in found if time not in frame]
        return found

    def _undo_negation(self, choices: list[Choice]) -> Iterator[Choice]:
        """Nie widzę drogi: the genitive may be an accusative under negation."""
        for frame, weight in choices:
            if self.negation and "np(gen)" in frame and "np(acc)" not in frame:
                yield Choice(frame - {"np(gen)"} | {"np(acc)"}, weight)

    def _add_subject(self, choice: Choice, form: str, language: Language) -> Iterator[Choice]:
        frame, weight = choice
        if SUBJECT in frame:
            yield choice
            return
        dropped, absent = SUBJECTS.get(form, (1.0, 0.0)) if self.subjects else (0.0, 1.0)
        if dropped:  # Czyta.
            yield Choice(frame | {SUBJECT}, weight * dropped)
        if absent and (language.subjectless_neuter or not dropped or form == "third"):  # Pada.
            yield Choice(frame, weight * absent)
        may_be_impersonal = self.impersonal and language.impersonal_reflexive and form in ("third", "neuter")
        if may_be_impersonal and "sie" in frame:  # Tu się pracuje.
            yield Choice(frame - {"sie"} | {SUBJECT}, weight * IMPERSONAL)

    def _list_choices(self, ruled: int, times: int, form: str, negated: bool, language: Language) -> list[Choice]:
        found = self._read_times(_name_arguments(ruled), _name_arguments(times))
        if negated and language.genitive_of_negation:
            found += list(self._undo_negation(found))
        return [whole for choice in found for whole in self._add_subject(choice, form, language)]

    def _recall_choices(self, ruled: int, times: int, form: str, negated: bool, language: Language) -> Numbered:
        """The choices of a situation, which are kept for later batches."""
        key = (ruled, times, form, negated, language.code)
        if key not in self._choices:
            choices = self._list_choices(ruled, times, form, negated, language)
            self._choices[key] = [(_number_arguments(arguments), weight) for arguments, weight in choices]
        return self._choices[key]

    def _expand(self, situations: np.ndarray, known: Sequence[Language]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """How many choices each reading has, their arguments and their weights."""
        distinct, situation = numbering.compact(situations)
        fields = np.transpose(np.unravel_index(distinct, (len(known), *_SITUATION)))
        listed = [
            self._recall_choices(ruled, times, table.FORMS[form], negated, known[language])
            for language, ruled, times, form, negated in fields.tolist()
        ]
        sizes = np.array(list(map(len, listed)), np.int64)
        bits = np.array([bits for each in listed for bits, _ in each], np.int64)
        weights = np.array([weight for each in listed for _, weight in each])
        chosen = numbering.find_members(sizes, situation)
        return sizes[situation], bits[chosen], weights[chosen]

    def _count(self, why: str, clauses: int) -> None:
        with _LOCK:
            self.counts[why] += int(clauses)

    def _count_uses(self, parses: pl.DataFrame) -> None:
        """As in the paper, a verb's frequency is that in the whole corpus, before any clause is skipped."""
        uses = dict(parses.select("clause", "verb").unique()["verb"].value_counts().iter_rows())
        with _LOCK:
            self.uses.update(uses)

    def add(self, other: "Reducer") -> None:
        """Count what another has reduced."""
        self.counts.update(other.counts)
        self.uses.update(other.uses)

    def _find_usable(
        self, parses: pl.DataFrame, clause: np.ndarray, weight: np.ndarray, is_plain: np.ndarray
    ) -> np.ndarray:
        """The rows that the rules on sentence length and on pronouns leave."""

        def count_clauses(is_kept: np.ndarray) -> int:
            return len(numbering.starts(clause[is_kept])) - 1

        is_usable = np.ones(len(clause), bool)
        clause_count = len(numbering.starts(clause)) - 1
        if self.max_words is not None:
            if "words" not in parses:
                raise InputError("--max-words needs a `words` column, as `valence parse` writes")
            is_usable = parses["words"].to_numpy() <= self.max_words
        short_count = count_clauses(is_usable)
        self._count("in long sentences", clause_count - short_count)
        if self.pronouns:  # Widzę to: where the best parse has a pronoun, those without it are only misreadings
            best_plain_weight = numbering.find_greatest(clause, weight * is_plain)
            is_usable &= is_plain & (best_plain_weight == numbering.find_greatest(clause, weight))
        self._count("with to, co or nic", short_count - count_clauses(is_usable))
        return np.flatnonzero(is_usable)

    def _drop_large_forests(self, clauses: np.ndarray) -> np.ndarray:
        """Which rows stay, given the clause of each."""
        sizes = np.diff(numbering.starts(clauses))
        small = sizes <= (self.max_parses or np.inf)
        self._count(f"with over {self.max_parses} parses", (~small).sum())
        self._count("kept", small.sum())
        return np.repeat(small, sizes)

    def _make_table(self, parses: pl.DataFrame, rows: np.ndarray, frame: pl.Series, weight: np.ndarray) -> pl.DataFrame:
        used_up = set(USED_UP)
        if any(column in parses for column in table.EVIDENCE):
            parses = parses.drop("heads", strict=False).rename({"phrases": "heads"}).cast({"negated": pl.Int8})
            used_up.remove("negated")
        forests = parses.drop(used_up, strict=False)[rows].with_columns(frame=frame, weight=weight)
        forests = forests.select(*table.FORESTS, "weight", pl.exclude(*table.FORESTS, "weight"))
        return forests if self.weights else forests.drop("weight")

    def _find_frames(self, parses: pl.DataFrame) -> _Frames:
        """Rows that have the same phrases, form, negation and language are of one type, which is worked out once."""
        known, language_numbers = _number_languages(parses)
        cell_numbers, cells = numbering.codes(parses["phrases"])
        negations = parses["negated"].cast(pl.Int8).to_numpy()
        columns = [cell_numbers, _number_forms(parses), negations, language_numbers]
        value_counts = [len(cells), len(table.FORMS), 2, len(known)]
        types, (cell, form, negated, language) = numbering.combinations(columns, value_counts)

        phrases = Phrases(cells, cell)
        facts = phrases.describe(known, language)
        situation = np.ravel_multi_index((language, facts.ruled, facts.times, form, negated), (len(known), *_SITUATION))
        sizes, ruled, shares = self._expand(situation, known)
        frames, names = phrases.make_frames(np.repeat(np.arange(len(sizes)), sizes), ruled)
        return _Frames(types, facts.has_vague_pronoun == 0, sizes, frames, shares, names)

    def list_choices(self, parses: pl.DataFrame) -> pl.DataFrame:
        """`row verb frame share`: the frames that each row of parses stands for, with nothing skipped or merged."""
        found = self._find_frames(parses)
        rows, frame, shares = found.take(np.arange(parses.height))
        return pl.DataFrame({"row": rows, "verb": parses["verb"][rows], "frame": found.names[frame], "share": shares})

    def reduce(self, parses: pl.DataFrame) -> pl.DataFrame:
        """The forests of a checked table of parses. Several threads may call this at once."""
        clause = numbering.groups(parses["clause"])[0]
        is_scattered = bool((clause[1:] < clause[:-1]).any())
        if parses["clause"].dtype == pl.String:  # `extract` numbers its own
            runs.refuse_merged(parses, is_scattered)
        if is_scattered:
            parses = parses[np.argsort(clause, kind="stable")]
            clause = np.sort(clause)
        weight = parses["weight"].to_numpy() if "weight" in parses else np.ones(parses.height)
        verb, verb_names = numbering.ranks(*numbering.groups(parses["verb"]))
        if self.min_verb_count > 1:
            self._count_uses(parses)
        found = self._find_frames(parses)
        rows, frame, shares = found.take(self._find_usable(parses, clause, weight, found.is_plain[found.types]))

        clause = clause[rows]
        steps = _count_steps(clause, weight[rows] * shares)
        kept = _keep_heaviest(clause, frame * len(verb_names) + verb[rows], steps)
        kept = kept[self._drop_large_forests(clause[kept])]
        return self._make_table(parses, rows[kept], found.names[frame[kept]], steps[kept] / STEPS)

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
        rare = [verb for verb, count in self.uses.items() if count < self.min_verb_count]
        wanted = uses.filter(~pl.col("verb").is_in(rare), sentence < most)["clause"]
        self._count("of verbs too rare or too common", self.counts["kept"] - wanted.n_unique())
        self.counts["kept"] = wanted.n_unique()
        return forests.filter(pl.col("clause").is_in(wanted.implode()))

    def summary(self) -> str:
        skipped = ", ".join(f"{count:,} {why}" for why, count in self.counts.items() if count and why != "kept")
        return f"{self.counts['kept']:,} forests" + (f"; clauses skipped: {skipped}" if skipped else "")
