"""WikiExtractor's output: articles between <doc> lines, a paragraph to a line."""

import html
import re
from collections.abc import Iterable, Iterator

import polars as pl

from valence_jit.corpus.format import Format, Gives
from valence_jit.corpus.formats import text, vertical
from valence_jit.tables import metadata

_text = pl.col("text")


def lines(blocks: Iterable[bytes], name: str) -> Iterator[pl.DataFrame]:
    """An article's first line repeats its title. With --links, the links are escaped HTML."""
    is_after_start, last = False, {"document": 0, metadata.COLUMN: "{}"}
    for rows in text.lines(blocks, name):
        starts = rows["text"].str.starts_with("<doc ")
        titles = rows["text"].str.extract(r'title="(.*)"').shift()
        is_title = starts.shift(fill_value=is_after_start) & (titles == rows["text"]).fill_null(True)
        is_after_start = starts[-1]
        described = [metadata.pack(vertical.read_attributes(tag)) for tag in rows["text"].filter(starts)]
        own = {"document": rows["line"].filter(starts).to_list(), metadata.COLUMN: described}
        details = pl.DataFrame({name: [last[name], *own[name]] for name in own}, text.DETAILS)
        rows, last = rows.hstack(details[starts.cum_sum()]), details.row(-1, named=True)
        rows = rows.with_columns(gap=True, apart=is_title.shift(fill_value=False) | starts.shift(fill_value=False))
        rows = rows.with_columns(
            text=pl.when(is_title | starts | (_text == "</doc>")).then(pl.lit("")).otherwise(_text)
        )
        plain = pl.Series(map(html.unescape, rows["text"]), dtype=pl.String)
        yield rows.with_columns(text=plain.str.replace_all(r"</?[a-zA-Z][^<>]*>", "").str.strip_chars())


def _has_articles(start: bytes) -> bool:
    return bool(re.match(rb"<doc [^<\n]*>\n\s*[^<\s]", start))


FORMAT = Format(matches=_has_articles, gives=Gives.PARAGRAPHS, read=lines)
