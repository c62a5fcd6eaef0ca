"""The reading of each verb in a Universal Dependencies tree, in any language."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from valence_jit.formats.conllu import Word

MOST_OPTIONAL = 5  # obliques of one verb that may be left out; any further ones always stay
_CASES = {"Ins": "inst"}
_BY_RELATION = {"nsubj": "nom", "obj": "acc", "iobj": "dat"}
_NOMINAL = ("NOUN", "PROPN", "PRON", "NUM")
_POLISH_CLAUSES = {"że": "ZE", "iż": "ZE", "jakoby": "ZE", "czy": "PZ", "jak": "PZ", "kiedy": "PZ"}
_POLISH_CLAUSES |= dict.fromkeys(("żeby", "aby", "by", "ażeby", "iżby"), "BY")
_POLISH_PREPOSITIONS = {"przeciwko": "przeciw"}


def _name(word: Word) -> str:
    """A function word with the rest of its fixed expression, fit to be part of a label."""
    parts = [word.lemma, *(part.form for part in word.having("fixed"))]
    return re.sub(r"[\s,:+]+", "_", "_".join(parts).lower())


def _case(word: Word) -> str:
    """The case of a phrase. A numeral that governs the genitive has the case itself, or else the position shows it."""
    governing = [
        child
        for child in word.having("nummod", "det")
        if child.subtype in ("gov", "numgov")
        or ":rec" in child.tag
        or child.features.get("NumForm") == "Digit"
        and word.relation == "nsubj"
    ]
    case = word.features.get("Case", "")
    if governing:
        markers = (child.features.get("Case") for child in [*word.having("case"), *governing])
        case = "Nom" if word.relation == "nsubj" else next(filter(None, markers), "Acc")
    elif word.pos == "NUM" and word.relation == "nsubj":
        case = "Nom"
    elif not case and (modifiers := word.having("det", "amod", "case")):
        case = next(filter(None, (child.features.get("Case") for child in modifiers)), "")
    case = case.partition(",")[0]
    return _CASES.get(case, re.sub(r"\W", "", case.lower()))


def _nominal(word: Word, polish: bool, cased: bool) -> str:
    markers = word.having("case") or [child for child in word.having("mark") if polish and child.lemma == "jako"]
    kind = "adj" if word.pos == "ADJ" and word.relation in ("xcomp", "advmod", "advcl") else "np"
    case = _case(word) if cased else ""
    if markers:
        marker = _name(markers[0])
        if polish and word.pos == "ADJ" and not word.features.get("Case"):  # po polsku, z daleka
            kind, case = "adj", "dat" if marker == "po" else "gen"
        return f"{_POLISH_PREPOSITIONS.get(marker, marker) if polish else marker}+{kind}" + (
            f"({case})" if case else ""
        )
    case = case or _BY_RELATION.get(word.relation, "")
    return f"{kind}({case})" if case else kind


def _asks(word: Word) -> bool:
    """Whether a clause has a question word near its top."""
    near = [
        word,
        *word.children,
        *(lower for child in word.children for lower in child.having("det", "advmod", "nummod")),
    ]
    return any(
        "Int" in other.features.get("PronType", "") or "Rel" in other.features.get("PronType", "") for other in near
    )


def _clause(word: Word, polish: bool) -> str | None:
    """A clause is named by its marker. Direct speech is no complement."""
    infinitive = any(other.features.get("VerbForm") == "Inf" for other in [word, *word.having("cop", "aux")])
    infinitive &= not any(other.features.get("VerbForm") == "Fin" for other in word.having("cop", "aux"))
    markers = [_name(child) for child in word.having("mark")]
    if polish:
        markers += [child.lemma for child in word.children if child.lemma == "czy"]
        named = next(filter(None, map(_POLISH_CLAUSES.get, markers)), None)
        return named or ("PZ" if word.relation != "xcomp" and _asks(word) else "inf" if infinitive else None)
    if infinitive:
        return "inf"
    if word.relation == "xcomp":
        return "part"
    return f"cp({markers[0]})" if markers else "cp(int)" if _asks(word) else "cp"


def _label(word: Word, polish: bool, cased: bool) -> str | None:
    relation = word.relation
    reflexive = word.features.get("Reflex") == "Yes" and not word.having("case")
    if (relation == "expl" and (reflexive or word.subtype in ("pv", "pass", "impers"))) or (
        polish and word.lemma == "się"
    ):
        return "sie"
    if relation == "compound" and word.subtype == "prt":
        return f"prt({_name(word)})"
    if relation in ("ccomp", "csubj", "xcomp"):
        nominal = word.pos in (*_NOMINAL, "ADJ", "DET") and not word.having("cop", "aux")
        if nominal and (relation == "xcomp" or (word.lemma == "to" and polish)):
            return _nominal(word, polish, cased)
        return _clause(word, polish)
    if relation in ("nsubj", "obj", "iobj", "obl") and word.subtype != "cmp":
        if word.pos == "ADV" and not word.having("case"):
            return "adv" if relation == "obl" else f"np({_BY_RELATION[relation]})"
        label = _nominal(word, polish, cased)
        return label if label != "np" else None  # a bare caseless oblique is a time or a measure
    if relation == "advmod" and word.pos == "ADJ" and word.having("case"):
        return _nominal(word, polish, cased)
    return "adv" if relation == "advmod" and word.subtype == "arg" else None


def _form(verb: Word, words: list[Word]) -> str | None:
    """The form of a verb as far as it bears on the subject, or None for a participle that is no predicate."""
    helpers = verb.having("aux")
    features = {name: value for word in (verb, *helpers) for name, value in word.features.items()}
    kind = verb.features.get("VerbForm", "Fin")
    if features.get("Person") == "0":
        return "impersonal"
    if features.get("VerbType") == "Quasi" or any(
        child.features.get("Reflex") != "Yes" for child in verb.having("expl")
    ):
        return "predicative"
    if kind == "Inf" and not helpers:
        return "infinitive"
    if kind in ("Conv", "Ger") and not helpers:
        return "participle"
    if (
        kind == "Part"
        and not helpers
        and verb.relation in ("amod", "acl")
        and not verb.having("nsubj")
        and not verb.subtype
    ):
        return None
    if verb.having("csubj"):
        return "predicative"
    shared = verb.relation == "conj" and verb.head and words[verb.head - 1].having("nsubj")
    if (
        shared
        or features.get("Person", "3") != "3"
        or "Sing" not in features.get("Number", "")
        or features.get("Mood") == "Imp"
    ):
        return "personal"
    gender = features.get("Gender")
    return "third" if not gender else "neuter" if gender == "Neut" else "personal"


def _negated(verb: Word, words: list[Word]) -> bool:
    while True:
        if any(word.features.get("Polarity") == "Neg" for word in [verb, *verb.having("advmod", "aux")]):
            return True
        if verb.relation != "xcomp" or not verb.head:
            return False
        verb = words[verb.head - 1]


def _phrase(word: Word, label: str, polish: bool) -> str:
    correlate = polish and word.lemma == "to" and word.having("acl", "ccomp", "advcl") and "np" in label
    return f"{label}:{'że' if correlate else '_'.join(word.lemma.split())}"


def length(words: list[Word]) -> int:
    """The number of words as written: no punctuation, and no endings that the treebank splits off."""
    return sum(word.pos != "PUNCT" and word.subtype not in ("clitic", "cnd") for word in words)


def readings(
    words: list[Word], polish: bool, cased: bool, optional: bool, counts: Counter[str]
) -> Iterator[tuple[Word, str, bool, list[str]]]:
    """Each verb with its form, its negation and its phrases: one list of them, or several if obliques are optional."""
    for verb in words:
        if verb.pos != "VERB" or verb.relation == "fixed":
            continue
        if verb.features.get("Voice") == "Pass" or any(child.subtype == "pass" for child in verb.having("aux")):
            counts["passive"] += 1
        elif form := _form(verb, words):
            counts["parsed"] += 1
            found = [(child, label) for child in verb.children if (label := _label(child, polish, cased))]
            loose = [child for child, _ in found if optional and child.relation == "obl"][:MOST_OPTIONAL]
            yield (
                verb,
                form,
                _negated(verb, words),
                [
                    " ".join(_phrase(child, label, polish) for child, label in found if child not in out) or "-"
                    for size in range(len(loose) + 1)
                    for out in itertools.combinations(loose, size)
                ],
            )
        else:
            counts["attributive"] += 1
