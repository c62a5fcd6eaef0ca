"""The sentences that prove each frame best: those that are surely read rightly, and are easy to read."""

import os
import re

import numpy as np
import polars as pl

from valence_jit.entries.entry import EXAMPLE_COLUMNS
from valence_jit.lexicons.expansion import OBLIGATORY
from valence_jit.tables import formulas, frames, numbering, signs, spans, table
from valence_jit.tables.frames import IS_REFLEXIVE

PASSIVE = "passive"  # in `example_frame`
IDEAL = 32  # characters in an example
LEAST_RISK = 0.02  # of a wrong reading, however high the confidence
BEST = 3  # examples of a frame that are chosen for being good; any further ones are a fair sample
CANDIDATES = 30  # among which they are chosen
LONGEST_PASSIVE = 150  # characters of a sentence that is sure to be quoted whole

_FRAME = list(table.DICTIONARY)
_PARTICIPLE = re.compile(r"\w+[nt](?:[yaeią]|ego|ej|emu|[ye]mi?|ych)\b")
_cost, _turn = pl.col("cost"), pl.int_range(pl.len())


def _measure_length() -> pl.Expr:
    """In bits: a sentence that is twice or half as long as the ideal costs 1."""
    return (pl.col("sentence").str.len_chars() / IDEAL).log(2).abs()


def _has_surplus() -> pl.Expr:
    """A reader would see a phrase that the frame has no slot for: Czekał (godzinę) na list. Tu (się) pracuje."""
    heads = pl.col("heads")
    lacks_subject = frames.has(frames.SUBJECT) & ~heads.str.contains(f"{frames.SUBJECT}:", literal=True)
    is_impersonal = heads.str.contains("sie:", literal=True) & ~IS_REFLEXIVE
    return is_impersonal | (heads.str.count_matches(":", literal=True) + lacks_subject > frames.length())


def describe(selections: pl.DataFrame) -> pl.DataFrame:
    """Each clause without its texts, with hashes to tell it by, and its `cost` as an example.

    Twice the risk of a wrong reading costs a bit, as twice the length does. Confidence is about the complements alone,
    so EM's `prob` speaks for the subject and the adverbs.
    """
    risk = 1 - pl.min_horizontal("confidence", "prob").clip(0, 1)
    cost = pl.when(pl.col("sentence") != "").then(((risk + LEAST_RISK).log(2) + _measure_length()).round(6))
    hashes = pl.col("sentence", "source", "document").hash()
    return selections.select(
        "row", *_FRAME, "word", "heads", "confidence", hashes, cost=cost, is_misleading=_has_surplus(), is_passive=False
    )


def describe_passives(selections: pl.DataFrame) -> pl.DataFrame:
    """The same for the passive participles that the clauses' signs name. Each shows a frame with an object."""
    rows = selections.filter(pl.col(signs.COLUMN).str.contains("passive", literal=True))
    rows = rows.filter(pl.col("sentence").str.len_chars().is_between(1, LONGEST_PASSIVE))
    found = pl.col(signs.COLUMN).str.extract_all(r"\bpassive(>\S+)?:\S+")
    rows = (
        rows.select("row", pl.col("sentence").hash(), cost=_measure_length().round(6), sign=found)
        .explode("sign")
        .drop_nulls()
    )
    parts = pl.col("sign").str.extract_groups(r"^passive>?(.*):(.*)$").struct
    rows = rows.with_columns(
        verb=parts[1], frame=f"{frames.SUBJECT},np(acc)," + parts[0], is_passive=True, is_misleading=False
    )
    return frames.rewrite(rows.drop("sign"), list)


def _sort(clauses: pl.DataFrame) -> pl.DataFrame:
    """Of equal ones the earlier comes first."""
    return clauses.sort("is_misleading", "cost", maintain_order=True)


def _choose_best(clauses: pl.DataFrame, most: int) -> pl.DataFrame:
    """Other words, and then other sources, come first."""
    rows = _sort(clauses).filter(_turn.over("group") < CANDIDATES)
    rows = rows.unique(["group", "sentence"], keep="first", maintain_order=True)
    repeats = (_turn.over("group", "heads") + 1) ** 2 * (_turn.over("group", "source") + 1).sqrt()
    return _sort(rows.with_columns(_cost + repeats.log(2))).filter(_turn.over("group") < most)


def choose(clauses: pl.DataFrame, most: int) -> pl.DataFrame:
    """The `row` of each frame's examples, numbered by `turn`. The order of their sentences' hashes is as if drawn."""
    group, names = numbering.distinct_rows(clauses.select(_FRAME))
    clauses = clauses.select("row", "sentence", "source", pl.col("heads").hash(), "cost", "is_misleading", group=group)
    rows = _choose_best(clauses, min(most, BEST))
    if most > BEST:
        rows = pl.concat([rows, clauses.sort("sentence", maintain_order=True)])
        rows = rows.unique(["group", "sentence"], keep="first", maintain_order=True)
    rows = rows.with_columns(turn=_turn.over("group")).filter(pl.col("turn") < most)
    return names[rows["group"]].hstack(rows.select("turn", "row", example_frame=pl.lit(None, pl.String)))


def _is_inside(short: pl.Series, long: pl.Series) -> np.ndarray:
    """For pairs of frames, whether the second is the first with some optional arguments more."""
    (inner, inners), (outer, outers) = numbering.codes(short), numbering.codes(long)
    arguments = OBLIGATORY.union(*map(frames.split, inners))
    has, others_have = (
        names.to_frame("frame").select(frames.has(name).alias(name) for name in sorted(arguments)).to_numpy()
        for names in (inners, outers)
    )
    is_core = np.isin(sorted(arguments), list(OBLIGATORY))
    lacking = has.astype(np.float32) @ ~others_have.T + (~has & is_core).astype(np.float32) @ others_have.T
    return lacking[inner, outer] == 0


def borrow(clauses: pl.DataFrame, unseen: pl.DataFrame) -> pl.DataFrame:
    """For each of some frames with no clause of their own, the best of a longer frame, or else a passive."""
    shown = _sort(clauses.join(unseen, on="verb", how="semi", maintain_order="left"))
    shown = shown.unique([*_FRAME, "is_passive"], keep="first").rename({"frame": "example_frame"})
    rows = unseen.join(shown.select("verb", "example_frame", "row", "cost", "is_passive", "is_misleading"), on="verb")
    if rows.height:
        rows = rows.filter(_is_inside(rows["frame"], rows["example_frame"]))
    length = pl.col("example_frame").str.count_matches(",", literal=True)
    rows = rows.sort("is_passive", "is_misleading", _cost + length, "row", "example_frame").unique(_FRAME, keep="first")
    shown_frame = pl.when("is_passive").then(pl.lit(PASSIVE)).otherwise("example_frame")
    return rows.select(*_FRAME, turn=pl.lit(0, pl.Int64), row="row", example_frame=shown_frame)


def _find_participle(sentence: str, verb: str) -> re.Match[str] | None:
    """The word that has a participle's ending, and starts most like the verb."""
    shared = {
        word: len(os.path.commonprefix([word[0].lower().removeprefix("nie"), verb]))
        for word in _PARTICIPLE.finditer(sentence)
    }
    return max((word for word in shared if shared[word] >= 2), key=shared.__getitem__, default=None)


def quote(rows: pl.DataFrame) -> pl.DataFrame:
    """Chosen clauses with their evidence, as examples with `marks`."""
    texts = rows.select(
        "spans", formulas.unguard_text(pl.col("sentence", "word")), frame=pl.coalesce("example_frame", "frame")
    )
    words, marks = texts["word"].clone(), spans.make_marks(texts)
    if len(passives := (texts["frame"] == PASSIVE).arg_true()):
        found = list(map(_find_participle, texts["sentence"][passives], rows["verb"][passives]))
        words.scatter(passives, pl.Series([word and word[0] for word in found], dtype=pl.String))
        own = [word and f"{word.start()}:{word.end()}:{spans.VERB}" for word in found]
        marks.scatter(passives, pl.Series(own, dtype=pl.String))
    rows = rows.with_columns(word=words, marks=marks).drop_nulls("word")
    cited = formulas.inert(pl.col("sentence", "word", "source", "work")), pl.col("line").cast(pl.Int64, strict=False)
    return rows.select(*_FRAME, "turn", "example_frame", *cited, "marks").with_columns(
        pl.col("work", "marks").replace("", None)
    )


def name_speech() -> pl.Expr:
    """The frame under which the direct speech of a row's lemma is quoted."""
    return pl.when(IS_REFLEXIVE).then(pl.lit(f"{frames.SPEECH},sie")).otherwise(pl.lit(frames.SPEECH)).alias("frame")


def attach(dictionary: pl.DataFrame, quoted: pl.DataFrame, most: int) -> pl.DataFrame:
    """Add the columns of each example: `sentence_1` and so on, and `sentence_speech`."""

    def look_up(keys: pl.DataFrame, turns: int) -> list[pl.DataFrame]:
        """For each turn, the example of each key."""
        listed = quoted.with_row_index("place").filter(pl.col("turn") < turns).select(*_FRAME, "turn", "place")
        found = keys.with_row_index("key").join(listed, on=_FRAME)
        places = np.full((turns, keys.height), -1)
        places[found["turn"].to_numpy(), found["key"].to_numpy()] = found["place"].to_numpy()
        return [padded[own] for own in places]

    padded = pl.concat([quoted, quoted.clear(1)], rechunk=True).select("example_frame", *EXAMPLE_COLUMNS)
    turns = look_up(dictionary.select(_FRAME), most)
    added = [rows.select("example_frame") for rows in turns[:1]]
    added += [rows.select(pl.col(EXAMPLE_COLUMNS).name.suffix(f"_{number}")) for number, rows in enumerate(turns, 1)]
    if most and "speech" in dictionary:
        keys = dictionary.select("verb", pl.when(pl.col("speech").is_not_null()).then(name_speech()))
        added.append(look_up(keys, 1)[0].select(pl.col(EXAMPLE_COLUMNS).name.suffix("_speech")))
    return pl.concat([dictionary, *added], how="horizontal")
