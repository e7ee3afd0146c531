"""Makes rdflib's terms exactly as they are written, and stands in for those it lacks."""

from __future__ import annotations

from typing import TypeAlias

from rdflib import BNode, Graph, Literal, URIRef
from rdflib.namespace import NamespaceManager
from rdflib.term import Node

Triple: TypeAlias = tuple[Node, Node, Node]
Statement: TypeAlias = Triple | tuple[Node, Node, Node, Node | None]
Pattern: TypeAlias = tuple[Node | None, Node | None, Node | None]


class TripleTerm(tuple[Node, Node, Node], Node):
    """A triple term of RDF 1.2, for which rdflib has no class.

    >>> thence.TripleTerm((EX.tabby, RDF.type, EX.Cat))[0]
    rdflib.term.URIRef('http://example.org/pets#tabby')
    """

    __slots__ = ()

    def n3(self, namespace_manager: NamespaceManager | None = None) -> str:
        """The term as Turtle 1.2 writes it."""
        return f"<<( {' '.join(term.n3(namespace_manager) for term in self)} )>>"

    def __repr__(self) -> str:
        return f"TripleTerm({tuple(self)!r})"


CLASSES = (URIRef, BNode, Literal, TripleTerm)

USUAL_PREFIXES = {name: str(iri) for name, iri in Graph().namespaces()}


def own_prefixes(graph: Graph) -> dict[str, str]:
    """Those that rdflib does not give to every graph."""
    bound = ((name, str(iri)) for name, iri in graph.store.namespaces())
    return {name: iri for name, iri in bound if USUAL_PREFIXES.get(name) != iri}


def iri(text: str) -> URIRef:
    # The constructor would check it again.
    return str.__new__(URIRef, text)


def blank(id: str, label: str) -> BNode:
    return str.__new__(BNode, id)


def literal(text: str, language: str | None, datatype: str | None) -> Literal:
    # rdflib refuses a tag with a base direction, and tidies the white space of some
    # datatypes even when it is told not to normalise.
    made = Literal(text, datatype=datatype, normalize=False)
    if str(made) != text:
        tidy, made = made, str.__new__(Literal, text)
        for slot in Literal.__slots__:
            setattr(made, slot, getattr(tidy, slot))
    made._language = language
    return made


def triple(subject: Node, predicate: Node, object: Node) -> TripleTerm:
    return TripleTerm((subject, predicate, object))
