"""Give each frame sentences from the corpus and its commonest head lemmas: dictionary -> dictionary with evidence.

Usage:
  valence examples --selections=FILE... [options] [FILE...]

Options:
  --selections=FILE  The output of `parse --evidence | reduce | emselect`. Repeat the option for several.
  --most=N           Sentences for each frame [default: 3].
"""

import logging

import polars as pl

from valence_jit import options
from valence_jit.entries import entry as entries
from valence_jit.errors import InputError, UsageError
from valence_jit.forests.phrases import parted
from valence_jit.tables import table

log = logging.getLogger(__name__)

HEADS = 5  # lemmas for each argument
MOST = 100
IDEAL = 45  # characters in an example
_FRAME = ["verb", "frame"]


def _heads(selections: pl.DataFrame) -> pl.DataFrame:
    """`np(acc): wino, herbata; np(dat): gość`. Pronouns stay: that a slot is mostly `on` says that it takes people."""
    phrases = (
        selections.select(*_FRAME, phrase=parted(selections["heads"]))
        .explode("phrase")
        .group_by(*_FRAME, "phrase")
        .len()
    )
    parts = pl.col("phrase").str.splitn(":", 2).struct.rename_fields(["argument", "lemma"])
    return (
        phrases.with_columns(parts)
        .unnest("phrase")
        .filter(pl.col("frame").str.split(",").list.contains(pl.col("argument")), pl.col("lemma") != "")
        .filter(~pl.col("argument").is_in(["sie", "ZE", "BY", "PZ"]))
        .sort("argument", "len", "lemma", descending=[False, True, False])
        .group_by(*_FRAME, "argument", maintain_order=True)
        .agg(pl.col("lemma").head(HEADS).str.join(", "))
        .group_by(_FRAME)
        .agg(heads=(pl.col("argument") + ": " + pl.col("lemma")).str.join("; "))
        .with_columns(table.inert(pl.col("heads")))
    )


def _best(selections: pl.DataFrame, most: int) -> pl.DataFrame:
    """Short sentences whose parse is sure come first. One that repeats an earlier one's heads or source falls back."""
    cost, turn = pl.col("cost"), pl.int_range(pl.len())
    length = (pl.col("sentence").str.len_chars() / IDEAL).log(2).abs()
    shown = (
        pl.col("heads").str.count_matches(":", literal=True) - pl.col("frame").str.count_matches(",", literal=True) - 1
    )
    rows = selections.with_columns(
        cost=length + 6 * (1 - pl.col("prob")) - 0.3 * (pl.col("prob") == 1) + 0.3 * shown.abs()
    )
    rows = rows.sort("cost", maintain_order=True).filter(turn.over(_FRAME) < 10 * most)
    rows = rows.unique([*_FRAME, "sentence"], keep="first", maintain_order=True)
    rows = rows.with_columns(cost + turn.over(*_FRAME, "heads") + 0.2 * turn.over(*_FRAME, "source"))
    return rows.sort("cost", maintain_order=True).with_columns(turn=turn.over(_FRAME))


def check_most(most: int) -> None:
    if not 0 <= most <= MOST:
        raise UsageError(f"a frame can have from 0 to {MOST} examples")


def examples(dictionary: pl.DataFrame, selections: pl.DataFrame, *, most: int = 3) -> pl.DataFrame:
    """The dictionary with `heads` and, for each N up to `most`, `sentence_N`, `word_N`, `source_N` and `line_N`."""
    check_most(most)
    if not {"heads", *table.EVIDENCE} <= set(selections.columns):
        raise InputError("the selections hold no sentences; make them with `parse --evidence | reduce | emselect`")
    result = entries.checked(dictionary).drop(pl.selectors.matches(entries.EVIDENCE_COLUMNS))
    selections = table.checked(selections, table.SELECTIONS, ["prob"]).join(
        result, on=_FRAME, how="semi", maintain_order="left"
    )
    selections = selections.select(*_FRAME, "prob", pl.col("heads", *table.EVIDENCE).cast(pl.String).fill_null(""))
    best = _best(selections.filter(pl.col("sentence") != ""), most)
    texts = table.inert(pl.col("sentence", "word", "source")), pl.col("line").cast(pl.Int64, strict=False)
    columns = [
        best.filter(turn=turn).select(*_FRAME, *(text.name.suffix(f"_{turn + 1}") for text in texts))
        for turn in range(most)
    ]
    for more in (_heads(selections), *columns):
        result = result.join(more, on=_FRAME, how="left", maintain_order="left")
    log.info(f"{best.filter(turn=0).height:,} of {result.height:,} frames have examples")
    return entries.put_basis_last(result)


def main(given: options.Options) -> None:
    most, dictionary = options.number(given, "--most"), entries.read(given["FILE"])
    table.write(
        examples(dictionary, table.read(given["--selections"], table.SELECTIONS, ["prob"], "clause"), most=most)
    )
