"""Fit the costs of cues to the frames of treebanks, and to the cases of a tagged corpus.

The chance of a reading is taken to be its weight times p(frame | verb), as in EM selection. That probability comes from
EM on a raw corpus, and is held fixed. So the costs have no need to say which frames a verb takes or how common they
are; they are left to say how well the words fit each frame.
"""

import copy
from collections.abc import Sequence
from functools import partial

import numpy as np
import polars as pl

from valence_jit.forests import phrases
from valence_jit.lab.training import guided, regression, treebank_frames
from valence_jit.lab.training.priors import Priors
from valence_jit.lab.training.regression import Candidates
from valence_jit.parsers.polish import costs as named_costs
from valence_jit.parsers.polish import tokens
from valence_jit.parsers.polish.parsing import Parser
from valence_jit.runtime import workers
from valence_jit.tables import numbering
from valence_jit.tables.frames import SUBJECT

SENTENCES = 1000  # parsed at a time
ENTRIES_PER_TOKEN = 4000  # room in the ledger, which takes memory only as it is filled
SPARE_ENTRIES = 10_000_000
WIDER = 3  # bits by which the search is widened, so that the fit sees what it must keep out
SHRINKAGE = 3.0  # the penalty on a cost's square
CAUTION = 6.0  # and on its step's. Other readings come into the beam as costs move, so bold steps swing to and fro
ITERATIONS_ANEW = 120
WRONG, RIGHT_BUT_FOR_SUBJECT, RIGHT = range(3)

Sentence = treebank_frames.Sentence | guided.Sentence


def _judge(frame: treebank_frames.Frame | guided.Cases | None, cell: str) -> int:
    labels = treebank_frames.list_labels(cell)
    if frame is None or not frame.fits(labels):
        return WRONG
    return RIGHT if frame.has_subject in (None, SUBJECT in labels) else RIGHT_BUT_FOR_SUBJECT


def _list_candidates(parser: Parser, sentences: Sequence[Sentence], priors: Priors) -> Candidates:
    """The readings of the verbs that have both right and wrong ones."""
    text = tokens.tokenise(pl.Series([sentence.text for sentence in sentences]), lines=True)
    parser = copy.copy(parser)
    parser.prices = parser.prices.with_ledger(ENTRIES_PER_TOKEN * len(text.numbers) + SPARE_ENTRIES)
    rows = parser.make_table(parser.find_readings(text), heads=phrases.HEADS, details=("cost", "entry"))
    uses = zip(text.sentence[rows["token"]].tolist(), rows["verb"], rows["phrases"], strict=True)
    marks = [_judge(sentences[number].frames.get(verb), cell) for number, verb, cell in uses]
    rows = rows.with_columns(mark=pl.Series(marks, dtype=pl.Int64))
    rows = rows.filter(pl.col("mark").n_unique().over("token") > 1)
    starts = numbering.starts(rows["token"].to_numpy())
    return Candidates(
        sizes=np.diff(starts),
        folds=np.array([sentences[number].fold for number in text.sentence[rows["token"][starts[:-1]]]], np.int64),
        charges=regression.list_charges(parser.prices, rows["entry"].to_numpy()),
        bits=rows["cost"].to_numpy() - np.log2(priors.expect(rows)),
        is_right=rows.select(pl.col("mark") == pl.max("mark").over("token")).to_series().to_numpy(),
    )


def fit(parser: Parser, sentences: Sequence[Sentence], priors: Priors) -> Candidates:
    """Parse the sentences, and improve the parser's learned costs once. The candidates come back at the new costs."""
    wider = copy.copy(parser)
    width = parser.costs.beam_width + WIDER
    # The priors know how rare a long frame is, as EM does not.
    changes = {"beam_width": width, "row_width": np.inf, "most_readings": np.inf, "further_argument": 0}
    wider.costs = named_costs.pack(named_costs.read() | changes)
    batches = (sentences[first : first + SENTENCES] for first in range(0, len(sentences), SENTENCES))
    jobs = (partial(_list_candidates, wider, batch, priors) for batch in batches)
    candidates = regression.join(list(workers.in_order(jobs)))
    return regression.improve(parser.prices.costs.ravel(), candidates, SHRINKAGE, CAUTION)


def fit_without(fold: int, parser: Parser, candidates: Candidates) -> Parser:
    """A parser whose costs are fitted anew, from nothing, to the candidates of all the other folds."""
    costs = parser.prices.costs.copy()
    cells = costs.ravel()
    blank = candidates._replace(bits=candidates.bits - candidates.charges @ cells)
    cells[candidates.charges.indices] = 0
    regression.improve(cells, blank.keep(blank.folds != fold), SHRINKAGE, iterations=ITERATIONS_ANEW)
    other = copy.copy(parser)
    other.prices = parser.prices._replace(costs=costs)
    return other
