"""The words of dependency trees as columns, so that a rule can ask about all of them at once."""

import re
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import polars as pl

from valence_jit.tables import formulas

LONGEST_SKIP = 12  # characters of a sentence between two of its words
DEEPEST_PHRASE = 5
REMEMBERED = 20_000  # distinct cells of features, which recur from block to block
FEW_NAMES = 8  # comparing small codes with so many is still faster than looking each code up


@lru_cache(REMEMBERED)
def _parse_features(text: str) -> dict[str, str]:
    return dict(pair.partition("=")[::2] for pair in text.split("|"))


def _fold(word: str) -> str:
    """Daß is dass. `casefold` would also change the final sigma of Greek."""
    return word.lower().replace("ß", "ss")


def either(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Each of the first words, or the second where there is none."""
    return np.where(first >= 0, first, second)


@dataclass
class Column:
    """A string for each word. Calling it asks which words have one of the strings given."""

    codes: np.ndarray
    names: list[str]

    @classmethod
    def of(cls, values: pl.Series) -> "Column":
        """`numbering.codes` takes twice as long on a block's words, and the order of its numbers is not needed."""
        categories = pl.Categories.random()  # this column's own, so that its codes are small
        coded = values.fill_null("").rechunk().cast(pl.Categorical(categories))
        names = categories.to_series().to_list()  # polars keeps them only as long as `coded` lives
        return cls(coded.to_physical().to_numpy().astype(np.min_scalar_type(len(names))), names)

    @classmethod
    def choose(cls, test: np.ndarray, passed: "Column", failed: "Column") -> "Column":
        """Each word's string in one column if it passes the test, and else in the other."""
        names = passed.names + failed.names
        codes = np.where(test, passed.codes, failed.codes + np.int32(len(passed.names)))
        return cls(codes, names).rename(names)

    def __call__(self, *names: str) -> np.ndarray:
        return self.where(set(names).__contains__)

    def where(self, test: Callable[[str], object]) -> np.ndarray:
        fits = np.array(list(map(test, self.names)), bool)
        if fits.sum() > FEW_NAMES:
            return fits.take(self.codes)
        found = np.zeros(len(self.codes), bool)
        for code in np.flatnonzero(fits).tolist():
            found |= self.codes == code
        return found

    def map(self, change: Callable[[str], str]) -> "Column":
        return self.rename([change(name) for name in self.names])

    def rename(self, names: list[str]) -> "Column":
        """A copy with these names in place of its own. Those that are now equal get one code."""
        numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
        codes = [numbers[name] for name in names]
        return Column(np.array(codes, np.min_scalar_type(len(numbers))).take(self.codes), list(numbers))

    def put(self, wanted: np.ndarray, name: str) -> "Column":
        """A copy in which the words that are wanted have this string."""
        names = self.names if name in self.names else [*self.names, name]
        codes = self.codes.astype(np.min_scalar_type(len(names)))
        codes[wanted] = names.index(name)
        return Column(codes, names)

    def at(self, words: np.ndarray) -> pl.Series:
        return pl.Series(self.names, dtype=pl.String).gather(self.codes[words])


class Words:
    """The words of the sound sentences in a block. A blank word comes last, so the index -1 means no word."""

    def __init__(
        self, rows: pl.DataFrame, texts: pl.Series, faults: list[tuple[int, str]], describe: Callable[[], pl.DataFrame]
    ) -> None:
        self.describe = describe  # gives `document about` for each sentence
        self.texts = texts  # each sentence's `# text`
        self.faults = faults  # the line and cause of each sentence that was skipped
        rows = pl.concat([rows, rows.clear(1)])
        self.rows = rows
        self.sentence = rows["sentence"].fill_null(-1).to_numpy()
        self.head = rows["head"].fill_null(-1).to_numpy()
        self.pos = Column.of(rows["pos"])
        self.tag = Column.of(rows["tag"])
        self._features = Column.of(rows["features"])
        self._parsed_features = [_parse_features(text) for text in self._features.names]
        self._by_feature: dict[str, Column] = {}

        relations = Column.of(rows["relation"])
        self.relation = relations.map(lambda name: name.partition(":")[0])  # obl of obl:arg
        self.subtype = relations.map(lambda name: name.partition(":")[2])  # and arg

        lacks_lemma = rows["lemma"].str.strip_chars().is_in(["_", ""]).fill_null(True)
        self.has_lemma = ~lacks_lemma.to_numpy()
        missing = lacks_lemma.arg_true()
        forms = rows["form"].gather(missing).str.to_lowercase().fill_null("_")
        self.lemmas = rows["lemma"].rechunk().clone().scatter(missing, forms)

    @classmethod
    def join(cls, parts: list["Words"]) -> "Words":
        """Blocks as they were read, as one."""
        if len(parts) == 1:
            return parts[0]
        rows = pl.concat([part.rows[:-1] for part in parts], how="vertical_relaxed", rechunk=True)
        sizes, sentences = np.array([[part.rows.height - 1, len(part.texts)] for part in parts]).T
        words_before, sentences_before = (np.repeat(np.cumsum(each) - each, sizes) for each in (sizes, sentences))
        head = rows["head"].to_numpy()
        rows = rows.with_columns(
            head=np.where(head < 0, -1, head + words_before), sentence=rows["sentence"] + sentences_before
        )
        return cls(
            rows, pl.concat(part.texts for part in parts), [], lambda: pl.concat(part.describe() for part in parts)
        )

    def feature(self, name: str) -> Column:
        if name not in self._by_feature:
            self._by_feature[name] = self._features.rename([each.get(name, "") for each in self._parsed_features])
        return self._by_feature[name]

    # These five give a changed copy. Use them before the cached properties, which a copy would keep.

    def with_feature(self, name: str, values: Column) -> "Words":
        changed = copy(self)
        changed._by_feature = self._by_feature | {name: values}
        return changed

    def with_relation(self, wanted: np.ndarray, name: str) -> "Words":
        changed = copy(self)
        relation, _, subtype = name.partition(":")
        changed.relation, changed.subtype = self.relation.put(wanted, relation), self.subtype.put(wanted, subtype)
        return changed

    def with_pos(self, wanted: np.ndarray, name: str) -> "Words":
        changed = copy(self)
        changed.pos = self.pos.put(wanted, name)
        return changed

    def respell(self, words: np.ndarray, lemmas: pl.Series) -> "Words":
        changed = copy(self)
        changed.lemmas = self.lemmas.clone().scatter(words, lemmas) if len(words) else self.lemmas
        return changed

    def with_head(self, wanted: np.ndarray, heads: np.ndarray) -> "Words":
        changed = copy(self)
        changed.head = np.where(wanted, heads, self.head)
        return changed

    def lemma(self, *lemmas: str) -> np.ndarray:
        return self.lemmas.is_in(lemmas).to_numpy()

    def with_lemma(self, wanted: np.ndarray, *lemmas: str) -> np.ndarray:
        """The same as `wanted & lemma(...)`, and faster where few are wanted."""
        words, found = np.flatnonzero(wanted), np.zeros(len(wanted), bool)
        found[words] = self.lemmas.gather(words).is_in(lemmas).to_numpy()
        return found

    def child(self, wanted: np.ndarray, last: bool = False) -> np.ndarray:
        """Each word's first child among those wanted, or its `last`, or -1."""
        children = np.flatnonzero(wanted)
        if not last:
            children = children[::-1]
        found = np.full(len(wanted), -1, np.int32)
        found[self.head[children]] = children  # of a word's children, the one written last stays
        found[-1] = -1
        return found

    def has(self, wanted: np.ndarray) -> np.ndarray:
        """Which words have a child among those wanted."""
        found = np.zeros(len(wanted), bool)
        found[self.head[np.flatnonzero(wanted)]] = True
        found[-1] = False
        return found

    def spell_labels(self, words: np.ndarray) -> pl.Series:
        """Function words with the rest of their fixed expressions, as in labels: because_of. No word gives null."""
        places = np.flatnonzero(words >= 0)
        found = pl.Series(dtype=pl.String).clear(len(words))
        if not len(places):
            return found
        words = words[places]
        is_participle = pl.Series((self.pos("VERB") & self.relation("case", "mark"))[words])  # according to, including
        first_words = self.rows["form"].gather(words).zip_with(is_participle, self.lemmas.gather(words))
        whole = Column.of(first_words + self._fixed_tails.gather(words))
        joined = pl.Series([re.sub(r"[\s,:+]+", "_", _fold(name)) for name in whole.names], dtype=pl.String)
        safe = pl.select(formulas.inert(pl.lit(joined))).to_series()
        return found.scatter(places, safe.gather(whole.codes))

    @cached_property
    def _fixed_tails(self) -> pl.Series:
        """For each word, the rest of its fixed expression with a space before it: ` of` for because."""
        rests = self.rows.select("head", "form")[np.flatnonzero(self.relation("fixed") & (self.head >= 0))]
        tails = rests.group_by("head").agg(form=(" " + pl.col("form")).str.join())
        return pl.Series([""]).new_from_index(0, len(self.head)).scatter(tails["head"], tails["form"])

    @cached_property
    def has_outer_subject(self) -> np.ndarray:
        """The problem is that it has rained: the copula then belongs to the outer clause too."""
        return self.has(self.subtype("outer"))

    @cached_property
    def lengths(self) -> np.ndarray:
        """The words of each sentence as written: no punctuation, and no endings that the treebank splits off."""
        counted = ~self.pos("PUNCT") & ~self.subtype("clitic", "cnd") & (self.sentence >= 0)
        return np.bincount(self.sentence[counted], minlength=len(self.texts))

    @cached_property
    def sentences(self) -> pl.Series:
        """The text of each sentence: its `# text` comment, or else its words."""
        spelled = self.rows[:-1].group_by("sentence").agg(pl.col("form").str.join(" "))
        return self.texts.fill_null(self.texts.clear(len(self.texts)).scatter(spelled["sentence"], spelled["form"]))

    @cached_property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each word starts and ends in the text of its sentence, or -1: the parts of del are not in it."""
        texts = self.sentences.fill_null("").to_list()
        forms = self.rows["form"].fill_null("")
        starts = np.full(len(self.head), -1)
        previous_sentence = -1
        place = 0  # in the text, after the last word that was found
        for word, (sentence, form) in enumerate(zip(self.sentence[:-1].tolist(), forms.to_list(), strict=False)):
            if sentence != previous_sentence:
                previous_sentence = sentence
                place = 0
            start = texts[sentence].find(form, place, place + len(form) + LONGEST_SKIP)
            starts[word] = start
            if start >= 0:
                place = start + len(form)
        ends = np.where(starts < 0, -1, starts + forms.str.len_chars().to_numpy())
        return starts, ends

    @cached_property
    def extents(self) -> tuple[np.ndarray, np.ndarray]:
        """The same for each word with the words below it, but for punctuation and clauses."""
        starts, ends = (each.copy() for each in self.bounds)
        is_loose = self.relation("punct", "acl", "advcl", "parataxis", "appos", "ccomp", "xcomp")
        is_loose |= self.relation("conj") & (self.pos("VERB") | self.pos("VERB")[self.head])
        below = np.flatnonzero(~is_loose & (self.head >= 0) & (starts >= 0))
        for _ in range(DEEPEST_PHRASE):
            np.minimum.at(starts, self.head[below], starts[below])
            np.maximum.at(ends, self.head[below], ends[below])
        return starts, ends
