"""Speed and memory. Each figure is the median ratio of runs that alternate with their baseline.

Usage:
  run.py [--repeats=N] DATA FOLDER [JOB...]

Options:
  --repeats=N  Runs of each side [default: 3].

A JOB is one of the races against peers: extract, parser, emselect, kernel, convergence, conllu, startup or clauses.
Or it is a table of its own: release, inputs, page, commands, scaling or cluster.
By default all but the last two are run.
"""

import importlib.util
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import browser
import commands
import inputs
import numpy as np
import polars as pl
from docopt import docopt
from measure import PYTHON, VALENCE, Peak, Run, find_memory, process

from valence_jit.forests import selection
from valence_jit.lab.paper.write_report import write_markdown
from valence_jit.tables import clause_tables, table

ROOT = Path(__file__).parents[2]
RIVALS = f"{PYTHON} {Path(__file__).with_name('rivals.py')}"
ITERATIONS = 10
SHORT = 5  # a short job is run this many times as often
MILLIONS = (10, 30, 100)  # of words, in the test of memory
CLUSTER_MILLIONS = (5, 10, 20)
POLISH_MODEL = "pl_core_news_md"
RELEASE = "ddd91dc"  # 0.2.0


class Race(NamedTuple):
    """A row of the table of speeds. A side is a shell command, or a function that measures itself."""

    job: str
    against: str
    ours: str | Callable[[], Run]
    theirs: str | Callable[[], Run]
    runs: int = 1  # for each repeat


def race_extract(data):
    ours, theirs = f"{VALENCE} extract {data.novels}", f"{RIVALS} morfeusz {data.text}"
    return [Race("extract", "morfeusz2 analysing the text", ours, theirs)]


def race_parser(data):
    if not importlib.util.find_spec(POLISH_MODEL):
        print(f"parser is skipped: spaCy's {POLISH_MODEL} is not installed", file=sys.stderr)
        return []
    ours, theirs = f"{VALENCE} extract {data.tenth}", f"{RIVALS} spacy:{POLISH_MODEL} {data.tenth}"
    return [Race("extract, on a tenth of the novels", f"spaCy's {POLISH_MODEL}, on all cores", ours, theirs)]


def race_emselect(data):
    ours, theirs = f"{VALENCE} emselect {data.forests}", f"{RIVALS} polars {data.forests}"
    return [Race("emselect", "polars reading and writing", ours, theirs, runs=SHORT)]


def time_call(job):
    start = time.perf_counter()
    job()
    return Run(time.perf_counter() - start, None)


def race_kernel(data):
    forests = selection.Forests.of(table.read(data.forests, table.FORESTS, ["weight"]))
    items = np.unique(forests.items, return_inverse=True)[1]
    groups = np.repeat(np.arange(len(forests.counts)), np.diff(forests.starts))

    def with_kernel():
        return forests.posteriors(ITERATIONS)[0]

    def with_numpy():
        p = np.ones(items.max() + 1)
        for n in range(1, ITERATIONS + 1):
            mass = forests.weights * p[items]
            mass /= np.bincount(groups, mass)[groups]
            if n < ITERATIONS:
                p = np.bincount(items, mass) / len(forests.counts)
        return mass

    assert np.allclose(with_kernel(), with_numpy())
    ours, theirs = partial(time_call, with_kernel), partial(time_call, with_numpy)
    return [Race("the EM kernel", "NumPy bincount", ours, theirs, runs=SHORT)]


def find_likelihood(classes, expected):
    """Of the classes of forests, given each item's expected count as its `mass`."""
    rows = classes.join(expected.select("item", p=pl.col("mass") / pl.sum("mass")), on="item")
    return rows.group_by("clause").agg(pl.first("count") * pl.sum("p").log())["count"].sum()


def race_convergence(data):
    if not shutil.which("kallisto"):
        print("convergence is skipped: kallisto is not installed", file=sys.stderr)
        return []
    classes = pl.read_csv(data.classes, separator="\t")
    theirs = f"cd {data.folder} && kallisto quant-tcc -T names -e ec -o kallisto tcc"
    process(theirs)
    matrix = data.folder / "kallisto/matrix.abundance.mtx"
    cells = pl.read_csv(matrix, separator="\t", comment_prefix="%", has_header=False)[1:]
    goal = find_likelihood(classes, cells.select(item=pl.nth(1) - 1, mass=pl.nth(2)))

    result = data.folder / "converged.tsv"
    for tolerance in 10.0 ** -np.arange(6, 14):  # the loosest one that gets as far as kallisto does
        ours = f"{VALENCE} emselect --all --item=verb,item --tolerance={tolerance} {data.classes} > {result}"
        process(ours)
        rows = pl.read_csv(result, separator="\t")
        reached = find_likelihood(classes, rows.group_by("item").agg(mass=(pl.col("prob") * pl.col("count")).sum()))
        if reached >= goal:
            print(f"log-likelihood {reached:.1f} at tolerance {tolerance:g}; kallisto's {goal:.1f}", file=sys.stderr)
            return [Race("emselect to convergence", "kallisto", ours, theirs)]
    sys.exit("emselect never reached kallisto's likelihood")


def race_conllu(data):
    ours, theirs = f"{VALENCE} parse {data.treebank} | {VALENCE} reduce", f"{RIVALS} udapi {data.treebank}"
    return [Race("parse, reduce on CoNLL-U", "udapi listing dependents", ours, theirs)]


def race_startup(data):
    against, theirs = "importing polars and numba", f"{PYTHON} -c 'import polars, numba'"
    tiny = r"printf 'clause\tverb\tframe\n1\tv\ta\n1\tv\tb\n'"
    return [
        Race("emselect --help", against, f"{VALENCE} emselect --help", theirs, runs=SHORT),
        Race("emselect on a tiny table", against, f"{tiny} | {VALENCE} emselect", theirs, runs=SHORT),
    ]


def check_out(data, commit):
    """A release, from the history of the checkout."""
    release = data.folder / commit
    if not release.exists():
        process(f"mkdir {release} && git -C {ROOT} archive {commit} valence_jit | tar -x -C {release}")
    return release


def run_first(home):
    with tempfile.TemporaryDirectory() as cache:
        return process(f"cd {home} && NUMBA_CACHE_DIR={cache} {VALENCE} extract {ROOT}/fixtures/sample.txt")


def race_release(data):
    """Each side reads the dictionary that it has written itself."""
    novels, own = data.novels, f"{data.folder}/$(basename $PWD)"
    parse, rest = f"{VALENCE} parse {novels}", f"| {VALENCE} reduce | {VALENCE} emselect"
    jobs = {
        "extract": f"{VALENCE} extract {novels}",
        "extract --html": f"{VALENCE} extract --html={own}.html {novels}",
        "parse, reduce, emselect, prelim": f"{parse} {rest} | {VALENCE} prelim",
        "parse --evidence, reduce, emselect": f"{parse} --evidence {rest} | wc -c",
        "extract --train": f"{VALENCE} extract --train={data.training} {novels}",
    }
    short = {name.split()[0]: f"{VALENCE} {name} {own}.tsv" for name in ("show czekać", "export", "report")}
    homes = ROOT, check_out(data, RELEASE)
    for home in homes:
        process(f"cd {home} && {VALENCE} extract --examples=3 {novels} > {own}.tsv")
    races = [
        Race(name, "release 0.2.0", *(f"cd {home} && {job}" for home in homes), runs=3 if name in short else 1)
        for name, job in (jobs | short).items()
    ]
    return [*races, Race("the first run on the sample", "release 0.2.0", *(partial(run_first, home) for home in homes))]


def race_inputs(data):
    extract = f"{VALENCE} extract"
    races = [
        Race(
            "all three parts of speech",
            "verbs alone",
            f"{extract} --pos=verb,noun,adjective {data.novels}",
            f"{extract} {data.novels}",
        ),
        Race("20,000 text files", "their text in one file", *(f"{extract} {path}" for path in data.small_texts)),
        Race("100 treebanks of one sentence", "one file", *(f"{extract} {path}" for path in data.small_trees), runs=3),
    ]
    if not importlib.util.find_spec("en_core_web_sm"):
        print("--parser is skipped: spaCy's en_core_web_sm is not installed", file=sys.stderr)
        return races
    ours, theirs = (
        f"{extract} --parser=spacy:en_core_web_sm {data.english}",
        f"{RIVALS} spacy:en_core_web_sm {data.english}",
    )
    return [*races, Race("extract --parser, on English", "spaCy alone, on all cores", ours, theirs)]


def race_page(data):
    if not (shutil.which("chromium") and importlib.util.find_spec("playwright")):
        print("page is skipped: it needs Chromium and Playwright", file=sys.stderr)
        return []
    ours, released, listed = (data.folder / name for name in ("ours.html", "released.html", "listed.tsv"))
    for home, path in ((check_out(data, RELEASE), released), (ROOT, ours)):
        process(f"cd {home} && {VALENCE} extract --html={path} {data.novels} > {listed}")
    print(f"the page takes {ours.stat().st_size / 1e6:.1f} MB", file=sys.stderr)
    decided = table.read(listed, table.DICTIONARY).select("verb", "frame", decision=pl.lit("accept"))
    many, one = data.folder / "many.tsv", data.folder / "one.tsv"
    table.write(decided.tail(5000), many)
    table.write(decided.tail(1), one)
    opening = (partial(browser.time_opening, path) for path in (ours, released))
    typing = (partial(browser.time_typing, ours, path) for path in (many, one))
    return [
        Race("opening the novels' page at an entry", "release 0.2.0's page", *opening, runs=3),
        Race("typing 40 letters, with 5,000 decisions", "with one decision", *typing),
    ]


def race_clauses(data):
    """Ten times the clauses are the same ones under nine more sets of verbs, so that the answer stays the same."""
    saved, larger = data.folder / "clauses.parquet", data.folder / "tenfold.parquet"
    saving, page = (
        f"{VALENCE} extract {option} {data.novels}"
        for option in (f"--clauses={saved}", f"--html={data.folder}/page.html")
    )
    process(saving)
    print(f"the clauses take {saved.stat().st_size / 1e6:.0f} MB", file=sys.stderr)
    rows = pl.read_parquet(saved)
    copies = (rows.with_columns(verb=mark + pl.col("verb")) for mark in [*"012345678", ""])
    clause_tables.write(copies, rows.schema, larger)
    asking, importing = f"{VALENCE} concordance czekać", f"{PYTHON} -c 'import polars, numba'"
    return [
        Race("extract --clauses", "extract --html", saving, page),
        Race("a verb's concordance", "importing polars and numba", f"{asking} {saved}", importing, runs=SHORT),
        Race(
            "the same from ten times the clauses",
            "the novels alone",
            f"{asking} {larger}",
            f"{asking} {saved}",
            runs=SHORT,
        ),
    ]


def run_race(race, repeats):
    ours, theirs = [], []
    for _ in range(repeats * race.runs):
        for side, runs in ((race.ours, ours), (race.theirs, theirs)):
            runs.append(process(side) if isinstance(side, str) else side())
    ratio = statistics.median(b.seconds / a.seconds for a, b in zip(ours, theirs, strict=True))
    row = {
        "job": race.job,
        "against": race.against,
        "our seconds": f"{statistics.median(run.seconds for run in ours):.2f}",
        "its seconds": f"{statistics.median(run.seconds for run in theirs):.2f}",
        "times as fast": f"{ratio:.2f}",
        "peak MB": f"{max(run.megabytes for run in ours):.0f}" if ours[0].megabytes else "",
    }
    print(*row.values(), sep=" | ", file=sys.stderr)
    return row


def report(rows, path):
    """Print a table, and keep it for `make docs`."""
    table.write(rows, path)
    print(write_markdown(rows))


def watch_disk(folder):
    """The temporary file has no name, so it is measured by the room that the folder's whole disk loses."""
    before = shutil.disk_usage(folder).used
    return Peak(lambda: shutil.disk_usage(folder).used - before)


def measure_scaling(data):
    rows, saving = [], f"--clauses={data.folder}/scaled.parquet"
    for millions in MILLIONS:
        corpus = data.write_shuffled(millions)
        with watch_disk(data.folder) as disk:
            run = process(f"{VALENCE} extract --html={data.folder}/page.html {saving} --temp={data.folder} {corpus}")
        figures = [round(run.seconds), round(run.seconds / millions, 1), round(run.megabytes), round(disk.megabytes)]
        rows.append([f"{millions} million", *figures])
    columns = ["words", "seconds", "seconds per million", "peak MB", "MB on disk"]
    report(pl.DataFrame(rows, columns, orient="row"), data.folder / "scaling.tsv")


def measure_cluster(data):
    """The workers are on this machine, and their memory is measured apart from the client's."""
    import distributed

    rows = []
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(threads_per_worker=1, **local) as running:
        for millions in CLUSTER_MILLIONS:
            corpus, before = data.write_shuffled(millions), running.scheduler.n_tasks
            options = f"--examples=3 --scheduler={running.scheduler_address} --temp={data.folder}"
            with (
                Peak(lambda: max(find_memory(nanny.pid) for nanny in running.workers.values())) as worker,
                watch_disk(data.folder) as disk,
            ):
                run = process(f"{VALENCE} extract {options} {corpus}")
            figures = [run.seconds, running.scheduler.n_tasks - before, disk.megabytes, run.megabytes, worker.megabytes]
            rows.append([f"{millions} million", *map(round, figures)])
    columns = ["words", "seconds", "tasks", "MB on disk", "client's peak MB", "a worker's peak MB"]
    report(pl.DataFrame(rows, columns, orient="row"), data.folder / "cluster.tsv")


RACES = {
    "extract": race_extract,
    "parser": race_parser,
    "emselect": race_emselect,
    "kernel": race_kernel,
    "convergence": race_convergence,
    "conllu": race_conllu,
    "startup": race_startup,
    "clauses": race_clauses,
}
RACES_APART = {"release": race_release, "inputs": race_inputs, "page": race_page}
MEMORY_JOBS = {"scaling": measure_scaling, "cluster": measure_cluster}


def main():
    given = docopt(__doc__)
    data = inputs.Inputs(Path(given["DATA"]).absolute(), Path(given["FOLDER"]).absolute())
    process(f"{VALENCE} extract {next(data.novels.iterdir())}")  # compiles the kernels
    rows = []
    for job in given["JOB"] or [*RACES, *RACES_APART, "commands"]:
        if job in MEMORY_JOBS:
            MEMORY_JOBS[job](data)
        elif job == "commands":
            report(commands.measure(data), data.folder / "commands.tsv")
        elif job in RACES_APART:
            own = [run_race(race, int(given["--repeats"])) for race in RACES_APART[job](data)]
            if own:
                report(pl.DataFrame(own), data.folder / f"{job}.tsv")
        else:
            rows += [run_race(race, int(given["--repeats"])) for race in RACES[job](data)]
    if rows:  # only a run of every job replaces the table of the manual
        report(
            pl.DataFrame(rows), data.folder / ("speed.tsv" if set(RACES) <= set(given["JOB"] or RACES) else "some.tsv")
        )


if __name__ == "__main__":
    main()
