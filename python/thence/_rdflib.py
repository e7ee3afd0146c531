"""Makes rdflib's terms exactly as they are written, and stands in for those it lacks."""

from __future__ import annotations

from functools import partial
from typing import TypeAlias

from rdflib import BNode, Graph, Literal, URIRef
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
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

# These pass over the constructors, which would check each text again.
iri = partial(str.__new__, URIRef)
blank = partial(str.__new__, BNode)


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


def graph_name(graph: object) -> object:
    """The name of a quad's graph, or `None` for the default graph."""
    name = graph.identifier if isinstance(graph, Graph) else graph
    return None if name == DATASET_DEFAULT_GRAPH_ID else name
