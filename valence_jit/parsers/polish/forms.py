"""Participles and gerunds, which head no clause, and the phrases that follow them: czekanie na pociąg.

Formal prose has as many of these as of finite forms for its rarer verbs. A phrase is told by its first words alone.
"""

import numpy as np
import polars as pl

from valence_jit.parsers.polish import grammar
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.vocabulary import Text
from valence_jit.tables import numbering

# The kind of a form, by the first of these traits that it has.
_KINDS = {"active": "active", "participle": "passive", "gerund": "gerund"}
# A case shows in a word that has it, and lacks these others.
_RIVAL_CASES = {"inst": ["nom", "acc", "gen"], "dat": ["nom", "acc", "gen", "inst"], "gen": ["inst"], "acc": ["gen"]}
_CLAUSES = {"że": "ZE", "żeby": "BY", "czy": "PZ"}
_OBJECTS = ["np(gen)", "np(acc)"]
REACH = 3  # words after a form at which a phrase may start

_category, _first = pl.col("category"), pl.col("1")


def describe_tokens(text: Text, places: np.ndarray) -> pl.DataFrame:
    """Some tokens by their cheapest items. An `opener` is the keyword of a word that can open a clause."""
    words = text.words.take(text.numbers.take(places, mode="clip"))
    cheapest = text.items.take(words["first"])
    opener = np.where(words["traits"] & t.OPENER != 0, words["keyword"], 0)
    is_derived = grammar.has_trait(cheapest, "gerund") | grammar.has_trait(cheapest, "participle")
    columns = {
        "lemma": text.lemmas.gather(np.where(is_derived, cheapest["lemma"], words["lemma"])),
        "category": pl.Series(grammar.CATEGORIES).gather(cheapest["category"]),
        "opener": pl.Series(grammar.KEYWORDS).gather(opener),
        "mask": np.ascontiguousarray(cheapest["mask"]),
        "is_nominal": is_derived | (cheapest["traits"] & (t.NOUN | t.ADJECTIVE) != 0),
        "is_finite": cheapest["traits"] & t.FINITE != 0,
        "is_infinitive": cheapest["traits"] & t.INFINITIVE != 0,
    }
    return pl.DataFrame(columns)


def name_prepositions(words: pl.DataFrame, next_masks: pl.Series) -> pl.Series:
    """For each word, its keyword if it is a preposition that shares just one case with the next word; else null."""
    listed = [(keyword, *keyword.partition("+")[::2]) for keyword in grammar.KEYWORDS]
    rows = [(keyword, lemma, grammar.agreement([case])) for keyword, lemma, case in listed]
    keywords = pl.DataFrame(rows, ["keyword", "lemma", "mask"], orient="row")
    prepositions = words.select("lemma", "category", next_mask=next_masks).with_row_index("place")
    found = prepositions.filter(_category == "Prep").join(keywords, on="lemma")
    found = found.filter(pl.col("mask") & pl.col("next_mask") != 0).unique("place", keep="none")
    return pl.Series(dtype=pl.String).clear(words.height).scatter(found["place"], found["keyword"])


def _shows_case(case: str) -> pl.Expr:
    mask = pl.col("mask")
    has_rival = mask & grammar.agreement(_RIVAL_CASES[case]) != 0
    return _category.is_in(["NP", "Adj"]) & (mask & grammar.agreement([case]) != 0) & ~has_rival


def _name_phrases(text: Text, places: np.ndarray) -> pl.Series:
    """The argument that starts at each of these tokens, or null."""
    words = describe_tokens(text, places)
    following = describe_tokens(text, places + 1)
    preposition = name_prepositions(words, following["mask"]).str.replace(r"\+(\w+)$", "+np($1)")
    names = [
        pl.lit(preposition),  # czekanie na pociąg
        pl.when(_category == "Sie").then(pl.lit("sie")),  # śmiejący się
        *(pl.when(_shows_case(case)).then(pl.lit(f"np({case})")) for case in _RIVAL_CASES),  # pokryty śniegiem
        pl.when("is_infinitive").then(pl.lit("inf")),  # chcący wyjść
        pl.when(_category == "Adv").then(pl.lit("adv")),  # ubrany pięknie
        pl.when(_category == "Comma").then(following["opener"].replace_strict(_CLAUSES, default=None)),  # mówienie, że
    ]
    return words.select(pl.coalesce(names)).to_series()


def _find_phrases(text: Text, sentences: np.ndarray, places: np.ndarray) -> pl.DataFrame:
    """The `phrase` after each form; and a `second` one, after się or a short object: przekazanie akt do sądu."""
    starts = (np.arange(1, REACH + 1)[:, None] + places).ravel()
    next_sentences = np.append(sentences, -1).take(starts + 1, mode="clip")
    is_outside = next_sentences != np.tile(sentences[places], REACH)  # a sentence's last token is mostly its stop
    names = _name_phrases(text, starts).scatter(np.flatnonzero(is_outside), None)
    phrases = pl.DataFrame({str(step + 1): names.slice(step * len(places), len(places)) for step in range(REACH)})
    later = pl.coalesce(pl.exclude("1"))
    second = pl.when(_first.is_in(["sie", *_OBJECTS]), ~later.is_in(_OBJECTS)).then(later)
    return phrases.select(phrase=_first, second=second)


def find(text: Text, sentences: np.ndarray) -> pl.DataFrame:
    """`token kind lemma phrase second`, with the lemmas of the verbs. `sentences` has each token's."""
    used, place_among_used = numbering.compact(text.numbers)
    kinds = grammar.find_first_trait(text.items.take(text.words["first"][used]), list(_KINDS))
    places = np.flatnonzero((kinds < len(_KINDS))[place_among_used])
    columns = {
        "token": places,
        "kind": pl.Series(list(_KINDS.values())).gather(kinds[place_among_used[places]]),
        "lemma": text.lemmas.gather(text.words["lemma"][text.numbers[places]]),
    }
    found = pl.DataFrame(columns).hstack(_find_phrases(text, sentences, places))
    return found.filter(pl.col("lemma").str.contains("[ćc]$"))  # a guessed word has no infinitive
