"""The quick ways to find tokens and their places, against the whole pattern on the whole text."""

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from valence_jit.parsers.polish import token_pattern
from valence_jit.parsers.polish.tokens import tokenise

PIECES = ["Ojciec", "żył", "www", "m.in", "a", "D", "3", "x@y.pl", "😀", "*", " ", " ", " ", "\n", "\t", "\xa0"]
TEXTS = st.lists(st.sampled_from([*PIECES, *'.,;:!?…„”"«»()—-’']), max_size=25).map("".join)
PARAGRAPHS = st.lists(TEXTS, min_size=1, max_size=3).map(pl.Series)


@given(PARAGRAPHS)
@settings(deadline=None)
def test_plain_words_are_matched_as_the_whole_pattern_would(paragraphs):
    found = token_pattern.find(paragraphs)
    expected = found.text.str.extract_all(token_pattern._TOKEN).explode().drop_nulls()
    assert found.distinct.gather(found.codes).to_list() == expected.to_list()


@given(PARAGRAPHS)
@settings(deadline=None)
def test_each_token_stands_where_the_pattern_finds_it(paragraphs):
    tokens = tokenise(paragraphs)
    pieces = tokens.matches.text.str.extract_all(f"(?s).*?(?:{token_pattern._TOKEN})[”’]?").explode().drop_nulls()
    pieces = pieces.str.replace_all(r"\s+", " ")
    ends = pieces.str.len_chars().cum_sum() - pieces.str.contains("[”’]$")
    starts, found = tokens.quoter.bounds
    assert found.tolist() == ends.gather(tokens.places).to_list()
    whole = "".join(pieces)
    assert [whole[a:b] for a, b in zip(starts, found, strict=True)] == tokens.matches.spell(tokens.places).to_list()
