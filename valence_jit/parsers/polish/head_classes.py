"""What the head of a phrase stands for, and which phrases are adjuncts by their heads."""

from functools import cache
from pathlib import Path

import polars as pl

from valence_jit.languages import polish
from valence_jit.parsers.polish import learned

# These come before the learned classes of nouns. On and który may be persons or things, and so have no class.
_LISTED = {
    "person": "ja ty my wy siebie kto któż ktoś nikt ktokolwiek wszyscy pan pani",
    "abstract": "że żeby czy to co coś nic wszystko cokolwiek",
    "time": polish.TIME_NOUNS,
    "manner": polish.MANNER_NOUNS + " wzrok spojrzenie siła gwałt",
    "place": polish.PLACE_ADVERBS,
}
_OF_MANNER = ["z+np(inst)", "bez+np(gen)", "np(inst)", "w+np(loc)", "z+np(gen)"]  # z zapałem, w milczeniu, ze złości
_BODY = "głowa twarz czoło oko łza usta włos mina ręka dłoń ramię pierś serce"

_argument, _head, _class = pl.col("argument"), pl.col("head"), pl.col("class")


@cache
def _read_tables(models: Path) -> tuple[pl.DataFrame, pl.DataFrame]:
    listed = [(lemma, name) for name, lemmas in _LISTED.items() for lemma in lemmas.split()]
    classes = pl.concat([pl.DataFrame(listed, ["lemma", "class"], orient="row"), learned.read(models, "nouns")])
    return classes.unique("lemma", keep="first").rename({"lemma": "head"}), learned.read(models, "heads")


def describe(phrases: pl.DataFrame, models: Path = learned.MODELS) -> pl.DataFrame:
    """To each `argument` and `head`, add the head's `class` and the phrase's `kind`. Either may be null.

    The kind says how far a phrase keeps to a few verbs: w tej chwili is `free`. An unknown name is a person.
    """
    classes, kinds = _read_tables(models)
    rows = phrases.join(classes, on="head", how="left", maintain_order="left")
    rows = rows.join(kinds, on=["argument", "head"], how="left", maintain_order="left")
    is_name = _head.str.contains(r"^\p{Lu}") & _class.ne_missing("place")
    return rows.with_columns(pl.when(is_name).then(pl.lit("person")).otherwise(_class).alias("class"))


def is_adjunct() -> pl.Expr:
    """For described phrases. A verb that has such a phrase very often governs it all the same: życzyć sobie."""
    is_oblique = _argument.str.contains(r"\+np|^np\(inst\)$")
    says_when = is_oblique & (_class == "time")  # wrócić za chwilę
    says_how = _argument.is_in(_OF_MANNER) & (_class == "manner")  # mówić z przejęciem, szukać wzrokiem
    describes = (_argument == "z+np(inst)") & _head.is_in(_BODY.split())  # iść ze spuszczoną głową
    goes_with_any_verb = (
        is_oblique & (pl.col("kind") == "free") & (_class.fill_null("abstract") == "abstract")
    )  # w ten sposób
    is_ethical_dative = (_argument == "np(dat)") & (_head == "siebie")  # siadać sobie
    return (says_when | says_how | describes | goes_with_any_verb | is_ethical_dative).fill_null(False)
