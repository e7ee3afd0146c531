"""Where a closure is written, and which part of it."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass
from typing import IO, Any, TypeAlias, TypedDict

from . import _native
from ._documents import FileName
from ._errors import warn

Output: TypeAlias = FileName | IO[str] | IO[bytes]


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
    stream: IO[Any] | None
    format: str | None
    inferred_only: bool
    instances_only: bool
    direct_types: bool
    inferred_graph: str | None
    sort: bool


def target(output: Output, format: str | None, writing: Writing) -> Target:
    if isinstance(output, str | os.PathLike):
        path, stream = os.fsdecode(output), None
    elif hasattr(output, "write"):
        path, stream = None, output
    else:
        raise TypeError(f"expected a path or an open file, not {type(output).__name__}")
    return Target(
        path,
        stream,
        format,
        bool(writing.get("inferred_only")),
        bool(writing.get("instances_only")),
        bool(writing.get("direct_types")),
        writing.get("inferred_graph"),
        bool(writing.get("sort")),
    )


def write(reasoner: _native.Reasoner, to: Target, prefixes: dict[str, str]) -> int:
    statements, has_dropped_names, document = reasoner.write(to, prefixes)
    if to.stream is not None:
        is_text = isinstance(to.stream, io.TextIOBase) or hasattr(to.stream, "encoding")
        to.stream.write(document.decode() if is_text else document)
    if has_dropped_names:
        warn("graph names were dropped; the formats nquads, trig and jsonld keep them")
    return statements
