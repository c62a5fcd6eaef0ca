"""What each noun and adjective tends to govern, to modify and to be, counted in running text.

An affinity is log2 of how much more often a lemma is seen so than its frequency alone would have it.
A verb has two, which only settle whose a dative is before an infinitive, and which of two verbs a form belongs to.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from valence_jit.parsers.polish import forms, grammar, tokens
from valence_jit.parsers.polish.kernels.prices import AFFINITY_STEPS
from valence_jit.parsers.polish.parsing import Parser
from valence_jit.runtime import workers
from valence_jit.tables import numbering

SMOOTHING = 2  # added to both counts, so that a rare lemma has weak affinities
LEAST_BITS = 0.75  # weaker ones are left out
MOST_LEMMAS = 16_000  # the commonest
FEWEST_IN_SETTING = 100  # nouns after a verb that is a setting of its own
REACH = 3  # words from a preposition to its noun, at most

_lemma, _keyword = pl.col("lemma"), pl.col("keyword")


def _measure(uses: pl.DataFrame, name: str) -> pl.DataFrame:
    """From a row for each use of a `lemma` in some `setting`, with the `keyword` that it shows, if any.

    A lemma is expected to show each keyword as often as other lemmas do in the same settings.
    """
    if uses.is_empty():
        return pl.DataFrame(schema=dict.fromkeys(["lemma", "affinity", "keyword"], pl.String) | {"bits": pl.Float64})
    (lemma, lemmas), (setting, _), (keyword, keywords) = (
        numbering.codes(uses[column].fill_null("")) for column in ("lemma", "setting", "keyword")
    )
    ones = np.ones(uses.height)
    shares = csr_array((ones / np.bincount(setting)[setting], (setting, keyword))).toarray()
    expected = csr_array((ones, (lemma, setting))) @ shares
    bits = np.log2((csr_array((ones, (lemma, keyword))).toarray() + SMOOTHING) / (expected + SMOOTHING))
    bits = (bits.round(6) * AFFINITY_STEPS).round() / AFFINITY_STEPS
    rows, columns = np.nonzero(np.abs(bits) >= LEAST_BITS)
    found = pl.DataFrame({"lemma": lemmas[rows], "affinity": name, "keyword": keywords[columns]})
    return found.with_columns(bits=bits[rows, columns]).filter(_lemma != "", _keyword != "")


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
    is_verb = pl.col("is_finite") | pl.col("is_infinitive")
    verb = pl.when(is_verb).then(_lemma).when(category.is_in(["Comma", "Break"])).then(pl.lit("")).forward_fill()
    governors = words.select("lemma", "is_nominal", "category", verb=verb, keyword=follows).filter("is_nominal")

    noun = pl.coalesce(pl.when(category.shift(-n) == "NP").then(_lemma.shift(-n)) for n in range(1, REACH + 1))
    after_noun = pl.when(is_noun.shift(1)).then("preposition")
    objects = words.select(lemma=noun, setting="preposition", keyword=after_noun).drop_nulls(["lemma", "setting"])
    return governors.drop("is_nominal"), objects


def _list_datives(words: pl.DataFrame) -> pl.DataFrame:
    """Verbs with an infinitive soon after, which is their setting, and whether a dative stands by: kazał mu wyjść."""
    mask = pl.col("mask")
    is_dative = (pl.col("category") == "NP") & (mask & grammar.agreement(["dat"]) != 0) & (_lemma != "siebie")
    is_dative &= mask & grammar.agreement(["nom", "acc"]) == 0
    is_beside = is_dative.shift(-1) | (is_dative.shift(1) & (pl.col("category").shift(2) != "Prep"))
    infinitive = pl.coalesce(pl.when(pl.col("is_infinitive").shift(-n)).then(_lemma.shift(-n)) for n in (1, 2))
    found = words.select("lemma", "is_finite", setting=infinitive, keyword=pl.when(is_beside).then(pl.lit("dat")))
    return found.filter("is_finite").drop_nulls("setting").drop("is_finite")


def _list_reflexives(tagged: pl.DataFrame) -> pl.DataFrame:
    """The finite verbs of a tagged corpus, and whether się stands next to each."""
    is_marker = pl.col("form") == "się"
    keyword = pl.when(is_marker.shift(1) | is_marker.shift(-1)).then(pl.lit("się"))
    found = tagged.select("lemma", "class", keyword=keyword, setting=pl.lit(""))
    return found.filter(pl.col("class").is_in(["fin", "praet"])).drop("class")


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

    def list_uses(paragraphs: pl.Series) -> tuple[pl.DataFrame, ...]:
        words = _describe_text(parser, paragraphs)
        return *_list_neighbours(words), _list_datives(words)

    listed = workers.in_order(partial(list_uses, paragraphs) for paragraphs in texts)
    governors, objects, datives = (pl.concat(parts) for parts in zip(*listed, strict=True))
    # Włożył książkę do torby says little of książka, since any noun after włożyć is apt to have do after it.
    verb = pl.when(pl.len().over("verb") >= FEWEST_IN_SETTING).then("verb").fill_null("some verb")
    governors = governors.with_columns(setting=pl.col("category") + verb)
    reflexives = _list_reflexives(tagged)
    nouns = _list_cases(tagged).with_columns(setting=pl.lit(""))
    case = pl.col("case")
    modifies = pl.when("after_noun", case == "gen").then(case)  # dom ojca
    fills = pl.when(~pl.col("after_preposition"), case.is_in(["nom", "acc", "dat", "inst"])).then(case)
    found = pl.concat(
        [
            _measure(governors, "governs"),
            _measure(datives, "governs"),
            _measure(reflexives, "governs"),
            _measure(objects, "modifies"),
            _measure(nouns.with_columns(keyword=modifies), "modifies"),
            _measure(nouns.with_columns(keyword=fills), "fills"),
        ]
    )
    uses = pl.concat([governors["lemma"], nouns["lemma"], datives["lemma"], reflexives["lemma"]]).value_counts()
    common = uses.sort("count", "lemma", descending=[True, False])["lemma"][:MOST_LEMMAS]
    return found.filter(_lemma.is_in(common.implode())).sort("lemma", "affinity", "keyword")
