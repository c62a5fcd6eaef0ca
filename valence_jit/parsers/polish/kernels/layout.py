"""Where the matches of the tokeniser stand in their text. Text is an array of code points here."""

import numpy as np

from valence_jit.runtime.jit import kernel, record, step

SPACE, LINE_FEED, CLOSING_QUOTE, APOSTROPHE = map(ord, " \n”’")
IS_SPACE = np.array([chr(code).isspace() for code in range(0x3002)])  # no later one is

# A match, in the text with single spaces.
PLACE = record(
    start="i8",
    end="i8",  # after a closing quote, if it has one
    feeds="i8",  # the line feeds before it in its paragraph
)


@step
def _stands_at(text: np.ndarray, place: int, spellings: np.ndarray, start: int, end: int) -> bool:
    while start < end and text[place] == spellings[start]:
        start += 1
        place += 1
    return start == end


@kernel
def lay_out(
    text: np.ndarray,
    paragraph_starts: np.ndarray,
    spellings: np.ndarray,
    spelling_starts: np.ndarray,
    codes: np.ndarray,
    paragraphs: np.ndarray,
    spaced: np.ndarray,
    places: np.ndarray,
) -> None:
    """Write the text to `spaced`, with each run of spaces as one, and write the PLACE of each match there.

    Match i is in paragraphs[i], and has the spelling numbered codes[i]. What follows a paragraph's last is left out.
    """
    read = written = feeds = 0
    for i in range(len(codes)):
        if i == 0 or paragraphs[i] != paragraphs[i - 1]:
            read = paragraph_starts[paragraphs[i]]
            feeds = 0
        start, end = spelling_starts[codes[i]], spelling_starts[codes[i] + 1]
        follows_space = False
        while not _stands_at(text, read, spellings, start, end):
            is_space = IS_SPACE[min(text[read], len(IS_SPACE) - 1)]
            spaced[written] = SPACE if is_space else text[read]
            written += not (is_space and follows_space)
            follows_space = is_space
            feeds += text[read] == LINE_FEED
            read += 1
        places[i].start = written
        after = read + end - start
        after += after < paragraph_starts[paragraphs[i] + 1] and text[after] in (CLOSING_QUOTE, APOSTROPHE)
        while read < after:
            spaced[written] = text[read]
            written += 1
            read += 1
        places[i].end = written
        places[i].feeds = feeds
