"""Find the frames that some decisions are about, and name the decisions that are about none."""

import logging
from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches

import polars as pl

from valence_jit.tables import decisions, frames, gold, table

log = logging.getLogger(__name__)

SUGGESTED = 50  # rows that get a suggestion, which takes a while


def _index_by_case(names: set[str]) -> dict[str, str]:
    """Each name under its form in lower case, unless two share that."""
    counts = Counter(map(str.lower, names))
    return {name.lower(): name for name in names if counts[name.lower()] == 1}


def mend_case(decided: pl.DataFrame, dictionary: pl.DataFrame) -> pl.DataFrame:
    """A spreadsheet makes Czekać of czekać, and a linguist may type NP(nom)."""
    verbs, arguments = _index_by_case(set(dictionary["verb"].unique())), _index_by_case(gold.list_arguments(dictionary))
    rows = []
    for typed_verb, typed_frame, *rest in decided.iter_rows():
        verb = verbs.get(typed_verb.lower(), typed_verb)
        frame = frames.join(arguments.get(name.lower(), name) for name in frames.split(typed_frame))
        if (verb, frame) != (typed_verb, typed_frame):
            log.warning(f"warning: {typed_verb} {typed_frame} matches nothing as typed, and is read as {verb} {frame}")
        rows.append((verb, frame, *rest))
    return pl.DataFrame(rows, decided.schema, orient="row")


def _suggest(name: str, known: Iterable[str]) -> str:
    near = get_close_matches(name, known, 1, cutoff=0.8)
    return f" (did you mean {near[0]}?)" if near else ""


def name_unmatched(decided: pl.DataFrame, dictionary: pl.DataFrame) -> None:
    """It is no slip to accept a new frame for a known verb, if its arguments are known."""
    verbs, arguments = set(dictionary["verb"].unique()), gold.list_arguments(dictionary)
    unmatched = decided.join(dictionary, on=table.DICTIONARY, how="anti", maintain_order="left")
    for number, (verb, frame, decision, *_) in enumerate(unmatched.iter_rows()):
        strange = [name for name in frames.split(frame) if name not in arguments]
        if verb not in verbs:
            cause = "the dictionary has no such verb" + _suggest(verb, verbs if number < SUGGESTED else ())
        elif strange:
            cause = f"no frame has {strange[0]}" + _suggest(strange[0], arguments if number < SUGGESTED else ())
        elif decision != decisions.ACCEPT:
            cause = "the verb has no such frame"
        else:
            continue
        outcome = "it is added" if decision == decisions.ACCEPT else f"it is kept in {decisions.LEFT_OUT}"
        log.warning(f"warning: {verb} {frame} matches nothing: {cause}; {outcome}")
