"""A program that uses every name, argument and field of the Python package."""

import io

import pytest
import thence
from rdflib import OWL, RDF, RDFS, Graph, Literal, Namespace

A = Namespace("a:")
SCHEMA, FACT, GOAL = (
    (A.A, RDFS.subClassOf, A.B),
    (A.x, RDF.type, A.A),
    (A.x, RDF.type, A.B),
)
SETTINGS = {
    "datatypes": "none",
    "rdf_version": "1.1",
    "threads": 1,
    "max_term_chain": 9,
    "max_term_size": 99,
    "lenient": False,
}
READING = {
    "format": "nt",
    "base": "a:",
    "lenient": False,
    "skip_invalid": False,
    "contexts": {},
    "imports": False,
    "catalogs": [],
}
WRITING = {
    "inferred_only": True,
    "instances_only": True,
    "direct_types": False,
    "inferred_graph": "a:g",
    "sort": True,
}
WRITTEN = f"<a:x> <{RDF.type}> <a:B> <a:g> .\n"


def document():
    return io.StringIO(Graph().add(SCHEMA).add(FACT).serialize(format="nt"))


def test_expand_and_closure():
    assert thence.expand(Graph()) == len(thence.Reasoner()) == 147
    graph, added = Graph().add(SCHEMA).add(FACT), Graph()
    filters = {"instances_only": True, "direct_types": False}
    assert (
        thence.expand(
            graph=graph,
            profile="core",
            rules=[],
            destination=added,
            **filters,
            **SETTINGS,
        )
        == 1
    )
    assert (thence.expand(graph, "core", []), set(added)) == (1, {GOAL})
    out, options = io.StringIO(), SETTINGS | READING | WRITING
    thence.closure(
        files=document(),
        output=out,
        profile="core",
        rules=[],
        output_format="nq",
        **options,
    )
    assert (out.getvalue(), thence.closure(document(), out, "core", [])) == (WRITTEN, 3)


def test_changes_and_look_ups():
    reasoner, out = thence.Reasoner(profile="core", rules=[], **SETTINGS), io.StringIO()
    assert reasoner.load(source=document(), **READING) == 2
    assert (len(reasoner), GOAL in reasoner, set(reasoner)) == (
        3,
        True,
        {SCHEMA, FACT, GOAL},
    )
    assert next(reasoner.triples(pattern=(A.x, None, A.B))) == GOAL
    assert reasoner.is_asserted(triple=FACT) and reasoner.prefixes == {}
    assert (reasoner.write(output=out, format="nq", **WRITING), out.getvalue()) == (
        1,
        WRITTEN,
    )
    assert reasoner.query(
        query="ASK { b:x a <a:B> }", prefixes={"b": A}, base="a:"
    ).askAnswer
    delta = reasoner.update([], [FACT, GOAL])
    assert isinstance(delta, thence.Delta) and delta
    assert (delta.added, delta.removed, delta.unmatched_removals) == (
        frozenset(),
        {FACT, GOAL},
        1,
    )
    with reasoner.transaction() as transaction:
        assert isinstance(transaction, thence.Transaction)
        transaction.unload(source=document(), **READING)
        transaction.load(source=document(), **READING)
        transaction.remove(triple=FACT)
        transaction.update(add=[], remove=[])
        transaction.add(triple=GOAL)
    assert transaction.delta.added == {GOAL}
    assert reasoner.unload(source=document(), **READING) == 2
    term = thence.TripleTerm(FACT)
    assert reasoner.update(add=[(A.x, A.p, term)], remove=[]).added == {
        (A.x, A.p, FACT)
    }
    assert term.n3().startswith("<<( <a:x>")


def test_answers():
    reasoner, disjoint = thence.Reasoner("owl-rl", []), (A.A, OWL.disjointWith, A.B)
    reasoner.update([SCHEMA, FACT])
    proof = reasoner.explain(triple=GOAL)
    step = proof.steps[-1]
    assert isinstance(proof, thence.Proof) and isinstance(step, thence.Step)
    assert (step.triple, step.reason, step.rule, step.premises, step.conditions) == (
        GOAL,
        "rule",
        "cax-sco",
        (0, 1),
        (),
    )
    found = reasoner.entails(conclusion=[(A.y, A.p, A.z)], timeout=60)
    assert isinstance(found, thence.Entailment) and not found
    assert (found.holds, found.unmatched, found.clash) == (
        False,
        ((A.y, A.p, A.z),),
        None,
    )
    reasoner.update([disjoint])
    found = reasoner.check(limit=1)
    assert isinstance(found, thence.Consistency) and not found
    assert (found.consistent, found.total, found.unapplied) == (False, 1, ())
    [clash] = found.clashes
    assert isinstance(clash, thence.Clash)
    assert (clash.kind, clash.rule, clash.term) == ("rule", "cax-dw", A.x)
    assert (set(clash.premises), set(clash.causes)) == (
        {disjoint, FACT, GOAL},
        {disjoint, FACT, SCHEMA},
    )


def test_errors():
    reasoner = thence.Reasoner()
    for kind, base, call in [
        (thence.ParseError, ValueError, lambda: reasoner.load(io.StringIO("<a:s> ."))),
        (
            thence.TermError,
            ValueError,
            lambda: reasoner.update([(Literal(1), A.p, A.o)]),
        ),
        (thence.RuleError, ValueError, lambda: thence.Reasoner(rules=io.StringIO("{"))),
        (thence.QueryError, ValueError, lambda: reasoner.query("?")),
        (thence.SettingError, ValueError, lambda: thence.Reasoner("none")),
        (thence.FileError, FileNotFoundError, lambda: reasoner.load("no/such.nt")),
    ]:
        with pytest.raises(kind) as caught:
            call()
        assert isinstance(caught.value, base) and isinstance(caught.value, thence.Error)
    assert (caught.value.file, caught.value.line, caught.value.column) == (
        "no/such.nt",
        None,
        None,
    )
    assert issubclass(thence.LimitError, thence.Error)
    assert issubclass(thence.ReasonerWarning, UserWarning)
    assert isinstance(thence.__version__, str)
