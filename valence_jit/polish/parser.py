"""From paragraphs of Polish to the table of parses."""

import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl

from valence_jit.kernels import clauses, readings, records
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
    return pl.coalesce(*(pl.when(pl.col("traits") & trait(name) != 0).then(pl.lit(form)) for name, form in forms.items()), pl.lit("personal"))


class Parser:
    """Parses a corpus batch by batch, keeping the analyses of words and the count of each outcome."""

    def __init__(self, counts: Counter[str]) -> None:
        self.grammar, self.vocabulary = grammar.load(), Vocabulary()
        self.counts = counts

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

    def parse(self, paragraphs: pl.Series, lines: bool = False) -> pl.DataFrame:
        """The parses of a batch. Sentences are numbered on from the batch before."""
        rows = tokens.tokenise(paragraphs, lines)
        types = rows["token"].unique(maintain_order=True).to_list()
        self.vocabulary.add(types)
        numbers = np.array([self.vocabulary.numbers[token] for token in types], np.int32)
        found, phrases = self._readings(
            numbers[rows["token"].cast(pl.Enum(types)).to_physical().to_numpy()], rows["sentence"].to_numpy().astype(np.int64)
        )
        first = self.counts["sentences"] + 1
        self.counts["sentences"] += len(paragraphs) if lines else rows["sentence"].n_unique()
        self.counts["words"] += int(rows.unique("sentence")["words"].sum())

        lemmas, labels = pl.Series(list(self.vocabulary.lemmas)), pl.Series([*self.grammar.labels, "inf"])
        label = labels.gather(phrases["slot"] % len(labels))
        marker = lemmas.gather(phrases["marker"] * label.str.starts_with("+").to_numpy())
        text = marker + label + ":" + lemmas.gather(phrases["lemma"].copy())
        listed = (
            pl.DataFrame({"reading": np.repeat(np.arange(len(found)), found["size"]), "text": text})
            .set_sorted("reading")
            .group_by("reading", maintain_order=True)
            .agg(pl.col("text").reverse().str.join(" "))
        )
        table = pl.DataFrame({name: found[name].copy() for name in ("token", "traits", "cost")}).with_columns(
            *rows.select("sentence", "words")[found["token"].copy()],
            verb=lemmas.gather(found["lemma"].copy()),
            phrases=pl.repeat("-", len(found), eager=True).scatter(listed["reading"], listed["text"]),
        )
        return table.sort("token", maintain_order=True).select(
            clause=pl.format("s{}.{}", pl.col("sentence") + first, pl.col("token").rle_id().over("sentence") + 1),
            verb="verb",
            form=_form(),
            negated=(pl.col("traits") & records.NEGATED != 0).cast(pl.Int8),
            phrases="phrases",
            words="words",
            weight=(2 ** (pl.col("cost").min().over("token") - pl.col("cost")).cast(pl.Float64)).round_sig_figs(2),
        )
