"""What the parser makes of each sentence, for people: its clauses, their phrases, and their readings with costs."""

import itertools
from collections.abc import Collection, Iterator

import numpy as np
import polars as pl

from valence_jit.parsers.polish import grammar, junk, parsing
from valence_jit.parsers.polish.kernels import chart as charts
from valence_jit.parsers.polish.kernels.records import Lexicon
from valence_jit.parsers.polish.known_words import INITIAL
from valence_jit.parsers.polish.rules import clauses, readings
from valence_jit.parsers.protocol import Request
from valence_jit.tables import numbering


def _name_phrase(item: np.record) -> str:
    cases = [case for case in grammar.CASES if item.mask & grammar.agreement([case])]
    category = grammar.CATEGORIES[item.category]
    return category if len(cases) == len(grammar.CASES) else f"{category}[{','.join(cases)}]"


def _list_phrases(parser: parsing.Parser, clause: np.ndarray, lexicon: Lexicon, words: list[str]) -> Iterator[str]:
    chart = charts.make_chart(parser.prices, parser.costs)
    finite = np.flatnonzero(clause["is_verb"]).max(initial=-1)
    charts.fill_alone(chart, clause, finite, lexicon, parser.grammar)
    for start, end in zip(*np.nonzero(chart.sizes), strict=True):
        items = sorted(chart.cells[start, end, : chart.sizes[start, end]].view(np.recarray), key=lambda item: item.cost)
        names = dict.fromkeys(f"{_name_phrase(item)} {item.cost:.1f}" for item in items)
        yield f"    phrase {' '.join(words[start:end])}: {', '.join(names)}"


def _explain_clause(
    parser: parsing.Parser,
    clause: np.ndarray,
    lexicon: Lexicon,
    lemmas: pl.Series,
    words: list[str],
    pos: Collection[str],
) -> Iterator[str]:
    starts = np.array([0, len(clause)])
    found, phrases, outcomes = readings.parse(
        clause, starts, lexicon, parser.grammar, parser.costs, parser.prices, parser.ask_for(pos)
    )
    outcome = "no verb" if outcomes[0] == readings.VERBLESS else readings.OUTCOMES[outcomes[0]]
    marked = [f"*{word}*" if is_verb else word for word, is_verb in zip(words, clause["is_verb"], strict=True)]
    yield f"  clause {' '.join(marked)} ({outcome})"
    if outcomes[0] not in (readings.VERBLESS, readings.TOO_LONG):
        yield from _list_phrases(parser, clause, lexicon, words)
    own_phrases = np.split(phrases.view(np.recarray), np.cumsum(found["phrase_count"]))
    for number in np.lexsort((found["cost"], found["token"])):
        parts = []
        for phrase in sorted(own_phrases[number], key=lambda phrase: phrase.start):
            label = parser.labels[phrase.slot]
            marker = lemmas[int(phrase.marker)] if label.startswith("+") else ""
            parts.append(f"{marker}{label} [{' '.join(words[phrase.start : phrase.end])}] {phrase.cost:.1f}")
        verb = lemmas[int(found["lemma"][number])]
        yield f"    reading {verb} {found['cost'][number]:.1f}: {'; '.join(parts) or '-'}"


def explain(paragraphs: pl.DataFrame, request: Request) -> Iterator[str]:
    """Lines of text."""
    parser = parsing.get_shared()
    found, (_, causes, _) = parser.sift(paragraphs, request)
    text, word_records, items, lemmas = parser.vocabulary.look_up(found.numbers, found.types)
    lexicon = Lexicon(word_records, items)
    written = found.types.str.strip_prefix(INITIAL).gather(found.numbers).to_list()
    for start, end in itertools.pairwise(numbering.starts(found.sentence)):
        yield f"sentence {' '.join(written[start:end])}"
        if cause := causes[found.sentence[start]]:
            yield f"  skipped as a sentence {junk.NAMES[cause]}"
            continue
        members = parser.split_clauses(word_records, text[start:end], np.array([0, end - start]))
        for first, last in itertools.pairwise(numbering.starts(members["clause"])):
            clause = members[first:last]
            words = [
                clauses.STAND_INS[word] if word < len(clauses.STAND_INS) else written[start + token]
                for word, token in zip(clause["word"], clause["token"], strict=True)
            ]
            yield from _explain_clause(parser, clause, lexicon, lemmas, words, request.pos)
