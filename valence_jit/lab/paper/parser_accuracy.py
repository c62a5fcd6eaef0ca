"""How often the frame picked for a verb is the treebank's. Its raw sentences are selected together with the FORESTS.

Usage:
  clauses --treebank=FILE [FORESTS...]
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit import cli, options
from valence_jit.filters.scores import f_score
from valence_jit.lab.training import treebank_frames
from valence_jit.stages.emselect import emselect
from valence_jit.stages.examples import examples
from valence_jit.stages.parse import parse
from valence_jit.stages.prelim import prelim
from valence_jit.stages.reduce import reduce
from valence_jit.tables import frames, table

REPORTED = ("np(acc)", "np(gen)", "PZ", "BY")
CHOICE = 3  # clauses of a frame whose first example is judged


def score(sentences: list[treebank_frames.Sentence], selections: pl.DataFrame) -> dict[str, float]:
    """A verb that has no forest counts as wrong."""
    number = pl.col("clause").str.extract(r"^s(\d+)").cast(pl.Int64)
    own = selections.filter(number.is_not_null()).select(number, "verb", "frame")
    picked = {(sentence, verb): frames.split(frame) for sentence, verb, frame in own.iter_rows()}
    expected, found, shared, verbs = Counter[str](), Counter[str](), Counter[str](), Counter[str]()
    for place, sentence in enumerate(sentences, 1):
        for verb, right in sentence.frames.items():
            is_covered = (place, verb) in picked
            ours = treebank_frames.compare(picked.get((place, verb), ()), right.negated)
            verbs.update(all=1, covered=is_covered, exact=is_covered and ours == right.arguments)
            expected.update(right.arguments)
            found.update(ours)
            shared.update(ours & right.arguments)
    return {
        "verbs": verbs["all"],
        "covered": verbs["covered"] / verbs["all"],
        "exact": verbs["exact"] / verbs["all"],
        "argument F": f_score(shared.total(), found.total(), expected.total()),
    } | {f"{name} F": f_score(shared[name], found[name], expected[name]) for name in REPORTED}


def score_trust(sentences: list[treebank_frames.Sentence], selections: pl.DataFrame, column: str) -> dict[str, float]:
    """How well a column tells the right picks from the wrong ones. Calibration is judged in ten bands of it."""
    number = pl.col("clause").str.extract(r"^s(\d+)").cast(pl.Int64)
    judged = []
    for place, verb, frame, chance in (
        selections.filter(number.is_not_null()).select(number, "verb", "frame", column).rows()
    ):
        if right := sentences[place - 1].frames.get(verb):
            judged.append((chance, treebank_frames.compare(frames.split(frame), right.negated) == right.arguments))
    chances, are_right = np.array(sorted(judged, key=lambda clause: -clause[0])).T
    half = max(sum(len(sentence.frames) for sentence in sentences) // 2, 1)
    excess = np.bincount((10 * chances).clip(0, 9).astype(int), chances - are_right)
    return {
        f"surest half by {column}": are_right[:half].sum() / half,
        f"error of {column}": abs(excess).sum() / len(judged),
    }


def score_examples(sentences: list[treebank_frames.Sentence], selections: pl.DataFrame) -> float | None:
    """The share of first examples whose tree has their frame. `selections` are the treebank's own, with evidence."""
    listed = examples(prelim(selections), selections).filter(pl.col("count") >= CHOICE).drop_nulls("line_1")
    answers = []
    for verb, frame, line in listed.select("verb", "frame", "line_1").iter_rows():
        if right := sentences[line - 1].frames.get(verb):
            answers.append(treebank_frames.compare(frames.split(frame), right.negated) == right.arguments)
    return sum(answers) / len(answers) if answers else None


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    sentences = list(treebank_frames.read_universal(given["--treebank"]))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "raw").write_text("\n".join(sentence.text for sentence in sentences), "utf-8")
        parses = parse(Path(folder, "raw"), source="text", lines=True, keep_repeats=True, evidence=True)
    own = reduce(parses, pronouns=False)
    corpus = table.read(given["FORESTS"], table.FORESTS, ["weight", table.PARSER_CONFIDENCE], "clause")
    forests = pl.concat([own, corpus.with_columns(clause="corpus " + pl.col("clause"))], how="diagonal_relaxed")
    rows = []
    for weights, columns in (("yes", [*table.FORESTS, "weight"]), ("no", table.FORESTS)):
        selections = emselect(forests.select(*columns, table.PARSER_CONFIDENCE))
        with_evidence = selections.join(own.drop("weight"), on=table.FORESTS, maintain_order="left")
        first_examples = {"first example": score_examples(sentences, with_evidence)}
        rows.append({"weights": weights} | score(sentences, selections) | first_examples)
        for column in ("prob", "confidence"):
            rows[-1] |= score_trust(sentences, selections, column)
    table.write(pl.DataFrame(rows))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("clauses", main))
