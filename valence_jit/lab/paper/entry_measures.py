"""How a dictionary's entries read, which frame F hides: false accusatives, missing questions, and guesses."""

import polars as pl

from valence_jit.filters.scores import f_score
from valence_jit.lexicons.expansion import OBLIGATORY
from valence_jit.tables import frames

COMMON = 30  # clauses of a verb whose accusative is judged
Entries = dict[str, set[frozenset[str]]]


def _collect(rows: pl.DataFrame) -> Entries:
    found: Entries = {}
    for verb, frame in rows.select("verb", "frame").iter_rows():
        found.setdefault(verb, set()).add(frozenset(frames.split(frame)))
    return found


def _takes(entries: Entries, verb: str, argument: str) -> bool:
    return any(argument in frame for frame in entries.get(verb, ()))


def _share(answers: list[bool]) -> float | None:
    return sum(answers) / len(answers) if answers else None


def _score(found: pl.DataFrame, gold: pl.DataFrame, columns: list[str]) -> float:
    ours, theirs = found.join(gold, on="verb", how="semi").unique(columns), gold.unique(columns)
    return float(f_score(ours.join(theirs, on=columns, how="semi").height, ours.height, theirs.height))


def measure(
    found: pl.DataFrame, counts: pl.DataFrame, gold: pl.DataFrame, either: pl.DataFrame
) -> dict[str, float | None]:
    """`either` has the entries of two dictionaries. What both lack is taken to be false."""
    ours, seen, listed, allowed = map(_collect, (found, counts, gold, either))
    totals = dict(counts.group_by("verb").agg(pl.sum("count")).iter_rows())
    common = [verb for verb in allowed if totals.get(verb, 0) >= COMMON]
    transitive = {verb for verb in common if _takes(allowed, verb, "np(acc)")}
    guesses = [
        (verb, frame)
        for verb, entry in ours.items()
        for frame in entry
        if not any(frame <= other and not (other - frame) & OBLIGATORY for other in seen.get(verb, ()))
    ]
    return {
        "frame F": _score(found, gold, ["verb", "frame"]),
        "argument F": _score(frames.by_argument(found), frames.by_argument(gold), ["verb", "argument"]),
        "accusative found": _share([_takes(ours, verb, "np(acc)") for verb in transitive]),
        "accusative false": _share([_takes(ours, verb, "np(acc)") for verb in common if verb not in transitive]),
        "PZ found": _share([_takes(ours, verb, "PZ") for verb in listed if _takes(listed, verb, "PZ")]),
        "frames without evidence": len(guesses) / max(found.height, 1),
        "of those right": _share([frame in allowed[verb] for verb, frame in guesses if verb in allowed]),
    }
