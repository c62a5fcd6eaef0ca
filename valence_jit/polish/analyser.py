"""What a word form can be, by Morfeusz: with older spellings modernised and words of several segments made whole."""

import re
import threading
from functools import cache, partial
from typing import Any, NamedTuple

from valence_jit.errors import InputError
from valence_jit.polish.words import WORDS

_RESPELLINGS = [(re.compile(old), new) for old, new in WORDS["respelling"].items()]
_UNUSUAL = re.compile(r"daw\.|przest\.|arch\.|rzad\.|gwar\.|reg\.|indyw\.|środ\.|niepopr\.")


class Interpretation(NamedTuple):
    lemma: str
    tag: str
    unusual: bool = False  # the analyser labels it archaic, rare or dialectal
    trait: str = ""  # what the rest of the word adds to its first segment
    stem: str = ""  # that first segment


_plain = partial(tuple.__new__, Interpretation)  # several times quicker than the constructor
LOCK = threading.Lock()  # the analyser is for one thread at a time


@cache
def _morfeusz() -> Any:
    """The one analyser: each instance leaks its memory."""
    try:
        import morfeusz2
    except ImportError:
        raise InputError("parsing Polish text needs morfeusz2, which is not installed; give CoNLL-U instead") from None
    return morfeusz2.Morfeusz(praet="composite", aggl="permissive", generate=False)._morfeusz_obj


@cache
def _tag(number: int) -> str:
    return _morfeusz().getIdResolver().getTag(number)


@cache
def _unusual(number: int) -> bool:
    labels = _morfeusz().getIdResolver().getLabels(number)
    return bool(labels) and all(_UNUSUAL.search(label) for label in labels)


def _known(word: str) -> list[Interpretation]:
    """Morfeusz gives a graph of segments. Its Python wrapper takes longer than the analysis, so this goes under it."""
    graph = _morfeusz().analyse(word)
    segments = [graph.pop() for _ in range(graph.size())][::-1]  # indexing it is five times slower
    last = segments[-1].endNode if segments else 0
    found = [
        _plain((e._lemma.partition(":")[0] or ":", _tag(tag), _unusual(e.labelsId), "", ""))
        for e in segments
        if (tag := e.tagId) and (last == 1 or (e.startNode == 0 and e.endNode == last))  # tag 0 is an unknown word
    ]
    if last <= 1 or any(not reading.unusual for reading in found):
        return found
    if "-" in word:  # biało-czerwony inflects at its end
        tail = word.rpartition("-")[2]
        return found or (_known(tail) if len(tail) > 3 else [])
    rest = {_tag(e.tagId).partition(":")[0] for e in segments if e.startNode}
    trait = "ending" if "aglt" in rest else "contracted" if "ppron3" in rest else ""
    return found + [
        Interpretation(e.lemma.partition(":")[0] or ":", _tag(e.tagId), _unusual(e.labelsId), trait, e.orth.lower())
        for e in segments
        if e.startNode == 0 and e.endNode < last and e.tagId
    ]


_model = cache(_known)


def is_foreign(sample: str) -> bool:
    """Whether the analyser knows too few of a text's longer words, even for Polish typed without its diacritics."""
    words = list(dict.fromkeys(re.findall(r"\b[^\W\d_]{4,30}\b", sample[:5000].lower())))[:80]
    with LOCK:
        return len(words) >= 5 and sum(map(bool, map(_known, words))) < 0.35 * len(words)


def interpretations(word: str) -> list[Interpretation]:
    """Every interpretation of a word; none if it stays unknown in every spelling."""
    found = _known(word)
    if word.endswith("em") and found:  # dobrem is a noun today, and was also the adjective dobrym
        stem = word[:-3] + "im" if word.endswith(("iem", "jem")) else word[:-2] + "ym"
        older = [reading for reading in _known(stem) if reading.tag.startswith(("adj:", "ppas", "pact", "ppron3"))]
        found = [reading for reading in found if not (older and reading.trait)] + older
    if found and (found[0].trait != "ending" or any(reading.trait != "ending" for reading in found)):
        return found
    spelling = word
    for number, (old, new) in enumerate(_RESPELLINGS):
        if (changed := old.sub(new, spelling)) != spelling:
            if respelled := _known(changed):
                return [reading._replace(stem=reading.stem or changed.lower()) for reading in respelled]
            spelling = changed if number < 2 else spelling  # the accents go for good
    if word[:3].lower() == "nie" and len(word) > 4:  # niema, niewiedział
        verbs = [r for r in _known(word[3:]) if r.tag.startswith(("fin", "praet", "inf", "bedzie", "pred", "pcon"))]
        found += [reading._replace(trait="negated") for reading in verbs]
    return found


def guesses(word: str) -> list[Interpretation]:
    """For an unknown word, the interpretations of a word that ends like it. A guessed verb has no lemma."""
    lower = word.lower()
    model = next((WORDS["guesses"][lower[-n:]] for n in (4, 3, 2, 1) if lower[-n:] in WORDS["guesses"]), None)
    found = [
        Interpretation(word if reading.tag.startswith(("subst", "adj")) else "", reading.tag)
        for reading in (_model(model) if model else [])
    ]
    if word != lower:
        found = [Interpretation(word, "subst:" + r.tag.partition(":")[2]) for r in found if r.lemma] + [
            r for r in found if r.tag.startswith("adj")
        ]
    return found + [Interpretation(word, "subst", unusual=bool(found))]
