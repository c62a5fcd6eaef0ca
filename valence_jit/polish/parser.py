"""From paragraphs of Polish to the table of parses."""

import itertools
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl

from valence_jit.kernels import clauses, readings, records, spell
from valence_jit.polish import grammar, tokens
from valence_jit.polish.grammar import trait
from valence_jit.polish.vocabulary import Vocabulary

_SHARE = 5000  # clauses that a thread takes at a time


def _form() -> pl.Expr:
    """The form of a verb, as far as it bears on the subject."""
    forms = {
        "infinitive": "infinitive",
        "adverbial": "participle",
        "impersonal": "impersonal",
        "subjectless": "predicative",
        "personal": "personal",
        "third": "third",
        "neuter": "neuter",
    }
    return pl.coalesce(
        *(pl.when(pl.col("traits") & trait(name) != 0).then(pl.lit(form)) for name, form in forms.items()),
        pl.lit("personal"),
    )


class Parser:
    """Parses a corpus batch by batch, keeping the analyses of words and the count of each outcome."""

    def __init__(self, counts: Counter[str]) -> None:
        self.grammar, self.vocabulary = grammar.load(), Vocabulary()
        self.counts = counts
        self._names = pl.Series(dtype=pl.String)  # the lemmas, by number

    def _readings(self, numbers: np.ndarray, sentences: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        words, items = self.vocabulary.words, self.vocabulary.items
        members = clauses.split(words, numbers, np.flatnonzero(np.diff(sentences, prepend=-1, append=-1)))
        starts = np.flatnonzero(np.diff(members["clause"], prepend=-1, append=-1))

        def share(first: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            return readings.parse(members, starts[first : first + _SHARE + 1], words, items, *self.grammar[:4])

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            found, phrases, outcomes = zip(*pool.map(share, range(0, max(len(starts), 1), _SHARE)), strict=True)
        self.counts.update(dict(zip(records.OUTCOMES, np.sum(outcomes, axis=0).tolist(), strict=True)))
        return np.concatenate(found), np.concatenate(phrases)

    def _spelled(self, sizes: np.ndarray, phrases: np.ndarray) -> pl.Series:
        """`na+np(acc):pociąg` is a marker, a label and a lemma."""
        labels = pl.Series([*self.grammar.labels, "inf"]) + ":"
        slots = phrases["slot"] % len(labels)
        markers = phrases["marker"] * labels.str.starts_with("+").to_numpy()[slots]
        strings = pl.concat([self._names, labels])
        text = spell.lines(
            sizes,
            np.column_stack([markers, slots + len(self._names), phrases["lemma"]]).astype(np.int64),
            np.frombuffer(strings.str.join().item().encode(), np.uint8),
            np.append(0, strings.str.len_bytes().cum_sum().to_numpy()).astype(np.int64),
        )
        return pl.read_csv(
            b"phrases\n" + text.tobytes(), separator="\t", quote_char=None, infer_schema=False
        ).to_series()

    def parse(self, paragraphs: pl.Series, lines: bool = False) -> pl.DataFrame:
        """The parses of a batch. Sentences are numbered on from the batch before."""
        rows = tokens.tokenise(paragraphs, lines)
        types = rows["token"].unique(maintain_order=True).to_list()
        self.vocabulary.add(types)
        numbers = np.array([self.vocabulary.numbers[token] for token in types], np.int32)
        found, phrases = self._readings(
            numbers[rows["token"].cast(pl.Enum(types)).to_physical().to_numpy()],
            rows["sentence"].to_numpy().astype(np.int64),
        )
        first = self.counts["sentences"] + 1
        self.counts["sentences"] += len(paragraphs) if lines else rows["sentence"].n_unique()
        self.counts["words"] += int(rows.unique("sentence")["words"].sum())

        self._names.extend(
            pl.Series(list(itertools.islice(self.vocabulary.lemmas, len(self._names), None)), dtype=pl.String)
        )
        table = pl.DataFrame({name: found[name].copy() for name in ("token", "traits", "cost")}).with_columns(
            *rows.select("sentence", "words")[found["token"].copy()],
            verb=self._names.gather(found["lemma"].copy()),
            phrases=self._spelled(found["size"].copy(), phrases),
        )
        table = table.sort("token", maintain_order=True)
        starts = np.flatnonzero(np.diff(table["token"].to_numpy(), prepend=-1))
        clause = np.repeat(np.arange(len(starts)), np.diff(starts, append=table.height))
        sentences, cost = table["sentence"].gather(starts), table["cost"].to_numpy().astype(np.float64)
        numbers = np.arange(len(starts)) - np.searchsorted(sentences.to_numpy(), sentences.to_numpy()) + 1
        names = "s" + (sentences.cast(pl.Int64) + first).cast(pl.String) + "." + pl.Series(numbers).cast(pl.String)
        return table.with_columns(
            clause=names.gather(clause),
            form=_form(),
            negated=pl.col("traits") & records.NEGATED != 0,
            weight=pl.Series(np.exp2(np.minimum.reduceat(cost, starts)[clause] - cost)).round(4).clip(1e-4),
        )
