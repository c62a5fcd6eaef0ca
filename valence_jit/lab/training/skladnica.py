"""Frames from Składnica's trees, which have heads and tags but no relations.

Prepositions, conjunctions and numerals are heads in them, and a comma can head a coordination.
"""

from collections import Counter
from collections.abc import Iterator

from valence_jit.disk import files
from valence_jit.lab.training.tagged import ADVERBIAL, FINITE
from valence_jit.lab.training.treebank_frames import (
    CLAUSES,
    Frame,
    Node,
    Sentence,
    compare,
    may_share_marker,
    read_trees,
)
from valence_jit.languages import polish
from valence_jit.parsers.polish.grammar import CASES
from valence_jit.parsers.polish.known_words import WORDS
from valence_jit.tables.frames import SUBJECT

_VERBS = (*FINITE, "inf", *ADVERBIAL)
_NOUNS = ("subst", "psubst", "depr", "ger", "ppron12", "ppron3", "siebie", "num")
_ADJECTIVES = ("adj", "padj", "ppas", "pact")
_COPULAS = ("być", "zostać", "bywać", "zostawać")
_ASKING = ("czy", "gdzie", "dokąd", "skąd", "dlaczego", "czemu", "kto", "ile", "jaki", "który", "czyj")
_MAYBE_ASKING = ("co", "jak", "kiedy")  # Wyszedł, kiedy padało. Wyszedł, co mnie zdziwiło.
_FIXED = {word.partition("=")[0] for words in WORDS["only"].values() for word in words.split()}
_ADVERBS = WORDS["only"]["Adv[circumstance]"].split()
_OPENER_REACH = 3  # words


class _Unclear(Exception):
    """The tree does not show this verb's frame."""


def _is_coordination(word: Node) -> bool:
    return word.pos in ("conj", "interp") and any(child.pos != "interp" for child in word.children)


def _list_conjuncts(word: Node) -> list[Node]:
    if not _is_coordination(word):
        return [word]
    return [each for child in word.children if child.pos != "interp" for each in _list_conjuncts(child)]


def _find_case(word: Node) -> str | None:
    return next((case for case in CASES if word.has(case)), None)


def _list_subtree(word: Node) -> list[Node]:
    return [word, *(below for child in word.children for below in _list_subtree(child))]


def _list_dependents(verb: Node) -> list[Node]:
    """Its children, and what it shares with the verbs that it is coordinated with: Kupił i zjadł jabłko."""
    found = list(verb.children)
    if verb.parent and _is_coordination(verb.parent):
        siblings = verb.parent.children
        found += [each for each in siblings if not any(c.pos in _VERBS for c in _list_conjuncts(each))]
    return [each for word in found for each in _list_conjuncts(word)]


def _label_prepositional(preposition: Node) -> str | None:
    """With an adverb or a predicative adjective it is not compared: od dziś, po polsku, za mądrego."""
    objects = [each for child in preposition.children for each in _list_conjuncts(child)]
    if preposition.lemma in ("jak", "niż", "niczym", "temu"):  # comparisons, and rok temu
        return None
    if any(word.pos in (*_NOUNS, "padj", "brev") for word in objects):
        lemma = polish.LANGUAGE.preposition_variants.get(preposition.lemma, preposition.lemma)
        cases = [_find_case(word) for word in objects if word.pos == "num"]  # przez 7 minut has the case of 7
        return f"{lemma}+np({cases[0] if cases else _find_case(preposition)})"
    if any(word.pos in _ADJECTIVES for word in objects):
        raise _Unclear  # dla chorych has a noun phrase, and na pewno has none
    return None


def _label_nominal(word: Node, verb: Node) -> str | None:
    case = _find_case(word)
    may_agree_with_numeral = verb.has("sg") and (verb.has("n") or verb.has("ter"))
    if word.pos == "num" and case == "acc" and may_agree_with_numeral:
        raise _Unclear  # the tags give an accusative to the subject in: Przyszło pięciu żołnierzy.
    if word.pos in _ADJECTIVES and word.pos != "padj":
        if case != "nom":
            raise _Unclear  # a noun phrase, a predicate, or half of a split phrase
        return None
    return None if case in (None, "voc") else f"np({case})"


def _list_markers(clause: Node) -> list[Node]:
    """A subordinating conjunction is the head of its clause in some trees, and hangs on that head in others."""
    if clause.pos == "comp":
        return [clause]
    sisters = clause.parent.children if clause.parent and _is_coordination(clause.parent) else []
    return [word for word in (*clause.children, *sisters) if word.pos == "comp" and not word.children]


def _find_copula(word: Node) -> Node | None:
    """A predicate heads its copula: że sprawa jest wyolbrzymiana, musi być interesująca."""
    return next((child for child in word.children if child.pos in _VERBS and child.lemma in _COPULAS), None)


def _label_clause(clause: Node, verb: Node) -> tuple[str | None, bool]:
    """The label, and whether it is sure. Without relations, a wish and a purpose look the same."""
    if clause.pos == "comp" and not clause.children:  # it is the marker of the verb's own clause
        return None, True
    markers = {word.lemma for word in _list_markers(clause)}
    if markers & set(polish.THAT):
        return "ZE", True
    if markers & {*polish.PURPOSE, "by"}:
        return "BY", False
    if markers - {*_ASKING, *_MAYBE_ASKING}:  # bo, gdy, jeśli
        return None, True
    words = sorted((word for word in _list_subtree(clause) if word.pos != "interp"), key=lambda word: word.place)
    words = [word for word in words if word.place <= clause.place]  # not the czy of: miał wyjaśnić, czy
    openers = {word.lemma for word in words[:_OPENER_REACH]}
    if clause.place > verb.place and openers & {*_ASKING, *_MAYBE_ASKING}:
        return "PZ", not openers & set(_MAYBE_ASKING)
    return ("inf" if (_find_copula(clause) or clause).pos == "inf" else None), True


def _is_listed(word: Node) -> bool:
    """Whether the parser has a word, or the start of its phrase, as a fixed expression: czasem, w końcu, z powodu."""
    forms = [each.form.lower() for each in sorted(_list_subtree(word), key=lambda each: each.place)]
    starts = ("_".join(forms[:length]) for length in (2, 3))
    return (len(forms) > 1 and any(start in _FIXED for start in starts)) or (
        word.pos == "subst" and forms[0] in _ADVERBS
    )


def _label(word: Node, verb: Node) -> tuple[str | None, bool]:
    if word.lemma == "się":
        return "sie", True
    if _is_listed(word):
        raise _Unclear
    if word.pos == "prep":
        return _label_prepositional(word), True
    if word.pos in _ADJECTIVES and _find_copula(word):
        return _label_clause(word, verb)
    if word.pos in (*_NOUNS, *_ADJECTIVES):
        return _label_nominal(word, verb), True
    if word.pos in (*FINITE, "inf", "comp"):
        return _label_clause(word, verb)
    if word.pos == "brev":
        raise _Unclear  # an abbreviation shows no case
    return None, True


def _is_negated(verb: Node) -> bool:
    if any(child.lemma == "nie" for child in verb.children):
        return True
    above = verb.parent
    while above and _is_coordination(above):
        above = above.parent
    return verb.pos == "inf" and above is not None and above.pos in _VERBS and _is_negated(above)


def _is_part_of_compound_form(verb: Node) -> bool:
    """Będzie robił, został zrobiony: the phrases of such a verb are spread over two words."""
    if verb.lemma in _COPULAS and any(word.pos in ("ppas", *_VERBS) for word in _list_dependents(verb)):
        return True
    is_auxiliary = verb.lemma in _COPULAS and not verb.children
    is_lack = verb.lemma == "być" and verb.form.lower() == "ma"  # nie ma
    return is_auxiliary or is_lack or verb.lemma == "to" or (verb.parent is not None and verb.parent.pos == "bedzie")


def _has_clause_after_object(dependents: list[Node]) -> bool:
    """Mam nadzieję, że: the trees hang such a clause now on the noun, and now on the verb."""
    things = [word for word in dependents if word.pos == "subst" and word.has("acc") and not word.has("m1")]
    below = (word for each in dependents for word in _list_subtree(each))
    places = {word.place for word in below if word.lemma in polish.THAT}
    return any(thing.place + 2 in places for thing in things)


def _find_frame(verb: Node) -> Frame:
    if _is_part_of_compound_form(verb):
        raise _Unclear
    dependents = _list_dependents(verb)
    labelled = [_label(word, verb) for word in dependents]
    labels = {label for label, _ in labelled if label}
    unsure = frozenset(label for label, is_sure in labelled if label and not is_sure)
    has_correlate = any(word.lemma == "to" for each in dependents for word in (each, *each.children))
    if has_correlate:  # o tym, że: the trees hang such a clause on the pronoun or on the verb
        unsure |= labels & set(CLAUSES)
    if _has_clause_after_object(dependents):
        unsure |= {"ZE"}
    if may_share_marker(verb) and "sie" not in labels:
        unsure |= {"sie"}
    is_coordinated = verb.parent is not None and _is_coordination(verb.parent)
    has_adjective = any(word.pos in _ADJECTIVES and word.has("nom") for word in dependents)
    has_subject = None if is_coordinated or has_adjective else SUBJECT in labels
    negated = _is_negated(verb)
    return Frame(compare(labels, negated), negated, has_subject, unsure)


def _spell(words: list[Node]) -> str:
    """The text as it was written, but for spaces around punctuation."""
    text = ""
    for before, word in zip([words[0], *words], words, strict=False):
        is_ending = word.pos == "aglt" or (word.lemma == "by" and before.pos in ("praet", "winien"))
        is_closing = word.pos == "interp" and word.form in ".,!?:;)"
        text += word.form if is_ending or is_closing else " " + word.form
    return text.strip()


def read(path: files.Source) -> Iterator[Sentence]:
    for _, words in read_trees(path):
        verbs = [word for word in words if word.pos in _VERBS]
        uses = Counter(verb.lemma for verb in verbs)
        frames = {}
        for verb in verbs:
            try:
                if uses[verb.lemma] == 1:
                    frames[verb.lemma] = _find_frame(verb)
            except _Unclear:
                continue
        yield Sentence(_spell(words), frames)
