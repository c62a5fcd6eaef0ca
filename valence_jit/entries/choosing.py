"""The sentences that prove each frame best."""

import polars as pl

from valence_jit.entries.collocates import IS_REFLEXIVE
from valence_jit.tables import formulas, frames, numbering, signs, spans, table

COLUMNS = ("sentence", "word", "source", "line", "marks", "work")  # of an example
IDEAL = 28  # characters in an example
# What counts against a sentence. One that is twice as long as the ideal costs 1. The ratios follow regressions on
# which of two clauses with the same picked frame has it in its tree, in LFG and Składnica.
DOUBT = 18  # times the chance that its reading is wrong
DOUBT_DIGITS = 3  # for each tenfold rise in that chance, from one in a thousand
UNSURE = 1.8  # for each argument whose form does not show it
UNSURE_PRONOUN = 0.7  # the same for a pronoun
STRAY = 4  # for each phrase of the parser's best reading that is not in the frame
HIDDEN = 0.4  # for each argument that is not in sight, such as a dropped subject
SURPLUS = 9  # for each phrase that is in sight and has no slot in the frame: Czekał (godzinę) na list
IMPERSONAL = 30  # for a się that stands for the subject: Tu się pracuje looks like an example of another verb
SAME_HEADS = 2  # for each better sentence with the same words
SAME_SOURCE = 0.4  # and from the same source
CANDIDATES = 10  # for each example that is wanted

_FRAME = list(table.DICTIONARY)
_cost, _turn = pl.col("cost"), pl.int_range(pl.len())


def _list_arguments(cells: pl.Series, kinds: str) -> pl.Series:
    """In each cell of signs, the arguments that have a sign of one of these kinds."""
    found = cells.str.extract_all(rf"\b({kinds}):\S+")
    return found.list.eval(pl.element().str.replace(r"^\w+:", ""))


def _judge_phrases(selections: pl.DataFrame) -> pl.Series:
    """The cost of what the parser's signs say against each clause's frame."""
    pair, pairs = numbering.distinct_rows(selections.select("frame", signs.COLUMN))
    frame, named = numbering.codes(pairs["frame"])
    cell, cells = numbering.codes(pairs[signs.COLUMN])
    arguments = named.str.split(",").list.set_difference([frames.SUBJECT, frames.EMPTY, "sie"]).gather(frame)
    unsure = arguments.list.set_difference(_list_arguments(cells, "sure|core|governed").gather(cell))
    unsure_nouns = unsure.list.set_difference(_list_arguments(cells, "pronoun").gather(cell))
    best = _list_arguments(cells, "sure|pronoun|rare|free|loose|tight|fixed").list.set_difference([frames.SUBJECT])
    cost = UNSURE_PRONOUN * unsure.list.len() + (UNSURE - UNSURE_PRONOUN) * unsure_nouns.list.len()
    cost += STRAY * best.gather(cell).list.set_difference(arguments).list.len()
    return cost.gather(pair)


def _judge_sight() -> pl.Expr:
    """The cost of the difference between the phrases that a reader sees and the arguments of the frame."""
    heads = pl.col("heads")
    lacks_subject = frames.has(frames.SUBJECT) & ~heads.str.contains(f"{frames.SUBJECT}:", literal=True)
    surplus = heads.str.count_matches(":", literal=True).cast(pl.Int64) + lacks_subject - frames.length()
    return HIDDEN * (lacks_subject + (-surplus).clip(0)) + SURPLUS * surplus.clip(0)


def describe(selections: pl.DataFrame) -> pl.DataFrame:
    """Each clause without its texts: `row verb frame heads`, its `cost` as an example, and hashes to tell it by."""
    sentence, prob = pl.col("sentence"), pl.col("prob")
    cost = (sentence.str.len_chars() / IDEAL).log(2).abs() + DOUBT * (1 - prob) + _judge_phrases(selections)
    cost += DOUBT_DIGITS * (1.001 - prob.clip(0, 1)).log(10) + _judge_sight()
    is_impersonal = pl.col("heads").str.contains("(^| )sie:") & ~IS_REFLEXIVE
    cost += IMPERSONAL * is_impersonal
    hashes = pl.col("sentence", "source", "document").hash()
    return selections.select("row", *_FRAME, "heads", hashes, cost=pl.when(sentence != "").then(cost.round(6)))


def choose(clauses: pl.DataFrame, most: int) -> pl.DataFrame:
    """The `row` of each frame's best clauses, numbered by `turn`. Of equal ones the earlier is taken."""
    rows = clauses.filter(_cost.rank("ordinal").over(_FRAME) <= CANDIDATES * most).sort("cost", maintain_order=True)
    rows = rows.unique([*_FRAME, "sentence"], keep="first", maintain_order=True)
    rows = rows.with_columns(
        _cost + SAME_HEADS * _turn.over(*_FRAME, "heads") + SAME_SOURCE * _turn.over(*_FRAME, "source")
    )
    rows = rows.sort("cost", maintain_order=True).with_columns(turn=_turn.over(_FRAME))
    return rows.filter(pl.col("turn") < most).select(*_FRAME, "turn", "row")


def quote(rows: pl.DataFrame) -> pl.DataFrame:
    """Chosen clauses with their evidence, as examples with `marks`."""
    texts = rows.select("spans", formulas.unguard_text(pl.col("sentence", "word")), "frame").iter_rows()
    marks = [
        spans.write_marks(spans.list_marks(cell, sentence, word, frame.split(",")))
        for cell, sentence, word, frame in texts
    ]
    cited = formulas.inert(pl.col("sentence", "word", "source", "work")), pl.col("line").cast(pl.Int64, strict=False)
    return rows.select(*_FRAME, "turn", *cited, marks=pl.Series(marks, dtype=pl.String))


def attach(dictionary: pl.DataFrame, chosen: pl.DataFrame, most: int) -> pl.DataFrame:
    """Add the columns of each example: `sentence_1` and so on."""
    chosen = chosen.with_columns(pl.col("work", "marks").replace("", None))
    for turn in range(most):
        own = chosen.filter(turn=turn).select(*_FRAME, pl.col(COLUMNS).name.suffix(f"_{turn + 1}"))
        dictionary = dictionary.join(own, on=_FRAME, how="left", maintain_order="left")
    return dictionary
