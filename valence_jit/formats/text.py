"""Plain text as paragraphs: lines that were wrapped are joined again."""

import polars as pl

SHORTEST, LONGEST = 40, 200  # a line outside these lengths was not cut by wrapping


def paragraphs(text: str) -> pl.Series:
    line = pl.col("line")
    lines = pl.DataFrame({"line": [text]}).select(line.str.split("\n").explode().str.strip_chars())
    lines = lines.with_columns(gap=(line == "").shift()).filter(line != "")
    before, lower = line.shift(), line.str.contains(r"^\p{Ll}")
    stopped = before.str.contains(r"[.!?…:][\"”»)]*$")
    wrapped = before.str.len_chars().is_between(SHORTEST, LONGEST) & ~(stopped & line.str.contains("^[—–-]"))
    goes_on = (lower & ~stopped) | (~pl.col("gap") & (lower | wrapped | before.str.ends_with(",")))
    joined = lines.group_by((~goes_on.fill_null(False)).cum_sum().alias("number"), maintain_order=True).agg(
        line.str.join("\n")
    )
    return (
        joined["line"].str.replace_all("(\\p{Ll})[-\u00ad]\n(\\p{Ll})", "$1$2").str.replace_all("\n", " ", literal=True)
    )
