"""From paragraphs to tokens and sentences."""

import polars as pl

from valence_jit.polish.words import WORDS

LONGEST = 40  # characters of a token; the analyser is not safe with long runs of dots or digits
INITIAL = "^"  # marks a capital that only its place in the sentence explains
_TOKEN = r"m\.in|\d+(?:[.,:/-]\d+)*(?:-\p{L}+)?|\p{L}[\p{L}\d]*(?:[-'’]\p{L}+|-\d+)*|[.!?…]+|[—–-]+|[,;:()\[\]%„“\"«»]"
_QUOTES = list('„“"«»')
_FIXED = [
    word.partition("=")[0].split("_")
    for words in WORDS["only"].values()
    for word in words.split()
    if "_" in word.partition("=")[0]
]

_token, _lower = pl.col("token"), pl.col("lower")


def _near(column: pl.Expr, offset: int) -> pl.Expr:
    """The value for a neighbour in the same paragraph, or null."""
    return pl.when(pl.col("paragraph").shift(-offset) == pl.col("paragraph")).then(column.shift(-offset))


def _without_abbreviation_stops(rows: pl.DataFrame) -> pl.DataFrame:
    """Make the full stop of an abbreviation or an initial part of its word."""
    inner, final = (WORDS["abbreviations"][kind].split() for kind in ("inner", "final"))
    stop, capital = (_near(_token, 1) == ".").fill_null(False), _near(pl.col("capital"), 2)
    within = _lower.is_in(inner) | (pl.col("capital") & (_token.str.len_chars() == 1) & capital.is_not_null())
    rows = rows.with_columns(
        abbreviated=stop & (within | _lower.is_in(final)),
        inside=stop & (within | (~capital & (_lower.is_in(final) | _token.str.contains(r"\d$")))).fill_null(False),
    )
    dotted = pl.when("abbreviated").then(pl.col("token", "lower") + ".").otherwise(pl.col("token", "lower"))
    return rows.with_columns(dotted).filter(~pl.col("inside").shift(fill_value=False))


def _with_fixed_expressions(rows: pl.DataFrame) -> pl.DataFrame:
    for length in sorted({len(parts) for parts in _FIXED}, reverse=True):
        known = [parts for parts in _FIXED if len(parts) == length]
        places = rows.select(
            (_lower.is_in([p[0] for p in known]) & _near(_lower, length - 1).is_in([p[-1] for p in known])).arg_true()
        ).to_series()
        joined = pl.select(
            pl.concat_str([rows["lower"].gather(places + i) for i in range(length)], separator="_")
        ).to_series()
        found = joined.is_in(["_".join(parts) for parts in known])
        found &= places.diff().fill_null(length).ge(length) | ~found.shift(fill_value=False)
        places, joined = places.filter(found), joined.filter(found)
        if len(places):
            rest = pl.concat([places + i for i in range(1, length)])
            rows = rows.with_columns(rows[name].clone().scatter(places, joined) for name in ("token", "lower"))
            rows = rows.filter(pl.Series([True]).new_from_index(0, rows.height).scatter(rest, False))
    return rows


def tokenise(paragraphs: pl.Series, lines: bool = False) -> pl.DataFrame:
    """`token`, its `sentence` from 0, and the number of `words` in that. With `lines`, a paragraph is one sentence."""
    text = paragraphs.str.normalize("NFC").str.replace_all("[\u00ad\u200b\ufeff]", "")
    rows = (
        pl.DataFrame({"token": text.str.extract_all(_TOKEN)})
        .with_row_index("paragraph")
        .explode("token")
        .drop_nulls()
        .with_columns(_token.str.slice(0, LONGEST))
        .with_columns(lower=_token.str.to_lowercase(), word=_token.str.contains(r"^[\p{L}\d]"))
        .with_columns(capital=_token.str.contains(r"^\p{Lu}"))
    )
    rows = _without_abbreviation_stops(rows)
    after_word = (_near(pl.col("word") | (_token == ","), -1)).fill_null(False)
    rows = rows.with_columns(initial=pl.col("capital") & ~after_word).filter(~_token.is_in(_QUOTES))
    if lines:
        sentence = pl.col("paragraph")
    else:
        # A stop ends a sentence unless the next word is in lower case, as after the ! in: — Stój! — krzyknął.
        resumes = pl.when("word").then(~pl.col("capital") & ~_token.str.contains(r"^\d")).backward_fill()
        stopped = _token.str.contains(r"^[.!?…]").shift() & ~resumes & ~_token.str.contains(r"^[.!?…,;)\]]")
        opens = (stopped.fill_null(False) | (pl.col("paragraph").diff() != 0)).fill_null(True)
        sentence = opens.cum_sum() - 1
    rows = rows.with_columns(sentence=sentence).with_columns(words=pl.col("word").sum().over("sentence"))
    rows = _with_fixed_expressions(rows)
    return rows.select("sentence", "words", token=pl.when("initial").then(INITIAL + _token).otherwise(_token))
