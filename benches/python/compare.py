"""Times the installed package beside owlrl, reasonable and rdflib, and prints tables.

The entries take turns, each on a fresh copy of the graph. A time includes a pass of the
garbage collector over what the entry has left for it.
"""

import argparse
import gc
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import owlrl
import reasonable
import thence
from rdflib import RDF, Graph, Namespace

Entry = Callable[[Graph], object]


def read(*paths: Path) -> Graph:
    """As rdflib parses them, which it does once they are N-Triples."""
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "input.nt")
        thence.closure(paths, plain, "simple", base="http://example.org/base")
        return Graph().parse(plain)


def copy(graph: Graph) -> Graph:
    return Graph().__iadd__(graph)


def race(graph: Graph, entries: dict[str, Entry], runs: int) -> dict[str, float]:
    times: dict[str, list[float]] = {name: [] for name in entries}
    for _ in range(runs):
        for name, entry in entries.items():
            if sum(times[name]) > 20:
                continue
            own = copy(graph)
            gc.collect()
            start = time.perf_counter()
            entry(own)
            gc.collect(0)
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(taken) for name, taken in times.items()}


def by_owlrl(graph: Graph) -> None:
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)


def list_by_reasonable(graph: Graph) -> list[object]:
    reasoner = reasonable.PyReasoner()
    reasoner.from_graph(graph)
    return list(reasoner.reason())


def by_reasonable(graph: Graph) -> None:
    graph.addN((*triple, graph) for triple in list_by_reasonable(graph))  # type: ignore[misc]


def against_peers(name: str, graph: Graph, runs: int) -> None:
    entries: dict[str, Entry] = {
        "thence": lambda graph: thence.expand(graph, "owl-rl"),
        "owlrl": by_owlrl,
        "reasonable": by_reasonable,
        "reasonable, without adding": list_by_reasonable,
    }
    times = race(graph, entries, runs)
    own = times.pop("thence")
    others = (f"{peer} {it:.2f} s ({it / own:.1f}×)" for peer, it in times.items())
    added = thence.expand(copy(graph), "owl-rl")
    print(
        f"| {name} | {len(graph):,} + {added:,} | {own:.2f} s | {'; '.join(others)} |"
    )


def against_rdflib(name: str, graph: Graph, profile: str, runs: int) -> None:
    inferred = Graph()
    thence.expand(graph, profile, destination=inferred)
    triples = sorted(inferred, key=lambda triple: str(triple[0]))

    def floor(graph: Graph) -> None:
        list(graph)
        graph.addN((*triple, graph) for triple in triples)

    def quiet_floor(graph: Graph) -> None:
        gc.disable()
        floor(graph)
        gc.enable()

    entries: dict[str, Entry] = {
        "thence": lambda graph: thence.expand(graph, profile),
        "rdflib": floor,
        "rdflib, collector paused": quiet_floor,
    }
    times = race(graph, entries, runs)
    own = times.pop("thence")
    others = (f"{peer} {it:.2f} s ({own / it:.2f}×)" for peer, it in times.items())
    size = f"{len(graph):,} + {len(triples):,}"
    print(f"| {name}, `{profile}` | {size} | {own:.2f} s | {'; '.join(others)} |")


def updates(graph: Graph) -> None:
    reasoner, new = thence.Reasoner("rdfs"), Namespace("http://example.org/new/")
    reasoner.update(add=graph)
    student = next(it for it in graph.objects() if str(it).endswith("#GraduateStudent"))
    triples = [(new[str(number)], RDF.type, student) for number in range(10_000)]
    calls: dict[str, Callable[[int], object]] = {
        "add": lambda at: reasoner.update(add=[triples[at]]),
        "remove": lambda at: reasoner.update(remove=[triples[at]]),
        "add, and read the delta": lambda at: reasoner.update(add=[triples[at]]).added,
        "`in`": lambda at: triples[at] in reasoner,
        "`len`": lambda _: len(reasoner),
    }
    for name, call in calls.items():
        times = []
        for at in range(len(triples)):
            start = time.perf_counter()
            call(at)
            times.append((time.perf_counter() - start) * 1e6)
        cuts = statistics.quantiles(times, n=100)
        print(f"| {name} | {cuts[49]:.0f} µs | {cuts[98]:.0f} µs |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7)
    runs = parser.parse_args().runs
    owl, data = (Path(os.environ[f"THENCE_TEST_{it}"]) for it in ("OWL", "DATA"))
    header = "| Input | Triples | `expand` | Beside it |\n|---|--:|--:|---|"
    print(header)
    against_peers("GO-CAM", read(owl / "go-cam"), runs)
    against_peers("Brick 1.1", read(owl / "brick"), runs)
    print(f"\n{header}")
    lubm = read(data / "lubm/lubm-1.nt.zst")
    for profile in "rdfs", "owl-rl":
        against_rdflib("LUBM-1", lubm, profile, runs)
    print("\n| Call | Median | 99th percentile |\n|---|--:|--:|")
    updates(lubm)


if __name__ == "__main__":
    main()
