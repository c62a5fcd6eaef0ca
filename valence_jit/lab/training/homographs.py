"""Fit the costs that tell a finite verb from its homographs, by logistic regression on a tagged corpus."""

import numpy as np
import polars as pl

from valence_jit.lab.training import regression, tagged
from valence_jit.parsers.polish.kernels import prices
from valence_jit.parsers.polish.parsing import Parser
from valence_jit.parsers.polish.rules import doubts
from valence_jit.tables import numbering

ENTRIES_PER_TOKEN = 15  # in the ledger, at most
SHRINKAGE = 1.0  # less than for the costs of readings, since these cues are few


def fit(parser: Parser, words: pl.DataFrame) -> None:
    """Change the parser's learned costs."""
    _, text, tags = tagged.tokenise(words)
    numbers, types, _, _ = parser.vocabulary.look_up(text.numbers, text.types)
    noting = parser.prices.with_ledger(ENTRIES_PER_TOKEN * len(numbers))
    weighed = doubts.make_tokens(types, numbers, numbering.starts(text.sentence), parser.costs, noting)
    is_doubtful = weighed["entry"] != prices.NO_ENTRY
    doubtful = weighed[is_doubtful]
    is_verb = tags.filter(is_doubtful).str.extract("^([^:]*)").is_in([*tagged.FINITE, *tagged.ADVERBIAL]).to_numpy()

    # Each word has two candidates: a verb, which costs its doubt, and anything else, which costs nothing.
    nothing = np.zeros(len(doubtful))
    candidates = regression.Candidates(
        sizes=np.full(len(doubtful), 2),
        folds=nothing,
        charges=regression.list_charges(noting, np.column_stack([doubtful["entry"], nothing]).ravel()),
        bits=np.column_stack([doubtful["doubt"], nothing]).ravel(),
        is_right=np.column_stack([is_verb, ~is_verb]).ravel(),
    )
    regression.improve(parser.prices.costs.ravel(), candidates, SHRINKAGE)
