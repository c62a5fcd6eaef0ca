"""Świdziński's Syntactic Dictionary of Polish Verbs: a lemma, V or Q, and phrases joined by +, parted by tabs."""

from valence_jit.lexicons.expansion import Schema
from valence_jit.parsers.swigra.terms import list_arguments, term
from valence_jit.tables.frames import SUBJECT


def schemata(line: str) -> tuple[str, list[Schema]]:
    fields = [field.strip() for field in line.split("\t")]
    if len(fields) not in (2, 3) or fields[1] not in ("V", "Q"):
        raise ValueError("expected a lemma, V or Q, and the phrases, separated by tabs")
    schema: Schema = [[SUBJECT]] if fields[1] == "V" else []
    schema += [list_arguments(term(phrase)) for phrases in fields[2:] for phrase in phrases.split("+")]
    return fields[0].strip("'"), [schema]
