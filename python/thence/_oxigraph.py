"""Makes pyoxigraph's terms. Only a caller who has a `Store` gets this imported."""

from pyoxigraph import BaseDirection, BlankNode, Literal, NamedNode, Triple

from ._errors import TermError

CLASSES = (NamedNode, BlankNode, Literal, Triple)

triple = Triple


def iri(text: str) -> NamedNode:
    try:
        return NamedNode(text)
    except ValueError as cause:
        raise TermError(f"a Store cannot take the IRI {text!r}: {cause}") from None


def blank(id: str, label: str) -> BlankNode:
    try:
        return BlankNode(id)
    except ValueError:
        return BlankNode(label)


def literal(text: str, tag: str | None, datatype: str | None) -> Literal:
    if tag is None:
        return Literal(text, datatype=None if datatype is None else iri(datatype))
    language, _, way = tag.partition("--")
    try:
        direction = BaseDirection(way) if way else None
        return Literal(text, language=language, direction=direction)
    except ValueError as cause:
        raise TermError(f"a Store cannot take the tag {tag!r}: {cause}") from None
