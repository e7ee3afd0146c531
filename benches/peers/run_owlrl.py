"""Closes a file of N-Triples under owlrl's RDFS rules."""

import sys

import owlrl
import rdflib


def main(source: str, target: str) -> None:
    graph = rdflib.Graph().parse(source, format="nt")
    owlrl.DeductiveClosure(owlrl.RDFS_Semantics, axiomatic_triples=True).expand(graph)
    graph.serialize(target, format="nt", encoding="utf-8")


main(*sys.argv[1:])
