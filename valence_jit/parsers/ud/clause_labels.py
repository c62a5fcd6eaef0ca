"""The labels of complement clauses in trees: ZE and inf in Polish, cp(that) and part in English."""

import numpy as np
import polars as pl

from valence_jit.languages.language import Language
from valence_jit.parsers.ud import mending
from valence_jit.tables.trees import Words, either

_QUOTES = ('"', "''", "``", "'", "“", "”", ":", ",")  # they set direct speech off

_marker = pl.col("marker")
_asks = pl.col("asks") & ~pl.col("open")


def _find_question_marks(w: Words) -> np.ndarray:
    """Spurði hvar hann væri: an adverb that is called a marker is a question word."""
    return w.relation("mark") & w.pos("ADV")


def _find_markers(w: Words, language: Language) -> np.ndarray:
    """Each word's marker, or -1. Where the language lists its complementisers, no other counts: że, but not bo."""
    is_marker = w.relation("mark") & ~_find_question_marks(w)
    if not language.complementisers:
        return w.child(is_marker)
    is_complementiser = w.with_lemma(is_marker, *language.complementisers) & ~w.has(w.relation("fixed"))  # jako że
    return either(w.child(is_complementiser), w.child(w.lemma(*language.question_particles)))


def _find_questions(w: Words) -> np.ndarray:
    """The question word may head the clause, hang on its head, or modify a phrase: I asked which book he read."""
    is_asking = w.feature("PronType").where(lambda name: "Int" in name or "Rel" in name) | _find_question_marks(w)
    is_asking_phrase = w.has(is_asking & w.relation("det", "advmod", "nummod"))
    return is_asking | w.has(is_asking | is_asking_phrase)


def _name_by_list(language: Language) -> pl.Expr:
    """Wiem, że wróci. Wiem, kto wróci. Chcę wrócić. Direct speech gets no label."""
    unmarked = pl.when(_asks).then(pl.lit("PZ")).when("infinitive").then(pl.lit("inf"))
    return pl.coalesce(_marker.replace(language.complementisers), unmarked)


def _name_by_marker(language: Language) -> pl.Expr:
    """Asked if he left is cp(if), and asked who left cp(int). Direct speech is cp, and kept reading is part."""
    silent = f"cp({language.silent_complementiser})" if language.silent_complementiser else "cp"  # said he left
    unmarked = pl.when(_asks).then(pl.lit("cp(int)")).when("quoted").then(pl.lit("cp")).otherwise(pl.lit(silent))
    finite = pl.coalesce("cp(" + _marker + ")", unmarked)
    return pl.when("infinitive").then(pl.lit("inf")).when("open").then(pl.lit("part")).otherwise(finite)


def label(w: Words, words: np.ndarray, language: Language) -> pl.Series:
    """Null for a clause that is no complement."""
    precedes_verb = words < w.head[words]
    facts = {
        "marker": w.spell_labels(_find_markers(w, language)[words]),
        "infinitive": mending.find_infinitives(w)[words],
        "asks": _find_questions(w)[words],
        "open": w.relation("xcomp")[words],
        "quoted": w.has(w.lemma(*_QUOTES))[words] | precedes_verb,
    }
    name = _name_by_list(language) if language.complementisers else _name_by_marker(language)
    return pl.DataFrame(facts).select(name).to_series()
