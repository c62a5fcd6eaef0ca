"""The tagged words of the National Corpus of Polish: a token to a line, with its lemma and its tag."""

import itertools
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import polars as pl

from valence_jit.disk import files
from valence_jit.errors import InputError
from valence_jit.lab.training.treebank_frames import Sentence
from valence_jit.parsers.polish import tokens

FINITE = ("fin", "praet", "impt", "imps", "winien", "pred", "bedzie")  # classes of words, here and in Składnica
ADVERBIAL = ("pcon", "pant")
KEY_LETTERS = 12  # by which a sentence is looked up; a shorter one says nothing that others do not
STRETCH = 2000  # words that go to one part together
FITTED = 3  # one stretch in so many is fitted to


def read(paths: Iterable[files.Source]) -> pl.DataFrame:
    """`form lemma tag class`. Lines without three fields are the names of texts, and gaps."""
    fields = [line.split("\t") for path in paths for line in files.read_text(path).split("\n")]
    rows = [row for row in fields if len(row) == 3]
    if not rows:
        raise InputError("the tagged corpus has no lines of form, lemma and tag; run make data")
    words = pl.DataFrame(rows, ["form", "lemma", "tag"], orient="row")
    # The lists have ERROR before a token that starts with a colon. All but the colon itself are emoticons.
    words = words.with_columns(pl.col("form").replace("ERROR :", ":")).filter(~pl.col("form").str.starts_with("ERROR"))
    return words.with_columns(pl.col("tag").str.extract("^([^:]*)").alias("class"))


def _drop_long_words(words: pl.DataFrame) -> pl.DataFrame:
    """The parser would cut them short. The corpus has a compound in parts, which the parser reads as one token."""
    form = pl.col("form")
    length = form.str.len_chars()
    is_continuation = (form == "-") | (form.shift(fill_value="") == "-")
    compound_length = length.sum().over((~is_continuation).cum_sum())
    return words.filter(length <= tokens.LONGEST // 2, compound_length <= tokens.LONGEST)


def leave_out(words: pl.DataFrame, sentences: Iterable[Sentence]) -> pl.DataFrame:
    """Without the words of some sentences. The corpus marks no sentences, so they are found by their letters.

    Words that the parser might cut short go too, once they have helped to find the sentences.
    """
    by_start = defaultdict(list)
    for sentence in sentences:
        by_start[sentence.letters[:KEY_LETTERS]].append(sentence.letters)
    letters = words["form"].str.to_lowercase().str.replace_all(r"[\W_]", "").to_list()
    text = "".join(letters)
    offsets = np.array([0, *itertools.accumulate(map(len, letters))])
    kept = np.ones(words.height, bool)
    for first, offset in enumerate(offsets[:-1].tolist()):
        for sentence_letters in by_start.get(text[offset : offset + KEY_LETTERS], ()):
            if letters[first] and text.startswith(sentence_letters, offset):
                kept[first : np.searchsorted(offsets, offset + len(sentence_letters))] = False
    return _drop_long_words(words.filter(kept))


def part(words: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The words to count, and the words to fit costs to. A fit would trust too much what was counted in its own."""
    is_fitted = pl.int_range(pl.len()) // STRETCH % FITTED == 0
    return words.filter(~is_fitted), words.filter(is_fitted)


def join_endings(words: pl.DataFrame) -> pl.DataFrame:
    """Words as they are written: the corpus has zrobił, by and m for zrobiłbym. A word keeps its first tag."""
    word_class = pl.col("class")
    is_ending = (word_class == "aglt") | ((pl.col("lemma") == "by") & word_class.shift().is_in(["praet", "winien"]))
    numbered = words.with_columns(word=(~is_ending.fill_null(False)).cum_sum())
    whole = numbered.group_by("word", maintain_order=True).agg(pl.col("form").str.join(), pl.exclude("form").first())
    return whole.drop("word")


def spell(words: pl.DataFrame) -> pl.Series:
    """The running text, in paragraphs that end where a sentence seems to."""
    form, word_class = pl.col("form"), pl.col("class")
    starts_sentence = form.shift().is_in([".", "!", "?"]) & form.str.contains(r"^\p{Lu}\p{Ll}")
    starts_sentence &= word_class.shift(2) != "brev"
    is_in_compound = (word_class.shift() == "adja") | (word_class.shift(2) == "adja")  # biało-czerwony
    is_in_compound &= (form == "-") | (form.shift() == "-")
    spaced = pl.when(form.is_in(list(".,!?:;)")) | is_in_compound).then(form).otherwise(" " + form)
    rows = join_endings(words).select(spaced.alias("text"), number=starts_sentence.fill_null(False).cum_sum())
    return rows.group_by("number", maintain_order=True).agg(pl.col("text").str.join().str.strip_chars())["text"]


def _count_letters(forms: pl.Series) -> np.ndarray:
    return forms.str.count_matches(r"\p{L}").to_numpy().astype(np.int64)


def find_tags(text: tokens.Tokens, words: pl.DataFrame) -> pl.Series:
    """For the parser's tokens of some words, the tag of the word with which each starts. Their letters match them."""
    letters = _count_letters(text.types)[text.numbers]
    own_letters = _count_letters(words["form"])
    if letters.sum() != own_letters.sum():  # every later token would get its neighbour's tag
        raise InputError("the parser does not keep all the letters of the tagged corpus; leave out its longest words")
    places = np.searchsorted(np.cumsum(own_letters), np.cumsum(letters) - letters, "right")
    tags = words["tag"].gather(places.clip(max=words.height - 1))
    return tags.scatter(np.flatnonzero(letters == 0), "")
