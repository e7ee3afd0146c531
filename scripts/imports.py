"""Fails if modules of a crate import each other in a circle, or the engine's layers upwards.

A module imports what its `use` lines and paths name; `mod` lines and unit tests do not count. A
name that the crate's root re-exports stands for the module that has it. A folder imports all that
its files do.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

# Each may use only those before it.
LAYERS = [
    "runtime",
    "model",
    "program",
    "store",
    "view",
    "dataflow",
    "maintain",
    "services",
    "api",
    "cluster",
]

IGNORED = re.compile(
    r"""//[^\n]* | \bb?r(\#*)".*?"\1 | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])'
    | ^\#\[cfg\(test\)\]\nmod\ .*""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
GROUP = re.compile(r"([\w:]+)::\{([^{}]*)\}")


def flatten(tree: str) -> list[str]:
    """The paths in a tree such as `a::{b, c::{d, e}}`."""
    while group := GROUP.search(tree):
        paths = (
            f"{group[1]}::{item.strip()}"
            for item in group[2].split(",")
            if item.strip()
        )
        tree = tree[: group.start()] + ",".join(paths) + tree[group.end() :]
    return [path.split()[0] for path in tree.split(",")]


def paths(module: Module, text: str) -> Iterator[Module]:
    """What a module names in its own crate, from the root."""
    code = IGNORED.sub("", text)
    children = re.findall(r"\bmod (\w+);", code)
    used = [
        path for tree in re.findall(r"\buse ([^;]+);", code) for path in flatten(tree)
    ]
    rest = re.sub(r"\buse [^;]+;|pub\(in [\w:]+\)", "", code)
    for path in used + re.findall(r"(?<![\w:])\w+(?:::\w+)+", rest):
        names, start = path.split("::"), module
        if names[0] == "crate":
            yield tuple(names[1:])
        elif names[0] in ("self", "super", *children):
            while names[0] == "super":
                names, start = names[1:], start[:-1]
            yield (*start, *(name for name in names if name != "self"))


def imports(root: Path) -> dict[Module, set[Module]]:
    """For each module of the crate with this root, the others that it imports."""
    files: dict[Module, Path] = {(): root}
    for file in root.parent.rglob("*.rs"):
        parts = file.relative_to(root.parent).with_suffix("").parts
        if parts[0] not in ("bin", "lib", "main") and file.stem != "tests":
            files[parts[:-1] if parts[-1] == "mod" else parts] = file
    exported = {
        path[-1:]: path for path in paths((), root.read_text()) if len(path) > 1
    }

    def owner(path: Module) -> Module:
        path = path if path[:1] in files else exported.get(path[:1], path)
        return next(
            path[:end] for end in range(len(path), -1, -1) if path[:end] in files
        )

    return {
        module: {owner(path) for path in paths(module, file.read_text())} - {module}
        for module, file in files.items()
    }


def faults(root: Path) -> Iterator[str]:
    graph = imports(root)
    folders: dict[Module, set[Module]] = {}
    for user, used in ((one, other) for one in graph for other in graph[one]):
        for end in range(1, min(len(user), len(used)) + 1):
            if user[:end] != used[:end]:
                folders.setdefault(user[:end], set()).add(used[:end])
                break
    for edges in graph, folders:
        try:
            TopologicalSorter(edges).prepare()
        except CycleError as error:
            circle = (
                "::".join(module) or "the root" for module in reversed(error.args[1])
            )
            yield " imports ".join(circle)
    if root.parts[0] == "engine":
        for (layer,) in (module for module in graph if len(module) == 1):
            allowed = LAYERS[: LAYERS.index(layer)]
            for (other,) in sorted(folders.get((layer,), ())):
                if other not in allowed:
                    yield f"the layer {layer} may not use {other}"


def main() -> int:
    patterns = (
        "*/src/lib.rs",
        "*/src/main.rs",
        "*/src/bin/*/main.rs",
        "*/tests/*/main.rs",
    )
    roots = sorted(root for pattern in patterns for root in Path().glob(pattern))
    found = [f"{root}: {fault}" for root in roots for fault in faults(root)]
    print("\n".join(found) or f"{len(roots)} crates have no import cycle")
    return 1 if found or not roots else 0


if __name__ == "__main__":
    sys.exit(main())
