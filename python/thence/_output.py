"""Where a closure is written, and which part of it."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias, TypedDict

from . import _native
from ._documents import FileName, string
from ._errors import FileError, warn


class Writable(Protocol):
    def write(self, data: Any, /) -> object: ...


Output: TypeAlias = FileName | Writable


class Writing(TypedDict, total=False):
    """The keywords that `write` and `closure` share."""

    inferred_only: bool
    instances_only: bool
    direct_types: bool
    inferred_graph: str | None
    sort: bool


@dataclass(frozen=True)
class Target:
    path: str | None
    stream: Writable | None
    format: str | None
    inferred_only: bool
    instances_only: bool
    direct_types: bool
    inferred_graph: str | None
    sort: bool


def target(output: Output, format: str | None, writing: Writing) -> Target:
    if isinstance(output, str | os.PathLike):
        path, stream = os.fsdecode(output), None
        # The command would take this for standard output.
        path = "./-" if path == "-" else path
    elif hasattr(output, "write"):
        path, stream = None, output
    else:
        raise TypeError(f"expected a path or an open file, not {type(output).__name__}")
    return Target(
        path,
        stream,
        string("format", format),
        bool(writing.get("inferred_only")),
        bool(writing.get("instances_only")),
        bool(writing.get("direct_types")),
        string("inferred_graph", writing.get("inferred_graph")),
        bool(writing.get("sort")),
    )


def write(reasoner: _native.Reasoner, to: Target, prefixes: dict[str, str]) -> int:
    statements, has_dropped_names, document = reasoner.write(to, prefixes)
    if to.stream is not None:
        _write_all(to.stream, document)
    if has_dropped_names:
        warn("graph names were dropped; the formats nquads, trig and jsonld keep them")
    return statements


def _write_all(stream: Writable, document: bytes) -> None:
    if isinstance(stream, io.RawIOBase):
        rest = memoryview(document)
        while rest:
            taken = stream.write(rest)
            if not taken:
                raise FileError("the stream takes no more of the document")
            rest = rest[taken:]
        return
    try:
        stream.write(b"")
    except TypeError:
        stream.write(document.decode())
    else:
        stream.write(document)
