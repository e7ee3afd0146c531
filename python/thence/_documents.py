"""Files and streams, and the options under which they are read."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypedDict, TypeGuard

from ._errors import MissingFileError, file_error, warn

if TYPE_CHECKING:
    from ._native import Report


class Readable(Protocol):
    def read(self) -> str | bytes: ...


# A text is decoded already, whatever its declaration of XML says.
_ENCODING = re.compile(r"""\A(\W*<\?xml\s[^>]*?)(encoding\s*=\s*["'][^"']*["'])""")

FileName: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = FileName | Readable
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
        string("format", reading.get("format")),
        string("base", reading.get("base")),
        bool(reading.get("lenient")),
        bool(reading.get("skip_invalid")),
        {url: content(it) for url, it in (reading.get("contexts") or {}).items()},
        bool(reading.get("imports")),
        [path_of(it) for it in each(reading.get("catalogs") or ())],
        are_all,
    )


def _may_block(name: FileName) -> bool:
    """A pipe is read by Python, which Ctrl-C can wake from waiting for it."""
    return os.path.exists(name) and not (os.path.isfile(name) or os.path.isdir(name))


def warn_of_skipped(report: Report) -> None:
    if report["skipped"]:
        total = f"invalid statements left out: {report['skipped']:,}"
        warn("\n  ".join([total, *report["faults"]]))


def string(keyword: str, value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    raise TypeError(f"{keyword} must be a string, not {type(value).__name__}")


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
        if re.search(r"[\n<{]|@prefix", path):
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
    if hasattr(source, "triples"):
        raise TypeError("expected a path or an open file; use update(add=graph)")
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    data = source.read()
    if not isinstance(data, str):
        return bytes(data)
    data = _ENCODING.sub(lambda found: found[1] + " " * len(found[2]), data, count=1)
    # A lone surrogate then shows as a fault of the document, with its place.
    return data.encode(errors="surrogatepass")
