"""Ctrl-C, threads and forks. The calls that are interrupted would never end by themselves."""

import asyncio
import gc
import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from rdflib import RDF, RDFS, BNode, Graph, Literal
from support import EX, graph, text

import thence

ENDLESS = "{ :a :n ?n . (?n 1) math:sum ?m } => { :a :n ?m } ."
START = (EX.a, EX.n, Literal(0))
TOM = (EX.tom, RDF.type, EX.Cat)
CROSS = (
    "SELECT (COUNT(*) AS ?n) {"
    + "".join(f"?s{n} ?p{n} ?o{n} ." for n in range(12))
    + "}"
)


def clique(nodes):
    return [(a, EX.p, b) for a, b in itertools.permutations(nodes, 2)]


def chain(length):
    return [(EX[f"c{n}"], RDFS.subClassOf, EX[f"c{n + 1}"]) for n in range(length)]


@contextmanager
def interrupted():
    """The signal comes from a thread of Python's, which runs only if the GIL is free."""
    timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        yield
    timer.join()


@pytest.fixture
def doomed():
    reasoner = thence.Reasoner("core", text(ENDLESS), max_term_chain=(1 << 32) - 1)
    reasoner.load("examples/pets.ttl")
    reasoner.update(add=clique([EX[str(n)] for n in range(15)]))
    return reasoner


def load_a_silent_pipe(reasoner):
    os.mkfifo("pipe")
    reasoner.load("pipe")


@pytest.mark.parametrize(
    "call",
    [
        lambda it: it.update(
            add=[START, TOM], remove=[(EX.Cat, RDFS.subClassOf, EX.Animal)]
        ),
        lambda it: it.update(add=itertools.repeat(TOM)),
        lambda it: it.load(text(":a :n 0 . :tom a :Cat .")),
        load_a_silent_pipe,
        lambda it: it.query(CROSS),
        lambda it: it.entails(clique([BNode() for _ in range(16)])),
    ],
)
def test_ctrl_c_leaves_the_reasoner_as_it_was(doomed, call):
    before = set(doomed)
    with interrupted():
        call(doomed)
    assert (set(doomed), len(doomed)) == (before, len(before))
    assert doomed.update(add=[TOM]).added == {TOM, (EX.tom, RDF.type, EX.Animal)}


def test_ctrl_c_stops_the_listing_of_a_vast_closure():
    reasoner = thence.Reasoner("core")
    delta = reasoner.update(add=chain(100_000))
    for call in [
        lambda: delta.added,
        lambda: reasoner.update([TOM]),
        reasoner.triples,
        lambda: reasoner.write("out.nt.zst"),
    ]:
        with interrupted():
            call()
    delta = None
    gc.collect()
    assert reasoner.update(add=[TOM]).added == {TOM}
    assert os.listdir() == ["examples"]


def test_ctrl_c_leaves_a_graph_and_a_file_as_they_were():
    given = graph(":a :n 0 .")
    with interrupted():
        thence.expand(given, rules=text(ENDLESS), max_term_chain=1 << 31)
    with interrupted():
        thence.closure(
            text(":a :n 0 ."), "out.nt", rules=text(ENDLESS), max_term_chain=1 << 31
        )
    assert (len(given), os.listdir()) == (1, ["examples"])


def test_a_handler_that_uses_the_reasoner_gets_an_error_and_no_deadlock(doomed):
    old = signal.signal(signal.SIGUSR1, lambda *_: len(doomed))
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGUSR1]).start()
    with pytest.raises(thence.Error, match="handler"):
        doomed.update(add=[START])
    signal.signal(signal.SIGUSR1, old)
    assert START not in doomed


def test_a_timeout_ends_a_search(doomed):
    with pytest.raises(thence.LimitError):
        doomed.entails(clique([BNode() for _ in range(16)]), timeout=0.05)


def test_threads_see_only_whole_commits(pets):
    def work(thread):
        cat = (EX[f"cat{thread}"], RDF.type, EX.Cat)
        for _ in range(100):
            added = pets.update(add=[cat])
            kinds = [o for _, _, o in pets.triples((None, RDF.type, None))]
            assert kinds.count(EX.Cat) == kinds.count(EX.Animal)
            assert (
                pets.update(remove=[cat]).removed
                == added.added
                == {cat, (*cat[:2], EX.Animal)}
            )

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert len(pets) == 9


def in_a_fork(work):
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join()
    assert child.exitcode == 0


def test_a_fork_reads_the_reasoner_and_cannot_change_it():
    held = [thence.Reasoner("core")]
    held[0].load("examples/pets.ttl")
    held.append(held[0].update(add=[TOM]))

    def child():
        assert (len(held[0]), len(held[1].added), held[0].write("out.nt")) == (
            11,
            2,
            11,
        )
        assert held[0].query("ASK { :tom a :Animal }") and held[0].explain(TOM)
        for call in held[0].update, held[0].check, lambda: held[0].entails([]):
            with pytest.raises(thence.Error, match="fork"):
                call()
        del call
        held.clear()
        assert thence.expand(graph("")) == 147

    in_a_fork(child)
    assert len(held[0].update(remove=[TOM]).removed) == 2


def test_a_fork_in_the_middle_of_a_call_does_not_hang(doomed):
    def child():
        with pytest.raises(thence.Error, match="forked"):
            len(doomed)
        assert thence.expand(graph("")) == 147

    def fork_and_stop(*_):
        in_a_fork(child)
        raise KeyError

    old = signal.signal(signal.SIGUSR1, fork_and_stop)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGUSR1]).start()
    with pytest.raises(KeyError):
        doomed.load(text(":a :n 0 ."))
    signal.signal(signal.SIGUSR1, old)


@pytest.mark.parametrize(
    "work",
    [f"reasoner.query({CROSS!r})", "list(reasoner)", "thence.expand(graph, 'simple')"],
)
def test_python_exits_while_daemon_threads_are_at_work(work):
    program = f"""
import rdflib, thence, threading, time
graph, reasoner = rdflib.Graph(), thence.Reasoner()
graph += ((rdflib.RDF.nil, rdflib.RDF.value, rdflib.Literal(n)) for n in range(3000))
reasoner.update(graph)
def work():
    while True:
        {work}
for _ in range(4):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
"""
    for _ in range(3):
        ran = subprocess.run(
            [sys.executable, "-c", program], capture_output=True, check=False
        )
        assert (ran.returncode, ran.stderr) == (0, b"")


def test_a_fork_during_expand_has_its_collector():
    class Forking(Graph):
        def add(self, triple):
            assert not gc.isenabled()
            in_a_fork(lambda: sys.exit(not gc.isenabled()))
            return super().add(triple)

    assert (
        thence.expand(
            graph(":A rdfs:subClassOf :B . :x a :A ."), "core", destination=Forking()
        )
        == 1
    )
    assert gc.isenabled()


def test_tasks_have_their_own_transactions(pets):
    async def adopt(name):
        with pets.transaction() as transaction:
            transaction.add((EX[name], RDF.type, EX.Cat))
            await asyncio.sleep(0)
        return len(transaction.delta.added)

    async def both():
        return await asyncio.gather(adopt("tom"), adopt("rex"))

    assert asyncio.run(both()) == [2, 2]


def test_the_threads_of_a_reasoner_end_with_it():
    program = """
import os, thence, time
threads = lambda: len(os.listdir("/proc/self/task"))
reasoner = thence.Reasoner(threads=3)
assert threads() >= 4
del reasoner
while threads() > 1:
    time.sleep(0.01)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
