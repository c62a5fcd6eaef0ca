"""What tokens can be in the grammar's terms, and at what cost.

An item is a row of a token's `id`, a `mask`, `traits`, a `category`, a `lemma`, a `cost` and a `keyword`. It has a
`head` too if its phrase is not to be named by the lemma: czytanie for czytać.
"""

from functools import cache
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit.parsers.polish import analyser, citation, learned, tags
from valence_jit.parsers.polish import costs as named_costs
from valence_jit.parsers.polish.analyser import among
from valence_jit.parsers.polish.grammar import CASES, KEYWORDS, agreement, pattern, trait
from valence_jit.parsers.polish.known_words import INITIAL, WORDS, naming_line
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.rules.clauses import STAND_INS
from valence_jit.tables import numbering

COSTS = named_costs.pack(named_costs.read())
_RARE = {
    name.removeprefix("class_"): float(cost) for name, cost in named_costs.read().items() if name.startswith("class_")
}
LONGEST_ACRONYM = 4
_DIGITS = ("Num[digits,counter]", "Adj[digits,ordinal]")
_SINGULAR = agreement(["m1", "m2", "m3", "f", "n"])
_ADJECTIVAL_NAME = "(sk|ck|dzk)[ia]$"
_PLAIN_PRONOUNS = ("coś", "cokolwiek")
_FUNCTION_WORDS = ("prep", "conj", "comp", "ppron3", "siebie")
_PATTERN = {"mask": pl.Int64, "traits": pl.Int128, "category": pl.Int64}
_ITEM = {"id": pl.Int64, **_PATTERN, "lemma": pl.String, "cost": pl.Float64}

_word, _form, _named, _lemma, _class = map(pl.col, ("word", "form", "named", "lemma", "class"))
_traits, _cost, _unusual = map(pl.col, ("traits", "cost", "unusual"))
_is_listed_name = (_class == "subst") & _lemma.str.contains(r"^\p{Uppercase}")


def _word_has(condition: pl.Expr) -> pl.Expr:
    """For each row, whether some row of its word meets the condition."""
    return pl.col("id").is_in(pl.col("id").filter(condition).implode())


@cache
def _read_list(section: str) -> pl.DataFrame:
    rows = []
    for key, words in WORDS[section].items():
        text, _, cost = key.partition(" ")
        with naming_line(key):
            mask, traits, _, category = pattern(text)
        for word in words.split():
            form, _, lemma = word.partition("=")
            pointer = _read_lemma_traits().get(lemma or form, 0) & t.POINTER
            rows.append((form, mask, traits | pointer, category, lemma or form, float(cost or 0)))
    return pl.DataFrame(rows, {"form": pl.String, **dict(list(_ITEM.items())[1:])}, orient="row")


@cache
def _read_lemma_traits() -> dict[str, int]:
    found: dict[str, int] = {}
    for name, lemmas in WORDS["lemmas"].items():
        with naming_line(name):
            bit = trait(name)
        found |= {lemma: found.get(lemma, 0) | bit for lemma in lemmas.split()}
    return found


@cache
def _read_stop_list(models: Path) -> pl.DataFrame:
    return learned.read(models, "interpretations").cast({"cost": pl.Float64})


@cache
def _read_plurals(models: Path) -> pl.DataFrame:
    return learned.read(models, "plurals").select("lemma", plural=_cost.cast(pl.Float64))


def _find_ending_traits() -> pl.Expr:
    traits = pl.lit(0, pl.Int128)
    for name, endings in WORDS["endings"].items():
        with naming_line(name):
            bit = pl.lit(trait(name), pl.Int128)
        has_ending = _lemma.str.contains(f"({'|'.join(endings.split())})$")
        traits |= pl.when(_class == "subst", has_ending).then(bit).otherwise(0)
    return traits


def _price_number() -> pl.Expr:
    """Of the two numbers that a noun's form can have, the rarer costs more: ojczyzny is hardly a plural.

    A plural that looks like an infinitive pays in full: żuć is hardly the genitive of żucia.
    """
    odds = pl.when(_class == "ger").then(COSTS.plural_gerund).otherwise(pl.col("plural").fill_null(COSTS.plural))
    cost = _charge_if(_class.is_in(["subst", "ger"]) & (pl.col("mask") & _SINGULAR == 0), odds)
    return cost - _charge_if(~_word_has(_class == "inf"), cost.min().over("id", "lemma", "class"))


def _price_name() -> pl.Expr:
    """Rzekł Jan: the word could be any case of a woman's surname, or the genitive of several Janas, but seldom is."""
    is_undeclined = pl.col("tag").str.contains("sg.pl:nom.gen.dat.acc.inst.loc.voc:f", literal=True)
    is_plural = pl.col("mask") & _SINGULAR == 0
    is_known_as_plural = pl.col("plural").fill_null(COSTS.plural) < 0  # Chiny
    cost = _charge_if(is_undeclined, COSTS.undeclined_name)
    cost += _charge_if(is_plural & ~is_known_as_plural, COSTS.plural_name)
    return _charge_if(_is_listed_name, cost)


def _price_rival_of_name() -> pl.Expr:
    """Polaków is a form of Polak, and hardly of the village Polaki.

    A noun counts as attested if it has a learned cost of its plural. One whose plural is of the usual rarity has none.
    """
    is_attested = pl.col("plural").is_not_null()
    has_attested_name = _word_has(is_attested & _is_listed_name)
    return _charge_if(_named & has_attested_name & (_class == "subst") & ~is_attested, COSTS.unattested_name)


def _price_plain_genitive() -> pl.Expr:
    """Wiele and coś can stand for the genitives wielu and czegoś, but seldom do. Nic often does: Nic nie wiem."""
    is_plain = ((_class == "num") & (_form == _lemma)) | _form.is_in(_PLAIN_PRONOUNS)
    return _charge_if(is_plain & pl.col("tag").str.contains(":gen:", literal=True), COSTS.plain_genitive)


def _add_vague_genitive() -> pl.Expr:
    """Potrzebuję dużo wody and Mam dużo wody have one phrase, so it must weigh the same in both cases."""
    is_vague_numeral = (_traits & trait("vague") != 0) & (_traits & trait("counting") != 0)
    return pl.when(is_vague_numeral).then(pl.col("mask") | agreement(["gen"])).otherwise("mask")


def _find_keywords(rows: pl.DataFrame) -> pl.Series:
    """The number of each item's keyword, or 0. A preposition has one for each case."""
    numbers = {keyword: i for i, keyword in enumerate(KEYWORDS)}
    places = rows["lemma"].is_in([keyword.partition("+")[0] for keyword in KEYWORDS]).arg_true()
    case = pl.col("mask").replace_strict({agreement([case]): f"+{case}" for case in CASES}, default=None)
    names = (_lemma + case, _lemma)
    keyword = pl.coalesce(name.replace_strict(numbers, default=None) for name in names).fill_null(0)
    return pl.zeros(rows.height, pl.Int64, eager=True).scatter(places, rows[places].select(keyword).to_series())


def _charge_if(condition: pl.Expr, cost: pl.Expr | float) -> pl.Expr:
    """A cost that is paid only under a condition."""
    return pl.when(condition).then(cost).otherwise(0.0)


def _look_up_traits(key: pl.Expr, traits: dict[str, int]) -> pl.Expr:
    return key.replace_strict(list(traits), pl.Series(list(traits.values()), dtype=pl.Int128), default=0)


def _keep_item_columns(rows: pl.DataFrame) -> pl.DataFrame:
    head = pl.col("head") if "head" in rows else pl.lit(None, pl.String)
    return rows.select(*(pl.col(name).cast(kind) for name, kind in _ITEM.items()), head=head)


def _give_pattern(tokens: pl.DataFrame, text: str, cost: pl.Expr | float = 0.0) -> pl.DataFrame:
    """An item of one pattern for each token."""
    mask, traits, _, category = pattern(text)
    return _keep_item_columns(tokens.select("id", mask=mask, traits=traits, category=category, lemma=_word, cost=cost))


def _look_up_in_list(rows: pl.DataFrame, section: str) -> pl.DataFrame:
    return rows.join(_read_list(section), on="form", maintain_order="left_right")


def _describe_tag(tag: str) -> tuple[str, int, int, int]:
    """Its class of words, and the columns of _PATTERN."""
    found = tags.make_pattern(tag)
    return tags.word_class(tag), found.mask, found.has, found.category


def _price(analyses: pl.DataFrame, models: Path) -> pl.DataFrame:
    """The item of each of the analyser's interpretations."""
    numbers, distinct = numbering.codes(analyses["tag"])
    patterns = list(map(_describe_tag, distinct))
    tagged = analyses.hstack(pl.DataFrame(patterns, {"class": pl.String, **_PATTERN}, orient="row")[numbers])
    tagged = tagged.with_columns(keyword=_find_keywords(tagged))
    costs = _read_stop_list(models)
    rows = tagged.lazy().join(costs.lazy(), on=["form", "lemma", "class"], how="left", maintain_order="left")
    rows = rows.join(_read_plurals(models).lazy(), on="lemma", how="left", maintain_order="left")
    guessed = _charge_if(_unusual, COSTS.unusual) + _class.replace_strict(_RARE, default=0.0)
    rows = rows.with_columns(
        _traits | _look_up_traits(_lemma, _read_lemma_traits()) | _find_ending_traits() | pl.col("added"),
        cost=pl.when(_form.is_in(costs["form"].implode())).then(_cost.fill_null(0)).otherwise(guessed),
    )
    # A function word has a capital for some other reason, as in verse: Na is no sodium there.
    is_function_word = _word_has(_class.is_in(_FUNCTION_WORDS) & (_cost == 0) & ~_unusual)
    rows = rows.with_columns(_named & ~is_function_word)
    name = _is_listed_name | ((_class == "subst") & _named & (_traits == t.NOUN))
    misnamed = _named & ~_class.is_in(["subst", "adj", "ppron12", "ger", "ppas"])
    auxiliary = (_lemma == "być") & _class.is_in(["praet", "cond"])  # trzeba było, byłby kupił
    preposition = _class == "prep"
    contracted = preposition & (pl.col("trait") == "contracted")  # doń
    traits = _traits | pl.when(name).then(trait("name")).when(auxiliary).then(t.AUXILIARY).otherwise(0)
    # Połaniecki and Polska are names even where any word has a capital, as at the start of a sentence.
    looks_like_name = (_word != _form) & _lemma.str.contains(_ADJECTIVAL_NAME)
    cost = (
        pl.when(name & ~_named & ~looks_like_name)
        .then(_charge_if(_unusual, COSTS.unusual) + COSTS.name_without_capital)
        .otherwise(_cost + _charge_if(misnamed, COSTS.capital_without_name))
    )
    cost += _charge_if(preposition & (pl.col("keyword") == 0), COSTS.unlisted_case)
    items = rows.with_columns(
        is_contracted=contracted,
        is_name=name & _named,
        mask=_add_vague_genitive(),
        traits=pl.when(contracted).then(trait("contracted")).otherwise(traits),
        category=pl.when(contracted).then(pattern("PP").category).otherwise("category"),
        cost=cost + _price_number() + _price_name() + _price_rival_of_name() + _price_plain_genitive(),
    ).collect(engine="in-memory")  # the streaming engine is slower on tables this small
    return items.with_columns(head=citation.find_heads(items))


def _add_acronyms(tokens: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    """A few capitals among small letters are a name that does not inflect: PO is a party, and WOT no form of wota."""
    acronyms = tokens.filter(_named, _word.str.contains(r"^\p{Lu}\p{Lu}+$"))
    known = acronyms.join(found, left_on=["id", "word"], right_on=["id", "lemma"], how="semi")  # PKB, XIX
    acronyms = acronyms.filter(~among(known))
    found = found.with_columns(_cost + _charge_if(among(acronyms), COSTS.word_in_capitals))
    return pl.concat([found, _give_pattern(acronyms, "NP[name]")])


def _analyse(tokens: pl.DataFrame, models: Path) -> pl.DataFrame:
    """The items of words that are in no closed list."""
    words = tokens.select("id", "word")
    analyses = analyser.interpretations(words.filter(~_word.str.ends_with(".")))
    of_names = analyses.filter(among(tokens.filter(_named)))
    nominal = of_names.filter(pl.col("tag").str.contains("^(subst|adj|ppron|ger|ppas|roman)"))
    unknown = tokens.filter(~among(analyses) | (_named & ~among(nominal))).select(words.columns)
    analyses = pl.concat([analyses, analyser.guesses(unknown)]).with_row_index("place")
    added = {name: trait(name) for name in ("ending", "contracted", "negated", "foreign")}
    is_second = (pl.col("trait") == "ending") & among(words.filter(_word.str.contains("ś(cie)?$")))  # żebyście
    person = pl.when(is_second).then(t.SECOND).otherwise(0)
    analyses = analyses.with_columns(added=_look_up_traits(pl.col("trait"), added) | person)
    closed = pl.col("stem").is_in(_read_list("only")["form"].implode())  # żebym, jakżeś
    # Of the listed words that a token can start with, the longest counts.
    stem_length = pl.col("stem").str.len_chars()
    longest = analyses.filter(closed).filter(stem_length == stem_length.max().over("id"))
    stems = _look_up_in_list(longest.select("place", "id", "added", form="stem"), "only")
    others = _price(analyses.filter(~closed).join(tokens, on="id", maintain_order="left"), models)
    stems = stems.with_columns(_traits | pl.col("added"))
    found = pl.concat([others.select("place", *_ITEM, "head"), stems], how="diagonal_relaxed")
    also = _look_up_in_list(tokens, "also")
    found = pl.concat(map(_keep_item_columns, (also, found.sort("place", maintain_order=True))))
    # Anything but a verb can be someone's name.
    capitals = tokens.filter(_word != _form, ~among(found.filter(_traits & t.FINITE != 0)))
    found = _add_acronyms(capitals, found)
    cheapest = capitals.join(found, on="id").group_by("id", "word").agg(_cost.min())
    return pl.concat([found, _give_pattern(cheapest, "NP[nom,m1,f,name]", _cost + COSTS.any_word_as_name)])


def _merge_masks(found: pl.DataFrame) -> pl.DataFrame:
    """Items that differ only in their masks are one: okno as a nominative and as an accusative."""
    numbers, hashes = numbering.codes(found.drop("mask").hash_rows())  # this is thrice as fast as grouping
    masks = np.zeros(len(hashes), np.int64)
    np.bitwise_or.at(masks, numbers, found["mask"].to_numpy())
    any_row = np.empty(len(hashes), np.int64)
    any_row[numbers] = np.arange(found.height)
    return found[any_row].with_columns(mask=masks)


def items(tokens: pl.Series, models: Path) -> pl.DataFrame:
    """At least one item for each token, in order of token and cost. A token's cheapest costs 0."""
    rows = pl.DataFrame({"id": range(len(tokens)), "token": tokens, "word": tokens.str.strip_prefix(INITIAL)})
    rows = rows.with_columns(form=pl.when(_word.is_in(STAND_INS)).then(_word).otherwise(_word.str.to_lowercase()))
    shouted = (_word.str.len_chars() > LONGEST_ACRONYM) & ~_word.str.contains(r"[\p{Lowercase}\p{Lt}]")
    rows = rows.with_columns(named=(_word != _form) & (_word == pl.col("token")) & ~shouted).drop("token")
    listed = _look_up_in_list(rows.filter(~(_named & _word.str.contains(r"^.\.$"))), "only")  # but W. is an initial
    rows = rows.filter(~among(listed))
    is_compound = _word.str.contains(r"-\p{L}{6,}$")  # 5-minutowy is a word, and 1-szego a number with an ending
    is_word = rows.select(_word.str.contains(r"^\p{L}") | is_compound).to_series()
    is_number = _word.str.contains(r"^\d")
    is_fraction = _word.str.contains(r"^\d+[,./]\d")
    others = rows.filter(~is_word)
    numbers = others.filter(is_number)
    found = pl.concat(
        [
            _keep_item_columns(listed),
            _give_pattern(numbers.filter(is_fraction), "Num[digits,counting,nom,acc,gen]"),
            _give_pattern(numbers.filter(~is_fraction), "Num[digits,whole,counting,nom,acc,gen]"),
            *(_give_pattern(numbers, text) for text in _DIGITS),
            _give_pattern(others.filter(~is_number), "Break[break]"),
            _analyse(rows.filter(is_word), models),
        ]
    )
    found = found.with_columns(keyword=_find_keywords(found))
    merged = _merge_masks(found).sort("id", "cost", maintain_order=True).with_columns(_cost - _cost.first().over("id"))
    return merged.filter(_cost < COSTS.stopped)
