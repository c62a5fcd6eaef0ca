"""The phrases that fill the slots of some verbs' clauses. The verb with `sie` has slots of its own."""

from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.forests import phrases as phrase_cells
from valence_jit.languages import polish
from valence_jit.languages.language import Language
from valence_jit.parsers.polish import head_classes
from valence_jit.tables import frames, numbering, signs

HEADLESS = ("sie", "ZE", "BY", "PZ")
GOVERNED = 0.3  # of a lemma's clauses; a slot that is filled so often is an argument, whatever its heads
PRIOR_CLAUSES = 10  # without the slot, added to each lemma's own
LEMMA = ["verb", "is_reflexive"]
SLOT = [*LEMMA, "argument"]


class Fillers(NamedTuple):
    uses: pl.DataFrame  # for each phrase: its `clause`, `slot` and `phrase` by number, `is_adjunct` and `is_sure`
    slots: pl.DataFrame  # SLOT
    phrases: pl.DataFrame  # `head class`

    def count_heads(self, wanted: pl.Expr) -> pl.DataFrame:
        """SLOT, `head class count` of the uses that are wanted."""
        counted = self.uses.filter(wanted).group_by("slot", "phrase").len("count")
        named = pl.concat([self.slots[counted["slot"]], self.phrases[counted["phrase"]]], how="horizontal")
        return named.hstack(counted.cast({"count": pl.Int64}))


def _describe_phrases(phrases: pl.Series, language: Language) -> pl.DataFrame:
    parts = phrases.str.splitn(":", 2).struct.rename_fields(["argument", "head"]).struct.unnest().fill_null("")
    if language is not polish.LANGUAGE:
        return parts.with_columns(pl.lit(None, pl.String).alias("class"), is_adjunct=False)
    return head_classes.describe(parts).with_columns(is_adjunct=head_classes.is_adjunct())


def find(clauses: pl.DataFrame, language: Language) -> Fillers:
    """From `verb frame heads confidence`. Only a phrase that is an argument of its clause's frame fills a slot."""
    listed = phrase_cells.split(clauses["heads"])
    phrases = _describe_phrases(listed.words, language)
    argument, arguments = numbering.codes(phrases["argument"])
    frame, names = numbering.codes(clauses["frame"])
    members = frames.by_argument(names.to_frame().with_row_index("number"))
    members = members.join(arguments.to_frame().with_row_index("code"), on="argument")
    known = members.filter(~pl.col("argument").is_in(HEADLESS)).select(
        pl.col("number").cast(pl.Int64) * len(arguments) + pl.col("code")
    )
    clause, phrase = np.repeat(np.arange(clauses.height), listed.sizes), listed.numbers
    is_argument = (
        pl.Series(frame[clause] * len(arguments) + argument[phrase]).is_in(known.to_series().implode()).to_numpy()
    )
    is_argument = is_argument & (phrases["head"] != "").to_numpy()[phrase]
    clause, phrase = clause[is_argument], phrase[is_argument]

    is_reflexive = names.to_frame().select(is_reflexive=frames.IS_REFLEXIVE)[frame]
    lemma, lemmas = numbering.distinct_rows(clauses.select("verb").hstack(is_reflexive))
    slot, (owners, labels) = numbering.combinations(
        [lemma[clause], argument[phrase]], [lemmas.height + 1, len(arguments) + 1]
    )
    sizes = np.bincount(slot)
    is_governed = sizes >= GOVERNED * (np.bincount(lemma)[owners] + PRIOR_CLAUSES)
    confidence = clauses["confidence"].to_numpy()[clause]
    least = np.minimum(np.bincount(slot, confidence) / sizes, signs.SURE).round(6) - 1e-5  # some are sure in any slot
    uses = {"clause": clause, "slot": slot, "phrase": phrase, "is_sure": confidence >= least[slot]}
    uses["is_adjunct"] = phrases["is_adjunct"].to_numpy()[phrase] & ~is_governed[slot]
    return Fillers(pl.DataFrame(uses), lemmas[owners].with_columns(arguments[labels]), phrases.select("head", "class"))
