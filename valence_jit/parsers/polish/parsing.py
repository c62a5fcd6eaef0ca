"""From paragraphs of Polish to the readings of their verbs."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.learning.boosting import load_trees
from valence_jit.parsers.polish import costs as named_costs
from valence_jit.parsers.polish import forms, grammar, junk, learned, lists, parse_table, speech, syncretism, text_signs
from valence_jit.parsers.polish.kernels import records
from valence_jit.parsers.polish.kernels.chart import MOST_WORDS
from valence_jit.parsers.polish.rules import clauses, difficulty, doubts, nouns, readings, results
from valence_jit.parsers.polish.rules import traits as t
from valence_jit.parsers.polish.tokens import Tokens, tokenise
from valence_jit.parsers.polish.vocabulary import Text, Vocabulary
from valence_jit.parsers.protocol import Request
from valence_jit.runtime import jit
from valence_jit.runtime.compiling import compile_in_background
from valence_jit.tables import governors, numbering
from valence_jit.tables.table import PARSER_CONFIDENCE


class Sifted(NamedTuple):
    """What is known of a batch of text before it is parsed."""

    of_types: Text  # with the word of each type
    causes: np.ndarray  # for each sentence, the `junk.Cause` for which it is skipped
    leans: pl.Series  # of each paragraph


class Readings(NamedTuple):
    """What the kernels found in a batch of text."""

    readings: np.ndarray  # of READING
    phrases: np.ndarray  # of PHRASE
    order: np.ndarray  # of the readings, by their verbs' tokens
    verbs: np.ndarray  # those tokens, each once; nouns and adjectives are among them if they were asked for
    outcomes: np.ndarray  # of each clause
    text: Text
    reporting_verbs: np.ndarray  # the tokens of those that have direct speech
    listing_verbs: np.ndarray  # and of those whose complement may be a list, or that may be nouns in one
    other_forms: pl.DataFrame  # as `forms.find` gives them
    members: np.ndarray  # of the clauses
    starts: np.ndarray  # of each clause among them

    @property
    def lemmas(self) -> pl.Series:
        return self.text.lemmas

    def keep(self, is_kept: np.ndarray) -> "Readings":
        """Only some of the readings, in their order."""
        order = self.order[is_kept]
        tokens = self.readings["token"][order]
        return self._replace(order=order, verbs=tokens[numbering.starts(tokens)[:-1]].astype(np.int64))

    def keep_verbs(self) -> "Readings":
        is_verb = self.readings["traits"][self.order] & (t.FINITE | t.INFINITIVE) != 0
        return self if is_verb.all() else self.keep(is_verb)


def _measure_difficulty(parsed: difficulty.Parsed, text: Text, verb_count: int) -> np.ndarray:
    found = np.zeros(verb_count, difficulty.FEATURES)
    kinds = difficulty.Kinds(*(grammar.trait(name) // grammar.MORE for name in difficulty.Kinds._fields))
    difficulty.describe(found, parsed, records.Lexicon(text.words, text.items), kinds)
    return found


def describe_clauses(batch: Readings, tokens: Tokens) -> dict[str, np.ndarray]:
    """For each of the batch's verbs, the features from which the parser's confidence comes."""
    parsed = difficulty.Parsed(batch.readings, batch.order, batch.phrases, batch.members, batch.starts)
    found = _measure_difficulty(parsed, batch.text, len(batch.verbs))
    features = {name: found[name] for name in difficulty.FEATURES.names or ()}
    return features | {"sentence_words": tokens.words[tokens.sentence[batch.verbs]]}


class Parser:
    """Keeps the analyses of words from batch to batch. Several threads may use it at once."""

    def __init__(self, models: Path = learned.MODELS) -> None:
        self._wait_for_search = compile_in_background(readings.parse, compile_search, pl.thread_pool_size())
        self.grammar = grammar.load().arrays
        self.labels = [*grammar.load().labels, "inf"]  # an infinitive has the slot after the grammar's last
        self.prices, affinity_lemmas = learned.load(models)
        self.costs = named_costs.pack(named_costs.read())
        self.vocabulary = Vocabulary(models, affinity_lemmas)
        self.models = models

    def _compile_writers(self, text: Text) -> None:
        """The kernels that follow the search, on no readings, while another process compiles that."""
        found, phrases, order = np.empty(0, results.READING), np.empty(0, records.PHRASE), np.empty(0, np.int64)
        parse_table.spell_phrases(found, phrases, self.labels, text.lemmas, None)
        text_signs.list_phrases(found, order, phrases, self.labels)
        _measure_difficulty(difficulty.Parsed(found, order, phrases, np.empty(0, records.MEMBER), order), text, 0)

    def split_clauses(self, words: np.ndarray, text: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """The members of the clauses of sentences, which begin at `starts`. `text` has each token's word."""
        return clauses.split(doubts.make_tokens(words, text, starts, self.costs, self.prices), starts, self.costs)

    def look_up(self, tokens: Tokens) -> Text:
        """With the word of each type."""
        return self.vocabulary.look_up(np.arange(len(tokens.types)), tokens.types)

    def sift(self, paragraphs: pl.DataFrame, request: Request) -> tuple[Tokens, Sifted]:
        tokens, leans = tokenise(paragraphs["text"], request.lines), paragraphs["leans"]
        of_types = self.look_up(tokens)
        causes = np.zeros(len(tokens.words), np.int64)
        if len(tokens.numbers) and not request.keep_junk:
            causes = junk.judge(tokens, of_types, leans.to_numpy())
        return lists.join_first_items(tokens, of_types), Sifted(of_types, causes, leans)

    def ask_for(self, pos: Collection[str] = ()) -> nouns.Nominals | None:
        """What the search needs for the readings of nouns and adjectives. Any noun may have a genitive."""
        wanted = t.NOUN * (governors.NOUN in pos) | t.ADJECTIVE * (governors.ADJECTIVE in pos)
        if not wanted:
            return None
        shared = [bool(re.fullmatch(r"\+np\((?!nom).*|np\((dat|inst)\)|ZE|BY|PZ", label)) for label in self.labels]
        slots = np.where(shared, t.NOUN | t.ADJECTIVE, t.ADJECTIVE * (np.array(self.labels) == "np(gen)"))
        kinds = ("name pronoun foreign determiner digits ordinal", "gerund participle", "copula")
        excluded, derived, copula = (sum(map(grammar.trait, names.split())) // grammar.MORE for names in kinds)
        return nouns.Nominals(
            wanted, slots, excluded, derived, copula, np.zeros(MOST_WORDS), np.zeros(2, records.PHRASE)
        )

    def find_readings(self, tokens: Tokens, sifted: Sifted | None = None, pos: Collection[str] = ()) -> Readings:
        of_types, causes, leans = sifted or (self.look_up(tokens), np.zeros(0), None)
        text = of_types._replace(numbers=of_types.numbers.take(tokens.numbers))
        members = self.split_clauses(text.words, text.numbers, numbering.starts(tokens.sentence))
        if causes.any():
            kept = np.flatnonzero((causes == 0).take(tokens.sentence.take(members["clause"])))
            members = members.take(kept)
        starts = numbering.starts(members["clause"])
        lexicon = records.Lexicon(text.words, text.items)
        if jit.is_awaited(readings.parse):
            self._compile_writers(text)
        self._wait_for_search()
        found, phrases, outcomes = readings.parse(
            members, starts, lexicon, self.grammar, self.costs, self.prices, self.ask_for(pos)
        )
        order = np.argsort(found["token"], kind="stable")
        token_of_row = found["token"][order]
        firsts = numbering.starts(token_of_row)[:-1]
        all_tokens = token_of_row[firsts].astype(np.int64)
        verbs = all_tokens[found["traits"][order[firsts]] & (t.FINITE | t.INFINITIVE) != 0]
        reporting, listing = speech.sort_verbs(tokens, verbs, text, leans)
        listing = np.union1d(listing, lists.find_false_verbs(tokens, verbs, text))
        other_forms = forms.find(text, tokens.sentence)
        return Readings(
            found, phrases, order, all_tokens, outcomes, text, reporting, listing, other_forms, members, starts
        )

    def list_best_phrases(self, batch: Readings) -> pl.DataFrame:
        """`token argument head`."""
        phrases = text_signs.list_phrases(batch.readings, batch.order, batch.phrases, self.labels)
        return phrases.select("token").hstack(text_signs.spell_phrases(phrases, self.labels, batch.lemmas))

    def find_signs(self, batch: Readings, sentences: np.ndarray) -> pl.Series:
        """The cell of each of the batch's verbs. `sentences` has each token's."""
        negated = batch.readings["token"][batch.readings["traits"] & t.NEGATED != 0]
        phrases = text_signs.list_phrases(batch.readings, batch.order, batch.phrases, self.labels)
        found = text_signs.describe_phrases(phrases, self.labels, batch.lemmas, self.models, negated)
        if len(verbs := batch.keep_verbs().verbs):
            found.append(text_signs.describe_forms(batch.other_forms, sentences, verbs))
        return text_signs.make_cells(found, batch.verbs)

    def make_table(self, batch: Readings, heads: Collection[str] | None, details: Sequence[str] = ()) -> pl.DataFrame:
        """`token verb form negated phrases weight`, and some more fields of the readings, in order of token."""
        found = batch.readings
        order = batch.order
        verbs = found["token"][order]
        numbers, spelled = parse_table.spell_phrases(found, batch.phrases, self.labels, batch.lemmas, heads)
        columns = {
            "token": verbs,
            "verb": batch.lemmas[found["lemma"][order]],
            "form": parse_table.name_forms(found, order),
            "negated": found["traits"][order] & t.NEGATED != 0,
            "phrases": parse_table.add_speech(
                spelled[numbers[order]], np.isin(verbs, batch.reporting_verbs, kind="table")
            ),
            "weight": parse_table.weigh(found["cost"][order], verbs),
        }
        return pl.DataFrame(columns | {name: found[name][order] for name in details})

    def find_evidence(self, batch: Readings, tokens: Tokens, in_full: bool) -> pl.DataFrame:
        """For each row of the table, where its phrases stand in the text; and `in_full`, which have an unclear case."""
        readings, phrases = batch.readings, batch.phrases
        places = parse_table.locate(readings, phrases, batch.members, batch.starts)
        found = parse_table.spell_spans(readings, phrases, self.labels, batch.lemmas, places, tokens).to_frame("spans")
        if in_full:
            bits = syncretism.find_unclear(batch.text, phrases, self.labels, places.first, places.last)
            unclear = np.zeros(len(readings), np.uint8)
            np.bitwise_or.at(unclear, places.reading, bits)
            found = found.with_columns(unclear=unclear)
        return found[batch.order]

    def _estimate_confidence(self, batch: Readings, tokens: Tokens) -> np.ndarray:
        """For each of the batch's verbs. There is no estimate for a noun or an adjective."""
        found, own = np.ones(len(batch.verbs)), batch.keep_verbs()
        estimates = load_trees(self.models, "parser").score(describe_clauses(own, tokens))
        found[np.searchsorted(batch.verbs, own.verbs)] = estimates.round(2).clip(max=0.99)
        return found

    def parse(
        self,
        tokens: Tokens,
        counts: Counter[str],
        request: Request,
        sifted: Sifted | None = None,
    ) -> pl.DataFrame:
        """The table of readings."""
        batch = self.find_readings(tokens, sifted, request.pos)
        counts["clauses before or in a list"] += len(batch.listing_verbs)
        batch = batch.keep(~np.isin(batch.readings["token"][batch.order], batch.listing_verbs, kind="table"))
        counts.update({name: int((batch.outcomes == i).sum()) for i, name in enumerate(readings.OUTCOMES)})
        rows = self.make_table(batch, request.heads)
        if rows.is_empty():
            return rows
        if request.evidence:
            rows = rows.hstack(self.find_evidence(batch, tokens, request.in_full))
        if request.has_nominals:
            kinds = grammar.find_first_trait(batch.readings, ["noun", "adjective"])[batch.order]
            rows = rows.with_columns(pos=pl.Series([governors.NOUN, governors.ADJECTIVE, governors.VERB])[kinds])
        of_clauses = {
            PARSER_CONFIDENCE: pl.Series(self._estimate_confidence(batch, tokens), dtype=pl.Float64),
            "signs": self.find_signs(batch, tokens.sentence),
        }
        return rows.hstack(pl.DataFrame(of_clauses)[rows["token"].rle_id()])


def compile_search() -> None:
    """The largest kernel, on no clauses."""
    parser = Parser()
    lexicon = records.Lexicon(np.empty(0, records.WORD), np.empty(0, records.ITEM))
    readings.parse(
        np.empty(0, records.MEMBER),
        np.zeros(1, np.int64),
        lexicon,
        parser.grammar,
        parser.costs,
        parser.prices,
        parser.ask_for(),
    )


@cache
def get_shared() -> Parser:
    """The parser of this process, so that a word is analysed once however many corpora it is in."""
    return Parser()
