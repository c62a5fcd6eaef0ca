"""The relations of spaCy's German models, which are TIGER's, in the terms of UD.

TIGER hangs a noun on its preposition, a verb on its auxiliary and a conjunct on its conjunction. UD does the reverse.
"""

import re

import numpy as np
import polars as pl

from valence_jit.tables.trees import Column

RENAMED = {
    "ROOT": "root",
    "sb": "nsubj",
    "sbp": "obl:agent",
    "ep": "expl",
    "ph": "expl",
    "oa": "obj",
    "oa2": "obj",
    "da": "iobj",
    "og": "obl:arg",
    "op": "obl:arg",
    "cvc": "obl:arg",
    "oc": "ccomp",
    "pd": "xcomp",
    "svp": "compound:prt",
    "cp": "mark",
    "pm": "mark",
    "cm": "mark",
    "cc": "obl:cmp",
    "rc": "acl:relcl",
    "re": "acl",
    "ag": "nmod:poss",
    "pg": "nmod:poss",
    "mnr": "nmod",
    "nk": "det",
    "mo": "advmod",
    "ng": "advmod",
    "ams": "advmod",
    "cd": "cc",
    "ju": "cc",
    "cj": "conj",
    "app": "appos",
    "par": "parataxis",
    "rs": "parataxis",
    "vo": "vocative",
    "dm": "discourse",
} | dict.fromkeys(["ac", "adc", "avc", "nmc", "pnc", "uc", "sp"], "dep")
MOST_AUXILIARIES = 3  # soll gelesen worden sein


class _Trees:
    """The columns that change. A blank word comes last, so the head -1 means no word."""

    def __init__(self, rows: pl.DataFrame) -> None:
        rows = pl.concat([rows, rows.clear(1)])
        self.head = rows["head"].fill_null(-1).to_numpy().copy()
        self.relation, self.pos, self.tag = (Column.of(rows[name]) for name in ("relation", "pos", "tag"))

    def has(self, wanted: np.ndarray) -> np.ndarray:
        found = np.zeros(len(wanted), bool)
        found[self.head[wanted]] = True
        found[-1] = False
        return found

    def rename(self, wanted: np.ndarray, name: str) -> None:
        self.relation = self.relation.put(wanted, name)

    def raise_words(self, wanted: np.ndarray) -> np.ndarray:
        """Each word takes its head's place, relation and other dependents. Returns which words are lowered."""
        heir = np.full(len(wanted), -1)
        words = np.flatnonzero(wanted & ~wanted[self.head])[::-1]
        heir[self.head[words]] = words
        lowered = np.flatnonzero(heir[:-1] >= 0)
        raised, heir[-1] = heir[lowered], -1
        self.head = np.where(heir[self.head] >= 0, heir[self.head], self.head)
        self.head[raised], self.head[lowered] = self.head[lowered], raised
        self.relation.codes[raised] = self.relation.codes[lowered]
        return heir >= 0


def _lower_prepositions(t: _Trees) -> None:
    """Wartet auf den Bus."""
    is_noun = t.relation("nk") & t.pos("ADP")[t.head] & ~t.tag("ART", "ADJA")
    t.rename(t.raise_words(is_noun), "case")
    t.rename(t.has(t.relation("case")) & t.relation("mo", "pd"), "obl")


def _lower_auxiliaries(t: _Trees, is_werden: np.ndarray) -> None:
    """Hat gelesen, will lesen; and the passives, wurde gelesen, ist gelesen. The zu of hat zu lesen makes two verbs."""
    is_auxiliary = t.tag.where(lambda tag: tag.startswith(("VA", "VM")))
    is_verb = t.tag.where(lambda tag: re.fullmatch("V.(PP|INF)", tag)) & ~t.has(t.relation("pm", "cp"))
    is_passive = is_werden & t.has(t.relation("oc") & t.tag("VVPP"))
    is_state = t.relation("pd") & t.tag("VVPP") & is_auxiliary[t.head]
    is_passive |= t.has(is_state)
    t.rename(is_state, "oc")
    for _ in range(MOST_AUXILIARIES):
        t.rename(t.raise_words(t.relation("oc") & is_verb & is_auxiliary[t.head]), "aux")
    t.rename(t.relation("aux") & is_passive, "aux:pass")


def _lower_conjunctions(t: _Trees) -> None:
    """Lesen und schreiben."""
    t.rename(is_lowered := t.raise_words(t.relation("cj") & t.relation("cd")[t.head]), "cc")
    t.rename(t.has(is_lowered) & t.relation("cd"), "conj")


def _rename_clauses(t: _Trees) -> None:
    is_verb = t.tag.where(lambda tag: tag.startswith("V"))
    is_finite = t.tag.where(lambda tag: tag.endswith(("FIN", "IMP")))
    has_tense = is_finite | t.has(t.relation("aux", "aux:pass") & is_finite)
    t.rename(t.relation("oc") & t.pos("NOUN")[t.head], "acl")  # der Versuch zu fliehen
    t.rename(t.relation("oc") & ~has_tense, "xcomp")  # versucht zu fliehen
    t.rename(t.relation("sb") & is_verb, "csubj")  # dass sie kommt, freut mich
    t.rename(t.relation("mo") & is_verb, "advcl")  # bleibt, weil es regnet


def translate(rows: pl.DataFrame) -> pl.DataFrame:
    """`head` is a row, or -1."""
    t = _Trees(rows)
    _lower_prepositions(t)
    _lower_auxiliaries(t, np.append(rows["lemma"].eq_missing("werden").to_numpy(), False))
    _lower_conjunctions(t)
    _rename_clauses(t)
    t.rename(t.relation("oa") & t.tag("PRF"), "expl:pv")  # freut sich
    t.rename(t.relation("nk") & t.pos("ADJ", "VERB"), "amod")

    # Wartet darauf, dass: the adverb is a preposition whose noun is missing, and the clause is no phrase of the verb.
    is_preposition = t.relation("op") & t.tag("PROAV", "PAV")
    is_below = is_preposition[t.head]
    t.head = np.where(is_below, t.head[t.head], t.head)
    t.rename(is_below & ~t.relation("punct"), "advcl")

    words, lemma = np.arange(rows.height), pl.col("lemma")
    preposition = pl.col("form").str.to_lowercase().str.replace("^(dar?|wor?|hier)", "")
    return rows.with_columns(
        head=t.head[:-1],
        lemma=pl.when(pl.Series(is_preposition[:-1])).then(preposition).otherwise(lemma),
        pos=t.pos.put(is_preposition, "ADP").at(words),
        features=pl.when(pl.col("relation") == "ng").then(pl.lit("Polarity=Neg")).otherwise("features"),
        relation=t.relation.map(lambda name: RENAMED.get(name, name)).at(words),
    )
