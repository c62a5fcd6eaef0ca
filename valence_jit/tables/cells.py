"""Single cells of a table: refuse a wrong one by its place, and read numbers as spreadsheets write them."""

import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables.delimited import LINE

TOO_LARGE = 1e18
_SPACES = "[ \u00a0\u202f]"  # that part thousands: 1 234


def refuse(rows: pl.DataFrame, is_bad: pl.Expr, column: str, name: str, cure: str) -> None:
    """Raise an error for the first bad row, if there is one."""
    if not rows.select(is_bad.any()).item():
        return
    row = rows.select(is_bad.arg_true())[0, 0]
    place = f"line {rows[LINE][row]}" if LINE in rows else f"row {row + 1}"
    value = rows[column][row]
    shown = "empty" if value in ("", None) else repr(value)
    raise InputError(f"{name}, {place}: {column} is {shown}; {cure}")


def _refuse_unclear_points(rows: pl.DataFrame, name: str) -> None:
    """Beside a count of 400, 1.250 may be either number. Any count such as 0.5 or 2,5 would settle it."""
    if not rows["count"].str.contains(".", literal=True).any():
        return
    is_unclear = pl.col("count").str.contains(r"^[1-9]\d{0,2}\.\d{3}$")
    is_whole = pl.col("count").str.contains(r"^\d{1,3}$")
    if rows.select((is_unclear | is_whole).all() & is_whole.any()).item():
        refuse(rows, is_unclear, "count", name, "the point may mark thousands or decimals; write it without")


def _respell(rows: pl.DataFrame, column: str, name: str) -> pl.Expr:
    """1 234,5 and 1.234,5 become 1234.5, and an empty cell becomes null."""
    value = pl.col(column).replace("", None)
    if not rows[column].str.contains("[, \u00a0]").any():
        return value
    value = value.str.replace_all(_SPACES, "")
    has_comma = value.str.contains(",")
    is_unclear = value.str.contains(r"^[1-9]\d{0,2},\d{3}$")  # 1,250
    has_decimal_commas = rows.select((has_comma & ~is_unclear).any()).item()
    if not has_decimal_commas:
        refuse(rows, is_unclear, column, name, "the comma may mark thousands or decimals; write it without")
    is_grouped = value.str.contains(r"^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$") & has_comma.any()
    value = pl.when(is_grouped).then(value.str.replace_all(".", "", literal=True)).otherwise(value)
    return value.str.replace(",", ".", literal=True)


def read_numbers(rows: pl.DataFrame, column: str, name: str, optional: bool) -> pl.Series:
    """In an `optional` column an empty cell is 1. But an empty score stays empty: a reader has added that frame."""
    is_text = rows[column].dtype == pl.String
    if is_text and column == "count":
        _refuse_unclear_points(rows, name)
    plain = rows[column].cast(pl.Float64, strict=False)
    if not plain.has_nulls() and plain.is_between(0, TOO_LARGE, "left").all():
        return plain

    value = _respell(rows, column, name) if is_text else pl.col(column)
    is_unscored = value.is_null() & (optional and column == "score")
    if optional and column != "score":
        value = value.fill_null(1)
    number = value.cast(pl.Float64, strict=False)
    is_sound = number.is_between(0, TOO_LARGE, "left").fill_null(False) | is_unscored
    refuse(rows, ~is_sound, column, name, "give a number, 0 or more")
    return rows.select(number).to_series()
