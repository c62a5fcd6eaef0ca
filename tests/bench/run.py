"""Speed and memory. Each figure is the median ratio of runs that alternate with their baseline.

Usage:
  run.py [--repeats=N] DATA FOLDER [JOB...]

Options:
  --repeats=N  Runs of each side [default: 3].

A JOB is extract, emselect, kernel, convergence, conllu, startup, first, scaling or cluster.
By default all but the last two are run.
"""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import inputs
import numpy as np
import polars as pl
from docopt import docopt
from measure import PYTHON, VALENCE, Run, process

from valence_jit.forests import selection
from valence_jit.paper.report import write_markdown
from valence_jit.tables import table

RIVALS = f"{PYTHON} {Path(__file__).with_name('rivals.py')}"


def extract(data):
    baseline = f"{RIVALS} morfeusz {data.text}"
    yield (
        "extract",
        "morfeusz2 analysing the text",
        12,
        lambda: process(f"{VALENCE} extract {data.novels}"),
        lambda: process(baseline),
    )


def emselect(data):
    forests = data.forests
    yield (
        "emselect",
        "polars reading and writing",
        1 / 2.2,
        lambda: process(f"{VALENCE} emselect {forests}"),
        lambda: process(f"{RIVALS} polars {forests}"),
    )


def timed(job):
    start = time.perf_counter()
    job()
    return Run(time.perf_counter() - start, None)


def kernel(data):
    forests = selection.Forests.of(table.read(data.forests, table.FORESTS, ["weight"]))
    items = np.unique(forests.items, return_inverse=True)[1]
    groups = np.repeat(np.arange(len(forests.counts)), np.diff(forests.starts))

    def with_numpy():
        p = np.ones(items.max() + 1)
        for n in range(1, 11):
            mass = forests.weights * p[items]
            mass /= np.bincount(groups, mass)[groups]
            p = np.bincount(items, mass) / len(forests.counts) if n < 10 else p
        return mass

    assert np.allclose(forests.posteriors(10)[0], with_numpy())
    yield "the EM kernel", "NumPy bincount", 5, lambda: timed(lambda: forests.posteriors(10)), lambda: timed(with_numpy)


def convergence(data):
    if not shutil.which("kallisto"):
        print("convergence is skipped: kallisto is not installed", file=sys.stderr)
        return
    classes, folder = data.classes, data.folder
    rows = pl.read_csv(classes, separator="\t")
    baseline = f"cd {folder} && kallisto quant-tcc -T names -e ec -o kallisto tcc"

    def likelihood(expected):
        """Of the classes, given each item's expected count."""
        found = rows.join(expected.select("item", p=pl.col("mass") / pl.sum("mass")), on="item")
        return found.group_by("clause").agg(pl.first("count") * pl.sum("p").log())["count"].sum()

    process(baseline)
    theirs = pl.read_csv(
        folder / "kallisto/matrix.abundance.mtx", separator="\t", comment_prefix="%", has_header=False
    )[1:]
    goal = likelihood(theirs.select(item=pl.nth(1) - 1, mass=pl.nth(2)))
    for tolerance in 10.0 ** -np.arange(6, 14):  # the loosest one that gets as far as kallisto does
        command = (
            f"{VALENCE} emselect --all --item=verb,item --tolerance={tolerance} {classes} > {folder}/converged.tsv"
        )
        process(command)
        ours = (
            pl.read_csv(folder / "converged.tsv", separator="\t")
            .group_by("item")
            .agg(mass=(pl.col("prob") * pl.col("count")).sum())
        )
        if likelihood(ours) >= goal:
            print(
                f"log-likelihood {likelihood(ours):.1f} at tolerance {tolerance:g}; kallisto's {goal:.1f}",
                file=sys.stderr,
            )
            yield "emselect to convergence", "kallisto", 1, lambda: process(command), lambda: process(baseline)  # noqa: B023
            return
    sys.exit("emselect never reached kallisto's likelihood")


def conllu(data):
    trees = data.treebank
    ours = f"{VALENCE} parse {trees} | {VALENCE} reduce"
    yield (
        "parse, reduce on CoNLL-U",
        "udapi listing dependents",
        8,
        lambda: process(ours),
        lambda: process(f"{RIVALS} udapi {trees}"),
    )


def startup(data):
    def imports():
        return process(f"{PYTHON} -c 'import polars, numba'")

    tiny = r"printf 'clause\tverb\tframe\n1\tv\ta\n1\tv\tb\n'"
    yield "emselect --help", "importing polars and numba", 3, lambda: process(f"{VALENCE} emselect --help"), imports
    yield (
        "emselect on a tiny table",
        "importing polars and numba",
        1 / 2,
        lambda: process(f"{tiny} | {VALENCE} emselect"),
        imports,
    )


def first(data):
    """The first release is taken from the history of the checkout."""
    root, release = Path(__file__).parents[2], data.folder / "release"
    process(f"mkdir -p {release} && git -C {root} archive a5c0b5f valence_jit | tar -x -C {release}")

    def run(home):
        with tempfile.TemporaryDirectory() as cache:
            return process(f"cd {home} && NUMBA_CACHE_DIR={cache} {VALENCE} extract {root}/fixtures/sample.txt")

    yield "the first run on the sample", "release 0.1.0's", 1 / 0.6, lambda: run(root), lambda: run(release)


def report(rows, path):
    """Print a table, and keep it for `make docs`."""
    table.write(rows, path)
    print(write_markdown(rows))


def scaling(data):
    rows = []
    for millions in (10, 100):
        run = process(f"{VALENCE} extract --html={data.folder}/page.html {data.shuffled(millions)}")
        rows.append([f"{millions} million", round(run.seconds), round(run.seconds / millions, 1), round(run.megabytes)])
    columns = ["words", "seconds", "seconds per million", "peak MB"]
    report(pl.DataFrame(rows, columns, orient="row"), data.folder / "scaling.tsv")
    return []


def cluster(data):
    """The workers are on this machine, and only the client's memory is measured."""
    import distributed

    rows = []
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(threads_per_worker=1, **local) as running:
        for millions in (10, 100):
            run = process(f"{VALENCE} extract --scheduler={running.scheduler_address} {data.shuffled(millions)}")
            rows.append([f"{millions} million", round(run.seconds), round(run.megabytes)])
    report(pl.DataFrame(rows, ["words", "seconds", "client's peak MB"], orient="row"), data.folder / "cluster.tsv")
    return []


def main():
    given = docopt(__doc__)
    data = inputs.Inputs(Path(given["DATA"]), Path(given["FOLDER"]).absolute())
    process(f"{VALENCE} extract {next(data.novels.iterdir())}")  # compiles the kernels
    jobs = {
        job.__name__: job for job in (extract, emselect, kernel, convergence, conllu, startup, first, scaling, cluster)
    }
    lines = []
    for name in given["JOB"] or list(jobs)[:-2]:
        for job, against, least, ours, theirs in jobs[name](data):
            pairs = [
                (ours(), theirs())
                for _ in range(
                    int(given["--repeats"]) * (1 if name in ("extract", "conllu", "convergence", "first") else 5)
                )
            ]
            ratio = statistics.median(b.seconds / a.seconds for a, b in pairs)
            seconds = [f"{statistics.median(run.seconds for run in side):.2f}" for side in zip(*pairs, strict=True)]
            peak = f"{max(a.megabytes for a, _ in pairs):.0f}" if pairs[0][0].megabytes else ""
            lines.append(
                [job, against, *seconds, f"{ratio:.2f}", f"{least:.2f}", "yes" if ratio >= least else "NO", peak]
            )
            print(*lines[-1], sep=" | ", file=sys.stderr)
    header = ["job", "against", "our seconds", "its seconds", "times as fast", "at least", "met", "peak MB"]
    if lines:  # only a run of every job replaces the table of the manual
        report(pl.DataFrame(lines, header, orient="row"), data.folder / ("some.tsv" if given["JOB"] else "speed.tsv"))


if __name__ == "__main__":
    main()
