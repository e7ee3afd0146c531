"""Adds to a graph what follows from it."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextlib import suppress
from operator import length_hint
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeGuard

from rdflib import RDF, BNode, ConjunctiveGraph, Graph, URIRef
from rdflib.graph import ReadOnlyGraphAggregate

from . import _collector, _native, _rdflib
from ._documents import Sources
from ._errors import TermError, warn_of_clash
from ._rdflib import Triple
from ._rows import read, tuples
from ._settings import Settings, plan

if TYPE_CHECKING:
    from pyoxigraph import BlankNode, DefaultGraph, NamedNode, Store
    from typing_extensions import Unpack

    _Name = URIRef | BNode | NamedNode | BlankNode | DefaultGraph


def expand(
    graph: Graph | Store,
    profile: str = "rdfs",
    rules: Sources = (),
    *,
    destination: Graph | Store | _Name | None = None,
    lenient: bool = False,
    instances_only: bool = False,
    direct_types: bool = False,
    **settings: Unpack[Settings],
) -> int:
    """Adds to a graph all that follows from it, and returns how many triples it added.

    >>> graph = Graph().parse("examples/pets.ttl")
    >>> thence.expand(graph, profile="core")
    4
    >>> (EX.tabby, RDF.type, EX.Animal) in graph
    True

    Args:
        graph: An rdflib `Graph` or `Dataset`, or a pyoxigraph `Store`. Of the last two,
            all graphs are reasoned over together, and the default graph is added to.
        profile: As for `Reasoner`, like `rules` and the other keywords.
        destination: Where to add instead: another graph, dataset or store, or the name
            of a graph of this one. It gets no triple that `graph` has.
        lenient: Lets in ill-formed IRIs and language tags.
        instances_only: Adds no triple about a class, a property, an axiom or the
            built-in vocabularies.
        direct_types: Adds only the most specific named classes of each term.

    Raises:
        TermError: If a term or a triple is not valid RDF. After this or any other
            exception, the graph is as it was.
    """
    if not (isinstance(graph, Graph) or _is_store(graph)):
        raise TypeError(
            "expected an rdflib Graph or Dataset, or a pyoxigraph Store, "
            f"not {type(graph).__name__}"
        )
    planned, (target, name) = plan(profile, rules, settings), _place(graph, destination)
    source, sink = _library(graph), _library(target)
    with _collector.paused():
        given = read(_statements(graph), bool(lenient), False, source)
        rows, has_clash = _native.infer(
            given, planned, source is sink, bool(instances_only), bool(direct_types)
        )
        if has_clash:
            warn_of_clash()
        inferred = tuples(rows, sink)
        if not isinstance(target, Graph):
            return _add_to_store(target, name, inferred)
        part = _part(target, name)
        before = len(part)
        # What was inferred from a graph is in no part of it.
        if target is not graph and before:
            inferred = (triple for triple in inferred if triple not in part)
        _add_to_graph(part, list(inferred))
        return len(part) - before


def _library(graph: Graph | Store) -> ModuleType:
    if isinstance(graph, Graph):
        return _rdflib
    from . import _oxigraph

    return _oxigraph


def _is_store(graph: object) -> TypeGuard[Store]:
    oxigraph = sys.modules.get("pyoxigraph")
    return oxigraph is not None and isinstance(graph, oxigraph.Store)


def _place(graph: Graph | Store, destination: object) -> tuple[Graph | Store, Any]:
    """What to add to, and the name of the graph in it that is not the default one."""
    if destination is None:
        return graph, None
    if isinstance(destination, Graph) or _is_store(destination):
        return destination, None
    if isinstance(graph, Graph):
        if isinstance(graph, ConjunctiveGraph) and isinstance(
            destination, URIRef | BNode
        ):
            try:
                read([(destination, RDF.type, destination)], False, False)
            except TermError:
                raise TermError(
                    f"the destination {destination!r} is not a valid IRI"
                ) from None
            return graph, destination
    else:
        from pyoxigraph import BlankNode, DefaultGraph, NamedNode

        if isinstance(destination, NamedNode | BlankNode | DefaultGraph):
            return graph, destination
    raise TypeError(
        "destination must be a graph, a store, or a term that names a graph in the "
        f"Dataset or Store that is expanded, not {destination!r}"
    )


def _statements(graph: Graph | Store) -> Iterable[Iterable[object]]:
    if isinstance(graph, ConjunctiveGraph):
        return graph.quads((None, None, None, None))
    return graph


def _part(graph: Graph, name: URIRef | BNode | None) -> Graph:
    if isinstance(graph, ReadOnlyGraphAggregate):
        raise TypeError("this graph is read-only, so give another as the destination")
    if not isinstance(graph, ConjunctiveGraph):
        return graph
    if name is not None:
        return graph.get_context(name)
    # Older versions of rdflib have only the second name, and newer ones warn of it.
    part: Graph = getattr(
        graph, "default_graph" if hasattr(graph, "default_graph") else "default_context"
    )
    return part


def _add_to_graph(graph: Graph, triples: list[Triple]) -> None:
    rest = iter(triples)
    try:
        # `Graph` only checks each term again. A subclass may do more.
        if type(graph).add is not Graph.add:
            for triple in rest:
                graph.add(triple)
        else:
            sink = graph.store if type(graph).addN is Graph.addN else graph
            sink.addN((s, p, o, graph) for s, p, o in rest)
    except BaseException:
        del triples[len(triples) - length_hint(rest) :]
        if triples:
            # The store may have been stopped halfway through its indexes.
            last = triples.pop()
            with suppress(Exception):
                graph.store.add(last, graph)
            with suppress(KeyError):
                graph.remove(last)
        for triple in triples:
            graph.remove(triple)
        raise


def _add_to_store(store: Store, name: Any, triples: Iterable[Any]) -> int:
    from pyoxigraph import Quad

    quads = [quad for s, p, o in triples if (quad := Quad(s, p, o, name)) not in store]
    before = len(store)
    try:
        store.extend(quads)
    except BaseException:
        # Ctrl-C arrives only once all have been committed.
        for quad in quads:
            store.remove(quad)
        raise
    # A store keeps numbers by their values, so two new triples may be one to it.
    return len(store) - before
