"""The arrays into which readings are written."""

from typing import NamedTuple

import numpy as np

from valence_jit.parsers.polish.kernels.beam import STATES
from valence_jit.runtime.jit import record, step

# One reading of one verb, or of a noun or an adjective.
READING = record(
    traits="i8",
    more_traits="i8",
    token="i4",  # the verb's place in the text
    clause="i4",  # the number of its clause
    lemma="i4",
    phrase_count="i4",  # its phrases are the next so many
    cost="f4",  # without the `chance` of its own phrases: how likely a verb is to take them is for EM to say
    entry="i4",  # in the ledger
)
WRITTEN = record(
    readings="i8",
    phrases="i8",
    earlier_readings="i8",  # those of the clauses before this one
)


class Output(NamedTuple):
    """All are written."""

    readings: np.ndarray  # of READING
    phrases: np.ndarray  # of PHRASE; an infinitive that is a complement has the slot after the grammar's last
    written: np.record  # a WRITTEN
    keys: np.ndarray  # a hash of each reading of this clause
    verbs: np.ndarray  # room for the verbs of a clause
    covers: np.ndarray  # room for the states in which its covers end


@step
def write_phrase(phrase: np.record, states: np.ndarray, number: int) -> None:
    state = states[number]
    phrase.slot = state.slot
    phrase.marker = state.marker
    phrase.lemma = state.lemma
    phrase.cost = state.cost - states[state.back].cost
    phrase.start = state.back // STATES
    phrase.end = number // STATES
