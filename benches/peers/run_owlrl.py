"""Closes a file of N-Triples under owlrl's rules for RDFS or for OWL 2 RL."""

import sys

import owlrl
import rdflib


def main(source: str, profile: str, target: str) -> None:
    graph = rdflib.Graph().parse(source, format="nt")
    is_rdfs = profile == "rdfs"
    semantics = owlrl.RDFS_Semantics if is_rdfs else owlrl.OWLRL_Semantics
    owlrl.DeductiveClosure(semantics, axiomatic_triples=is_rdfs).expand(graph)
    # It concludes triples about literals, which no syntax can hold.
    for literal in {
        term for term in graph.subjects() if isinstance(term, rdflib.Literal)
    }:
        graph.remove((literal, None, None))
    graph.serialize(target, format="nt", encoding="utf-8")


main(*sys.argv[1:])
