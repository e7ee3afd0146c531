"""Files and streams, and the options under which they are read."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias, TypedDict, TypeGuard

from ._errors import MissingFileError, file_error, warn

if TYPE_CHECKING:
    from ._native import Report

FileName: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = FileName | IO[str] | IO[bytes]
Sources: TypeAlias = Source | Iterable[Source]


class Reading(TypedDict, total=False):
    """The keywords that `load`, `unload` and `closure` share."""

    format: str | None
    base: str | None
    lenient: bool
    skip_invalid: bool
    contexts: Mapping[str, Source]
    imports: bool
    catalogs: FileName | Iterable[FileName]


@dataclass(frozen=True)
class Documents:
    paths: list[str]
    streams: list[tuple[str, bytes, int]]
    format: str | None
    base: str | None
    lenient: bool
    skip_invalid: bool
    contexts: dict[str, bytes]
    imports: bool
    catalogs: list[str]
    are_all: bool


def documents(sources: Sources, reading: Reading, are_all: bool = False) -> Documents:
    paths, streams = [], []
    for source in each(sources):
        if is_path(source) and not _may_block(source):
            paths.append(path_of(source))
        else:
            # The same bytes give the same blank nodes, so that they can be unloaded.
            data = content(source)
            scope = int.from_bytes(hashlib.sha256(data).digest()[:8], "big")
            streams.append((name_of(source), data, scope))
    return Documents(
        paths,
        streams,
        reading.get("format"),
        reading.get("base"),
        bool(reading.get("lenient")),
        bool(reading.get("skip_invalid")),
        {url: content(it) for url, it in reading.get("contexts", {}).items()},
        bool(reading.get("imports")),
        [path_of(it) for it in each(reading.get("catalogs", ()))],
        are_all,
    )


def _may_block(name: FileName) -> bool:
    """A pipe is read by Python, which Ctrl-C can wake from waiting for it."""
    return os.path.exists(name) and not (os.path.isfile(name) or os.path.isdir(name))


def warn_of_skipped(report: Report) -> None:
    if report["skipped"]:
        total = f"invalid statements left out: {report['skipped']:,}"
        warn("\n  ".join([total, *report["faults"]]))


def each(sources: object) -> Iterable[object]:
    # A file and a graph are iterable too.
    is_one = any(hasattr(sources, method) for method in ("read", "triples"))
    is_one = is_one or isinstance(sources, str | bytes)
    return sources if isinstance(sources, Iterable) and not is_one else [sources]


def is_path(source: object) -> TypeGuard[FileName]:
    return isinstance(source, str | os.PathLike)


def path_of(source: object) -> str:
    if not is_path(source):
        raise TypeError(f"expected a path, not {type(source).__name__}")
    path = os.fsdecode(source)
    if not os.path.exists(path):
        if path.startswith(("http://", "https://")):
            message = f"{path}: nothing is ever fetched; download it first"
            raise MissingFileError(message, path)
        if "\n" in path or "> ." in path or "} ." in path:
            message = "a string is taken as a path; give a text as io.StringIO(text)"
            raise MissingFileError(message)
    return path


def name_of(source: object) -> str:
    name = source if is_path(source) else getattr(source, "name", None)
    if not is_path(name):
        return "<stream>"
    return os.fsencode(name).decode(errors="replace")


def content(source: object) -> bytes:
    if is_path(source):
        try:
            return Path(path_of(source)).read_bytes()
        except OSError as cause:
            raise file_error(name_of(source), cause) from None
    if not hasattr(source, "read"):
        raise TypeError(
            f"expected a path or an open file, not {type(source).__name__}; "
            "the triples of a graph go through update(add=graph)"
        )
    data = source.read()
    # A lone surrogate then shows as a fault of the document, with its place.
    return data.encode(errors="surrogatepass") if isinstance(data, str) else bytes(data)
