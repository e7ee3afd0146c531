"""Terms come back as they went in."""

import pickle

import pytest
from rdflib import RDF, RDFS, XSD, BNode, Graph, Literal, URIRef
from support import EX, exactly, text

import thence

SCHEMA = [(EX.p, RDFS.subPropertyOf, EX.q), (EX.p2, RDFS.subPropertyOf, EX.q2)]
PLAIN, TYPED = Literal("a"), Literal("a", datatype=XSD.string)
IDS = [
    "b",
    "a b",
    "a_20_b",
    "esc_a_20_b",
    "esc_",
    "",
    " ",
    "a:b",
    "a.",
    "-",
    "0",
    "00",
    "0a",
    "A",
    "é\n\0😀",
    "_",
    "f" * 32,
]
LITERALS = [
    *(
        Literal(it, datatype=XSD.integer, normalize=False)
        for it in ["1", "01", "+1", " 1", "one"]
    ),
    Literal("1", datatype=XSD.boolean, normalize=False),
    Literal("1.50E0", datatype=XSD.double, normalize=False),
    Literal("2020-01-01T00:00:00Z", datatype=XSD.dateTime, normalize=False),
    Literal("<a ></a>", datatype=RDF.XMLLiteral, normalize=False),
    Literal("typed", datatype=XSD.string),
    Literal("colour", lang="en-GB"),
    Literal('"\\\t\r\0\u2028\uffff😀 .\n'),
    Literal(""),
]


def through_expand(given):
    graph = Graph()
    graph += [*SCHEMA, *given]
    added = thence.expand(graph, "core")
    assert added == len(graph) - len(SCHEMA) - len(given)
    return set(graph) - set(SCHEMA)


def through_a_delta(given):
    reasoner = thence.Reasoner("core")
    reasoner.update(add=SCHEMA)
    return reasoner.update(add=given).added


def through_a_retraction(given):
    reasoner = thence.Reasoner("core")
    reasoner.update(add=[*SCHEMA, *given])
    return reasoner.update(remove=given).removed


def through_iteration(given):
    reasoner = thence.Reasoner("core")
    for triple in [*given, *SCHEMA]:
        reasoner.update(add=[triple])
    return set(reasoner) - set(SCHEMA)


def through_a_query(given):
    reasoner = thence.Reasoner("core")
    reasoner.update(add=[*SCHEMA, *given])
    return set(reasoner.query("CONSTRUCT WHERE { ?s ?p ?o }")) - set(SCHEMA)


@pytest.mark.parametrize(
    "way",
    [
        through_expand,
        through_a_delta,
        through_a_retraction,
        through_iteration,
        through_a_query,
    ],
)
@pytest.mark.parametrize(
    "given",
    [
        [(BNode(it), EX.p, BNode(it + " ")) for it in IDS],
        [(EX.s, EX.p, it) for it in LITERALS],
        [(EX.s, EX.p, PLAIN), (EX.t, EX.p, TYPED), (EX.u, EX.p, PLAIN)],
        [
            (EX.s, EX.p, PLAIN),
            (EX.s, EX.p2, TYPED),
            (EX.t, EX.p, TYPED),
            (EX.t, EX.p2, PLAIN),
        ],
        [
            (EX[tag], EX.p, Literal("a", lang=tag))
            for tag in ["en-us", "en-US", "EN-US"]
        ],
        [
            (
                EX.s,
                EX.p,
                thence.TripleTerm(
                    (BNode("a b"), EX.p, thence.TripleTerm((EX.a, EX.b, LITERALS[1])))
                ),
            )
        ],
    ],
)
def test_asserted_and_inferred_triples_have_the_terms_that_were_given(way, given):
    above = {p: q for p, _, q in SCHEMA}
    assert exactly(way(given)) == exactly(
        given + [(s, above[p], o) for s, p, o in given]
    )


def test_both_spellings_are_one_term():
    reasoner = thence.Reasoner("simple")
    reasoner.update(add=[(EX.s, EX.p, TYPED)])
    assert (EX.s, EX.p, PLAIN) in reasoner
    assert not reasoner.update(add=[(EX.s, EX.p, PLAIN)])
    assert len(reasoner.update(remove=[(EX.s, EX.p, TYPED)]).removed) == 1


def test_a_spelling_follows_its_literal_to_other_subjects_and_goes_with_its_triple():
    reasoner = thence.Reasoner("simple", text("{ ?s :p ?o } => { :all :has ?o } ."))
    reasoner.update(add=[(EX.s, EX.p, TYPED)])
    assert list(reasoner.triples((EX.all, None, None))) == [(EX.all, EX.has, TYPED)]
    assert {row.o for row in reasoner.query("SELECT ?o { ?s ?p ?o }")} == {TYPED}
    reasoner.update(remove=[(EX.s, EX.p, TYPED)])
    reasoner.load(text(":s :p 'a' ."))
    assert {o for _, _, o in reasoner} == {PLAIN}


def test_a_commit_that_fails_leaves_no_spelling():
    reasoner = thence.Reasoner("simple")
    reasoner.update(add=[(EX.s, EX.p, PLAIN)])
    with pytest.raises(thence.ParseError), reasoner.transaction() as transaction:
        transaction.update(add=[(EX.s, EX.p, TYPED), (EX.t, EX.p, TYPED)])
        transaction.load(text("broken"))
    assert list(reasoner) == [(EX.s, EX.p, PLAIN)]


def test_the_literals_of_a_file_are_not_normalised():
    reasoner = thence.Reasoner("simple")
    reasoner.load(text(":s :p 01, ' a  b '^^xsd:token, 'c'@ar--rtl ."))
    found = {(str(o), o.datatype, o.language) for _, _, o in reasoner}
    assert found == {
        ("01", XSD.integer, None),
        (" a  b ", XSD.token, None),
        ("c", None, "ar--rtl"),
    }
    assert len(reasoner.update(remove=list(reasoner)).removed) == 3


def test_a_subclass_of_a_term_is_that_term():
    class Special(URIRef):
        pass

    assert (Special(EX.s), EX.q, EX.o) in through_expand([(Special(EX.s), EX.p, EX.o)])


def test_a_triple_term_is_a_node_to_rdflib():
    term = thence.TripleTerm((EX.a, EX.b, Literal(1)))
    document = Graph().add((EX.s, EX.p, term)).serialize(format="nt")
    reasoner = thence.Reasoner("simple")
    reasoner.load(text(document))
    assert list(reasoner) == [(EX.s, EX.p, pickle.loads(pickle.dumps(term)))]


def test_triple_terms_cannot_exhaust_the_stack():
    term = EX.o
    for _ in range(5000):
        term = thence.TripleTerm((EX.s, EX.p, term))
    with pytest.raises(thence.TermError, match="deeper than 128"):
        thence.Reasoner().update(add=[(EX.s, EX.p, term)])


@pytest.mark.parametrize(("first", "second"), [(PLAIN, TYPED), (TYPED, PLAIN)])
def test_a_triple_keeps_its_spelling_while_it_is_asserted(first, second):
    reasoner, (first, second) = (
        thence.Reasoner("core"),
        [(EX.s, EX.p, it) for it in (first, second)],
    )
    reasoner.update(add=SCHEMA)
    added = reasoner.update(add=[first]).added
    assert not reasoner.update(add=[second], remove=[first])
    assert set(reasoner) == {*added, *SCHEMA}
    assert reasoner.update(remove=[second]).removed == added
    assert second in reasoner.update(add=[second]).added
