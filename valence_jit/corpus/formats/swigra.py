"""Świgra's packed parse forests, and the Składnica treebank made from them.

The readings of each node are found once and merged by their labels, so no tree is ever listed. As in the paper, an
adjunct counts as a phrase, and an adverbial that is a prepositional phrase counts as that.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import polars as pl

from valence_jit.corpus import xml
from valence_jit.corpus.format import Format, Gives
from valence_jit.languages.terms import Term, argument, set_partitive, term
from valence_jit.tables import formulas

MOST_READINGS = 20_000  # of one node
_VERBAL = ("zdanie", "ff", "fwe", "formaczas")
_LINKS = ("przyimek", "spójnik")
_PHRASES = {"fno": "np", "flicz": "np", "fpm": "prepnp", "fpmpt": "prepadjp", "fps": "advp"}
_FORMS = {"inf": "infinitive", "imps": "impersonal", "pred": "predicative", "pcon": "participle", "pant": "participle"}


@dataclass(eq=False)
class Node:
    start: str = ""
    fields: dict[str, str] = field(default_factory=dict)  # the category and features, or a word's orth, base and tag
    choices: list[list[tuple[str, bool]]] = field(default_factory=list)  # the children's names, and which are heads
    chosen: list[list[tuple[str, bool]]] = field(default_factory=list)


class Verb(NamedTuple):
    start: int
    lemma: str
    word: str
    form: str
    negated: bool


Readings = dict[tuple[Verb, frozenset[str]], str]  # for a verb and a set of labels, the phrases with their heads


class TooAmbiguous(Exception):
    pass


@dataclass
class Sentence:
    source: str
    line: int
    top: Node = field(default_factory=Node)  # holds the text
    nodes: dict[str, Node] = field(default_factory=dict)
    is_rejected: bool = False  # Składnica's annotators found no right tree in it

    @property
    def length(self) -> int:
        return len(re.findall(r"\w+", self.top.fields.get("text", "")))


class _Reader(xml.Reader):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.done: list[Sentence] = []
        self._sentence, self._node, self._key, self._text = Sentence(name, 0), Node(), "", ""

    def start(self, element: str, attributes: dict[str, str]) -> None:
        self._key, self._text = attributes.get("type", element), ""
        if element == "child" and self._node.choices:
            self._node.choices[-1].append((attributes.get("nid", ""), attributes.get("head") == "true"))
        elif element == "children":
            self._node.choices.append([])
            if attributes.get("chosen") == "true":
                self._node.chosen.append(self._node.choices[-1])
        elif element == "node":
            self._node = self._sentence.nodes[attributes.get("nid", "")] = Node(attributes.get("from", ""))
        elif element == "base-answer":
            self._sentence.is_rejected = attributes.get("type", "FULL") != "FULL"
        elif element == "forest":
            self._sentence = Sentence(self.name, self.line)
            self._node = self._sentence.top

    def end(self, element: str) -> None:
        if element in ("f", "category", "orth", "base", "text"):
            self._node.fields.setdefault(self._key, " ".join(self._text.split()))
        elif element == "forest":
            self.done.append(self._sentence)

    def data(self, text: str) -> None:
        self._text += text


def sentences(blocks: Iterable[bytes], name: str) -> Iterator[list[Sentence]]:
    reader = _Reader(name)
    for _ in reader.steps(blocks):
        yield reader.done
        reader.done = []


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


def readings(batch: list[Sentence], counts: Counter[str], faults: list[str]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`token verb form negated phrases`; and for each token, which is a verb, its sentence's `number` and evidence."""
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
    counts["parsed"] += len(places)
    parses = pl.DataFrame(rows, {"token": int, "verb": str, "form": str, "negated": bool, "phrases": str}, orient="row")
    schema = {"number": int, "source": str, "line": int, "word": str, "sentence": str}
    return parses.with_columns(formulas.inert(pl.col("verb"))), pl.DataFrame(places, schema, orient="row")


def _has_forest(start: bytes) -> bool:
    return bool(xml.find_root(start) and re.search(rb"<forest\b", start))


FORMAT = Format(matches=_has_forest, gives=Gives.PACKED_FORESTS, read=sentences)
