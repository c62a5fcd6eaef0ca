"""The signs that raw text gives, as in `tables/signs.py`: verb forms outside clauses, and kinds of heads."""

from pathlib import Path

import numpy as np
import polars as pl

from valence_jit.parser import learned
from valence_jit.tables import numbering
from valence_jit.tables.frames import SUBJECT
from valence_jit.tables.signs import NONE

SURE = 0.95  # of a clause's weight; a phrase that has so much is in the clause whatever EM picks
PRONOUNS = ("ja", "ty", "on", "my", "wy", "siebie", "który", "kto", "co", "to", "nic", "coś", "ten")
HEADLESS = ("sie", "ZE", "BY", "PZ", "inf")  # their heads say nothing

_argument = pl.col("argument")


def read_head_kinds(models: Path) -> pl.DataFrame:
    """`argument head kind`: how far each common phrase keeps to a few verbs. W tej chwili is `free`."""
    return learned.read(models, "heads")


def list_phrases(readings: np.ndarray, phrases: np.ndarray, labels: list[str]) -> pl.DataFrame:
    """The phrases of each clause's best reading: its `token`, the `label`, `marker` and `lemma`, and if it `is_sure`.

    A clause whose readings differ in their verb is left out, since its signs could belong to either.
    """
    order = np.argsort(readings["token"], kind="stable")
    token, verb, cost = (readings[name][order] for name in ("token", "lemma", "cost"))
    starts = numbering.starts(token)
    firsts, clause = starts[:-1], np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    weight = np.exp2(np.minimum.reduceat(cost, firsts)[clause] - cost)
    share = weight / np.bincount(clause, weight)[clause]
    has_one_verb = np.minimum.reduceat(verb, firsts) == np.maximum.reduceat(verb, firsts)
    best = np.flatnonzero(weight == 1)
    best = best[numbering.starts(clause[best])[:-1]][has_one_verb]

    sizes = readings["phrase_count"].astype(np.int64)
    begins, sizes = (np.cumsum(sizes) - sizes)[order], sizes[order]
    label = np.array([labels.index(each) for each in labels])[phrases["slot"]]
    marker = phrases["marker"] * np.char.startswith(labels, "+")[label]
    argument = marker.astype(np.int64) * len(labels) + label
    listed, owner = numbering.spans(begins[best], sizes[best]), np.repeat(best, sizes[best])
    found = {"token": token[owner], "label": label[listed], "marker": marker[listed], "lemma": phrases["lemma"][listed]}

    # Each listed phrase is compared with all the phrases of its clause's readings.
    rivals, rival_shares = argument[numbering.spans(begins, sizes)], np.repeat(share, sizes)
    in_clause = np.bincount(clause, sizes).astype(np.int64)
    counts = in_clause[clause[owner]]
    compared = numbering.spans((np.cumsum(in_clause) - in_clause)[clause[owner]], counts)
    phrase = np.repeat(np.arange(len(listed)), counts)
    support = np.bincount(phrase, rival_shares[compared] * (rivals[compared] == argument[listed][phrase]), len(listed))
    return pl.DataFrame(found | {"is_sure": support >= SURE})


def spell_phrases(phrases: pl.DataFrame, labels: list[str], lemmas: pl.Series) -> pl.DataFrame:
    """The same with `argument` and `head` as text."""
    argument = lemmas.gather(phrases["marker"]) + pl.Series(labels).gather(phrases["label"])
    return phrases.select("token", "is_sure", argument=argument, head=lemmas.gather(phrases["lemma"]))


def describe_phrases(phrases: pl.DataFrame, head_kinds: pl.DataFrame, negated: np.ndarray) -> pl.DataFrame:
    """`token sign`. Under negation a genitive may be an accusative, so it is a sign of neither."""
    is_hidden = (_argument == "np(gen)") & pl.lit(pl.Series(np.isin(phrases["token"], negated, kind="table")))
    phrases = phrases.filter(~is_hidden, _argument != "sie")
    is_pronoun = pl.col("head").is_in(PRONOUNS)
    headed = phrases.filter(~_argument.is_in([SUBJECT, *HEADLESS])).join(
        head_kinds, on=["argument", "head"], how="left", maintain_order="left"
    )
    kind = pl.when(is_pronoun).then(pl.lit("pronoun")).otherwise(pl.col("kind").fill_null("rare"))
    return pl.concat(
        [
            phrases.filter("is_sure", ~is_pronoun).select("token", sign="sure:" + _argument),
            headed.select("token", sign=kind + ":" + _argument),
        ]
    )


def describe_forms(forms: pl.DataFrame, sentences: np.ndarray, verbs: np.ndarray) -> pl.DataFrame:
    """`token sign` for participles and gerunds, given as `token kind lemma`. They go with a sentence's first verb."""
    sentence = sentences[forms["token"].to_numpy()]
    first = np.searchsorted(sentences[verbs], sentence).clip(max=len(verbs) - 1)
    found = forms.select(token=pl.Series(verbs[first], dtype=pl.Int32), sign=pl.col("kind") + ":" + pl.col("lemma"))
    return found.filter(sentences[verbs[first]] == sentence)


def make_cells(signs: pl.DataFrame, tokens: np.ndarray) -> pl.Series:
    """The cell of each row of parses. `tokens` has their verbs, in order."""
    cells = (
        signs.sort("token", maintain_order=True)
        .group_by("token", maintain_order=True)
        .agg(pl.col("sign").str.join(" "))
    )
    starts = numbering.starts(tokens)
    verbs = tokens[starts[:-1]]
    found = pl.Series([NONE]).new_from_index(0, len(verbs))
    found.scatter(np.searchsorted(verbs, cells["token"].to_numpy()), cells["sign"])
    return found.gather(np.repeat(np.arange(len(verbs)), np.diff(starts)))
