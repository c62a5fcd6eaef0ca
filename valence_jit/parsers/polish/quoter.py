"""The sentences around some tokens as they were written, and where each token stands in them."""

from functools import cached_property

import numpy as np
import polars as pl

from valence_jit.parsers.polish.kernels import layout
from valence_jit.parsers.polish.token_pattern import Matches
from valence_jit.tables import numbering
from valence_jit.tables.wordlists import spell_if

AROUND = 150  # characters quoted on each side of a verb
_CODE_POINTS = "utf-32-le"


def _list_code_points(strings: pl.Series) -> tuple[np.ndarray, np.ndarray]:
    """Those of all the strings; and where each starts, and the last one ends."""
    starts = np.append(0, strings.str.len_chars().cast(pl.Int64).cum_sum().to_numpy())
    return np.frombuffer(strings.str.join().item().encode(_CODE_POINTS), np.uint32), starts


class Quoter:
    """A piece is a match with all that stands before it. The pieces are joined, with single spaces."""

    def __init__(self, matches: Matches, places: np.ndarray, sentence: np.ndarray, starts: np.ndarray) -> None:
        """The arguments are as in `Tokens`."""
        self._matches, self._places, self._sentence, self._starts = matches, places, sentence, starts
        text, paragraph_starts = _list_code_points(matches.text)
        self._spaced, self._laid = np.empty_like(text), np.empty(len(matches.codes), layout.PLACE)
        spellings = _list_code_points(matches.distinct)
        layout.lay_out(text, paragraph_starts, *spellings, matches.codes, matches.paragraph, self._spaced, self._laid)
        self._offsets = np.append(0, self._laid["end"])  # of the pieces

    @cached_property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each token starts and ends in the joined pieces."""
        matches, places = self._matches, self._places
        starts = self._laid["start"].take(places)
        return starts, starts + matches.distinct.str.len_chars().to_numpy().take(matches.codes.take(places))

    def _find_boundary(self, sentence: np.ndarray, paragraph_end: np.ndarray) -> np.ndarray:
        """The match at which each sentence starts. The quotes between two sentences part at a space: .” „A"""
        places = np.append(self._places, -1)  # -1 stands before the first token and after the last
        first_token = self._starts[sentence]
        after_previous = places[first_token - 1] + 1
        first_word = np.where(places[first_token] < 0, paragraph_end, places[first_token])
        after_closing_quote = np.minimum(after_previous + 1, first_word)
        is_spaced = self._spaced.take(self._offsets[after_previous], mode="clip") == layout.SPACE
        return np.where(is_spaced | (after_previous == len(self._laid)), after_previous, after_closing_quote)

    def _quote_sentences(self, tokens: np.ndarray, first: np.ndarray, last: np.ndarray) -> dict[str, pl.Series]:
        """The `sentence` around each token, and where that is `at`. Its paragraph's matches are `first` to `last`."""
        offsets, places, sentence = self._offsets, self._places, self._sentence[tokens]
        previous_token = np.append(places, -1)[self._starts[sentence] - 1]
        opening = offsets[np.where(previous_token < first, first, self._find_boundary(sentence, last))]
        closing = offsets[np.minimum(self._find_boundary(sentence + 1, last), last)]
        starts = np.maximum(opening, offsets[places[tokens]] - AROUND)
        ends = np.minimum(closing, offsets[places[tokens] + 1] + AROUND)
        is_cut = starts > opening
        at = self.bounds[0][tokens] - starts + is_cut - (self._spaced[starts] == layout.SPACE)

        runs = numbering.starts(starts << 32 | ends)  # the verbs of a short sentence share its quote
        own = runs[:-1]
        whole = str(self._spaced[: offsets[-1]].data, _CODE_POINTS)
        quotes = [whole[start:end].strip() for start, end in zip(starts[own].tolist(), ends[own].tolist(), strict=True)]
        before, after = spell_if(is_cut[own], "…"), spell_if((ends < closing)[own], "…")
        sentences = before + pl.Series(quotes, dtype=pl.String) + after
        return {"sentence": sentences.gather(np.repeat(np.arange(len(own)), np.diff(runs))), "at": pl.Series(at)}

    def quote(self, paragraphs: pl.DataFrame, tokens: np.ndarray) -> pl.DataFrame:
        """`source line word sentence at work document about` for some tokens of these paragraphs."""
        matches = self._matches
        places = self._places[tokens]
        paragraph = matches.paragraph[places]
        firsts = np.searchsorted(matches.paragraph, np.arange(paragraphs.height + 1, dtype=paragraph.dtype))
        return pl.DataFrame(
            {
                "source": paragraphs["source"].gather(paragraph),
                "line": paragraphs["line"].to_numpy()[paragraph] + self._laid["feeds"][places],
                "word": matches.spell(places),
                **self._quote_sentences(tokens, firsts[paragraph], firsts[paragraph + 1]),
                **{name: paragraphs[name].gather(paragraph) for name in ("work", "document", "about")},
            }
        )
