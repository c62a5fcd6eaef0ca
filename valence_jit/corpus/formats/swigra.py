"""Świgra's packed parse forests, and the Składnica treebank made from them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from valence_jit.corpus import xml
from valence_jit.corpus.format import Format, Gives


@dataclass(eq=False)
class Node:
    start: str = ""
    fields: dict[str, str] = field(default_factory=dict)  # the category and features, or a word's orth, base and tag
    choices: list[list[tuple[str, bool]]] = field(default_factory=list)  # the children's names, and which are heads
    chosen: list[list[tuple[str, bool]]] = field(default_factory=list)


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


def _has_forest(start: bytes) -> bool:
    return bool(xml.find_root(start) and re.search(rb"<forest\b", start))


FORMAT = Format(matches=_has_forest, gives=Gives.PACKED_FORESTS, read=sentences)
