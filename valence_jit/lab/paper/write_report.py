"""Write the tables as TSV, and one Markdown report with the published figures beside ours.

Usage:
  report [--seed=N] [--sample] FOLDER RESULT...

Options:
  --seed=N  The seed that the results were made with [default: 0].
  --sample  They were made from the bundled sample.
"""

import io
import logging
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit import __version__, cli, options
from valence_jit.disk import files
from valence_jit.lab.paper.result_tables import FILTERED, RANKED, Results, Row
from valence_jit.tables import table

PREFACE = """# Results

The published figures are from Ł. Dębowski (2009). The corpus, the parser and the gold standard all differ from
ours, so they stand here for orientation only: compare rows within one table. Rates are fractions. Every filter is
trained on the gold's training verbs and scored on its test verbs.
"""


def _list_tables(results: Results) -> Iterator[tuple[str, str, str, list[Row]]]:
    """The file name, title, experiment and rows of each table."""
    yield "table-1", "Table I: argument filtering", "novels", results.arguments()
    for number, experiment, title in (
        (2, "novels", "Table II: all dictionaries"),
        (3, "nppp", "Table III: only non-subject NPs and PPs"),
    ):
        yield f"table-{number}", title, experiment, results.scores(experiment)
        yield f"table-{number}-overlaps", f"{title}, shared pairs", experiment, results.overlaps(experiment)
    yield "table-4", "Table IV: sizes of the corpus", "novels", results.sizes()
    yield "agreement", "Agreement of matrices under methods A, B and C", "novels", results.agreement()
    yield "combinations", "Other combinations", "novels", results.combinations()
    counts = results.side_by_side(list(FILTERED)[1:], hard="novels", soft="soft")
    yield "soft-counts", "Frame F with hard and soft counts (published: soft is 1% worse)", "novels", counts
    weights = results.side_by_side(list(FILTERED), weighted="novels", unweighted="unweighted")
    yield "weights", "Frame F with the parser's weights, and with none as in the paper", "novels", weights
    if results.has("clauses"):
        clauses, trust = results.read("clauses"), pl.selectors.ends_with("prob", "confidence")
        yield "clauses", "The frames picked for all of PDB dev's verbs", "treebanks", clauses.drop(trust).to_dicts()
        yield (
            "trust",
            "Telling the right picks from the wrong",
            "treebanks",
            clauses.select("exact", trust)[0].to_dicts(),
        )
    for name, title in (("places", "Kinds of place"), ("nouns-adjectives", "Nouns and adjectives")):
        if results.has(name):
            yield name, title, "walenty", results.read(name).to_dicts()
    if results.has("disambiguation"):
        yield "disambiguation", "EM selection against treebanks, over 500 seeds", "treebanks", results.disambiguation()
    for experiment in ("novels", "walenty", "modern"):
        if results.has(f"{experiment}/rank"):
            title = f"Ranking beside the paper's filters, with 95% bootstrap intervals: {experiment}"
            yield f"rank-{experiment}", title, experiment, results.intervals(experiment)
    if results.has("tenth/applied"):
        sizes = results.side_by_side(["AE-C+F", *RANKED], whole="novels", tenth="tenth", hundredth="hundredth")
        yield "corpus-size", "Frame F by corpus size (AE-C+F is retrained, rank is not)", "novels", sizes
    if results.has("obliques/rank-optional"):
        yield "obliques", "Polish treebanks, with and without --optional-obliques", "obliques", results.obliques()
    if results.has("languages"):
        yield "languages", "Frame F in other languages", "languages", results.read("languages").to_dicts()
    yield "headline", "The main results", "novels", results.headline()
    yield "entries", "How the entries read", "novels", results.entries()
    yield "verb-frequency", "Frame F by the frequency of the verb", "novels", results.by_frequency()
    yield "calibration", "Calibration of scores", "novels", results.calibration()
    title = "The entries without a group of features, in cross-validation on the training verbs"
    yield "ablation", title, "novels", results.read("ablation").to_dicts()


def _describe_run(experiment: str, sample: bool, seed: int) -> dict[str, str]:
    corpus = "modern Polish" if experiment == "modern" else "ELTeC-pol novels"
    if experiment == "obliques":
        corpus = "Polish UD treebanks"
    gold = {"walenty": "Walenty", "treebanks": "UD treebanks"}.get(experiment, "SDPV")
    if experiment == "languages":
        corpus, gold = "Icelandic and English UD treebanks", "Greynir, VerbNet"
    if sample:
        corpus, gold = "the bundled model-written sample, too small to measure with", "the model-labelled sample"
    return {"corpus": corpus, "gold_standard": gold, "seed": str(seed), "version": __version__}


def _write_cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3f}"
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else str(value)


def write_markdown(rows: pl.DataFrame) -> str:
    cells = [list(map(_write_cell, row)) for row in rows.rows()]
    header = [name.replace("_", " ") for name in rows.columns]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * rows.width, *cells])


def _plot(results: Results, title: str) -> bytes:
    from matplotlib.figure import Figure

    figure, gold = Figure(figsize=(7, 5), layout="constrained"), results.gold()
    axes = figure.add_subplot(xlabel="recall", ylabel="precision", xlim=(0, 1), ylim=(0, 1.02))
    axes.set_title(title, fontsize=9)
    for label, name in RANKED.items():
        right = results.judge(name)["right"].cum_sum().to_numpy()
        axes.plot(right / gold.height, right / np.arange(1, len(right) + 1), label=label)
    for (label, found), marker in zip(results.dictionaries("novels").items(), "osD^v..x*", strict=False):
        rates = results.rates(found, gold)
        axes.plot(rates["recall"], rates["precision"], marker, color="black", label=None if label in RANKED else label)
    axes.legend(loc="lower left")
    figure.savefig(picture := io.BytesIO(), format="png")
    return picture.getvalue()


def main() -> None:
    logging.getLogger("valence_jit").setLevel(logging.ERROR)
    given = options.read(__doc__, sys.argv[1:])
    folder, seed = Path(given["FOLDER"]), options.number(given, "--seed")
    results, parts = Results(folder, given["RESULT"], seed), [PREFACE]
    (folder / "tables").mkdir(exist_ok=True)
    for name, title, experiment, found in _list_tables(results):
        rows = pl.DataFrame(found, infer_schema_length=None)
        signature = _describe_run(experiment, given["--sample"], seed)
        signed = rows.with_columns(pl.lit(value).alias(key) for key, value in signature.items())
        table.write(signed.with_columns(pl.col(pl.Float64).round(4)), folder / "tables" / f"{name}.tsv")
        source = "; ".join(f"{key.replace('_', ' ')}: {value}" for key, value in signature.items())
        parts.append(f"## {title}\n\n{write_markdown(rows)}\n*{source}*\n")
    signature = _describe_run("novels", given["--sample"], seed)
    files.write_whole(folder / "precision-recall.png", _plot(results, "; ".join(list(signature.values())[:2])))
    parts.append("## Precision and recall of frames\n\n![Precision against recall](precision-recall.png)\n")
    files.write_whole(folder / "report.md", "\n".join(parts))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("report", main))
