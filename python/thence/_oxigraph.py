"""Makes pyoxigraph's terms. Only a caller who has a `Store` gets this imported."""

from pyoxigraph import BaseDirection, BlankNode, Literal, NamedNode, Triple

CLASSES = (NamedNode, BlankNode, Literal, Triple)

iri, blank, triple = NamedNode, BlankNode, Triple


def literal(text: str, language: str | None, datatype: str | None) -> Literal:
    if language is None:
        return Literal(text, datatype=NamedNode(datatype) if datatype else None)
    language, _, way = language.partition("--")
    direction = BaseDirection(way) if way else None
    return Literal(text, language=language, direction=direction)
