from html.parser import HTMLParser

import pytest
from rdflib import OWL, RDF, RDFS, XSD, BNode, Literal
from support import EX, graph, text, triples

import thence

MARKUP = "</code><script>&amp;\x1b[0m"


def rendered(answer):
    """The tags and the text that a notebook would show."""
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed(answer._repr_html_())
    return tags, "".join(texts)


def test_queries_answer_as_rdflib_does(pets):
    closure = graph("")
    closure += pets
    for query in [
        "SELECT ?s ?o ?never { ?s a ?o }",
        "SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s",
        "ASK { :tabby a :Animal }",
        "ASK { :tabby a :Keeper }",
        "CONSTRUCT { ?o :has ?s } { ?s a ?o }",
    ]:
        ours, theirs = pets.query(query), closure.query(query)
        assert (ours.type, ours.vars, bool(ours)) == (
            theirs.type,
            theirs.vars,
            bool(theirs),
        )
        assert sorted(map(repr, ours)) == sorted(map(repr, theirs))
    assert len(pets.query("SELECT * {}")) == 1
    assert pets.query("ASK { ex:tabby a <#Cat> }", prefixes={"ex": EX}, base=str(EX))
    with pytest.raises(thence.QueryError):
        pets.query("SELECT {")


def test_a_proof_has_its_steps(pets):
    goal = (EX.tabby, RDF.type, EX.Animal)
    steps = pets.explain(goal).steps
    assert (steps[-1].triple, steps[-1].reason, steps[-1].rule) == (
        goal,
        "rule",
        "rdfs9",
    )
    assert {steps[at].triple for at in steps[-1].premises} == triples(
        ":Cat rdfs:subClassOf :Animal . :tabby a :Cat ."
    )
    assert all(pets.is_asserted(it.triple) == (it.reason == "asserted") for it in steps)
    assert pets.explain((EX.tom, RDF.type, EX.Cat)) is None
    assert pets.explain((Literal(1), RDF.type, EX.Cat)) is None


def test_a_proof_shows_its_conditions():
    reasoner = thence.Reasoner("simple", "examples/club/rules.n3")
    reasoner.load(text("@prefix : <http://example.org/club#> . :ann :age 30 ."))
    [adult] = (it for it in reasoner if it[2].endswith("Adult"))
    proof = reasoner.explain(adult)
    assert proof.steps[-1].conditions == ("30 math:notLessThan 18",)
    assert "as 30 math:notLessThan 18" in str(proof)
    assert "adultas 30 math:notLessThan 18" in rendered(proof)[1]


def test_text_stays_text_in_a_terminal_and_in_a_notebook():
    reasoner = thence.Reasoner(datatypes="all")
    reasoner.update(add=[(EX.s, EX.p, Literal(MARKUP)), (EX.p, RDFS.range, XSD.int)])
    proof, found = reasoner.explain((EX.s, EX.p, Literal(MARKUP))), reasoner.check()
    for answer in proof, found, found.clashes[0], reasoner.entails([]):
        tags, shown = rendered(answer)
        assert tags <= {"pre", "table", "tr", "th", "td", "code"}
        for it in shown, str(answer), repr(answer):
            assert "</code><script>&amp;\\u001B[0m" in it


def test_a_check_counts_all_clashes_and_describes_some():
    reasoner = thence.Reasoner("owl-rl")
    reasoner.load(
        text(
            ":A owl:disjointWith :B ." + "".join(f":x{n} a :A, :B ." for n in range(30))
        )
    )
    found = reasoner.check()
    assert (bool(found), found.total, len(found.clashes)) == (False, 30, 20)
    assert str(found).endswith("and 10 more clashes; limit=None lists all")
    assert (len(reasoner.check(None).clashes), reasoner.check(0).clashes) == (30, ())
    clash = found.clashes[0]
    assert (clash.kind, clash.rule, clash.term) == ("rule", "cax-dw", EX.x0)
    assert (
        set(clash.premises)
        == set(clash.causes)
        == triples(":A owl:disjointWith :B . :x0 a :A, :B .")
    )
    assert reasoner.entails([(EX.any, EX.thing, EX.at_all)]).clash == clash


def test_a_check_says_what_the_profile_does_not_apply(pets):
    pets.update(add=[(EX.Cat, OWL.disjointWith, EX.Animal)])
    with pytest.warns(thence.ReasonerWarning, match="disjointWith"):
        found = pets.check()
    assert (found.consistent, found.unapplied) == (True, (OWL.disjointWith,))


def test_entailment_of_triples_graphs_and_files(pets):
    assert pets.entails(graph("[] :hasPet [ a :Animal ] ."))
    assert pets.entails(text("[] :hasPet [ a :Animal ] ."))
    assert pets.entails("examples/pets.ttl")
    wrong = (BNode("a b"), RDF.type, EX.Dog)
    found = pets.entails([(EX.tabby, RDF.type, EX.Cat), wrong])
    assert (bool(found), found.unmatched, found.clash) == (False, (wrong,), None)
    assert "a :Dog" in str(found)
    with pytest.raises(thence.SettingError):
        pets.entails([], timeout=-1)
