"""How far each common phrase keeps to a few verbs. An adjunct such as w tej chwili goes with any; na pytanie does not.

The table says nothing about the frames of any verb.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
import polars as pl

from valence_jit.parsers.polish import text_signs, tokens
from valence_jit.parsers.polish.parsing import Parser
from valence_jit.runtime import workers
from valence_jit.tables.frames import SUBJECT

FEWEST = 6  # clauses of a phrase that is listed
PRIOR = 10  # clauses with verbs at random, added to each phrase's own
# A phrase's kind, by the most bits that it tells about its verb.
KINDS = {"free": 0.0, "loose": 1.0, "tight": 2.5, "fixed": np.inf}

_PHRASE = ["argument", "head"]


def _list_uses(parser: Parser, paragraphs: pl.Series) -> pl.DataFrame:
    batch = parser.find_readings(tokens.tokenise(paragraphs))
    phrases = parser.list_best_phrases(batch)
    verbs = np.zeros(batch.readings["token"].max(initial=0) + 1, np.int64)
    verbs[batch.readings["token"]] = batch.readings["lemma"]
    return phrases.select(*_PHRASE, verb=batch.lemmas.gather(verbs[phrases["token"].to_numpy()]))


def list_uses(parser: Parser, texts: Sequence[pl.Series]) -> pl.DataFrame:
    """`argument head verb` for the phrases of each clause's best reading."""
    return pl.concat(workers.in_order(partial(_list_uses, parser, paragraphs) for paragraphs in texts))


def learn(uses: pl.DataFrame) -> pl.DataFrame:
    """`argument head kind`. Each clause's verb is predicted from the phrase's other clauses."""
    count = pl.col("len")
    pairs = uses.group_by(*_PHRASE, "verb").len().with_columns(usual=count.sum().over("verb") / count.sum())
    pairs = pairs.filter(
        count.sum().over(_PHRASE) >= FEWEST,
        ~pl.col("argument").is_in([SUBJECT, *text_signs.HEADLESS]),
        ~pl.col("head").is_in([*text_signs.PRONOUNS, ""]),
    )
    expected = (count - 1 + PRIOR * pl.col("usual")) / (count.sum() - 1 + PRIOR)
    bits = ((expected / pl.col("usual")).log(2) * count).sum() / count.sum()
    found = pairs.group_by(_PHRASE).agg(bits=bits.round(6)).sort(_PHRASE)
    kinds = pl.Series(list(KINDS)).gather(np.searchsorted(list(KINDS.values()), found["bits"].to_numpy()))
    return found.select(*_PHRASE, kind=kinds)
