"""Walenty as Prolog facts, `slowczas(lemma, [schema, ...]).` A position is a list of phrases, or subj(that list)."""

from valence_jit.formats.schemata import Schema, Term, argument, term


def _position(position: Term) -> list[str | None]:
    if position.name == "subj" and position.parts:
        position = position.parts[0]
    return [argument(phrase) for phrase in ([position] if position.name else position.parts)]


def schemata(line: str) -> tuple[str, list[Schema]]:
    fact = term(line.removesuffix("."))
    if fact.name != "slowczas" or len(fact.parts) != 2:
        raise ValueError("expected slowczas(lemma, [schemata]).")
    lemma, listed = fact.parts
    return lemma.name, [[_position(position) for position in schema.parts] for schema in listed.parts]
