"""Run all the stages in one process: Polish text, or a treebank of any language -> dictionary.

Usage:
  valence extract [options] [FILE...]

Options:
  --method=METHOD  rank, or paper for the paper's AE-C+F [default: rank].
  --seed=N         Seed of the draw between tied parses, and of training [default: 0].
  -h --help        Show this text.
"""

import polars as pl

from valence_jit import options
from valence_jit import model as models
from valence_jit.errors import one_of
from valence_jit.model import Model
from valence_jit.stages import parse, rank, reduce
import valence_jit as vj


def extract(paths, *, method="rank", model=None, seed=0):
    one_of("--method", method, "rank", "paper")
    ae = vj.prelim(vj.emselect(vj.reduce(vj.parse(paths))))
    if method == "rank":
        return vj.rank(ae, model=model)
    return vj.combine(
        "union", [vj.filter_matrix(vj.filter_args(ae, model=model), model=model), vj.filter_frames(ae, model=model)]
    )


def main(argv):
    given = options.read(__doc__ + models.OPTIONS, argv)
    models.run(given, lambda model: extract(given["FILE"], method=given["--method"], model=model))
