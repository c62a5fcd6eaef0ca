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


def leave_out(words: pl.DataFrame, sentences: Iterable[Sentence]) -> pl.DataFrame:
    """Without the words of some sentences. The corpus marks no sentences, so they are found by their letters."""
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
    return words.filter(kept)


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


def _list_paragraphs(words: pl.DataFrame) -> pl.DataFrame:
    """The `text` of each, and the `form` and `tag` of its words. A paragraph ends where a sentence seems to."""
    form, word_class = pl.col("form"), pl.col("class")
    starts_sentence = form.shift().is_in([".", "!", "?"]) & form.str.contains(r"^\p{Lu}\p{Ll}")
    starts_sentence &= word_class.shift(2) != "brev"
    is_in_compound = (word_class.shift() == "adja") | (word_class.shift(2) == "adja")  # biało-czerwony
    is_in_compound &= (form == "-") | (form.shift() == "-")
    spaced = pl.when(form.is_in(list(".,!?:;)")) | is_in_compound).then(form).otherwise(" " + form)
    number = starts_sentence.fill_null(False).cum_sum()
    rows = join_endings(words).select("form", "tag", text=spaced, number=number)
    return rows.group_by("number", maintain_order=True).agg("form", "tag", pl.col("text").str.join().str.strip_chars())


def spell(words: pl.DataFrame) -> pl.Series:
    """The running text, in paragraphs."""
    return _list_paragraphs(words)["text"]


def _count_letters(forms: pl.Series) -> np.ndarray:
    return forms.str.count_matches(r"\p{L}").to_numpy().astype(np.int64)


def tokenise(words: pl.DataFrame, lines: bool = False) -> tuple[pl.Series, tokens.Tokens, pl.Series]:
    """Some words as paragraphs, as the parser's tokens, and the tag of the word with which each token starts.

    Tokens and words are matched by counting letters. So a paragraph is left out if the parser drops any of its letters,
    as it does those of an address.
    """
    paragraphs = _list_paragraphs(words)
    while True:
        text = tokens.tokenise(paragraphs["text"], lines)
        letters = _count_letters(text.types)[text.numbers]
        kept_letters = np.bincount(text.paragraphs[text.sentence], letters, paragraphs.height)
        is_whole = kept_letters == _count_letters(paragraphs["text"])
        if is_whole.all():
            break
        paragraphs = paragraphs.filter(is_whole)
    own = paragraphs.select("form", "tag").explode("form", "tag")
    places = np.searchsorted(np.cumsum(_count_letters(own["form"])), np.cumsum(letters) - letters, "right")
    tags = own["tag"].gather(places.clip(max=own.height - 1))
    return paragraphs["text"], text, tags.scatter(np.flatnonzero(letters == 0), "")
