"""The paper's test of EM selection, against a treebank: parse its raw sentences, and compare the frames picked.

Usage:
  disambiguation --treebank=FILE... [--seeds=N] [FORESTS...]

Options:
  --seeds=N  Draws between tied parses [default: 500].
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit import cli, options
from valence_jit.corpus.formats import conllu
from valence_jit.disk import files
from valence_jit.forests import selection
from valence_jit.languages import polish
from valence_jit.parsers.ud import dependencies
from valence_jit.parsers.ud.labels import Habits
from valence_jit.stages.emselect import emselect
from valence_jit.stages.parse import parse
from valence_jit.stages.reduce import reduce
from valence_jit.tables import frames, table

LONGEST = 15  # words in a sentence that is tested


def keep_comparable(labels: Iterable[str], negated: bool) -> str:
    """The part of a frame that is compared: noun phrases but the subject, prepositional phrases, sie, inf and ZE."""
    kept = (
        a.replace("+adj", "+np")
        for a in labels
        if a != frames.SUBJECT and (a.startswith("np") or "+" in a or a in ("sie", "inf", "ZE"))
    )
    return frames.join("np(acc)" if negated and a == "np(gen)" else a for a in kept)


def gold(paths: Sequence[files.Source]) -> tuple[list[str], pl.DataFrame]:
    """The raw sentences, and the frame of each finite verb in the short ones. `turn` counts a lemma's repeats."""
    texts: list[str] = []
    rows = []
    for path in paths:
        words = conllu.read(b"".join(files.blocks(path)), files.label(path))
        tested = words.feature("VerbForm")("Fin") & (words.lengths[words.sentence] <= LONGEST)
        found = dependencies.readings(words, polish.LANGUAGE, Habits(is_cased=True), False, Counter())
        sure = found.filter(pl.col("token").is_unique()).select("token", "verb", "negated", "phrases")
        for token, lemma, negated, phrases in sure.rows():
            if tested[token]:
                frame = keep_comparable([phrase.partition(":")[0] for phrase in phrases.split()], negated)
                sentence = len(texts) + int(words.sentence[token]) + 1
                rows.append((Path(path).name.partition(".")[0], sentence, lemma, negated, frame))
        texts += words.sentences.fill_null("").to_list()
    found = pl.DataFrame(
        rows,
        {"treebank": pl.String, "sentence": pl.Int64, "lemma": pl.String, "negated": pl.Boolean, "gold": pl.String},
        orient="row",
    )
    return texts, found.with_row_index("token").with_columns(turn=pl.int_range(pl.len()).over("sentence", "lemma"))


def align(truth: pl.DataFrame, parses: pl.DataFrame, selections: pl.DataFrame) -> pl.DataFrame:
    """The parses of each gold verb that has a forest, in order, with `right` where one is the gold reading."""
    finite = parses.filter(~pl.col("form").is_in(["infinitive", "participle"]))
    clauses = (
        finite.select("clause", lemma="verb", sentence=pl.col("clause").str.extract(r"s(\d+)").cast(pl.Int64))
        .unique(maintain_order=True)
        .with_columns(turn=pl.int_range(pl.len()).over("sentence", "lemma"))
    )
    rows = (
        truth.join(clauses, on=["sentence", "lemma", "turn"])
        .join(selections, on="clause")
        .sort("token", "frame", "verb")
    )
    found = [
        keep_comparable(frames.split(frame), negated) for frame, negated in rows.select("frame", "negated").iter_rows()
    ]
    return rows.with_columns(
        right=(pl.col("gold") == pl.Series(found, dtype=pl.String)) & (pl.col("verb") == pl.col("lemma"))
    )


def measure(rows: pl.DataFrame, verbs: int, seeds: int) -> dict[str, float]:
    forests = selection.Forests.of(rows.select("token", "verb", "frame"), "token")
    starts, right, probs = forests.starts, rows["right"].to_numpy(), rows["prob"].to_numpy(writable=True)
    apart = np.arange(len(starts) - 1)
    return {
        "verbs": verbs,
        "coverage": (len(starts) - 1) / verbs,
        "gold_in_forest": np.maximum.reduceat(right, starts[:-1]).mean(),
        "forest_size": rows.height / (len(starts) - 1),
    } | {
        rule: float(np.mean([right[forests.pick(probs, apart, rule, seed)[0]] for seed in range(seeds)]))
        for rule in selection.RULES
    }


def run_experiment(treebanks: Sequence[files.Source], corpus: pl.DataFrame, seeds: int) -> pl.DataFrame:
    """For each treebank, a row with the parser's weights and one without. EM runs on them together with the corpus."""
    texts, truth = gold(treebanks)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "raw").write_text("\n".join(texts), "utf-8")
        parses = parse(Path(folder, "raw"), source="text", lines=True, keep_repeats=True)
    forests = pl.concat([reduce(parses), corpus.with_columns(clause="corpus " + pl.col("clause"))], how="diagonal")
    results = []
    for weights, given in (("yes", forests), ("no", forests.drop("weight"))):
        selections = emselect(given, keep_all=True)
        for (name,), verbs in truth.group_by("treebank", maintain_order=True):
            rows = align(verbs, parses, selections)
            results.append({"treebank": name, "weights": weights} | measure(rows, verbs.height, seeds))
    return pl.DataFrame(results)


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    corpus = table.read(given["FORESTS"], table.FORESTS, ["weight", table.PARSER_CONFIDENCE], "clause")
    table.write(run_experiment(files.sources(given["--treebank"]), corpus, options.number(given, "--seeds", least=1)))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("disambiguation", main))
