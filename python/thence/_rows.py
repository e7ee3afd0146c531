"""Statements to the native module, and rows from it, a chunk at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from types import ModuleType
from typing import Any

from . import _native, _rdflib

_CHUNK = 4096


def read(
    statements: Iterable[object],
    lenient: bool,
    has_graphs: bool,
    library: ModuleType = _rdflib,
) -> _native.Statements:
    """Checks and copies triples and quads whose terms are those of `library`."""
    if type(statements) is str:
        raise TypeError("expected triples, not a string; load() reads a file")
    table = _native.Statements(library is not _rdflib, lenient, has_graphs)
    rest = iter(statements)
    while len(chunk := list(islice(rest, _CHUNK))) == _CHUNK:
        table.extend(chunk, False)
    table.extend(chunk, True)
    return table


def tuples(rows: _native.Rows, library: ModuleType = _rdflib) -> Iterator[Any]:
    """The rows, with the terms of `library`. Each distinct term is made once."""
    objects: list[object] = []
    while rows:
        objects += [_make(library, term) for term in rows.next_terms()]
        yield from rows.next_rows(objects)


def _make(library: ModuleType, term: Any) -> object:
    if type(term) is not tuple:
        return term
    if term[0] == "triple":
        return library.triple(*(_make(library, part) for part in term[1:]))
    return getattr(library, term[0])(*term[1:])
