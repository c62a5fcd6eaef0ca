"""From paragraphs of Polish to the readings of their verbs."""

import io
from collections import Counter
from collections.abc import Collection
from functools import cache

import numpy as np
import polars as pl

from valence_jit.kernels import hashes
from valence_jit.kernels.parser import records, spell
from valence_jit.parser import costs as named_costs
from valence_jit.parser import grammar
from valence_jit.parser.rules import clauses, readings
from valence_jit.parser.rules import traits as t
from valence_jit.parser.tokens import Tokens
from valence_jit.parser.vocabulary import Vocabulary
from valence_jit.tables import numbering

# The form of a verb, as far as it bears on the subject, by the first of these traits that it has.
_FORMS = {
    "infinitive": "infinitive",
    "adverbial": "participle",
    "impersonal": "impersonal",
    "subjectless": "predicative",
    "personal": "personal",
    "third": "third",
    "neuter": "neuter",
}


def _has_trait(verbs: np.ndarray, name: str) -> np.ndarray:
    more, bit = divmod(grammar.trait(name), grammar.MORE)
    return (verbs["more_traits"] & more if more else verbs["traits"] & bit) != 0


class Parser:
    """Keeps the analyses of words from batch to batch. Several threads may use it at once."""

    def __init__(self) -> None:
        self.grammar, self.labels = grammar.load()
        self.costs = named_costs.pack(named_costs.read())
        self.vocabulary = Vocabulary()

    def _spelled(
        self, sizes: np.ndarray, phrases: np.ndarray, names: pl.Series, heads: Collection[str] | None
    ) -> pl.Series:
        """Each reading's phrases as text, such as `na+np(acc):pociąg`: a marker, a label and a lemma."""
        labels, starts = pl.Series([*self.labels, "inf"]) + ":", np.append(0, np.cumsum(sizes))
        shown = np.ones(len(names), bool) if heads is None else names.is_in(list(heads)).to_numpy()
        parts, codes = spell.choose_strings(starts, phrases, labels.str.starts_with("+").to_numpy(), shown)
        numbers, firsts = hashes.number_hashes(codes)
        strings = pl.concat([names, labels])
        pool = np.frombuffer(bytearray(strings.str.join().item().encode()), np.uint8)
        offsets = np.append(0, strings.str.len_bytes().cum_sum().to_numpy()).astype(np.int64)
        text = io.BytesIO(b"phrases\n" + spell.write_lines(firsts, starts, parts, pool, offsets).data)
        return pl.read_csv(text, separator="\t", quote_char=None, infer_schema=False).to_series().gather(numbers)

    def parse(self, tokens: Tokens, counts: Counter[str], heads: Collection[str] | None = None) -> pl.DataFrame:
        """`token verb form negated phrases weight`, in order of token. Only the head lemmas in `heads` are written."""
        numbers, words, items, names = self.vocabulary.look_up(tokens.numbers, tokens.types)
        members = clauses.split(words, numbers, numbering.starts(tokens.sentence), self.costs)
        found, phrases, outcomes = readings.parse(
            members, numbering.starts(members["clause"]), records.Lexicon(words, items), self.grammar, self.costs
        )
        counts.update({name: int((outcomes == i).sum()) for i, name in enumerate(readings.OUTCOMES)})
        order = np.argsort(found["token"], kind="stable")
        token, traits, lemma, cost = (found[name][order] for name in ("token", "traits", "lemma", "cost"))
        starts = numbering.starts(token)
        best = np.repeat(np.minimum.reduceat(cost, starts[:-1]), np.diff(starts))
        form = np.select([_has_trait(found, name)[order] for name in _FORMS], list(range(len(_FORMS))), len(_FORMS))
        return pl.DataFrame(
            {
                "token": token,
                "verb": names.gather(lemma),
                "form": pl.Series([*_FORMS.values(), "personal"]).gather(form),
                "negated": traits & t.NEGATED != 0,
                "phrases": self._spelled(found["phrase_count"], phrases, names, heads).gather(order),
                "weight": np.exp2(best.astype(float) - cost).round(4).clip(1e-4),
            }
        )


@cache
def shared() -> Parser:
    """The parser of this process, so that a word is analysed once however many corpora it is in."""
    return Parser()
