"""CoNLL-U files as sentences: each a list of words linked into a tree."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from valence_jit.errors import InputError

log = logging.getLogger(__name__)

NAMED = 10  # malformed sentences of a file that get a line of their own


@dataclass(slots=True, eq=False)
class Word:
    number: int
    form: str
    lemma: str
    pos: str
    tag: str
    features: dict[str, str]
    head: int
    relation: str  # without its subtype
    subtype: str
    children: list["Word"] = field(default_factory=list)

    def having(self, *relations: str) -> list["Word"]:
        return [child for child in self.children if child.relation in relations]


@dataclass(slots=True)
class Sentence:
    line: int
    text: str
    words: list[Word]  # none if the sentence is malformed


@cache
def _features(text: str) -> dict[str, str]:
    return {name: value for name, _, value in (feature.partition("=") for feature in text.split("|"))}


def _word(line: str, expected: int) -> Word | None:
    """The word on a line, or None for a multiword token or an empty node."""
    fields = line.split("\t")
    if len(fields) != 10:
        raise ValueError(f"{len(fields)} columns in place of 10")
    number, form, lemma, pos, tag, features, head, relation = fields[:8]
    if "-" in number or "." in number:
        return None
    if number != str(expected):
        raise ValueError(f"word {expected} is numbered {number!r}")
    if not (head.isascii() and head.isdigit() and len(head) < 9):
        raise ValueError(f"the head of word {number} is {head!r}")
    relation, _, subtype = relation.partition(":")
    lemma = form.lower() if lemma.strip() in ("_", "") else lemma
    return Word(expected, form, lemma.strip() or "_", pos, tag, _features(features), int(head), relation, subtype)


def _link(words: list[Word]) -> None:
    reached: list[Word] = []
    for word in words:
        if word.head > len(words):
            raise ValueError(f"the head of word {word.number} is {word.head}, past the last word")
        (words[word.head - 1].children if word.head else reached).append(word)
    for word in reached:
        reached += word.children
    if len(reached) < len(words):
        raise ValueError("the heads form a cycle")


def _blocks(text: str) -> Iterator[list[tuple[int, str]]]:
    """The numbered lines of each sentence. Files joined with `cat` may lack the blank line between two."""
    block: list[tuple[int, str]] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        line = line.lstrip("\ufeff")
        if block and (not line.strip() or (line[0] == "#" and block[-1][1][0] != "#")):
            if block[-1][1][0] != "#":
                yield block
            block = []
        if line.strip():
            block.append((number, line))


def sentences(text: str, name: str, strict: bool = False) -> Iterator[Sentence]:
    """Every sentence. A malformed one is named on stderr and has no words or, if `strict`, is an error."""
    malformed = 0
    for block in _blocks(text):
        words: list[Word] = []
        raw, number = "", block[0][0]
        try:
            for number, line in block:  # noqa: B007  (the number names the line at fault)
                if line[0] == "#":
                    key, _, value = line[1:].partition("=")
                    raw = value.strip() if key.strip() == "text" else raw
                elif word := _word(line, len(words) + 1):
                    words.append(word)
            number = block[0][0]
            _link(words)
        except ValueError as error:
            if strict:
                raise InputError(f"{name}, line {number}: {error}; mend the sentence, or leave out --strict") from None
            if (malformed := malformed + 1) <= NAMED:
                log.warning(f"warning: {name}, line {number}: {error}; the sentence is skipped")
            words = []
        yield Sentence(block[0][0], raw or " ".join(word.form for word in words), words)
