"""Reduce readings to frames, as in the paper's appendix B: parses -> forests.

Usage:
  valence reduce [options] [FILE...]

Options:
  -h --help           Show this text.
"""

import logging
from collections import Counter
from collections.abc import Iterator
from typing import Any

import polars as pl

from valence_jit import frames, options, table
from valence_jit.errors import InputError
from valence_jit.frames import SUBJECT
from valence_jit.polish.words import WORDS

log = logging.getLogger(__name__)

OPTIONS = """
Reducing:
  --max-parses=N      Skip a clause with more reduced parses than this; 0 for no limit [default: 40].
  --no-subjects       Do not add the subjects that verb forms imply.
  --no-impersonal     Do not read `się` as an impersonal subject.
  --no-negation       Do not read the genitive of a negated verb as an accusative too.
  --no-adjuncts       Do not read noun phrases of time as adjuncts.
  --no-pronouns       Do not skip parses with the pronouns `to`, `co` and `nic`.
  --no-weights        Write no `weight` column, so that all of a clause's parses start equal, as in the paper.
  --max-words=N       Use only sentences of up to N words (the paper: 15).
  --max-per-verb=N    Use only the first N sentences of each verb (the paper: 5000).
  --min-verb-count=N  Use only verbs that have at least N clauses (the paper: 396).
"""
RULES = ("subjects", "impersonal", "negation", "adjuncts", "pronouns", "weights")

# For a verb with no subject in sight: the weights of a dropped subject and of none at all.
_SUBJECTS = {"third": (1.0, 0.5), "neuter": (0.25, 1.0), "predicative": (0.0, 1.0)}
_IMPERSONAL = 0.25  # the weight of reading `się` as the subject
_ARGUMENT = 0.1  # the weight of reading a phrase of time as an argument: spędzić noc
_TIME = rf"(np\((?:acc|gen|inst)\)):(?:{'|'.join(WORDS['lemmas']['time'].split())})( |$)"
_PRONOUN = r"(?:^| )np\(\w+\):(?:to|co|nic)(?: |$)"
_READING = ["form", "negated", "labels", "polish"]


def _frames(form: str, negated: bool, labels: str, polish: bool, rules: dict[str, bool]) -> Iterator[tuple[str, float]]:
    """The frames that one reading stands for, with their weights. Labels of time start with @."""
    found = [({label for label in labels.split() if label[0] != "@"} - {frames.EMPTY}, 1.0)]
    for label in (label[1:] for label in labels.split() if label[0] == "@"):
        found += [(frame | {label}, weight * _ARGUMENT) for frame, weight in found if label not in frame]
    if negated and polish and rules["negation"]:
        found += [(frame - {"np(gen)"} | {"np(acc)"}, w) for frame, w in found if "np(gen)" in frame and "np(acc)" not in frame]
    dropped, absent = _SUBJECTS.get(form, (1.0, 0.0)) if rules["subjects"] else (0.0, 1.0)
    for frame, weight in found:
        if SUBJECT in frame:
            yield frames.join(frame), weight
            continue
        yield frames.join(frame | {SUBJECT}), weight * dropped
        yield frames.join(frame), weight * absent
        if "sie" in frame and form in ("third", "neuter") and polish and rules["impersonal"]:
            yield frames.join(frame - {"sie"} | {SUBJECT}), weight * _IMPERSONAL


def reduced(parses: pl.DataFrame, rules: dict[str, bool], max_parses: int, max_words: int | None, counts: Counter[str]) -> pl.DataFrame:
    """The weighted forests of a batch of whole clauses. `counts` gains the clauses that are skipped."""
    weight, phrases = pl.col("weight"), pl.col("phrases")
    rows = parses.with_row_index("number").select(
        "clause",
        "verb",
        "form",
        "phrases",
        negated=pl.col("negated").cast(pl.String) == "1",
        weight=weight if "weight" in parses else pl.lit(1.0),
        polish=pl.col("language").fill_null("pl") == "pl" if "language" in parses else pl.lit(True),
        words=pl.col("words") if "words" in parses else pl.lit(0),
        number=pl.col("number").min().over("clause"),
    )

    def keep(table: pl.DataFrame, wanted: pl.Expr, why: str) -> pl.DataFrame:
        kept = table.filter(wanted)
        counts[why] += table["number"].n_unique() - kept["number"].n_unique()
        return kept

    if max_words is not None:
        rows = keep(rows, pl.col("words") <= max_words, "in long sentences")
    if rules["pronouns"]:  # where the best parse has a pronoun, those without it are only misreadings
        rows = rows.with_columns(pronoun=pl.col("polish") & phrases.str.contains(_PRONOUN))
        best = (weight * ~pl.col("pronoun")).max().over("number") == weight.max().over("number")
        rows = keep(rows, ~pl.col("pronoun") & best, "with to, co or nic")
    if rules["adjuncts"]:
        phrases = pl.when("polish").then(phrases.str.replace_all(f"(^| ){_TIME}", "$1@$2$3")).otherwise(phrases)
    rows = rows.with_columns(labels=phrases.str.replace_all(r":\S*", ""))
    meanings = pl.DataFrame(
        [(*key, *meant) for key in rows.select(_READING).unique().iter_rows() for meant in _frames(*key, rules) if meant[1]],
        {"form": pl.String, "negated": pl.Boolean, "labels": pl.String, "polish": pl.Boolean, "frame": pl.String, "share": pl.Float64},
        orient="row",
    )
    forests = (
        rows.join(meanings, on=_READING)
        .group_by("number", "verb", "frame")
        .agg(pl.first("clause"), weight=(weight * pl.col("share")).max())
        .sort("number", "frame", "verb")
        .with_columns((weight / weight.max().over("number")).fill_nan(1).round_sig_figs(2))
    )
    if max_parses:
        forests = keep(forests, pl.len().over("number") <= max_parses, f"with over {max_parses} parses")
    return forests.select("clause", "verb", "frame", *["weight"] * rules["weights"])


def selected(forests: pl.DataFrame, max_per_verb: int | None, min_verb_count: int, counts: Counter[str]) -> pl.DataFrame:
    """The paper's choice of a corpus. A forest that mixes verbs stays whole if any of them wants it."""
    if max_per_verb is not None or min_verb_count > 1:
        uses = forests.select("clause", "verb").unique(maintain_order=True)
        sentence = pl.col("clause").str.replace(r"^((?:\d+:)?s\d+)\.\d+$", "$1").rle_id().over("verb")
        wanted = uses.filter(pl.len().over("verb") >= min_verb_count, sentence < (uses.height if max_per_verb is None else max_per_verb))
        counts["of verbs too rare or too common"] += uses["clause"].n_unique() - wanted["clause"].n_unique()
        forests = forests.filter(pl.col("clause").is_in(wanted["clause"].implode()))
    skipped = ", ".join(f"{count:,} {why}" for why, count in counts.items() if count)
    log.info(f"{forests['clause'].n_unique():,} forests of {forests.height:,} parses" + (f"; clauses skipped: {skipped}" if skipped else ""))
    return forests


def reduce(
    parses: pl.DataFrame,
    *,
    max_parses: int = 40,
    subjects: bool = True,
    impersonal: bool = True,
    negation: bool = True,
    adjuncts: bool = True,
    pronouns: bool = True,
    weights: bool = True,
    max_words: int | None = None,
    max_per_verb: int | None = None,
    min_verb_count: int = 0,
) -> pl.DataFrame:
    """Each clause's distinct pairs of a verb and a frame."""
    parses = table.checked(parses, table.PARSES, ["weight", "words"])
    if max_words is not None and "words" not in parses:
        raise InputError("--max-words needs a `words` column, as `valence parse` writes")
    rules = dict(zip(RULES, (subjects, impersonal, negation, adjuncts, pronouns, weights), strict=True))
    counts: Counter[str] = Counter()
    return selected(reduced(parses, rules, max_parses, max_words, counts), max_per_verb, min_verb_count, counts)


def settings(given: options.Options) -> dict[str, Any]:
    limits = {name: options.number(given, "--" + name.replace("_", "-")) for name in ("max_parses", "max_words", "max_per_verb", "min_verb_count")}
    return {rule: not given[f"--no-{rule}"] for rule in RULES} | {name: n for name, n in limits.items() if n is not None}


def main(argv: list[str]) -> None:
    given = options.read(__doc__ + OPTIONS, argv)
    table.write(reduce(**settings(given), parses=table.read(given["FILE"], table.PARSES, ["weight", "words"], "clause")))
