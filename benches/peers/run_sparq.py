"""Closes a file of N-Triples with sparq, and writes the number of its triples."""

import sys
from pathlib import Path

from sparq import Graph


def main(source: str, rules: str, target: str) -> None:
    graph = Graph.load(Path(source))
    if rules in ("rdfs", "owl"):
        graph.reason(rules)
    else:
        graph.reason_n3_with(rules)
    Path(target).write_text(str(len(graph)), encoding="utf-8")


main(*sys.argv[1:])
