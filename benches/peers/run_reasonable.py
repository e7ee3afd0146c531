"""Closes a file of N-Triples with reasonable, and writes the number of its triples."""

import sys
from pathlib import Path

from reasonable import PyReasoner


def main(source: str, target: str) -> None:
    # It reads N-Triples as the Turtle that they are, but only under that extension.
    turtle = Path(target).with_name("input.ttl")
    if not turtle.exists():
        turtle.symlink_to(Path(source).resolve())
    reasoner = PyReasoner()
    reasoner.load_file(str(turtle))
    Path(target).write_text(str(len(reasoner.reason())), encoding="utf-8")


main(*sys.argv[1:])
