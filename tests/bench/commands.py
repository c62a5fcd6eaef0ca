"""The seconds of each command and of its Python function: on one novel, and on the modern texts or all the novels."""

import time

import polars as pl
from measure import VALENCE, process

import valence_jit as vj

RUNS = 2  # the first may have to compile or to load a model
# The command, and the same as a call. Each reads files that `prepare` has written.
JOBS = {
    "prelim {clauses}": lambda f: vj.prelim(f["clauses"]),
    "rank {counts}": lambda f: vj.rank(f["counts"]),
    "filter-args {counts}": lambda f: vj.filter_args(f["counts"]),
    "filter-matrix {arguments}": lambda f: vj.filter_matrix(f["arguments"]),
    "filter-frames {counts}": lambda f: vj.filter_frames(f["counts"]),
    "combine union {arguments} {dictionary}": lambda f: vj.combine("union", [f["arguments"], f["dictionary"]]),
    "evaluate --gold={gold} {dictionary}": lambda f: vj.evaluate(f["dictionary"], f["gold"]),
    "compare --gold={gold} {dictionary}": lambda f: vj.compare(f["dictionary"], f["gold"]),
    "examples --selections={clauses} {dictionary}": lambda f: vj.examples(f["dictionary"], f["clauses"]),
    "review --queue {dictionary}": lambda f: vj.review(f["dictionary"], queue=True),
    "contrast {counts} {arguments}": lambda f: vj.contrast(f["counts"], f["arguments"]),
    "similar mówić {clauses}": lambda f: vj.similar(f["clauses"], "mówić"),
    "concordance mówić {clauses}": lambda f: vj.concordance(f["clauses"], "mówić"),
    "alternations 'np(gen)' 'np(acc)' {clauses}": lambda f: vj.alternations(f["clauses"], "np(gen)", "np(acc)"),
    "export --to=walenty {dictionary}": lambda f: vj.export(f["dictionary"], to="walenty"),
    "lexicon {gold}": lambda f: vj.lexicon(f["gold"]),
}


def prepare(data, name, corpus):
    found = {kind: data.folder / f"{name}-{kind}.tsv" for kind in ("dictionary", "counts", "arguments")}
    found |= {"clauses": data.folder / f"{name}-clauses.parquet", "gold": data.training}
    steps = [
        f"extract --examples=3 --clauses={{clauses}} {corpus} > {{dictionary}}",
        "prelim {clauses} > {counts}",
        "filter-args {counts} > {arguments}",
    ]
    for step in steps:
        process(f"{VALENCE} {step.format(**found)}")
    return found


def time_call(call, paths):
    start = time.perf_counter()
    call(paths)
    return time.perf_counter() - start


def measure(data):
    large = " ".join(map(str, sorted(data.data.glob("modern/*.txt*")))) or data.novels
    sizes = {"small": prepare(data, "small", max(data.novels.iterdir())), "large": prepare(data, "large", large)}
    rows = []
    for command, call in JOBS.items():
        row = {"command": command.split()[0]}
        for size, paths in sizes.items():
            row[size] = min(process(f"{VALENCE} {command.format(**paths)}").seconds for _ in range(RUNS))
            row[f"{size}, in Python"] = min(time_call(call, paths) for _ in range(RUNS))
        rows.append(row)
    return pl.DataFrame(rows).with_columns(pl.col(pl.Float64).round(2))
