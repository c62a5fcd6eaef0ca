"""The heads of phrases as a dictionary would list them, where Morfeusz's lemma is another word."""

import polars as pl

# For each of the analyser's classes, the endings of a form and what replaces them, in this order.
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
_ENDINGS = {"ger": _GERUND, "ppas": _PARTICIPLE, "pact": _PARTICIPLE}

# The pronouns that were written as one word with a preposition, but for the forms of on.
_PRONOUNS = {
    "ja": "mnie mną mię",
    "ty": "ciebie tobie tobą cię",
    "my": "nas nam nami",
    "wy": "was wam wami",
    "siebie": "siebie sobie sobą się",
}


def cite_pronoun(form: pl.Expr) -> pl.Expr:
    """The head of doń is on, and that of przedemną is ja."""
    cited = (
        pl.when(form.str.contains(f"({forms.replace(' ', '|')})$")).then(pl.lit(lemma))
        for lemma, forms in _PRONOUNS.items()
    )
    return pl.coalesce(*cited, pl.lit("on"))


def cite_name(lemma: pl.Expr, token: pl.Expr) -> pl.Expr:
    """Warszawa is a car too, with a small letter. The lemma with a capital, if the token has that one as well."""
    capitalised = lemma.str.head(1).str.to_uppercase() + lemma.str.slice(1)
    return pl.when((lemma == capitalised).any().over(token, capitalised)).then(capitalised)


def cite_form_of_verb(form: pl.Expr, word_class: pl.Expr) -> pl.Expr:
    """Czytanie for czytaniu and czytany for czytanej, which Morfeusz lists under czytać. Null for other classes."""
    cited = []
    for name, endings in _ENDINGS.items():
        word: pl.Expr = pl.when(word_class == name).then(form)
        for old, new in endings.items():
            word = word.str.replace(old, new)
        cited.append(word)
    return pl.coalesce(cited)
