"""The readings in Świgra's packed forests.

The readings of each node are found once and merged by their labels, so no tree is ever listed. As in the paper, an
adjunct counts as a phrase, and an adverbial that is a prepositional phrase counts as that.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import polars as pl

from valence_jit.corpus.format import Gives
from valence_jit.corpus.formats.swigra import Node, Sentence
from valence_jit.languages import polish
from valence_jit.parsers.protocol import Job, ParsedPart, Parser, Tally
from valence_jit.parsers.swigra.terms import Term, argument, set_partitive, term
from valence_jit.tables import formulas

MOST_READINGS = 20_000  # of one node
_VERBAL = ("zdanie", "ff", "fwe", "formaczas")
_LINKS = ("przyimek", "spójnik")
_PHRASES = {"fno": "np", "flicz": "np", "fpm": "prepnp", "fpmpt": "prepadjp", "fps": "advp"}
_FORMS = {"inf": "infinitive", "imps": "impersonal", "pred": "predicative", "pcon": "participle", "pant": "participle"}


class Verb(NamedTuple):
    start: int
    lemma: str
    word: str
    form: str
    negated: bool


Readings = dict[tuple[Verb, frozenset[str]], str]  # for a verb and a set of labels, the phrases with their heads


class TooAmbiguous(Exception):
    pass


class PackedForest:
    def __init__(self, nodes: dict[str, Node]) -> None:
        self.nodes = nodes
        self.phrases = cache(self._list_phrases)
        self.head = cache(self._find_head)
        self.readings = cache(self._list_readings)

    def choices(self, node: Node) -> list[list[tuple[Node, bool]]]:
        return [[(self.nodes[nid], head) for nid, head in choice] for choice in node.chosen or node.choices]

    def _find_head(self, node: Node) -> str:
        """The lemma of a phrase: of its noun if it is prepositional, and of its first member if it is coordinated."""
        children = next(iter(self.choices(node)), [])
        if not children:
            return node.fields.get("base") or "_"
        content = [(child, is_head) for child, is_head in children if child.fields.get("category") not in _LINKS]
        child, _ = max(content or children, key=lambda pair: pair[1])  # the first head, or else the first
        return self.head(child)

    def _list_phrases(self, node: Node) -> dict[str | None, str]:
        """What a required or a loose phrase can be: labels, or None for no complement, with their head lemmas."""
        kind = node.fields.get("tfw", "advp")
        found: dict[str | None, str] = {}
        for child in (child for choice in self.choices(node) for child, head in choice if head):
            parts = [Term(child.fields[key], []) for key in ("przyim", "przypadek") if key in child.fields]
            phrase = Term(_PHRASES.get(child.fields.get("category", ""), ""), parts)
            if kind == "subj":  # Składnica does not say of what type
                phrase = Term("np", [Term("mian", [])])
            elif kind != "advp":
                phrase = term(re.sub(r"(?<=\w) (?=\w)", "_", kind))
                phrase = phrase.parts[0] if phrase.name == "subj" else phrase
                phrase = phrase if phrase.name else phrase.parts[0]  # coordinated phrases of different types
            label = argument(set_partitive(phrase, "bier" if child.fields.get("przypadek") == "bier" else "dop"))
            found.setdefault(label, "_".join(self.head(child).split()))
        return found or {None: ""}

    def _find_verbs(self, node: Node, choice: list[tuple[Node, bool]]) -> Readings:
        """The readings of a node's verb, before the node's own phrases are added."""
        verbs: Readings = {}
        words = [child for child, head in choice if head and "tag" in child.fields]
        if node.fields.get("category") == "formaczas" and words:
            verbs[_describe_verb(node, words), frozenset()] = ""
        negated = node.fields.get("neg") == "nie"
        for child, head in choice:
            category = child.fields.get("category")
            if category == "fwe" or (head and category in _VERBAL and category != "zdanie"):
                for (verb, labels), text in self.readings(child).items():
                    verbs[verb._replace(negated=negated or verb.negated), labels] = text
        return verbs

    def _list_readings(self, node: Node) -> Readings:
        found: Readings = {}
        for choice in self.choices(node):
            verbs = self._find_verbs(node, choice)
            for child in (child for child, _ in choice if verbs and child.fields.get("category") in ("fw", "fl")):
                verbs = {
                    (verb, labels | {label} if label else labels): f"{text} {label}:{lemma}" if label else text
                    for (verb, labels), text in verbs.items()
                    for label, lemma in self.phrases(child).items()
                }
                if len(verbs) + len(found) > MOST_READINGS:
                    raise TooAmbiguous
            found |= verbs
        return found

    def clauses(self) -> list[Node]:
        """The clauses and the infinitive complements that the root reaches."""
        reached, found = [self.nodes["0"]], []
        seen = set(reached)
        for node in reached:
            below = [child for choice in self.choices(node) for child, _ in choice]
            if node.fields.get("category") == "zdanie" or node.fields.get("tfw", "").startswith("infp"):
                found.append(node)
            reached += [child for child in dict.fromkeys(below) if child not in seen]
            seen.update(below)
        return found


def _describe_verb(node: Node, words: list[Node]) -> Verb:
    word = min(words, key=lambda w: (w.fields["tag"].startswith(("aglt", "qub")), w.fields["base"] == "być"))
    name, *tag = re.split(r"\W+", word.fields["tag"])
    third = node.fields.get("osoba") == "3" and "sg" in tag
    neuter = third and any(re.fullmatch(r"n\d?", value) for value in tag)
    if name in _FORMS:
        form = _FORMS[name]
    elif third and name in ("fin", "bedzie"):  # czyta
        form = "third"
    else:
        form = "neuter" if neuter else "personal"  # czytało, czytam
    return Verb(int(word.start), word.fields["base"] or "_", word.fields.get("orth", ""), form, False)


def _list_verbs(sentence: Sentence) -> list[Readings]:
    """The readings of each verb of a sentence, in order."""
    forest = PackedForest(sentence.nodes)
    by_place: dict[int, Readings] = defaultdict(dict)
    for clause in forest.clauses():
        for (verb, labels), phrases in forest.readings(clause).items():
            by_place[verb.start][verb, labels] = phrases.strip() or "-"
    return [found for _, found in sorted(by_place.items())]


def _parse(batch: list[Sentence], tally: Tally) -> ParsedPart:
    """Only the verbs count as tokens."""
    counts, faults = tally.counts, tally.faults
    rows: list[tuple] = []
    places: list[tuple] = []
    for number, sentence in enumerate(batch):
        counts["failed parses"] += not sentence.nodes
        counts["judged to have no right tree"] += bool(sentence.nodes) and sentence.is_rejected
        try:
            for found in _list_verbs(sentence) if sentence.nodes and not sentence.is_rejected else []:
                token = len(places)
                rows += [(token, verb.lemma, verb.form, verb.negated, phrases) for (verb, _), phrases in found.items()]
                verb, _ = next(iter(found))
                places.append((number, sentence.source, sentence.line, verb.word, sentence.top.fields.get("text", "")))
        except TooAmbiguous:
            counts["too ambiguous"] += 1
        except (LookupError, ValueError, RecursionError):
            faults.append(
                f"{sentence.source}, line {sentence.line}: a node is missing, malformed or its own descendant"
            )
    parses = pl.DataFrame(rows, {"token": int, "verb": str, "form": str, "negated": bool, "phrases": str}, orient="row")
    schema = {"number": int, "source": str, "line": int, "word": str, "sentence": str}
    verbs = pl.DataFrame(places, schema, orient="row")
    parses = parses.with_columns(formulas.inert(pl.col("verb")), language=pl.lit(polish.LANGUAGE.code))
    lengths = np.array([sentence.length for sentence in batch], np.int64)
    return ParsedPart(parses, verbs["number"].to_numpy(), lengths, lambda wanted: verbs.drop("number")[wanted])


class ForestParser(Parser):
    takes = Gives.PACKED_FORESTS

    def open(
        self, first: list[Sentence], later: Iterator[list[Sentence]], name: str
    ) -> tuple[str, Iterator[list[Sentence]]]:
        return polish.LANGUAGE.code, itertools.chain([first], later)

    def make_job(self, part: list[Sentence]) -> Job:
        return partial(_parse, part)


PARSER = ForestParser
