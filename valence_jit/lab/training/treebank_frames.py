"""The frames that Polish treebanks give their verbs, as far as a tree fixes them.

That is: noun phrases, prepositional phrases, się, infinitives and clauses. Adverbs and adjectives are not compared.
"""

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from valence_jit.corpus.formats import conllu
from valence_jit.disk import files
from valence_jit.languages import polish
from valence_jit.tables.frames import SUBJECT

HELD_OUT = 6  # one sentence in so many can be held out
FOLDS = 4  # of the rest; confidence is learned on each with costs that were fitted to the others
CLAUSES = ("ZE", "BY", "PZ")


@dataclass(eq=False)
class Node:
    place: int
    form: str
    lemma: str
    pos: str
    tag: str
    features: str
    relation: str
    parent: "Node | None" = field(default=None, repr=False)
    children: list["Node"] = field(default_factory=list, repr=False)

    def has(self, feature: str) -> bool:
        return feature in self.features.split("|")

    def find_children(self, *relations: str) -> list["Node"]:
        """Those whose relation starts with one of these."""
        return [child for child in self.children if child.relation.startswith(relations)]


class Frame(NamedTuple):
    arguments: frozenset[str]  # as `compare` leaves them
    negated: bool
    has_subject: bool | None  # in sight; None if the tree does not say
    unsure: frozenset[str] = frozenset()  # arguments that the tree leaves open

    def fits(self, labels: Iterable[str]) -> bool:
        return compare(labels, self.negated) - self.unsure == self.arguments - self.unsure


class Sentence(NamedTuple):
    text: str
    frames: dict[str, Frame]  # of the verbs that occur once in it

    @property
    def letters(self) -> str:
        """What is the same in every treebank that has this sentence."""
        return re.sub(r"[\W_]", "", self.text.lower())

    @property
    def is_held_out(self) -> bool:
        return zlib.crc32(self.letters.encode()) % HELD_OUT == 0

    @property
    def fold(self) -> int:
        return zlib.crc32(self.letters.encode()) // HELD_OUT % FOLDS


def list_labels(cell: str) -> list[str]:
    """Of a reading's phrases."""
    return [phrase.partition(":")[0] for phrase in cell.split()]


def compare(labels: Iterable[str], negated: bool) -> frozenset[str]:
    """The part of a frame that trees fix. Negation hides whether a genitive is an accusative."""
    kept = {label for label in labels if "np(" in label or label in ("sie", "inf", *CLAUSES)} - {SUBJECT}
    return frozenset("np(acc)" if negated and label == "np(gen)" else label for label in kept)


def read_trees(path: files.Source) -> Iterator[tuple[str, list[Node]]]:
    """The text and the words of each sentence of a file in CoNLL-U or CoNLL-X."""
    words = conllu.read(b"".join(files.blocks(path)), files.label(path))
    rows = words.rows[:-1].select("form", "lemma", "pos", "tag", "features", "relation").fill_null("")
    nodes = [Node(place, *row) for place, row in enumerate(rows.iter_rows())]
    sentences: dict[int, list[Node]] = {}
    for node, head, sentence in zip(nodes, words.head.tolist(), words.sentence.tolist(), strict=False):
        sentences.setdefault(sentence, []).append(node)
        if head >= 0:
            node.parent = nodes[head]
            nodes[head].children.append(node)
    for number, members in sentences.items():
        yield words.sentences[number], members


# Universal Dependencies

_CASES = {"Nom": "nom", "Gen": "gen", "Dat": "dat", "Acc": "acc", "Ins": "inst", "Loc": "loc"}
_MARKERS = {**dict.fromkeys(polish.THAT, "ZE"), **dict.fromkeys([*polish.PURPOSE, "by"], "BY"), "czy": "PZ"}
_UNLABELLED = "compound preposition"  # the treebanks and the parser have different lists of those


def _find_case(word: Node) -> str | None:
    return next((case for name, case in _CASES.items() if word.has(f"Case={name}")), None)


def _label_clause(clause: Node, verb: Node) -> str | None:
    for child in clause.find_children("mark", "advmod"):
        if child.lemma in _MARKERS:
            return _MARKERS[child.lemma]
    determiners = [below for child in clause.children if child.pos == "NOUN" for below in child.children]
    asks = any("PronType=Int" in word.features for word in (clause, *clause.children, *determiners))
    return "PZ" if asks and clause.place > verb.place else None


def _label_nominal(word: Node) -> str | None:
    prepositions = [child for child in word.find_children("case") if child.pos == "ADP"]
    if any(preposition.find_children("fixed") for preposition in prepositions):
        return _UNLABELLED
    numerals = word.find_children("nummod:gov", "det:numgov")  # pięć domów has the case of pięć
    numerals += [child for child in word.find_children("nummod", "det") if child.tag.endswith(":rec")]
    label = f"np({_find_case(numerals[0] if numerals else word)})"
    return f"{prepositions[0].lemma}+{label}" if prepositions else label


def _label(word: Node, verb: Node) -> str | None:
    if word.form.lower() == "się":
        return "sie"
    if word.relation.startswith("xcomp") and word.has("VerbForm=Inf"):
        return "inf"
    if word.relation.startswith(("ccomp", "csubj")):
        return _label_clause(word, verb)
    is_predicate = word.relation.startswith("xcomp") and word.pos != "ADJ"
    is_nominal = is_predicate or word.relation.startswith(("obj", "iobj", "obl"))
    return _label_nominal(word) if is_nominal and _find_case(word) else None


def _is_negated(verb: Node) -> bool:
    if any(child.lemma == "nie" for child in verb.children):
        return True
    return verb.relation.startswith("xcomp") and verb.parent is not None and _is_negated(verb.parent)


def may_share_marker(verb: Node) -> bool:
    """Śmiał się i cieszył: a tree hangs się on one of the verbs, whether the other has it too or not."""
    if verb.parent is None or not (verb.relation == "conj" or verb.parent.pos == "conj"):
        return False
    others = [verb.parent, *verb.parent.children]
    return any(child.lemma == "się" for other in others if other is not verb for child in other.children)


def _has_copular_infinitive(verb: Node) -> bool:
    """Musi być gotowy: the tree hangs być on the adjective, and so gives musieć no infinitive."""
    helpers = (word for child in verb.find_children("xcomp") for word in child.find_children("cop", "aux"))
    return any(word.has("VerbForm=Inf") for word in helpers)


def read_universal(path: files.Source) -> Iterator[Sentence]:
    """The finite verbs and the infinitives of a treebank in UD."""
    for text, words in read_trees(path):
        uses = Counter(word.lemma for word in words if word.pos in ("VERB", "AUX"))
        frames = {}
        for verb in words:
            is_inflected = verb.has("VerbForm=Fin") or verb.has("VerbForm=Inf")
            if verb.pos != "VERB" or not is_inflected or uses[verb.lemma] > 1:
                continue
            labels = {label for child in verb.children if (label := _label(child, verb))}
            if _UNLABELLED not in labels:
                negated = _is_negated(verb)
                has_subject = bool(verb.find_children("nsubj"))
                unsure = {"sie"} if may_share_marker(verb) else set()
                unsure |= {"inf"} if _has_copular_infinitive(verb) else set()
                frames[verb.lemma] = Frame(compare(labels, negated), negated, has_subject, frozenset(unsure - labels))
        yield Sentence(text, frames)
