"""The tables of the report, each made from the dictionaries that the Makefile left in a folder."""

import json
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from valence_jit.filters import cooccurrence
from valence_jit.filters.scores import f_score
from valence_jit.lab.paper import entry_measures
from valence_jit.model import Model
from valence_jit.stages.combine import combine
from valence_jit.stages.evaluate import evaluate
from valence_jit.stages.filter_matrix import filter_matrix
from valence_jit.tables import table

PUBLISHED = tomllib.loads(Path(__file__).with_name("published.toml").read_text("utf-8"))
FILTERED = {"AE": "ae", "AE-A": "ae-a", "AE-C": "ae-c", "AE-C+F": "ae-cf", "AE-F": "ae-f"}
RANKED = {"rank --train": "rank", "rank, bundled": "bundled"}
HEADLINES = {
    "AE": "every frame that EM picked (the paper's AE)",
    "AE-C+F": "the paper's filters (AE-C+F)",
    "Walenty": "Walenty, another dictionary made by linguists",
    "rank, bundled": "our ranking, as `extract` gives it",
    "rank --train": "our ranking, trained with `--train` on SDPV's other verbs",
}
RATES = ("precision", "recall", "f1")
RESAMPLES = 2000
FEWEST_VERBS = 10  # with an argument that the paper does not print, for it to get a row
BANDS = {"under 30": (0, 30), "30 to 99": (30, 100), "100 to 999": (100, 1000), "1000 or more": (1000, np.inf)}
Row = dict[str, Any]


def _read_parameters(path: Path, stage: str) -> Row:
    return json.loads(path.read_text("utf-8"))["stages"][stage]


def _name_published(values: list[float] | None, names: tuple[str, ...] = RATES) -> Row:
    return {f"published_{name}": values[i] if values else None for i, name in enumerate(names)}


class Results:
    """An experiment is a subfolder. Its dictionaries are cut down to the test verbs of its gold."""

    def __init__(self, folder: Path, made: list[str], seed: int) -> None:
        self.folder, self.seed, self._made = folder, seed, {Path(path) for path in made}
        self.read = cache(lambda name: pl.read_csv(folder / f"{name}.tsv", separator="\t", infer_schema_length=None))

    def has(self, name: str) -> bool:
        return self.folder / f"{name}.tsv" in self._made

    def gold(self, experiment: str = "novels", part: str = "test") -> pl.DataFrame:
        return self.read(f"{experiment if experiment in ('nppp', 'walenty') else 'sdpv'}-{part}")

    def read_test_verbs(self, experiment: str, name: str) -> pl.DataFrame:
        return self.read(f"{experiment}/{name}").join(self.gold(experiment), on="verb", how="semi")

    def dictionaries(self, experiment: str) -> dict[str, pl.DataFrame]:
        found = {label: self.read_test_verbs(experiment, name) for label, name in FILTERED.items()}
        for label, name in RANKED.items():
            if self.has(f"{experiment}/{name}"):
                found[label] = self.read_test_verbs(experiment, name)
        if self.has(f"{experiment}/applied"):
            found["rank --train"] = self.read_test_verbs(experiment, "applied")
        commonest = self.gold(experiment, "train")["frame"].value_counts().sort("count", "frame", descending=True)
        found["four commonest frames"] = self.gold(experiment).select("verb").unique().join(commonest[:4], how="cross")
        if experiment == "novels" and self.has("walenty/rank"):
            found["Walenty"] = self.read("walenty-test")
        return found

    def rates(self, found: pl.DataFrame, gold: pl.DataFrame, level: str = "frame") -> Row:
        return (
            evaluate(found.join(gold, on="verb", how="semi"), gold).filter(level=level).select(RATES).row(0, named=True)
        )

    def arguments(self) -> list[Row]:
        """Those that the paper prints, and any other that many verbs can take."""
        errors = evaluate(self.read_test_verbs("novels", "ae-a"), self.gold(), view="arguments").drop("gold")
        learned = _read_parameters(self.folder / "novels/ae-a.json", "filter-args")
        rows = []
        for row in errors.iter_rows(named=True):
            printed = PUBLISHED["arguments"][row["status"]].get(row["argument"])
            is_possible = row["status"] == "possible"
            if printed or (is_possible and row["expected"] >= FEWEST_VERBS):
                threshold = learned["possible" if is_possible else "required"].get(row["argument"])
                published = _name_published(printed, ("threshold", "found", "expected", "errors"))
                rows.append(row | {"threshold": threshold} | published)
        return rows

    def scores(self, experiment: str) -> list[Row]:
        return [
            {"level": level, "dictionary": label}
            | self.rates(found, self.gold(experiment), level)
            | _name_published(PUBLISHED[experiment][level].get(label))
            for level in ("frame", "argument")
            for label, found in self.dictionaries(experiment).items()
        ]

    def headline(self) -> list[Row]:
        found = self.dictionaries("novels")
        scores = {name: self.rates(found[label], self.gold()) for label, name in HEADLINES.items() if label in found}
        return [{"dictionary": name, "frame F": rates["f1"]} for name, rates in scores.items()]

    def overlaps(self, experiment: str) -> list[Row]:
        found = {label: self.read_test_verbs(experiment, name) for label, name in FILTERED.items()}
        shared = evaluate(found, self.gold(experiment), view="overlaps")
        return (
            shared.pivot("first", index=["level", "second"], values="shared")
            .rename({"second": "dictionary"})
            .to_dicts()
        )

    def agreement(self) -> list[Row]:
        """Corrected cells are compared as they are, before frames are rebuilt from them."""
        model, truth = Model.load(self.folder / "novels/ae-c.json"), cooccurrence.cells(self.gold())
        rows = []
        for method, printed in PUBLISHED["agreement"].items():
            cells = filter_matrix(self.read_test_verbs("novels", "ae-a"), model=model, method=method, matrix=True)
            rows.append(
                {"method": method, "agreement": cooccurrence.agreement(cells, truth).mean(), "published": printed}
            )
        return rows

    def combinations(self) -> list[Row]:
        rows = []
        for name, printed in PUBLISHED["combinations"].items():
            how, _, *parts = name.split()
            found = combine(how, [self.read_test_verbs("novels", FILTERED[part]) for part in parts])
            rows.append({"dictionary": name} | self.rates(found, self.gold()) | _name_published(printed))
        return rows

    def side_by_side(self, labels: list[str], **experiments: str) -> list[Row]:
        found = {column: self.dictionaries(experiment) for column, experiment in experiments.items()}
        return [
            {"dictionary": label}
            | {column: self.rates(each[label], self.gold())["f1"] for column, each in found.items()}
            for label in labels
        ]

    def sizes(self) -> list[Row]:
        rows = []
        for experiment in [name for name in ("novels", "modern") if self.has(f"{name}/rank")]:
            counts = dict(self.read(f"{experiment}/parsed").iter_rows())
            clauses = sum(
                count for what, count in counts.items() if what not in ("words", "sentences") and "files" not in what
            )
            counts["forests"] = self.read(f"{experiment}/ae")["count"].sum()
            rows.append(
                {"text": experiment}
                | {what: counts[what] for what in PUBLISHED["sizes"]}
                | {"share_parsed": counts["parsed"] / clauses}
            )
        return [*rows, {"text": "published"} | PUBLISHED["sizes"]]

    def obliques(self) -> list[Row]:
        return [
            {"method": method, "obliques": obliques}
            | self.rates(self.read(f"obliques/{method}-{obliques}"), self.gold())
            for method in ("rank", "paper", "untrained")
            for obliques in ("kept", "optional")
        ]

    def disambiguation(self) -> list[Row]:
        """The parser was developed on LFG and learned costs from it, so those rows say that they are no test."""
        name = pl.col("treebank")
        marked = pl.when(name.str.contains("lfg")).then(name + " (training data)").otherwise(name)
        rows = self.read("disambiguation").with_columns(treebank=marked)
        return [*rows.to_dicts(), {"treebank": "published"} | PUBLISHED["picks"]]

    def intervals(self, experiment: str) -> list[Row]:
        """95% of the F scores in resamples of the test verbs lie between `low` and `high`."""
        gold, rows = table.dictionary(self.gold(experiment)), []
        verbs = gold["verb"].unique().sort()
        draws = np.random.default_rng(self.seed).integers(len(verbs), size=(RESAMPLES, len(verbs)))

        def resample(some: pl.DataFrame) -> np.ndarray:
            return (
                verbs.replace_strict(dict(some["verb"].value_counts().iter_rows()), default=0).to_numpy()[draws].sum(1)
            )

        for label, found in self.dictionaries(experiment).items():
            shared = found.join(gold, on=["verb", "frame"], how="semi")
            f1 = f_score(resample(shared), resample(found), resample(gold))
            rows.append(
                {"dictionary": label}
                | self.rates(found, gold)
                | {"low": np.quantile(f1, 0.025), "high": np.quantile(f1, 0.975)}
            )
        return rows

    def entries(self) -> list[Row]:
        golds = [self.gold(), *([self.gold("walenty")] if self.has("walenty/rank") else [])]
        return [
            {"text": text, "dictionary": label}
            | entry_measures.measure(
                self.read(f"{text}/{name}"), self.read(f"{text}/ae"), self.gold(), pl.concat(golds)
            )
            for text in ("novels", "modern")
            for label, name in RANKED.items()
            if self.has(f"{text}/{name}")
        ]

    def by_frequency(self) -> list[Row]:
        totals = self.read_test_verbs("novels", "ae").group_by("verb").agg(total=pl.sum("count"))
        gold = self.gold().join(totals, on="verb", how="left").with_columns(pl.col("total").fill_null(0))
        found, rows = self.dictionaries("novels"), []
        for name, (low, high) in BANDS.items():
            band = gold.filter(pl.col("total") >= low, pl.col("total") < high)
            if band.height:
                scores = {label: self.rates(found[label], band)["f1"] for label in ("AE-C+F", *RANKED)}
                rows.append({"clauses": name, "verbs": band["verb"].n_unique()} | scores)
        return rows

    def judge(self, name: str) -> pl.DataFrame:
        """The scored candidates of the test verbs, best first, with whether each is `right`."""
        rows = self.read_test_verbs("novels", f"{name}-all").join(
            self.gold().select("verb", "frame", right=True), on=["verb", "frame"], how="left"
        )
        return rows.with_columns(pl.col("right").fill_null(False)).sort("score", "verb", "frame", descending=True)

    def calibration(self) -> list[Row]:
        about = (pl.col("score") * 5).round() / 5
        return [
            {"dictionary": label} | row
            for label, name in RANKED.items()
            for row in self.judge(name)
            .group_by(about=about, maintain_order=True)
            .agg(frames=pl.len(), mean_score=pl.mean("score"), right=pl.mean("right"))
            .to_dicts()
        ]
