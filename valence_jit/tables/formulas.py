"""Keep a spreadsheet from running corpus text as a formula, and give the text back where it is no cell."""

import polars as pl

_FORMULA = "^[=+@-]"


def inert(text: pl.Expr) -> pl.Expr:
    """Corpus text for a cell, with an apostrophe before what a spreadsheet would run as a formula."""
    return text.str.replace(_FORMULA, "'$0")


def make_inert(texts: pl.Series) -> pl.Series:
    """The same for a long column. It is copied only if it has such a text, so equal ones go on sharing their bytes."""
    is_risky = texts.str.contains(_FORMULA).any()
    return texts.to_frame().select(inert(pl.all())).to_series() if is_risky else texts


def guard(rows: pl.DataFrame) -> pl.DataFrame:
    """A table with every cell `inert` but the empty frame."""
    texts = [name for name, kind in rows.schema.items() if kind == pl.String]
    is_plain = r"^-([\d.]+)?$"
    return rows.with_columns(
        pl.when(pl.col(name).str.contains(is_plain)).then(name).otherwise(inert(pl.col(name))) for name in texts
    )


def unguard(text: pl.Expr) -> pl.Expr:
    """A verb or a frame for a format that is no table."""
    return text.str.replace_all("(^|[,(])'([=+@-])", "$1$2")


def unguard_text(text: pl.Expr) -> pl.Expr:
    return text.str.replace("^'([=+@-])", "$1")
