"""Writes a file of Turtle again, as rdflib does in some format."""

import sys

import rdflib


def main(source: str, format: str, target: str) -> None:
    graph = rdflib.Graph().parse(source, format="turtle")
    graph.serialize(target, format=format, encoding="utf-8")


main(*sys.argv[1:])
