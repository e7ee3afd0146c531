import copy
import pickle
import random

import pytest
from rdflib import OWL, RDF, RDFS, BNode, Dataset, Graph, Literal, Variable
from support import EX, PREFIXES, graph, text, triples

import thence

TOM = (EX.tom, RDF.type, EX.Cat)


@pytest.mark.parametrize("profile", ["core", "rdfs", "owl-rl"])
def test_deltas_are_exact_whenever_they_are_read(profile):
    draw = random.Random(profile)
    nodes = [EX.a, EX.b, EX.c, EX.d, BNode("e f")]
    predicates = [
        EX.a,
        EX.b,
        RDF.type,
        RDFS.subClassOf,
        RDFS.subPropertyOf,
        RDFS.range,
        OWL.inverseOf,
    ]
    reasoner, asserted, later = thence.Reasoner(profile), set(), []
    before = set(reasoner)
    for _ in range(40):
        add = [
            (draw.choice(nodes), draw.choice(predicates), draw.choice(nodes))
            for _ in range(3)
        ]
        remove = draw.sample(sorted(asserted), len(asserted) // 3)
        delta = reasoner.update(add=add, remove=remove)
        asserted = asserted - set(remove) | set(add)
        afresh = Graph()
        afresh += asserted
        thence.expand(afresh, profile)
        after = set(afresh)
        assert (set(reasoner), len(reasoner)) == (after, len(after))
        later.append((delta, after - before, before - after))
        if draw.random() < 0.3:
            assert delta.added == after - before
        elif draw.random() < 0.3:
            assert reasoner.entails(add)
        before = after
    del reasoner
    for delta, added, removed in later:
        assert (delta.added, delta.removed, bool(delta)) == (
            added,
            removed,
            bool(added | removed),
        )


def test_an_update_removes_first(pets):
    delta = pets.update(add=[TOM], remove=[TOM])
    assert (len(delta.added), delta.unmatched_removals) == (2, 1)


def test_a_large_update_may_come_from_a_generator_that_reads_the_reasoner(pets):
    cats = ((EX[f"cat{n}"], RDF.type, EX.Cat) for n in range(9000) if TOM not in pets)
    assert len(pets.update(add=cats).added) == 18_000


def test_quads_keep_their_graphs():
    dataset = Dataset()
    dataset.parse(data=PREFIXES + ":tom a :Cat . :g { :tom a :Cat }", format="trig")
    reasoner = thence.Reasoner("simple")
    reasoner.update(add=dataset)
    assert not reasoner.update(remove=[TOM])
    assert [row.g for row in reasoner.query("SELECT ?g { GRAPH ?g { ?s ?p ?o } }")] == [
        EX.g
    ]
    assert reasoner.update(remove=[(*TOM, dataset.graph(EX.g))]).removed == {TOM}
    assert not reasoner


def test_look_ups_match_any_pattern(pets):
    closure = set(pets)
    for triple in closure:
        for mask in range(8):
            pattern = tuple(
                term if mask >> at & 1 else None for at, term in enumerate(triple)
            )
            expected = [
                it for it in closure if all(a in (None, b) for a, b in zip(pattern, it))
            ]
            assert sorted(pets.triples(pattern)) == sorted(expected)
            assert pattern in pets
    for pattern in [
        TOM,
        (Literal(1), None, None),
        (None, BNode(), None),
        (None, None, EX["a b"]),
    ]:
        assert pattern not in pets
        assert list(pets.triples(pattern)) == []
    assert [pets.is_asserted(it) for it in closure].count(True) == 5


@pytest.mark.parametrize(
    "wrong",
    [
        TOM,
        [TOM[:2]],
        [(*TOM, None, None)],
        ["abc"],
        [1],
        [(EX.a, EX.b, "text")],
        [(EX.a, EX.b, None)],
        [(Variable("x"), EX.b, EX.c)],
        [(*TOM, Literal(1))],
    ],
)
def test_a_wrong_statement_changes_nothing(pets, wrong):
    with pytest.raises(thence.TermError):
        pets.update(add=wrong, remove=list(pets))
    assert len(pets) == 9


def test_a_look_up_of_what_is_no_term_is_an_error(pets):
    for call in pets.triples, pets.__contains__, pets.explain, pets.is_asserted:
        for wrong in (str(EX.tom), RDF.type, EX.Cat), EX.tom, TOM[:2]:
            with pytest.raises(thence.TermError):
                call(wrong)


def test_the_reasoner_may_change_during_iteration(pets):
    before, seen = set(pets), set()
    for triple in pets:
        seen.add(triple)
        pets.update(remove=[triple], add=[(BNode(), EX.p, EX.o)])
    assert (seen, len(pets)) == (before, 9)


def test_a_transaction_applies_in_order_at_its_end(pets):
    with pets.transaction() as transaction:
        transaction.add(TOM)
        transaction.load(text(":rex a :Cat . :max a :Cat ."))
        transaction.remove((EX.max, RDF.type, EX.Cat))
        with pytest.raises(thence.TermError):
            transaction.update(remove=[TOM], add=[None])
        with pytest.raises(thence.Error, match="not been committed"):
            _ = transaction.delta
        assert TOM not in pets
    assert transaction.delta.added == triples(
        ":tom a :Cat, :Animal . :rex a :Cat, :Animal ."
    )
    with pytest.raises(thence.Error, match="has ended"):
        transaction.add(TOM)


def test_a_transaction_that_raises_changes_nothing(pets):
    with pytest.raises(KeyError), pets.transaction() as transaction:
        transaction.add(TOM)
        raise KeyError
    with pytest.raises(FileNotFoundError), pets.transaction() as transaction:
        transaction.add(TOM)
        transaction.load("missing.ttl")
    assert len(pets.update(add=[TOM]).added) == 2


def test_nothing_commits_by_itself_within_a_transaction(pets):
    for call in (
        lambda: pets.update([TOM]),
        lambda: pets.load(text("")),
        lambda: pets.transaction().__enter__(),
    ):
        with pytest.raises(thence.Error, match="open transaction"), pets.transaction():
            call()
    assert len(pets) == 9


def test_settings_reach_the_reasoner():
    assert (RDF["type"], RDF.type, RDF.Property) in thence.Reasoner("RDF")
    assert (
        len(thence.Reasoner(rdf_version="1.2")) > len(thence.Reasoner(threads=1)) == 147
    )
    for datatypes in "all", "xsd:int", ["http://www.w3.org/2001/XMLSchema#int"]:
        assert thence.Reasoner(datatypes=datatypes).query(
            "ASK { xsd:int a rdfs:Datatype }"
        )
    count = "{ :a :n ?n . ?n math:lessThan 50 . (?n 1) math:sum ?m } => { :a :n ?m } ."
    reasoner = thence.Reasoner("simple", text(count), max_term_chain=10)
    with pytest.raises(thence.LimitError):
        reasoner.load(text(":a :n 0 ."))
    assert len(reasoner) == 0


@pytest.mark.parametrize(
    "settings",
    [
        {"threads": 0},
        {"threads": -1},
        {"threads": "2"},
        {"rdf_version": "2"},
        {"datatypes": "xsd:nothing"},
        {"max_term_chain": 1 << 40},
        {"profile": None},
    ],
)
def test_a_wrong_setting_is_refused(settings):
    with pytest.raises(thence.SettingError):
        thence.Reasoner(**settings)


def test_a_reasoner_is_not_copied(pets):
    with pytest.raises(TypeError, match="copied"):
        copy.copy(pets)
    assert repr(pets) == "<Reasoner: core, 5 asserted>"


def test_a_delta_can_be_pickled_unread(pets):
    assert pickle.loads(pickle.dumps(pets.update(add=[TOM]))).added > {TOM}


def test_a_graph_brings_its_prefixes():
    reasoner = thence.Reasoner("simple")
    reasoner.update(add=graph(":tom a :Cat, <http://xmlns.com/foaf/0.1/Agent> ."))
    assert reasoner.query("ASK { :tom a :Cat, foaf:Agent }")
    assert repr(reasoner.explain(TOM)) == "1  :tom a :Cat  asserted"
    assert (reasoner.prefixes[""], "foaf" in reasoner.prefixes) == (str(EX), False)
