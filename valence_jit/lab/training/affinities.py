"""What each noun and adjective tends to govern, to modify and to be, counted in running text.

An affinity is log2 of how much more often a lemma is seen so than its frequency alone would have it. No verb has any.
"""

from collections.abc import Iterable

import numpy as np
import polars as pl

from valence_jit.parsers.polish import forms, grammar, tokens
from valence_jit.parsers.polish.kernels.prices import AFFINITY_STEPS
from valence_jit.parsers.polish.parsing import Parser

SMOOTHING = 2  # added to both counts, so that a rare lemma has weak affinities
LEAST_BITS = 0.75  # weaker ones are left out
MOST_LEMMAS = 12_000  # the commonest
REACH = 3  # words from a preposition to its noun, at most

_lemma, _keyword = pl.col("lemma"), pl.col("keyword")


def _measure(uses: pl.DataFrame, name: str) -> pl.DataFrame:
    """From a row for each use of a `lemma` in some `setting`, with the `keyword` that it shows, if any."""
    counts = uses.group_by("setting", "lemma", "keyword").len("seen")
    shares = counts.group_by("setting", "keyword").agg(pl.sum("seen"))
    shares = shares.select("setting", "keyword", share=pl.col("seen") / pl.sum("seen").over("setting")).drop_nulls()
    totals = counts.group_by("setting", "lemma").agg(total=pl.sum("seen"))
    pairs = totals.join(shares, on="setting").join(counts, on=["setting", "lemma", "keyword"], how="left")
    pairs = pairs.group_by("lemma", "keyword").agg(pl.sum("seen"), expected=(pl.col("total") * pl.col("share")).sum())
    bits = ((pl.col("seen") + SMOOTHING) / (pl.col("expected") + SMOOTHING)).log(2)
    steps = (bits.round(6) * AFFINITY_STEPS).round()
    return pairs.select("lemma", affinity=pl.lit(name), keyword=_keyword, bits=steps / AFFINITY_STEPS)


def _describe_text(parser: Parser, paragraphs: pl.Series) -> pl.DataFrame:
    found = tokens.tokenise(paragraphs)
    text = parser.vocabulary.look_up(found.numbers, found.types)
    return forms.describe_tokens(text, np.arange(len(found.numbers)))


def _list_neighbours(words: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Nouns and adjectives with what follows them; and the nouns of prepositions, with whether a noun precedes."""
    category = pl.col("category")
    is_noun = pl.col("is_nominal") & (category == "NP")
    words = words.with_columns(preposition=forms.name_prepositions(words, words["mask"].shift(-1)))
    is_genitive = category.is_in(["NP", "Adj"]) & (pl.col("mask") & grammar.agreement(["gen"]) != 0)
    is_only_genitive = is_genitive & (pl.col("mask") & grammar.agreement(["dat", "inst"]) == 0)
    opener = pl.when(category.shift(-1) == "Comma", pl.col("opener").shift(-2) != "-").then(pl.col("opener").shift(-2))
    genitive = pl.when(is_only_genitive.shift(-1) & is_noun.shift(-1)).then(pl.lit("gen"))
    infinitive = pl.when(pl.col("is_infinitive").shift(-1)).then(pl.lit("infinitive"))
    follows = pl.coalesce(pl.col("preposition").shift(-1), opener, genitive, infinitive)
    governors = words.select("lemma", "is_nominal", setting=category, keyword=follows).filter("is_nominal")

    noun = pl.coalesce(pl.when(category.shift(-n) == "NP").then(_lemma.shift(-n)) for n in range(1, REACH + 1))
    after_noun = pl.when(is_noun.shift(1)).then("preposition")
    objects = words.select(lemma=noun, setting="preposition", keyword=after_noun).drop_nulls(["lemma", "setting"])
    return governors.drop("is_nominal"), objects


def _list_cases(words: pl.DataFrame) -> pl.DataFrame:
    """The nouns of a tagged corpus: `lemma`, `case`, and whether a preposition or a noun governs them."""
    word_class = pl.col("class")
    heads = words.filter(~word_class.is_in(["adj", "adv", "num", "ppas", "pact"]))
    return heads.select(
        "lemma",
        case=pl.col("tag").str.extract(f":({'|'.join(grammar.CASES)}):"),
        after_preposition=word_class.shift() == "prep",
        after_noun=word_class.shift().is_in(["subst", "ger"]),
        is_noun=word_class == "subst",
    ).filter("is_noun")


def learn(parser: Parser, texts: Iterable[pl.Series], tagged: pl.DataFrame) -> pl.DataFrame:
    """`lemma affinity keyword bits`, from batches of paragraphs and from tagged words."""
    neighbours = [_list_neighbours(_describe_text(parser, paragraphs)) for paragraphs in texts]
    governors, objects = (pl.concat(parts) for parts in zip(*neighbours, strict=True))
    nouns = _list_cases(tagged).with_columns(setting=pl.lit(""))
    case = pl.col("case")
    modifies = pl.when("after_noun", case == "gen").then(case)  # dom ojca
    fills = pl.when(~pl.col("after_preposition"), case.is_in(["nom", "acc", "dat", "inst"])).then(case)
    found = pl.concat(
        [
            _measure(governors, "governs"),
            _measure(objects, "modifies"),
            _measure(nouns.with_columns(keyword=modifies), "modifies"),
            _measure(nouns.with_columns(keyword=fills), "fills"),
        ]
    )
    uses = pl.concat([governors["lemma"], nouns["lemma"]]).value_counts()
    common = uses.sort("count", "lemma", descending=[True, False])["lemma"][:MOST_LEMMAS]
    kept = found.filter(_lemma.is_in(common.implode()), _lemma != "", pl.col("bits").abs() >= LEAST_BITS)
    return kept.sort("lemma", "affinity", "keyword")
