"""The kinds of place that verbs get, and the arguments of nouns and adjectives, against Walenty's test lemmas.

Usage:
  beyond [--walenty=FILE] [--nominals=FILE] DICTIONARY COUNTS

Options:
  --walenty=FILE   A text release of the verbs, against which the DICTIONARY's places are scored.
  --nominals=FILE  The test lemmas as `lexicon --pos` writes them, against which its nouns and adjectives are scored.
"""

import sys

import polars as pl

from valence_jit import cli, options
from valence_jit.disk import files
from valence_jit.filters.scores import f_score, rate
from valence_jit.lab.training import fit_places
from valence_jit.stages.export import export
from valence_jit.stages.lexicon import keep_part
from valence_jit.tables import frames, governors, table

COMMON = 30  # clauses of a lemma that is judged
_COMPOUND = "_"  # such prepositions are left out: Walenty gives nearly all of them to any noun that takes o


def score(name: str, found: pl.DataFrame, gold: pl.DataFrame) -> dict[str, object]:
    """Both have `verb` and one more column, which is null in a row that only lists a lemma."""
    ours, theirs = (rows.drop_nulls().unique() for rows in (found.join(gold, on="verb", how="semi"), gold))
    shared = ours.join(theirs, on=ours.columns, how="semi").height
    rates = {"precision": rate(shared, ours.height), "recall": rate(shared, theirs.height)}
    return (
        {"what": name, "lemmas": gold["verb"].n_unique()} | rates | {"f1": f_score(shared, ours.height, theirs.height)}
    )


def _list_arguments(rows: pl.DataFrame, pos: str) -> pl.DataFrame:
    rows = governors.keep(rows, [pos]).select(table.DICTIONARY)
    listed = frames.by_argument(rows).select("verb", "argument").filter(~pl.col("argument").str.contains(_COMPOUND))
    return pl.concat([listed, rows.select("verb")], how="diagonal")


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    common = table.read_dictionary(given["COUNTS"]).filter(pl.sum("count").over("verb") >= COMMON)
    rows = []
    if given["--walenty"]:
        gold = keep_part(fit_places.list_kinds(files.read_text(given["--walenty"])), "test")
        found = fit_places.list_kinds(export(given["DICTIONARY"], to="walenty"))
        rows.append(score("places of verbs", found, gold.join(common, on="verb", how="semi")))
    if given["--nominals"]:
        gold = table.read_dictionary(given["--nominals"]).join(common, on="verb", how="semi")
        found = table.read_dictionary(given["DICTIONARY"])
        for pos in (governors.NOUN, governors.ADJECTIVE):
            rows.append(score(f"arguments of {pos}s", _list_arguments(found, pos), _list_arguments(gold, pos)))
    table.write(pl.DataFrame(rows))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("beyond", main))
