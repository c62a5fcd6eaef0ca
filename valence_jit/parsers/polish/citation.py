"""The heads of phrases as a dictionary would list them, where Morfeusz's lemma is another word."""

import polars as pl

# Morfeusz lists these under their verbs. Each has the endings of its forms and what replaces them, in this order.
_GERUND = {
    "ń$": "nie",  # czytań
    "ć$": "cie",  # żyć, of życia
    "(?<stem>[nc]i)(a|u|em|om|ami|ach)$": "${stem}e",  # czytaniu
}
_PARTICIPLE = {
    "eni$": "ony",  # zaproszeni
    "ni$": "ny",  # czytani
    "ci$": "ty",  # umyci
    "(ego|emu|[yeé]mi?|ych|[eé]j|[aeą])$": "y",  # czytanej, czytającą
}

# The pronouns that were written as one word with a preposition, but for the forms of on.
_PRONOUNS = {
    "ja": "mnie|mną|mię",
    "ty": "ciebie|tobie|tobą|cię",
    "my": "nas|nam|nami",
    "wy": "was|wam|wami",
    "siebie": "siebie|sobie|sobą|się",
}

_form, _lemma, _class, _stem = map(pl.col, ("form", "lemma", "class", "stem"))


def _cite_form_of_verb(endings: dict[str, str]) -> pl.Expr:
    """Czytanie for czytaniu, and czytany for czytanej. The stem is the modern spelling, without an ending of person."""
    word = pl.when(_stem == "").then(_form).otherwise(_stem)
    for old, new in endings.items():
        word = word.str.replace(old, new)
    return word


def _cite_pronoun() -> pl.Expr:
    """The head of doń is on, and that of przedemną is ja."""
    cited = (pl.when(_form.str.contains(f"({forms})$")).then(pl.lit(lemma)) for lemma, forms in _PRONOUNS.items())
    return pl.coalesce(*cited, pl.lit("on"))


def _cite_name() -> pl.Expr:
    """Do Warszawy, z Pitą: with a small letter warszawa is a car, and pita a bread."""
    return _lemma.str.head(1).str.to_uppercase() + _lemma.str.slice(1)


_RULES = [
    (_class == "ger", _cite_form_of_verb(_GERUND)),
    (_class.is_in(["ppas", "pact"]), _cite_form_of_verb(_PARTICIPLE)),
    (pl.col("is_contracted"), _cite_pronoun()),
    (pl.col("is_name"), _cite_name()),
]


def find_heads(items: pl.DataFrame) -> pl.Series:
    """For rows of `id form stem lemma class is_contracted is_name`. Null where the lemma will do."""
    heads = pl.repeat(None, items.height, dtype=pl.String, eager=True)
    items = items.select("id", _form, _stem, _lemma, _class, "is_contracted", "is_name").with_row_index("row")
    for applies, head in _RULES:
        found = items.filter(applies).select("row", head=head)
        heads.scatter(found["row"], found["head"])
    return heads
